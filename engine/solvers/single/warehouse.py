"""The best single warehouse, with proof."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import EVERYONE, Floats, Point, Rows
from engine.costing.geometry import Median
from engine.monitor import UNWATCHED, Monitor
from engine.plans.plan import Plan
from engine.plans.pricing import price_warehouse
from engine.plans.problem import Problem
from engine.scenario.tables.design import Site
from engine.solvers.single.cell_search import climb, search_cells
from engine.solvers.single.load_search import search_loads
from engine.solvers.single.siting import Siting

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
    """The largest gap at which a plan with this profit counts as proved."""
    return max(_PROOF_SHARE * abs(profit), 0.01)


def best_warehouse(problem: Problem, monitor: Monitor = UNWATCHED) -> Plan:
    """Find the most profitable warehouse for all retailers. Its bound is set only if proved.

    It maximises margin(Q) − inbound freight − outbound freight over the site and the order Q
    together, as in Zhi, Li and Chen (2025), section 4. docs/model.md gives the proof.

    Examples
    --------
    A retailer that outweighs the supplier and all the others together draws the warehouse to it.

    >>> import engine
    >>> changes = {"retailers.0.mean": 50_000, "retailers.0.x": 300, "retailers.0.y": 400}
    >>> plan = best_warehouse(Problem(engine.example("paper-10").with_values(changes)))
    >>> plan.warehouses[0].point, plan.status
    ((300.0, 400.0), 'proved')
    """
    for precision in _PRECISIONS:
        found = locate(problem, precision=precision, monitor=monitor)
        plan = price_warehouse(problem, Site(found.point), "best_found")
        if found.gap <= proof_tolerance(plan.profit):
            return plan.proved(found.gap)
        if found.gap > _PROOF_SHARE * plan.breakdown.scale:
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

    The gap is for a warehouse that serves everyone. For fewer, or from a `start`, the search may
    settle for a local optimum where a proof would be slow.
    """
    siting = Siting(problem, members, precision, monitor)
    if not problem.site_matters:
        median, gap = siting.demand_median(start, thorough=start is None), 0.0
    elif len(siting.suppliers) == 1:
        median, gap = search_loads(siting, start)
    elif members is EVERYONE and start is None:
        median, gap = search_cells(siting)
    else:
        median, gap = climb(siting, start), math.inf
    return BestSite(median.site, _point(siting, members, median), gap)


def _point(siting: Siting, members: Rows, median: Median) -> Point:
    """A site on a place takes that place's own coordinates, not ones rounded through vectors."""
    problem, place, suppliers = siting.problem, median.place, siting.suppliers
    if place is None:
        return problem.geometry.point(median.site)
    if place < len(suppliers):
        return problem.scenario.suppliers[suppliers[place]].point
    row = np.arange(problem.size)[members][place - len(suppliers)]
    return problem.scenario.retailers.point(row)
