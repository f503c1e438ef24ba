"""Reading each row of the table of stores: whether it is a store, and its name, place and costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import some_of
from engine.importing.assembly.layout import Layout
from engine.importing.cells.values import Unusable
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.entries import out_of_range, read_column
from engine.importing.demand.products import product_totals
from engine.importing.groups import gather, keys_of
from engine.importing.headings.fields import LABEL_FIELDS
from engine.importing.locating.points import (
    Located,
    gives_places,
    locate,
    names_areas,
    read_place_cells,
)
from engine.importing.network.sources import find_warehouse_rows
from engine.importing.records import BadCells
from engine.importing.roles import row_kinds
from engine.importing.roles.table_roles import Roles
from engine.importing.tally import NOT_STORES, SITES, SUPPLIERS
from engine.names import name_key
from engine.scenario.contents.checks import check_column
from engine.scenario.merge.matching import match_retailers
from engine.scenario.merge.records import NamedSupplier
from engine.scenario.scenario import Scenario
from engine.scenario.tables.retailers import OVERRIDES, Retailers

LONGEST_LABEL = 200
_NO_PLACES = (
    "This looks like a sales history, with no places. Import a store list and add this file to it "
    "as its history, or update a scenario that has its stores. If a column does give the places, "
    "say which."
)


@dataclass(frozen=True)
class StoreRows:
    """What each row of a table says of its store."""

    names: list[str]
    located: Located
    # The figures that a store may state for itself, with NaN where a row does not.
    overrides: Mapping[str, Floats]
    # The rows that are not stores, under the reason.
    others: Mapping[str, Flags]
    bad: BadCells
    suppliers: Sequence[NamedSupplier]
    remarks: Sequence[Remark]

    @property
    def are_stores(self) -> Flags:
        return ~np.any(list(self.others.values()), axis=0)

    @property
    def are_bad(self) -> Flags:
        return np.isin(np.arange(len(self.names)), [row for row, _ in self.bad])


def read_rows(roles: Roles, demand: Floats, skipped: Flags, layout: Layout) -> StoreRows:
    """Read a table's rows but for those `skipped`, given the `demand` that each shows, or NaN."""
    table, choices = roles.table, layout.choices
    names = row_kinds.names_of(table, roles.columns)
    ignored, located, notes = _located(roles, names, demand, skipped, layout)
    several = layout.is_by_product or not roles.is_list
    suppliers = row_kinds.supplier_rows(roles, names, demand, ~ignored, several)
    sites = np.zeros(len(table), dtype=bool)
    if roles.is_list:
        has_history = layout.history is not None
        sites[find_warehouse_rows(table, roles.columns, choices, names, demand, has_history)] = True
    if roles.is_list and "product" not in roles.columns:
        repeats = _repeats(names, located, ~(ignored | suppliers | sites))
        notes += _of_repeats(roles, repeats, layout)
        ignored[repeats if layout.history else []] = True
    others = {NOT_STORES: ignored, SUPPLIERS: suppliers, SITES: sites & ~ignored}
    bad = {cell: why for cell, why in located.bad.items() if not ignored[cell[0]]}
    rows = StoreRows(names, located, {}, others, bad, [], [*notes, *located.notes])
    if choices.extending and not gives_places(roles.columns):
        rows = _without_strangers(rows)
    return _with_suppliers(_checked(rows, roles, choices), roles)


