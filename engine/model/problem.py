"""A scenario as the arrays that pricing and searching share."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine.errors import InputError
from engine.model.arrays import Floats, Point, Values, blocks
from engine.model.freight import TARIFFS
from engine.model.geometry import geometry_of
from engine.model.newsvendor import Newsvendor, Stock, pooled_sd, quantile, shortfall
from engine.model.scenario import Scenario
from engine.model.schema import OwnSite

EVERYONE = slice(None)


class DirectLanes(NamedTuple):
    """Each retailer's season when the supplier ships to it."""

    distance: Floats
    order: Floats
    short: Floats
    stockout_chance: Floats
    freight: Floats


class Problem:
    """The numbers of one scenario, with every default and override resolved.

    Methods that take `members` accept anything that indexes the retailers.
    """

    def __init__(self, scenario: Scenario) -> None:
        retailers, economics, freight = scenario.retailers, scenario.economics, scenario.freight
        if not len(retailers):
            raise InputError.at("retailers", "there are none yet. Add at least one retailer.")
        self.scenario = scenario
        self.size = len(retailers)
        self.newsvendor = Newsvendor(
            economics.price, economics.unit_cost, economics.salvage, economics.missing_unit_cost
        )
        self.tariff = TARIFFS[freight.mode]
        self.geometry = geometry_of(scenario.distance)
        self.supplier = self.vector(scenario.supplier.point)
        self.vectors = self.geometry.vectors(retailers["x"], retailers["y"])
        self.mean: Floats = retailers["mean"]
        self.sd: Floats = retailers["sd"]
        self.floor: Floats = quantile(self.mean, self.sd, scenario.service.level)
        self.fixed_cost = retailers.or_default("fixed_cost", economics.retailer_fixed_cost)
        self.outbound_fixed = retailers.or_default("outbound_fixed", freight.outbound.fixed)
        self.outbound_rate = retailers.or_default("outbound_rate", freight.outbound.rate)
        self.pull: Floats = self.tariff.per_distance(self.outbound_rate, self.mean)

    def vector(self, point: Point) -> Floats:
        return self.geometry.vectors(*point)

    def opening_cost_of(self, site: OwnSite) -> float:
        """An own site's opening cost. Unless stated, one that exists already has none."""
        if site.opening_cost is not None:
            return site.opening_cost
        return 0.0 if site.existing else self.scenario.warehouse.opening_cost

    @cached_property
    def supplier_distance(self) -> Floats:
        return self.geometry.from_site(self.supplier, self.vectors)

    @cached_property
    def direct(self) -> DirectLanes:
        retailers, leg = self.scenario.retailers, self.scenario.freight.direct
        rate = retailers.or_default("direct_rate", leg.rate)
        fixed = retailers.or_default("direct_fixed", leg.fixed)
        lanes = np.empty((4, self.size))
        for rows in blocks(self.size):
            distance = self.supplier_distance[rows]
            stock = Stock(self.mean[rows], self.sd[rows], self.floor[rows])
            order = self.newsvendor.best_order(stock, self.tariff.per_unit(rate[rows], distance))
            lanes[0, rows] = order
            lanes[1, rows], lanes[2, rows] = shortfall(stock, order)
            lanes[3, rows] = self.tariff.cost(fixed[rows], rate[rows], order, distance)
        return DirectLanes(self.supplier_distance, *lanes)

    @cached_property
    def direct_profit(self) -> Floats:
        """What each retailer adds to profit when shipped direct, before its own fixed cost."""
        lanes = self.direct
        return self.newsvendor.outcome(self.mean, lanes.order, lanes.short) - lanes.freight

    @cached_property
    def summands(self) -> Floats:
        """Four rows, μ, σ², σ and the floor, whose sums over any retailers define their pool."""
        return np.array([self.mean, self.sd**2, self.sd, self.floor])

    def pool_of_sums(self, mean: Values, variance: Values, sd: Values, floor: Values) -> Stock:
        service = self.scenario.service
        spread = pooled_sd(variance, sd, self.scenario.demand.correlation)
        if service.floor == "pooled":
            floor = quantile(mean, spread, service.level)
        return Stock(mean, spread, floor)

    def pool(self, members: Any = EVERYONE) -> Stock:
        """The demand and the floor of a warehouse that serves these retailers."""
        if members is EVERYONE:
            return self._whole_pool
        return self.pool_of_sums(*self.summands[:, members].sum(axis=1))

    @cached_property
    def _whole_pool(self) -> Stock:
        return self.pool_of_sums(
            self.mean.sum(), self.sd @ self.sd, self.sd.sum(), self.floor.sum()
        )

    def warehouse_order(self, pool: Stock, inbound_distance: Values) -> Values:
        rate = self.scenario.freight.inbound.rate
        return self.newsvendor.best_order(pool, self.tariff.per_unit(rate, inbound_distance))

    def inbound_cost(self, order: Values, distance: Values) -> Values:
        leg = self.scenario.freight.inbound
        return self.tariff.cost(leg.fixed, leg.rate, order, distance)

    def outbound_cost(self, distance: Values, members: Any = EVERYONE) -> Values:
        fixed, rate = self.outbound_fixed[members], self.outbound_rate[members]
        return self.tariff.cost(fixed, rate, self.mean[members], distance)

    def stock_value(self, pool: Stock, inbound_distance: Values) -> Values:
        """A warehouse's margin less its inbound freight, with the best order for that distance."""
        order = self.warehouse_order(pool, inbound_distance)
        return self.newsvendor.margin(pool, order) - self.inbound_cost(order, inbound_distance)

    @cached_property
    def unavoidable_cost(self) -> float:
        """The supplier's and the retailers' fixed costs, which every plan pays."""
        return float(self.scenario.economics.supplier_fixed_cost + self.fixed_cost.sum())

    @cached_property
    def warehouse_overhead(self) -> float:
        """What one warehouse for everyone costs wherever it stands, but for opening it."""
        return self.unavoidable_cost + float(self.outbound_cost(0.0).sum())

    def site_profits(
        self, sites: Floats, places: Floats | None = None, pull: Floats | None = None
    ) -> Floats:
        """Profit before the opening cost, with one warehouse at each of several sites.

        `places` and their `pull` can stand in for the retailers, to give a quicker estimate.
        """
        if places is None or pull is None:
            places, pull = self.vectors, self.pull
        stock = self.stock_value(self.pool(), self.geometry.from_site(self.supplier, sites))
        profits = np.zeros(sites.shape[1]) + (stock - self.warehouse_overhead)
        for some in blocks(len(profits), len(pull)):
            for rows in blocks(len(pull)):
                profits[some] -= self.geometry.table(sites[:, some], places[:, rows]) @ pull[rows]
        return profits
