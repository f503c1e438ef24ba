"""A scenario as the arrays that pricing and searching share."""

from functools import cached_property

import numpy as np

from engine.arrays import Floats, Point, Rows, added, blocks
from engine.costing.stock.policy import Demand, Stock, StockPoint
from engine.errors import InputError
from engine.plans.assortment import Assortment, Season
from engine.plans.lanes import LaneCosts
from engine.plans.warehousing import Warehousing
from engine.scenario.scenario import Scenario


class Problem:
    """The numbers of one scenario, with every default and override resolved."""

    def __init__(self, scenario: Scenario) -> None:
        retailers = scenario.retailers
        if not len(retailers):
            raise InputError.at("retailers", "there are none yet. Add at least one retailer.")
        self.scenario = scenario
        self.size = len(retailers)
        self.assortment = Assortment(scenario)
        self.policy = self.assortment.policy
        self.lanes = LaneCosts(scenario)
        self.geometry, self.vectors = self.lanes.geometry, self.lanes.retailers
        self.demand = self.policy.demand(retailers.means, retailers.sds)
        bypassing = self.assortment.bypassing
        self.warehousing = self.warehousing_of(
            self.demand.only(self.assortment.pooled[:, None]) if bypassing else self.demand
        )
        # What each retailer holds itself when a warehouse serves it, if the policy has it hold any.
        self.stores: Stock | None = self.policy.store_stock(self.warehousing.demand)
        self.fixed_cost = retailers.or_default("fixed_cost", scenario.economics.retailer_fixed_cost)

    def warehousing_of(self, demand: Demand) -> Warehousing:
        pooled_floor = self.scenario.service.floor == "pooled"
        return Warehousing(
            self.assortment, self.lanes, demand, pooled_floor, self.scenario.warehouse.handling_cost
        )

    def vector(self, point: Point) -> Floats:
        return self.geometry.vectors(*point)

    @cached_property
    def site_matters(self) -> bool:
        """Whether a warehouse's freight depends on where it stands."""
        if self.warehousing.pull.any():
            return True
        pool = self.warehousing.pool()
        orders = self.assortment.carried(pool.mean) + pool.sd
        return bool(self.warehousing.inbound_pull(pool, orders).any())

    @cached_property
    def total_demand(self) -> Floats:
        """The expected units of each product."""
        return self.demand.mean.sum(axis=1)

    @cached_property
    def direct(self) -> Season:
        """Each retailer's season when the suppliers ship to it."""
        return self._shipped_direct(self.demand)

    @cached_property
    def bypass(self) -> Season | None:
        """Each retailer's season of the products that always go direct, if there are any."""
        if not self.assortment.bypassing:
            return None
        return self._shipped_direct(self.demand.only(~self.assortment.pooled[:, None]))

    @cached_property
    def served_profit(self) -> Floats:
        """What each retailer's own stock adds to profit when any warehouse serves it.

        That is its stock of the products that always go direct, and what it keeps of the others.
        """
        profit = np.zeros(self.size)
        if self.bypass is not None:
            profit += self.assortment.earnings(self.bypass).sum(axis=0)
        if self.stores is not None:
            profit += self.policy.margin(self.stores).sum(axis=0)
        return profit

    @cached_property
    def direct_value(self) -> Floats:
        """What a warehouse must earn with each retailer to beat shipping it direct."""
        return self.direct_profit - self.served_profit

    @cached_property
    def common_profit(self) -> float:
        """The part of profit that no design changes."""
        if self.bypass is None and self.stores is None:
            return -self.unavoidable_cost
        return float(self.served_profit.sum()) - self.unavoidable_cost

    @cached_property
    def direct_profit(self) -> Floats:
        """What each retailer adds to profit when shipped direct, before its own fixed cost."""
        return self.assortment.earnings(self.direct).sum(axis=0)

    @cached_property
    def unavoidable_cost(self) -> float:
        """The supplier's and the retailers' fixed costs, which every plan pays."""
        return float(self.scenario.economics.supplier_fixed_cost + self.fixed_cost.sum())

    @cached_property
    def warehouse_overhead(self) -> float:
        """What one warehouse for everyone costs wherever it stands, apart from opening it."""
        return float(self.warehousing.delivery_at_the_door.sum()) - self.common_profit

    def stock_values(self, inbound_distance: Floats) -> Floats:
        """The margin less inbound freight of one warehouse for everyone, at each of some sites.

        `inbound_distance` has a row for each supplier and a column for each site.
        """
        warehousing, width = self.warehousing, max(self.assortment.supplies.shape)
        parts = [
            added(warehousing.supplier_values(warehousing.pool(), inbound_distance[:, some]))
            for some in blocks(inbound_distance.shape[1], width)
        ]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def retailer_profits(self, rows: Rows) -> Floats:
        """Profit before the opening cost, with one warehouse at each of some retailers."""
        stock = self.stock_values(self.lanes.supplier_distance[:, rows])
        return self._less_deliveries(
            stock, self.vectors[:, rows], self.vectors, self.warehousing.pull
        )

    def site_profits(
        self, sites: Floats, places: Floats | None = None, pull: Floats | None = None
    ) -> Floats:
        """Profit before the opening cost, with one warehouse at each of several sites.

        `places` and their `pull` can stand in for the retailers, to give a quicker estimate.
        """
        if places is None or pull is None:
            places, pull = self.vectors, self.warehousing.pull
        stock = self.stock_values(self.lanes.inbound_distance(sites))
        return self._less_deliveries(stock, sites, places, pull)

    def _less_deliveries(
        self, stock: Floats, sites: Floats, places: Floats, pull: Floats
    ) -> Floats:
        profits = stock - self.warehouse_overhead
        for some in blocks(len(profits), len(pull)):
            for rows in blocks(len(pull)):
                distances = self.geometry.table(sites[:, some], places[:, rows])
                profits[some] -= distances.dot(pull[rows])
        return profits

    def _shipped_direct(self, demand: Demand) -> Season:
        """Many retailers are taken a block at a time, which keeps the work in the cache."""
        assortment, point = self.assortment, StockPoint.DIRECT
        parts = list(blocks(self.size, assortment.count))
        if len(parts) == 1:
            return assortment.season(point, demand, self.lanes.direct())
        order, short = np.empty((2, *demand.mean.shape))
        freight = np.empty((len(assortment.supplies), self.size))
        for rows in parts:
            part = assortment.season(point, demand.at(rows), self.lanes.direct(rows))
            order[:, rows], short[:, rows], freight[:, rows] = part.order, part.short, part.freight
        return Season(point, demand, order, short, freight)
