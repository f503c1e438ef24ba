"""A part of the search: the networks that keep to some choices of sites and sources."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.common.programs import Program
from engine.solvers.network.listed.cost_table import CostTable, Network
from engine.solvers.network.listed.minorant import Minorant
from engine.solvers.network.listed.relaxation import Relaxation, RelaxedChoice


@dataclass(frozen=True)
class Node:
    """The networks that open all the `forced` among `sites`, and no site outside `sites`.

    None of them costs less than `bound`. `prices` are the retailers' prices that gave that bound,
    from which the node's children start.
    """

    bound: float
    sites: Ints
    forced: Flags
    prices: Floats
    # The pool of each site at which its minorant is taken.
    references: Floats
    # Each retailer's cost of shipping direct, which is inf where it may not.
    direct: Floats
    # Lanes that may not be used: an index into `sites`, all forced by then, and a retailer.
    barred: tuple[tuple[int, int], ...] = ()

    def among(self, kept: Ints, forced: Flags) -> "Node":
        """Return the node with only the sites at the indexes `kept`, and with these forced open."""
        return replace(
            self, sites=self.sites[kept], forced=forced[kept], references=self.references[:, kept]
        )

    def split_on_site(self, relaxed: RelaxedChoice, index: int) -> tuple["Node", "Node"]:
        """Split into the networks that open this site, and those that do not."""
        forced, everyone = self.forced.copy(), np.arange(len(self.sites))
        forced[index] = True
        with_it = self.among(everyone, forced)
        without = self.among(np.delete(everyone, index), self.forced)
        raised = max(self.bound, relaxed.bound + relaxed.penalties[index])
        if relaxed.is_open[index]:
            return with_it, replace(without, bound=raised)
        return replace(with_it, bound=raised), without

    def split_on_lane(self, index: int, retailer: int) -> tuple["Node", "Node"]:
        """Split into the networks without the lane from this site, and those with it."""
        others = tuple((other, retailer) for other in range(len(self.sites)) if other != index)
        direct = self.direct.copy()
        direct[retailer] = np.inf
        return (
            replace(self, barred=(*self.barred, (index, retailer))),
            replace(self, barred=self.barred + others, direct=direct),
        )

    def contains(self, network: Network) -> bool:
        choices = network.choices
        return bool(
            np.isin(network.sites, self.sites).all()
            and np.isin(self.sites[self.forced], network.sites).all()
            and np.isfinite(self.direct[choices == DIRECT]).all()
            and all(choices[retailer] != self.sites[index] for index, retailer in self.barred)
        )

    def without_barred_lanes(self, costs: Minorant) -> Minorant:
        if not self.barred:
            return costs
        linear = costs.linear.copy()
        linear[tuple(np.transpose(self.barred))] = np.inf
        return costs._replace(linear=linear)

    def subgradient(self, relaxed: RelaxedChoice, prices: Floats) -> Floats:
        """Return 1 less the number of sources that each retailer has in the relaxation.

        Shipping direct makes up any lack, for a retailer whose price has reached its direct cost.
        """
        sites, retailers, shares = relaxed.taken
        slope = 1 - np.bincount(retailers, shares * relaxed.is_open[sites], len(prices))
        return np.where((prices >= self.direct) & (slope > 0), 0.0, slope)

    def choices(self, relaxed: RelaxedChoice) -> Ints:
        """Return for each retailer an open candidate that takes the whole of it, or else DIRECT."""
        sites, retailers, shares = relaxed.taken
        whole = relaxed.is_open[sites] & (shares == 1)
        choices = np.full(len(self.prices), DIRECT)
        choices[retailers[whole]] = self.sites[sites[whole]]
        return choices

    def program(
        self, table: CostTable, relaxation: Relaxation, relaxed: RelaxedChoice, target: float
    ) -> Program:
        """State the node for HiGHS, without lanes that would lift its bound to `target`."""
        costs = relaxation.costs
        opening = np.where(relaxed.is_open, 0.0, relaxed.penalties)[:, None]
        dearer = np.maximum(costs.linear - self.prices + relaxed.tolls[:, None] * table.load, 0.0)
        # A site that must serve someone may already pay for its cheapest lane in the bound.
        dearer -= np.nan_to_num(dearer.min(axis=1, keepdims=True), posinf=0.0)
        return Program(
            costs.fixed,
            np.where(relaxed.bound + opening + dearer < target, costs.linear, np.inf),
            np.where(relaxed.bound + self.direct - self.prices < target, self.direct, np.inf),
            table.load,
            table.capacity[self.sites],
            self.forced,
            relaxation.least,
            table.most,
            relaxation.changes,
        )
