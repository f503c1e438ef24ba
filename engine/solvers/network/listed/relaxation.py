"""A lower bound on a network's cost, by Lagrangian relaxation of "each retailer has one source".

Give each retailer i a price λ_i, and let each site j take whichever set S of retailers it likes:

    value_j = fixed_j + min over S of ( Σ (linear_ji − λ_i) + √Σ variance_ji )
    bound   = Σ λ_i + Σ value_j over the best allowed choice of open sites

All are in money, and `fixed`, `linear` and `variance` come from a `Minorant`. No network costs less
than this bound, whatever the prices are, provided that none is above its retailer's cost of
shipping direct. The best S is a prefix of the retailers sorted by (λ_i − linear_ji) / variance_ji.
A capacity is relaxed in the same way, by a toll on load.

Source: Daskin, Coullard and Shen (2002), "An inventory-location model", Annals of Operations
Research 110.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Flags, Floats, Ints
from engine.solvers.network.common.rules import ChangeLimit
from engine.solvers.network.listed.minorant import Minorant, Waiver
from engine.solvers.network.listed.site_choice import SiteChoice
from engine.solvers.rule_checks import ROUNDING

# A site's lanes are sorted by the logarithm of a ratio, which stays within half of this.
_SORT_SPAN = 1500.0
# This keeps the logarithm of a ratio of 0 within that span.
_LEAST_RATIO = 1e-300
# Sorting in floating point may swap lanes whose ratios differ by this share, times the number of
# sites. The bound is lowered by the most that such a swap could add to it.
_SORT_ROUNDING = 1e-15 * _SORT_SPAN


class Taken(NamedTuple):
    """The lanes that the sites take at some prices, and the share of each that is taken."""

    sites: Ints
    retailers: Ints
    shares: Floats


class RelaxedChoice(NamedTuple):
    """What the relaxation chooses at some prices, and the bound that this gives."""

    bound: float
    is_open: Flags
    # What forcing each site the other way, open or closed, would add to the bound.
    penalties: Floats
    taken: Taken
    # Each site's price on load, where its capacity binds.
    tolls: Floats


class Relaxation(NamedTuple):
    """The relaxed problem among some candidates, of which `least` to `most` must open.

    Examples
    --------
    One site costs 10 to open, and 1 and 2 to serve two retailers whose variances are 9 and 16.
    Serving both truly costs 10 + 1 + 2 + √25 = 18, and at prices of 20 the bound is just that.

    >>> costs = Minorant(np.array([10.0]), np.array([[1.0, 2.0]]), np.array([[9.0, 16.0]]))
    >>> relaxation = Relaxation(costs, np.ones(2), None, np.array([False]), least=1, most=1)
    >>> round(relaxation.solve(np.array([20.0, 20.0])).bound, 6)
    18.0
    """

    costs: Minorant
    loads: Floats
    capacities: Floats | None
    forced: Flags
    least: int
    most: int
    changes: ChangeLimit | None = None

    def solve(self, prices: Floats) -> RelaxedChoice:
        """Let each site take its best set at these prices, and open the best sites."""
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
        if costs.waiver is not None:
            taken = self._with_waivers(costs.waiver, prices, values, taken)
            is_open = self._sites_to_open(costs.fixed + values)
        values += costs.fixed
        rounding = 0.0 if variances is None and self.capacities is None else _SORT_ROUNDING * count
        bound = prices.sum() + values[is_open].sum() - rounding * gains[is_open[sites]].sum()
        if self.changes is None:
            penalties = self._penalties(values, is_open)
        else:
            choice = SiteChoice(values, self.forced, self.least, self.most, self.changes)
            bound, penalties = bound if choice.cost < np.inf else np.inf, choice.penalties()
        return RelaxedChoice(float(bound), is_open, penalties, taken, tolls)

    def _within_capacity(
        self, values: Floats, tolls: Floats, taken: Taken, gains: Floats, variances: Floats | None
    ) -> Floats:
        """Return the sites' values, with a toll on load at those that overflow.

        Any toll gives a true bound. We take the gain per load of the first lane that does not fit.
        `tolls` and the shares in `taken` are changed in place.
        """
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
        """Make each site that took nobody take its cheapest set, as open sites must serve someone.

        That set is a single retailer or a prefix. `values` is changed in place.
        """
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

    def _with_waivers(self, waiver: Waiver, prices: Floats, values: Floats, taken: Taken) -> Taken:
        """Let each site take only retailers with no load, wherever the waiver makes that cheaper.

        It takes those that pay, or else the cheapest one. `values` is changed in place.
        """
        costs = self.costs.linear[:, waiver.retailers] - prices[waiver.retailers]
        wanted = costs < 0
        wanted[np.arange(len(costs)), costs.argmin(axis=1)] = True
        waived = np.where(wanted, costs, 0.0).sum(axis=1) - waiver.charges
        cheaper = waived < values
        values[cheaper] = waived[cheaper]
        sites, columns = np.nonzero(wanted & cheaper[:, None])
        return Taken(
            np.r_[taken.sites, sites],
            np.r_[taken.retailers, waiver.retailers[columns]],
            np.r_[taken.shares * ~cheaper[taken.sites], np.ones(len(sites))],
        )

    def _sites_to_open(self, values: Floats) -> Flags:
        """Open the forced sites and those that pay, or else the best allowed number of them."""
        if self.changes is not None:
            return SiteChoice(values, self.forced, self.least, self.most, self.changes).is_open
        keys = np.where(self.forced, -np.inf, values)
        is_open = keys < 0
        count = np.count_nonzero(is_open)
        if not self.least <= count <= self.most:
            wanted = self.least if count < self.least else self.most
            is_open[:] = False
            is_open[np.argsort(keys, kind="stable")[:wanted]] = True
        return is_open

    def _penalties(self, values: Floats, is_open: Flags) -> Floats:
        """Return what the bound would rise by if each site were forced the other way.

        Opening a site may then close the worst open one, and closing one may open the best closed
        one.
        """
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
    """Return each site's least √Σ variance − Σ gain over sets of lanes, and the lanes taken."""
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
    """Sort each site's lanes by gain over variance. Return each prefix's value, and that order."""
    ranks = _best_first(sites, gains / (variances + TINY))
    risks = np.sqrt(np.maximum(_running_sums(variances[ranks], sites, count), 0.0))
    return risks - _running_sums(gains[ranks], sites, count), ranks


def _best_first(sites: Ints, ratios: Floats) -> Ints:
    """Return the order that sorts lanes by site, and within a site by falling ratio."""
    return np.argsort(_SORT_SPAN * sites - np.log(ratios + _LEAST_RATIO))


def _running_sums(figures: Floats, sites: Ints, count: int) -> Floats:
    """Return running sums that start again at each site. The lanes must be sorted by site."""
    totals = np.bincount(sites, figures, count)
    starts = np.flatnonzero(sites[1:] != sites[:-1]) + 1
    figures = figures.copy()
    figures[starts] -= totals[sites[starts - 1]]
    return np.cumsum(figures)
