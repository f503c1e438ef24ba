"""Running the stages of an import, from a planner's files to a draft."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.importing.assembly import finishing, showing
from engine.importing.assembly.demands import Sold, steps_to_demand
from engine.importing.assembly.layout import Layout, find_layout
from engine.importing.assembly.linking import listed_records, own_records, second_table
from engine.importing.assembly.own_sites import sites_on_sheet, with_site_rows
from engine.importing.assembly.products import find_goods
from engine.importing.assembly.sheet_choice import find_tables
from engine.importing.assembly.stores import FoundStores, find_stores
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.entries import read_records
from engine.importing.demand.stated import checked_choices
from engine.importing.draft import Draft, MarkedTable
from engine.importing.headings.fields import COORDINATE_FIELDS
from engine.importing.records import Records
from engine.importing.sheets.source import Source
from engine.monitor import UNWATCHED, Monitor
from engine.scenario.merge.records import Incoming

_NO_STORE = Remark.asking("No row of the table is a usable store.")


def read_stores(
    source: Source,
    choices: Choices,
    history: Source | None = None,
    monitor: Monitor = UNWATCHED,
    products: Source | None = None,
) -> Draft:
    """Read as far as the choices allow. Only a file that cannot be read at all raises."""
    draft = Draft(choices)
    try:
        for further in _drafts(source, history, products, choices, monitor):
            draft = further
    except Question as question:
        draft = draft.adding([question.remark])
    return showing.with_grounds(draft)


def _drafts(
    source: Source,
    history: Source | None,
    products: Source | None,
    choices: Choices,
    monitor: Monitor,
) -> Iterator[Draft]:
    """Yield a fuller draft after each stage, so that a `Question` leaves the last one to show."""
    tables = find_tables(source, history, products, choices)
    yield (draft := showing.with_tables(Draft(choices), tables))
    layout = find_layout(tables)
    yield (draft := showing.with_roles(draft, "stores", layout.stores))
    monitor.step(0.4)
    choices, roles = layout.choices, layout.stores
    records = read_records(roles, choices)
    found = find_stores(layout, records)
    yield (draft := showing.with_stores(draft, found))
    monitor.step(0.7)
    draft = draft.adding(checked_choices(choices))
    name, listed = "stores", own_records(records, roles, found)
    sold = Sold(roles, listed, found.stores, np.arange(len(found.stores)))
    if second := second_table(layout, found):
        name, (roles, labels) = "demand" if layout.demand else "history", second
        yield (draft := showing.with_roles(draft, name, roles))
    if not roles.is_list and (roles.questions and (second or not roles.figures)):
        return
    if second:
        records, twice = listed_records(read_records(roles, choices), roles, labels, found)
        sold = replace(sold, roles=roles, records=records, bad_stores=twice)
    if not len(found.stores) and not roles.is_list:
        yield (
            draft if draft.has_bad_rows and not choices.skip_bad_rows else draft.adding([_NO_STORE])
        )
        return
    for further in steps_to_demand(sold, listed, layout):
        yield (shown := showing.with_sold(draft, name, sold := further))
    monitor.step(0.9)
    yield from _finished(shown, sold, listed, found, layout)


def _finished(
    draft: Draft, sold: Sold, listed: Records, found: FoundStores, layout: Layout
) -> Iterator[Draft]:
    """Add the products, sites and sources, and then the retailers unless something is amiss."""
    choices, table, located = layout.choices, layout.stores.table, found.rows.located
    bad_rows = [row for row, _ in sold.bad_stores]
    sold = sold.only(~np.isin(sold.stores.first_rows[sold.kept], bad_rows))
    if (demand := sold.demand) is None:
        yield draft.adding([_NO_STORE])
        return
    sheet, site_faults = sites_on_sheet(layout)
    sites, site_notes = with_site_rows(sheet.sites, found.rows, layout.stores)
    goods = find_goods(demand, found.rows.suppliers, layout, located.geographic)
    sources, today = finishing.sources_of(sold, listed, layout, sites, goods.suppliers)
    draft = showing.with_columns(
        draft, "stores", table, {k: [c] for k, c in sources.columns.items()}
    )
    if sheet.table is not None:
        marked = MarkedTable(sheet.table, sheet.columns, ignored=sheet.ignored)
        draft = replace(draft, tables={**draft.tables, "sites": marked})
    questions = [replace(question, is_question=True) for question in sources.questions]
    draft = draft.adding(
        [*goods.remarks, *sheet.notes, *site_notes, *sources.notes, *questions],
        other_faults=(*site_faults, *goods.faults),
        unsettled={**draft.unsettled, **sheet.unsettled, **goods.unsettled, **sources.unsettled},
        products=goods.products,
        suppliers=goods.suppliers,
        past=sold.history,
        sales=finishing.lines_of(sold, today),
    )
    if draft.questions or draft.other_faults or (draft.has_bad_rows and not choices.skip_bad_rows):
        yield draft
        return
    draft = draft.adding([*finishing.skipped_notes(draft, sold), *draft.tally.doubts()])
    if not demand.means.size:
        yield draft.adding([_NO_STORE])
        return
    figures = demand.means[list(goods.order)], demand.sds[list(goods.order)]
    incoming = Incoming(
        sold.stores.retailers.take(sold.kept).with_demand(*figures),
        located.geographic,
        located.unit,
        has_coordinates=bool(layout.stores.of(*COORDINATE_FIELDS)),
        products=goods.products,
        suppliers=goods.suppliers,
        correlation=demand.correlations.get(""),
        sites=sites,
        sources=sources.names,
        source_sites=sources.sites,
    )
    if sold.history is not None:
        incoming, notes = finishing.with_past(incoming, sold.history, choices)
        draft = draft.adding(notes)
    if choices.distribution == "auto":
        incoming, notes = finishing.with_shapes(incoming)
        draft = draft.adding(notes)
    yield replace(draft, incoming=incoming)
