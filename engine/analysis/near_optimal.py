"""The region in which a warehouse loses little against the best site."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.costing.geometry import wrap_longitude
from engine.monitor import UNWATCHED, Monitor
from engine.plans.problem import Problem
from engine.solvers.result import Result

_GRID = 45
# Beyond this many, retailers that are close together are merged. The shading barely changes.
_EXACT_UP_TO = 4_000


@dataclass(frozen=True)
class LossMap:
    """The profit lost with the warehouse at each x (columns) and y (rows) of a grid."""

    x: Floats
    y: Floats
    losses: Floats
    amount: float


def default_amount(result: Result) -> float:
    """A round figure near 1% of the best warehouse's own freight."""
    costs = result.optimum.breakdown
    return float(f"{0.01 * (costs.inbound_freight + costs.outbound_freight):.1g}")


def loss_map(result: Result, amount: float, monitor: Monitor = UNWATCHED) -> LossMap:
    """Price a grid of sites, which is widened or narrowed to fit those that lose under `amount`.

    Longitudes run on past ±180° if the region crosses the date line.
    """
    problem, scenario = result.problem, result.scenario
    best = np.array(result.optimum.warehouses[0].point)
    suppliers = [supplier.point for supplier in scenario.suppliers]
    points = np.vstack([scenario.retailers.points, suppliers, best])
    if scenario.geographic:
        points[:, 0] = wrap_longitude(points[:, 0], best[0])
    places, pull = _merged(problem, points[: problem.size])
    top = problem.site_profits(problem.vector((best[0], best[1]))[:, None], places, pull)[0]
    margin = 0.2 * float(np.ptp(points, axis=0).max()) + 1e-3
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    for _ in range(7):
        monitor.step()
        if scenario.geographic:
            low, high = np.maximum(low, [best[0] - 180, -90]), np.minimum(high, [best[0] + 180, 90])
        x, y = np.linspace(low, high, _GRID).T
        nodes = np.column_stack([axis.ravel() for axis in np.meshgrid(x, y)])
        losses = top - problem.site_profits(problem.geometry.vectors(*nodes.T), places, pull)
        inside = np.vstack([nodes[losses <= amount], best])
        size, first, last = high - low, inside.min(axis=0), inside.max(axis=0)
        if (first <= low).any() or (last >= high).any():
            low, high = low - size * (first <= low), high + size * (last >= high)
        elif ((last - first) < 0.5 * size).any():
            low, high = first - 2.5 * size / _GRID, last + 2.5 * size / _GRID
        else:
            break
    return LossMap(x, y, losses.reshape(_GRID, _GRID), amount)


def _merged(problem: Problem, points: Floats) -> tuple[Floats, Floats]:
    """The retailers' places and pulls, with neighbours merged if there are many."""
    each = problem.warehousing.pull
    if problem.size <= _EXACT_UP_TO or not each.any():
        return problem.vectors, each
    cells = np.zeros(problem.size, dtype=np.intp)
    for axis in points.T:
        cells = 64 * cells + np.searchsorted(np.quantile(axis, np.arange(1, 60) / 60), axis)
    pull = np.bincount(cells, each).astype(np.float64)
    x, y = (np.bincount(cells, each * axis)[pull > 0] / pull[pull > 0] for axis in points.T)
    return problem.geometry.vectors(x, y), pull[pull > 0]
