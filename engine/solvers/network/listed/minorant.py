"""A cost that no pool's true cost falls below, and that a relaxation can minimise.

The stock policy bounds the cost of a pool's stock by slopes on its mean, its deviation σ0 and its
floor. Of these only σ0 is not a sum over the retailers. By Cauchy–Schwarz,
σ0 ≥ β·Σσi + κ·√Σσi² for the β and κ of any reference pool, with equality at that reference.
Minkowski's inequality then joins the products' roots into one.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Floats, Ints
from engine.plans.warehousing import PoolSums
from engine.solvers.network.listed.cost_table import CostTable


class Waiver(NamedTuple):
    """The inbound `charges` that each site is spared if it serves only `retailers` with no load."""

    retailers: Ints
    charges: Floats

    def of(self, rows: Ints) -> "Waiver":
        return Waiver(self.retailers, self.charges[rows])


class Minorant(NamedTuple):
    """A site costs at least `fixed` + Σ `linear` + √Σ `variance`, over the set that it serves.

    A set that qualifies for the `waiver` may cost that much less.
    """

    fixed: Floats
    linear: Floats
    variance: Floats | None
    waiver: Waiver | None = None

    def of(self, rows: Ints) -> "Minorant":
        return Minorant(
            self.fixed[rows],
            self.linear[rows],
            None if self.variance is None else self.variance[rows],
            self.waiver and self.waiver.of(rows),
        )


class Minorants:
    """Makes the minorants of a cost table's sites, for any reference pools."""

    def __init__(self, table: CostTable) -> None:
        self._table, self._assortment = table, table.problem.assortment
        self._demand = table.warehousing.demand
        pooled_floor = table.problem.scenario.service.floor == "pooled"
        self._stock = table.problem.policy.bound(self._demand, table.unit_freight, pooled_floor)

        # A warehouse pays at least the inbound charges that any one of its retailers calls for.
        used = self._assortment.lanes_used(self._demand.mean)
        kinds = np.ones((1, 1)) if used is None else np.unique(used, axis=1)
        charges = table.inbound.fee.T.dot(kinds)
        least, self._waiver = charges.min(axis=1), None
        all_year = table.problem.scenario.all_year
        if all_year and used is not None and not kinds[:, 0].any() and charges.any():
            # The first kind calls for none. A year's charges are too large to leave out for that.
            least = charges[:, 1:].min(axis=1)
            self._waiver = Waiver(np.flatnonzero(~used.any(axis=0)), least)
        self._fixed = table.opening + least
        self.certain = self._stock.ignores_deviation or not self._demand.sd.any()
        # Whether the minorant is the true cost of every network.
        self.exact = self.certain and bool(
            self._stock.exact_if_certain and not np.ptp(charges, axis=1).any()
        )

    def at(self, sites: Ints, references: Floats) -> Minorant:
        """The minorant of these candidates, each tightest at its own column of `references`."""
        table, (mean, sd, floor) = self._table, self._demand
        pools = table.warehousing.pools(references)
        slopes = self._stock.slopes(sites, pools)
        sums = PoolSums(*references.reshape(len(PoolSums._fields), *pools.mean.shape))
        by_sum, by_root = self._sd_weights(sums, pools.sd)
        rising = slopes.sd >= 0  # a cost that falls with σ0 is bounded by σ0 ≤ Σσi instead
        weights = [
            slopes.mean + table.unit_freight[:, sites],
            slopes.sd * np.where(rising, by_sum, 1),
            slopes.floor,
        ]
        linear = np.concatenate(weights).T.dot(np.concatenate([mean, sd, floor]))
        linear += table.delivery[sites]
        roots = slopes.sd * by_root * rising
        variance = None if self.certain or not roots.any() else np.square(roots.T.dot(sd))
        waiver = self._waiver and self._waiver.of(sites)
        return Minorant(self._fixed[sites] + slopes.constant, linear, variance, waiver)

    def _sd_weights(self, sums: PoolSums, sd: Floats) -> tuple[Floats, Floats]:
        """The weights β and κ of the bound on σ0.

        With a correlation below 0, (Σσi)² ≤ n·Σσi² gives a κ that needs no reference.
        """
        correlation = self._assortment.correlation
        positive = np.maximum(correlation, 0.0)
        by_sum = positive * np.where(sd > 0, sums.sd / (sd + TINY), 1.0)
        by_root = (1 - positive) * np.where(sd > 0, np.sqrt(sums.variance) / (sd + TINY), 1.0)
        least = np.sqrt(np.maximum(1 + (self._table.size - 1) * np.minimum(correlation, 0.0), 0.0))
        return by_sum, np.where(correlation < 0, least, by_root)
