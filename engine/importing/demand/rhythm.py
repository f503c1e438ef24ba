"""The rhythm of a file's dates: its step, its closed weekdays and its stray dates.

Days are counted from 1 January 1970, and come sorted and distinct.
"""

import datetime
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints
from engine.importing.choices import PeriodLength

DAY_0 = datetime.date(1970, 1, 1)
MONDAY = 4
# A stray date is over a year, and this many usual steps, from the rest; and has few of the rows.
_STRAY_STEPS = 8
_STRAY_SHARE = 0.05
# A single date at either end is a stray sooner: this many days away, and _STRAY_STEPS times as
# far as any other two dates are apart.
_LONE_DAYS = 60
# A weekday that never occurs is closed if the dates span this long and fill this share of the rest.
_DAYS_TO_SEE_CLOSING = 11
_OPEN_SHARE = 0.8


class PeriodGrid(NamedTuple):
    """Periods of `size` days or months, one of which begins at day or month `origin`."""

    size: int
    in_months: bool = False
    origin: int = 0

    @property
    def length(self) -> PeriodLength | None:
        return next((name for name, step in STEPS.items() if step[:2] == self[:2]), None)

    @property
    def days(self) -> int:
        return self.size * (30 if self.in_months else 1)

    def number(self, days: Ints) -> Ints:
        """Return the number of the period that each day is in."""
        return ((_months(days) if self.in_months else days) - self.origin) // self.size

    def first_day(self, numbers: Ints) -> Ints:
        starts = numbers * self.size + self.origin
        if self.in_months:
            return starts.astype("datetime64[M]").astype("datetime64[D]").astype(np.intp)
        return starts


STEPS: dict[PeriodLength, PeriodGrid] = {
    "day": PeriodGrid(1),
    "week": PeriodGrid(7, origin=MONDAY),
    "month": PeriodGrid(1, True),
    "quarter": PeriodGrid(3, True),
}


def date_of(day: int) -> datetime.date:
    return DAY_0 + datetime.timedelta(int(day))


def own_step(days: Ints) -> PeriodGrid:
    """Find the longest step that the dates keep to, allowing for dates that a holiday shifted."""
    if len(days) < 2:
        return STEPS["day"]
    gaps, months = np.diff(days), _months(days)
    common = int(np.gcd.reduce(gaps))
    if np.diff(months).all() and gaps.min() >= 25 and not (gaps == 28).all():
        size = int(np.gcd.reduce(np.diff(months)))
        if size in (3, 6, 12) or size == np.median(np.diff(months)):
            at_ends = (months % 3 == 2).all() and (_months(days + 7) > months).all()
            return PeriodGrid(size, True, 0 if size == 3 and at_ends else int(months[0]) % size)
    if common % 7 == 0:
        size = common if len(days) > 2 and np.median(gaps) == common else 7
        return PeriodGrid(size, origin=int(days[0]) % size)
    if gaps.min() >= 4 and np.median(gaps) == 7:
        usual = int(np.bincount(days % 7).argmax())
        for step in (STEPS["week"], PeriodGrid(7, origin=usual), PeriodGrid(7, origin=usual - 3)):
            if np.diff(step.number(days)).all():
                return step
    return STEPS["day"]


def are_period_marks(days: Ints) -> bool:
    """Say whether dates are too far apart for a daily history, such as each 1st and 15th."""
    return len(days) > 1 and bool(np.diff(days).min() >= 4)


def is_unbroken(days: Ints) -> bool:
    """Say whether the dates follow each other at their own step, with none missing."""
    step = own_step(days)
    if step.length == "day":
        return int(is_open(np.arange(days[0], days[-1] + 1), days).sum()) == len(days)
    return bool((np.diff(step.number(days)) == 1).all())


def is_open(asked: Ints, days: Ints) -> Flags:
    """Say whether each day asked about is on a weekday that the file does business on."""
    weekdays, span = np.unique(days % 7), np.arange(days[0], days[-1] + 1)
    filled = len(days) / np.isin(span % 7, weekdays).sum()
    if len(span) < _DAYS_TO_SEE_CLOSING or filled < _OPEN_SHARE:
        return np.ones(len(asked), dtype=bool)
    return np.isin(asked % 7, weekdays)


def main_span(days: Ints, rows: Ints) -> tuple[int, int]:
    """Return the first and the last day that is no stray. `rows` counts each day's rows."""
    gaps = np.diff(days)
    first, last = 0, len(days) - 1
    if len(days) > 2:
        usual = np.sort(gaps)[(len(gaps) - 1) // 2]
        for gap in np.flatnonzero(gaps > max(366, _STRAY_STEPS * usual)).tolist():
            before = rows[: gap + 1].sum() / rows.sum()
            if before <= _STRAY_SHARE or (gap == 0 and before < 1 / 3):
                first = gap + 1
            elif 1 - before <= _STRAY_SHARE or (gap == len(gaps) - 1 and before > 2 / 3):
                last = min(last, gap)
    if last - first > 2:
        start, *between, end = gaps[first:last].tolist()
        is_far = np.array([start, end]) > max(_LONE_DAYS, _STRAY_STEPS * max(between))
        early, late = (is_far & (rows[[first, last]] <= _STRAY_SHARE * rows.sum())).tolist()
        first, last = first + early, last - late
    return int(days[first]), int(days[last])


def part_ends(days: Ints, own: PeriodGrid, step: PeriodGrid) -> tuple[bool, bool]:
    """Say whether the file covers only a part of its first period, and of its last.

    Days without a row at an end are no sign of that if such silences occur within the file.
    """
    ends = days[[0, -1]]
    numbers = step.number(ends)
    if own.days > 1:
        beyond = own.first_day(own.number(ends) + np.array([-1, 1]))
        if not own.in_months:
            beyond = ends + np.array([-own.size, own.size])
        first, last = (step.number(beyond) == numbers).tolist()
        return first, last
    start, stop = step.first_day(numbers + np.array([0, 1]))
    calendar = np.arange(start, stop)
    open_days = calendar[is_open(calendar, days)]
    first, last = np.searchsorted(open_days, ends)
    # A month may also begin or end on a holiday.
    usual = max(usual_silence(days), step.days // 30)
    return bool(first > usual), bool(len(open_days) - 1 - last > usual)


def usual_silence(days: Ints) -> int:
    """Return how many open days in a row may pass without a date, leaving rare gaps aside."""
    calendar = np.arange(days[0], days[-1] + 1)
    places = np.searchsorted(calendar[is_open(calendar, days)], days)
    return int(np.quantile(np.diff(places, prepend=-1) - 1, 0.99, method="higher"))


def _months(days: Ints) -> Ints:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.intp)
