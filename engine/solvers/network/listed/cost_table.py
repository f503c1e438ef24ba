"""A choice among listed sites, as the costs that a plan can change."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, blocks
from engine.costing.freight.tariff import Lanes
from engine.plans.plan import by_warehouse
from engine.scenario.tables.design import DIRECT, Design
from engine.solvers.network.common.rules import FREE, Rules
from engine.solvers.rule_checks import exceeds

EVERYONE = slice(None)


class Network(NamedTuple):
    """The open candidates, each retailer's index into them or DIRECT, and their pools' sums."""

    sites: Ints
    sources: Ints
    sums: Floats
    cost: float

    @property
    def choices(self) -> Ints:
        """Each retailer's candidate, or DIRECT."""
        return np.append(self.sites, DIRECT)[self.sources]


class CostTable:
    """A row for each candidate and a column for each retailer, with inf for what is not allowed.

    Profit is `ceiling` less the cost: freight, handling, opening, over- and under-stock.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules, problem = rules, rules.problem
        self.problem, self.warehousing, assortment = (
            problem,
            problem.warehousing,
            problem.assortment,
        )
        self.site_count, self.size = rules.listed.shape[1], problem.size
        candidates, rows = np.arange(self.site_count), np.arange(problem.size)
        self.load, self.kept = self.warehousing.load, rules.kept
        self.opening, self.capacity = rules.opening[:FREE], rules.capacity[:FREE]
        self.least, self.most = (
            (rules.least, rules.most) if rules.count is None else (rules.count,) * 2
        )
        self.inbound = rules.inbound(rules.listed, candidates)
        self.unit_freight = assortment.unit_freight(self.inbound)

        # Outbound freight and handling.
        self.delivery = np.empty((self.site_count, self.size))
        for some in blocks(self.site_count, self.size // 8):
            costs = rules.delivery_table(rules.listed[:, some], candidates[some], rows)
            barred = rules.is_penalised(costs) | exceeds(self.load, self.capacity[some, None])
            self.delivery[some] = np.where(barred, np.inf, costs)
        economics, mean = assortment.newsvendor, self.warehousing.demand.mean
        # What a unit would earn with no freight and no doubt about its sale.
        self.unit_margin = economics.price - economics.unit_cost
        self.margin = self.unit_margin[:, 0].dot(mean)
        self.ceiling = float(self.margin.sum()) + problem.common_profit
        self.direct = np.where(
            rules.may_go_direct(rows), self.margin - problem.direct_value, np.inf
        )
        # The load of the retailers that may not be shipped direct.
        self.needed_load = float(self.load[np.isinf(self.direct)].sum())
        self.capacitated = bool((self.capacity < self.load.sum()).any())

    def fewest_to_hold(self, sites: Ints, forced: Flags) -> int:
        """How many of these sites, with all the forced ones, have room for the needed load."""
        capacities = self.capacity[sites]
        room = np.cumsum(np.r_[capacities[forced].sum(), -np.sort(-capacities[~forced])])
        return int(forced.sum() + np.searchsorted(room * (1 + 1e-9), self.needed_load))

    def inbound_to(self, sites: Ints) -> Lanes:
        distance, charge, per_load = self.inbound
        own_charge = charge[:, sites] if isinstance(charge, np.ndarray) else charge
        return Lanes(distance[:, sites], own_charge, per_load[:, sites])

    def stock_costs(self, sites: Ints, sums: Floats) -> Floats:
        """Of warehouses with these pools: opening, inbound freight, over- and under-stock."""
        pools = self.warehousing.pools(sums)
        nothing = np.zeros(len(sites))
        net = self.warehousing.operate(
            pools, self.inbound_to(sites), nothing, self.opening[sites]
        ).net
        return self.unit_margin[:, 0].dot(pools.mean) - net

    def marginal_costs(self, sites: Ints, sums: Floats, retailers: slice = EVERYONE) -> Floats:
        """What each retailer would add to the cost of each of these warehouses, at the margin."""
        slopes = self.warehousing.marginal_values(sums, self.inbound_to(sites))
        earned = slopes.T.dot(self.warehousing.pool_terms[:, retailers])
        return self.delivery[sites, retailers] - earned + self.margin[retailers]

    def network(self, sites: Ints, sources: Ints) -> Network:
        """With its true cost, which is inf if it breaks a rule."""
        sums = by_warehouse(self.warehousing.pool_terms, sources, len(sites))
        served = np.flatnonzero(sources != DIRECT)
        homes = sources[served]
        allowed = (
            self.least <= len(sites) <= self.most
            and (sites < self.kept).sum() == self.kept
            and np.bincount(homes, minlength=len(sites)).all()
            and not exceeds(self.warehousing.pooled_load(sums), self.capacity[sites]).any()
        )
        if not allowed:
            return Network(sites, sources, sums, np.inf)
        cost = self.delivery[sites[homes], served].sum() + self.direct[sources == DIRECT].sum()
        return Network(sites, sources, sums, float(cost + self.stock_costs(sites, sums).sum()))

    def from_choices(self, choices: Ints) -> Network:
        """From each retailer's candidate, or DIRECT."""
        sites = np.unique(choices[choices != DIRECT])
        return self.network(
            sites, np.where(choices == DIRECT, DIRECT, np.searchsorted(sites, choices))
        )

    def from_design(self, design: Design) -> Network | None:
        """None if it has a warehouse at a site that is not listed."""
        candidates = np.array([*map(self.rules.candidate_of, design.sites), DIRECT])
        choices = candidates[design.sources]
        return (
            None
            if (choices[design.sources != DIRECT] == FREE).any()
            else self.from_choices(choices)
        )

    def design(self, network: Network) -> Design:
        """With the largest warehouse first, and the idle ones last."""
        rules = self.rules
        sites = tuple(rules.site(rules.listed[:, k], k) for k in network.sites.tolist())
        design = Design((*sites, *rules.idle), self.problem.scenario.retailers.ids, network.sources)
        ranks = np.argsort(-self.warehousing.pooled_load(network.sums), kind="stable")
        return design.only(np.r_[ranks, len(sites) + np.arange(len(rules.idle))])
