"""The most profitable retailer to use as the warehouse, without measuring every pair."""

import numpy as np

from engine.arrays import EVERYONE, TINY, Floats, Ints, added, blocks
from engine.monitor import UNWATCHED, Monitor
from engine.plans.plan import Plan
from engine.plans.problem import Problem

# Measuring this many distances outright is quicker than another round of bounds.
_FEW_DISTANCES = 20_000
_FEW_RETAILERS = 3


def best_retailer(problem: Problem, nearest: Plan, monitor: Monitor = UNWATCHED) -> int:
    """The row of the best retailer. `nearest` is the plan to beat, and it wins a tie.

    Each round prices one retailer, the anchor, and draws from it a ceiling on every other's
    profit. Those whose ceiling is too low drop out, and the last few are priced outright.
    """
    assert nearest.retailer is not None
    best_row = anchor = nearest.retailer
    if not problem.site_matters:
        return best_row
    costs, vectors = nearest.breakdown, problem.vectors
    # Rounding must neither unseat an equal retailer nor keep its twins in the race.
    tie = 1e-13 * (sum(map(abs, costs.stock.values())) + costs.freight)
    best = nearest.profit + costs.opening + tie
    if problem.size**2 <= _FEW_DISTANCES:
        profits = problem.retailer_profits(EVERYONE)
        return int(profits.argmax()) if profits.max() > best else best_row

    least = least_costs(problem, vectors[:, anchor], vectors)
    rows = _hopeful_rows(problem, anchor, least, best)
    if not _are_few(problem, rows):
        stock = problem.stock_values(problem.lanes.supplier_distance[:, rows])
        ceilings = stock - least[rows]
        while True:
            alive = (ceilings > best) & (vectors[:, rows] != vectors[:, [anchor]]).any(axis=0)
            rows, stock, ceilings = rows[alive], stock[alive], ceilings[alive]
            if _are_few(problem, rows):
                break
            monitor.step()
            anchor = int(rows[ceilings.argmax()])
            profit = float(problem.retailer_profits(np.array([anchor]))[0])
            if profit > best:
                best, best_row = profit + tie, anchor
            least = least_costs(problem, vectors[:, anchor], vectors[:, rows])
            ceilings = np.minimum(ceilings, stock - least)
    if len(rows):
        profits = problem.retailer_profits(rows)
        if profits.max() > best:
            best_row = int(rows[profits.argmax()])
    return best_row


def _are_few(problem: Problem, rows: Ints) -> bool:
    return len(rows) <= _FEW_RETAILERS or len(rows) * problem.size <= _FEW_DISTANCES


def least_costs(problem: Problem, anchor: Floats, sites: Floats) -> Floats:
    """A lower bound on the overhead and outbound freight at each site, tight near `anchor`."""
    bounds = problem.geometry.cost_bounds(problem.vectors, problem.warehousing.pull, anchor, sites)
    return bounds + problem.warehouse_overhead


def _hopeful_rows(problem: Problem, anchor: int, least: Floats, best: float) -> Ints:
    """The retailers that might earn more than `best`, given a bound on their other costs.

    The stock's value is convex in the distance from each supplier. It therefore lies below two
    chords that meet at the anchor's distance.
    """
    distances = problem.lanes.supplier_distance
    here = distances[:, anchor, None]
    knots = np.concatenate([0 * here, here, distances.max(axis=1, keepdims=True)], axis=1)
    values = problem.warehousing.supplier_values(problem.warehousing.pool(), knots)
    slopes = (values[:, 1:] - values[:, :-1]) / (knots[:, 1:] - knots[:, :-1] + TINY)
    needed, hopeful = best - values[:, 1].sum(), np.empty(problem.size, dtype=bool)
    for some in blocks(problem.size, len(distances)):
        beyond = distances[:, some] - here
        rise = added(np.maximum(slopes[:, :1] * beyond, slopes[:, 1:] * beyond))
        hopeful[some] = rise - least[some] > needed
    hopeful[anchor] = False
    return hopeful.nonzero()[0]
