"""A history as one table of periods and stores, however its file was laid out."""

import datetime
from dataclasses import dataclass

import numpy as np

from engine.errors import Fault, some_of
from engine.importing.cells.periods import Period, period_keys
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.entries import Entries, read_entries
from engine.importing.demand.matching import list_keys, match_stores
from engine.importing.demand.product_names import check_limits, name_products, total_labels
from engine.importing.draft import Draft
from engine.importing.headings.product_words import may_name_products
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
    # The product of each of `stores`; "" if the history is not read by product.
    products: list[str]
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
    return _tabulate(entries, _products(entries, row_of, draft), row_of, draft, choices)


def _products(entries: Entries, row_of: dict[str, int], draft: Draft) -> list[str | None]:
    """Each entry's product: "" if they are added together, and None if it is to be left out."""
    table, column = draft.history, draft.history_columns.get("history_product")
    assert table is not None
    if column is None:
        for other, heading in enumerate(table.headings):
            if may_name_products(heading) and len(set(table.sample(other))) > 1:
                text = f"The history's products in {table.title(other)} were added together."
                draft.notes.append(Remark(text, "columns", "history_product"))
                break
        return [""] * len(entries.rows)
    labels = table.texts(column)
    totals = total_labels(labels, draft.catalogue)
    rows = {
        row: labels[row]
        for row, store in zip(entries.rows, entries.stores, strict=True)
        if store in row_of and labels[row] not in totals
    }
    named, unknown = name_products(list(rows.values()), draft.catalogue)
    check_limits(len(row_of), len(set(named.values())))
    draft.bad_history += [
        Fault(f"history, {table.place(row, column)}", unknown[label])
        for row, label in rows.items()
        if label in unknown
    ]
    if totals:
        draft.notes.append(Remark(f"Skipped the history's totals: {some_of(sorted(totals))}."))
    return [named.get(labels[row]) for row in entries.rows]


def _tabulate(
    entries: Entries,
    products: list[str | None],
    row_of: dict[str, int],
    draft: Draft,
    choices: Choices,
) -> History:
    pairs = dict.fromkeys(zip(products, entries.stores, strict=True))
    series = {
        (product, label): (product, row_of[label])
        for product, label in pairs
        if product is not None and label in row_of
    }
    matched = sorted(dict.fromkeys(series.values()), key=lambda pair: pair[1])
    if not matched:
        raise Question("The history has none of the listed products.", "columns", "history_product")
    count, index = len(matched), {pair: column for column, pair in enumerate(matched)}
    column_of: dict[tuple[str | None, str], int] = {
        pair: index[own] for pair, own in series.items()
    }
    columns = np.array(
        [column_of.get(pair, -1) for pair in zip(products, entries.stores, strict=True)]
    )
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
    return History([row for _, row in matched], [name for name, _ in matched], periods, units)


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
