"""One spelling for names that people write in many ways."""

import re
import unicodedata

from engine.names import PLAIN_LETTERS

_LETTERS = PLAIN_LETTERS | str.maketrans("", "", "'’`.")
_ABBREVIATIONS = {"saint": "st", "sankt": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}


def words(text: str) -> list[str]:
    """The words of a text in lower case, without accents or punctuation."""
    text = text.casefold()
    if not text.isascii():
        bare = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = unicodedata.normalize("NFC", "".join(bare))
    return re.findall(r"[^\W_]+", text.translate(_LETTERS))


def fold(name: str) -> str:
    """A key that is the same for "St. Louis", "SAINT LOUIS" and "Saint-Louis"."""
    return "".join(_ABBREVIATIONS.get(word, word) for word in words(name))
