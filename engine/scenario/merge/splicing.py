"""Splicing a file's lines into a history, so that it equals one made of all the lines at once.

A history holds only totals for its periods. So the first and the last period, which a later file
may add to, are kept by day as well. Where a file repeats days that the history has, its lines
replace those of its own stores and products. All others keep their past.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints

# What a scenario holds of a day: nothing, its period's total, or its own lines too.
NO_LINES, IN_TOTAL, BY_DAY = 0, 1, 2


class Lines(NamedTuple):
    """Units sold, with an entry for each line. Days count from 1 January 1970."""

    product: Ints
    store: Ints
    day: Ints
    units: Floats

    def only(self, kept: Flags) -> "Lines":
        return Lines(self.product[kept], self.store[kept], self.day[kept], self.units[kept])

    def followed_by(self, more: "Lines") -> "Lines":
        return Lines._make(np.concatenate(pair) for pair in zip(self, more, strict=True))

    def by_day(self) -> "Lines":
        """Add up the lines of each product, store and day, and sort them in that order."""
        if not len(self.units):
            return self
        first = self.day.min()
        indexes = self.product, self.store, self.day - first
        shape = [int(own.max()) + 1 for own in indexes]
        cells, of_line = np.unique(np.ravel_multi_index(indexes, shape), return_inverse=True)
        product, store, day = np.unravel_index(cells, shape)
        return Lines(product, store, day + first, np.bincount(of_line, self.units).astype(float))

    def order_days(self, product: int) -> "Lines":
        """Count the days on which each store ordered, as one unit a day of a made-up product."""
        sold = self.by_day()
        sold = sold.only(sold.units > 0)
        days = sold._replace(product=np.full(len(sold.units), product)).by_day()
        return days._replace(units=np.ones(len(days.units)))


@dataclass(frozen=True, eq=False)
class Calendar:
    """The days that a scenario's history and a file cover together, cut into periods.

    Where periods have no dates, each one's index stands for its only day.
    """

    # The whole periods, and how many of the files' own steps each has: 0 if the files lack the
    # period, and -1 for a closed day. A step is the day, week or month that a line is for.
    periods: list[str]
    steps: Ints
    is_dated: bool
    # The rest have an entry for each day that has a line, in order of time.
    days: Ints
    step_of: Ints
    # An index into `periods`, or -1 if the day's period is not whole.
    period_of: Ints
    # NO_LINES, IN_TOTAL or BY_DAY for the scenario, and whether the file has a line.
    held: Ints
    in_file: Flags
    # Whether a later file could add lines to the day's period.
    is_at_end: Flags
    # The first and the last day of a stretch between the two that neither covers, if there is one.
    hole: tuple[int, int] | None = None
    # The file's days that lie far from the rest. They are not among `days`.
    strays: Sequence[int] = ()

    def index(self, lines: Lines) -> Ints:
        """Return each line's entry among the days."""
        return np.searchsorted(self.days, lines.day)

    @cached_property
    def is_old(self) -> Flags:
        """Whether the scenario has lines for each day's step."""
        return np.isin(self.step_of, self.step_of[self.held != NO_LINES])

    @cached_property
    def is_renewed(self) -> Flags:
        """Whether the file speaks for each day, in place of the scenario.

        It does from its first day to its last, unless it lacks most of the scenario's days in
        between. Then its lines there are stragglers, and not the same days exported again.
        """
        steps = self.step_of[self.in_file]
        within = (steps[0] <= self.step_of) & (self.step_of <= steps[-1])
        repeated = np.isin(self.step_of[within & self.is_old], steps)
        return within & (~self.is_old | (2 * repeated.sum() >= len(repeated)))

    def count_steps(self, days: Flags) -> Ints:
        """Count, for each period, the steps that these days fall in."""
        _, firsts = np.unique(self.step_of[days], return_index=True)
        periods = self.period_of[days][firsts]
        return np.bincount(periods[periods >= 0], minlength=len(self.periods))

    def totals(self, lines: Lines, shape: tuple[int, ...]) -> Floats:
        """Add up the lines of whole periods, as products × periods × stores."""
        period = self.period_of[self.index(lines)]
        whole = lines.only(period >= 0)
        cells = np.ravel_multi_index((whole.product, period[period >= 0], whole.store), shape)
        return np.bincount(cells, whole.units, int(np.prod(shape))).astype(float).reshape(shape)


class Spliced(NamedTuple):
    # Products × periods × stores, with NaN for a gap.
    units: Floats
    # The lines that are known by day: those that the scenario still holds, and the file's.
    lines: Lines
    # For each of the file's lines, whether it was used.
    used: Flags
    # For each product, the scenario's units that the file's took the place of.
    replaced: Floats
    # Those of the scenario's lines that were known by day, and that the file's took the place of.
    dropped: Lines


def splice(
    old: Floats,
    recorded: Flags,
    had: Flags,
    held: Lines,
    new: Lines,
    calendar: Calendar,
    has_gaps: bool,
) -> Spliced:
    """Join a file's `new` lines with the `old` totals and the lines that are `held` by day.

    `old` is products × the calendar's periods × stores. It has a series where `recorded`, in the
    periods that the scenario `had`. With `has_gaps` a missing line is a gap, and otherwise 0.
    """
    products, stores = np.zeros(len(old), dtype=bool), np.zeros(old.shape[2], dtype=bool)
    products[new.product] = stores[new.store] = True
    in_file = np.outer(products, stores)
    # A total stays if any part of it is neither in the file nor held by day.
    in_total = calendar.held == IN_TOTAL
    touched = calendar.count_steps(calendar.in_file) > 0
    rebuilt = touched & (calendar.count_steps(in_total & ~calendar.is_renewed) == 0)
    stays = had[:, None] & recorded[:, None] & ~(rebuilt[:, None] & in_file[:, None])

    def total_stays(lines: Lines, totals: Flags = stays) -> Flags:
        period = calendar.period_of[calendar.index(lines)]
        return (period >= 0) & totals[lines.product, period, lines.store]

    # A line cannot be in a total of 0 already, nor in one that lacks its day.
    day = calendar.index(new)
    is_counted = total_stays(new, stays & (np.nan_to_num(old) != 0))
    used = ~calendar.is_old[day] | (calendar.is_renewed[day] & ~is_counted)
    dropped = calendar.is_renewed[calendar.index(held)] & in_file[held.product, held.store]
    dropped &= ~total_stays(held)
    added = held.only(~dropped & ~total_stays(held)).followed_by(new.only(used))
    units = np.where(stays, old, 0) + calendar.totals(added, old.shape)
    if has_gaps:
        found = calendar.totals(added._replace(units=np.ones(len(added.units))), old.shape)
        found += stays * calendar.count_steps(calendar.is_old)[:, None]
        due = calendar.steps[:, None]
        units[((found < due) | (due == 0)) & ~(stays & ~touched[:, None])] = np.nan
    has_series = recorded.copy()
    for lines in (held, new):
        has_series[lines.product, lines.store] = True
    np.copyto(units, np.nan, where=~has_series[:, None])

    was_total = had & (calendar.count_steps(in_total) > 0)
    replaced = np.nansum(old, axis=(1, 2), where=~stays & was_total[:, None])
    replaced += np.bincount(held.product[dropped], held.units[dropped], len(old))
    lines = held.only(~dropped).followed_by(new.only(used))
    return Spliced(units, lines, used, replaced, held.only(dropped))
