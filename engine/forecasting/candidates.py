"""The simple methods that a forecast blends.

Each gives a row for every origin from 0 to the history's length, and row t rests on the periods
before t alone. All but one are a level times a pattern: the level is smoothed sales over the
smoothed pattern, which zeros do not upset as they would a smoothed ratio.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.forecasting.cycles import earlier_cycles, ratio, sums_ahead

# The weight of the newest period. At 0 all periods count alike, which is the running mean.
_WEIGHTS = np.array([0, 0.03, 0.1, 0.25, 0.6])
_TOTAL_WEIGHTS = _WEIGHTS[2:]
_TREND_WEIGHTS = np.array([0.02, 0.1])
# A trend's slope shrinks by this factor in each coming period.
_DAMPING = 0.98
# This share of an average period is added to both sides of a level's ratio.
_STEADYING = 0.1
# Sales are not taken to grow to more than so many times a store's own pattern or best season.
_MOST_GROWTH = 4
_CYCLE_NAMES = {7: "weekly", 4: "yearly", 12: "yearly", 52: "yearly", 364: "yearly"}
# The index, in `_WEIGHTS` and among the candidates, of the level that stands in for a missing one.
_RECENT = 2


@dataclass(frozen=True)
class Candidate:
    """One method's forecasts, with a row for each origin and a column for each store.

        forecast = level · Σ pattern + slope · Σ damped steps

    The sums run over the season's periods. `words` names the method to a planner.
    """

    words: str
    level: Floats
    # From `earlier_cycles`, or None for a flat one.
    pattern: Floats | None = None
    cycle: int = 0
    slope: Floats | None = None
    # Whether it is the store's long-run share of a forecast of the total.
    top_down: bool = False


def smoothed(values: Floats, weights: Floats) -> Floats:
    """Return for each weight α and origin t the fading sum S_t = (1 − α)·S_(t−1) + value_(t−1).

    The result's axes are weights, origins and columns, and S_0 is 0.

    >>> smoothed(np.array([[8.0], [2.0]]), np.array([0.5]))[0, :, 0].tolist()
    [0.0, 8.0, 6.0]
    """
    sums = np.zeros((len(values) + 1, len(weights), values.shape[1]))
    kept = 1 - weights[:, None]
    for period, row in enumerate(values):
        np.multiply(sums[period], kept, out=sums[period + 1])
        sums[period + 1] += row
    return sums.transpose(1, 0, 2)


def _levels(units: Floats, pattern: Floats, weights: Floats = _WEIGHTS) -> Floats:
    """Return smoothed sales over the smoothed pattern, for each weight, origin and store."""
    seen = ~np.isnan(units + pattern)
    sold, expected = (smoothed(np.where(seen, each, 0), weights) for each in (units, pattern))
    # Some of an average period keeps a lull in the pattern from making the level soar.
    average = _STEADYING / np.maximum(np.arange(len(units) + 1.0), 1)[:, None]
    return ratio(sold + average * sold[0], expected + average * expected[0])


def _trends(units: Floats) -> Iterator[Candidate]:
    """Fit straight lines by least squares, in which older periods fade."""
    seen, time = ~np.isnan(units), np.arange(len(units) + 1.0)[:, None]
    known, past = np.where(seen, units, 0), time[:-1]
    count = smoothed(seen.astype(float), _TREND_WEIGHTS)
    share = ratio(np.ones(1), count)
    middle, square, mean, product = (
        smoothed(each, _TREND_WEIGHTS) * share
        for each in (seen * past, seen * past**2, known, known * past)
    )
    # The added spread keeps a line through a few periods from being steep.
    slopes = (product - middle * mean) / (np.abs(square - middle**2) + 20 * share)
    for level, slope in zip(mean + slopes * (time - middle), slopes, strict=True):
        yield Candidate("the trend", level, slope=slope)


def candidates(units: Floats, shared: Floats, cycles: list[float]) -> Iterator[Candidate]:
    """Yield every method's forecasts, starting with the running mean.

    `shared` comes from `shared_pattern`. A level is NaN where its method cannot be used yet.
    """
    flat = _levels(units, np.ones((len(units), 1)))
    for weight, level in zip(_WEIGHTS, flat, strict=True):
        yield Candidate("the recent level" if weight else "the average so far", level)
    yield from _trends(units)
    # Top-down: a store with few sales shows its share of the total, but not how demand moves.
    share = _levels(units, shared, _WEIGHTS[:1])[0]
    for level in _levels(shared, np.ones_like(shared), _TOTAL_WEIGHTS):
        yield Candidate("the recent level of all stores", share * level, top_down=True)
    for cycle in cycles:
        length = round(cycle)
        name = _CYCLE_NAMES.get(length, "repeating")
        common = earlier_cycles(shared, cycle)
        words = f"the {name} pattern of all stores"
        for level in _levels(units, common[:-length]):
            yield Candidate(words, level, common, length)
        for level in _levels(shared, common[:-length], _TOTAL_WEIGHTS):
            yield Candidate(words, share * level, common, length, top_down=True)
        # A gap takes what the other stores suggest for it.
        filled = np.where(np.isnan(units), flat[_RECENT, :-1] * _relative(shared), units)
        own = earlier_cycles(filled, cycle)
        for level in np.minimum(_levels(units, own[:-length]), _MOST_GROWTH):
            yield Candidate(f"each store's own {name} pattern", level, own, length)
        last = earlier_cycles(filled, cycle, 1)
        for words, pattern in (("average", own), ("last", last)):
            usable = np.where(np.isnan(pattern[: len(units) + 1]), np.nan, 1)
            yield Candidate(f"repeating the {words} {name} cycle", usable, pattern, length)


def _relative(shared: Floats) -> Floats:
    """Return each period of the shared pattern over that pattern's recent level."""
    return ratio(shared, _levels(shared, np.ones_like(shared))[_RECENT, :-1])


