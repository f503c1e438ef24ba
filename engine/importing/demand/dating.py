"""Reading the periods that a table names as days of the calendar."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Ints
from engine.importing.cells.dates import Dated, read_date, six_digits_spelled, written_form
from engine.importing.cells.periods import shape_of, years_and_numbers
from engine.importing.choices import Choices, PeriodLength, Question, Remark
from engine.importing.demand.rhythm import DAY_0, STEPS, PeriodGrid, date_of, is_unbroken, own_step
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.weights import period_field
from engine.importing.tables.table import Coded
from engine.presentation.history import day_text


@dataclass(frozen=True)
class Dates:
    """The first day of the period that each label names, where the label is `readable`."""

    days: Ints
    readable: Flags
    # What the labels name: a day, a week, a month or a quarter.
    length: PeriodLength
    # If not, the days only put the labels in order.
    certain: bool = True
    # Whether the day was read before the month, or None if that made no difference.
    day_first: bool | None = None

    @property
    def distinct(self) -> Ints:
        return np.unique(self.days[self.readable])

    def step(self, days: Ints) -> PeriodGrid:
        """Return the time between the file's dates, given its distinct days."""
        return own_step(days) if self.length == "day" else STEPS[self.length]


@dataclass(frozen=True)
class Dating:
    """What a table's periods say of time."""

    # None if the periods are only numbered or named.
    dates: Dates | None
    # The first day of each entry's period. None unless the dates are certain.
    days: Ints | None
    # Why a label cannot be used, under its code.
    bad: dict[int, str]
    notes: list[Remark]

    @property
    def day_first(self) -> bool | None:
        return self.dates.day_first if self.dates else None


def date_periods(
    periods: Coded, used: Flags, choices: Choices, orders: bool, heading: str = ""
) -> Dating:
    """Read the periods of the entries in use as dates. `heading` is that of their column."""
    labels, notes = periods.labels, list[Remark]()
    bad = {labels.index(""): "is empty"} if "" in labels else {}
    rows = np.bincount(periods.codes[used], minlength=len(labels))
    rows[list(bad)] = 0
    if not rows.any():
        return Dating(None, None, bad, notes)
    lengths = (choices.period, *map(period_field, [heading, *heading_words(heading)]))
    spelled = _spelled_out(labels, "week" in lengths)
    dates = _either_way_round(spelled, rows, notes, choices, orders)
    if dates is None or not dates.certain:
        return Dating(dates, None, bad, notes)
    if not dates.readable.any():
        raise Question("None of the dates can be read that way round.", "day_first")
    dates = _with_converted_dates(spelled, dates, notes, choices.swap_dates)
    what = "date" if dates.length == "day" else dates.length
    unread = np.flatnonzero(~dates.readable & (rows > 0)).tolist()
    bad |= {code: f"'{labels[code][:40]}' is not a {what}" for code in unread}
    return Dating(dates, dates.days[periods.codes], bad, notes)


def _spelled_out(labels: list[str], in_weeks: bool) -> list[str]:
    """Spell labels such as 03.2024 and 202314 as months, or as weeks if any is beyond the 13th.

    Thirteen periods in a year are neither, unless `in_weeks` says so.
    """
    pairs = years_and_numbers(labels)
    if not all(pair for pair, label in zip(pairs, labels, strict=True) if label):
        labels = six_digits_spelled(labels)
        pairs = years_and_numbers(labels)
    highest = max((pair[1] for pair in pairs if pair), default=0)
    mark = "W" if in_weeks or highest > 13 else ""
    return [
        f"{pair[0]}-{mark}{pair[1]:02}" if pair else label
        for pair, label in zip(pairs, labels, strict=True)
    ]


