"""A sheet that is one table of input and formula columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from engine.monitor import UNWATCHED, Monitor
from engine.scenario.scenario import Scenario
from engine.scenario.schema import TableColumn, TableColumns
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.choice_words import word_for

# Stands for the row's number in a formula.
ROW = "\0"
_COLUMNS_ON_A_PAGE = 13


@dataclass(frozen=True)
class Column:
    """A column of a sheet. It has one formula for all rows, one for each row, or only values."""

    header: str
    values: Sequence[Any]
    styles: tuple[str, ...]
    formula: str | Sequence[str] = ""
    width: float = 13
    hidden: bool = False
    # Whether its formula must give a number.
    numeric: bool = True


def demand_styles(values: Sequence[float]) -> tuple[str, ...]:
    """Choose styles that show typed demand as typed, and round an estimate's endless decimals."""
    return ("input", "rounded" if any(round(each, 4) != each for each in values) else "")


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


def kept_columns(
    columns: TableColumns, scenario: Scenario, is_stated: Callable[[TableColumn], bool]
) -> TableColumns:
    """Choose the columns that play a part in the study, and those that hold something to keep."""
    return {key: each for key, each in columns.items() if each.applies(scenario) or is_stated(each)}


def hide_idle(table: "Columns", columns: TableColumns, scenario: Scenario) -> None:
    """Hide the columns that play no part in the study. They are there only to reopen."""
    for key in table.columns.keys() & columns.keys():
        if not columns[key].applies(scenario):
            table[key] = replace(table.columns[key], hidden=True)


def _tidied(column: Column, book: Book) -> Column:
    """An input column with endless decimals shows four, unless a figure would then read as 0."""
    formats = {book.number_format(name) for name in column.styles if name}
    if "input" not in column.styles or formats != {"General"}:
        return column
    sizes = [abs(each) for each in column.values if isinstance(each, float) and abs(each) > 0]
    if any(round(size, 8) != size for size in sizes) and min(sizes) >= 0.0001:
        return replace(column, styles=(*column.styles, "coordinate"))
    return column


class Columns:
    """Columns under keys, so that formulas can refer to them before anything is written."""

    def __init__(self, sheet_name: str, top: int = 0) -> None:
        self.sheet_name, self.top = sheet_name, top
        self.columns: dict[str, Column] = {}
        self._letters: dict[str, str] = {}

    def plan(self, *keys: str) -> None:
        """Fix the order of columns that will be filled in later."""
        for key in keys:
            self._letters.setdefault(key, xl_col_to_name(len(self._letters)))

    def __getitem__(self, key: str) -> str:
        """The cell in the same row."""
        return f"${self._letters[key]}{ROW}"

    def __setitem__(self, key: str, column: Column) -> None:
        self.plan(key)
        self.columns[key] = column

    def if_planned(self, key: str) -> str:
        """The cell in the same row, or nothing if the table has no such column."""
        return self[key] if key in self._letters else ""

    def whole(self, key: str) -> str:
        """The whole column, which stays right however its rows are added or sorted."""
        return f"{self.sheet_name}!${self._letters[key]}:${self._letters[key]}"

    def index(self, key: str) -> int:
        return list(self._letters).index(key)

    def cells_from(self, key: str) -> tuple[int, int, int, int]:
        """The first row and column, then the last, of the entries from this column to the right."""
        bottom = self.top + len(self.columns[key].values)
        return self.top + 1, self.index(key), bottom, len(self.columns) - 1

    def introduce(self, book: Book, sheet: Sheet, note: str) -> None:
        """Write a title and a note above a table that leaves room for them."""
        sheet.put(0, 0, self.sheet_name, book.style("title"))
        sheet.put(1, 0, note, book.style("muted"))

    def write(self, book: Book, sheet: Sheet, monitor: Monitor = UNWATCHED) -> None:
        columns, top = [_tidied(self.columns[key], book) for key in self._letters], self.top
        styles = [book.style(*column.styles) for column in columns]
        count = len(columns[0].values)
        book.table(
            sheet, top, count, [c.header for c in columns], styles, f"{self.sheet_name}Table"
        )
        rows = range(top + 1, top + 1 + count)
        widths = [max(c.width, book.width_for(c.values, *c.styles)) for c in columns]
        for index, (column, style) in enumerate(zip(columns, styles, strict=True)):
            monitor.step(index / len(columns))
            sheet.set_column(index, index, widths[index], None, {"hidden": column.hidden})
            book.mark_small(sheet, (top + 1, index, top + max(count, 1), index), *column.styles)
            shared = isinstance(column.formula, str)
            formulas = (
                [column.formula] * count if isinstance(column.formula, str) else column.formula
            )
            for row, formula, value in zip(rows, formulas, column.values, strict=True):
                if formula and book.live:
                    sheet.put_formula(row, index, formula.replace(ROW, str(row + 1)), value, style)
                else:
                    sheet.put(row, index, value, style)
            if shared and column.formula and book.live:
                # Excel then fills the formula into added rows. Giving it to add_table instead
                # would write every cell twice.
                first = str(column.formula).replace(ROW, str(top + 2))
                sheet.tables[-1]["columns"][index]["formula"] = first
        sheet.set_row(top, 48)
        sheet.freeze_panes(top + 1, 1)
        sheet.fit_to_pages(len(columns) // _COLUMNS_ON_A_PAGE + 1, 0)
