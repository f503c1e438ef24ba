"""A choice among listed sites, as the costs that a plan can change."""

import copy
from typing import NamedTuple

import numpy as np

from engine.arrays import EVERYONE, Flags, Floats, Ints, blocks
from engine.plans.warehousing import by_warehouse
from engine.scenario.tables.design import DIRECT, Design
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.rules import FREE, fewest_to_hold, sites_and_sources
from engine.solvers.rule_checks import exceeds


class Network(NamedTuple):
    """The search's working copy of a network.

    `sites` are the open candidates, and `sources` holds each retailer's index into them or DIRECT.
    `sums` has a column for each warehouse's pool. `cost` is inf if the network breaks a rule.
    """

    sites: Ints
    sources: Ints
    sums: Floats
    cost: float

    @property
    def choices(self) -> Ints:
        """Each retailer's candidate, or DIRECT."""
        return np.append(self.sites, DIRECT)[self.sources]


class CostTable:
    """What each choice costs. A cost of inf marks a choice that the rules do not allow.

    A network's profit is `ceiling` less its cost. The ceiling is the profit with certain demand and
    nothing to pay for freight or warehouses, so the cost is all that a plan can change.

    Attributes
    ----------
    delivery
        Outbound freight and handling, with a row for each candidate and a column for each retailer.
    direct
        Each retailer's freight and cost of stock when it is shipped direct.
    size, site_count
        The numbers of retailers and of candidates.
    least, most
        The fewest and the most warehouses that the request allows.
    """

    def __init__(self, pricing: Pricing) -> None:
        rules, problem = pricing.rules, pricing.problem
        self.pricing, self.rules, self.problem = pricing, rules, problem
        self.warehousing, self.load = pricing.warehousing, pricing.warehousing.load
        self.site_count, self.size = rules.listed.shape[1], problem.size
        self.kept, (self.least, self.most) = rules.kept, rules.count_range
        self.capacity, self.capacitated = rules.capacity[:FREE], rules.listed_can_overflow
        candidates, rows = np.arange(self.site_count), np.arange(problem.size)
        self._priced = pricing.at(rules.listed, candidates)
        self.inbound, self.opening = self._priced.inbound, self._priced.opening
        self.unit_freight = problem.assortment.unit_freight(self.inbound)

        self.delivery = np.empty((self.site_count, self.size))
        for some in blocks(self.site_count, self.size // 8):
            costs = pricing.delivery_table(rules.listed[:, some], candidates[some], rows)
            barred = pricing.is_penalised(costs) | exceeds(self.load, self.capacity[some, None])
            self.delivery[some] = np.where(barred, np.inf, costs)
        self._margin = pricing.full_margin(self.warehousing.demand)
        self.ceiling = float(self._margin.sum()) + problem.common_profit
        self.direct = self._margin + pricing.direct_costs(rows)
        # The load of the retailers that may not be shipped direct.
        self.needed_load = float(self.load[np.isinf(self.direct)].sum())

    def under(self, pricing: Pricing) -> "CostTable":
        """Return the same costs for another request among the same candidates."""
        table = copy.copy(self)
        table.pricing, table.rules, table.problem = pricing, pricing.rules, pricing.problem
        table.least, table.most = pricing.rules.count_range
        return table

    def fewest_to_hold(self, sites: Ints, forced: Flags) -> int:
        """Count the fewest of these sites, the forced ones included, that hold the needed load."""
        return fewest_to_hold(self.needed_load, self.capacity[sites], forced)

    def stock_costs(self, sites: Ints, sums: Floats) -> Floats:
        """Return the cost of each warehouse with its pool: opening, inbound freight and stock."""
        pools = self.warehousing.pools(sums)
        return self.pricing.full_margin(pools) - self._priced.only(sites).earnings(pools)

    def fixed_costs(self, sums: Floats) -> Floats:
        """Return what each candidate costs with its pool, beyond its retailers' marginal costs."""
        earnings = self._priced.earnings(self.warehousing.pools(sums))
        return (self._priced.slopes(sums) * sums).sum(axis=0) - earnings

    def marginal_costs(self, sites: Ints, sums: Floats, retailers: slice = EVERYONE) -> Floats:
        """Estimate what each retailer (columns) would add to the cost of each warehouse (rows)."""
        slopes = self._priced.only(sites).slopes(sums)
        earned = slopes.T.dot(self.warehousing.pool_terms[:, retailers])
        return self.delivery[sites, retailers] - earned + self._margin[retailers]

    def network(self, sites: Ints, sources: Ints) -> Network:
        """Make a network with its true cost, which is inf if it breaks a rule."""
        sums = by_warehouse(self.warehousing.pool_terms, sources, len(sites))
        served = np.flatnonzero(sources != DIRECT)
        homes = sources[served]
        allowed = (
            self.least <= len(sites) <= self.most
            and (sites < self.kept).sum() == self.kept
            and self.rules.within_changes(sites)
            and np.bincount(homes, minlength=len(sites)).all()
            and not exceeds(self.warehousing.pooled_load(sums), self.capacity[sites]).any()
        )
        if not allowed:
            return Network(sites, sources, sums, np.inf)
        cost = self.delivery[sites[homes], served].sum() + self.direct[sources == DIRECT].sum()
        return Network(sites, sources, sums, float(cost + self.stock_costs(sites, sums).sum()))

    def from_choices(self, choices: Ints) -> Network:
        """Make a network from each retailer's candidate, or DIRECT."""
        return self.network(*sites_and_sources(choices))

    def from_design(self, design: Design) -> Network | None:
        """Make a network from a design. Return None if it uses a site that is not listed."""
        candidates = np.array([*map(self.rules.candidate_of, design.sites), DIRECT])
        choices = candidates[design.sources]
        return (
            None
            if (choices[design.sources != DIRECT] == FREE).any()
            else self.from_choices(choices)
        )

    def design(self, network: Network) -> Design:
        vectors, loads = (
            self.rules.listed[:, network.sites],
            self.warehousing.pooled_load(network.sums),
        )
        return self.rules.design(vectors, network.sites, network.sources, loads)