def _trend_steps(periods: int) -> Floats:
    """Return how many slopes each coming period adds to the level, as the trend is damped."""
    return np.cumsum(_DAMPING ** np.arange(periods)) - 1


def _ceilings(units: Floats, season: int) -> Floats:
    """Return the most that may be forecast at each origin and store: a multiple of its best season.

    A pattern from a few sparse sales could otherwise give any figure at all.
    """
    sold, seen = np.zeros((2, len(units) + season, units.shape[1]))
    np.cumsum(np.fmax(units, 0), axis=0, out=sold[season:])
    np.cumsum(~np.isnan(units), axis=0, out=seen[season:])
    rates = np.zeros((len(units) + 1, units.shape[1]))
    rates[1:] = (sold[season:] - sold[:-season]) / np.maximum(seen[season:] - seen[:-season], 1)
    return _MOST_GROWTH * season * np.maximum.accumulate(rates, axis=0)


def season_sums(found: list[Candidate], units: Floats, lead: int, season: int) -> Floats:
    """Return the forecast of the season's sum, for each candidate, origin and store."""
    sums = np.empty((len(found), *found[0].level.shape))
    ahead: dict[int, Floats] = {}
    for row, each in zip(sums, found, strict=True):
        if each.pattern is None:
            np.multiply(each.level, season, out=row)
        else:
            if id(each.pattern) not in ahead:
                ahead[id(each.pattern)] = sums_ahead(each.pattern, each.cycle, lead, season)
            np.multiply(each.level, ahead[id(each.pattern)], out=row)
        if each.slope is not None:
            row += each.slope * _trend_steps(lead + season)[lead:].sum()
    return np.minimum(_usable(sums), _ceilings(units, season), out=sums)


def coming_periods(found: list[Candidate], sums: Floats, lead: int, season: int) -> Floats:
    """Return the forecast for each candidate, period after the history, and store.

    The periods of the season are scaled to add up to `sums`, which comes from `season_sums`.
    """
    periods = lead + season
    paths = np.empty((len(found), periods, found[0].level.shape[1]))
    for path, each in zip(paths, found, strict=True):
        path[:] = each.level[-1]
        if each.pattern is not None:
            path *= np.nan_to_num(each.pattern[np.arange(periods) % each.cycle - each.cycle])
        if each.slope is not None:
            path += each.slope[-1] * _trend_steps(periods)[:, None]
    scales = ratio(sums[:, -1], _usable(paths)[:, lead:].sum(axis=1))
    return paths * np.nan_to_num(scales, nan=1)[:, None]


def _usable(forecasts: Floats) -> Floats:
    """Put the recent level in place of each missing forecast, and 0 in place of a negative one."""
    np.copyto(forecasts, forecasts[_RECENT].copy(), where=np.isnan(forecasts))
    return np.maximum(forecasts, 0, out=forecasts)
