"""Respelling the numbers of a finished sentence for a locale."""

import re

from engine.presentation.numbers import Numbers

_QUOTED = r"(?<!\w)'.*?'(?!\w)"
_MONTH = r"\d\d?\.(?:19|20)\d\d\b|(?:19|20)\d\d\.\d\d\b(?!\.\d)"
_AMOUNT = r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|(?:0|[1-9]\d*)\.\d+"
_PART = re.compile(rf"{_QUOTED}|(?<![\w.,/])(?:{_MONTH}|({_AMOUNT})(?![\w/]|[.,]\d))")


def spelled(text: str, numbers: Numbers) -> str:
    """Rewrite the numbers in a sentence, such as 1,234.5, with the locale's marks.

    Quoted text and dates stay as they are. So do row numbers, cell addresses and postcodes, which
    have no marks.
    """
    marks = {ord("."): numbers.decimal, ord(","): numbers.thousands}
    return _PART.sub(lambda part: part[1].translate(marks) if part[1] else part[0], text)
