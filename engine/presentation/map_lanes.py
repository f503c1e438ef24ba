"""The lanes that a plan uses, and the few of them that a map has room for."""

import numpy as np

from engine.arrays import Flags, Ints
from engine.plans.plan import Plan
from engine.scenario.tables.design import DIRECT

# More lanes than this hide the map, and slow a drag down.
_MOST_LANES = 80
# Lanes that bypass the warehouses cross all the others, so there is room for fewer.
_MOST_BYPASSING = 30


class MapLanes:
    """Chooses which of the lanes that a plan pays for are drawn on the map.

    A lane from a supplier is given as a pair: the supplier's row and the row of the lane's end.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        problem, assortment = plan.problem, plan.problem.assortment
        stocked = plan.stocked_at_retailer & assortment.carried(problem.demand.mean)
        self._direct: Flags = assortment.supplies.dot(stocked) > 0
        self._delivered: Flags = plan.assignment != DIRECT
        if (used := assortment.deliveries_used(problem.warehousing.demand.mean)) is not None:
            self._delivered &= used

        inbound = np.ones((len(assortment.supplies), len(plan.premises)), dtype=bool)
        if (
            plan.operation
            and (used := assortment.lanes_used(plan.operation.pools.mean)) is not None
        ):
            inbound = used
        self.inbound: Ints = np.argwhere(inbound)

        self.bypassing = bool(self._direct[:, plan.assignment != DIRECT].any())
        shipping = np.flatnonzero(self._direct.any(axis=1))
        room_each = (_MOST_BYPASSING if self.bypassing else _MOST_LANES) // max(len(shipping), 1)
        pairs = [(row, end) for row in shipping for end in _few(self._direct[row], room_each)]
        self._some_direct = np.array(pairs, dtype=np.intp).reshape(-1, 2)
        self._some_delivered = _few(self._delivered, _MOST_LANES)
        drawn = len(pairs) + len(self._some_delivered)
        self.thinned = bool(drawn < self._direct.sum() + self._delivered.sum())

    def direct(self, selected: Ints) -> Ints:
        """The direct lanes to draw: a sample, and all those of the `selected` retailers."""
        suppliers, ends = np.nonzero(self._direct[:, selected])
        return np.vstack([self._some_direct, np.column_stack([suppliers, selected[ends]])])

    def delivered(self, selected: Ints) -> Ints:
        """The retailers whose delivery is drawn: a sample, and all the `selected` ones."""
        return np.concatenate([self._some_delivered, selected[self._delivered[selected]]])


def _few(used: Flags, room: int) -> Ints:
    """Rows taken evenly from those in use, and at least one if there are any."""
    rows = np.flatnonzero(used)
    return rows[:: len(rows) // max(room, 1) + 1]
