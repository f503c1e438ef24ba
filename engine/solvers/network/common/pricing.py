"""What deliveries and warehouses cost, in the form that both searches need.

A network's profit is the sum of four parts:

    each warehouse's earnings     its stock's margin, less inbound freight and opening
    − each delivery's cost        outbound freight and handling
    + each direct retailer's value
    + a part that no design changes

The searches ask here for every price, and so know neither the tariff nor the stock policy. To them
a pool is a column of *sums*: the columns of `Warehousing.pool_terms`, added up over its retailers.
A *slope* is what a warehouse's earnings gain from one more of a sum. Slopes times a retailer's
terms therefore estimate what that retailer would add to a warehouse, pooling included.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.arrays import EVERYONE, TINY, Flags, Floats, Ints
from engine.costing.freight.tariff import Lanes
from engine.costing.stock.policy import Demand
from engine.plans.warehousing import Warehousing
from engine.solvers.network.common.rules import Rules
from engine.solvers.rule_checks import exceeds

# An overshoot is measured against the longest delivery, but against no less than this share of the
# longest possible lane, since the limit may be 0.
_LEAST_OVERSHOOT_SCALE = 1e-6


class PricedSites(NamedTuple):
    """Some sites with their inbound lanes and opening costs. Arrays have a column for each."""

    warehousing: Warehousing
    inbound: Lanes
    opening: Floats

    def only(self, indexes: Ints) -> "PricedSites":
        return PricedSites(self.warehousing, self.inbound[:, indexes], self.opening[indexes])

    def earnings(self, pools: Demand) -> Floats:
        """Return what a warehouse at each site earns with its pool, before its deliveries."""
        no_deliveries = np.zeros(len(self.opening))
        return self.warehousing.operate(pools, self.inbound, no_deliveries, self.opening).net

    def slopes(self, sums: Floats) -> Floats:
        """Return what each site's earnings gain from one more of each of its pool's sums."""
        return self.warehousing.marginal_values(sums, self.inbound)


class Pricing:
    """The prices of one request. A delivery that breaks a rule costs a penalty on top.

    Methods take `sites` as vectors with their `candidates`, and retailers as `rows`. The penalty
    grows with the breach, which leads the search at free sites back within the rules. The search
    among listed sites simply bars every penalised delivery.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules, self.problem, self.warehousing = rules, rules.problem, rules.problem.warehousing
        scenario = self.problem.scenario
        handling = {premises.handling_cost for premises in rules.premises}
        own_handling = handling - {scenario.warehouse.handling_cost}
        # Without these, a site's costs follow from its distances alone, which is quicker.
        self._has_own_terms = bool(rules.has_locks or scenario.quotes or own_handling)
        self._own_deliveries = cache(self._deliveries_from_own_site)

        longest = 4 * float(self.problem.lanes.supplier_distance.max())
        longest += np.nanmax(scenario.quotes.distance, initial=0)
        self._penalty = 10 * self._most_at_stake(longest, max(handling, default=0.0)) + 1
        self._overshoot_scale = min(rules.limit, longest) + _LEAST_OVERSHOOT_SCALE * longest + TINY

    def at(self, sites: Floats, candidates: Ints) -> PricedSites:
        """Price the inbound lanes and the opening of some sites."""
        rules, lanes, quotes = self.rules, self.problem.lanes, None
        if self._has_own_terms:
            own = [rules.own_rows[k] if rules.is_own(k) else None for k in candidates.tolist()]
            quotes = lanes.inbound_quotes(own)
        inbound = lanes.inbound(lanes.inbound_distance(sites), quotes)
        return PricedSites(self.warehousing, inbound, rules.opening[candidates])

    def even_pools(self, columns: int, warehouses: int) -> Floats:
        """Return `columns` copies of the sums of a pool, if so many warehouses shared evenly."""
        everyone = self.warehousing.pool_terms.sum(axis=1, keepdims=True)
        return np.repeat(everyone / max(warehouses, 1), columns, axis=1)

    def full_margin(self, demand: Demand) -> Floats:
        """Return what each column of demand would earn if it were certain and freight were free."""
        return self.problem.policy.unit_margin[:, 0].dot(demand.mean)

    def inbound_pull(self, sums: Floats, sites: Floats) -> Floats:
        """Return what one more mile from each supplier (rows) would cost each site (columns)."""
        pools = self.warehousing.pools(sums)
        orders = self.warehousing.best_order(pools, self.problem.lanes.inbound_distance(sites))
        return self.warehousing.inbound_pull(pools, orders)

    def delivery_table(self, sites: Floats, candidates: Ints, rows: Ints) -> Floats:
        """Return the cost of delivering from each site (rows) to each retailer (columns)."""
        distances = self.problem.geometry.table(sites, self.problem.vectors.take(rows, 1))
        costs = self._usual_deliveries(distances, rows)
        for index, candidate in self._with_own_terms(candidates):
            costs[index] = self._own_deliveries(candidate)[rows]
        return costs

    def deliveries(self, sites: Floats, candidates: Ints, homes: Ints, rows: Ints) -> Floats:
        """Return the cost of delivering to each retailer from the site that `homes` gives it."""
        places = self.problem.vectors.take(rows, 1)
        distances = self.problem.geometry.between(sites.take(homes, 1), places)
        costs = self._usual_deliveries(distances, rows)
        for index, candidate in self._with_own_terms(candidates):
            costs[homes == index] = self._own_deliveries(candidate)[rows[homes == index]]
        return costs

    def serving_costs(self, sites: Floats, candidates: Ints, slopes: Floats, rows: Ints) -> Floats:
        """Return `delivery_table`, less what each retailer would add to each site's earnings."""
        terms = self.warehousing.pool_terms.take(rows, 1)
        return self.delivery_table(sites, candidates, rows) - slopes.T @ terms

    def direct_costs(self, rows: Ints) -> Floats:
        """Return the rival of `serving_costs` for shipping direct, or inf where that is barred."""
        return np.where(self.rules.may_go_direct(rows), -self.problem.direct_value[rows], np.inf)

    def is_penalised(self, deliveries: Floats) -> Flags:
        """Tell from their costs which deliveries break a lock or are too long."""
        return deliveries >= self._penalty

    def overload_penalty(self, loads: Floats, candidates: Ints) -> Floats:
        """Return the penalty on each warehouse for a load beyond its capacity, or else 0."""
        capacities = self.rules.capacity[candidates]
        excess = np.maximum(loads - capacities, 0.0) / (self.warehousing.load.mean() + TINY)
        return np.where(exceeds(loads, capacities), self._penalty * (1 + excess), 0.0)

    def _most_at_stake(self, longest_lane: float, dearest_handling: float) -> float:
        """Overestimate what any allowed plan can lose. One broken rule must cost more."""
        problem, rules, distance = self.problem, self.rules, np.array(longest_lane)
        loads = problem.assortment.loads(problem.demand.mean)
        dearest_quote = np.nanmax(problem.scenario.quotes.cost, initial=0)
        worst = self.warehousing.delivery_cost(distance)
        worst += problem.lanes.inbound(distance).cost(loads).sum(axis=0)
        worst += (dearest_handling + 2 * dearest_quote) * loads.sum(axis=0)
        stakes = np.abs(problem.direct_profit) + problem.direct.freight.sum(axis=0) + worst
        return float(stakes.sum() + rules.opening.max() * rules.most)

    def _with_own_terms(self, candidates: Ints) -> list[tuple[int, int]]:
        """List the index and the candidate of each site whose deliveries need their own prices."""
        listed = candidates.tolist() if self._has_own_terms else ()
        return [(index, k) for index, k in enumerate(listed) if self.rules.is_own(k)]

    def _usual_deliveries(self, distances: Floats, rows: Ints) -> Floats:
        costs = self._with_range_penalty(self.warehousing.delivery_cost(distances, rows), distances)
        if self.rules.has_locks:
            return costs + self._penalty * ~np.isnan(self.rules.locked[rows])
        return costs

    def _deliveries_from_own_site(self, candidate: int) -> Floats:
        premises, locked = self.rules.premises[candidate], self.rules.locked
        lanes = self.problem.lanes.outbound_from(premises, EVERYONE)
        costs = self.warehousing.outbound_freight(lanes, EVERYONE)
        costs += premises.handling_cost * self.warehousing.load
        costs += self._penalty * (~np.isnan(locked) & (locked != premises.own_site))
        return self._with_range_penalty(costs, lanes.distance)

    def _with_range_penalty(self, costs: Floats, distances: Floats) -> Floats:
        if self.rules.limit == math.inf:
            return costs
        excess = self.rules.excess(distances)
        return costs + self._penalty * ((excess > 0) + excess / self._overshoot_scale)
