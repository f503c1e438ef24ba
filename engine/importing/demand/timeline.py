"""Laying a table's figures on an unbroken row of periods of one length."""

import datetime
from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Flags, Ints
from engine.errors import some_of
from engine.importing.cells.periods import period_numbers
from engine.importing.choices import Choices, PeriodLength, Question, Remark
from engine.importing.demand.dating import Dates, read_dates
from engine.importing.demand.ledger import Ledger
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
# Holidays may take some of a period's days. With fewer than this share left, it is missing.
_LEAST_COVER = 0.8


@dataclass(frozen=True)
class Timeline:
    labels: list[str]
    # Each entry's period, if the entry is in use.
    period_of: Ints
    # Each entry's step: the file's own day, week or month, of which a period may have several.
    step_of: Ints
    # How many steps of each period the file has: 0 if it lacks the period, -1 for a closed day.
    steps: Ints
    length: PeriodLength | None = None
    first_days: list[datetime.date] = field(default_factory=list)


def lay_out(
    ledger: Ledger, periods: Coded, column: int | None, choices: Choices, orders: bool
) -> Timeline:
    """`column` is where a bad date is marked."""
    labels, codes = periods
    ledger.refuse_labels({labels.index(""): "is empty"} if "" in labels else {}, codes, column)
    rows = np.bincount(codes[ledger.used], minlength=len(labels))
    if not rows.any():
        raise Question("No row has a store, a period and units.", "columns", "history_units")
    dates = read_dates(labels, rows, ledger.draft, choices, orders)
    if dates is None:
        if choices.period:
            text = (
                f"Periods such as '{labels[rows.argmax()]}' are not dates, so they cannot be "
                f"gathered by {choices.period}."
            )
            raise Question(text, "period")
        numbers = np.zeros(len(labels), dtype=np.intp)
        numbers[rows > 0] = period_numbers([labels[code] for code in np.flatnonzero(rows)])
        return _numbered(periods, numbers, rows > 0)
    if not dates.certain:
        return _numbered(periods, np.searchsorted(dates.distinct, dates.days), rows > 0)
    what = "date" if dates.length == "day" else dates.length
    unread = np.flatnonzero(~dates.readable & (rows > 0)).tolist()
    ledger.refuse_labels({c: f"'{labels[c][:40]}' is not a {what}" for c in unread}, codes, column)
    if not dates.readable.any():
        raise Question("None of the dates can be read that way round.", "day_first")
    return _dated(ledger, dates, periods, choices, orders)


def _numbered(periods: Coded, numbers: Ints, present: Flags) -> Timeline:
    first, last = numbers[present].min(), numbers[present].max()
    named = {numbers[code]: periods.labels[code] for code in np.flatnonzero(present)}
    labels = [named.get(number, f"period {number}") for number in range(first, last + 1)]
    period_of = numbers[periods.codes] - first
    steps = np.isin(np.arange(first, last + 1), list(named)).astype(np.intp)
    return Timeline(labels, period_of, period_of, steps)


def _dated(
    ledger: Ledger, dates: Dates, periods: Coded, choices: Choices, orders: bool
) -> Timeline:
    day_of = dates.days[periods.codes]
    days = _without_strays(ledger, day_of)
    ledger.draft.tally.span = date_of(days[0]), date_of(days[-1])
    own = dates.step(days)
    if own.days == 1 and not orders and not choices.period and are_period_marks(days):
        text = "The dates are unevenly spaced. Each was taken as one period."
        ledger.draft.notes.append(Remark(text, "period"))
        present = dates.readable & np.isin(dates.days, days)
        line = _numbered(periods, np.searchsorted(days, dates.days), present)
        return replace(line, first_days=[date_of(day) for day in days])
    step = _choose_step(ledger, days, own, choices, orders)
    number_of = step.number(dates.days)[periods.codes]
    first, last = step.number(days[[0, -1]]).tolist()
    if step != own:
        early, late = part_ends(days, own, step)
        if early:
            _leave_out_part(ledger, number_of == first, step, "start", days[0])
        if late:
            _leave_out_part(ledger, number_of == last, step, "end", days[-1])
        first, last = first + early, last - late
    numbers = np.arange(first, last + 1)
    if own.length == step.length == "day" and not orders and choices.season % 7:
        numbers = numbers[is_open(numbers, days)]
        if closed := last + 1 - first - len(numbers):
            text = f"{closed:,} days fall on weekdays that never have a row, and are not periods."
            ledger.draft.notes.append(Remark(text))
    steps = _steps_in(numbers, days, own, step, orders)
    if not orders and not choices.gaps_are_zero and _is_whole_seasons(steps, choices.season):
        numbers, steps = numbers[steps != 0], steps[steps != 0]
        text = "The history has whole seasons with breaks between them. The breaks were left out."
        ledger.draft.notes.append(Remark(text, "season"))
    starts = [date_of(day) for day in step.first_day(numbers)]
    return Timeline(
        [_label(day, step) for day in starts],
        np.searchsorted(numbers, number_of),
        own.number(dates.days)[periods.codes],
        steps,
        step.length,
        starts,
    )


