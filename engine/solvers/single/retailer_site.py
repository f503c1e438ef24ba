"""The most profitable retailer to use as the warehouse, without measuring every pair."""

import numpy as np

from engine.arrays import TINY, Floats, added
from engine.monitor import UNWATCHED, Monitor
from engine.plans.plan import Plan
from engine.plans.problem import Problem

# Measuring this many distances outright is quicker than another round of bounds.
_FEW_DISTANCES = 20_000
_FEW_RETAILERS = 3


def best_retailer(problem: Problem, nearest: Plan, monitor: Monitor = UNWATCHED) -> int:
    """The row of the best retailer. `nearest` is the plan to beat, and it wins a tie."""
    assert nearest.retailer is not None
    best_row = nearest.retailer
    if not problem.site_matters:
        return best_row
    costs = nearest.breakdown
    # Rounding must neither unseat an equal retailer nor keep its twins in the race.
    tie = 1e-13 * (sum(map(abs, costs.stock.values())) + costs.freight)
    best = nearest.profit + costs.opening + tie
    vectors, anchor = problem.vectors, best_row
    rows = np.arange(problem.size)
    if problem.size**2 > _FEW_DISTANCES:
        least = least_costs(problem, vectors[:, anchor], vectors)
        rows = np.flatnonzero(_stock_ceiling(problem, anchor) - least > best)
        stock = problem.stock_values(vectors[:, rows])
        ceilings = stock - least[rows]
        while True:
            alive = (ceilings > best) & (vectors[:, rows] != vectors[:, [anchor]]).any(axis=0)
            rows, stock, ceilings = rows[alive], stock[alive], ceilings[alive]
            if len(rows) <= _FEW_RETAILERS or len(rows) * problem.size <= _FEW_DISTANCES:
                break
            monitor.step()
            anchor = int(rows[ceilings.argmax()])
            profit = float(problem.site_profits(vectors[:, [anchor]])[0])
            if profit > best:
                best, best_row = profit + tie, anchor
            least = least_costs(problem, vectors[:, anchor], vectors[:, rows])
            ceilings = np.minimum(ceilings, stock - least)
    if len(rows):
        profits = problem.site_profits(vectors[:, rows])
        if profits.max() > best:
            best_row = int(rows[profits.argmax()])
    return best_row


def least_costs(problem: Problem, anchor: Floats, sites: Floats) -> Floats:
    """A lower bound on the overhead and outbound freight at each site, tight near `anchor`."""
    bounds = problem.geometry.cost_bounds(problem.vectors, problem.warehousing.pull, anchor, sites)
    return bounds + problem.warehouse_overhead


def _stock_ceiling(problem: Problem, anchor: int) -> Floats:
    """A cheap ceiling on `stock_value` at every retailer, which is exact at `anchor`.

    Each supplier's value is convex in its distance, so it lies below its chords.
    """
    distances = problem.lanes.supplier_distance
    here = distances[:, [anchor]]
    knots = np.hstack([0 * here, here, distances.max(axis=1, keepdims=True)])
    values = problem.warehousing.supplier_values(problem.warehousing.pool(), knots)
    inner, outer = (np.diff(values) / (np.diff(knots) + TINY)).T[:, :, None]
    beyond = distances - here
    return values[:, 1].sum() + added(np.maximum(inner * beyond, outer * beyond))
