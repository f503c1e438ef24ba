"""Reading the periods that a table names as days of the calendar."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Ints
from engine.importing.cells.dates import Dated, read_date
from engine.importing.cells.periods import shape_of
from engine.importing.choices import Choices, PeriodLength, Question, Remark
from engine.importing.demand.rhythm import DAY_0, STEPS, PeriodGrid, is_unbroken, own_step
from engine.importing.draft import Draft


@dataclass(frozen=True)
class Dates:
    """For each label its first day, if it is `readable`."""

    days: Ints
    readable: Flags
    # What the labels name: a day, a week, a month or a quarter.
    length: PeriodLength
    # If not, the days only put the labels in order.
    certain: bool = True

    @property
    def distinct(self) -> Ints:
        return np.unique(self.days[self.readable])

    def step(self, days: Ints) -> PeriodGrid:
        """The step of the file, of which these are the distinct days."""
        return own_step(days) if self.length == "day" else STEPS[self.length]


def read_dates(
    labels: list[str], rows: Ints, draft: Draft, choices: Choices, orders: bool
) -> Dates | None:
    """None if the periods are only numbered or named. `rows` counts each label's uses."""
    by_day, by_month = (_reading(labels, rows, day_first) for day_first in (True, False))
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
        draft.notes.append(Remark(text, "day_first"))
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
    draft.notes.append(Remark(text, "day_first"))
    return replace(by_day, certain=False)


def _reading(labels: list[str], rows: Ints, day_first: bool) -> Dates:
    found: list[Dated | None] = [
        read_date(label, day_first) if count else None
        for label, count in zip(labels, rows.tolist(), strict=True)
    ]
    lengths = Counter(dated.length for dated in found if dated)
    length = lengths.most_common(1)[0][0] if lengths else "day"
    days = [(dated.day - DAY_0).days if dated else 0 for dated in found]
    readable = [dated is not None and dated.length == length for dated in found]
    return Dates(np.array(days, dtype=np.intp), np.array(readable, dtype=bool), length)


def _is_no_calendar(labels: list[str], rows: Ints, dates: Dates) -> bool:
    """As with a 13th period, a week 0, or "Jan 15" and "Jan 22" for days without a year."""
    if dates.length == "day":
        return False
    shapes = {shape_of(labels[code]) for code in np.flatnonzero(dates.readable)}
    unread = np.flatnonzero(~dates.readable & (rows > 0))
    if any(shape_of(labels[code]) in shapes for code in unread):
        return True
    numbers = dates.step(dates.distinct).number(dates.distinct)
    return len(numbers) > 1 and bool(np.median(np.diff(numbers)) > 6)
