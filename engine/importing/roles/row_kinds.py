"""Telling the stores from the other rows of a list: totals, notes and the supplier."""

import statistics
from collections.abc import Mapping

import numpy as np

from engine.arrays import Flags, Floats
from engine.importing.cells.values import Unusable, is_number
from engine.importing.choices import Question, Remark
from engine.importing.groups import where
from engine.importing.headings.fields import TOWN_FIELDS
from engine.importing.headings.vocabulary import is_supplier, is_total
from engine.importing.records import BadCells
from engine.importing.roles.subtotals import subtotal_rows
from engine.importing.roles.table_roles import Roles
from engine.importing.roles.weighing import marks_supplier
from engine.importing.tables.table import FULL_ROW_SHARE, FileTable
from engine.places.gazetteer import gazetteer

# Totals stand among the last rows, where even a row with coordinates may be one.
_FOOTER_ROWS = 20
_RULE_MARKS = "-=_+:~` "


def names_of(table: FileTable, columns: Mapping[str, int]) -> list[str]:
    """Name each row by its own name, or else by its id or its place. A row with none has ""."""
    fields = ["name", "id", "city", "address", "postcode"]
    if columns.keys().isdisjoint([*fields, "lat", "x", "coordinates"]):
        fields = ["region", "country"]
    names = [""] * len(table)
    for field in fields:
        if field in columns and "" in names:
            texts = table.texts(columns[field])
            names = [own or other for own, other in zip(names, texts, strict=True)]
    return names


def overlong_faults(table: FileTable) -> BadCells:
    why = (
        f"has more cells than the headings. Put quotes round text with a '{table.sheet.separator}'"
    )
    return {(row, None): why for row in table.overlong_rows()}


def other_rows(
    roles: Roles,
    names: list[str],
    located: Flags,
    coordinate: Floats | None,
    is_sale: Flags | None = None,
) -> tuple[Flags, list[Remark]]:
    """Flag the rows that are not stores, and say why they are not.

    `located` rows have something where a place belongs. `coordinate` holds one of their two, unless
    the stores are to be placed by town. A row that `is_sale` is never a note, even without a place.
    """
    table = roles.table
    sampled = range(0, len(table), len(table) // 50 + 1)
    usual = statistics.median_high(sum(map(bool, table.row(row))) for row in sampled)
    suspects = ~located | (coordinate is None)
    suspects[-_FOOTER_ROWS:] = True
    subtotals = subtotal_rows(table, roles.columns.get("mean"), names)
    suspects[list(subtotals)] = True

    def kind_of(row: int, cells: list[str], filled: list[str]) -> str:
        if cells == table.headings:
            return "repeated headings"
        if not "".join(filled).strip(_RULE_MARKS):
            return "ruled lines"
        is_labelled = any(map(is_total, filled[:2]))
        if row in subtotals or (is_labelled and not located[row]):
            return "totals"
        if not located[row]:
            sells = is_sale is not None and is_sale[row] and not any(map(is_total, filled))
            return "notes" if not sells and _is_note(roles, row, names[row], usual) else ""
        if coordinate is not None:  # a shop may be called Total
            is_sum = is_labelled and (coordinate[row] == 0 or _sums_up(coordinate, row))
            return "totals" if is_sum else ""
        town = cells[next(iter(roles.of(*TOWN_FIELDS, "region", "country")), 0)]
        kind = "totals" if is_total(town) else "notes" if len(filled) == 1 < usual else ""
        return "" if not kind or gazetteer().named(town) else kind

    others = np.zeros(len(table), dtype=bool)
    found: dict[str, list[int]] = {}
    for row in np.flatnonzero(suspects).tolist():
        cells = table.row(row)
        if not (filled := [cell for cell in cells if cell]):
            others[row] = True
        elif kind := kind_of(row, cells, filled):
            others[row] = True
            found.setdefault(kind, []).append(row)
    notes = []
    for kind, rows in found.items():
        first_text = next(cell for cell in table.row(rows[0]) if cell)[:40]
        notes.append(Remark(f"Skipped {table.rows_named(rows)} as {kind} ('{first_text}')."))
    return others, notes


def _is_note(roles: Roles, row: int, name: str, usual: int) -> bool:
    """Say whether a row with no place is a remark, rather than a store whose place is missing."""
    table, cells = roles.table, roles.table.row(row)
    filled = [cell for cell in cells if cell]
    if len(filled) < 2 or (len(filled) == 2 and filled[0].endswith(":")):
        return usual > 1
    has_town = "x" not in roles.columns and any(cells[c] for c in roles.of(*TOWN_FIELDS)[:1])
    if "name" in roles.columns and has_town:
        return False
    sparse = len(filled) < FULL_ROW_SHARE * usual
    has_errors = any(isinstance(column[row], Unusable) for column in table.columns)
    if not any(map(is_number, filled)) and not has_errors:
        return sparse or (row == 0 and not name)  # such as a row of units under the headings
    return not name and bool(roles.of("name", "id")) and (sparse or row == len(table) - 1)


def supplier_rows(
    roles: Roles, names: list[str], demand: Floats, wanted: Flags, several: bool
) -> Flags:
    """Flag the wanted rows with a supplier's role, or else those called Supplier with no demand.

    There may be `several` only where the demand is by product.
    """
    table, has_demand = roles.table, demand > 0
    if (column := roles.columns.get("role")) is not None:
        found = where(table.coded(column), lambda own: marks_supplier(own, table.headings[column]))
    else:
        labels = {
            name
            for name in set(np.array(names, dtype=object)[~has_demand])
            if (len(name) < 14 or "mean" in roles.columns) and is_supplier(name)
        }
        found = np.array([name in labels for name in names], dtype=bool) & ~has_demand
    rows = np.flatnonzero(found & wanted).tolist()
    if len(rows) > 1 and (not several or has_demand[rows].any()):
        rule = "A supplier has no demand" if several else "One product has one supplier"
        text = f"{rule}, but {table.rows_named(rows)} are marked as suppliers."
        raise Question(text, "columns", "role")
    return found & wanted


def _sums_up(values: Floats, row: int) -> bool:
    above = values[:row][np.isfinite(values[:row])]
    return len(above) > 1 and bool(
        np.isclose(values[row], [above.sum(), above.mean()], rtol=1e-4).any()
    )
