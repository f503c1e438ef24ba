"""The choice of a site for one warehouse whose retailers are settled."""

import numpy as np

from engine.model.arrays import Floats, Rows
from engine.model.geometry import Median
from engine.model.problem import Problem
from engine.monitor import Monitor


class Siting:
    """The places that pull on the warehouse: first the suppliers, then its retailers."""

    def __init__(
        self, problem: Problem, members: Rows, thorough: bool, precision: float, monitor: Monitor
    ) -> None:
        self.problem, self.precision, self.monitor = problem, precision, monitor
        self.pool = problem.warehousing.pool(members)
        self.supplier_count = problem.lanes.suppliers.shape[1]
        self.places = np.concatenate([problem.lanes.suppliers, problem.vectors[:, members]], axis=1)
        self._members = members
        self._weights = self._for_retailers(problem.warehousing.pull)
        self._weber = problem.geometry.weber(self.places, thorough)

    def median(self, supplier_pull: Floats, start: Floats | None) -> Median:
        """The site with the least freight, if each supplier pulls this hard."""
        self.monitor.step()
        self._weights[: self.supplier_count] = supplier_pull
        return self._weber(self._weights, start, self.precision)

    def median_for(self, orders: Floats, start: Floats | None) -> Median:
        return self.median(self.problem.warehousing.inbound_pull(self.pool, orders)[:, 0], start)

    def demand_median(self, start: Floats | None) -> Median:
        """A site to show when freight does not depend on distance."""
        weights = self._for_retailers(self.problem.warehousing.load)
        return self._weber(weights, start, self.precision)

    def _for_retailers(self, weights: Floats) -> Floats:
        return np.concatenate([np.zeros(self.supplier_count), weights[self._members]])
