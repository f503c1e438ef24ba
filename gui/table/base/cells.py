"""Reading and showing the cells of a declared column, as its kind requires.

A table holds its values as a planner types them: a choice by its label, and a share as a
percentage. `as_typed` and `as_stored` convert between those and a scenario's values.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from engine.names import NameIndex
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.text import printable
from engine.scenario.contents.checks import check_column
from engine.scenario.schema import RETAILER_COLUMNS, TableColumn
from gui.widgets.local_numbers import typed_angle, typed_number

_YES, _NO = ("yes", "true", "1"), ("no", "false", "0", "")


class Heading(NamedTuple):
    """A column's heading and its help, with the kind of figure if the column is worked out."""

    label: str
    meaning: str
    kind: Kind = "number"


def read_cell(column: TableColumn, text: str) -> Any:
    """Read typed text. Raises `ValueError` with a reason that is worded to follow the heading."""
    if column.kind == "flag":
        return read_tick(text)
    if (column.is_figure or column.choices) and not text.strip():
        return as_typed(column, column.default)
    if column.choices:
        return read_choice(text, list(column.choices.values()))
    if column.kind == "text":
        return text
    if column.kind == "percent":
        return _percentage(text)
    return typed_angle(text) if column.kind == "degrees" else typed_number(text)


def parse_cell(key: str, text: str) -> Any:
    """Read and check a cell of a retailer, or the name or a coordinate of any place.

    An empty figure is NaN. Raises `ValueError` with a whole sentence if the text is refused.
    """
    column = RETAILER_COLUMNS[key]
    try:
        value = read_cell(column, text)
        for reason in check_column(key, [value]).values():
            raise ValueError(reason)
    except ValueError as reason:
        raise ValueError(f"{column.in_window} {reason}.") from None
    return float("nan") if value is None else value


def read_tick(text: str) -> bool:
    word = text.strip().casefold()
    if word not in (*_YES, *_NO):
        raise ValueError("must be yes or no")
    return word in _YES


def read_choice(text: str, options: Sequence[str]) -> str:
    if len(rows := NameIndex(options).rows(text.strip())) == 1:
        return options[rows[0]]
    offered = " or ".join(f"“{option}”" for option in options) if len(options) < 5 else "listed"
    given = f"“{text.strip()[:30]}”" if text.strip() else "empty"
    raise ValueError(f"must be {offered}, not {given}")


def as_typed(column: TableColumn, value: Any) -> Any:
    if value is None:
        return None
    return 100 * value if column.kind == "percent" else column.choices.get(value, value)


def as_stored(column: TableColumn, value: Any) -> Any:
    if value is not None and column.kind == "percent":
        return float(f"{value / 100:.15g}")
    return next((choice for choice, label in column.choices.items() if label == value), value)


def cell_text(column: TableColumn, value: Any, numbers: Numbers) -> str:
    """Show a value that is as typed, without a currency or a unit."""
    if value is None:
        return column.blank
    if column.kind == "degrees":
        return numbers.fixed(value, 4)
    if column.kind == "demand":
        return numbers.demand(value)
    return printable(numbers.show(value, "number")) + ("%" if column.kind == "percent" else "")


def _percentage(text: str) -> float:
    """A bare 0.95 is refused: from Excel it means 95%, and here it would mean under 1%."""
    percent = typed_number(text.rstrip("% "))
    if not 0 <= percent < 100 or (0 < percent < 1 and "%" not in text):
        raise ValueError(f"must be a percentage below 100, such as 95, not “{text.strip()[:30]}”")
    return percent
