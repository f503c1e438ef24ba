"""The best single warehouse, with proof: branch and bound on the order.

V(Q), the least freight for an order Q, is a minimum of functions linear in Q. It is therefore
concave and lies above its chords, so margin less a chord bounds profit over a range of orders.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from engine.model.arrays import Floats, Point
from engine.model.plan import Depot, Plan
from engine.model.pricing import price_warehouse
from engine.model.problem import EVERYONE, Problem
from engine.monitor import UNWATCHED, Monitor
from engine.model.geometry import Median
from engine.solvers.weber import Weber

_MAX_SPLITS = 500


class Location(NamedTuple):
    """A site, and the most by which any other site and order could earn more."""

    site: Floats
    point: Point
    gap: float


def proof_tolerance(profit: float) -> float:
    """How near a bound must be to count as proof: 1e-7 of the profit, or a cent."""
    return max(1e-7 * abs(profit), 0.01)


def site_matters(problem: Problem) -> bool:
    inbound = problem.scenario.freight.inbound.rate
    return problem.tariff.by_distance and bool(inbound > 0 or problem.pull.any())


def best_warehouse(problem: Problem, monitor: Monitor = UNWATCHED) -> Plan:
    """The most profitable warehouse for all retailers. Its bound is set only if proved."""
    opening_cost = problem.scenario.warehouse.opening_cost
    # The finer pass is needed only when profit is a small difference of large sums.
    for precision in (1e-9, 1e-13):
        found = locate(problem, precision=precision, monitor=monitor)
        plan = price_warehouse(problem, Depot(found.point, opening_cost), status="best_found")
        if found.gap <= proof_tolerance(plan.profit):
            return plan.proved(found.gap)
        if found.gap > 1e-7 * plan.breakdown.revenue + 1e-7 * plan.breakdown.freight:
            break
    return plan


def locate(
    problem: Problem,
    members: Any = EVERYONE,
    start: Floats | None = None,
    precision: float = 1e-9,
    monitor: Monitor = UNWATCHED,
) -> Location:
    """The best site for a warehouse that serves `members`.

    With a `start`, places spread over much of the globe get only the optimum near that start.
    """
    geometry, newsvendor = problem.geometry, problem.newsvendor
    places = np.concatenate([problem.supplier[:, None], problem.vectors[:, members]], axis=1)
    weber = Weber(geometry, places, thorough=start is None)
    if not site_matters(problem):
        median = weber.solve(np.concatenate([[0.0], problem.mean[members]]), start, precision)
        return _location(problem, members, median, 0.0)

    pool, rate = problem.pool(members), problem.scenario.freight.inbound.rate
    weights = np.concatenate([[0.0], problem.pull[members]])
    visited: dict[float, Median] = {}

    def visit(order: float, near: Floats | None) -> float:
        """Solve for the site at one order, and return that pair's margin less freight."""
        monitor.step()
        weights[0] = problem.tariff.per_distance(rate, order)
        visited[order] = median = weber.solve(weights, near, precision)
        return float(newsvendor.margin(pool, order)) - median.cost

    def bounded(low: float, high: float) -> tuple[float, float, float, float]:
        """A heap entry: minus the bound over a range, and the order that attains it."""
        slope = max(0.0, (visited[high].cost - visited[low].cost) / (high - low))
        peak = min(max(float(newsvendor.best_order(pool, slope)), low), high)
        chord = visited[low].cost + slope * (peak - low)
        return chord - float(newsvendor.margin(pool, peak)), peak, low, high

    low, high = float(pool.floor), float(problem.warehouse_order(pool, 0.0))
    best, best_order = visit(high, start), high
    if low >= high or rate == 0 or not problem.tariff.by_quantity:
        return _location(problem, members, visited[high], visited[high].gap)

    best, best_order = max((best, high), (visit(low, visited[high].site), low))
    tolerance = precision * (abs(best) + visited[high].cost) / 8
    ranges = [bounded(low, high)]
    for _ in range(_MAX_SPLITS):
        negated, peak, low, high = ranges[0]
        if -negated <= best + tolerance or not low < peak < high:
            break
        near = visited[low if peak - low < high - peak else high].site
        best, best_order = max((best, best_order), (visit(peak, near), peak))
        heapq.heapreplace(ranges, bounded(low, peak))
        heapq.heappush(ranges, bounded(peak, high))
    # The chords join the costs found, each of which may lie above V by its own gap.
    gap = max(0.0, -ranges[0][0] - best) + max(median.gap for median in visited.values())
    return _location(problem, members, visited[best_order], gap)


def _location(problem: Problem, members: Any, median: Median, gap: float) -> Location:
    """A site on a place takes that place's own coordinates, not ones rounded through vectors."""
    if median.place is None:
        point = problem.geometry.point(median.site)
    elif median.place == 0:
        point = problem.scenario.supplier.point
    else:
        row = median.place - 1 if members is EVERYONE else members[median.place - 1]
        point = problem.scenario.retailers.point(row)
    return Location(median.site, point, gap)
