"""Q-search, the method of Zhi, Li and Chen (2025), section 4.4.1.

It steps the order from the floor to twice the floor, and searches for the site with SLSQP at
each step. It proves nothing, and misses an optimum that lies outside that range.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from engine.arrays import Floats, Point
from engine.costing.stock.policy import Analysis
from engine.errors import InputError
from engine.monitor import UNWATCHED, Monitor
from engine.plans.plan import Plan
from engine.plans.pricing import price_warehouse
from engine.plans.problem import Problem
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import Site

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
        """Whether the last step is the best, so that a higher order might be better still."""
        return int(self.profits.argmax()) == len(self.profits) - 1


def q_search_suits(scenario: Scenario) -> bool:
    """Whether Q-search can be used. It steps a season's order of one product from one supplier."""
    if Analysis.Q_SEARCH not in scenario.policy.analyses:
        return False
    (first, *others) = scenario.product_terms
    return not (others or first.direct or len(scenario.suppliers) > 1)


def q_search(problem: Problem, monitor: Monitor = UNWATCHED) -> QSearch:
    """Try each step of the order at its own best site, and price the best of them."""
    geometry, lanes, warehousing = problem.geometry, problem.lanes, problem.warehousing
    pool, supplier = warehousing.pool(), lanes.suppliers[:, 0]
    orders = _steps(pool.floor.item(), problem.scenario.search.q_step)
    loads = warehousing.inbound_loads(pool, orders[None])[0].tolist()
    start = geometry.point(geometry.centre(problem.vectors, warehousing.load))

    def freight(point: Point, load: float) -> float:
        site = problem.vector(point)
        inbound = lanes.inbound(geometry.between(site, supplier)).cost(load)
        return float(inbound + warehousing.pull @ geometry.from_site(site, problem.vectors))

    searches = []
    for index, load in enumerate(loads):
        monitor.step(index / len(orders))
        searches.append(scipy.optimize.minimize(freight, start, args=(load,), method="SLSQP"))
    costs = np.array([freight(each.x, load) for each, load in zip(searches, loads, strict=True)])
    margins = warehousing.margin(pool, orders[None])[0]
    profits = margins - costs - problem.warehouse_overhead - problem.scenario.warehouse.opening_cost
    best = int(profits.argmax())
    site = Site(geometry.point(problem.vector(searches[best].x)))
    plan = price_warehouse(problem, site, "best_found", orders[None, [best]])
    return QSearch(plan, orders, profits)


def _steps(floor: float, step: float | None) -> Floats:
    if floor == 0:
        return np.zeros(1)
    step = step or floor / DEFAULT_STEPS
    if floor / step > MAX_STEPS:
        least = f"{floor / MAX_STEPS:.6g}"
        raise InputError.at("search.q_step", f"must be at least {least}, for {MAX_STEPS:,} steps")
    return floor + step * np.arange(int(floor / step + 1e-9) + 1)
