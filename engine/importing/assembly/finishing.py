"""The last steps of a reading: today's sources, the kept history, and what is to be merged."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.costing.demand.gamma import is_lumpy
from engine.errors import some_of
from engine.importing.assembly.demands import Sold
from engine.importing.assembly.layout import Layout
from engine.importing.choices import Choices, Remark, TableKind
from engine.importing.draft import Draft
from engine.importing.groups import main_texts
from engine.importing.network.sources import Sources, find_source_columns, read_sources
from engine.importing.past import History
from engine.importing.records import Lines, Records
from engine.names import name_key
from engine.scenario.merge.records import Incoming, NamedSupplier
from engine.scenario.schema import MAX_MAGNITUDE, OwnSite
from engine.scenario.schema.history import KEPT_FIGURES, MAX_PERIODS
from engine.scenario.tables.periods import periods_text
from engine.scenario.tables.sales import Sales, periods_to_keep


def sources_of(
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
    columns = find_source_columns(table, layout.stores.columns, layout.choices)
    units = np.bincount(listed.rows, np.nan_to_num(listed.units), len(table)).astype(float)
    texts = {
        key: main_texts(table.coded(column), stores.of_row, len(stores), units)
        for key, column in columns.items()
    }
    kept = {key: [own[store] for store in sold.kept] for key, own in texts.items()}
    points, geographic = stores.retailers.points[sold.kept], stores.geographic
    found = read_sources(table, columns, kept, points, geographic, sites, suppliers, layout.choices)
    today = texts.get("today", texts.get("origin")) if "today" in found.names else None
    return found, today or [""] * len(stores)


def lines_of(sold: Sold, sources: list[str]) -> Lines | None:
    """Return the dated records of a reading, for a later file to add to."""
    records, covering = sold.records, sold.covering
    if records.periods is None or sold.dating is None or covering is None:
        return None
    is_undone = np.isin(records.reasons.labels, ("cancelled", "returned"))[records.reasons.codes]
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
        units=np.where(is_undone, 0, records.units - records.returned)[covering],
        are_orders=sold.roles.kind is TableKind.ORDER_LINES,
    )


def skipped_notes(draft: Draft, sold: Sold) -> list[Remark]:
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


def with_past(incoming: Incoming, past: History, choices: Choices) -> tuple[Incoming, list[Remark]]:
    """Give the retailers as much of their history as a scenario may keep."""
    retailers, history, notes = incoming.retailers, past.for_season(choices), []
    if not past.stores or np.nanmax(np.abs(past.units), initial=0) > MAX_MAGNITUDE:
        return incoming, []  # such a demand is refused too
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


def with_shapes(incoming: Incoming) -> tuple[Incoming, list[Remark]]:
    """Choose the gamma for each product whose demand is lumpy."""
    demands = zip(incoming.retailers.means, incoming.retailers.sds, strict=True)
    lumpy = [row for row, (means, sds) in enumerate(demands) if is_lumpy(means, sds)]
    names = [incoming.products[row].name for row in lumpy if incoming.products]
    text = (
        f"Demand is lumpy{f' for {some_of(names, 8)}' if names else ''}: the deviation is mostly "
        "over half of it. So its shape is taken as gamma, which is never below 0."
    )
    return replace(incoming, lumpy=lumpy), [Remark(text, "distribution")] if lumpy else []
