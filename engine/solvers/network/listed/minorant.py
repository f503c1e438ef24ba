"""A cost that no pool's true cost falls below, and that a relaxation can minimise.

With h = c + t − v and B = b − v, a pool's over- and under-stock costs h·(Q − μ0) + B·short(Q).
Under normal demand short(Q) ≥ p·(μ0 − Q) + φ(z)·σ0 for any z, with p = 1 − Φ(z). So where
α = h − B·p ≥ 0, the cost is at least α·(floor − μ0) + B·φ(z)·σ0. By Cauchy–Schwarz,
σ0 ≥ β·Σσi + κ·√Σσi² for the β and κ of any reference pool. Both are exact at that reference.
Minkowski's inequality then joins the products' roots into one.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from engine.arrays import TINY, Floats, Ints
from engine.costing.demand.normal import Normal
from engine.costing.stock.newsvendor import Demand
from engine.plans.warehousing import PoolSums
from engine.solvers.network.listed.cost_table import CostTable

# Another family's cost per σ0 is sampled at this many σ0/μ0, down to this share of the most.
_SPREADS, _NARROWEST = 40, 1 / 30
# Past this σ/μ it is bounded by 0. Below the narrowest it runs to the normal family's, and dips
# under both ends by far less than the margin.
_WIDEST, _MARGIN = 30.0, 0.01


class Minorant(NamedTuple):
    """A site costs at least `fixed` + Σ `linear` + √Σ `variance`, over the set that it serves."""

    fixed: Floats
    linear: Floats
    variance: Floats | None

    def of(self, rows: Ints) -> "Minorant":
        return Minorant(
            self.fixed[rows],
            self.linear[rows],
            None if self.variance is None else self.variance[rows],
        )


class _Slopes(NamedTuple):
    """Over- and under-stock is at least these times a pool's μ0, σ0 and summed floors."""

    mean: Floats
    sd: Floats
    floor: Floats


