"""Running the stages of an import, from a planner's files to a draft."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.importing.assembly import finishing, showing
from engine.importing.assembly.demands import Sold, steps_to_demand
from engine.importing.assembly.layout import Layout, find_layout
from engine.importing.assembly.linking import listed_records, own_records, second_table
from engine.importing.assembly.sheet_choice import find_tables
from engine.importing.assembly.stores import FoundStores, find_stores
from engine.importing.choices import Choices, Question
from engine.importing.demand.entries import read_records
from engine.importing.demand.stated import checked_choices
from engine.importing.draft import Draft
from engine.importing.records import Records
from engine.importing.sheets.source import Source
from engine.monitor import UNWATCHED, Monitor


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
    records = read_records(layout.stores, layout.choices)
    found = find_stores(layout, records)
    yield (draft := showing.with_stores(draft, found))
    monitor.step(0.7)
    draft = draft.adding(checked_choices(layout.choices))
    yield from _with_demand(draft, own_records(records, layout.stores, found), found, layout)
    monitor.step(0.9)


def _with_demand(
    draft: Draft, listed: Records, found: FoundStores, layout: Layout
) -> Iterator[Draft]:
    """Find the demand, in the `listed` records of the table of stores or in a table beside it."""
    name, roles, choices = "stores", layout.stores, layout.choices
    sold = Sold(roles, listed, found.stores, np.arange(len(found.stores)))
    if second := second_table(layout, found):
        name, (roles, labels) = "demand" if layout.demand else "history", second
        yield (draft := showing.with_roles(draft, name, roles))
        if roles.questions and not roles.is_list:
            return
        records, twice = listed_records(read_records(roles, choices), roles, labels, found)
        sold = replace(sold, roles=roles, records=records, bad_stores=twice)
    if not roles.is_list and not (roles.figures and len(found.stores)):
        yield draft if draft.is_held_up else draft.adding([finishing.NO_STORE])
        return
    for further in steps_to_demand(sold, listed, layout):
        sold = further
        yield showing.with_sold(draft, name, sold)
    yield finishing.finished(showing.with_sold(draft, name, sold), sold, listed, found, layout)
