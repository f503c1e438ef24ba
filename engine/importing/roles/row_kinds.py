"""Telling the stores from the other rows of a list: totals, notes and the supplier."""

import statistics

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.importing.cells.values import Unusable, is_number
from engine.importing.choices import Question, Remark
from engine.importing.draft import Draft
from engine.importing.headings.vocabulary import is_supplier, is_total
from engine.importing.roles.subtotals import subtotal_rows
from engine.importing.roles.weighing import marks_supplier
from engine.importing.tables.table import FULL_ROW_SHARE, FileTable
from engine.names import name_key
from engine.places.gazetteer import gazetteer

# Totals stand among the last rows, where even a row with coordinates may be one.
_FOOTER_ROWS = 20
_RULE_MARKS = "-=_+:~` "


def names_of(table: FileTable, draft: Draft) -> list[str]:
    """A name for each row: its own, or else its id, town or address; "" if it has none."""
    names = [""] * len(table)
    for field in ("name", "id", "city", "address", "postcode"):
        if field in draft.columns and "" in names:
            names = [
                own or other
                for own, other in zip(names, table.texts(draft.columns[field]), strict=True)
            ]
    return names


def ignore_other_rows(
    table: FileTable, draft: Draft, names: list[str], located: Flags, coordinate: Floats | None
) -> None:
    """Set aside the rows that are not stores, and say so.

    `located` rows have something where a place belongs. `coordinate` holds one of their two,
    unless the stores are to be placed by town.
    """
    sampled = range(0, len(table), len(table) // 50 + 1)
    usual = statistics.median_high(sum(map(bool, table.row(row))) for row in sampled)
    suspects = ~located | (coordinate is None)
    suspects[-_FOOTER_ROWS:] = True
    subtotals = subtotal_rows(table, draft.columns, names)
    suspects[list(subtotals)] = True
    found: dict[str, list[int]] = {}
    for row in np.flatnonzero(suspects).tolist():
        cells = table.row(row)
        filled = [cell for cell in cells if cell]
        total = any(map(is_total, filled[:2]))
        if cells == table.headings:
            kind = "repeated headings"
        elif filled and not "".join(filled).strip(_RULE_MARKS):
            kind = "ruled lines"
        elif row in subtotals:
            kind = "totals"
        elif not located[row]:
            if total:
                kind = "totals"
            else:
                kind = "notes" if _is_note(table, draft, row, names[row], usual) else ""
        elif coordinate is not None:
            summed = total and (coordinate[row] == 0 or _sums_up(coordinate, row))
            kind = "totals" if summed else ""  # a shop may be called Total
        else:
            town = cells[draft.town_column or 0]
            alone = len(filled) == 1 and usual > 1 and not gazetteer().named(town)
            if is_total(town) and not gazetteer().named(town):
                kind = "totals"
            else:
                kind = "notes" if alone else ""
        if kind or not filled:
            draft.ignored.add(row)
        if kind and filled:
            found.setdefault(kind, []).append(row)
    for kind, rows in found.items():
        first_text = next(cell for cell in table.row(rows[0]) if cell)[:40]
        draft.notes.append(Remark(f"Skipped {table.rows_named(rows)} as {kind} ('{first_text}')."))


def _is_note(table: FileTable, draft: Draft, row: int, name: str, usual: int) -> bool:
    """Whether a row with no place is a remark, rather than a store whose place is missing."""
    filled = [cell for cell in table.row(row) if cell]
    if len(filled) < 2 or (len(filled) == 2 and filled[0].endswith(":")):
        return usual > 1
    if (
        "name" in draft.columns
        and draft.town_column is not None
        and table.row(row)[draft.town_column]
    ):
        return False
    sparse = len(filled) < FULL_ROW_SHARE * usual
    if not any(map(is_number, filled)) and not any(
        isinstance(c[row], Unusable) for c in table.columns
    ):
        return sparse or (row == 0 and not name)  # such as a row of units under the headings
    nameless = not name and bool({"name", "id"} & set(draft.columns))
    return nameless and (sparse or row == len(table) - 1)


def supplier_rows(
    table: FileTable, draft: Draft, names: list[str], demand: Floats, several: bool
) -> list[int]:
    """The rows with a supplier's role, or else those with no demand that are called Supplier."""
    if "role" in draft.columns:
        column = draft.columns["role"]
        texts = table.texts(column)
        marks = {text for text in set(texts) if marks_supplier(text, table.headings[column])}
        rows = [row for row, text in enumerate(texts) if text in marks]
    else:
        labels = {
            name
            for name in set(np.array(names, dtype=object)[~(demand > 0)])
            if (len(name) < 14 or "mean" in draft.columns) and is_supplier(name)
        }
        rows = [row for row, name in enumerate(names) if name in labels and not demand[row] > 0]
    rows = [row for row in rows if row not in draft.ignored]
    if len(rows) > 1 and (not several or (demand[rows] > 0).any()):
        rule = "A supplier has no demand" if several else "One product has one supplier"
        raise Question(
            f"{rule}, but {table.rows_named(rows)} are marked as suppliers.", "columns", "role"
        )
    return rows


def first_rows(
    table: FileTable, draft: Draft, stores: Flags, names: list[str], x: Floats, y: Floats
) -> Ints:
    """For each row the first of its store, or -1. A store is one id and name at one place."""
    first: dict[tuple[str, str, float, float], int] = {}
    place_of: dict[str, int] = {}
    ids, found = table.texts(draft.columns.get("id")), np.full(len(table), -1)
    # An id that no two rows share counts rows, not stores.
    ids = ids if len(set(ids)) < len(ids) - ids.count("") + ("" in ids) else [""] * len(ids)
    moved = []
    for row in np.flatnonzero(stores & ~np.isnan(x + y)).tolist():
        name = name_key(names[row])
        found[row] = first.setdefault((ids[row], name, x[row], y[row]), row)
        if name and found[row] == row and place_of.setdefault(name, row) != row:
            moved.append(row)
    if moved:
        text = (
            f"An earlier store's name has another place or id in {table.rows_named(moved)}. Each "
            "counts as a store of its own."
        )
        draft.notes.append(Remark(text))
    return found


def settle_repeats(
    table: FileTable, draft: Draft, stores: Flags, names: list[str], x: Floats, y: Floats
) -> None:
    """Rows with one name and place may be one store, listed for each product or each week.

    They stay apart, unless a history supplies the demand: then only the first is a store.
    """
    if len(set(names)) == len(names):
        return
    first: dict[tuple[str, float, float], int] = {}
    keys = enumerate(zip(names, x.tolist(), y.tolist(), strict=True))
    repeats = [
        row for row, key in keys if stores[row] and key[0] and first.setdefault(key, row) != row
    ]
    if repeats and draft.history is not None:
        stores[repeats] = False
        draft.ignored.update(repeats)
        draft.notes.append(Remark(f"Skipped {table.rows_named(repeats)}, which repeat a store."))
    elif repeats:
        text = (
            f"The name and place of an earlier store are repeated in {table.rows_named(repeats)}. "
            "Each row counts as a retailer of its own."
        )
        draft.notes.append(Remark(text))


def _sums_up(values: Floats, row: int) -> bool:
    above = values[:row][np.isfinite(values[:row])]
    return len(above) > 1 and bool(
        np.isclose(values[row], [above.sum(), above.mean()], rtol=1e-4).any()
    )
