"""Reading delimited text, in whatever encoding and with whatever separator it was saved."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter, deque
from collections.abc import Iterator

from engine.errors import InputError
from engine.importing.choices import Question, Remark
from engine.importing.headings.vocabulary import WITHIN, recognise
from engine.importing.sheets.grid import Grid
from engine.importing.sheets.splitting import csv_rows, split_cells
from engine.monitor import Monitor
from engine.places.gazetteer import gazetteer

SEPARATORS = ("\t", ";", ",", "|")
_BYTE_ORDER_MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
# Each code page, with the letters that the languages written in it commonly use.
_WESTERN = "àâæçéèêëîïôœùûü äöüß áéíóúüñ àèéìòù áàâãçéêíóôõú åäöé æøåé àçèéíïòóúü"
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıİöşüâ",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž õäöüšž",
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_SCRIPTS = {
    "cp1251": r"[А-ЯЁІЇЄҐ]?[а-яёіїєґ]+|[А-ЯЁІЇЄҐ]+",
    "cp1253": r"[Ά-Ω]?[ά-ώ]+|[Ά-Ω]+",
}
# Two-byte encodings, with the ranges of first bytes that hold their everyday characters.
_EAST_ASIAN = {
    "cp949": (0xB0, 0xC8),
    "cp932": (0x82, 0x98),
    "gbk": (0xB0, 0xD7),
    "cp950": (0xA4, 0xC6),
}
ENCODINGS = ("utf-8", "utf-16", *_ALPHABETS, *_SCRIPTS, *_EAST_ASIAN)
_SYMBOLS = set("€°º’‘“”„–—´«»®™№\xa0")
# cp1252 is by far the most common code page, so it wins a close call.
_WESTERN_HEAD_START = 0.12
# An encoding that scores within this of the best one may just as well be the right one.
_CLOSE_CALL = 0.1
_COMMA_WEIGHT = 0.8
_SNIFFED_BYTES, _SNIFFED_ROWS = 100_000, 200
_BYTES_AT_ONCE = 1_000_000


def unicode_encoding(data: bytes) -> str | None:
    """Return the name of UTF-16 or UTF-32 if the first bytes show one of them, or else None."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2000].count(0) > len(data[:2000]) / 5:
        return "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    return encoding


def as_utf8(data: bytes, encoding: str | None, notes: list[Remark]) -> bytes:
    """Convert a file to UTF-8 without a byte order mark or NULs. A guess is told in `notes`."""
    encoding = encoding or unicode_encoding(data)
    try:
        text = _recode(data, encoding or "utf-8")
    except LookupError:
        raise Question(f"'{encoding}' is not an encoding that is known.", "encoding") from None
    except UnicodeError:
        if encoding is not None:
            raise Question(f"The file is not valid {encoding} text.", "encoding") from None
        text = _recode(data, guess_encoding(data, notes))
    while text.startswith(codecs.BOM_UTF8):
        text = text.removeprefix(codecs.BOM_UTF8)
    text = text.rstrip(b"\x1a\x00")
    if b"\0" not in text:
        return text
    if text.count(0) > 1 + len(text) / 1000:
        raise InputError.at("", "This is neither a spreadsheet nor text.")
    return text.replace(b"\0", b"")


def _pieces(data: bytes) -> Iterator[bytes]:
    return (data[start : start + _BYTES_AT_ONCE] for start in range(0, len(data), _BYTES_AT_ONCE))


def _recode(data: bytes, encoding: str) -> bytes:
    """Convert to UTF-8 piece by piece, as a whole file in one string may be four times its size."""
    if len(data) <= _BYTES_AT_ONCE:
        return data.decode(encoding).encode()
    "".encode(encoding)  # refuses codecs that are not for text
    texts = codecs.iterdecode(_pieces(data), encoding)
    if encoding == "utf-8":
        deque(texts, maxlen=0)
        return data
    recoded = io.BytesIO()
    recoded.writelines(map(str.encode, texts))
    return recoded.getvalue()


def guess_encoding(data: bytes, notes: list[Remark]) -> str:
    """Choose the code page in which the accented words look most like words, and say so.

    A general detector has little to go on in a list of figures with a few names. Ours can check
    those names against the gazetteer and the known headings.
    """
    pieces = (piece for piece in _pieces(data) if not piece.isascii())
    lines = (line for piece in pieces for line in piece.splitlines() if not line.isascii())
    sample = b"\n".join(itertools.islice(lines, 300))[:200_000]
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 3 * as_utf8.count("\ufffd"):
        raise Question("The file mixes UTF-8 with another encoding. Save it again.", "encoding")
    scores = {name: _plausibility(sample, name) + _known(sample, name) for name in ENCODINGS[2:]}
    ranked = sorted(scores, key=lambda name: -scores[name])
    best = next((name for name in ranked if _decodes(data, name)), None)
    if best is None:
        raise Question("The file's encoding is not known.", "encoding")
    words = re.findall(rb"[\w\x80-\xff]*[\x80-\xff][\x40-\x7e\x80-\xff]*", sample[:5000])
    for rival in (name for name in ranked if scores[name] > scores[best] - _CLOSE_CALL):
        readings = ([word.decode(name, "ignore")[:30] for name in (best, rival)] for word in words)
        differing = next((pair for pair in readings if pair[0] != pair[1]), None)
        if differing and _decodes(data, rival):
            text = (
                f"The file does not say its encoding. It was read as {best}, which gives "
                f"'{differing[0]}', but it could be {rival}, which gives '{differing[1]}'."
            )
            notes.append(Remark(text, "encoding", rival, doubt=True))
            return best
    seen = f", which gives '{words[0].decode(best, 'ignore')[:30]}'" if words else ""
    notes.append(Remark(f"The file is not UTF-8. It was read as {best}{seen}.", "encoding"))
    return best


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        deque(codecs.iterdecode(_pieces(data), encoding), maxlen=0)
    except UnicodeError:
        return False
    return True


