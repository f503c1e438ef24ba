"""Where the suppliers on a sheet of suppliers, or of products, are."""

from dataclasses import replace

import numpy as np

from engine.arrays import Point
from engine.errors import Fault
from engine.importing.choices import Choices, Remark
from engine.importing.draft import Draft
from engine.importing.headings.fields import (
    COORDINATE_FIELDS,
    TOWN_FIELDS,
    bare_heading,
    keys_by_heading,
)
from engine.importing.headings.vocabulary import EXACT_WEAK, WITHIN, recognise
from engine.importing.locating.points import read_places
from engine.importing.roles.columns import complete_locations
from engine.importing.tables.declared import read_declared
from engine.importing.tables.table import FileTable
from engine.names import name_key
from engine.scenario.merge.records import NamedSupplier
from engine.scenario.schema import SUPPLIER_COLUMNS, axis_keys, beyond_place


def place_columns(table: FileTable) -> dict[str, int]:
    """By heading alone, and not by a weak one for latitude, which may be a product's width."""
    columns: dict[str, int] = {}
    for column, (field, score) in enumerate(map(recognise, table.headings)):
        of_place = field in (*COORDINATE_FIELDS, *TOWN_FIELDS, "region", "country")
        if of_place and score >= WITHIN and (field, score) != ("lat", EXACT_WEAK):
            columns.setdefault(field, column)
    kept = next(iter(complete_locations(columns)), ())
    columns = {f: c for f, c in columns.items() if f in kept or f not in COORDINATE_FIELDS}
    return columns if kept or columns.keys() & TOWN_FIELDS else {}


def add_suppliers(
    table: FileTable,
    names: list[str],
    wanted: set[str],
    draft: Draft,
    choices: Choices,
    file: str = "",
) -> None:
    """Add the suppliers with the `wanted` keys that the table places. `names` has each row's."""
    columns = place_columns(table)
    telling = [table.texts(c) for f, c in columns.items() if f not in ("region", "country")]
    rows = [
        row
        for row, name in enumerate(names)
        if name_key(name) in wanted and any(texts[row] for texts in telling)
    ]
    if not rows:
        return
    table, names = table.only(rows), [names[row] for row in rows]
    own = Draft(table, columns, noun="supplier")
    x, y = read_places(table, own, replace(choices, repair=None, fill_from_towns=True), names)
    own.check(dict(zip(axis_keys(own.geographic), (x, y), strict=True)))
    if own.geographic != draft.geographic:
        kind = "a town, or latitude and longitude," if draft.geographic else "x and y"
        draft.bad_products.append(Fault(table.place(0, None), f"needs {kind} like the stores"))
        return
    known = {name_key(supplier.name): supplier.point for supplier in draft.suppliers}
    figures = _figures(table, own, choices.decimal)
    for row, name in enumerate(names):
        point: Point | None = float(x[row]), float(y[row])
        if row in own.bad_rows or np.isnan(x[row] + y[row]):
            if row not in own.bad_rows:
                own.bad[row, min(columns.values())] = f"does not say where '{name}' is"
            point = None
        if name_key(name) not in known:
            known[name_key(name)] = point
            draft.suppliers.append(NamedSupplier(name, point, figures[row]))
        elif point and known[name_key(name)] not in (point, None):
            own.bad[row, min(columns.values())] = f"gives '{name}' a second place"
    draft.bad_products += [fault.within(file) for fault in own.faults()]
    draft.unsettled |= own.unsettled
    for note in own.notes:
        text = f"Suppliers: {note.text}"
        draft.notes.append(Remark(text, "" if note.offers_mending else note.topic))


def _figures(table: FileTable, draft: Draft, decimal: str | None) -> list[dict[str, object]]:
    """Read what each row states in a supplier's further columns, and mark the bad cells."""
    keys = keys_by_heading(beyond_place(SUPPLIER_COLUMNS))
    figures: list[dict[str, object]] = [{} for _ in range(len(table))]
    for index, heading in enumerate(table.headings):
        if key := keys.get(bare_heading(heading)):
            values, bad = read_declared(table, index, SUPPLIER_COLUMNS[key], decimal)
            draft.bad |= {(row, index): why for row, why in bad.items()}
            for own, value in zip(figures, values, strict=True):
                if value is not None:
                    own[key] = value
    return figures
