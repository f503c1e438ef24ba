"""Finding the table on a sheet, among title rows, blank rows and notes."""

import itertools
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Ints
from engine.errors import InputError, some_of
from engine.importing.cells.angles import looks_like_pair
from engine.importing.cells.periods import are_period_headings
from engine.importing.cells.values import Cell, is_number, text_of
from engine.importing.choices import Question, Remark
from engine.importing.headings.demand_words import amount_weight
from engine.importing.headings.vocabulary import WITHIN, recognise
from engine.importing.sheets.grid import Grid, GridColumn
from engine.importing.sheets.sheet import Sheet
from engine.importing.sheets.splitting import MAX_CELLS
from engine.importing.tables.table import FULL_ROW_SHARE, ONE_EACH, FileTable, letter, name_rows
from engine.importing.tally import Amount

HEADER_WITHIN = 50


def find_table(sheet: Sheet, header_row: int | None, history: bool = False) -> FileTable:
    """Find a sheet's headings and the rows below them.

    `header_row` is 0 for a table with no headings, and None to look for them. If `history`, the
    headings may be dates or week numbers.
    """
    filled = _filled_rows(sheet)
    first_rows = (
        (number, sheet.rows[number - 1]) for number in filled[: 4 * HEADER_WITHIN].tolist()
    )
    top = [(number, row) for number, row in first_rows if _width(row)]
    if not top:
        raise InputError.at(
            f"sheet '{sheet.name}'" if sheet.name else "", "There is no table here."
        )
    first = header_row + 1 if header_row is not None else 0
    if header_row == 0 and _counts_columns(top[0][1]):
        first = top[0][0] + 1
    notes = list(sheet.notes)
    if header_row is None:
        header_row, first = _find_start(top, history)
        if not header_row:
            text = f"No row looks like headings, so row {first} was read as the first of the data."
            notes.append(Remark.of_fallback(text, "header_row"))
    if not 0 <= header_row <= len(sheet.rows):
        raise Question(f"There is no row {header_row}.", "header_row")
    body = filled[filled >= first]
    if not len(body):
        raise InputError.at(f"row {header_row}", "has headings, but there are no rows below it")
    headings = (
        [" ".join(text_of(c).split()) for c in sheet.rows[header_row - 1]] if header_row else []
    )
    body = _settle_hidden_rows(sheet, body, notes)
    if header_row:
        body = _inside_frame(sheet, header_row, body, notes)
    columns = _columns(sheet, body - 1, len(headings))
    headings += [""] * (len(columns) - len(headings))
    above = [(number, row) for number, row in top if number < (header_row or first)]
    if header_row and above and above[-1][0] == header_row - 1 and _width(above[-1][1]) > 1:
        headings = _with_bands(headings, list(map(text_of, above[-1][1])))
    _repeat_merged(sheet, body - 1, headings, columns, notes)
    if above:
        skipped = name_rows([number for number, _ in above])
        notes.append(Remark(f"Skipped the title {skipped}.", "header_row"))
    return FileTable(sheet, header_row, headings, body.tolist(), columns, notes)


def hidden_amount(table: FileTable, figures: Iterable[int], decimal: str | None) -> Amount:
    """Count the hidden rows that were left out, and their units in the columns of `figures`."""
    if not table.sheet.skips_hidden_rows or not len(table.sheet.hidden_rows):
        return Amount()
    whole = find_table(replace(table.sheet, skips_hidden_rows=False), table.header_row)
    hidden = np.isin(whole.numbers, table.sheet.hidden_rows)
    rows, units = int(hidden.sum()), 0.0
    for column in figures:
        if table.headings[column] == ONE_EACH:
            units += rows
        elif column < len(whole.columns):
            units += float(np.nansum(whole.read(column, decimal).values[hidden]))
    return Amount(rows, units)


def _with_bands(headings: list[str], upper: list[str]) -> list[str]:
    """Complete the headings from the row above them.

    A heading that is merged over two rows has its text in the upper one. Headings that repeat are
    told apart by the band over them, as months are by their years.
    """
    upper = (upper + [""] * len(headings))[: len(headings)]
    bands = list(upper)
    for column in range(1, len(bands)):
        bands[column] = bands[column] or bands[column - 1]
    repeated = {own for own, count in Counter(headings).items() if own and count > 1}
    needed = {band for band, own in zip(bands, headings, strict=True) if own in repeated}
    return [
        f"{band} {own}".strip() if own and band in needed else own or text
        for own, text, band in zip(headings, upper, bands, strict=True)
    ]


