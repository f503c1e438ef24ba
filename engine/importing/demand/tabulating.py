"""Adding a table's figures up by period and series, and accounting for every one of them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import some_of
from engine.forecasting.outlook import least_periods
from engine.forecasting.plain import add_up_seasons
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.dating import date_periods
from engine.importing.demand.ledger import Ledger
from engine.importing.demand.statuses import note_returns, settle_statuses
from engine.importing.demand.timeline import Timeline, lay_out
from engine.importing.headings.product_words import may_name_products
from engine.importing.past import History
from engine.importing.tables.table import Coded
from engine.scenario.schema.history import MAX_LEAD

_MOST_CELLS = 50_000_000
# A period without any order is doubtful where the usual one has this many lines.
_BUSY_PERIOD = 20


@dataclass(frozen=True)
class Entries:
    """What each of a ledger's entries is for. A store or product of -1 is already left out."""

    stores: Ints
    products: Ints
    product_names: list[str]
    periods: Coded
    period_column: int | None
    # Whether they are order lines, among which a period without any is a zero.
    orders: bool
    # The columns of "status" and "returned", if the table has them and a row for each entry.
    columns: Mapping[str, int]


def tabulate(ledger: Ledger, entries: Entries, choices: Choices) -> History:
    """Also fills the draft's `tally` and `past`, the tally even if a `Question` is raised."""
    try:
        if choices.season < 1:
            raise Question("A season must be 1 period or more.", "season")
        if not 0 <= choices.lead <= MAX_LEAD:
            raise Question(f"The lead must be from 0 to {MAX_LEAD:,} periods.", "lead")
        ledger.draft.past = _tabulate(ledger, entries, choices)
        return ledger.draft.past
    finally:
        ledger.close()


def _tabulate(ledger: Ledger, entries: Entries, choices: Choices) -> History:
    ledger.refuse_bad_figures(allow_gaps=not entries.orders)
    ledger.leave_out(np.isnan(ledger.units), "with no quantity")
    draft, periods, column = ledger.draft, entries.periods, entries.period_column
    heading = "" if column is None else ledger.table.headings[column]
    dating = date_periods(periods, ledger.used, choices, entries.orders, heading)
    ledger.refuse_labels(dating.bad, periods.codes, column)
    listed = len(draft.table or ()) if draft.has_own_history else 0
    line = lay_out(periods, dating, ledger.used, ledger.units, choices, entries.orders, listed)
    draft.notes += dating.notes + line.notes
    draft.tally.span = line.span
    for reason, left_out in line.left_out.items():
        ledger.leave_out(left_out, reason)
    # A cancelled line still shows that the file covers its date.
    settle_statuses(ledger, entries.columns, choices)
    if len(line.labels) < 2 * choices.season:
        unit = (line.length or "period") + ("" if len(line.labels) == 1 else "s")
        text = (
            f"A deviation needs two seasons or more. The history has {len(line.labels):,} whole "
            f"{unit}, and a season takes {choices.season:,}."
        )
        raise Question(text, "period" if choices.period and choices.season == 1 else "season")
    named = (entries.stores >= 0) & (entries.products >= 0)
    pairs = entries.stores.astype(np.intp) * len(entries.product_names) + entries.products
    series, own = np.unique(pairs[named], return_inverse=True)
    series_of = np.zeros(len(pairs), dtype=np.intp)
    series_of[named] = own
    shape = len(line.labels), len(series)
    if shape[0] * shape[1] > _MOST_CELLS:
        text = (
            f"The history has over {_MOST_CELLS:,} pairs of store and period. Use longer periods."
        )
        raise Question(text, "period")
    used = ledger.used
    cells = line.period_of[used] * len(series) + series_of[used]
    net = (ledger.units - ledger.returned)[used]
    units = np.bincount(cells, net, shape[0] * shape[1]).astype(float).reshape(shape)
    if entries.orders:
        _note_idle_periods(ledger, line)
    else:
        _settle_gaps(ledger, line, series_of, units, choices)
    draft.is_forecast = choices.forecast and shape[0] >= least_periods(choices.season, choices.lead)
    span = 1 if draft.is_forecast else choices.season  # a forecast learns from every period
    _leave_out_broken_seasons(ledger, line, series_of, units, span)
    note_returns(ledger)
    totals = np.bincount(line.period_of[ledger.used], net[ledger.used[used]], shape[0]).tolist()
    observed = ~np.isnan(add_up_seasons(units, span)).all(axis=1)
    shown = np.flatnonzero(np.repeat(observed, span))
    draft.tally.over_time = [(line.labels[period], totals[period]) for period in shown]
    stores, products = np.divmod(series, len(entries.product_names))
    names = [entries.product_names[product] for product in products.tolist()]
    return History(stores.tolist(), names, line.labels, units, line.length, line.first_days)


