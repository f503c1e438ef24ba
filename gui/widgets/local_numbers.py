"""Numbers in the user's locale."""

from PySide6.QtCore import QLocale

from engine.importing.cells.angles import parse_angle
from engine.importing.cells.values import parse_number
from engine.presentation.numbers import Numbers


def local_numbers() -> Numbers:
    locale = QLocale()
    decimal = "," if locale.decimalPoint() == "," else "."
    thousands = locale.groupSeparator().replace("\u202f", "\xa0")
    return Numbers(decimal, thousands if thousands not in ("", decimal) else "\xa0")


def typed_number(text: str) -> float:
    """Read a number as the user's locale writes it, or raise `ValueError` with a reason to show."""
    if text.strip() == "-" and text.startswith(" ") and text.endswith(" "):
        return 0.0  # how Excel copies a zero in its accounting format
    numbers = local_numbers()
    try:
        return parse_number(text, numbers.decimal)
    except ValueError:
        shown = f"“{text.strip()[:30]}”" if text.strip() else "empty"
        raise ValueError(f"must be a number such as {numbers.exact(12.5)}, not {shown}") from None


def typed_angle(text: str) -> float:
    """Read a latitude or longitude, which may also have a compass letter, minutes and seconds."""
    try:
        return parse_angle(text)[0]
    except ValueError:
        return typed_number(text)
