"""A linear bound on what a warehouse loses in one season by having too much or too little.

Take a pool with mean μ0 and deviation σ0, and the symbols of `Newsvendor`. With the overage
h = c + t − v and the mismatch B = b − v, an order Q loses h·(Q − μ0) + B·short(Q).

Under normal demand short(Q) ≥ p·(μ0 − Q) + φ(z)·σ0 for any z, with p = 1 − Φ(z). So where
α = h − B·p ≥ 0, the loss is at least α·(floor − μ0) + B·φ(z)·σ0. The bound is exact for a pool
whose best order is μ0 + z·σ0.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import scipy

from engine.arrays import TINY, Floats, Ints
from engine.costing.demand.distribution import BELOW_ONE, DENSITY_AT_ZERO, Distribution
from engine.costing.demand.normal import Normal
from engine.costing.stock.policy import Demand, Slopes, StockBound

# Another family's cost per σ0 is sampled at this many σ0/μ0, down to this share of the most.
_SPREADS, _NARROWEST = 40, 1 / 30
# Past this σ/μ the cost is bounded by 0. Below the narrowest sample it runs to the normal family's,
# and dips under both ends by far less than the margin.
_WIDEST, _MARGIN = 30.0, 0.01


class NewsvendorBound(StockBound):
    """The bound for pools of the retailers' `demand`, at each of some sites.

    Parameters
    ----------
    overage
        What a unit left over loses [h], with a column for each site.
    mismatch
        The cost of a missing unit less the value of one left over [B].
    pooled_level
        The service level [γ] if it holds for a pool's total, or None if it holds for each retailer.
    best_order
        Gives the best order of some pools at some of the sites.
    """

    def __init__(
        self,
        families: Sequence[Distribution],
        demand: Demand,
        overage: Floats,
        mismatch: Floats,
        pooled_level: Floats | None,
        best_order: Callable[[Ints, Demand], Floats],
    ) -> None:
        self._families, self._demand, self._best_order = families, demand, best_order
        self._overage, self._mismatch, self._pooled_level = overage, mismatch, pooled_level
        self._normal = np.array([isinstance(family, Normal) for family in families])
        self.exact_if_certain = bool((mismatch >= 0).all())

    def slopes(self, sites: Ints, pools: Demand) -> Slopes:
        overage, mismatch, level = self._overage[:, sites], self._mismatch, self._pooled_level
        ratio = np.clip(1 - overage / np.maximum(mismatch, TINY), 0, BELOW_ONE)
        score = scipy.special.ndtri(ratio)
        order_score = (self._best_order(sites, pools) - pools.mean) / (pools.sd + TINY)
        uncertain = (pools.sd > 0) & self._normal[:, None]
        score = np.where(uncertain, np.maximum(score, order_score), score)
        on_surplus = np.maximum(overage - mismatch * scipy.special.ndtr(-score), 0.0)
        on_sd = mismatch * _density(score)
        if not self._normal.all():
            on_sd = np.where(self._normal[:, None], on_sd, self._other_slopes[:, sites])
        # Where running out pays, short(Q) ≤ μ0 + σ0/2 bounds the cost instead.
        perverse = mismatch < 0
        on_surplus = np.where(perverse, overage, on_surplus)
        on_sd = np.where(perverse, mismatch / 2, on_sd)
        on_mean = np.where(perverse, mismatch, 0.0) - on_surplus
        if level is None:
            return Slopes(on_mean, on_sd, on_surplus)
        # The order is at least 0, and under normal or certain demand at least μ0 + σ0·Φ⁻¹(γ).
        service_score = scipy.special.ndtri(np.maximum(level, 1e-300))
        known = self._normal[:, None] | ~self._demand.sd.any(axis=1, keepdims=True)
        on_service = on_surplus * (
            (level > 0) & known & (pools.mean + pools.sd * service_score >= 0)
        )
        return Slopes(on_mean + on_service, on_sd + on_service * service_score, 0 * on_sd)

    @cached_property
    def _other_slopes(self) -> Floats:
        """The least cost per σ0 over the pools that can arise, for families that are not normal.

        A pool's σ0/μ0 is at most its lumpiest retailer's, and the cost per μ0 grows with it.
        """
        slopes, (mean, sd, _) = np.zeros(self._overage.shape), self._demand
        sampled = ~self._normal & sd.any(axis=1) & (self._mismatch[:, 0] > 0)
        for row in np.flatnonzero(sampled).tolist():
            widest = float((sd[row] / (mean[row] + TINY)).max())
            if widest > _WIDEST:
                continue
            spreads = np.geomspace(min(_NARROWEST * widest, 0.1), widest, _SPREADS)[:, None]
            family, overage, mismatch = self._families[row], self._overage[row], self._mismatch[row]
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
    """The standard normal density φ."""
    return DENSITY_AT_ZERO * np.exp(-0.5 * np.minimum(np.abs(score), 40) ** 2)
