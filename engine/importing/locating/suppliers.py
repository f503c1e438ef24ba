"""Reading where the suppliers are, from a sheet of suppliers or of products."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.errors import Fault
from engine.importing.choices import Choices, Remark
from engine.importing.headings.fields import (
    COORDINATE_FIELDS,
    PLACE_FIELDS,
    TOWN_FIELDS,
    bare_heading,
    complete_locations,
    keys_by_heading,
)
from engine.importing.headings.vocabulary import EXACT_WEAK, WITHIN, recognise
from engine.importing.locating.points import locate, read_place_cells
from engine.importing.tables.declared import read_figures
from engine.importing.tables.table import FileTable, cell_faults
from engine.names import name_key
from engine.places.gazetteer import Town
from engine.scenario.merge.records import NamedSupplier
from engine.scenario.schema import SUPPLIER_COLUMNS, beyond_place


@dataclass(frozen=True)
class SupplierList:
    """The suppliers that a table adds. One whose place could not be read has no point."""

    suppliers: Sequence[NamedSupplier] = ()
    faults: Sequence[Fault] = ()
    unsettled: Mapping[str, list[Town]] = field(default_factory=dict)
    notes: Sequence[Remark] = ()


def place_columns(table: FileTable) -> dict[str, int]:
    """Find the columns that place a supplier, by their headings alone.

    A weak heading for latitude does not count, since it may mean a product's width.
    """
    columns: dict[str, int] = {}
    for column, (key, score) in enumerate(map(recognise, table.headings)):
        if key in PLACE_FIELDS and score >= WITHIN and (key, score) != ("lat", EXACT_WEAK):
            columns.setdefault(key, column)
    kept = next(iter(complete_locations(columns)), ())
    columns = {f: c for f, c in columns.items() if f in kept or f not in COORDINATE_FIELDS}
    return columns if kept or columns.keys() & TOWN_FIELDS else {}


def read_suppliers(
    table: FileTable,
    names: Sequence[str],
    wanted: Collection[str],
    known: Sequence[NamedSupplier],
    geographic: bool,
    choices: Choices,
) -> SupplierList:
    """Read the suppliers that a table places, other than those that are `known` already.

    `names` has each row's supplier, and `wanted` the `name_key` of those to read. `geographic` says
    whether the stores are on the globe.
    """
    columns = place_columns(table)
    telling = [table.texts(c) for f, c in columns.items() if f not in ("region", "country")]
    rows = [
        row
        for row, name in enumerate(names)
        if name_key(name) in wanted and any(texts[row] for texts in telling)
    ]
    if not rows:
        return SupplierList()
    table, names = table.only(rows), [names[row] for row in rows]
    cells = read_place_cells(table, columns, choices.decimal)
    if cells.geographic != geographic:
        kind = "a town, or latitude and longitude," if geographic else "x and y"
        return SupplierList(faults=[Fault(table.place(0, None), f"needs {kind} like the stores")])
    choices = replace(choices, repair=None, fill_from_towns=True)
    located = locate(cells, np.ones(len(table), dtype=bool), names, choices, "supplier")
    figures, bad = read_figures(table, _figure_columns(table), SUPPLIER_COLUMNS, choices.decimal)
    bad |= located.bad
    bad_rows = {row for row, _ in bad}
    points = {name_key(supplier.name): supplier.point for supplier in known}
    suppliers = []
    for row, name in enumerate(names):
        point = None if row in bad_rows else (float(located.x[row]), float(located.y[row]))
        if name_key(name) not in points:
            points[name_key(name)] = point
            suppliers.append(NamedSupplier(name, point, figures[row]))
        elif point and points[name_key(name)] not in (point, None):
            bad[row, min(columns.values())] = f"gives '{name}' a second place"
    notes = [
        Remark(f"Suppliers: {note.text}", "" if note.offers_mending else note.topic, "", note.doubt)
        for note in located.notes
    ]
    return SupplierList(suppliers, cell_faults(table, bad, {}), located.unsettled, notes)


def _figure_columns(table: FileTable) -> dict[str, int]:
    """Find the columns that give more of a supplier than its name and place."""
    keys = keys_by_heading(beyond_place(SUPPLIER_COLUMNS))
    headings = enumerate(map(bare_heading, table.headings))
    return {keys[heading]: column for column, heading in headings if heading in keys}
