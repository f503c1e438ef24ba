"""What each product would gain by going direct, past a plan's warehouses."""

import numpy as np

from engine.arrays import Floats
from engine.plans.plan import Plan

# A new site is sought for this many products: those nearest to paying, for the freight they bear.
_RESITED = 3
_PRECISION = 1e-6


def bypass_gains(plan: Plan, free_site: bool) -> Floats:
    """The least that each product would gain by going direct, or 0 if it already does.

    With a `free_site`, the one warehouse may also move once the product no longer pulls on it.
    """
    pooled = plan.problem.assortment.pooled
    gains = np.where(pooled, -plan.warehouse_gains, 0.0)
    loads_pull = any(tariff.pull_grows_with_load for tariff in plan.problem.lanes.tariffs.values())
    if free_site and loads_pull and plan.problem.site_matters:
        promise = np.where(pooled, gains / (plan.products.load_freight + 1e-9), -np.inf)
        rows = [row for row in np.argsort(-promise)[:_RESITED].tolist() if pooled[row]]
        gains[rows] += _savings_by_moving(plan, rows)
    return gains


def _savings_by_moving(plan: Plan, products: list[int]) -> list[float]:
    """The freight saved on the other products' present orders, at their own best site."""
    assert plan.operation is not None
    problem, lanes, assortment = plan.problem, plan.problem.lanes, plan.problem.assortment
    places = np.hstack([lanes.suppliers, problem.vectors])
    weber = problem.geometry.weber(places, thorough=False)
    site = problem.vector(plan.premises[0].point)
    distances = np.r_[plan.operation.inbound.distance[:, 0], plan.distances]
    savings = []
    for row in products:
        shipped = problem.policy.shipped(plan.operation.pools, plan.operation.season.order).copy()
        shipped[row] = 0.0
        load = problem.warehousing.load - assortment.size[row] * problem.demand.mean[row]
        inbound = lanes.inbound_pull(assortment.loads(shipped))[:, 0]
        weights = np.r_[inbound, lanes.outbound_pull(np.maximum(load, 0.0))]
        savings.append(max(0.0, weights @ distances - weber(weights, site, _PRECISION).cost))
    return savings
