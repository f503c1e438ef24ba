"""A scenario as the arrays that pricing and searching share."""

from functools import cached_property

import numpy as np

from engine.errors import InputError
from engine.model.arrays import Floats, Point, blocks
from engine.model.assortment import Assortment, Season
from engine.model.lanes import LaneCosts
from engine.model.newsvendor import Demand
from engine.model.scenario import Scenario
from engine.model.warehousing import Warehousing


class Problem:
    """The numbers of one scenario, with every default and override resolved."""

    def __init__(self, scenario: Scenario) -> None:
        retailers = scenario.retailers
        if not len(retailers):
            raise InputError.at("retailers", "there are none yet. Add at least one retailer.")
        self.scenario = scenario
        self.size = len(retailers)
        self.assortment = Assortment(scenario)
        self.lanes = LaneCosts(scenario)
        self.geometry, self.vectors = self.lanes.geometry, self.lanes.retailers
        mean, sd = retailers["mean"][None], retailers["sd"][None]
        self.demand = Demand(mean, sd, self.assortment.service_stock(mean, sd))
        self.warehousing = Warehousing(
            self.assortment, self.lanes, self.demand, scenario.service.floor == "pooled"
        )
        self.fixed_cost = retailers.or_default("fixed_cost", scenario.economics.retailer_fixed_cost)

    def vector(self, point: Point) -> Floats:
        return self.geometry.vectors(*point)

    @cached_property
    def site_matters(self) -> bool:
        """Whether anything pulls on a warehouse."""
        return bool(self.warehousing.pull.any() or self.lanes.inbound_pull(np.ones(1)).any())

    @cached_property
    def total_demand(self) -> Floats:
        """The expected units of each product."""
        return self.demand.mean.sum(axis=1)

    @cached_property
    def direct(self) -> Season:
        """Each retailer's season when the suppliers ship to it."""
        parts = [
            self.assortment.season(self.demand.at(rows), self.lanes.direct(rows))
            for rows in blocks(self.size, self.assortment.count)
        ]
        return parts[0] if len(parts) == 1 else Season(*map(np.hstack, zip(*parts, strict=True)))

    @cached_property
    def direct_profit(self) -> Floats:
        """What each retailer adds to profit when shipped direct, before its own fixed cost."""
        return self.assortment.earnings(self.demand, self.direct).sum(axis=0)

    @cached_property
    def unavoidable_cost(self) -> float:
        """The supplier's and the retailers' fixed costs, which every plan pays."""
        return float(self.scenario.economics.supplier_fixed_cost + self.fixed_cost.sum())

    @cached_property
    def warehouse_overhead(self) -> float:
        """What one warehouse for everyone costs wherever it stands, but for opening it."""
        return self.unavoidable_cost + float(self.warehousing.delivery_cost(np.zeros(1)).sum())

    def site_profits(
        self, sites: Floats, places: Floats | None = None, pull: Floats | None = None
    ) -> Floats:
        """Profit before the opening cost, with one warehouse at each of several sites.

        `places` and their `pull` can stand in for the retailers, to give a quicker estimate.
        """
        if places is None or pull is None:
            places, pull = self.vectors, self.warehousing.pull
        stock = self.warehousing.stock_value(self.warehousing.pool(), sites)
        profits = stock - self.warehouse_overhead
        for some in blocks(len(profits), len(pull)):
            for rows in blocks(len(pull)):
                profits[some] -= self.geometry.table(sites[:, some], places[:, rows]) @ pull[rows]
        return profits
