"""Reading a table into a draft, and a store list row by row."""

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError
from engine.importing.assembly.finishing import (
    finish,
    overlong_faults,
    take_given_supplier,
    take_suppliers,
)
from engine.importing.assembly.labels import PLACE_FIELDS, existing_demand, labels_of, place_stores
from engine.importing.assembly.layout import find_layout
from engine.importing.assembly.list_tally import tally_list
from engine.importing.assembly.namesakes import told_apart
from engine.importing.assembly.own_sites import take_site_rows, take_sites_sheet
from engine.importing.assembly.products import list_products, note_unused_catalogue
from engine.importing.assembly.sales import read_sales
from engine.importing.cells.values import NumberColumn, Unusable
from engine.importing.choices import SETTLED, Choices, Question, Remark, TableKind
from engine.importing.demand import by_product
from engine.importing.demand.per_store import read_demand
from engine.importing.demand.product_history import from_history
from engine.importing.draft import Draft
from engine.importing.headings.fields import FIELDS
from engine.importing.network.sites import find_sites_sheet
from engine.importing.network.sources import source_columns, take_sources, warehouse_rows
from engine.importing.reading import Column, Ground, Reading
from engine.importing.roles import row_kinds
from engine.importing.roles.interpretation import Roles
from engine.importing.sheets.source import Source
from engine.importing.tables.finding import tally_hidden
from engine.importing.tables.table import FileTable
from engine.monitor import UNWATCHED, Monitor
from engine.scenario.contents.checks import check_column, count_faults
from engine.scenario.schema import MAX_COORDINATE, axis_keys
from engine.scenario.tables.retailers import OVERRIDES, default_name


def read_stores(
    source: Source,
    choices: Choices,
    history: Source | None = None,
    monitor: Monitor = UNWATCHED,
    products: Source | None = None,
) -> Draft:
    """Read as far as the choices allow. Only a file that cannot be read at all raises."""
    draft, roles, given = Draft(season=choices.season), None, choices
    try:
        sites = find_sites_sheet(source, choices)
        choices, roles = find_layout(source, history, products, sites, choices, draft)
        monitor.step(0.4)
        assert draft.table is not None
        _note_columns(draft.table, draft, roles.period if roles else [])
        if sites is not None:
            take_sites_sheet(sites, draft.table, draft, choices)
        if roles is None:
            _read(draft.table, draft, choices, monitor)
        else:
            read_sales(draft.table, roles, draft, choices, monitor)
    except Question as question:
        draft.questions.append(question.remark)
    draft.reading = _reading_of(draft, roles, given)
    return draft


def _reading_of(draft: Draft, roles: Roles | None, choices: Choices) -> Reading:
    if draft.table is None:
        return Reading()

    def column(table: FileTable, index: int) -> Column:
        heading = table.headings[index]
        is_own = heading and table.headings.index(heading) == index
        return Column(index, heading, heading if is_own else f"#{index + 1}")

    columns: dict[str, tuple[Column, ...]] = {
        key: (column(own.table, index),)
        for own in draft.tables.values()
        for key, index in own.columns.items()
        if key != "product_id"
    }
    if roles and roles.period:
        columns["period"] = tuple(column(draft.table, index) for index in roles.period)
    if roles and (figures := getattr(roles.layout, "figures", None)):
        columns["units"] = tuple(column(draft.table, index) for index in figures)
    chosen = [*choices.columns, *(key for key in SETTLED if getattr(choices, key) is not None)]
    grounds = {key: Ground.FALLBACK for note in draft.fallbacks for key in note.guessed}
    is_orders = draft.kind is TableKind.ORDER_LINES
    return Reading(
        draft.kind,
        draft.table.sheet.name or None,
        draft.table.header_row,
        history_sheet=(draft.history and draft.history.sheet.name) or None,
        columns=columns,
        product_columns=tuple(
            column(draft.table, own["mean"]) for own in draft.product_columns.values()
        ),
        labels_only=("name", "id") if is_orders else (),
        period=draft.past.length if draft.past and is_orders else choices.period,
        group=choices.group,
        day_first=choices.day_first,
        places=choices.places,
        grounds=grounds | dict.fromkeys(chosen, Ground.CHOSEN),
    )


def _note_columns(table: FileTable, draft: Draft, period: list[int]) -> None:
    columns = draft.columns
    used = [f"{FIELDS[f].lower()} from {table.title(columns[f])}" for f in FIELDS if f in columns]
    if period:
        used.append(f"the date from {' and '.join(map(table.title, period))}")
    if table.header_row:
        draft.notes.append(Remark(f"Read {', '.join(used) or 'no column'}."))