def retailer_labels(names: Sequence[str], texts: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Make the retailers' columns of text from those of the fields. An id never repeats a name."""
    ids = ["" if own == name else own for own, name in zip(texts["id"], names, strict=True)]
    return {"name": list(names)} | {
        key: [text[:LONGEST_LABEL] for text in (ids if key == "id" else texts[field])]
        for key, field in LABEL_FIELDS.items()
    }


def existing_rows(roles: Roles, names: list[str], base: Scenario) -> Ints:
    """Find the retailer of a scenario that each row of the table names, or -1."""
    texts = {field: roles.table.texts(roles.columns.get(field)) for field in LABEL_FIELDS.values()}
    labels = retailer_labels(names, texts)
    stores = gather([keys_of(own) for own in labels.values()])
    unknown = dict.fromkeys(("x", "y", "mean", "sd"), np.full(len(names), np.nan))
    named = Retailers.from_columns({**labels, **unknown}).take(stores.first_rows)
    return match_retailers(base.retailers, named).old_rows[stores.of_row]


def _located(
    roles: Roles, names: list[str], demand: Floats, skipped: Flags, layout: Layout
) -> tuple[Flags, Located, list[Remark]]:
    """Flag the rows that are not stores, place the others, and say why the first were flagged.

    An update that gives no places has the scenario's.
    """
    table, choices, base = roles.table, layout.choices, layout.choices.updating
    has_places, is_sale = gives_places(roles.columns), None if roles.is_list else demand > 0
    if base is not None and roles.of("name", "id") and not has_places:
        located = _as_in_scenario(roles, names, base)
        ignored, notes = row_kinds.other_rows(
            roles, names, ~np.isnan(located.y), located.y, is_sale
        )
        totals, more = _product_totals(roles, ignored, layout)
        return ignored | totals | skipped, located, notes + more
    if not (roles.is_list or has_places or names_areas(table, roles.columns, choices)):
        raise Question(_NO_PLACES, "columns", "city")
    cells = read_place_cells(table, roles.columns, choices.decimal)
    ignored, notes = row_kinds.other_rows(roles, names, cells.filled, cells.coordinate, is_sale)
    totals, more = _product_totals(roles, ignored, layout)
    ignored |= totals | skipped
    return ignored, locate(cells, ~ignored, names, choices), notes + more


def _as_in_scenario(roles: Roles, names: list[str], base: Scenario) -> Located:
    known, column = existing_rows(roles, names, base), roles.of("name", "id")[0]
    x, y = (np.append(base.retailers[key], np.nan)[known] for key in ("x", "y"))
    why = "matches no one retailer of the scenario, and has no place"
    unknown = np.flatnonzero(known < 0).tolist()
    bad: BadCells = {(row, column): f"'{names[row][:60]}' {why}" for row in unknown}
    return Located(x, y, bad, {}, [], base.geographic)


def _without_strangers(rows: StoreRows) -> StoreRows:
    """Leave out the sales that would extend the history of a store which the scenario lacks."""
    if not (lacking := rows.are_stores & np.isnan(rows.located.x)).any():
        return rows
    listed = some_of(list(dict.fromkeys(rows.names[row] for row in np.flatnonzero(lacking))), 8)
    doubt = Remark(f"Not in the scenario and with no place, so left out: {listed}.", doubt=True)
    others = {**rows.others, "of a store that the scenario lacks": lacking}
    return replace(rows, others=others, bad={}, remarks=[*rows.remarks, doubt])


def _product_totals(roles: Roles, ignored: Flags, layout: Layout) -> tuple[Flags, list[Remark]]:
    """Flag the rows of a list that add a store's products up."""
    totals = np.zeros_like(ignored)
    for column in roles.of("product") if roles.is_list else ():
        totals = product_totals(roles.table.coded(column), layout.catalogue) & ~ignored
    rows = np.flatnonzero(totals).tolist()
    return totals, [Remark(f"Skipped {roles.table.rows_named(rows)} as totals.")] if rows else []


def _repeats(names: list[str], located: Located, wanted: Flags) -> list[int]:
    """Find the wanted rows that have the name and the place of an earlier one."""
    if len(set(names)) == len(names):
        return []
    first: dict[tuple[str, float, float], int] = {}
    keys = enumerate(zip(names, located.x.tolist(), located.y.tolist(), strict=True))
    return [
        row for row, key in keys if wanted[row] and key[0] and first.setdefault(key, row) != row
    ]


def _of_repeats(roles: Roles, repeats: list[int], layout: Layout) -> list[Remark]:
    """Say that repeated stores stay apart, unless a history supplies their demand.

    Where a third of the rows are repeats, the table may well not be a list at all.
    """
    if not repeats:
        return []
    rows = roles.table.rows_named(repeats)
    if layout.history is not None:
        return [Remark(f"Skipped {rows}, which repeat a store.")]
    text = (
        f"The name and place of an earlier store are repeated in {rows}. Each row counts as a "
        "retailer of its own."
    )
    is_guess = 3 * len(repeats) >= max(len(roles.table), 9) and layout.choices.kind is None
    return [Remark.of_fallback(text, "kind") if is_guess else Remark(text)]


def _checked(rows: StoreRows, roles: Roles, choices: Choices) -> StoreRows:
    """Read the figures that stores state for themselves, and mark the cells that cannot be used."""
    overrides, bad = {}, dict(_bad_names(roles, rows.names) if roles.is_list else {})
    for key in roles.columns.keys() & OVERRIDES:
        numbers = read_column(roles, roles.columns[key], choices)
        faults = numbers.bad | out_of_range(key, numbers.values)
        overrides[key] = numbers.values
        bad |= {(row, roles.columns[key]): why for row, why in faults.items()}
    is_store, overlong = rows.are_stores, row_kinds.overlong_faults(roles.table)
    # In a row whose cells have shifted, that is the only fault worth telling.
    bad = {cell: why for cell, why in {**bad, **overlong}.items() if is_store[cell[0]]}
    bad = {
        c: why for c, why in {**bad, **rows.bad}.items() if c[1] is None or (c[0], None) not in bad
    }
    return replace(rows, overrides=overrides, bad=bad)


def _bad_names(roles: Roles, names: list[str]) -> BadCells:
    column = next(iter(roles.of("name", "id")), None)
    cells = enumerate(() if column is None else roles.table.columns[column])
    errors = {row: cell.reason for row, cell in cells if isinstance(cell, Unusable)}
    lead = "name " if column is None else ""
    return {
        (row, column): lead + why for row, why in (check_column("name", names) | errors).items()
    }


def _with_suppliers(rows: StoreRows, roles: Roles) -> StoreRows:
    """Make a supplier of each row that is marked as one. No two may share a name."""
    table, located, bad = roles.table, rows.located, dict(rows.bad)
    taken: dict[str, int] = {}
    suppliers = []
    for row in np.flatnonzero(rows.others[SUPPLIERS] & ~rows.are_bad).tolist():
        name = rows.names[row][:1000] or "Supplier"
        if (first := taken.setdefault(name_key(name), row)) != row:
            why = f"'{name}' is already in {table.rows_named([first])}"
            bad[row, roles.columns.get("name")] = why
        else:
            suppliers.append(NamedSupplier(name, (float(located.x[row]), float(located.y[row]))))
    if not taken:
        return rows
    role = "suppliers" if len(taken) > 1 else "the supplier"
    note = Remark(f"Took {table.rows_named(list(taken.values()))} as {role}.")
    return replace(rows, bad=bad, suppliers=suppliers, remarks=[*rows.remarks, note])
