"""A lower bound on a network's cost, from relaxing "each retailer has one source".

Each retailer has a price. A site takes the set that is cheapest at those prices, and the best
sites open. The bound is the prices' sum plus the open sites' values, whatever the prices are.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Flags, Floats, Ints
from engine.solvers.network.listed.minorant import Minorant
from engine.solvers.rule_checks import ROUNDING

# A site's lanes are sorted by the logarithm of a ratio, which stays within half of this.
_SORT_SPAN = 1500.0
# This keeps the logarithm of a ratio of 0 within that span.
_LEAST_RATIO = 1e-300
# Sorting in floating point may swap lanes whose ratios differ by this share, times the number of
# sites. The bound is lowered by the most that such a swap could add to it.
_SORT_ROUNDING = 1e-15 * _SORT_SPAN


class Taken(NamedTuple):
    """Lanes, by site and then retailer, and the share of each that its site takes."""

    sites: Ints
    retailers: Ints
    shares: Floats


class RelaxedChoice(NamedTuple):
    bound: float
    is_open: Flags
    # What forcing each site the other way, open or closed, would add to the bound.
    penalties: Floats
    taken: Taken
    # Each site's price on load, where its capacity binds.
    tolls: Floats


class Relaxation(NamedTuple):
    """Among some candidates. `forced` ones must open, and from `least` to `most` in all."""

    costs: Minorant
    loads: Floats
    capacities: Floats | None
    forced: Flags
    least: int
    most: int

    def solve(self, prices: Floats) -> RelaxedChoice:
        costs, count = self.costs, len(self.forced)
        lanes = np.flatnonzero(costs.linear < prices)
        sites = lanes // len(prices)
        retailers = lanes - sites * len(prices)
        gains = prices[retailers] - costs.linear.take(lanes)
        variances = None if costs.variance is None else costs.variance.take(lanes)
        values, shares = _best_sets(sites, gains, variances, count)
        tolls = np.zeros(count)
        taken = Taken(sites, retailers, shares)
        if self.capacities is not None:
            values = self._within_capacity(values, tolls, taken, gains, variances)
        is_open = self._sites_to_open(costs.fixed + values)
        idle = np.bincount(sites, shares, count) == 0
        if (is_open & idle).any():
            taken = self._give_idle_sites_a_retailer(
                np.flatnonzero(idle & (tolls == 0)), prices, values, taken, gains, variances
            )
            is_open = self._sites_to_open(costs.fixed + values)
        values += costs.fixed
        rounding = 0.0 if variances is None and self.capacities is None else _SORT_ROUNDING * count
        bound = prices.sum() + values[is_open].sum() - rounding * gains[is_open[sites]].sum()
        return RelaxedChoice(float(bound), is_open, self._penalties(values, is_open), taken, tolls)

    def _within_capacity(
        self, values: Floats, tolls: Floats, taken: Taken, gains: Floats, variances: Floats | None
    ) -> Floats:
        """The sites' values, with a toll on load at those that overflow. Alters the shares."""
        assert self.capacities is not None
        sites, retailers, shares = taken
        loads, count = self.loads[retailers], len(values)
        room = self.capacities * (1 + ROUNDING)
        wanted = np.bincount(sites, loads * shares, count)
        full = wanted > room
        if not full.any():
            return values
        lanes = np.flatnonzero(full[sites] & (shares > 0))
        homes, net = sites[lanes], gains[lanes]
        if variances is not None:  # at the root's slope for a set that just fits
            fitting = np.bincount(homes, variances[lanes], count) * np.minimum(
                room / (wanted + TINY), 1
            )
            net = net - variances[lanes] / (2 * np.sqrt(fitting[homes]) + TINY)
        ratios = np.maximum(net, 0.0) / (loads[lanes] + TINY)
        ranks = _best_first(homes, ratios)
        lanes, ratios = lanes[ranks], ratios[ranks]
        filled = _running_sums(loads[lanes], homes, count)
        shares[lanes] = np.clip((room[homes] - filled) / (loads[lanes] + TINY) + 1, 0, 1)
        np.maximum.at(tolls, homes[filled > room[homes]], ratios[filled > room[homes]])
        lanes = np.flatnonzero(full[sites] & (gains > tolls[sites] * loads))
        left = gains[lanes] - tolls[sites[lanes]] * loads[lanes]
        tolled, _ = _best_sets(
            sites[lanes], left, None if variances is None else variances[lanes], count
        )
        return np.maximum(values, np.where(full, tolled - tolls * np.where(full, room, 0), -np.inf))

    def _give_idle_sites_a_retailer(
        self,
        idle: Ints,
        prices: Floats,
        values: Floats,
        taken: Taken,
        gains: Floats,
        variances: Floats | None,
    ) -> Taken:
        """An open site must serve someone: a single retailer, or a prefix. Alters the values."""
        singles = self.costs.linear[idle] - prices
        if self.costs.variance is not None:
            singles += np.sqrt(self.costs.variance[idle])
        retailers = singles.argmin(axis=1)
        values[idle] = singles[np.arange(len(idle)), retailers]
        if variances is not None and len(gains):
            prefixes, _ = _prefix_values(taken.sites, gains, variances, len(values))
            cheapest = np.full(len(values), np.inf)
            np.minimum.at(cheapest, taken.sites, prefixes)
            values[idle] = np.minimum(values[idle], cheapest[idle])
        return Taken(
            np.r_[taken.sites, idle],
            np.r_[taken.retailers, retailers],
            np.r_[taken.shares, np.ones(len(idle))],
        )

    def _sites_to_open(self, values: Floats) -> Flags:
        keys = np.where(self.forced, -np.inf, values)
        is_open = keys < 0
        count = np.count_nonzero(is_open)
        if not self.least <= count <= self.most:
            wanted = self.least if count < self.least else self.most
            is_open[:] = False
            is_open[np.argsort(keys, kind="stable")[:wanted]] = True
        return is_open

    def _penalties(self, values: Floats, is_open: Flags) -> Floats:
        """A site's change is made up for by the worst open or the best closed one, if need be."""
        count = np.count_nonzero(is_open)
        worst = values[is_open & ~self.forced].max(initial=-np.inf)
        best = values[~is_open].min(initial=np.inf)
        dropped = worst if count >= self.most else max(worst, 0.0)
        added = best if count <= self.least else min(best, 0.0)
        with np.errstate(invalid="ignore"):
            return np.where(is_open, added - values, values - dropped)