def _is_whole_seasons(steps: Ints, season: int) -> bool:
    """As with the same ten weeks of each summer."""
    edges = np.flatnonzero(np.diff(steps != 0, prepend=False, append=False))
    runs, breaks = np.diff(edges)[::2], np.diff(edges)[1::2]
    return (
        season > 1 and len(runs) > 1 and not (runs % season).any() and bool(breaks.min() >= season)
    )


def _without_strays(ledger: Ledger, day_of: Ints) -> Ints:
    """The distinct days that stay in use."""
    days, rows = np.unique(day_of[ledger.used], return_counts=True)
    first, last = main_span(days, rows)
    within = (first <= days) & (days <= last)
    if count := ledger.leave_out((day_of < first) | (day_of > last), "dated far from the rest"):
        strays = some_of([str(date_of(day)) for day in days[~within]])
        text = (
            f"The dates run from {date_of(first)} to {date_of(last)}, except for {strays}. "
            f"Left out {count:,} of the figures for that: check their dates."
        )
        ledger.draft.notes.append(Remark(text, doubt=True))
    return days[within]


def _choose_step(
    ledger: Ledger, days: Ints, own: PeriodGrid, choices: Choices, orders: bool
) -> PeriodGrid:
    """A regular file keeps its own step."""
    step = own
    if choices.period and choices.period != own.length:
        step = STEPS[choices.period]
        if step.days < own.days:
            text = (
                f"The dates are {_spelled(own)} apart, so they cannot give demand by "
                f"{choices.period}."
            )
            raise Question(text, "period", own.length or "")
        if step.in_months and own.days > 1 and not own.in_months:
            text = (
                f"The dates are {_spelled(own)} apart, so some {choices.period}s hold more of "
                "them than others. That adds to the deviations."
            )
            ledger.draft.notes.append(Remark(text, "period", doubt=True))
    elif not choices.period and orders and own.days == 1 and not _is_by_day(ledger, days, choices):
        span = days[-1] - days[0] + 1
        enough = (STEPS[n] for n, count in _ENOUGH_PERIODS.items() if span >= count * STEPS[n].days)
        step = next(enough, own)
    why = "as chosen" if choices.period else "like the dates" if step == own else "to suit the span"
    text = f"Each period is {_spelled(step)}, {why}."
    ledger.draft.notes.append(Remark(text, "period", step.length or ""))
    return step


def _is_by_day(ledger: Ledger, days: Ints, choices: Choices) -> bool:
    """Whether a list's history is a daily one, although it has several lines for a day."""
    draft = ledger.draft
    if not draft.has_own_history or draft.table is None:
        return False
    every_day = is_unbroken(days) and ledger.used.sum() >= len(days) * len(draft.table)
    return choices.season > 1 or bool(every_day)


def _leave_out_part(ledger: Ledger, entries: Flags, step: PeriodGrid, end: str, day: int) -> None:
    ledger.leave_out(entries, f"in a part-{step.length} at the {end}")
    text = (
        f"The dates {end} on {date_of(day)}, so that {step.length} is not whole and was left out."
    )
    ledger.draft.notes.append(Remark(text, "period"))


def _steps_in(numbers: Ints, days: Ints, own: PeriodGrid, step: PeriodGrid, orders: bool) -> Ints:
    """How many of the file's own steps each of these periods has; -1 for a closed day."""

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


def _label(day: datetime.date, step: PeriodGrid) -> str:
    if step.length == "quarter" and step.origin == 0:
        return f"{day.year}-Q{(day.month + 2) // 3}"
    return day.isoformat()[:7] if step.in_months else day.isoformat()
