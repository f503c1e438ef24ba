"""Reading each row of the table of stores: whether it is a store, and its name, place and costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import some_of
from engine.importing.assembly.layout import Layout
from engine.importing.cells.values import Unusable
from engine.importing.choices import Question, Remark
from engine.importing.demand.entries import read_column
from engine.importing.demand.products import product_totals
from engine.importing.groups import gather, keys_of
from engine.importing.headings.fields import LABEL_FIELDS
from engine.importing.locating.points import Located, gives_places, locate, read_place_cells
from engine.importing.network.sources import find_warehouse_rows
from engine.importing.records import BadCells
from engine.importing.roles import row_kinds
from engine.importing.roles.table_roles import Roles
from engine.importing.tally import NOT_STORES, SITES, SUPPLIERS
from engine.names import name_key
from engine.places.areas import area_field
from engine.scenario.contents.checks import check_column
from engine.scenario.merge.matching import match_retailers
from engine.scenario.merge.records import NamedSupplier
from engine.scenario.scenario import Scenario
from engine.scenario.tables.retailers import OVERRIDES, Retailers

_LONGEST_LABEL = 200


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


def read_rows(roles: Roles, demand: Floats, layout: Layout) -> StoreRows:
    """Read the rows of a table, given the `demand` that each shows, or NaN."""
    table, choices = roles.table, layout.choices
    names = row_kinds.names_of(table, roles.columns)
    ignored, located, notes = _located(roles, names, None if roles.is_list else demand > 0, layout)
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
    is_store = ~(ignored | suppliers | sites)
    overrides, bad = _overrides(roles, layout)
    bad |= _bad_names(roles, names) if roles.is_list else {}
    bad = {cell: why for cell, why in bad.items() if is_store[cell[0]]}
    bad |= {cell: why for cell, why in located.bad.items() if not ignored[cell[0]]}
    overlong = {c: why for c, why in row_kinds.overlong_faults(table).items() if is_store[c[0]]}
    bad = {cell: why for cell, why in bad.items() if (cell[0], None) not in overlong} | overlong
    others = {NOT_STORES: ignored, SUPPLIERS: suppliers, SITES: sites & ~ignored}
    if (
        choices.extending
        and not gives_places(roles.columns)
        and (is_store & np.isnan(located.x)).any()
    ):
        lacking = others["of a store that the scenario lacks"] = is_store & np.isnan(located.x)
        bad = {cell: why for cell, why in bad.items() if not lacking[cell[0]]}
        listed = some_of(list(dict.fromkeys(names[row] for row in np.flatnonzero(lacking))), 8)
        notes.append(
            Remark(f"Not in the scenario and with no place, so left out: {listed}.", doubt=True)
        )
    rows = StoreRows(names, located, overrides, others, bad, [], [*notes, *located.notes])
    return _with_suppliers(rows, roles)


def retailer_labels(names: Sequence[str], texts: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Make the retailers' columns of text from those of the fields. An id never repeats a name."""
    ids = ["" if own == name else own for own, name in zip(texts["id"], names, strict=True)]
    return {"name": list(names)} | {
        key: [text[:_LONGEST_LABEL] for text in (ids if key == "id" else texts[field])]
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
    roles: Roles, names: list[str], is_sale: Flags | None, layout: Layout
) -> tuple[Flags, Located, list[Remark]]:
    """Flag the totals and notes, and place the other rows. Also say why those were flagged.

    An update that gives no places has the scenario's.
    """
    choices, base = layout.choices, layout.choices.updating
    if base is not None and roles.of("name", "id") and not gives_places(roles.columns):
        known = existing_rows(roles, names, base)
        x, y = (np.append(base.retailers[key], np.nan)[known] for key in ("x", "y"))
        ignored, notes = _ignored(roles, names, known >= 0, y, is_sale, layout)
        why = "matches no one retailer of the scenario, and has no place"
        column = roles.of("name", "id")[0]
        bad: BadCells = {
            (row, column): f"'{names[row][:60]}' {why}"
            for row in np.flatnonzero(known < 0).tolist()
        }
        return ignored, Located(x, y, bad, {}, [], base.geographic), notes
    areas = (area_field(roles.table.coded(own).labels) for own in roles.of("region", "country"))
    if not roles.is_list and not gives_places(roles.columns) and not any(areas):
        text = (
            "This looks like a sales history, with no places. Import a store list and add this "
            "file to it as its history, or update a scenario that has its stores. If a column does "
            "give the places, say which."
        )
        raise Question(text, "columns", "city")
    cells = read_place_cells(roles.table, roles.columns, choices.decimal)
    ignored, notes = _ignored(roles, names, cells.filled, cells.coordinate, is_sale, layout)
    return ignored, locate(cells, ~ignored, names, choices), notes


def _ignored(
    roles: Roles,
    names: list[str],
    located: Flags,
    coordinate: Floats | None,
    is_sale: Flags | None,
    layout: Layout,
) -> tuple[Flags, list[Remark]]:
    """Flag the rows that are not stores, among them those that add a store's products up."""
    ignored, notes = row_kinds.other_rows(roles, names, located, coordinate, is_sale)
    for column in roles.of("product") if roles.is_list else ():
        totals = product_totals(roles.table.coded(column), layout.catalogue) & ~ignored
        if rows := np.flatnonzero(totals).tolist():
            notes.append(Remark(f"Skipped {roles.table.rows_named(rows)} as totals."))
        ignored |= totals
    return ignored, notes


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


def _overrides(
    roles: Roles, layout: Layout
) -> tuple[dict[str, Floats], dict[tuple[int, int | None], str]]:
    """Read the figures that stores state for themselves, and mark those that cannot be used."""
    overrides = {}
    bad: dict[tuple[int, int | None], str] = {}
    for key in roles.columns.keys() & OVERRIDES:
        numbers = read_column(roles, roles.columns[key], layout.choices)
        rows = np.flatnonzero(~np.isnan(numbers.values)).tolist()
        refused = check_column(key, numbers.values[rows].tolist())
        faults = numbers.bad | {rows[index]: why for index, why in refused.items()}
        overrides[key] = numbers.values
        bad |= {(row, roles.columns[key]): why for row, why in faults.items()}
    return overrides, bad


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
