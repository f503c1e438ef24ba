"""Adding dated records up into a history, with a figure for each period, store and product."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import some_of
from engine.forecasting.outlook import least_periods
from engine.forecasting.plain import add_up_seasons
from engine.importing.choices import Choices, Question, Remark, TableKind
from engine.importing.demand.timeline import Timeline
from engine.importing.groups import combined
from engine.importing.headings.product_words import may_name_products
from engine.importing.past import History
from engine.importing.records import Records
from engine.importing.roles.table_roles import Roles
from engine.importing.tally import Tally
from engine.presentation.wording import plural

_MOST_CELLS = 50_000_000
# A period without any order is doubtful where the usual one has this many lines.
_BUSY_PERIOD = 20


class Tabulated(NamedTuple):
    """A history, and its records less those that no whole season has a use for."""

    history: History
    records: Records
    tally: Tally


def tabulate(records: Records, roles: Roles, line: Timeline, choices: Choices) -> Tabulated:
    """Add up the records in use, in the periods of a timeline."""
    if len(line.labels) < 2 * choices.season:
        unit = (line.length or "period") + ("" if len(line.labels) == 1 else "s")
        text = (
            f"A deviation needs two seasons or more. The history has {len(line.labels):,} whole "
            f"{unit}, and a season takes {choices.season:,}."
        )
        raise Question(text, "period" if choices.period and choices.season == 1 else "season")
    # A series is one product at one store.
    names, products = records.products
    named = (records.stores >= 0) & (products >= 0)
    series_of = np.zeros(len(records), dtype=np.intp)
    series_of[named] = combined(records.stores[named], products[named])
    examples = np.zeros(series_of.max() + 1, dtype=np.intp)
    examples[series_of[named]] = np.flatnonzero(named)
    shape = len(line.labels), len(examples)
    if shape[0] * shape[1] > _MOST_CELLS:
        text = (
            f"The history has over {_MOST_CELLS:,} pairs of store and period. Use longer periods."
        )
        raise Question(text, "period")
    used = records.used
    cells = line.period_of[used] * shape[1] + series_of[used]
    units = np.bincount(cells, records.net[used], shape[0] * shape[1]).astype(float).reshape(shape)
    if roles.kind is TableKind.ORDER_LINES:
        records = records.noting(*_idle_periods(line, used))
    else:
        steps = combined(line.step_of[used] - line.step_of[used].min(initial=0), series_of[used])
        filled = np.bincount(cells[np.unique(steps, return_index=True)[1]], minlength=units.size)
        gaps = filled.reshape(shape) < line.steps[:, None]
        records = records.noting(*_repeats(records, roles, steps), *_gaps(line, gaps, choices))
        if not choices.gaps_are_zero:
            units[gaps | (line.steps == 0)[:, None]] = np.nan
    is_forecast = choices.forecast and shape[0] >= least_periods(choices.season, choices.lead)
    season = 1 if is_forecast else choices.season  # a forecast learns from every period
    records = _without_broken_seasons(records, line, series_of, units, season)
    used = records.used
    totals = np.bincount(line.period_of[used], records.net[used], shape[0]).tolist()
    observed = np.repeat(~np.isnan(add_up_seasons(units, season)).all(axis=1), season)
    tally = replace(
        records.tally(),
        over_time=[(line.labels[period], totals[period]) for period in np.flatnonzero(observed)],
        season=choices.season,
        is_forecast=is_forecast,
    )
    stores, goods = records.stores[examples].tolist(), [names[own] for own in products[examples]]
    history = History(stores, goods, line.labels, units, line.length, line.first_days)
    return Tabulated(history, records, tally)


def _idle_periods(line: Timeline, used: Flags) -> list[Remark]:
    """Say that a period without orders is a zero, and doubt one in which nobody ordered."""
    unit = line.length or "period"
    notes = [Remark(f"A {unit} in which a store has no order counts as 0.")]
    if idle := [line.labels[period] for period in np.flatnonzero(line.steps == 0)]:
        lines = np.bincount(line.period_of[used], minlength=1)
        busy = unit != "day" and lines.any() and np.median(lines[lines > 0]) >= _BUSY_PERIOD
        longest = int(np.diff(np.flatnonzero(line.steps), prepend=-1).max()) - 1
        text = f"No store has any order in {len(idle):,} of the {unit}s: {some_of(idle, 8)}."
        doubt = bool(busy) or longest > max(7, len(line.labels) / 5)
        text += " If the file lacks them, demand comes out too low." if doubt else ""
        notes.append(Remark(text, "period", doubt=doubt))
    return notes


def _gaps(line: Timeline, gaps: Flags, choices: Choices) -> list[Remark]:
    """Tell of the periods that the whole history lacks, and of the `gaps` of single stores."""
    how = "counted as no sales" if choices.gaps_are_zero else "left out, not counted as 0"
    notes = []
    if missing := [line.labels[period] for period in np.flatnonzero(line.steps == 0)]:
        text = (
            f"The history lacks all or much of {len(missing):,} of its "
            f"{line.length or 'period'}s: {some_of(missing, 8)}. They were {how}."
        )
        notes.append(Remark(text, "gaps_are_zero"))
    if gaps.any():
        text = (
            f"The history has {plural(int(gaps.sum()), 'gap')}, where a store has no figure for a "
            f"period. Gaps were {how}."
        )
        notes.append(Remark(text, "gaps_are_zero", doubt=bool(gaps.mean() > 0.25)))
    return notes


def _repeats(records: Records, roles: Roles, slots: Ints) -> list[Remark]:
    """Tell of records in use that share a slot, which is one series in one step of the file.

    Rows for different products are no repeats, even if the products are added together.
    """
    table, used = roles.table, records.used
    if slots.max(initial=-1) + 1 == len(slots):
        return []
    goods = [column for column, text in enumerate(table.headings) if may_name_products(text)]
    slots = combined(slots, *(table.coded(column).codes[records.rows[used]] for column in goods))
    if not (count := int((np.bincount(slots) > 1).sum())):
        return []
    text = f"{count:,} times a store has repeated rows for one period. They were added up."
    figures = np.unique(records.units[used], return_inverse=True)[1]
    if copies := len(slots) - 1 - int(combined(slots, figures).max()):
        text += f" {copies:,} repeat the same figure: remove them if they are copies."
    return [Remark(text)]


def _without_broken_seasons(
    records: Records, line: Timeline, series_of: Ints, units: Floats, season: int
) -> Records:
    """Leave out the records that the estimate of a season's demand has no use for."""
    count, spare = divmod(len(units), season)
    if spare:
        unit = line.length or "period"
        last = f"{spare} {unit}s do" if spare > 1 else f"{unit} does"
        records = records.noting(
            Remark(f"The last {last} not fill a season, and so went unused.", "season")
        ).leaving_out(line.period_of >= count * season, "in a part-season at the end")
    broken = np.isnan(add_up_seasons(units, season))
    if not broken.any():
        return records
    season_of = np.clip(line.period_of // season, 0, count - 1)
    records = records.leaving_out(broken[season_of, series_of], "in a season with a gap")
    is_short = (~broken).sum(axis=0) < 2
    return records.leaving_out(is_short[series_of], "of a store with too little history")
