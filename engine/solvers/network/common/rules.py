"""What the planner allows a network to be, and what its sites cost."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from engine.arrays import EVERYONE, TINY, Flags, Floats, Ints
from engine.costing.freight.tariff import Lanes
from engine.plans.problem import Problem
from engine.scenario.schema import MAX_WAREHOUSES
from engine.scenario.tables.design import DIRECT, Design, Site
from engine.solvers.rule_checks import ROUNDING, exceeds, reachable

# In place of a candidate, for a warehouse that may stand anywhere.
FREE = -1


class Rules:
    """The scenario's `network` settings, ready for the search.

    A candidate is an index into `listed`. First come the `kept` own sites, which must be used.
    Then come the other own sites or the retailers, if the choice is restricted to them, or else
    the own sites of the designs that the search starts from.

    The `idle` sites must stay open but can reach nobody. The search and its counts leave them out.
    """

    def __init__(self, problem: Problem, starts: Sequence[Design] = ()) -> None:
        self.problem = problem
        scenario, network = problem.scenario, problem.scenario.network
        self.allow_direct = network.allow_direct
        self.restricted = network.candidates != "anywhere"
        self.limit = math.inf if network.max_distance is None else network.max_distance
        self.locked = scenario.retailers["locked"]
        self.has_locks = scenario.retailers.has("locked")

        locked_to = set(self.locked[self.locked >= 0].tolist())
        staying = [row for row, s in enumerate(scenario.sites) if s.stays_open or row in locked_to]
        idle = [
            row for row in staying if row not in locked_to and not reachable(problem, row).any()
        ]
        self.idle = [Site.own(scenario, row) for row in idle]
        self.own_rows = [row for row in staying if row not in idle]
        self.kept = len(self.own_rows)
        started = {site.own_site_id for design in starts for site in design.sites}
        self.own_rows += [
            row
            for row, site_id in enumerate(scenario.site_ids)
            if row not in staying
            and (network.candidates == "sites" or (not self.restricted and site_id in started))
        ]
        self._own = [Site.own(scenario, row) for row in self.own_rows]
        self.premises = [site.premises(scenario) for site in self._own]
        self.listed = problem.lanes.vectors_of([site.point for site in self._own])
        costs = [premises.opening_cost for premises in self.premises]
        if network.candidates == "retailers":
            self.listed = np.concatenate([self.listed, problem.vectors], axis=1)
            costs += [scenario.warehouse.at_retailer] * problem.size
        # Here and in `capacity`, the last entry is the one that FREE indexes.
        self.opening = np.array([*costs, scenario.warehouse.opening_cost])

        limits = [premises.capacity for premises in self.premises]
        limits += [scenario.warehouse.capacity] * (len(self.opening) - len(limits))
        self.capacity = np.array([math.inf if limit is None else limit for limit in limits])
        self.capacitated = bool(np.isfinite(self.capacity).any())

        wanted = network.warehouses
        self.count = wanted - len(idle) if isinstance(wanted, int) else None
        self.servable = int((self.locked != DIRECT).sum())
        sites = len(costs) if self.restricted else MAX_WAREHOUSES
        self.most = min(self.servable, max(MAX_WAREHOUSES, self.kept), sites)
        self.least = max(self.kept, 0 if self.allow_direct else 1)

        # Unless some own site has terms of its own, every site costs what its distances say.
        handling = {premises.handling_cost for premises in self.premises}
        own_handling = handling - {scenario.warehouse.handling_cost}
        self._plain = not (self.has_locks or scenario.quotes or own_handling)
        self._own_deliveries = cache(self._own_delivery)
        self._set_penalty(max(handling, default=0.0))

    def _set_penalty(self, dearest_handling: float) -> None:
        """One retailer served against the rules must cost more than any allowed plan can lose."""
        problem, lanes, quotes = self.problem, self.problem.lanes, self.problem.scenario.quotes
        farthest = 4 * float(lanes.supplier_distance.max()) + np.nanmax(quotes.distance, initial=0)
        loads = problem.assortment.loads(problem.demand.mean)
        worst = problem.warehousing.delivery_cost(np.array(farthest))
        worst += lanes.inbound(np.array(farthest)).cost(loads).sum(axis=0)
        worst += (dearest_handling + 2 * np.nanmax(quotes.cost, initial=0)) * loads.sum(axis=0)
        stakes = np.abs(problem.direct_profit) + problem.direct.freight.sum(axis=0) + worst
        self._penalty = 10 * float(stakes.sum() + self.opening.max() * self.most) + 1
        self._typical_overshoot = min(self.limit, farthest) + 1e-6 * farthest + TINY

    def excess(self, distances: Floats) -> Floats:
        """How far deliveries overshoot the limit, rounding aside."""
        return np.maximum(distances - self.limit * (1 + ROUNDING), 0.0)

    def overload_penalty(self, loads: Floats, candidates: Ints) -> Floats:
        """What steers the search away from warehouses with these loads, if they are too full."""
        capacities = self.capacity[candidates]
        typical = self.problem.warehousing.load.mean() + TINY
        excess = np.maximum(loads - capacities, 0.0) / typical
        return np.where(exceeds(loads, capacities), self._penalty * (1 + excess), 0.0)

    def inbound(self, sites: Floats, candidates: Ints) -> Lanes:
        lanes = self.problem.lanes
        if self._plain:
            return lanes.inbound(lanes.inbound_distance(sites))
        rows = [self.own_rows[k] if self._is_own(k) else None for k in candidates.tolist()]
        return lanes.inbound(lanes.inbound_distance(sites), lanes.inbound_quotes(rows))

    def marginal_values(self, sums: Floats, sites: Floats, candidates: Ints) -> Floats:
        return self.problem.warehousing.marginal_values(sums, self.inbound(sites, candidates))

    def delivery_table(self, sites: Floats, candidates: Ints, rows: Ints) -> Floats:
        """Outbound freight and handling from each site (rows) to each retailer (columns).

        A penalty on a delivery that breaks a rule steers the search away from it.
        """
        distances = self.problem.geometry.table(sites, self.problem.vectors.take(rows, 1))
        costs = self._usual_delivery(distances, rows)
        for index, candidate in self._with_own_terms(candidates):
            costs[index] = self._own_deliveries(candidate)[rows]
        return costs

    def deliveries(self, sites: Floats, candidates: Ints, homes: Ints, rows: Ints) -> Floats:
        """As `delivery_table`, for each retailer from its one warehouse in `homes`."""
        places = self.problem.vectors.take(rows, 1)
        costs = self._usual_delivery(
            self.problem.geometry.between(sites.take(homes, 1), places), rows
        )
        for index, candidate in self._with_own_terms(candidates):
            costs[homes == index] = self._own_deliveries(candidate)[rows[homes == index]]
        return costs

    def is_penalised(self, costs: Floats) -> Flags:
        return costs >= self._penalty

    def may_go_direct(self, rows: Ints) -> Flags:
        return ~(self.locked[rows] >= 0) & self.allow_direct

    def snap(self, wanted: Floats, taken: Ints) -> tuple[Floats, Ints]:
        """The allowed sites nearest to those wanted, and their candidates, each used once."""
        candidates = np.full(wanted.shape[1], FREE)
        if not self.restricted:
            return wanted, candidates
        for index, site in enumerate(wanted.T):
            distances = self.problem.geometry.from_site(site, self.listed)
            distances[taken] = distances[candidates[:index]] = np.inf
            candidates[index] = distances.argmin()
        return self.listed[:, candidates], candidates

    def site(self, vector: Floats, candidate: int) -> Site:
        if candidate == FREE:
            return Site(self.problem.geometry.point(vector))
        if self._is_own(candidate):
            return self._own[candidate]
        return Site.at_retailer(self.problem.scenario, candidate - len(self._own))

    def candidate_of(self, site: Site) -> int:
        """FREE for a site that is not listed."""
        premises = site.premises(self.problem.scenario)
        if premises.own_site is not None and premises.own_site in self.own_rows:
            return self.own_rows.index(premises.own_site)
        if premises.retailer is not None and self.listed.shape[1] > len(self._own):
            return len(self._own) + premises.retailer
        return FREE

    def _is_own(self, candidate: int) -> bool:
        return 0 <= candidate < len(self._own)

    def _with_own_terms(self, candidates: Ints) -> list[tuple[int, int]]:
        listed = () if self._plain else candidates.tolist()
        return [(index, k) for index, k in enumerate(listed) if self._is_own(k)]

    def _usual_delivery(self, distances: Floats, rows: Ints) -> Floats:
        costs = self._within_limit(
            self.problem.warehousing.delivery_cost(distances, rows), distances
        )
        return costs + self._penalty * ~np.isnan(self.locked[rows]) if self.has_locks else costs

    def _own_delivery(self, candidate: int) -> Floats:
        warehousing, premises = self.problem.warehousing, self.premises[candidate]
        lanes = self.problem.lanes.outbound_from(premises, EVERYONE)
        costs = warehousing.outbound_freight(lanes, EVERYONE)
        costs += premises.handling_cost * warehousing.load
        costs += self._penalty * (~np.isnan(self.locked) & (self.locked != premises.own_site))
        return self._within_limit(costs, lanes.distance)

    def _within_limit(self, costs: Floats, distances: Floats) -> Floats:
        if self.limit == math.inf:
            return costs
        excess = self.excess(distances)
        return costs + self._penalty * ((excess > 0) + excess / self._typical_overshoot)
