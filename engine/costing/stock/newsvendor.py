"""Stock held for one season. Source: Zhi, Li and Chen (2025), section 4.

Arrays have a row for each product and a column for each stock point: a retailer that is shipped
direct, or a warehouse.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Flags, Floats, Rows, Values
from engine.costing.demand.distribution import Distribution
from engine.costing.demand.mixed import Mixed


class Demand(NamedTuple):
    """What stock points face, and their floor: the least that they may order."""

    mean: Floats
    sd: Floats
    floor: Floats

    def at(self, rows: Rows) -> "Demand":
        return Demand(self.mean[:, rows], self.sd[:, rows], self.floor[:, rows])

    def only(self, products: Flags) -> "Demand":
        """With no demand for the other products."""
        return Demand(*(figures * products[:, None] for figures in self))


class Terms(NamedTuple):
    """Revenue is earned on all demand. Only disposal makes a term negative."""

    revenue: float
    salvage: float
    purchase: float
    shortage: float


@dataclass(frozen=True, eq=False)
class Newsvendor:
    """Price s, unit cost c, salvage value v and shortage cost b of a unit of each product."""

    price: Floats
    unit_cost: Floats
    salvage: Floats
    shortage_cost: Floats
    distribution: Distribution | Mixed

    def best_order(self, demand: Demand, unit_freight: Values) -> Floats:
        """max(floor, quantile((b − c − t)/(b − v))), or the floor when b ≤ c + t.

        >>> from engine.costing.demand.normal import Normal
        >>> newsvendor = Newsvendor(1, 0.3, 0.12, 1, Normal())
        >>> round(float(newsvendor.best_order(Demand(50, 8, 0), 0)), 3)
        56.604
        """
        share = self.critical_ratio(unit_freight)
        return np.maximum(demand.floor, self.distribution.quantile(demand.mean, demand.sd, share))

    def critical_ratio(self, unit_freight: Values) -> Floats:
        """The chance of covering demand at which one more unit just pays; 0 if none does."""
        underage, both = self._mismatch_costs
        return np.maximum(underage - unit_freight, 0.0) / both

    def shortfall(self, demand: Demand, order: Floats) -> Floats:
        return self.distribution.shortfall(demand.mean, demand.sd, order)

    def stockout_chance(self, demand: Demand, order: Floats) -> Floats:
        return self.distribution.stockout_chance(demand.mean, demand.sd, order)

    def terms(self, demand: Floats, order: Floats, short: Floats) -> Terms:
        """For all products together, from one total for each."""
        return Terms(
            demand.dot(self.price).item(),
            (order - demand + short).dot(self.salvage).item(),
            order.dot(self.unit_cost).item(),
            short.dot(self.shortage_cost).item(),
        )

    def outcome(self, demand: Values, order: Values, short: Values) -> Floats:
        """s·D + v·(Q − D + short) − c·Q − b·short, for expected or for drawn demand."""
        per_demand, per_order, per_short = self._outcome_slopes
        return per_demand * demand + per_order * order + per_short * short

    def margin(self, demand: Demand, order: Floats) -> Floats:
        """Expected profit before freight and fixed costs."""
        return self.outcome(demand.mean, order, self.shortfall(demand, order))

    @cached_property
    def _mismatch_costs(self) -> tuple[Floats, Floats]:
        both = np.maximum(self.shortage_cost - self.salvage, TINY)
        return self.shortage_cost - self.unit_cost, both

    @cached_property
    def _outcome_slopes(self) -> tuple[Floats, Floats, Floats]:
        salvage = self.salvage
        return self.price - salvage, salvage - self.unit_cost, salvage - self.shortage_cost
