"""A linear bound on what a warehouse's stock costs when it is restocked all year.

Cycle and travelling stock are linear in a pool's mean. Over the cover, a pool with the mean μ and
the deviation σ has the safety stock μ·g(σ/μ), where g is the safety stock at a mean of 1.

Under normal demand g(s) = z·s, so the cost is linear and the bound exact. Under gamma demand g
rises and then falls back to 0, so the only rising line that stays under all of it is flat. We
therefore take lines a + b·s that stay under g up to some spread s. A pool that is lumpier than that
must be small, which limits what the line overstates it by. That much is taken off as a constant.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from engine.arrays import TINY, Floats, Ints, Values
from engine.costing.demand.distribution import Distribution
from engine.costing.demand.normal import Normal
from engine.costing.stock.policy import Demand, Slopes, StockBound

# The spreads σ/μ at which g is tabulated.
_KNOTS = np.r_[0.0, np.geomspace(1e-3, 100, 400)]
# The lines take the slopes that g has at these spreads, and these shares of its first slope.
_TOUCHING, _SHARES = np.geomspace(0.02, 2, 48), np.linspace(0, 1, 9)
# The spreads up to which a line stays under g.
_LIMITS = (1.5, 2.0, 3.0, 4.5, np.inf)
_TIGHTENINGS = 30


class RestockingBound(StockBound):
    """The bound for pools of the retailers' yearly `demand`, which is the same at every site.

    Parameters
    ----------
    to_cover
        The shares of a year's mean, and of its deviation, that fall in the warehouse's cover.
    other_stock
        The share of a year's mean that is held as cycle and travelling stock.
    """

    exact_if_certain = True

    def __init__(
        self,
        families: Sequence[Distribution],
        demand: Demand,
        correlation: Floats,
        service_level: Floats,
        holding_cost: Floats,
        to_cover: tuple[Values, Values],
        other_stock: Floats,
    ) -> None:
        self._holding_cost, self._to_cover, self._other_stock = holding_cost, to_cover, other_stock
        means, sds = demand.mean * to_cover[0], demand.sd * to_cover[1]
        self.ignores_deviation = not (sds * holding_cost).any()
        self._lines = []
        for row, family in enumerate(families):
            level = service_level[row].item()
            if isinstance(family, Normal) or not (sds[row] * holding_cost[row]).any():
                score = max(0.0, scipy.special.ndtri(level))
                self._lines.append(np.array([[0.0, score, 0.0]]))
            else:
                largest = _largest_sds(means[row], sds[row], correlation[row].item())
                self._lines.append(_lines_under(family, level, largest, means[row].sum()))

    def slopes(self, sites: Ints, pools: Demand) -> Slopes:
        of_mean, of_sd = self._to_cover
        # For each product and site, take the line that is highest at that site's pool.
        terms = np.stack([pools.mean * of_mean, pools.sd * of_sd, np.ones(pools.sd.shape)], axis=1)
        best = [
            lines[lines.dot(own).argmax(axis=0)]
            for lines, own in zip(self._lines, terms, strict=True)
        ]
        on_mean, on_sd, constant = self._holding_cost * np.moveaxis(np.array(best), 2, 0)
        on_mean = on_mean * of_mean + self._holding_cost * self._other_stock
        return Slopes(on_mean, on_sd * of_sd, 0 * on_sd, constant.sum(axis=0))


def _lines_under(family: Distribution, level: float, largest_sds: Floats, total: float) -> Floats:
    """Return rows (a, b, c) for which no pool's safety stock is below a·μ + b·σ + c.

    `largest_sds` comes from `_largest_sds`, and `total` is the mean of all the retailers together.
    """
    curve = _curve_under(family, level)
    rises = np.diff(curve) / np.diff(_KNOTS)
    tangents = rises[np.searchsorted(_KNOTS, _TOUCHING)]
    slopes = np.unique(np.maximum(np.r_[tangents, _SHARES * rises[1]], 0.0))
    room = curve - slopes[:, None] * _KNOTS
    # The greatest mean of a pool whose spread lies between each knot and the next.
    largest_means = np.minimum(largest_sds / (_KNOTS + TINY), total)[:-1]
    lines = []
    for limit in _LIMITS:
        heights = room[:, limit >= _KNOTS].min(axis=1)
        excess = heights[:, None] - np.minimum(room[:, :-1], room[:, 1:])
        between_knots = (excess * largest_means).max(axis=1)
        # Beyond the last knot the line overstates by at most b·σ, since a ≤ 0 ≤ g.
        overstated = np.maximum(between_knots, slopes * largest_sds[-1])
        lines.append(np.column_stack([heights, slopes, -overstated]))
        if not overstated.any():
            break
    return np.concatenate(lines)


def _curve_under(family: Distribution, level: float) -> Floats:
    """Return heights at the knots, between which straight lines stay under g.

    Where g is convex, a chord exceeds it by at most twice what it does at its middle. Each knot is
    lowered by that much for the worse of its two chords.
    """
    spreads = np.r_[_KNOTS, (_KNOTS[:-1] + _KNOTS[1:]) / 2]
    safety = np.maximum(family.quantile(np.ones(len(spreads)), spreads, level) - 1, 0.0)
    at_knots, at_middles = safety[: len(_KNOTS)], safety[len(_KNOTS) :]
    margins = np.maximum(at_knots[:-1] + at_knots[1:] - 2 * at_middles, 0.0)
    return at_knots - np.maximum(np.r_[0.0, margins], np.r_[margins, 0.0])


def _largest_sds(mean: Floats, sd: Floats, correlation: float) -> Floats:
    """For each knot, return a σ that no pool of these retailers exceeds if its spread is that high.

    Such a pool has a mean of at most σ ÷ the knot. Filling that mean with the lumpiest retailers
    first limits the pool's Σσi² and Σσi, and so gives a smaller σ. Each repeat is still a bound.
    """
    correlation, sizes = max(correlation, 0.0), mean + TINY
    fillings = []
    for term in (sd**2, sd):
        order = np.argsort(-term / sizes)
        fillings.append((np.r_[0.0, np.cumsum(sizes[order])], np.r_[0.0, np.cumsum(term[order])]))
    # No pool is lumpier than its lumpiest retailer.
    largest = np.where((sd / sizes).max() >= _KNOTS, sd.sum(), 0.0)
    for _ in range(_TIGHTENINGS):
        variance, sd_sum = (np.interp(largest / (_KNOTS + TINY), *each) for each in fillings)
        largest = np.minimum(largest, Normal().pooled_sd(variance, sd_sum, correlation))
    return largest
