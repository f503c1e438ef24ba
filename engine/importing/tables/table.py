"""A table: its headings, its columns of cells, and their addresses on the sheet."""

import itertools
import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from engine.arrays import Ints
from engine.errors import Fault, some_of, suggestion
from engine.importing.cells.values import (
    NO_FIGURE,
    Ambiguous,
    Cell,
    NumberColumn,
    Unusable,
    decimal_marks,
    is_number,
    read_numbers,
    text_of,
)
from engine.importing.choices import Question, Remark
from engine.importing.sheets.grid import Grid, GridColumn, spread
from engine.importing.sheets.sheet import Sheet
from engine.importing.sheets.xlsx_scan import column_index

# How many rows are looked at to judge a column.
SAMPLED_ROWS = 200
# A row with less than this share of the usual number of cells may be a title or a note.
FULL_ROW_SHARE = 0.6
# The heading of a column of ones, which is added where each line is one unit.
ONE_EACH = "One unit for each row"

_Item = TypeVar("_Item")


class Coded(NamedTuple):
    """A column's distinct texts in order of appearance, and each row's index among them."""

    labels: list[str]
    codes: Ints


@dataclass(frozen=True)
class FileTable:
    """A table found on a sheet.

    `numbers` are the sheet's own numbers for its rows. `header_row` is 0 if it has no headings.
    """

    sheet: Sheet
    header_row: int
    headings: list[str]
    numbers: list[int]
    columns: list[Sequence[Cell]]
    notes: list[Remark]

    def __len__(self) -> int:
        return len(self.numbers)

    def row(self, index: int) -> list[str]:
        return [text_of(column[index]) for column in self.columns]

    def only(self, rows: Sequence[int] | Ints) -> "FileTable":
        """Return the same table with only these rows."""
        indices = np.asarray(rows, dtype=np.intp)
        numbers = spread(self.numbers, indices)
        in_grid = np.array(numbers, dtype=np.intp) - 1
        columns: list[Sequence[Cell]] = [
            cells.at(in_grid) if isinstance(cells, GridColumn) else spread(cells, indices)
            for cells in self.columns
        ]
        return replace(self, numbers=numbers, columns=columns)

    def with_ones(self) -> "FileTable":
        """Add a column of ones, for a table in which each row is one unit."""
        ones = ["1"] * len(self)
        return replace(self, headings=[*self.headings, ONE_EACH], columns=[*self.columns, ones])

    def texts(self, column: int | None) -> list[str]:
        return [""] * len(self) if column is None else spread(*self.coded(column))

    def coded(self, column: int) -> Coded:
        """Return a column's distinct texts, so that each is parsed once however long the table."""
        if column not in self._coded:
            cells, rows = _distinct(self.columns[column])
            labels, codes = _code(list(map(text_of, cells)))
            self._coded[column] = Coded(labels, codes[rows].astype(np.int32))
        labels, codes = self._coded[column]
        return Coded(list(labels), codes.astype(np.intp))

    def sample(self, column: int) -> list[Cell]:
        """Return some of a column's filled cells, spread from top to bottom."""
        cells = self.columns[column][:: len(self) // SAMPLED_ROWS + 1]
        return [cell for cell in cells if text_of(cell)]

    def numeric(self, column: int) -> bool:
        """Say whether at least half of a column's filled cells are numbers."""
        cells = [cell for cell in self.sample(column) if cell not in NO_FIGURE]
        figures = sum(is_number(cell) or isinstance(cell, Unusable) for cell in cells)
        return bool(cells) and figures >= len(cells) / 2

    def title(self, column: int) -> str:
        """Name a column for a sentence, by its heading or else by its letter."""
        return f"'{self.headings[column]}'" if self.headings[column] else f"column {letter(column)}"

    def place(self, index: int, column: int | None) -> str:
        """Give the address of a cell, or of a whole row, as the planner would look for it."""
        sheet = f"sheet '{self.sheet.name}', " if self.sheet.name else ""
        number = self.numbers[index]
        if column is None:
            return f"{sheet}row {number}"
        heading = f", '{self.headings[column]}'" if self.headings[column] else ""
        return f"{sheet}cell {letter(column)}{number} (row {number}{heading})"

    def rows_named(self, indices: Sequence[int]) -> str:
        return name_rows([self.numbers[index] for index in indices])

    def name_of(self, column: int) -> str:
        """Return the name by which `Choices` knows a column: its own heading, or else "#3"."""
        heading = self.headings[column]
        return heading if heading and self.headings.index(heading) == column else f"#{column + 1}"

    def column_named(self, name: str) -> int:
        """Find a column by its heading, letter or number. "#3" is always the third."""
        if name.startswith("#") and name[1:].isdecimal() and 0 < int(name[1:]) <= len(self.columns):
            return int(name[1:]) - 1
        folded = [heading.casefold() for heading in self.headings]
        if name in self.headings:
            return self.headings.index(name)
        if name.strip().casefold() in folded:
            return folded.index(name.strip().casefold())
        index = -1
        if name.isascii() and len(name) <= 5:
            index = (
                int(name) - 1 if name.isdigit() else column_index(name) if name.isupper() else -1
            )
        if not 0 <= index < len(self.columns):
            known = [heading or letter(column) for column, heading in enumerate(self.headings)]
            raise Question(
                f"There is no column '{name}'. {suggestion(name, known[:40])}", "columns"
            )
        return index

    def overlong_rows(self) -> list[int]:
        """Find a text file's rows with more cells than headings, as after an unquoted comma."""
        grid = self.sheet.rows
        if not isinstance(grid, Grid) or not self.numbers:
            return []
        widths = [int(grid.widths[number - 1]) for number in self.numbers[:SAMPLED_ROWS]]
        width = grid.widths[self.header_row - 1] if self.header_row else statistics.mode(widths)
        own_columns = len(self.columns) - self.headings.count(ONE_EACH)
        overlong = np.zeros(len(self), dtype=bool)
        for labels, codes in map(self.coded, range(width, own_columns)):
            overlong |= np.array(list(map(bool, labels)))[codes]
        return list(np.flatnonzero(overlong).tolist())

    def read(self, column: int, decimal: str | None, related: Sequence[int] = ()) -> NumberColumn:
        """Read a column's numbers.

        The mark in a number such as 1.234 is read as in the `related` columns, or else as in the
        rest of the table. If neither tells, the planner is asked.
        """
        try:
            return _read(self.columns[column], decimal or self._decimal(related), bool(decimal))
        except Ambiguous as doubt:
            text = (
                f"In {self.title(column)}, the mark in '{doubt}' could be decimal or for thousands."
            )
            raise Question(text, "decimal") from None

    def _decimal(self, related: Sequence[int]) -> str | None:
        """Return the decimal mark that the table's other numbers show, or None if in doubt."""
        marks = set().union(*(self._marks[column] for column in related))
        if not marks:
            marks = set().union(*self._marks)
            # Pasted coordinates and dates such as 03.2019 have points in a file of decimal commas.
            if marks == {"."} and self.sheet.separator == ";":
                return None
        if len(marks) != 1:
            return "." if self.sheet.separator == "," and "," not in marks else None
        return marks.pop()

    @cached_property
    def _coded(self) -> dict[int, Coded]:
        return {}

    @cached_property
    def _marks(self) -> list[set[str]]:
        return [decimal_marks(self.sample(column)) for column in range(len(self.columns))]


def cell_faults(
    table: FileTable, bad: Mapping[tuple[int, int | None], str], rows_like: Mapping[int, int]
) -> list[Fault]:
    """Turn bad cells into faults, with one for each problem of a column, at its first cell.

    `rows_like` says how many rows of the file a bad row stands for.
    """
    problems: dict[tuple[int | None, str], list[int]] = {}
    for row, column in sorted(bad, key=lambda cell: (cell[0], cell[1] or 0)):
        problems.setdefault((column, bad[row, column]), []).append(row)
    faults = []
    for (column, why), rows in problems.items():
        count = sum(rows_like.get(row, 1) for row in rows)
        others = f", also {table.rows_named(rows[1:])}" if rows[1:] else ""
        repeats = f" ({count:,} rows in all{others})" if count > 1 else ""
        faults.append(Fault(table.place(rows[0], column), why + repeats))
    return faults


def _code(items: Sequence[_Item]) -> tuple[list[_Item], Ints]:
    known: dict[_Item, int] = defaultdict(itertools.count().__next__)
    codes = np.fromiter(map(known.__getitem__, items), np.intp, len(items))
    return list(known), codes


def _distinct(cells: Sequence[Cell]) -> tuple[Sequence[Cell], Ints]:
    if isinstance(cells, GridColumn):
        return cells.distinct()
    # True would pass for the number 1.
    return _code(list(map(text_of, cells)) if bool in set(map(type, cells)) else cells)


def _read(cells: Sequence[Cell], decimal: str | None, forced: bool) -> NumberColumn:
    if not isinstance(cells, GridColumn):
        return read_numbers(cells, decimal, forced)
    spellings, codes = cells.distinct()
    distinct = read_numbers(spellings, decimal, forced)
    rows = np.flatnonzero(np.isin(codes, list(distinct.bad)))
    reasons = map(distinct.bad.__getitem__, codes[rows].tolist())
    return NumberColumn(distinct.values[codes], dict(zip(rows.tolist(), reasons, strict=True)))


def name_rows(numbers: Sequence[int]) -> str:
    """Name some rows of a sheet for a sentence, as in "rows 3, 4 and 9"."""
    return f"row{'s' if len(numbers) > 1 else ''} {some_of(list(map(str, numbers)), 8)}"


def letter(column: int) -> str:
    """Return the letters of the column at this position, counted from 0."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)
