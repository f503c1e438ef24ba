"""The last steps of a reading: from each store's demand to what can be merged into a scenario."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.costing.demand.gamma import is_lumpy
from engine.errors import some_of
from engine.importing.assembly.demands import Sold
from engine.importing.assembly.layout import Layout
from engine.importing.assembly.own_sites import sites_on_sheet, with_site_rows
from engine.importing.assembly.products import find_goods
from engine.importing.assembly.showing import with_network
from engine.importing.assembly.store_rows import LONGEST_LABEL
from engine.importing.assembly.stores import FoundStores, Stores
from engine.importing.choices import Choices, Remark, TableKind
from engine.importing.draft import Draft
from engine.importing.groups import main_texts
from engine.importing.headings.fields import COORDINATE_FIELDS
from engine.importing.network.sources import Sources, find_source_columns, read_sources
from engine.importing.past import History
from engine.importing.records import Lines, Records
from engine.importing.roles.table_roles import Roles
from engine.importing.tables.table import FileTable
from engine.names import name_key
from engine.scenario.merge.records import Incoming, NamedSupplier
from engine.scenario.schema import MAX_MAGNITUDE, OwnSite
from engine.scenario.schema.history import KEPT_FIGURES, MAX_PERIODS
from engine.scenario.tables.periods import periods_text
from engine.scenario.tables.sales import Sales, periods_to_keep

NO_STORE = Remark.asking("No row of the table is a usable store.")


def finished(
    draft: Draft, sold: Sold, listed: Records, found: FoundStores, layout: Layout
) -> Draft:
    """Add the products, sites and sources, and then the retailers unless something is amiss."""
    bad_rows = [row for row, _ in sold.bad_stores]
    sold = sold.only(~np.isin(sold.stores.first_rows[sold.kept], bad_rows))
    if (demand := sold.demand) is None or not demand.means.size:
        return draft if draft.is_held_up else draft.adding([NO_STORE])
    sold = _with_groups(sold, listed, layout.stores)
    sheet, site_faults = sites_on_sheet(layout)
    sites, site_notes = with_site_rows(sheet.sites, found.rows, layout.stores)
    goods = find_goods(demand, found.rows.suppliers, layout, sold.stores.geographic)
    sources, today = _sources(sold, listed, layout, sites, goods.suppliers)
    draft = with_network(draft.adding([*goods.remarks, *site_notes]), sheet, sources)
    draft = replace(
        draft,
        other_faults=(*site_faults, *goods.faults),
        unsettled={**draft.unsettled, **goods.unsettled},
        products=goods.products,
        suppliers=goods.suppliers,
        past=sold.history,
        sales=_lines(sold, today),
    )
    if draft.is_held_up:
        return draft
    order = list(goods.order)
    incoming = Incoming(
        sold.stores.retailers.take(sold.kept).with_demand(demand.means[order], demand.sds[order]),
        sold.stores.geographic,
        found.rows.located.unit,
        has_coordinates=bool(layout.stores.of(*COORDINATE_FIELDS)),
        products=goods.products,
        suppliers=goods.suppliers,
        correlation=demand.correlations.get(""),
        sites=sites,
        sources=sources.names,
        source_sites=sources.sites,
    )
    incoming, past_notes = _with_past(incoming, sold.history, layout.choices)
    incoming, shape_notes = _with_shapes(incoming, layout.choices)
    notes = [*_skipped(draft, sold), *past_notes, *shape_notes, *draft.tally.doubts()]
    return draft.adding(notes, incoming=incoming)


def _main_texts(table: FileTable, column: int, stores: Stores, listed: Records) -> list[str]:
    """Find for each store the text of a column under which it has the most units."""
    units = np.bincount(listed.rows, np.nan_to_num(listed.units), len(table)).astype(float)
    return main_texts(table.coded(column), stores.of_row, len(stores), units)


def _with_groups(sold: Sold, listed: Records, roles: Roles) -> Sold:
    """Put each store in the group under which it has the most units, where its lines differ."""
    if roles.is_list or "group" not in roles.columns:
        return sold
    texts = _main_texts(roles.table, roles.columns["group"], sold.stores, listed)
    retailers = sold.stores.retailers.edited(
        slice(None), {"group": [t[:LONGEST_LABEL] for t in texts]}
    )
    return replace(sold, stores=replace(sold.stores, retailers=retailers))


def _sources(
    sold: Sold,
    listed: Records,
    layout: Layout,
    sites: Sequence[OwnSite],
    suppliers: Sequence[NamedSupplier],
) -> tuple[Sources, list[str]]:
    """Find each retailer's source, which is the one that sent it the most units.

    Also returns what the column of today's sources says of every store, retailer or not.
    """
    table, stores = layout.stores.table, sold.stores
    own_sites = [*layout.choices.known_sites, *sites] if layout.stores.has_lines else []
    columns = find_source_columns(table, layout.stores.columns, layout.choices, own_sites)
    texts = {key: _main_texts(table, column, stores, listed) for key, column in columns.items()}
    kept = {key: [own[store] for store in sold.kept] for key, own in texts.items()}
    points, geographic = stores.retailers.points[sold.kept], stores.geographic
    found = read_sources(
        table,
        columns,
        kept,
        points,
        geographic,
        sites,
        suppliers,
        layout.choices,
        not layout.stores.is_list,
    )
    today = texts.get("today", texts.get("origin")) if "today" in found.names else None
    return found, today or [""] * len(stores)


def _lines(sold: Sold, sources: list[str]) -> Lines | None:
    """Return the dated records of a reading, for a later file to add to."""
    records, covering = sold.records, sold.covering
    if records.periods is None or sold.dating is None or covering is None:
        return None
    return Lines(
        stores=sold.stores.retailers,
        keys=sold.stores.keys,
        sources=sources,
        rows=sold.kept,
        store=records.stores[covering],
        product=records.products.codes[covering],
        product_names=records.products.labels,
        period=records.periods._replace(codes=records.periods.codes[covering]),
        day=None if sold.dating.days is None else sold.dating.days[covering],
        units=records.sold[covering],
        are_orders=sold.roles.kind is TableKind.ORDER_LINES,
        places=None if sold.places is None else sold.places[covering],
    )


def _skipped(draft: Draft, sold: Sold) -> list[Remark]:
    """Say which bad rows were skipped, and how many bad cells among the sales."""
    marked, notes = draft.tables["stores"], []
    is_own = sold.roles.table is marked.table
    cells = {} if is_own and sold.roles.is_list else sold.records.bad
    if rows := sorted({cell[0] for cell in marked.bad if not (is_own and cell in cells)}):
        count = sum(marked.rows_like.get(row, 1) for row in rows)
        alike = ", and those like them" if count > len(rows) else ""
        notes.append(f"Skipped {count:,} with bad cells: {marked.table.rows_named(rows)}{alike}.")
    if cells:
        origin = "demand sheet" if sold.roles.is_list else "sales history"
        notes.append(f"Skipped {len(cells):,} bad cells of the {origin}.")
    return list(map(Remark, notes))


def _with_past(
    incoming: Incoming, past: History | None, choices: Choices
) -> tuple[Incoming, list[Remark]]:
    """Give the retailers as much of their history as a scenario may keep."""
    if past is None or not past.stores or np.nanmax(np.abs(past.units), initial=0) > MAX_MAGNITUDE:
        return incoming, []  # so large a demand is refused anyway
    retailers, history, notes = incoming.retailers, past.for_season(choices), []
    count = periods_to_keep(history, retailers.means.size)
    if count < len(past.periods):
        kept = f"only its last {periods_text(history, count)}" if count else "none of it"
        text = (
            f"Demand is estimated from the whole history, but the scenario keeps {kept}: the limit "
            f"is {KEPT_FIGURES:,} figures and {MAX_PERIODS:,} periods. Longer periods need fewer."
        )
        notes.append(Remark(text, "period"))
    row_of = {name_key(product.name): row for row, product in enumerate(incoming.products)}
    products = [row_of[name_key(name)] if row_of else 0 for name in past.products]
    units = np.full((len(retailers.means), count, len(retailers)), np.nan)
    units[products, :, past.stores] = past.units[len(past.units) - count :].T
    recorded = ~np.isnan(units).all(axis=1)
    if not recorded.any():
        return incoming, notes
    means, sds = np.where(recorded, [retailers.means, retailers.sds], np.nan)
    correlations = [product.figures.get("correlation") for product in incoming.products]
    sales = Sales(history, units, means, sds).with_history(
        periods=history.periods[-count:], correlations=tuple(correlations or [incoming.correlation])
    )
    return replace(incoming, retailers=retailers.with_sales(sales)), notes


def _with_shapes(incoming: Incoming, choices: Choices) -> tuple[Incoming, list[Remark]]:
    """Choose the gamma for each product whose demand is lumpy, if the shape is left open."""
    if choices.distribution != "auto":
        return incoming, []
    demands = zip(incoming.retailers.means, incoming.retailers.sds, strict=True)
    lumpy = [row for row, (means, sds) in enumerate(demands) if is_lumpy(means, sds)]
    names = [incoming.products[row].name for row in lumpy if incoming.products]
    text = (
        f"Demand is lumpy{f' for {some_of(names, 8)}' if names else ''}: the deviation is mostly "
        "over half of it. So its shape is taken as gamma, which is never below 0."
    )
    return replace(incoming, lumpy=lumpy), [Remark(text, "distribution")] if lumpy else []
