"""Q-search, the method of Zhi, Li and Chen (2025), section 4.4.1.

It steps the order from the floor to twice the floor, and searches for the site with SLSQP at
each step. It proves nothing, and misses an optimum that lies outside that range.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from engine.errors import InputError
from engine.model.arrays import Floats, Point
from engine.model.plan import Depot, Plan
from engine.model.pricing import price_warehouse
from engine.model.problem import Problem
from engine.monitor import UNWATCHED, Monitor

DEFAULT_STEPS = 100
MAX_STEPS = 10_000


@dataclass(frozen=True)
class QSearch:
    """The best plan among the steps, and the profit at each."""

    plan: Plan
    orders: Floats
    profits: Floats

    @property
    def too_narrow(self) -> bool:
        return int(self.profits.argmax()) == len(self.profits) - 1


def q_search(problem: Problem, monitor: Monitor = UNWATCHED) -> QSearch:
    geometry, pool = problem.geometry, problem.pool()
    opening_cost = problem.scenario.warehouse.opening_cost
    orders = _steps(float(pool.floor), problem.scenario.search.q_step)
    start = geometry.point(geometry.centre(problem.vectors, problem.mean))

    def freight(point: Point, order: float) -> float:
        site = problem.vector(point)
        inbound = problem.inbound_cost(order, geometry.between(site, problem.supplier))
        return float(inbound + problem.pull @ geometry.from_site(site, problem.vectors))

    searches = []
    for index, order in enumerate(orders):
        monitor.step(index / len(orders))
        searches.append(scipy.optimize.minimize(freight, start, args=(order,), method="SLSQP"))
    costs = np.array(
        [freight(search.x, order) for search, order in zip(searches, orders, strict=True)]
    )
    margins = problem.newsvendor.margin(pool, orders)
    profits = margins - costs - problem.warehouse_overhead - opening_cost
    best = int(profits.argmax())
    point = geometry.point(problem.vector(searches[best].x))
    depot = Depot(point, opening_cost, order=float(orders[best]))
    return QSearch(price_warehouse(problem, depot, status="best_found"), orders, profits)


def _steps(floor: float, step: float | None) -> Floats:
    if floor == 0:
        return np.zeros(1)
    step = step or floor / DEFAULT_STEPS
    if floor / step > MAX_STEPS:
        least = f"{floor / MAX_STEPS:.6g}"
        raise InputError.at("search.q_step", f"must be at least {least}, for {MAX_STEPS:,} steps")
    return floor + step * np.arange(int(floor / step + 1e-9) + 1)
