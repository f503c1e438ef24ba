"""Demand for restocking all year: its rate, and the forecast's errors over whole covers.

A *cover* is the number of periods that an order must last. Errors in neighbouring periods tend to
go the same way, so the deviation over a cover grows faster than the square root of its length.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats
from engine.forecasting.blending import Blend, Blender
from engine.forecasting.cycles import ratio, shared_pattern
from engine.forecasting.lifetimes import trading
from engine.forecasting.outlook import Outlook, least_periods, outlook_at, plain_outlook

# The power of time by which the deviation of independent periods grows.
INDEPENDENT = 0.5
# A part of a year is scaled up or down by at most this factor, for the time of year that it was.
_MOST_SEASONAL = 4


class Covers(NamedTuple):
    """The covers that a fit must suit, in periods. `pooled` is the warehouse's."""

    shortest: int
    longest: int
    pooled: int

    @classmethod
    def spanning(cls, covers: Sequence[int], pooled: int) -> "Covers":
        """Take the shortest and the longest of some covers. None counts as under one period."""
        return cls(max(min(covers), 1), max(*covers, 1), max(pooled, 1))

    def measurable(self, periods: int) -> "Covers | None":
        """The nearest covers whose errors so many periods can show, or None if they are too few.

        The shortest and the longest always differ, since it takes two to show how errors grow.
        """
        longest = max(self.longest, 2)
        while longest >= 2 and least_periods(longest, 0) > periods:
            longest -= 1
        if longest < 2:
            return None
        shortest = self.shortest if self.shortest < longest else longest // 2
        return Covers(shortest, longest, min(self.pooled, longest))


@dataclass(frozen=True)
class CoverFit:
    """Each store's demand in a period. One with too little history has NaN for both figures.

    Over a cover of n periods the deviation is `sd` × n to the power of `growth`.
    """

    mean: Floats
    sd: Floats
    # Each of these is None if the history cannot show it.
    growth: float | None
    correlation: float | None
    # The stores that opened during the latest year, and those that have closed.
    opened: Flags
    closed: Flags


class CoverForecasts:
    """One product's forecasts over any cover, from every origin. Each cover is forecast once.

    Parameters
    ----------
    units
        The sales: a row for each period, a column for each store, and NaN for a gap.
    cycle
        The number of periods in a cycle, from `cycle_of`.
    year
        The number of periods in a year.
    """

    def __init__(self, units: Floats, cycle: float | None, year: int) -> None:
        self._units, self._cycle, self._year = units, cycle, year
        self._blends: dict[tuple[int, int], Blend] = {}

    def expected(self, cover: int, lead: int = 0) -> Floats:
        """Return for each origin and store the forecast of `cover` periods that follow `lead`."""
        if cover == 0:
            return np.zeros((len(self._units) + 1, self._units.shape[1]))
        return np.nan_to_num(self._blend(cover, lead).mean)

    def fit(self, covers: Covers, origin: int | None = None) -> CoverFit:
        """Fit the demand to the periods before `origin`, or else to the whole history.

        With σ1 and σ2 a store's deviations over the shortest and the longest cover, n1 and n2:

            growth = ln(Σσ2 / Σσ1) / ln(n2 / n1),   kept from 0 to 1
            sd     = the average of σ1 / n1^growth and σ2 / n2^growth

        So the stores' deviations add up to what was measured, at both covers.
        """
        units = self._units[:origin]
        open_in = trading(units, self._cycle, self._year)
        mean = _latest_rate(np.where(open_in, units, np.nan)[-self._year :])
        closed = ~open_in[-1]
        mean[closed] = 0
        plain = plain_outlook(units, 1)
        sd, growth, correlation = plain.sd, None, plain.correlation
        if measurable := covers.measurable(len(units)):
            found = {cover: self._errors(len(units), cover, mean) for cover in set(measurable)}
            short, long, pooled = measurable
            growth = _growth(found[short].sd, found[long].sd, long / short)
            power = INDEPENDENT if growth is None else growth
            both = np.array([found[cover].sd / cover**power for cover in (short, long)])
            measured = ratio(np.nansum(both, axis=0), (~np.isnan(both)).sum(axis=0))
            sd, correlation = np.where(np.isnan(measured), sd, measured), found[pooled].correlation
        sd = np.where(mean == 0, 0, sd)
        known = ~np.isnan(mean + sd)
        opened = ~open_in[-self._year :][0] & ~closed
        mean, sd = np.where(known, [mean, sd], np.nan)
        return CoverFit(mean, sd, growth, correlation, opened, closed)

    @cached_property
    def _blender(self) -> Blender:
        return Blender(self._units, self._cycle)

    def _blend(self, cover: int, lead: int = 0) -> Blend:
        if (cover, lead) not in self._blends:
            self._blends[cover, lead] = self._blender.blend(cover, lead)
        return self._blends[cover, lead]

    def _errors(self, origin: int, cover: int, mean: Floats) -> Outlook:
        """Measure the errors at the size of the year's demand, whatever the next cover's is."""
        plain = plain_outlook(self._units[:origin], cover)
        return outlook_at(self._blend(cover), origin, cover, 0, plain, mean * cover)


def _latest_rate(year: Floats) -> Floats:
    """Return each store's average sales in a period, or NaN if it has no figure.

    A store that has figures for only part of the year is taken to follow the others in the rest.
    """
    seen = ~np.isnan(year)
    rate = ratio(np.nansum(year, axis=0), seen.sum(axis=0))
    if (seen.any(axis=0) & ~seen.all(axis=0)).any():
        pattern = shared_pattern(year)[:, 0]
        scale = ratio(pattern[seen.any(axis=1)].mean() * seen.sum(axis=0), pattern @ seen)
        scale = np.clip(np.nan_to_num(scale, nan=1), 1 / _MOST_SEASONAL, _MOST_SEASONAL)
        rate *= np.where(seen.all(axis=0), 1, scale)
    return np.maximum(rate, 0)


def _growth(short: Floats, long: Floats, stretch: float) -> float | None:
    """Return the power of `stretch` by which the deviations grow, or None if there are none."""
    both = ~np.isnan(short + long)
    before, after = short[both].sum(), long[both].sum()
    if not before:
        return None
    return math.log(min(max(after / before, 1), stretch), stretch)
