"""The words that mark a line as cancelled or returned."""

import re
from collections.abc import Mapping

from engine.places.names import words

CANCELLED = re.compile(
    r"\b(?:cancel(?!l?ation request)|void|reject|declin|delet|storn|annul|anul|geannul|abgelehnt"
    r"|makuler|iptal|отмен)|取消|キャンセル|취소"
)
# A sale that was undone, and a line of its own for goods that came back.
RETURNED = re.compile(
    r"\b(?:returned|refunded|retourn|geretourn|devuelt|devolvid|zuruckge)|已退|返品済"
)
RETURN = re.compile(
    r"\b(?:returns?|refund|credit (?:note|memo)|retour(?:en?|s)?|gutschrift|devolucion"
    r"|devolucao|reso|avoir|zwrot|возврат)\b|退货|返品|반품"
)
# The usual course of an order. These words only show that a column's language is understood.
_SOLD = re.compile(
    r"\b(?:ship|deliver|complet|fulfil|invoice|paid|open|closed|active|sale|sold|gelief|livre"
    r"|entreg)"
)
_QUALIFIED = re.compile(r"\b(?:not?|non|nicht|un|part\w*|teil\w*)\b")
# The meanings of the lines that are no sales.
UNDONE = ("cancelled", "returned", "credit")


def meaning_of(text: str, marks: Mapping[str, str]) -> str:
    """Say whether a value means "cancelled", "returned", "credit" or "sale", or else return "".

    The planner's `marks` beat the words.
    """
    for value, mark in marks.items():
        if value.casefold() == text.casefold():
            return mark
    patterns = {"cancelled": CANCELLED, "returned": RETURNED, "credit": RETURN, "sale": _SOLD}
    found = next((key for key, pattern in patterns.items() if pattern.search(plain(text))), "")
    return "sale" if found and _QUALIFIED.search(plain(text)) else found


def is_plain_sale(text: str) -> bool:
    """Say whether every word speaks of a sale, as in "Sales Order" but not in "Sales Quote"."""
    return all(word == "order" or _SOLD.match(word) for word in words(text))


def speaks_of_returns(text: str) -> bool:
    return any(pattern.search(plain(text)) for pattern in (RETURN, RETURNED))


def plain(text: str) -> str:
    """Spell a text as the patterns above expect it: in lower case, without accents or marks."""
    return " ".join(words(text))
