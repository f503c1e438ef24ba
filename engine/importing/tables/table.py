"""Finding the table on a sheet, among title rows, blank rows and notes."""

import itertools
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from engine.errors import InputError, some_of, suggestion
from engine.importing.cells.angles import looks_like_pair
from engine.importing.cells.values import (
    Ambiguous,
    NumberColumn,
    Unusable,
    decimal_marks,
    is_number,
    read_numbers,
    text_of,
)
from engine.importing.choices import Question, Remark
from engine.importing.headings.vocabulary import WITHIN, recognise
from engine.importing.sheets.source import Sheet
from engine.importing.sheets.xlsx_scan import column_index

_HEADER_WITHIN = 50
_MOST_PADDING = 60_000_000


@dataclass(frozen=True)
class Table:
    """`numbers` are the sheet's own numbers for the rows; `header_row` is 0 if there is none."""

    sheet: Sheet
    header_row: int
    headings: list[str]
    numbers: list[int]
    columns: list[Sequence[Any]]
    notes: list[Remark]

    def __len__(self) -> int:
        return len(self.numbers)

    def row(self, index: int) -> list[str]:
        return [text_of(column[index]) for column in self.columns]

    def texts(self, column: int | None) -> list[str]:
        return [""] * len(self) if column is None else list(map(text_of, self.columns[column]))

    def sample(self, column: int) -> list[Any]:
        """Some of a column's filled cells, from top to bottom."""
        cells = self.columns[column][:: len(self) // 200 + 1]
        return [cell for cell in cells if text_of(cell)]

    def numeric(self, column: int) -> bool:
        cells = self.sample(column)
        figures = sum(is_number(cell) or isinstance(cell, Unusable) for cell in cells)
        return bool(cells) and figures >= len(cells) / 2

    def title(self, column: int) -> str:
        return f"'{self.headings[column]}'" if self.headings[column] else f"column {letter(column)}"

    def place(self, index: int, column: int | None) -> str:
        """A cell's or a row's address, as the planner would look for it."""
        sheet = f"sheet '{self.sheet.name}', " if self.sheet.name else ""
        number = self.numbers[index]
        if column is None:
            return f"{sheet}row {number}"
        heading = f", '{self.headings[column]}'" if self.headings[column] else ""
        return f"{sheet}cell {letter(column)}{number} (row {number}{heading})"

    def rows_named(self, indices: Sequence[int]) -> str:
        return (
            f"row{'s' * (len(indices) > 1)} {some_of([str(self.numbers[i]) for i in indices], 8)}"
        )

    def column_named(self, name: str) -> int:
        """A column by its heading, letter or number. "#3" is the third, whatever the headings."""
        if name.startswith("#") and name[1:].isdecimal() and 0 < int(name[1:]) <= len(self.columns):
            return int(name[1:]) - 1
        folded = [heading.casefold() for heading in self.headings]
        if name in self.headings or name.strip().casefold() in folded:
            return (
                self.headings.index(name)
                if name in self.headings
                else folded.index(name.strip().casefold())
            )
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
        """Rows of a text file with more cells than headings, as after an unquoted separator."""
        if not self.sheet.separator:
            return []
        widths = [len(self.sheet.rows[number - 1]) for number in self.numbers[:200]]
        width = (
            len(self.sheet.rows[self.header_row - 1])
            if self.header_row
            else statistics.mode(widths)
        )
        extra = self.columns[width:]
        return [
            index
            for index, cells in enumerate(zip(*extra, strict=True))
            if any(map(text_of, cells))
        ]

    def read(self, column: int, decimal: str | None, related: Sequence[int] = ()) -> NumberColumn:
        """A column's numbers. 1.234 follows `related` columns or the rest, or is asked about."""
        try:
            return read_numbers(
                self.columns[column], decimal or self._decimal(related), bool(decimal)
            )
        except Ambiguous as doubt:
            text = (
                f"In {self.title(column)}, the mark in '{doubt}' could be decimal or for thousands."
            )
            raise Question(text, "decimal") from None

    def _decimal(self, related: Sequence[int]) -> str | None:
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
    def _marks(self) -> list[set[str]]:
        return [decimal_marks(self.sample(column)) for column in range(len(self.columns))]


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def find_table(sheet: Sheet, header_row: int | None, history: bool = False) -> Table:
    filled = [(number, row) for number, row in enumerate(sheet.rows, 1) if row.count("") < len(row)]
    top = [(number, row) for number, row in filled[: 4 * _HEADER_WITHIN] if _width(row)]
    if not top:
        raise InputError.at(
            f"sheet '{sheet.name}'" if sheet.name else "", "There is no table here."
        )
    first = header_row + 1 if header_row is not None else 0
    if header_row is None:
        header_row, first = _find_start(top, history)
    if not 0 <= header_row <= len(sheet.rows):
        raise Question(f"There is no row {header_row}.", "header_row")
    body = [(number, row) for number, row in filled if number >= first]
    if not body:
        raise InputError.at(f"row {header_row}", "has headings, but there are no rows below it")
    headings = (
        [" ".join(text_of(c).split()) for c in sheet.rows[header_row - 1]] if header_row else []
    )
    width = max(len(headings), *(len(row) for _, row in body))
    if width * len(body) > _MOST_PADDING:
        raise InputError.at("", f"The table has more than {_MOST_PADDING:,} cells.")
    columns: list[Sequence[Any]] = list(
        itertools.zip_longest(*(row for _, row in body), fillvalue="")
    )
    columns += [("",) * len(body)] * (width - len(columns))
    headings += [""] * (width - len(headings))
    above = [(number, row) for number, row in top if number < (header_row or first)]
    if header_row and above and above[-1][0] == header_row - 1 and _width(above[-1][1]) > 1:
        # Headings merged over two rows have their text in the upper one.
        upper = itertools.chain(map(text_of, above[-1][1]), itertools.repeat(""))
        headings = [own or next_up for own, next_up in zip(headings, upper, strict=False)]
    notes = list(sheet.notes)
    if above:
        skipped = some_of([str(number) for number, _ in above], 8)
        notes.append(
            Remark(f"Skipped the title row{'s' * (len(above) > 1)} {skipped}.", "header_row")
        )
    return Table(sheet, header_row, headings, [number for number, _ in body], columns, notes)


def _find_start(top: list[tuple[int, list[Any]]], history: bool) -> tuple[int, int]:
    """The number of the header row, or 0, and of the first row of data."""
    has_numbers = [any(is_number(cell) or looks_like_pair(cell) for cell in row) for _, row in top]
    scores = []
    for index, (_, row) in enumerate(top[:_HEADER_WITHIN]):
        found = [recognise(cell.strip(), history) for cell in row if isinstance(cell, str)]
        fields = {field for field, score in found if score}
        exact = {field for field, score in found if score > WITHIN}
        like_header = not has_numbers[index] and (bool(exact) or any(has_numbers[index + 1 :][:5]))
        convincing = len(exact) >= 2 or (like_header and len(fields) >= 2)
        scores.append(len(fields) + len(exact) if convincing else 0)
    if max(scores):
        number = top[scores.index(max(scores))][0]
        return number, number + 1
    usual = statistics.median_high(_width(row) for _, row in top)
    index = next(
        i for i, (_, row) in enumerate(top) if _width(row) >= max(0.6 * usual, min(usual, 2))
    )
    number, row = top[index]
    named = any(recognise(text_of(cell), history)[1] > WITHIN for cell in row)
    is_header = not has_numbers[index] and (named or any(has_numbers[index + 1 :]))
    counted = [text_of(cell) for cell in row if text_of(cell)]
    if len(counted) > 2 and counted == [str(n) for n in range(len(counted))] and not history:
        return 0, number + 1  # pandas numbers the columns when they have no names
    # A wide history may be headed by dates or by week numbers.
    if is_header or (history and (named or usual > 3)):
        return number, number + 1
    return 0, number


def _width(row: Sequence[Any]) -> int:
    return sum(1 for cell in row if text_of(cell))
