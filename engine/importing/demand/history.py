"""A history as one table of periods and stores, however its file was laid out."""

import datetime
from dataclasses import dataclass

import numpy as np

from engine.importing.cells.periods import Period, period_keys
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.entries import Entries, read_entries
from engine.importing.demand.matching import list_keys, match_stores
from engine.importing.draft import Draft
from engine.importing.tables.table import Table
from engine.model.arrays import Floats, Ints

_MOST_CELLS = 50_000_000
# A step between dates that is this many times the usual one is a gap.
_UNEVEN_STEP = 1.6


@dataclass(frozen=True)
class History:
    """`units` has a row for each of `periods` and a column for each of `stores`; NaN is a gap."""

    # Rows of the store list.
    stores: list[int]
    # In order of time.
    periods: list[Period]
    units: Floats


def read_history(
    table: Table, draft: Draft, choices: Choices, rows: list[int], names: list[str]
) -> History:
    """The draft's history, for those of these rows of the store list that it names."""
    assert draft.history is not None
    by_name_or_id = list_keys(table, draft, rows, names)
    store_keys = {key for keys in by_name_or_id for key in keys.values()} - {""}
    entries = read_entries(draft.history, draft, choices, store_keys)
    row_of = match_stores(entries.stores, by_name_or_id, names, draft)
    return _tabulate(entries, row_of, draft, choices)


def _tabulate(entries: Entries, row_of: dict[str, int], draft: Draft, choices: Choices) -> History:
    matched = sorted(set(row_of.values()))
    count, column_of = len(matched), {row: column for column, row in enumerate(matched)}
    columns = np.array([column_of.get(row_of.get(label, -1), -1) for label in entries.stores])
    known = np.flatnonzero((columns >= 0) & ~np.isnan(entries.units))
    entry_labels = [entries.periods[entry] for entry in known]
    labels = list(dict.fromkeys(entry_labels))
    key_of = dict(
        zip(labels, period_keys(labels, choices.day_first, choices.season > 1), strict=True)
    )
    periods = sorted(set(key_of.values()))
    if len(periods) * count > _MOST_CELLS:
        raise Question(f"The history has over {_MOST_CELLS:,} pairs of store and period.", "")
    rank = {key: index for index, key in enumerate(periods)}
    cells = (
        np.array([rank[key_of[label]] for label in entry_labels], dtype=np.intp) * count
        + columns[known]
    )
    counts = np.bincount(cells, minlength=len(periods) * count).reshape(-1, count)
    units = (
        np.bincount(cells, entries.units[known], len(periods) * count)
        .reshape(-1, count)
        .astype(float)
    )
    _note_repeats(counts, cells, entries.units[known], draft)
    if not counts.all():
        how = "counted as no sales" if choices.gaps_are_zero else "left out, not counted as 0"
        text = (
            f"The history has {(counts == 0).sum():,} gaps, where a store has no figure for a "
            f"period. They were {how}."
        )
        draft.notes.append(Remark(text, "gaps_are_zero"))
        units[counts == 0] = 0.0 if choices.gaps_are_zero else np.nan
    _note_uneven_dates(periods, draft)
    return History(matched, periods, units)


def _note_repeats(counts: Ints, cells: Ints, units: Floats, draft: Draft) -> None:
    if not (counts > 1).any():
        return
    text = (
        f"{(counts > 1).sum():,} times a store has repeated rows for one period. They were "
        "added up."
    )
    if copies := len(cells) - len(set(zip(cells.tolist(), units.tolist(), strict=True))):
        text += f" {copies:,} repeat the same figure: remove them if they are copies."
    draft.notes.append(Remark(text))


def _note_uneven_dates(periods: list[Period], draft: Draft) -> None:
    dates = [period for period in periods if isinstance(period, datetime.date)]
    if len(dates) > 2:
        steps = np.diff([date.toordinal() for date in dates])
        if steps.max() > _UNEVEN_STEP * np.median(steps):
            text = f"The dates are uneven: there is a gap after {dates[steps.argmax()]}."
            draft.notes.append(Remark(text))
