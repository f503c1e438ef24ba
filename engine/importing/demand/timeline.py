"""Laying a table's figures on an unbroken row of periods of one length."""

import datetime
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import some_of
from engine.importing.cells.periods import numbers_in_time
from engine.importing.choices import Choices, PeriodLength, Question, Remark
from engine.importing.demand.dating import Dates, Dating
from engine.importing.demand.rhythm import (
    STEPS,
    PeriodGrid,
    are_period_marks,
    date_of,
    is_open,
    is_unbroken,
    main_span,
    part_ends,
)
from engine.importing.tables.table import Coded

# Order lines go by the longest period of which they span this many.
_ENOUGH_PERIODS: dict[PeriodLength, int] = {"month": 24, "week": 8}
# They go by a shorter one if the part-periods at the ends hold over this share of the units.
_MOST_IN_PARTS = 0.25
# Holidays may take some of a period's days. With fewer than this share left, it is missing.
_LEAST_COVER = 0.8


@dataclass(frozen=True)
class Timeline:
    """The periods of a history in order of time, and which of them each figure belongs to."""

    labels: list[str]
    # Each entry's period, if the entry is in use.
    period_of: Ints
    # Each entry's step: the file's own day, week or month, of which a period may have several.
    step_of: Ints
    # How many steps of each period the file has: 0 if it lacks the period, -1 for a closed day.
    steps: Ints
    length: PeriodLength | None = None
    first_days: list[datetime.date] = field(default_factory=list)
    # The first and the last date in the file, apart from strays.
    span: tuple[datetime.date, datetime.date] | None = None
    # The entries that fall in none of the periods, under the reason.
    left_out: dict[str, Flags] = field(default_factory=dict)
    notes: list[Remark] = field(default_factory=list)


def lay_out(
    periods: Coded,
    dating: Dating,
    used: Flags,
    units: Floats,
    choices: Choices,
    orders: bool,
    listed_stores: int = 0,
) -> Timeline:
    """Put the entries in use into periods. `listed_stores` counts the list beside a history."""
    present = np.bincount(periods.codes[used], minlength=len(periods.labels)) > 0
    if not present.any():
        raise Question("No row has a store, a period and units.", "columns", "history_units")
    dates = dating.dates
    if dates is None:
        return _undated(periods, present, choices)
    if not dates.certain:
        return _numbered(periods, np.searchsorted(dates.distinct, dates.days), present)
    day_of, notes = dates.days[periods.codes], list[Remark]()
    days = _without_strays(day_of[used], notes)
    strays = (day_of < days[0]) | (day_of > days[-1])
    used, own = used & ~strays, dates.step(days)
    if own.days == 1 and not orders and not choices.period and are_period_marks(days):
        text = "The dates are unevenly spaced. Each was taken as one period."
        notes.append(Remark(text, "period"))
        present = dates.readable & np.isin(dates.days, days)
        line = _numbered(periods, np.searchsorted(days, dates.days), present)
        line = replace(line, first_days=[date_of(day) for day in days])
    else:
        # A list's history may be a daily one, although it has several lines for a day.
        every_day = used.sum() >= len(days) * listed_stores and is_unbroken(days)
        is_daily = listed_stores > 0 and (choices.season > 1 or every_day)
        gathers = orders and own.days == 1 and not is_daily
        usual = _step_for_lines(days, day_of[used], units[used]) if gathers else own
        step = _choose_step(own, usual, choices.period, notes)
        line = _dated(dates, periods.codes, days, step, choices, orders)
    return replace(
        line,
        span=(date_of(days[0]), date_of(days[-1])),
        left_out={"dated far from the rest": strays} | line.left_out,
        notes=notes + line.notes,
    )


def _undated(periods: Coded, present: Flags, choices: Choices) -> Timeline:
    """Order periods that have no dates, with a doubt if only the file gives their order."""
    labels = [periods.labels[code] for code in np.flatnonzero(present)]
    listed = some_of([f"'{label[:40]}'" for label in labels], 3)
    if choices.period:
        text = (
            f"The periods {listed} are not dates, so they cannot be gathered by {choices.period}."
        )
        raise Question(text, "period")
    in_time = numbers_in_time(labels)
    numbers = np.zeros(len(present), dtype=np.intp)
    numbers[present] = in_time or range(len(labels))
    text = (
        f"The periods {listed} may not be in order of time. Their names do not tell, so they were "
        "taken in the order of the file."
    )
    notes = [] if in_time else [Remark(text, "columns", "history_period", doubt=True)]
    return replace(_numbered(periods, numbers, present), notes=notes)


def _numbered(periods: Coded, numbers: Ints, present: Flags) -> Timeline:
    first, last = numbers[present].min(), numbers[present].max()
    named = {numbers[code]: periods.labels[code] for code in np.flatnonzero(present)}
    labels = [named.get(number, f"period {number}") for number in range(first, last + 1)]
    period_of = numbers[periods.codes] - first
    steps = np.isin(np.arange(first, last + 1), list(named)).astype(np.intp)
    return Timeline(labels, period_of, period_of, steps)


