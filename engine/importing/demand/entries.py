"""The store and the period of each of a history's figures, whatever its layout."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags
from engine.errors import some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.ledger import TOTAL, Ledger
from engine.importing.draft import Draft
from engine.importing.headings.vocabulary import is_total
from engine.importing.roles.history_layout import Layout, Long, PeriodsAcross
from engine.importing.roles.period_labels import joined, period_labels, recoded
from engine.importing.tables.table import Coded, FileTable
from engine.names import loose_key


class Figures(NamedTuple):
    """The labels of each of the ledger's entries, and the columns that hold them, if any do."""

    ledger: Ledger
    stores: Coded
    periods: Coded
    store_column: int | None
    period_column: int | None


def read_figures(
    table: FileTable, layout: Layout, draft: Draft, choices: Choices, store_keys: set[str]
) -> Figures:
    """Totals are left out. `store_keys` are those of the list, whose stores are never totals."""
    if isinstance(layout, Long):
        found = _long(table, layout, draft, choices)
    else:
        if not layout.figures:
            raise Question("The history has no columns of figures.", "columns", "history_units")
        listed = some_of([table.title(column) for column in layout.figures])
        draft.notes.append(Remark(f"Read the history's figures from the columns {listed}."))
        ledger, headings = (
            Ledger(table, layout.figures, choices, draft),
            _headings(table, layout.figures),
        )
        if isinstance(layout, PeriodsAcross):
            found = _periods_across(ledger, layout, headings)
        else:
            periods = _each_entry(period_labels(table, layout.period), ledger)
            found = Figures(ledger, headings, periods, None, layout.period[-1])
            ledger.leave_out(_is_empty(periods), TOTAL)
    heading = "" if found.store_column is None else table.headings[found.store_column]
    for labels, codes in (found.stores, found.periods):
        totals = [
            (is_total(label) and loose_key(label) not in store_keys) or label == heading != ""
            for label in labels
        ]
        found.ledger.leave_out(np.array(totals, dtype=bool)[codes], TOTAL)
    found.ledger.leave_out(_is_empty(found.stores) & _is_empty(found.periods), TOTAL)
    return found


def _long(table: FileTable, layout: Long, draft: Draft, choices: Choices) -> Figures:
    used = (
        f"stores from {table.title(layout.store)}, periods from "
        f"{' and '.join(map(table.title, layout.period))} and units from "
        f"{table.title(layout.units)}"
    )
    draft.notes.append(Remark(f"Read the history's {used}."))
    stores = table.coded(layout.store)
    empty = _is_empty(stores)
    if len(table) and not empty[0] and empty.mean() >= 0.5:  # a pivot table names each store once
        named_above = np.maximum.accumulate(np.where(empty, 0, np.arange(len(table))))
        stores = Coded(stores.labels, stores.codes[named_above])
        draft.notes.append(Remark("History rows that name no store count for the one above."))
    ledger = Ledger(table, [layout.units], choices, draft)
    periods = period_labels(table, layout.period)
    return Figures(ledger, stores, periods, layout.store, layout.period[-1])


def _periods_across(ledger: Ledger, layout: PeriodsAcross, periods: Coded) -> Figures:
    table = ledger.table
    stores = _each_entry(table.coded(layout.store), ledger)
    ledger.leave_out(_is_empty(stores), TOTAL)
    if layout.year is not None:
        periods = joined(_each_entry(table.coded(layout.year), ledger), periods)
    if unused := [table.title(column) for column in layout.unused]:
        text = f"These columns of the history were not taken as periods: {some_of(unused, 12)}."
        ledger.draft.notes.append(Remark(text, "columns", "history_units"))
    return Figures(ledger, stores, periods, layout.store, None)


def _headings(table: FileTable, figures: list[int]) -> Coded:
    """Each entry's heading, made distinct."""
    repeats = Counter(table.headings)
    headings = ((table.headings[column], column + 1) for column in figures)
    labels = [h if h and repeats[h] == 1 else f"{h} (column {number})" for h, number in headings]
    return recoded(labels, np.repeat(np.arange(len(figures)), len(table)))


def _each_entry(by_row: Coded, ledger: Ledger) -> Coded:
    return Coded(by_row.labels, by_row.codes[ledger.rows])


def _is_empty(coded: Coded) -> Flags:
    return np.array([not label for label in coded.labels], dtype=bool)[coded.codes]