class Minorants:
    def __init__(self, table: CostTable) -> None:
        self._table, self._assortment = table, table.problem.assortment
        self._demand, economics = table.warehousing.demand, self._assortment.newsvendor
        self._overage = economics.unit_cost + table.unit_freight - economics.salvage
        self._mismatch = economics.shortage_cost - economics.salvage
        self._pooled_floor = table.problem.scenario.service.floor == "pooled"
        self._normal = np.array([isinstance(f, Normal) for f in self._assortment.families])

        # A warehouse pays at least the inbound charges that any one of its retailers calls for.
        used = self._assortment.lanes_used(self._demand.mean)
        kinds = np.ones((1, 1)) if used is None else np.unique(used, axis=1)
        charges = np.broadcast_to(table.inbound.charge, table.inbound.distance.shape).T.dot(kinds)
        self._fixed = table.opening + charges.min(axis=1)
        self.certain = not self._demand.sd.any()
        # Whether the minorant is the true cost of every network.
        self.exact = self.certain and bool(
            (self._mismatch >= 0).all() and not np.ptp(charges, axis=1).any()
        )

    def at(self, sites: Ints, references: Floats) -> Minorant:
        """For these candidates, each as tight as may be at the pool whose sums are its column."""
        table, (mean, sd, floor) = self._table, self._demand
        pools = table.warehousing.pools(references)
        slopes = self._slopes(sites, pools)
        sums = PoolSums(*references.reshape(len(PoolSums._fields), *pools.mean.shape))
        by_sum, by_root = self._sd_weights(sums, pools.sd)
        rising = slopes.sd >= 0  # or else σ0 ≤ Σσi is what bounds the cost
        weights = [
            slopes.mean + table.unit_freight[:, sites],
            slopes.sd * np.where(rising, by_sum, 1),
            slopes.floor,
        ]
        linear = np.concatenate(weights).T.dot(np.concatenate([mean, sd, floor]))
        linear += table.delivery[sites]
        roots = slopes.sd * by_root * rising
        variance = None if self.certain or not roots.any() else np.square(roots.T.dot(sd))
        return Minorant(self._fixed[sites], linear, variance)

    def _slopes(self, sites: Ints, pools: Demand) -> _Slopes:
        overage, mismatch, level = (
            self._overage[:, sites],
            self._mismatch,
            self._assortment.service_level,
        )
        order = self._assortment.newsvendor.best_order(pools, self._table.unit_freight[:, sites])
        score = scipy.special.ndtri(
            np.clip(1 - overage / np.maximum(mismatch, TINY), 0, 1 - 2**-53)
        )
        uncertain = (pools.sd > 0) & self._normal[:, None]
        score = np.where(
            uncertain, np.maximum(score, (order - pools.mean) / (pools.sd + TINY)), score
        )
        on_surplus = np.maximum(overage - mismatch * scipy.special.ndtr(-score), 0.0)
        on_sd = mismatch * _density(score)
        if not self._normal.all():
            on_sd = np.where(self._normal[:, None], on_sd, self._other_slopes[:, sites])
        # Where running out pays, short(Q) ≤ μ0 + σ0/2 bounds the cost instead.
        perverse = mismatch < 0
        on_surplus, on_sd = (
            np.where(perverse, overage, on_surplus),
            np.where(perverse, mismatch / 2, on_sd),
        )
        on_mean = np.where(perverse, mismatch, 0.0) - on_surplus
        if not self._pooled_floor:
            return _Slopes(on_mean, on_sd, on_surplus)
        # The order is at least 0, and under normal or certain demand at least μ0 + σ0·Φ⁻¹(γ).
        service_score = scipy.special.ndtri(np.maximum(level, 1e-300))
        known = self._normal[:, None] | ~self._demand.sd.any(axis=1, keepdims=True)
        on_service = on_surplus * (
            (level > 0) & known & (pools.mean + pools.sd * service_score >= 0)
        )
        return _Slopes(on_mean + on_service, on_sd + on_service * service_score, 0 * on_sd)

    def _sd_weights(self, sums: PoolSums, sd: Floats) -> tuple[Floats, Floats]:
        """β and κ. With ρ < 0, (Σσi)² ≤ n·Σσi² gives a κ that needs no reference."""
        correlation = self._assortment.correlation
        positive = np.maximum(correlation, 0.0)
        by_sum = positive * np.where(sd > 0, sums.sd / (sd + TINY), 1.0)
        by_root = (1 - positive) * np.where(sd > 0, np.sqrt(sums.variance) / (sd + TINY), 1.0)
        least = np.sqrt(np.maximum(1 + (self._table.size - 1) * np.minimum(correlation, 0.0), 0.0))
        return by_sum, np.where(correlation < 0, least, by_root)

    @cached_property
    def _other_slopes(self) -> Floats:
        """For a family that is not normal: the least cost per σ0, over the pools that can arise.

        A pool's σ0/μ0 is at most its lumpiest retailer's, and the cost per μ0 grows with it.
        """
        slopes, (mean, sd, _) = np.zeros(self._overage.shape), self._demand
        for row in np.flatnonzero(~self._normal & sd.any(axis=1) & (self._mismatch[:, 0] > 0)):
            widest = float((sd[row] / (mean[row] + TINY)).max())
            if widest > _WIDEST:
                continue
            spreads = np.geomspace(min(_NARROWEST * widest, 0.1), widest, _SPREADS)[:, None]
            family, overage, mismatch = (
                self._assortment.families[row],
                self._overage[row],
                self._mismatch[row],
            )
            one = np.ones(1)
            ratio = np.maximum(1 - overage / mismatch, 0.0)
            order = family.quantile(one, spreads, ratio)
            costs = overage * (order - 1) + mismatch * family.shortfall(one, spreads, order)
            between = (costs[:-1] / spreads[1:]).min(axis=0)
            normal = mismatch * _density(scipy.special.ndtri(np.minimum(ratio, 1.0)))
            least = np.minimum(between, (1 - _MARGIN) * np.minimum(costs[0] / spreads[0], normal))
            slopes[row] = np.where(overage < mismatch, np.maximum(least, 0.0), 0.0)
        return slopes


def _density(score: Floats) -> Floats:
    return np.exp(-0.5 * np.minimum(np.abs(score), 40) ** 2) / math.sqrt(2 * math.pi)