def _read(table: FileTable, draft: Draft, choices: Choices, monitor: Monitor) -> None:
    columns = draft.columns
    if choices.group:
        text = "A store list keeps a retailer for each row, so it was not grouped."
        draft.notes.append(Remark(text, "kind", doubt=True))
    if faults := list(count_faults(len(table))):
        raise InputError(faults)
    names = row_kinds.names_of(table, draft)
    x, y = place_stores(table, draft, choices, names)
    monitor.step(0.7)

    figures = {field: columns[field] for field in ("mean", "sd", *OVERRIDES) if field in columns}
    amounts = {
        f: table.read(column, choices.decimal, list(figures.values()))
        for f, column in figures.items()
    }
    demand = amounts["mean"].values if "mean" in amounts else np.full(len(table), np.nan)
    for own in draft.product_columns.values():
        more = table.read(own["mean"], choices.decimal or ".").values
        demand = np.where(np.isnan(demand), more, demand + np.nan_to_num(more))
    is_long = "product" in columns
    elsewhere = (
        draft.product_columns or draft.demand_sheet or choices.columns.get("history_product")
    )
    suppliers = row_kinds.supplier_rows(table, draft, names, demand, is_long or bool(elsewhere))
    sites = warehouse_rows(table, draft, choices, names, demand)
    stores = np.ones(len(table), dtype=bool)
    stores[[*draft.ignored, *suppliers, *sites]] = False
    if is_long:
        by_product.skip_totals(table, draft, stores)
    else:
        row_kinds.settle_repeats(table, draft, stores, names, x, y)
    values = dict(zip(axis_keys(draft.geographic), (x, y), strict=True))
    matched = told_apart(table, draft, choices, names)
    if not elsewhere:
        kept = {} if is_long else existing_demand(table, draft, choices, names)
        amounts |= {key: NumberColumn(own, {}) for key, own in kept.items()}
        values["mean"], values["sd"] = read_demand(table, draft, choices, amounts, stores, matched)
    for key in amounts.keys() & OVERRIDES:
        values[key] = amounts[key].values
        draft.mark(key, amounts[key].bad)
    monitor.step(0.9)

    _check(table, draft, names, values)
    counted, several = stores.copy(), None
    if is_long:
        stores, several = _fold_rows(table, draft, counted, names, values)
    elif draft.product_columns:
        several = by_product.from_columns(table, draft, choices, stores)
    elif draft.demand_sheet:
        several = by_product.from_sheet(table, draft, choices, stores, names)
    elif elsewhere:
        several = from_history(table, draft, choices, stores, matched)
    places = {columns.get(field, -1) for field in PLACE_FIELDS}
    draft.bad = {
        (r, c): why
        for (r, c), why in draft.bad.items()
        if counted[r] or ((r in suppliers or r in sites) and c in places)
    }
    take_suppliers(table, draft, suppliers, names, np.column_stack([x, y]))
    take_site_rows(table, draft, sites, names, np.column_stack([x, y]))
    if several is None:
        note_unused_catalogue(draft, choices)
    else:
        values["mean"], values["sd"] = list_products(several, draft, choices)
    take_given_supplier(draft, choices)
    limits = (180, 90) if draft.geographic else (MAX_COORDINATE, MAX_COORDINATE)
    draft.points = np.column_stack([x, y])[
        stores & (np.abs(x) <= limits[0]) & (np.abs(y) <= limits[1])
    ]
    numbers = (np.cumsum(stores) - 1).tolist()
    named = [name or default_name(number) for name, number in zip(names, numbers, strict=True)]
    values["name"] = np.array(named, dtype=object)
    values |= labels_of(table, draft, named)
    if (sheet := draft.demand_sheet) and sheet.table and "mean" in sheet.columns:
        units = sheet.table.read(sheet.columns["mean"], choices.decimal).values
        draft.tally = tally_list(sheet, units, [])
        tally_hidden(draft.tally, sheet.table, [sheet.columns["mean"]], choices.decimal)
    elif draft.history is None:
        draft.tally = tally_list(draft, demand, suppliers, sites)
        stating = [
            own["mean"] for own in (columns, *draft.product_columns.values()) if "mean" in own
        ]
        tally_hidden(draft.tally, table, stating, choices.decimal)
    if not is_long:  # where a bad row loses only its own product
        stores[draft.bad_rows] = False
    if draft.past is not None:  # where each row is one product, a history of stores is of none
        draft.past = None if is_long else draft.past.of_stores(stores)
    folded = ("mean", "sd") if is_long else ()
    kept = {key: own if key in folded else own[..., stores] for key, own in values.items()}
    found, rows = source_columns(table, draft, choices), np.flatnonzero(stores)
    texts = {key: table.only(rows).texts(column) for key, column in found.items()}
    take_sources(table, draft, choices, found, texts, np.column_stack([x, y])[rows])
    finish(table, draft, choices, kept)


def _fold_rows(
    table: FileTable, draft: Draft, rows: Flags, names: list[str], values: dict[str, Floats]
) -> tuple[Flags, by_product.ProductDemand]:
    """Of a row for each store and product: each store's first good row, and their demand."""
    good = rows.copy()
    good[draft.bad_rows] = False
    x, y = (values[key] for key in axis_keys(draft.geographic))
    first = row_kinds.first_rows(table, draft, good, names, x, y)
    for key in values.keys() & OVERRIDES:
        own = values[key]
        for row in np.flatnonzero((first >= 0) & ~np.isnan(own)).tolist():
            if np.isnan(own[first[row]]):
                own[first[row]] = own[row]
            elif own[first[row]] != own[row]:
                draft.mark(key, {row: "differs from an earlier row of this store"})
    stores = first == np.arange(len(table))
    store_of = np.where(first >= 0, (np.cumsum(stores) - 1)[first], -1)
    demand = values["mean"], values["sd"]
    return stores, by_product.from_rows(table, draft, store_of, demand, int(stores.sum()))


def _check(table: FileTable, draft: Draft, names: list[str], values: dict[str, Floats]) -> None:
    """Mark the cells that could be read but cannot be used."""
    draft.bad |= overlong_faults(table)
    label = "name" if "name" in draft.columns else "id"
    cells = table.columns[draft.columns[label]] if label in draft.columns else ()
    draft.mark(
        label, {row: cell.reason for row, cell in enumerate(cells) if isinstance(cell, Unusable)}
    )
    draft.mark(label, check_column("name", names))
    draft.check(values)