def _foreign_words(text: str) -> list[str]:
    return [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]


def _known(sample: bytes, encoding: str) -> float:
    """Score an encoding by the towns and headings that it gives. They tell Plzeň from Plzeò."""
    words = list(dict.fromkeys(_foreign_words(sample.decode(encoding, "replace"))))
    towns = sum(bool(gazetteer().named(w)) for w in words if len(w) > 1) / max(len(words), 1)
    return 0.5 * towns + 0.2 * any(recognise(word)[1] > WITHIN for word in words[:20])


def _plausibility(sample: bytes, encoding: str) -> float:
    """Score an encoding by the share of non-ASCII letters that fit one of its languages."""
    text = sample.decode(encoding, "replace")
    non_ascii = [letter for letter in text if not letter.isascii() and letter not in _SYMBOLS]
    words = _foreign_words(text)
    if not non_ascii:
        return 1.0
    if encoding in _EAST_ASIAN:
        low, high = _EAST_ASIAN[encoding]
        runs = "".join(re.findall(r"[^\x00-\x7f\ufffd]{2,}", text))
        coded = (letter.encode(encoding, "replace") for letter in runs)
        return (
            0.99 * sum(len(code) == 2 and low <= code[0] <= high for code in coded) / len(non_ascii)
        )
    if encoding in _SCRIPTS:
        fitting = (w for w in words if len(w) > 1 and re.fullmatch(_SCRIPTS[encoding], w))
        return 0.98 * sum(map(len, fitting)) / len(non_ascii)
    # A real word has plain letters too, and no capital in its middle.
    real = [
        w
        for w in words
        if re.search("[A-Za-z]", w) and (w[1:].islower() or w.replace("ß", "").isupper())
    ]
    letters = Counter(letter for word in real for letter in word if not letter.isascii())
    fits = [
        sum(
            count
            for letter, count in letters.items()
            if letter in alphabet or letter.lower() in alphabet
        )
        for alphabet in (*_ALPHABETS[encoding].split(), _ALPHABETS[encoding])
    ]
    # A list may span several countries, so one language only tips the balance.
    head_start = _WESTERN_HEAD_START if encoding == "cp1252" else 0.0
    return (0.3 * max(fits[:-1]) + (0.7 + head_start) * fits[-1]) / len(non_ascii)


def split_rows(data: bytes, separator: str | None, monitor: Monitor) -> tuple[Grid, str]:
    """Return the rows of UTF-8 text, numbered as in the file, and the separator that was used."""
    sample = data[:_SNIFFED_BYTES].decode(errors="ignore")
    declared = re.match(r'"?sep=(.)"?[^\S\r\n]*(?:\1*)(?=[\r\n])', sample, re.IGNORECASE)
    if declared:
        data, separator = data[len(declared[0].encode()) :], separator or declared[1]
    separator = separator or _sniff(sample)
    if len(separator) != 1 or separator in '"\r\n':
        raise Question("The separator must be one character, other than a quote.", "separator")
    return split_cells(data, separator, monitor), separator


def _sniff(sample: str) -> str:
    """Choose the separator that splits the most lines into the same number of cells.

    A comma counts for less, because it may be a decimal mark. `csv.Sniffer` cannot be told that.
    """

    def agreement(separator: str) -> float:
        try:
            lines = io.StringIO(sample, newline="")
            rows = itertools.islice(csv_rows(lines, separator, strict=False), _SNIFFED_ROWS)
            widths = [len(row) for row in rows if any(row)]
        except csv.Error:
            return 0.0
        split = Counter(width for width in widths if width > 1)
        if not split:
            return 0.0
        share = (max(split.values()) + split.total()) / (2 * len(widths))
        return share * (_COMMA_WEIGHT if separator == "," else 1.0)

    best = max(SEPARATORS, key=agreement)
    spaced = agreement(" ") > 0.5 and len(re.findall(r"\d +-?\d", sample)) >= sample.count("\n") / 2
    return best if agreement(best) > 0 else " " if spaced else ","