def whole_periods(
    days: Ints, own: PeriodGrid, step: PeriodGrid, orders: bool, choices: Choices
) -> tuple[Ints, Ints, list[Remark]]:
    """Return the numbers of the periods that these days fill, their steps, and what was dropped.

    Part-periods at the ends, closed weekdays and breaks between whole seasons are no periods.
    """
    first, last = step.number(days[[0, -1]]).tolist()
    early, late = part_ends(days, own, step) if step != own else (False, False)
    notes = []
    for is_part, end, day in ((early, "start", days[0]), (late, "end", days[-1])):
        if is_part:
            text = f"The dates {end} on {date_of(day)}, so that {step.length} is not whole"
            notes.append(Remark(f"{text} and was left out.", "period"))
    numbers = np.arange(first + early, last - late + 1)
    if own.length == step.length == "day" and not orders and choices.season % 7:
        is_period = is_open(numbers, days)
        numbers = numbers[is_period]
        if closed := (~is_period).sum():
            text = f"{closed:,} days fall on weekdays that never have a row, and are not periods."
            notes.append(Remark(text))
    steps = _steps_in(numbers, days, own, step, orders)
    if not orders and not choices.gaps_are_zero and _is_whole_seasons(steps, choices.season):
        numbers, steps = numbers[steps != 0], steps[steps != 0]
        text = "The history has whole seasons with breaks between them. The breaks were left out."
        notes.append(Remark(text, "season"))
    return numbers, steps, notes


def _dated(
    dates: Dates, codes: Ints, days: Ints, step: PeriodGrid, choices: Choices, orders: bool
) -> Timeline:
    own, number_of = dates.step(days), step.number(dates.days)[codes]
    numbers, steps, notes = whole_periods(days, own, step, orders, choices)
    left_out = {
        f"in a part-{step.length} at the {end}": number_of == number
        for end, number in zip(("start", "end"), step.number(days[[0, -1]]), strict=True)
        if number not in numbers
    }
    starts = [date_of(day) for day in step.first_day(numbers)]
    return Timeline(
        [period_label(day, step) for day in starts],
        np.searchsorted(numbers, number_of),
        own.number(dates.days)[codes],
        steps,
        step.length,
        starts,
        left_out=left_out,
        notes=notes,
    )


def _is_whole_seasons(steps: Ints, season: int) -> bool:
    """Say whether the periods come in runs of whole seasons, such as ten weeks each summer."""
    edges = np.flatnonzero(np.diff(steps != 0, prepend=False, append=False))
    runs, breaks = np.diff(edges)[::2], np.diff(edges)[1::2]
    return (
        season > 1 and len(runs) > 1 and not (runs % season).any() and bool(breaks.min() >= season)
    )


def _without_strays(day_of: Ints, notes: list[Remark]) -> Ints:
    """Return the distinct days, without those that lie far from the rest."""
    days, rows = np.unique(day_of, return_counts=True)
    first, last = main_span(days, rows)
    within = (first <= days) & (days <= last)
    if not within.all():
        strays = some_of([str(date_of(day)) for day in days[~within]])
        text = (
            f"The dates run from {date_of(first)} to {date_of(last)}, except for {strays}. "
            f"Left out {rows[~within].sum():,} of the figures for that: check their dates."
        )
        notes.append(Remark(text, doubt=True))
    return days[within]


def _step_for_lines(days: Ints, day_of: Ints, units: Floats) -> PeriodGrid:
    """Choose the longest period that order lines span often enough, and that keeps most units."""
    by_day = np.bincount(day_of - days[0], np.abs(units))
    for length, count in _ENOUGH_PERIODS.items():
        step = STEPS[length]
        parts = step.number(days[[0, -1]])[list(part_ends(days, STEPS["day"], step))]
        lost = by_day[np.isin(step.number(np.arange(days[0], days[-1] + 1)), parts)].sum()
        if len(by_day) >= count * step.days and lost <= _MOST_IN_PARTS * by_day.sum():
            return step
    return STEPS["day"]


def _choose_step(
    own: PeriodGrid, usual: PeriodGrid, chosen: PeriodLength | None, notes: list[Remark]
) -> PeriodGrid:
    """Take the length of period that the planner chose, or else the `usual` one, and say which."""
    step = usual if not chosen else own if chosen == own.length else STEPS[chosen]
    apart = f"The dates are {_spelled(own)} apart"
    if step.days < own.days:
        raise Question(
            f"{apart}, so they cannot give demand by {chosen}.", "period", own.length or ""
        )
    if step.in_months and own.days > 1 and not own.in_months:
        text = f"{apart}, so some {chosen}s hold more than others. That adds to the deviations."
        notes.append(Remark(text, "period", doubt=True))
    why = "as chosen" if chosen else "like the dates" if step == own else "to suit the span"
    notes.append(Remark(f"Each period is {_spelled(step)}, {why}.", "period", step.length or ""))
    return step


def _steps_in(numbers: Ints, days: Ints, own: PeriodGrid, step: PeriodGrid, orders: bool) -> Ints:
    """Count the file's own days, weeks or months in each period. A closed day gets -1."""

    def count(some: Ints) -> Ints:
        own_numbers = step.number(some)
        return np.searchsorted(own_numbers, numbers, "right") - np.searchsorted(
            own_numbers, numbers
        )

    found = count(days)
    if orders or (own.days == 1 and are_period_marks(days)):
        return found
    if own.days == 1:
        span = np.arange(days[0], days[-1] + 1)
        due = count(span[is_open(span, days)])
        return np.where(due == 0, -1, np.where(found >= _LEAST_COVER * due, found, 0))
    if step == own:
        return found
    due = count(own.first_day(np.arange(*own.number(days[[0, -1]]) + np.array([0, 1]))))
    return np.where(found >= due, found, 0)


def _spelled(step: PeriodGrid) -> str:
    if step.length:
        return f"a {step.length}"
    return f"{step.size} {'months' if step.in_months else 'days'}"


def period_label(day: datetime.date, step: PeriodGrid) -> str:
    if step.length == "quarter" and step.origin == 0:
        return f"{day.year}-Q{(day.month + 2) // 3}"
    return day.isoformat()[:7] if step.in_months else day.isoformat()
