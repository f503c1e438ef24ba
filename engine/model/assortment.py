"""The products of a scenario as arrays, and a season of them at any stock points."""

from typing import NamedTuple

import numpy as np

from engine.model.arrays import Floats
from engine.model.demand import DISTRIBUTIONS
from engine.model.freight import Lanes
from engine.model.newsvendor import Demand, Newsvendor
from engine.model.scenario import Scenario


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
        economics = scenario.economics
        figures = [
            (
                economics.price,
                economics.unit_cost,
                economics.salvage,
                economics.missing_unit_cost,
                1.0,
                scenario.service.level,
                scenario.demand.correlation,
            )
        ]
        price, unit_cost, salvage, shortage_cost, size, level, correlation = np.array(figures).T[
            :, :, None
        ]
        self.count = len(figures)
        self.distribution = DISTRIBUTIONS[scenario.demand.distribution]
        self.newsvendor = Newsvendor(price, unit_cost, salvage, shortage_cost, self.distribution)
        self.size: Floats = size
        self.service_level: Floats = level
        self.correlation: Floats = correlation
        self.supplier = np.zeros(self.count, dtype=np.intp)
        # A row for each supplier, with 1 in the columns of its products.
        self.supplies = np.ones((1, self.count))
        self._load_of_a_unit = self.supplies * size.T

    def service_stock(self, mean: Floats, sd: Floats) -> Floats:
        """The stock that meets each product's service level."""
        return self.distribution.quantile(mean, sd, self.service_level)

    def loads(self, units: Floats) -> Floats:
        """The load on each supplier's lane."""
        return self._load_of_a_unit.dot(units)

    def unit_freight(self, lanes: Lanes) -> Floats:
        """The model's t: what one more unit of each product adds to its supplier's lane."""
        return self.size * lanes.per_load.take(self.supplier, axis=0)

    def best_order(self, demand: Demand, lanes: Lanes) -> Floats:
        return self.newsvendor.best_order(demand, self.unit_freight(lanes))

    def season(self, demand: Demand, lanes: Lanes, order: Floats | None = None) -> Season:
        """Stock points that are supplied over `lanes`. With no `order`, each takes its best."""
        order = self.best_order(demand, lanes) if order is None else order
        short = self.newsvendor.shortfall(demand, order)
        return Season(order, short, lanes.cost(self.loads(order)))

    def earnings(self, demand: Demand, season: Season) -> Floats:
        """The margin on each supplier's products, less the freight on its lane."""
        margin = self.newsvendor.outcome(demand.mean, season.order, season.short)
        return self.supplies.dot(margin) - season.freight
