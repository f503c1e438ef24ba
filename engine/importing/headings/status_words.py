"""The words that mark a line as cancelled or returned."""

import re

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


def speaks_of_returns(text: str) -> bool:
    return any(pattern.search(plain(text)) for pattern in (RETURN, RETURNED))


def plain(text: str) -> str:
    """Spell a text as the patterns above expect it: in lower case, without accents or marks."""
    return " ".join(words(text))