def _repeat_merged(
    sheet: Sheet,
    rows: Ints,
    headings: list[str],
    columns: list[Sequence[Cell]],
    notes: list[Remark],
) -> None:
    """Give each row of a merged cell its value. An amount is not repeated, as it counts once."""
    filled: dict[int, list[Cell]] = {}
    for (top, column), (bottom, _) in sheet.merged:
        first, stop = np.searchsorted(rows, [top, bottom + 1]).tolist()
        if top == bottom or first == stop or column >= len(columns):
            continue
        value = sheet.rows[top][column]
        is_amount = is_number(value) and amount_weight(headings[column], True)
        if top >= rows[0] and not is_amount:
            if column not in filled:
                columns[column] = filled[column] = list(columns[column])
            filled[column][first:stop] = [value] * (stop - first)
    if filled:
        named = some_of([f"'{headings[column] or letter(column)}'" for column in sorted(filled)])
        notes.append(Remark(f"Merged cells in {named} count for each of their rows."))


def _filled_rows(sheet: Sheet) -> Ints:
    """Return the numbers of the rows that are not blank, counted from 1."""
    if isinstance(sheet.rows, Grid):
        return np.flatnonzero(sheet.rows.filled) + 1
    return np.flatnonzero([row.count("") < len(row) for row in sheet.rows]) + 1


def _settle_hidden_rows(sheet: Sheet, body: Ints, notes: list[Remark]) -> Ints:
    """Leave out the hidden rows if the planner chose that, and otherwise warn of them.

    A filter may be a leftover or a selection, and the file does not tell which.
    """
    hidden = np.isin(body, sheet.hidden_rows)
    if not hidden.any():
        return body
    named = name_rows(body[hidden].tolist())
    if not sheet.skips_hidden_rows:
        text = f"The sheet hides {named}. Hidden rows were read like the others."
        notes.append(Remark(text, "skip_hidden_rows", doubt=True))
        return body
    if hidden.all():
        raise Question("All rows of the table are hidden, so none is left.", "skip_hidden_rows")
    notes.append(Remark(f"Left out the hidden {named}."))
    return body[~hidden]


def _inside_frame(sheet: Sheet, header_row: int, body: Ints, notes: list[Remark]) -> Ints:
    """Leave out the page titles of a printed list, as from SAP, which has bars round its rows."""
    if sheet.separator != "|" or not isinstance(sheet.rows, Grid):
        return body
    headings, outside = sheet.rows[header_row - 1], sheet.rows.widths[body - 1] == 1
    if headings[0] or headings[-1] or outside.all() or not outside.any():
        return body
    notes.append(Remark(f"Skipped {name_rows(body[outside].tolist())}, outside the table's frame."))
    return body[~outside]


def _columns(sheet: Sheet, rows: Ints, least: int) -> list[Sequence[Cell]]:
    """Return these rows of the sheet as columns, of which there are at least `least`."""
    if isinstance(sheet.rows, Grid):
        width = _checked_width(max(least, int(sheet.rows.widths[rows].max())), len(rows))
        return [GridColumn(sheet.rows, column, rows) for column in range(width)]
    body = [sheet.rows[row] for row in rows.tolist()]
    width = _checked_width(max(least, max(map(len, body))), len(rows))
    columns: list[Sequence[Cell]] = list(itertools.zip_longest(*body, fillvalue=""))
    return columns + [("",) * len(body)] * (width - len(columns))


def _checked_width(width: int, height: int) -> int:
    if width * height > MAX_CELLS:
        raise InputError.at("", f"The table has more than {MAX_CELLS:,} cells.")
    return width


def _find_start(top: Sequence[tuple[int, Sequence[Cell]]], history: bool) -> tuple[int, int]:
    """Return the number of the header row, or 0 if there is none, and of the first row of data."""
    has_numbers = [_has_figures(row) for _, row in top]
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
    if _counts_columns(row) and not history:
        return 0, number + 1
    # A wide history may be headed by dates or by week numbers.
    if is_header or (history and (named or usual > 3)):
        return number, number + 1
    return 0, number


def _counts_columns(row: Sequence[Cell]) -> bool:
    """Say whether a row reads 0, 1, 2 and so on, as pandas heads columns that have no names."""
    counted = [text_of(cell) for cell in row if text_of(cell)]
    return len(counted) > 2 and counted == [str(n) for n in range(len(counted))]


def _has_figures(row: Sequence[Cell]) -> bool:
    """Say whether a row has numbers, other than a run of periods such as 2022, 2023, 2024."""
    numbers = [text_of(cell) for cell in row if is_number(cell) or looks_like_pair(cell)]
    return bool(numbers) and not are_period_headings(numbers)


def _width(row: Sequence[Cell]) -> int:
    return sum(1 for cell in row if text_of(cell))