def _best_sets(
    sites: Ints, gains: Floats, variances: Floats | None, count: int
) -> tuple[Floats, Floats]:
    """Each site's least √Σ variance − Σ gain over sets of its lanes, and the lanes in them."""
    if variances is None or not len(gains):
        return -np.bincount(sites, gains, count).astype(np.float64), np.ones(len(gains))
    prefixes, ranks = _prefix_values(sites, gains, variances, count)
    starts = np.flatnonzero(np.r_[True, sites[1:] != sites[:-1]])
    values = np.zeros(count)
    values[sites[starts]] = np.minimum(np.minimum.reduceat(prefixes, starts), 0.0)
    ends = np.full(count, -1)
    best = np.flatnonzero((prefixes == values[sites]) & (prefixes < 0))
    ends[sites[best]] = best
    shares = np.empty(len(gains))
    shares[ranks] = np.arange(len(gains)) <= ends[sites]
    return values, shares


def _prefix_values(
    sites: Ints, gains: Floats, variances: Floats, count: int
) -> tuple[Floats, Ints]:
    """The best set is a prefix of a site's lanes, taken by their gain over their variance."""
    ranks = _best_first(sites, gains / (variances + TINY))
    risks = np.sqrt(np.maximum(_running_sums(variances[ranks], sites, count), 0.0))
    return risks - _running_sums(gains[ranks], sites, count), ranks


def _best_first(sites: Ints, ratios: Floats) -> Ints:
    return np.argsort(_SORT_SPAN * sites - np.log(ratios + _LEAST_RATIO))


def _running_sums(figures: Floats, sites: Ints, count: int) -> Floats:
    """Running sums that start again at each site. Lanes are in the order of their sites."""
    totals = np.bincount(sites, figures, count)
    starts = np.flatnonzero(sites[1:] != sites[:-1]) + 1
    figures = figures.copy()
    figures[starts] -= totals[sites[starts - 1]]
    return np.cumsum(figures)