def _note_idle_periods(ledger: Ledger, line: Timeline) -> None:
    unit = line.length or "period"
    ledger.draft.notes.append(Remark(f"A {unit} in which a store has no order counts as 0."))
    if idle := [line.labels[period] for period in np.flatnonzero(line.steps == 0)]:
        lines = np.bincount(line.period_of[ledger.used], minlength=1)
        busy = unit != "day" and lines.any() and np.median(lines[lines > 0]) >= _BUSY_PERIOD
        longest = int(np.diff(np.flatnonzero(line.steps), prepend=-1).max()) - 1
        text = f"No store has any order in {len(idle):,} of the {unit}s: {some_of(idle, 8)}."
        doubt = bool(busy) or longest > max(7, len(line.labels) / 5)
        text += " If the file lacks them, demand comes out too low." if doubt else ""
        ledger.draft.notes.append(Remark(text, "period", doubt=doubt))


def _settle_gaps(
    ledger: Ledger, line: Timeline, series_of: Ints, units: Floats, choices: Choices
) -> None:
    """Put NaN in `units` where a store lacks a figure, unless gaps are zeros."""
    used, notes, count = ledger.used, ledger.draft.notes, units.shape[1]
    slots = line.step_of[used] * count + series_of[used]
    _, first, repeats = np.unique(slots, return_index=True, return_counts=True)
    if (repeats > 1).any():
        _note_repeats(ledger, slots)
    cells = (line.period_of[used] * count + series_of[used])[first]
    gaps = np.bincount(cells, minlength=units.size).reshape(units.shape) < line.steps[:, None]
    missing = line.steps == 0
    how = "counted as no sales" if choices.gaps_are_zero else "left out, not counted as 0"
    if missing.any():
        listed = some_of([line.labels[period] for period in np.flatnonzero(missing)], 8)
        text = (
            f"The history lacks all or much of {missing.sum():,} of its "
            f"{line.length or 'period'}s: {listed}. They were {how}."
        )
        notes.append(Remark(text, "gaps_are_zero"))
    if gaps.any():
        text = (
            f"The history has {gaps.sum():,} gaps, where a store has no figure for a period. "
            f"They were {how}."
        )
        notes.append(Remark(text, "gaps_are_zero", doubt=bool(gaps.mean() > 0.25)))
    if not choices.gaps_are_zero:
        units[gaps | missing[:, None]] = np.nan


def _note_repeats(ledger: Ledger, slots: Ints) -> None:
    """Rows for different products are no repeats, even if the products are added together."""
    table, units = ledger.table, ledger.units[ledger.used]
    for column, heading in enumerate(table.headings):
        if may_name_products(heading):
            labels, codes = table.coded(column)
            slots = slots * len(labels) + codes[ledger.rows[ledger.used]]
            slots = np.unique(slots, return_inverse=True)[1]
    repeats = np.unique(slots, return_counts=True)[1]
    if not (repeats > 1).any():
        return
    text = (
        f"{(repeats > 1).sum():,} times a store has repeated rows for one period. They were "
        "added up."
    )
    order = np.lexsort((units, slots))
    if copies := int(((np.diff(slots[order]) == 0) & (np.diff(units[order]) == 0)).sum()):
        text += f" {copies:,} repeat the same figure: remove them if they are copies."
    ledger.draft.notes.append(Remark(text))


def _leave_out_broken_seasons(
    ledger: Ledger, line: Timeline, series_of: Ints, units: Floats, season: int
) -> None:
    count, spare = divmod(len(units), season)
    if spare:
        ledger.leave_out(line.period_of >= count * season, "in a part-season at the end")
        unit = line.length or "period"
        last = f"{spare} {unit}s do" if spare > 1 else f"{unit} does"
        text = f"The last {last} not fill a season, and so went unused."
        ledger.draft.notes.append(Remark(text, "season"))
    broken = np.isnan(add_up_seasons(units, season))
    if broken.any():
        season_of = np.clip(line.period_of // season, 0, count - 1)
        ledger.leave_out(broken[season_of, series_of], "in a season with a gap")
        short = (~broken).sum(axis=0) < 2
        ledger.leave_out(short[series_of], "of a store with too little history")
