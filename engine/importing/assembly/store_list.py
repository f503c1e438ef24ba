"""Reading a store list into a draft."""

import numpy as np

from engine.errors import InputError
from engine.importing.assembly.sheet_choice import pick_table
from engine.importing.cells.values import Unusable
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.per_store import read_demand
from engine.importing.draft import Draft
from engine.importing.headings.fields import COORDINATE_FIELDS, FIELDS, TOWN_FIELDS
from engine.importing.locating.points import read_places
from engine.importing.roles import row_kinds
from engine.importing.roles.columns import find_columns
from engine.importing.sheets.source import Source
from engine.importing.tables.table import Table
from engine.model.arrays import Flags, Floats
from engine.model.checks import check_column, count_faults
from engine.model.retailers import OVERRIDES, Retailers, default_name
from engine.model.schema import MAX_COORDINATE, axis_keys
from engine.monitor import UNWATCHED, Monitor

_PLACE_FIELDS = (*TOWN_FIELDS, *COORDINATE_FIELDS)


def read_stores(
    source: Source, choices: Choices, history: Source | None = None, monitor: Monitor = UNWATCHED
) -> Draft:
    """Read as far as the choices allow. Only a file that cannot be read at all raises."""
    draft = Draft()
    try:
        table = draft.table = pick_table(source, choices, draft)
        monitor.step(0.4)
        draft.columns = find_columns(table, choices, draft.notes, draft.questions)
        if history is not None:
            draft.history = pick_table(history, choices, draft, is_history=True)
        _read(table, draft, choices, monitor)
    except Question as question:
        draft.questions.append(question.remark)
    return draft


def _read(table: Table, draft: Draft, choices: Choices, monitor: Monitor) -> None:
    columns = draft.columns
    if table.header_row:
        used = (
            f"{FIELDS[f].lower()} from {table.title(columns[f])}" for f in FIELDS if f in columns
        )
        draft.notes.append(Remark(f"Read {', '.join(used) or 'no column'}."))
    if faults := list(count_faults(len(table))):
        raise InputError(faults)
    names = row_kinds.names_of(table, draft)
    x, y = read_places(table, draft, choices, names)
    monitor.step(0.7)

    figures = {field: columns[field] for field in ("mean", "sd", *OVERRIDES) if field in columns}
    amounts = {
        f: table.read(column, choices.decimal, list(figures.values()))
        for f, column in figures.items()
    }
    demand = amounts["mean"].values if "mean" in amounts else np.full(len(table), np.nan)
    supplier = row_kinds.supplier_row(table, draft, names, demand)
    stores = np.ones(len(table), dtype=bool)
    stores[[*draft.ignored, *([] if supplier is None else [supplier])]] = False
    row_kinds.settle_repeats(table, draft, stores, names, x, y)
    values = dict(zip(axis_keys(draft.geographic), (x, y), strict=True))
    values["mean"], values["sd"] = read_demand(table, draft, choices, amounts, stores, names)
    for key in amounts.keys() & OVERRIDES:
        values[key] = amounts[key].values
        draft.mark(key, amounts[key].bad)
    monitor.step(0.9)

    _check(table, draft, names, values)
    places = {columns.get(field, -1) for field in _PLACE_FIELDS}
    draft.bad = {
        (r, c): why
        for (r, c), why in draft.bad.items()
        if stores[r] or (r == supplier and c in places)
    }
    if supplier is not None and supplier not in draft.bad_rows:
        draft.supplier = float(x[supplier]), float(y[supplier])
        draft.supplier_name = names[supplier][:1000] or draft.supplier_name
        draft.notes.append(Remark(f"Took {table.rows_named([supplier])} as the supplier."))
    if choices.supplier is not None:
        draft.supplier = _given_supplier(choices.supplier, draft.geographic)
    limits = (180, 90) if draft.geographic else (MAX_COORDINATE, MAX_COORDINATE)
    draft.points = np.column_stack([x, y])[
        stores & (np.abs(x) <= limits[0]) & (np.abs(y) <= limits[1])
    ]
    numbers = (np.cumsum(stores) - 1).tolist()
    named = [name or default_name(number) for name, number in zip(names, numbers, strict=True)]
    _finish(table, draft, choices, stores, {"name": np.array(named, dtype=object), **values})


def _check(table: Table, draft: Draft, names: list[str], values: dict[str, Floats]) -> None:
    """Mark the cells that could be read but cannot be used."""
    for row in table.overlong_rows():
        draft.bad[row, None] = (
            "has more cells than the headings. Put quotes round text with a "
            f"'{table.sheet.separator}'"
        )
    label = "name" if "name" in draft.columns else "id"
    cells = table.columns[draft.columns[label]] if label in draft.columns else ()
    draft.mark(
        label, {row: cell.reason for row, cell in enumerate(cells) if isinstance(cell, Unusable)}
    )
    draft.mark(label, check_column("name", names))
    for key, column in values.items():
        known = np.flatnonzero(~np.isnan(column))
        faults = check_column(key, column[known].tolist())
        draft.mark(
            key,
            {int(known[i]): _explained(key, column[known[i]], why) for i, why in faults.items()},
        )


def _finish(
    table: Table, draft: Draft, choices: Choices, stores: Flags, values: dict[str, np.ndarray]
) -> None:
    if draft.questions or ((draft.bad or draft.bad_history) and not choices.skip_bad_rows):
        return
    if draft.bad:
        stores[draft.bad_rows] = False
        text = (
            f"Skipped {len(draft.bad_rows):,} with bad cells: {table.rows_named(draft.bad_rows)}."
        )
        draft.notes.append(Remark(text))
    if draft.bad_history:
        draft.notes.append(
            Remark(f"Skipped {len(draft.bad_history):,} bad cells of the sales history.")
        )
    if not stores.any():
        raise Question("No row of the table is a usable store.", "")
    draft.retailers = Retailers.from_columns(
        {key: column[stores] for key, column in values.items()}
    )


def _explained(key: str, value: float, why: str) -> str:
    if key in ("lat", "lon") and abs(value) >= 1000:
        return f"{why}. It may have lost its decimal mark"
    if key == "lat" and abs(value) <= 180:
        return f"{why}. Latitude and longitude may be swapped"
    return why


def _given_supplier(given: tuple[float, float], geographic: bool) -> tuple[float, float]:
    point = given[::-1] if geographic else given
    for key, value in zip(axis_keys(geographic), point, strict=True):
        if why := check_column(key, [value]):
            raise Question(f"The supplier's {FIELDS[key].lower()} {why[0]}.", "supplier")
    return point
