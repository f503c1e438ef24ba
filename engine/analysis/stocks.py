"""A plan's stock against the demand that came, whether drawn or really sold."""

import numpy as np

from engine.arrays import Floats
from engine.plans.plan import Plan
from engine.plans.problem import Problem


class Stocks:
    """One product's stock points under a plan: the retailers shipped direct, and the warehouses.

    Call `meet` with each batch of seasons, and then `finish`. For each season, `profits` then has
    the margin less any outbound freight beyond the expected, and `short` has the units missing.
    `ratios` has order over demand, summed over the retailers that sell, whose number is `selling`.
    """

    def __init__(self, problem: Problem, plan: Plan, product: int, seasons: int) -> None:
        self._policy, self._product = problem.policy, product
        mean, served = problem.demand.mean[product], ~plan.stocked_at_retailer[product]
        per_load = plan.outbound.marginal_cost
        self.unit_freight = np.where(served, per_load * problem.assortment.size[product], 0.0)
        self._expected_freight = self.unit_freight @ mean
        self.short, self.ratios, self.profits = np.zeros((3, seasons))

        self._direct = np.flatnonzero(~served)
        self._direct_orders = problem.direct.order[product, self._direct]
        self._direct_weights = (mean[self._direct] > 0).astype(np.float64)
        self._orders = self._weights = np.zeros(0)
        if plan.operation is not None and served.any():
            counts = np.array([warehouse.retailer_count for warehouse in plan.warehouses])
            weights = np.where(plan.operation.pools.mean[product] > 0, plan.served[product], 0.0)
            busy = counts > 0
            self._orders, self._weights = plan.operation.season.order[product, busy], weights[busy]
            self._grouped = np.argsort(plan.assignment, kind="stable")[len(self._direct) :]
            self._starts = (np.cumsum(counts) - counts)[busy]
        self._pools_everyone = len(self._orders) == 1 and not len(self._direct)
        self.selling = float(self._weights.sum() + self._direct_weights.sum())

    def meet(self, some: slice, demand: Floats, spare: Floats) -> None:
        """Meet some seasons' demand at each retailer. `spare` is scratch space of its shape."""
        if self._pools_everyone:
            return  # total demand is all that it needs
        if len(self._orders):
            pooled = np.add.reduceat(demand.take(self._grouped, 1), self._starts, axis=1)
            self._count(some, pooled, self._orders, self._weights, np.empty_like(pooled))
            demand, spare = demand.take(self._direct, 1), spare[:, : len(self._direct)]
        self._count(some, demand, self._direct_orders, self._direct_weights, spare)

    def finish(self, total_demand: Floats, outbound_freight: Floats) -> None:
        """Work out the profits, from each season's total demand and the freight on it."""
        if self._pools_everyone:
            column = total_demand[:, None]
            self._count(slice(None), column, self._orders, self._weights, np.empty_like(column))
        order = self._orders.sum() + self._direct_orders.sum()
        # Outbound freight is paid on what is sold; the plan priced it on expected demand.
        surprise = outbound_freight - self._expected_freight
        margin = self._policy.realised_margin(self._product, total_demand, order, self.short)
        self.profits = margin - surprise

    def _count(
        self, some: slice, demand: Floats, orders: Floats, weights: Floats, spare: Floats
    ) -> None:
        self.short[some] += np.maximum(demand, orders, out=spare).sum(axis=1) - orders.sum()
        if not weights.all():
            demand = np.where(weights > 0, demand, 1.0)
        self.ratios[some] += np.divide(orders, demand, out=spare) @ weights
