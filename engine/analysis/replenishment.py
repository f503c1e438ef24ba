"""Stock points that order up to a level, lived through period by period on plain arrays.

The arrays have a row for each period and a column for each stock point. Orders are placed, and
goods arrive, at the start of a period. Sales then run evenly through it, and a customer who finds
no stock waits.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Flags, Floats, Ints

# A shortage within this share of the level is none: sums of the same units differ in their last
# digits.
_ROUNDING = 1e-9


class Schedule(NamedTuple):
    """The periods from an order to its arrival, and between orders. The first is in period 0."""

    lead: int
    every: int

    @property
    def cover(self) -> int:
        """The periods that an order must last, which end when the next one arrives."""
        return self.lead + self.every


class Ledger:
    """The stock of some stock points that keep one schedule.

    A stock point starts with its level on hand when it becomes `active`, and its stock is written
    off when it stops being so.

    Attributes
    ----------
    sent
        The units that left for each stock point in each period.
    first, last
        The units on hand, less those owed, at the start and at the end of each period's sales.
    """

    def __init__(self, schedule: Schedule, levels: Floats, active: Flags) -> None:
        self.schedule, self.levels, self.active = schedule, levels * active, active
        self.sent, self.first, self.last = np.zeros((3, *levels.shape))
        self._restarts = np.diff(active, axis=0, prepend=False)
        # The net stock is what is on hand less what is owed. The position adds what is on its way.
        self._net, self._position = np.zeros((2, levels.shape[1]))

    def review(self, period: int, owed: Floats | float = 0.0) -> Floats:
        """Return the orders of this period. `owed` is what a warehouse's stores are asking for."""
        if self._restarts[period].any():
            self.take((self._position - self.levels[period]) * self._restarts[period])
        if period % self.schedule.every:
            return np.zeros(len(self._net))
        return np.maximum(self.levels[period] - self._position + owed, 0)

    def send(self, period: int, units: Floats) -> None:
        """Put units on their way to the stock points, and take in those that are due."""
        self.sent[period] = units
        self._position += units
        if period >= self.schedule.lead:
            self._net += self.sent[period - self.schedule.lead]
        self.first[period] = self._net

    def take(self, units: Floats) -> None:
        self._net -= units
        self._position -= units

    def sell(self, period: int, units: Floats) -> None:
        self.take(units)
        self.last[period] = self._net

    @property
    def on_hand(self) -> Floats:
        """The average units on hand during each period."""
        first, last = np.maximum(self.first, 0), np.maximum(self.last, 0)
        lasts_for = np.where(self.last < 0, first / np.maximum(self.first - self.last, TINY), 1)
        return lasts_for * (first + last) / 2 * self.active

    @property
    def unmet(self) -> Floats:
        """The units of each period's sales that had to wait."""
        return np.minimum(self.first, 0) - np.minimum(self.last, 0)

    @property
    def in_stock(self) -> Flags:
        """Whether nothing was owed at the end of each period."""
        return self.last >= -_ROUNDING * self.levels

    @property
    def cycle_ends(self) -> Flags:
        """Which periods are the last before a delivery is due."""
        return (np.arange(1, len(self.sent) + 1) - self.schedule.lead) % self.schedule.every == 0


def supply_in_full(points: Ledger, sold: Floats) -> None:
    """Live through the sales of stock points whose supplier always has enough.

    >>> shop = Ledger(Schedule(lead=1, every=1), np.full((3, 1), 10.0), np.full((3, 1), True))
    >>> supply_in_full(shop, np.array([[4.0], [7.0], [2.0]]))
    >>> shop.last[:, 0].tolist()
    [6.0, -1.0, 1.0]
    """
    for period, units in enumerate(sold):
        points.send(period, points.review(period))
        points.sell(period, units)


def supply_through(warehouses: Ledger, stores: Ledger, sources: Ints, sold: Floats) -> None:
    """Live through the sales of stores that order from the warehouses in `sources`.

    A warehouse reviews after its stores. When it has too little, each store gets the same share of
    its order, and asks for the rest again at its next review.
    """
    count = warehouses.levels.shape[1]
    for period, units in enumerate(sold):
        orders = stores.review(period)
        asked = np.bincount(sources, orders, count).astype(np.float64)
        warehouses.send(period, warehouses.review(period, asked))
        shipped = np.clip(warehouses.first[period], 0, asked)
        warehouses.take(shipped)
        warehouses.first[period] -= asked
        warehouses.last[period] = warehouses.first[period]
        stores.send(period, orders * (shipped / np.maximum(asked, TINY))[sources])
        stores.sell(period, units)
