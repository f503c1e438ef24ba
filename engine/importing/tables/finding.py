"""Finding the table on a sheet, among title rows, blank rows and notes."""

import itertools
import statistics
from collections.abc import Sequence

from engine.errors import InputError, some_of
from engine.importing.cells.angles import looks_like_pair
from engine.importing.cells.values import (
    Cell,
    is_number,
    text_of,
)
from engine.importing.choices import Question, Remark
from engine.importing.headings.vocabulary import WITHIN, recognise
from engine.importing.sheets.sheet import Sheet
from engine.importing.tables.table import FULL_ROW_SHARE, Table

HEADER_WITHIN = 50
_MOST_CELLS = 60_000_000


def find_table(sheet: Sheet, header_row: int | None, history: bool = False) -> Table:
    filled = [(number, row) for number, row in enumerate(sheet.rows, 1) if row.count("") < len(row)]
    top = [(number, row) for number, row in filled[: 4 * HEADER_WITHIN] if _width(row)]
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
    if width * len(body) > _MOST_CELLS:
        raise InputError.at("", f"The table has more than {_MOST_CELLS:,} cells.")
    columns: list[Sequence[Cell]] = list(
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
            Remark(f"Skipped the title row{'s' if len(above) > 1 else ''} {skipped}.", "header_row")
        )
    return Table(sheet, header_row, headings, [number for number, _ in body], columns, notes)


def _find_start(top: Sequence[tuple[int, Sequence[Cell]]], history: bool) -> tuple[int, int]:
    """The number of the header row, or 0, and of the first row of data."""
    has_numbers = [any(is_number(cell) or looks_like_pair(cell) for cell in row) for _, row in top]
    scores = []
    for index, (_, row) in enumerate(top[:HEADER_WITHIN]):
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
        i
        for i, (_, row) in enumerate(top)
        if _width(row) >= max(FULL_ROW_SHARE * usual, min(usual, 2))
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


def _width(row: Sequence[Cell]) -> int:
    return sum(1 for cell in row if text_of(cell))
