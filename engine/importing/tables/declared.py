"""Reading a file's column as the declaration of a site's, supplier's or product's column says."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.importing.cells.values import Cell, NumberColumn, Unusable, read_numbers, text_of
from engine.importing.headings.network_words import NO, YES
from engine.importing.tables.table import FileTable
from engine.places.names import words
from engine.scenario.contents.checks import check_cells
from engine.scenario.schema import TableColumn, TableColumns

# Further words that a column of this key may have for yes and no.
_SYNONYMS = {
    "direct": {"direct": True},
    "existing": {"existing": True, "locked": True, "new": False, "candidate": False},
}

# Each row's value, or None for an empty or a bad cell; and why the bad cells are bad, by row.
Values = tuple[Sequence[object], dict[int, str]]


def read_declared(table: FileTable, index: int, column: TableColumn, decimal: str | None) -> Values:
    """Read the table's column at `index`, and check its values against the declared range."""
    values, bad = _read(table, index, column, decimal)
    rows = [row for row, value in enumerate(values) if value is not None]
    refused = check_cells(column, [values[row] for row in rows])
    bad = bad | {rows[position]: why for position, why in refused.items()}
    return [None if row in bad else value for row, value in enumerate(values)], bad


def read_figures(
    table: FileTable, columns: Mapping[str, int], declared: TableColumns, decimal: str | None
) -> tuple[list[dict[str, object]], dict[tuple[int, int | None], str]]:
    """Read the `columns` that are `declared`. Returns what each row states, and the bad cells."""
    stated: list[dict[str, object]] = [{} for _ in range(len(table))]
    bad: dict[tuple[int, int | None], str] = {}
    for key in filter(columns.__contains__, declared):
        values, reasons = read_declared(table, columns[key], declared[key], decimal)
        bad |= {(row, columns[key]): why for row, why in reasons.items()}
        for row, value in enumerate(values):
            if value is not None:
                stated[row][key] = value
    return stated, bad


def _read(table: FileTable, index: int, column: TableColumn, decimal: str | None) -> Values:
    cells = table.columns[index]
    if column.kind == "flag":
        answers = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
        return _read_words(cells, answers | _SYNONYMS.get(column.key, {}), "Yes or No")
    if choices := column.choices:
        meanings = {
            "".join(words(str(text))): own for own in choices for text in (own, choices[own])
        }
        return _read_words(cells, meanings, " or ".join(f"'{label}'" for label in choices.values()))
    if column.kind == "text":
        return [text or None for text in table.texts(index)], {}
    numbers = _read_shares(cells) if column.kind == "percent" else table.read(index, decimal)
    return [None if np.isnan(n) else n for n in numbers.values.tolist()], numbers.bad


def _read_words(cells: Sequence[Cell], meanings: Mapping[str, object], offered: str) -> Values:
    values = [meanings.get("".join(words(text_of(cell)))) for cell in cells]
    return values, {
        row: cell.reason
        if isinstance(cell, Unusable)
        else f"must be {offered}, not '{text_of(cell)[:40]}'"
        for row, cell in enumerate(cells)
        if values[row] is None and text_of(cell)
    }


def _read_shares(cells: Sequence[Cell]) -> NumberColumn:
    """Read shares that are written 0.95, 95 or 95%."""
    texts = list(map(text_of, cells))
    column = read_numbers([text.rstrip("% ").replace(",", ".") for text in texts], ".", forced=True)
    percent = np.array([text.endswith("%") for text in texts]) | (column.values > 1)
    return NumberColumn(np.where(percent, column.values / 100, column.values), column.bad)
