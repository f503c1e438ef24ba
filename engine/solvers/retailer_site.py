"""The most profitable retailer to use as the warehouse, without measuring every pair."""

import numpy as np

from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.monitor import UNWATCHED, Monitor
from engine.solvers.cost_floor import cost_floor
from engine.solvers.warehouse import site_matters

# Measuring this many distances outright is quicker than another round of bounds.
_FEW_DISTANCES = 20_000


def best_retailer(problem: Problem, nearest: Plan, monitor: Monitor = UNWATCHED) -> int:
    """The row of the best retailer. `nearest` is the plan to beat, and it wins a tie."""
    assert nearest.retailer is not None
    best_row = nearest.retailer
    if not site_matters(problem):
        return best_row
    costs = nearest.breakdown
    # Rounding must neither unseat an equal retailer nor keep its twins in the race.
    tie = 1e-13 * (costs.revenue + costs.freight + costs.purchase + costs.shortage)
    best = nearest.profit + costs.opening + tie
    vectors, anchor = problem.vectors, best_row

    rows = np.arange(problem.size)
    if problem.size**2 > _FEW_DISTANCES:
        floors = cost_floor(problem, vectors[:, anchor], vectors) + problem.warehouse_overhead
        rows = np.flatnonzero(_stock_ceiling(problem, nearest) - floors > best)
        floors = floors[rows]
        stock = problem.stock_value(problem.pool(), problem.supplier_distance[rows])
        ceilings = stock - floors
        while True:
            alive = (ceilings > best) & (vectors[:, rows] != vectors[:, [anchor]]).any(axis=0)
            rows, stock, ceilings = rows[alive], stock[alive], ceilings[alive]
            if len(rows) <= 3 or len(rows) * problem.size <= _FEW_DISTANCES:
                break
            monitor.step()
            anchor = int(rows[ceilings.argmax()])
            profit = float(problem.site_profits(vectors[:, [anchor]])[0])
            if profit > best:
                best, best_row = profit + tie, anchor
            floors = cost_floor(problem, vectors[:, anchor], vectors[:, rows])
            ceilings = np.minimum(ceilings, stock - floors - problem.warehouse_overhead)
    if len(rows):
        profits = problem.site_profits(vectors[:, rows])
        if profits.max() > best:
            best_row = int(rows[profits.argmax()])
    return best_row


def _stock_ceiling(problem: Problem, known: Plan) -> np.ndarray:
    """A cheap ceiling on `stock_value` at every retailer, from its value in a known plan.

    That value is convex in the inbound distance, so it lies below its chords.
    """
    distances, here = problem.supplier_distance, known.warehouses[0].inbound_distance
    knots = np.array([0.0, here, float(distances.max())])
    values = problem.stock_value(problem.pool(), knots)
    inner, outer = np.diff(values) / (np.diff(knots) + 1e-100)
    beyond = distances - here
    return values[1] + np.maximum(inner * beyond, outer * beyond)