def _with_converted_dates(
    labels: list[str], dates: Dates, notes: list[Remark], swap: bool | None
) -> Dates:
    """Doubt, or swap back, the dates that a spreadsheet may have read the wrong way round.

    Opening 03/04/2024 and 03/13/2024 with the day first turns one into 3 April, and leaves the
    other as text. The sign is a form of date in which no day is past the 12th, beside another.
    """
    forms = np.array([written_form(label) for label in labels])
    in_use = sorted(set(forms[dates.readable].tolist()))
    if len(in_use) < 2 or dates.length != "day" or swap is False:
        return dates
    for form in in_use:
        codes = np.flatnonzero(dates.readable & (forms == form))
        read = [date_of(day) for day in dates.days[codes]]
        if max(own.day for own in read) > 12:
            continue
        days = dates.days.copy()
        days[codes] = [(own.replace(month=own.day, day=own.month) - DAY_0).days for own in read]
        moved = np.flatnonzero(days != dates.days)
        # Text that was converted and saved as text again usually still reads as it did at first.
        closer = np.ptp(days[dates.readable]) < 0.9 * np.ptp(dates.days[dates.readable])
        if not len(moved) or (form and not closer):
            continue
        before, after = (day_text(date_of(own[moved[0]])) for own in (dates.days, days))
        if swap:
            text = f"Swapped back the day and month of {len(moved):,} dates: {before} is {after}."
            notes.append(Remark(text, "swap_dates"))
            return replace(dates, days=days)
        text = (
            f"The dates are stored in two ways, and Excel may have swapped the day and month of "
            f"{len(moved):,} of them. If so, {before} should be {after}."
        )
        notes.append(Remark(text, "swap_dates", doubt=True, guessed=("swap_dates",)))
        break
    return dates


def _either_way_round(
    labels: list[str], rows: Ints, notes: list[Remark], choices: Choices, orders: bool
) -> Dates | None:
    """Settle whether the day or the month comes first, and ask if that matters and is unclear."""
    by_day, by_month = (_reading(labels, rows, day_first) for day_first in (True, False))
    if np.array_equal(by_day.days, by_month.days):
        by_day = by_month = replace(by_day, day_first=None)
    readings = {True: by_day, False: by_month}
    best = max(readings.values(), key=lambda dates: int(rows[dates.readable].sum()))
    if 2 * rows[best.readable].sum() <= rows.sum() or _is_no_calendar(labels, rows, best):
        return None
    if choices.day_first is not None:
        return readings[choices.day_first]
    differing = np.flatnonzero(by_day.days != by_month.days)
    if rows[by_day.readable].sum() != rows[by_month.readable].sum() or not len(differing):
        return best
    example = labels[differing[0]]
    if example.count(".") >= 2:  # nobody writes the month first with points
        return by_day
    unbroken = [day_first for day_first, dates in readings.items() if is_unbroken(dates.distinct)]
    if len(unbroken) == 1 and len(best.distinct) > 2:
        text = (
            f"Read dates such as '{example}' with the {'day' if unbroken[0] else 'month'} first, "
            "since only then are they evenly spaced."
        )
        notes.append(Remark(text, "day_first"))
        return readings[unbroken[0]]
    known = np.flatnonzero(best.readable)
    in_order = np.array_equal(np.argsort(by_day.days[known]), np.argsort(by_month.days[known]))
    if orders or choices.period or not best.readable[rows > 0].all():
        matters = True
    else:
        matters = (choices.season > 1 and not in_order) or (choices.gaps_are_zero and not unbroken)
    if matters:
        text = f"Dates such as '{example}' could have the day or the month first."
        raise Question(text, "day_first")
    text = (
        f"Dates such as '{example}' could have the day or the month first, so each was taken "
        "as one period."
    )
    text += "" if in_order else " They may not be in order of time."
    notes.append(Remark(text, "day_first", doubt=not in_order))
    return replace(by_day, certain=False, day_first=None)


def _reading(labels: list[str], rows: Ints, day_first: bool) -> Dates:
    found: list[Dated | None] = [
        read_date(label, day_first) if count else None
        for label, count in zip(labels, rows.tolist(), strict=True)
    ]
    lengths = Counter(dated.length for dated in found if dated)
    length = lengths.most_common(1)[0][0] if lengths else "day"
    days = [(dated.day - DAY_0).days if dated else 0 for dated in found]
    readable = [dated is not None and dated.length == length for dated in found]
    return Dates(
        np.array(days, dtype=np.intp), np.array(readable, dtype=bool), length, day_first=day_first
    )


def _is_no_calendar(labels: list[str], rows: Ints, dates: Dates) -> bool:
    """Say whether labels only look like months or weeks, as with a 13th month or a week 0."""
    if dates.length == "day":
        return False
    shapes = {shape_of(labels[code]) for code in np.flatnonzero(dates.readable)}
    unread = np.flatnonzero(~dates.readable & (rows > 0))
    if any(shape_of(labels[code]) in shapes for code in unread):
        return True
    numbers = dates.step(dates.distinct).number(dates.distinct)
    return len(numbers) > 1 and bool(np.median(np.diff(numbers)) > 6)
