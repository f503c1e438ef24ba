"""The cells and the headings that a declared column has on a sheet."""

from collections.abc import Sequence
from typing import Any

from engine.scenario.schema import TableColumn, TableColumns
from engine.workbook.layout.choice_words import word_for
from engine.workbook.layout.columns import Column, demand_styles


def headings_of(columns: TableColumns) -> dict[str, str]:
    return {key: column.in_report for key, column in columns.items()}


def input_column(column: TableColumn, values: Sequence[Any], width: float = 13) -> Column:
    """Lay out a column of inputs, in the style of its kind."""
    styles: tuple[str, ...] = ("input", "percent") if column.kind == "percent" else ("input",)
    if column.choices:
        values, styles = [word_for(column.setting, value) for value in values], ("input", "centre")
        width = max(width, *(len(word_for(column.setting, each)) + 1 for each in column.choices))
    elif column.kind == "text":
        # Cells that are formatted as text let an id such as 007 survive being typed again.
        styles = ("input", "typed")
    elif column.kind == "demand":
        styles = demand_styles(values)
    return Column(column.in_report, values, styles, width=width)
