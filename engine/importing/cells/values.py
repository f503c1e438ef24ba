"""Reading cells as text and as numbers, however the numbers are spelled."""

import datetime
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias, cast

import numpy as np

from engine.arrays import Flags, Floats
from engine.presentation.text import revived

_TIDY = str.maketrans(
    {"−": "-", "–": "-", "\u2011": "-", "，": ",", "．": ".", "－": "-"}
    | dict.fromkeys("\xa0\u202f\u2009'’", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
)
# Only known currencies: other letters may be a multiplier (3k), a unit or part of a name.
_CURRENCY = re.compile(
    r"(?<![^\W\d])(?:(?:R|US|CA?|AU?|NZ|HK|MX|NT|S)\$|(?:[kK]r|Fr|Rs|руб|грн|лв)\.?"
    r"|zł|Kč|Ft|lei|Rp|TL|USD|EUR|GBP|CHF|PLN|SEK|NOK|DKK|CZK|HUF|RON|CAD|AUD|NZD|JPY|CNY|INR|KRW"
    r"|BRL|MXN|ZAR)(?![^\W\d])|[$€£¥₹₩₽₺₪₫₴₱฿￥￦円元원]"
)
_NO_CENTS = re.compile(r"(?<=\d[.,])--?$")
_SPELLING = re.compile(r"([+-]?)([\d., ]*\d[.,]?)([eE][+-]?\d+)?(-?)", re.ASCII)
_GROUPS = re.compile(r"[1-9]\d{0,2}(?:([., ])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_PLAIN = re.compile(r"[\d.,eE+\-\n]*", re.ASCII)
_SAMPLED_FOR_MARKS = 2_000
# What databases, spreadsheets and statistics programs write where they have no figure.
NO_FIGURE = frozenset({"NA", "N/A", "NULL", "#N/A"})


@dataclass(frozen=True)
class Unusable:
    """A cell that holds an error, or a formula that was never calculated."""

    shown: str
    reason: str

    def __str__(self) -> str:
        return self.shown


Cell: TypeAlias = str | float | datetime.date | datetime.time | datetime.timedelta | Unusable


class Ambiguous(ValueError):
    """A number such as 1.234, which is a thousand times larger if the mark is not decimal."""


def text_of(cell: Cell) -> str:
    """Return a cell as it reads in the spreadsheet, such as 7 and not 7.0."""
    if isinstance(cell, str):
        text = cell.strip()
        if text.startswith('="') and text.endswith('"'):  # how exports protect leading zeros
            return text[2:-1]
        return revived(text) if text.startswith("'") else text
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell)


def parse_number(text: str, decimal: str | None = None) -> float:
    """Read a number with any of the usual marks and currencies, or raise ValueError.

    `decimal` only settles a number such as 1.234, whose mark could mean either. A library for
    locales does not serve here, because a file does not say its locale and may mix several.

    >>> parse_number("1.234,50 €"), parse_number("(1,200)", "."), parse_number("1,200", ",")
    (1234.5, -1200.0, 1.2)
    """
    text = _bare(text)
    match = _SPELLING.fullmatch(text)
    if not match or (match[1] and match[4]):
        raise ValueError(text)
    sign, digits, exponent = match[1] or match[4], match[2], match[3] or ""
    if not exponent and _EITHER_WAY.fullmatch(digits):
        if decimal is None:
            raise Ambiguous(text)
        mark = decimal
    else:
        mark = _own_mark(digits)
    whole, _, fraction = digits.partition(mark)
    if not (whole.isdigit() or not whole or _GROUPS.fullmatch(whole)):
        raise ValueError(text)
    value = float(f"{sign}{re.sub('[., ]', '', whole)}.{fraction}{exponent}")
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        try:
            parse_number(cell, ".")
        except ValueError:
            return False
        return True
    return type(cell) in (int, float)


def _bare(text: str) -> str:
    """Remove a figure's currency, and turn an accountant's brackets and dashes into digits."""
    text = text.translate(_TIDY).strip()
    currency = _CURRENCY.search(text)
    if currency:
        before, after = text[: currency.start()].strip(), text[currency.end() :].strip()
        if before.strip("(+-") and after.strip(")-"):
            return text  # in the middle of something else
        text = "0" if before + after == "-" else before + after
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1].strip()}"
    return _NO_CENTS.sub("00", text)


def _own_mark(digits: str) -> str:
    """Return a number's decimal mark, which is its last mark unless that one repeats."""
    last = "," if digits.rfind(",") > digits.rfind(".") else "."
    return last if digits.count(last) < 2 else ",."[last == ","]


def decimal_marks(cells: Sequence[Cell]) -> set[str]:
    """Return the decimal marks that the numbers among these cells prove to be in use."""
    marks = set()
    for cell in {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}:
        digits = _SPELLING.fullmatch(_bare(cell))
        if digits and (digits[3] or not _EITHER_WAY.fullmatch(digits[2])) and is_number(cell):
            marks.add(_own_mark(digits[2]))
    return marks


@dataclass(frozen=True)
class NumberColumn:
    """A column of numbers, with NaN for a blank or bad cell. `bad` gives the reasons by row."""

    values: Floats
    bad: dict[int, str]

    @property
    def blank(self) -> Flags:
        blank = np.isnan(self.values)
        blank[list(self.bad)] = False
        return blank


def read_numbers(cells: Sequence[Cell], decimal: str | None, forced: bool = False) -> NumberColumn:
    """Read a column. Unless `decimal` is `forced`, the column's own numbers overrule it.

    Raises `Ambiguous` if neither settles a number.
    """
    if set(map(type, cells)) <= {float, int}:
        return NumberColumn(np.array(cells, dtype=np.float64), {})
    if not forced:
        marks = decimal_marks(cells[:: len(cells) // _SAMPLED_FOR_MARKS + 1])
        decimal = decimal if not marks else marks.pop() if len(marks) == 1 else None
    plain = _plain_numbers(cells, decimal)
    if plain is not None:
        return NumberColumn(plain, {})
    values, bad = np.full(len(cells), np.nan), {}
    known: dict[str, float] = {}
    for row, cell in enumerate(cells):
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            values[row] = cell
        elif not isinstance(cell, str):
            bad[row] = why_not_a_number(cell)
        elif text := text_of(cell):
            try:
                if text not in known:
                    known[text] = parse_number(text, decimal)
                values[row] = known[text]
            except Ambiguous:
                raise
            except ValueError:
                bad[row] = why_not_a_number(text)
    return NumberColumn(values, bad)


def why_not_a_number(cell: Cell) -> str:
    if isinstance(cell, Unusable):
        return cell.reason
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return f"is a date or time ({text_of(cell)}), not a number. Excel may have converted it"
    return f"'{text_of(cell)[:40]}' is not a number"


def _plain_numbers(cells: Sequence[Cell], decimal: str | None) -> Floats | None:
    """Read a column quickly if every cell is the text of a bare number, or else return None."""
    try:
        joined = "\n".join(cast(Sequence[str], cells))  # any other cell raises TypeError
        other_marks = {".": ",", ",": ".", None: ".,"}[decimal]
        if not _PLAIN.fullmatch(joined) or any(mark in joined for mark in other_marks):
            return None
        values = np.array([float(text or "nan") for text in joined.replace(",", ".").split("\n")])
    except (TypeError, ValueError):
        return None
    return values if len(values) == len(cells) and not np.isinf(values).any() else None
