"""Which sites a relaxation opens, once each has a value, under a limit on changes.

Today's sites and the others form two groups. The limits on the number of warehouses and on the
changes bear only on how many of each group open, and within a group the cheapest open first. So
every pair of numbers is tried, which is exact.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.solvers.network.common.rules import ChangeLimit


class _Group(NamedTuple):
    """The sites of one group that are not forced open, the cheapest first."""

    sites: Ints
    values: Floats
    # What opening the first 0, 1, 2 and so on of them costs.
    totals: Floats

    @classmethod
    def of(cls, values: Floats, members: Flags, most: int) -> "_Group":
        sites = np.flatnonzero(members)
        sites = sites[np.argsort(values[sites], kind="stable")]
        return cls(sites, values[sites], np.r_[0.0, np.cumsum(values[sites[:most]])])

    def forced_costs(self, others: Floats, opened: int) -> Floats:
        """Return the least cost with each site forced the other way, if the first `opened` open.

        `others` is the other group's least cost beside each number of this one's.
        """
        values, count = self.values, len(self.totals)
        following = np.r_[values, np.inf][:count]
        # A site that must close gives way to the next in line, if it was among those to open.
        closing = self.totals + others + np.maximum(following - values[:opened, None], 0.0)
        # A site that must open takes the place of the last, unless it was among them already.
        opening = self.totals[:-1] + others[1:] + np.maximum(following[:-1], values[opened:, None])
        return np.r_[closing.min(axis=1), opening.min(axis=1, initial=np.inf)]


class SiteChoice:
    """The cheapest allowed choice of sites. Its `cost` leaves out the forced ones.

    The cost is inf if no choice is allowed.

    Examples
    --------
    Site 0 is open today. Both others pay, but one change allows only the better of them.

    >>> limit = ChangeLimit(np.array([-1, 1, 1]), spare=0)
    >>> choice = SiteChoice(np.array([2.0, -3.0, -5.0]), np.zeros(3, bool), 0, 3, limit)
    >>> choice.is_open.tolist(), choice.penalties().tolist()
    ([True, False, True], [3.0, 2.0, 2.0])
    """

    def __init__(
        self, values: Floats, forced: Flags, least: int, most: int, changes: ChangeLimit
    ) -> None:
        self._groups = today, others = [
            _Group.of(values, (changes.steps == step) & ~forced, most) for step in (-1, 1)
        ]
        staying, new = np.arange(len(today.totals))[:, None], np.arange(len(others.totals))
        count = staying + new + np.count_nonzero(forced)
        within = new - staying <= changes.left(np.flatnonzero(forced))
        self._barred = np.where(within & (least <= count) & (count <= most), 0.0, np.inf)
        costs = today.totals[:, None] + others.totals + self._barred
        self._opened = divmod(int(costs.argmin()), len(new))
        self.cost = float(costs[self._opened])
        self.is_open = forced.copy()
        for group, opened in zip(self._groups, self._opened, strict=True):
            self.is_open[group.sites[:opened]] = True

    def penalties(self) -> Floats:
        """Return what the cost would rise by if each site were forced the other way."""
        penalties, (today, others) = np.full(len(self.is_open), np.inf), self._groups
        if self.cost < np.inf:
            rests = (self._barred + others.totals).min(1), (self._barred.T + today.totals).min(1)
            for group, rest, opened in zip(self._groups, rests, self._opened, strict=True):
                penalties[group.sites] = group.forced_costs(rest, opened) - self.cost
        return penalties
