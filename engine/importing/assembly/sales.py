"""Reading order lines, or a history that has places, into retailers."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.errors import some_of
from engine.importing.assembly import grouping
from engine.importing.assembly.deliveries import (
    Deliveries,
    find_deliveries,
    name_places,
    where_it_is,
)
from engine.importing.assembly.finishing import finish, take_given_supplier
from engine.importing.assembly.gathering import main_texts
from engine.importing.assembly.labels import as_labels
from engine.importing.assembly.products import list_products, note_unused_catalogue
from engine.importing.assembly.sales_figures import history_at_places, lines_of
from engine.importing.choices import Choices, Remark, TableKind
from engine.importing.demand.by_product import ProductDemand
from engine.importing.demand.per_store import check_stated
from engine.importing.demand.product_history import estimate_products
from engine.importing.demand.seasons import estimate_seasons
from engine.importing.draft import Draft
from engine.importing.headings.fields import LABEL_FIELDS
from engine.importing.network.sources import source_columns, take_sources
from engine.importing.past import History
from engine.importing.roles.interpretation import Roles
from engine.importing.tables.table import FileTable
from engine.monitor import Monitor
from engine.scenario.schema import axis_keys
from engine.scenario.tables.retailers import OVERRIDES


def read_sales(
    table: FileTable, roles: Roles, draft: Draft, choices: Choices, monitor: Monitor
) -> None:
    """A retailer for each delivery place, or for each group of them."""
    check_stated(draft, choices)
    places = find_deliveries(table, draft, choices, lines_of(table, roles))
    draft.points = places.points
    monitor.step(0.6)
    if not len(places) or (roles.questions and roles.layout is None):
        finish(table, draft, choices, {"name": np.array([])})
        return
    history = history_at_places(table, roles, places, draft, choices)
    monitor.step(0.8)
    if roles.kind is TableKind.ORDER_LINES:
        places, history = _without_idle(places, history, draft)
    texts = places.texts(table, draft)
    if choices.group in grouping.GROUP_FIELDS and len(places):
        groups = grouping.find_groups(texts, choices.group, draft)
        units = np.bincount(history.stores, np.nansum(history.units, axis=0), len(places))
        places = grouping.grouped_places(places, groups, units.astype(float), draft)
        history = grouping.grouped_history(history, groups)
        texts = grouping.group_texts(places.texts(table, draft), choices.group)
        names = [where_it_is(texts, row, point, draft) for row, point in enumerate(places.points)]
    else:
        names = name_places(texts, places.points, draft)
    monitor.step(0.9)
    if not len(places):
        finish(table, draft, choices, {"name": np.array([])})
        return

    values: dict[str, np.ndarray] = {"name": np.array(names, dtype=object)}
    values |= zip(axis_keys(draft.geographic), places.points.T, strict=True)
    values |= as_labels(names, {key: texts[field] for key, field in LABEL_FIELDS.items()})
    firsts = places.first_rows()
    own = replace(draft, bad={}, columns={})  # its rows are the retailers
    values["mean"], values["sd"] = _demand(history, names, own, choices)
    draft.products, draft.correlation = own.products, own.correlation
    draft.bad |= {(int(firsts[row]), None): why for (row, _), why in own.bad.items()}
    for key in draft.columns.keys() & OVERRIDES:
        costs = table.only(firsts).read(draft.columns[key], choices.decimal)
        values[key] = costs.values
        draft.mark(key, {int(firsts[row]): why for row, why in costs.bad.items()})
    kept = ~np.isin(firsts, draft.bad_rows)
    draft.points = places.points
    if draft.past is not None:
        draft.past = history.of_stores(kept)
    take_given_supplier(draft, choices)
    _take_main_sources(table, places.only(kept), draft, choices)
    finish(table, draft, choices, {key: column[..., kept] for key, column in values.items()})


def _take_main_sources(
    table: FileTable, places: Deliveries, draft: Draft, choices: Choices
) -> None:
    """A place's source is the one that sent it the most units."""
    if not (columns := source_columns(table, draft, choices)):
        return
    units = np.ones(len(table))
    if "units" in draft.columns:
        units = np.nan_to_num(table.read(draft.columns["units"], choices.decimal).values)
    texts = {
        key: main_texts(table.coded(column), places.of_row, len(places), units)
        for key, column in columns.items()
    }
    draft.origins = texts.get("today", texts.get("origin", []))
    take_sources(table, draft, choices, columns, texts, places.points)


def _without_idle(places: Deliveries, history: History, draft: Draft) -> tuple[Deliveries, History]:
    """A place whose every line was left out is no retailer."""
    busy = np.zeros(len(places), dtype=bool)
    busy[np.array(history.stores, dtype=np.intp)[np.nan_to_num(history.units).any(axis=0)]] = True
    if idle := len(places) - int(busy.sum()):
        noun = "1 place has" if idle == 1 else f"{idle:,} places have"
        draft.notes.append(Remark(f"{noun} no units in the rows used, and so no retailer."))
    return places.only(busy), history.of_stores(busy)


def _demand(
    history: History, names: list[str], draft: Draft, choices: Choices
) -> tuple[Floats, Floats]:
    rows, by_product = list(range(len(names))), any(history.products)
    if not by_product:
        note_unused_catalogue(draft, choices)
    if draft.past is None:
        demand = _sums(history, names, draft, choices)
    elif by_product:
        demand = estimate_products(history, rows, names, draft, choices)
    else:
        means, sds = estimate_seasons(history, rows, names, draft, choices)
        short = np.isnan(means + sds)
        if choices.mean is not None and choices.cv is not None:
            means[short], sds[short] = choices.mean, choices.mean * choices.cv
        else:
            for row in np.flatnonzero(short).tolist():
                draft.bad[row, None] = f"'{names[row]}' has too little sales history, or none"
        return means, sds
    return list_products(demand, draft, choices) if by_product else (demand.means, demand.sds)


def _sums(history: History, names: list[str], draft: Draft, choices: Choices) -> ProductDemand:
    """Lines without dates are one season's, which cannot show how demand varies."""
    products = {name: row for row, name in enumerate(dict.fromkeys(history.products))}
    means = np.zeros((len(products), len(names)))
    means[[products[name] for name in history.products], history.stores] = history.units[0]
    if below := [f"'{names[row]}'" for row in np.flatnonzero((means < 0).any(axis=0))]:
        text = f"Returns exceed sales, so the demand was set to 0: {some_of(below, 8)}."
        draft.notes.append(Remark(text, doubt=True))
    draft.notes.append(Remark("The lines span no time, so each place's sum is one season's."))
    if choices.cv is None:
        text = "Lines that span no time give no deviation. State it as a share of the demand."
        draft.questions.append(Remark(text, "cv"))
    means = np.maximum(means, 0)
    return ProductDemand(list(products), means, means * (choices.cv or 0))
