"""What a warehouse earns. Pricing and every search ask here."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import EVERYONE, Flags, Floats, Ints, Rows, Values, added, combined
from engine.costing.freight.tariff import Lanes
from engine.costing.stock.policy import Demand, StockPoint
from engine.plans.assortment import Assortment, Season
from engine.plans.lanes import LaneCosts


class PoolSums(NamedTuple):
    """The sums over its retailers that define a pool, for each product."""

    mean: Floats
    variance: Floats
    sd: Floats
    floor: Floats


class Operation(NamedTuple):
    """The stock, lanes and own costs of some warehouses, with a column for each."""

    assortment: Assortment
    inbound: Lanes
    season: Season
    opening_cost: Floats
    handling: Values
    outbound_freight: Floats

    @property
    def pools(self) -> Demand:
        return self.season.demand

    @property
    def net(self) -> Floats:
        """What each warehouse earns before its outbound freight."""
        return self.assortment.earnings(self.season).sum(axis=0) - self.opening_cost - self.handling

    @property
    def value(self) -> Floats:
        """What each warehouse adds to profit, with the deliveries to its retailers."""
        return self.net - self.outbound_freight


_SUMS = len(PoolSums._fields)
# For finite differences: a trial with no sum nudged, and then one with each sum nudged in turn.
_NUDGED = np.eye(_SUMS + 1)[1:, :, None, None]
_NUDGE_OF_POOL = 1e-3
# This share of an average retailer keeps the nudge away from 0, where a deviation has no slope.
_LEAST_NUDGE = 1e-2


class Warehousing:
    """Pools demand into warehouses and prices them, any number at once with a column for each.

    Searches carry pools as `sums`: the rows of `pool_terms`, added up over some retailers.
    """

    def __init__(
        self,
        assortment: Assortment,
        lanes: LaneCosts,
        demand: Demand,
        pooled_floor: bool,
        handling_cost: float,
    ) -> None:
        self._assortment, self._lanes, self._pooled_floor = assortment, lanes, pooled_floor
        self._policy = assortment.policy
        # What each retailer would take from a warehouse, and the load of that.
        self.demand = demand
        self.load: Floats = combined(assortment.size.T, demand.mean)[0]
        self._usual_handling_cost = handling_cost
        self._delivered = assortment.deliveries_used(demand.mean)
        self.pull = lanes.outbound_pull(self.load, self._delivered)

    def pool(self, members: Rows = EVERYONE) -> Demand:
        """The demand and the floor of one warehouse that serves these retailers."""
        return self._whole_pool if members is EVERYONE else self._pool_of(self.demand.at(members))

    def pools_of(self, groups: Sequence[Rows]) -> Demand:
        pools = [self.pool(members) for members in groups]
        return pools[0] if len(pools) == 1 else Demand(*np.concatenate(pools, axis=2))

    def operate(
        self,
        pools: Demand,
        inbound: Lanes,
        outbound_freight: Floats,
        opening_cost: Floats,
        handling: Values = 0.0,
        orders: Floats | None = None,
    ) -> Operation:
        """Stock warehouses for their pools. Unless `orders` is given, each takes its best.

        A search counts the handling within `delivery_cost`, and so gives none here.
        """
        season = self._assortment.season(StockPoint.WAREHOUSE, pools, inbound, orders)
        return Operation(
            self._assortment, inbound, season, opening_cost, handling, outbound_freight
        )

    def outbound_freight(self, lanes: Lanes, rows: Rows) -> Floats:
        """The cost of the outbound `lanes` to the retailers of these rows."""
        return lanes.cost(
            self.load[rows], None if self._delivered is None else self._delivered[rows]
        )

    def delivery_cost(self, distances: Floats, rows: Rows = EVERYONE) -> Floats:
        """Outbound freight and handling, at these distances from a warehouse with no own terms."""
        return self.delivery_at_the_door[rows] + self.pull[rows] * distances

    def supplier_values(self, pools: Demand, inbound_distance: Floats) -> Floats:
        """The best margin on each supplier's products less their inbound freight."""
        assortment, inbound = self._assortment, self._lanes.inbound(inbound_distance)
        return assortment.earnings(assortment.season(StockPoint.WAREHOUSE, pools, inbound))

    def stock_value(self, pools: Demand, sites: Floats) -> Floats:
        """The sum of the `supplier_values` at each of some sites."""
        return added(self.supplier_values(pools, self._lanes.inbound_distance(sites)))

    def best_order(self, pools: Demand, inbound_distance: Floats) -> Floats:
        """What each warehouse should order at these distances from the suppliers."""
        unit_freight = self._assortment.unit_freight(self._lanes.inbound(inbound_distance))
        return self.order_at(pools, unit_freight)

    def order_at(self, pools: Demand, unit_freight: Values) -> Floats:
        """What each warehouse should order if a unit's inbound freight is this much."""
        return self._policy.best_order(StockPoint.WAREHOUSE, pools, unit_freight)

    def margin(self, pools: Demand, orders: Floats) -> Floats:
        """What each product earns before freight in warehouses that order this much."""
        return self._policy.margin(self._policy.stock(StockPoint.WAREHOUSE, pools, orders))

    def inbound_loads(self, pools: Demand, orders: Floats) -> Floats:
        """The load on each supplier's lane to warehouses that order this much."""
        return self._assortment.loads(self._policy.shipped(pools, orders))

    def inbound_pull(self, pools: Demand, orders: Floats) -> Floats:
        """How each supplier's lane pulls on warehouses that order this much."""
        used = self._assortment.lanes_used(pools.mean)
        return self._lanes.inbound_pull(self.inbound_loads(pools, orders), used)

    @cached_property
    def units(self) -> Floats:
        """What each retailer would take from a warehouse, of all products together."""
        return added(self.demand.mean)

    @cached_property
    def pool_terms(self) -> Floats:
        """A column for each retailer, with what it adds to each of a pool's sums."""
        mean, sd, floor = self.demand
        return np.concatenate(PoolSums(mean=mean, variance=sd**2, sd=sd, floor=floor))

    def pools(self, sums: Floats) -> Demand:
        """The demand and the floor of the pools that have these sums."""
        return self._pooled(PoolSums(*self._by_sum(sums)))

    def pooled_load(self, sums: Floats) -> Floats:
        return self._assortment.size[:, 0].dot(PoolSums(*self._by_sum(sums)).mean)

    def marginal_values(self, sums: Floats, inbound: Lanes) -> Floats:
        """What the stock at each site gains from one more of each of its sums."""
        steps = self._by_sum(_NUDGE_OF_POOL * sums + self._least_nudge)
        trials = self._pooled(PoolSums(*(self._by_sum(sums)[:, None] + _NUDGED * steps[:, None])))
        unit_freight = self._assortment.unit_freight(inbound)
        orders = self.order_at(trials, unit_freight)
        values = self.margin(trials, orders) - unit_freight * self._policy.shipped(trials, orders)
        return ((values[1:] - values[0]) / steps).reshape(sums.shape)

    def _by_sum(self, sums: Floats) -> Floats:
        return sums.reshape(_SUMS, self._assortment.count, sums.shape[1])

    def _pool_of(self, demand: Demand) -> Demand:
        mean, sd, floor = (figures.sum(axis=1, keepdims=True) for figures in demand)
        variance = np.array([[each.dot(each)] for each in demand.sd])
        return self._pooled(PoolSums(mean=mean, variance=variance, sd=sd, floor=floor))

    def _pooled(self, sums: PoolSums) -> Demand:
        assortment = self._assortment
        sd = assortment.distribution.pooled_sd(sums.variance, sums.sd, assortment.correlation)
        floor = self._policy.least_order(sums.mean, sd) if self._pooled_floor else sums.floor
        return Demand(sums.mean, sd, floor)

    @cached_property
    def _whole_pool(self) -> Demand:
        return self._pool_of(self.demand)

    @cached_property
    def delivery_at_the_door(self) -> Floats:
        """The part of `delivery_cost` that no distance changes."""
        freight = self.outbound_freight(self._lanes.outbound(np.zeros(len(self.load))), EVERYONE)
        handling = self._usual_handling_cost
        return freight + handling * self.load if handling else freight

    @cached_property
    def _least_nudge(self) -> Floats:
        return _LEAST_NUDGE * self.pool_terms.mean(axis=1, keepdims=True) + 1e-9


def by_warehouse(figures: Floats | Flags, assignment: Ints, count: int) -> Floats:
    """Each row of `figures` summed over each warehouse's retailers."""
    bins = assignment + 1
    return np.array([np.bincount(bins, row, count + 1)[1:] for row in figures], dtype=np.float64)
