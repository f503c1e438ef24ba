"""The choice of a site for one warehouse whose retailers are settled."""

import numpy as np

from engine.arrays import Floats, Rows
from engine.costing.geometry import Median
from engine.costing.geometry.base import WeberSolver
from engine.monitor import Monitor
from engine.plans.problem import Problem


class Siting:
    """The places that pull on the warehouse: the `suppliers` of its stock, then its retailers."""

    def __init__(self, problem: Problem, members: Rows, precision: float, monitor: Monitor) -> None:
        self.problem, self.precision, self.monitor = problem, precision, monitor
        self.pool = problem.warehousing.pool(members)
        self.suppliers, origins = [0], problem.lanes.suppliers
        if origins.shape[1] > 1:
            stocked = problem.assortment.carried(self.pool.mean) + self.pool.sd
            self.suppliers = np.flatnonzero(problem.assortment.loads(stocked)).tolist() or [0]
            origins = origins[:, self.suppliers]
        self.places = np.concatenate([origins, problem.vectors[:, members]], axis=1)
        self._members = members
        self._weights = self._for_retailers(problem.warehousing.pull)
        self._solvers: dict[bool, WeberSolver] = {}

    def median(self, supplier_pull: Floats, start: Floats | None, thorough: bool) -> Median:
        """The site with the least freight, if each of the suppliers pulls this hard.

        Unless `thorough`, places spread over much of the globe get only the optimum near `start`.
        """
        self.monitor.step()
        self._weights[: len(self.suppliers)] = supplier_pull
        return self._solver(thorough)(self._weights, start, self.precision)

    def median_for(self, orders: Floats, start: Floats | None, thorough: bool) -> Median:
        """The site with the least freight for a warehouse that orders this much."""
        pull = self.problem.warehousing.inbound_pull(self.pool, orders)
        return self.median(pull.take(self.suppliers), start, thorough)

    def demand_median(self, start: Floats | None, thorough: bool) -> Median:
        """The median of the demand, which is shown when freight does not depend on distance."""
        weights = self._for_retailers(self.problem.warehousing.load)
        return self._solver(thorough)(weights, start, self.precision)

    def _solver(self, thorough: bool) -> WeberSolver:
        if thorough not in self._solvers:
            self._solvers[thorough] = self.problem.geometry.weber(self.places, thorough)
        return self._solvers[thorough]

    def _for_retailers(self, weights: Floats) -> Floats:
        return np.concatenate([np.zeros(len(self.suppliers)), weights[self._members]])
