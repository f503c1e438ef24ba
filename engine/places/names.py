"""Reducing headings and the names of towns to plain words, to look them up in our own lists.

The names that a planner gives to stores, sites and products are matched by `engine.names`.
"""

import re
import unicodedata

from engine.names import PLAIN_LETTERS

_LETTERS = PLAIN_LETTERS | str.maketrans("", "", "'’`.")
_ABBREVIATIONS = {"saint": "st", "sankt": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}


def words(text: str) -> list[str]:
    """Split a text into words in lower case, without accents or punctuation."""
    text = text.casefold()
    if not text.isascii():
        bare = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = unicodedata.normalize("NFC", "".join(bare))
    return re.findall(r"[^\W_]+", text.translate(_LETTERS))


def fold(name: str) -> str:
    """Return the key under which the gazetteer lists a name.

    >>> fold("St. Louis"), fold("SAINT-LOUIS")
    ('stlouis', 'stlouis')
    """
    return "".join(_ABBREVIATIONS.get(word, word) for word in words(name))
