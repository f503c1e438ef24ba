"""The best single warehouse, with proof."""

from typing import NamedTuple

import numpy as np

from engine.model.arrays import EVERYONE, Floats, Point, Rows
from engine.model.design import Site
from engine.model.geometry import Median
from engine.model.plan import Plan
from engine.model.pricing import price_warehouse
from engine.model.problem import Problem
from engine.monitor import UNWATCHED, Monitor
from engine.solvers.load_search import search_loads
from engine.solvers.siting import Siting

# A bound counts as proof within this share of the profit, or within a cent.
_PROOF_SHARE = 1e-7
# The finer pass is needed only when profit is a small difference of large sums.
_PRECISIONS = (1e-9, 1e-13)


class BestSite(NamedTuple):
    """A site, and the most by which any other site and order could earn more."""

    vector: Floats
    point: Point
    gap: float


def proof_tolerance(profit: float) -> float:
    return max(_PROOF_SHARE * abs(profit), 0.01)


def best_warehouse(problem: Problem, monitor: Monitor = UNWATCHED) -> Plan:
    """The most profitable warehouse for all retailers. Its bound is set only if proved."""
    for precision in _PRECISIONS:
        found = locate(problem, precision=precision, monitor=monitor)
        plan = price_warehouse(problem, Site(found.point), "best_found")
        if found.gap <= proof_tolerance(plan.profit):
            return plan.proved(found.gap)
        if found.gap > _PROOF_SHARE * (plan.breakdown.revenue + plan.breakdown.freight):
            break
    return plan


def locate(
    problem: Problem,
    members: Rows = EVERYONE,
    start: Floats | None = None,
    precision: float = _PRECISIONS[0],
    monitor: Monitor = UNWATCHED,
) -> BestSite:
    """The best site for a warehouse that serves `members`.

    With a `start`, places spread over much of the globe get only the optimum near that start.
    """
    siting = Siting(problem, members, start is None, precision, monitor)
    if problem.site_matters:
        median, gap = search_loads(siting, start)
    else:
        median, gap = siting.demand_median(start), 0.0
    return BestSite(median.site, _point(problem, members, median), gap)


def _point(problem: Problem, members: Rows, median: Median) -> Point:
    """A site on a place takes that place's own coordinates, not ones rounded through vectors."""
    if median.place is None:
        return problem.geometry.point(median.site)
    if median.place == 0:
        return problem.scenario.supplier.point
    return problem.scenario.retailers.point(np.arange(problem.size)[members][median.place - 1])
