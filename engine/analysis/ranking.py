"""Every retailer as the warehouse, best first."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.monitor import UNWATCHED, Monitor
from engine.solvers.result import Result
from engine.solvers.single.retailer_site import least_costs

# Ranking everyone takes n² distances, so a larger network gets its best few only.
_RANK_ALL_UP_TO = 10_000
_BEST_FEW = 500


@dataclass(frozen=True)
class Ranking:
    """Retailers as the warehouse, with their `losses` against the best site and `distances`."""

    result: Result
    rows: Ints
    profits: Floats
    losses: Floats
    distances: Floats

    def to_list(self) -> list[dict[str, float]]:
        """The JSON result's `ranking`."""
        columns = (self.rows, self.profits, self.losses, self.distances)
        return [
            dict(zip(("retailer", "profit", "loss", "distance"), row, strict=True))
            for row in zip(*(column.tolist() for column in columns), strict=True)
        ]


def rank_retailers(
    result: Result, most: int | None = None, monitor: Monitor = UNWATCHED
) -> Ranking:
    """Price retailers in the order of their ceilings, until no other can be among the `most`."""
    problem, optimum = result.problem, result.optimum
    most = most or (problem.size if problem.size <= _RANK_ALL_UP_TO else _BEST_FEW)
    site = problem.vector(optimum.warehouses[0].point)
    stock = problem.stock_values(problem.lanes.supplier_distance)
    ceilings = stock - least_costs(problem, site, problem.vectors)
    queue = np.lexsort((optimum.distances, -ceilings))
    profits, batch = np.zeros(0), max(1, 2_000_000 // problem.size)
    while len(profits) < problem.size:
        done = len(profits)
        if done >= most and ceilings[queue[done]] <= np.sort(profits)[-most] + 1e-6:
            break
        monitor.step(min(done / most, 0.99))
        profits = np.r_[profits, problem.retailer_profits(queue[done : done + batch])]
    best = np.argsort(-profits, kind="stable")[:most]
    profits = profits[best] - result.scenario.warehouse.at_retailer
    rows = queue[best]
    return Ranking(result, rows, profits, optimum.profit - profits, optimum.distances[rows])
