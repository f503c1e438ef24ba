"""The products of a scenario as arrays, and a season of them at any stock points."""

from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Flags, Floats, combined
from engine.costing.demand import DISTRIBUTIONS
from engine.costing.demand.mixed import Mixed
from engine.costing.freight.tariff import Lanes, Usage
from engine.costing.stock.newsvendor import Demand, Newsvendor
from engine.scenario.scenario import Scenario


class Season(NamedTuple):
    """What stock points expect, with a column for each.

    `freight` has a row for each supplier's lane, and the others a row for each product.
    """

    order: Floats
    short: Floats
    freight: Floats


class Assortment:
    """Each figure is a column with a row for each product, so that it fits any stock points."""

    def __init__(self, scenario: Scenario) -> None:
        self.products = products = scenario.product_terms
        figures = [
            (
                p.price,
                p.unit_cost,
                p.salvage,
                p.missing_unit_cost,
                p.size,
                p.service_level,
                p.correlation,
            )
            for p in products
        ]
        price, unit_cost, salvage, shortage_cost, size, level, correlation = np.array(figures).T[
            :, :, None
        ]
        self.count = len(products)
        self.families = [DISTRIBUTIONS[product.distribution] for product in products]
        self.distribution = (
            self.families[0] if len(set(self.families)) == 1 else Mixed(self.families)
        )
        self.newsvendor = Newsvendor(price, unit_cost, salvage, shortage_cost, self.distribution)
        self.size: Floats = size
        self.service_level: Floats = level
        self.correlation: Floats = correlation
        self.supplier = np.array([product.supplier for product in products])
        # A row for each supplier, with 1 in the columns of its products.
        self.supplies = np.zeros((len(scenario.suppliers), self.count))
        self.supplies[self.supplier, np.arange(self.count)] = 1.0
        self._load_of_a_unit = self.supplies * size.T
        # The rows of the products that bypass the warehouses.
        self.bypassing = [row for row, product in enumerate(products) if product.direct]
        # The paper's retailers are each sent a shipment, even one that expects to sell nothing.
        self._idle_lanes_pay = not scenario.products

    @property
    def pooled(self) -> Flags:
        """Which products go through the warehouses."""
        return np.array([not product.direct for product in self.products])

    @property
    def wholesale_price(self) -> Floats | None:
        """None unless every product has one."""
        prices = [product.wholesale_price for product in self.products]
        return None if None in prices else np.array(prices, dtype=np.float64)[:, None]

    def newsvendor_of(self, row: int) -> Newsvendor:
        """For arrays that are all about one product."""
        every = self.newsvendor
        figures = (every.price, every.unit_cost, every.salvage, every.shortage_cost)
        price, unit_cost, salvage, shortage_cost = (each[row] for each in figures)
        return Newsvendor(price, unit_cost, salvage, shortage_cost, self.families[row])

    def carried(self, mean: Floats) -> Flags:
        """Which products each stock point deals in."""
        return (mean > 0) | self._idle_lanes_pay

    def lanes_used(self, mean: Floats) -> Usage:
        """Which suppliers ship to each stock point."""
        if self._idle_lanes_pay and len(self.supplies) == 1:
            return None
        return self.supplies.dot(self.carried(mean)) > 0

    def deliveries_used(self, mean: Floats) -> Usage:
        """Which retailers a warehouse would deliver to."""
        return None if self._idle_lanes_pay else np.asarray(self.carried(mean).any(axis=0))

    def lane_distance(self, distances: Floats, mean: Floats) -> Floats:
        """One distance for each stock point: those from its suppliers, weighted by their load."""
        if len(distances) == 1:
            return distances[0]
        weights = self.loads(mean + TINY)
        return (weights * distances).sum(axis=0) / weights.sum(axis=0)

    def service_stock(self, mean: Floats, sd: Floats) -> Floats:
        """The stock that meets each product's service level."""
        return self.distribution.quantile(mean, sd, self.service_level)

    def loads(self, units: Floats) -> Floats:
        """The load on each supplier's lane."""
        return combined(self._load_of_a_unit, units)

    def unit_freight(self, lanes: Lanes) -> Floats:
        """The model's t: what one more unit of each product adds to its supplier's lane."""
        per_load = lanes.per_load
        return self.size * (per_load if len(per_load) == 1 else per_load[self.supplier])

    def best_order(self, demand: Demand, lanes: Lanes) -> Floats:
        return self.newsvendor.best_order(demand, self.unit_freight(lanes))

    def season(self, demand: Demand, lanes: Lanes, order: Floats | None = None) -> Season:
        """Stock points that are supplied over `lanes`. With no `order`, each takes its best."""
        order = self.best_order(demand, lanes) if order is None else order
        short = self.newsvendor.shortfall(demand, order)
        return Season(order, short, lanes.cost(self.loads(order), self.lanes_used(demand.mean)))

    def earnings(self, demand: Demand, season: Season) -> Floats:
        """The margin on each supplier's products, less the freight on its lane."""
        margin = self.newsvendor.outcome(demand.mean, season.order, season.short)
        return combined(self.supplies, margin) - season.freight
