"""A part of the search: the networks that keep to some choices of sites and sources."""

from dataclasses import dataclass, replace

import numpy as np

from engine.model.arrays import Flags, Floats, Ints
from engine.model.design import DIRECT
from engine.solvers.network.listed.minorant import Minorant
from engine.solvers.network.listed.table import Network


@dataclass(frozen=True)
class Node:
    """The networks that use all the `forced` of these sites, and no others than these."""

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
        return replace(
            self, sites=self.sites[kept], forced=forced[kept], references=self.references[:, kept]
        )

    def split_on_site(self, index: int) -> tuple["Node", "Node"]:
        """The networks without this site, and those with it."""
        forced, everyone = self.forced.copy(), np.arange(len(self.sites))
        forced[index] = True
        return self.among(np.delete(everyone, index), self.forced), self.among(everyone, forced)

    def split_on_lane(self, index: int, retailer: int) -> tuple["Node", "Node"]:
        """The networks in which this site does not serve this retailer, and those where it does."""
        others = tuple((other, retailer) for other in range(len(self.sites)) if other != index)
        direct = self.direct.copy()
        direct[retailer] = np.inf
        return (
            replace(self, barred=(*self.barred, (index, retailer))),
            replace(self, barred=self.barred + others, direct=direct),
        )

    def holds(self, network: Network) -> bool:
        choices = np.append(network.sites, DIRECT)[network.sources]
        return bool(
            np.isin(network.sites, self.sites).all()
            and np.isin(self.sites[self.forced], network.sites).all()
            and np.isfinite(self.direct[choices == DIRECT]).all()
            and all(choices[retailer] != self.sites[index] for index, retailer in self.barred)
        )

    def allowed(self, costs: Minorant) -> Minorant:
        if not self.barred:
            return costs
        linear = costs.linear.copy()
        linear[tuple(np.transpose(self.barred))] = np.inf
        return costs._replace(linear=linear)
