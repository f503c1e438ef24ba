"""The products of a scenario as arrays, and a season of them at any stock points."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import EVERYONE, TINY, Flags, Floats, Rows, combined
from engine.costing.demand import DISTRIBUTIONS
from engine.costing.freight.tariff import Lanes, Usage
from engine.costing.stock.policy import Demand, Stock, StockPoint
from engine.costing.stock.restocking import Restocking
from engine.scenario.scenario import Scenario
from engine.scenario.schema import PRODUCT_COLUMNS


@dataclass(slots=True, eq=False)
class Season(Stock):
    """A stock with the freight that brings it, which has a row for each supplier's lane."""

    freight: Floats

    def at(self, rows: Rows) -> "Season":
        """The season of some of the stock points."""
        if rows is EVERYONE:
            return self
        order, short, freight = self.order[:, rows], self.short[:, rows], self.freight[:, rows]
        return Season(self.point, self.demand.at(rows), order, short, freight)

    def only(self, wanted: Flags) -> "Season":
        order, short, freight = self.order * wanted, self.short * wanted, self.freight * wanted
        return Season(self.point, self.demand.only(wanted), order, short, freight)


class Assortment:
    """The products of a scenario, with their stock policy and their suppliers.

    Each figure is a column with a row for each product, so that it fits any stock points.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self.products = products = scenario.product_terms
        self.count = len(products)
        self.families = [DISTRIBUTIONS[product.distribution] for product in products]
        self.policy = scenario.policy(self.figure, self.families)
        self.distribution = self.policy.distribution
        self.size, self.correlation = self.figure("size"), self.figure("correlation")
        self.supplier = np.array([product.supplier for product in products])
        # A row for each supplier, with 1 in the columns of its products.
        self.supplies = np.zeros((len(scenario.suppliers), self.count))
        self.supplies[self.supplier, np.arange(self.count)] = 1.0
        self._load_of_a_unit = self.supplies * self.size.T
        # The rows of the products that bypass the warehouses.
        self.bypassing = [row for row, product in enumerate(products) if product.direct]
        # The paper's retailers are each sent a shipment, even one that expects to sell nothing.
        self._idle_lanes_pay = not (scenario.products or scenario.all_year)

    @property
    def pooled(self) -> Flags:
        """Which products go through the warehouses."""
        return np.array([not product.direct for product in self.products])

    def figure(self, name: str) -> Floats:
        """One figure of every product, such as "unit_cost", with NaN where it is not set.

        The name may also be "lead_days", or that of a setting of restocking.
        """
        scenario, products = self._scenario, self.products
        if name in PRODUCT_COLUMNS or name == "missing_unit_cost":
            figures = [getattr(product, name) for product in products]
        elif name == "lead_days":
            figures = [scenario.lead_days(product.supplier) for product in products]
        else:
            figures = [getattr(scenario.restocking, name)] * len(products)
        return np.array(figures, dtype=np.float64)[:, None]

    @property
    def restocking(self) -> Restocking:
        """The stock policy of a scenario that is restocked all year."""
        assert isinstance(self.policy, Restocking)
        return self.policy

    def carried(self, mean: Floats) -> Flags:
        """Which products each stock point deals in."""
        return (mean > 0) | self._idle_lanes_pay

    def lanes_used(self, mean: Floats) -> Usage:
        """Which suppliers ship to each stock point, or None if every lane is used."""
        if len(self.supplies) == 1 and (self._idle_lanes_pay or mean.min(initial=1) > 0):
            return None
        return self.supplies.dot(self.carried(mean)) > 0

    def deliveries_used(self, mean: Floats) -> Usage:
        """Which retailers a warehouse would deliver to, or None if it would to all."""
        if self._idle_lanes_pay or mean.min(initial=1) > 0:
            return None
        return np.asarray(self.carried(mean).any(axis=0))

    def lane_distance(self, distances: Floats, mean: Floats) -> Floats:
        """Each stock point's distance from its suppliers, averaged by their loads."""
        if len(distances) == 1:
            return distances[0]
        weights = self.loads(mean + TINY)
        return (weights * distances).sum(axis=0) / weights.sum(axis=0)

    def loads(self, units: Floats) -> Floats:
        """The load that these units of each product put on each supplier's lane."""
        return combined(self._load_of_a_unit, units)

    def unit_freight(self, lanes: Lanes) -> Floats:
        """The model's t: what one more unit of each product adds to its supplier's lane."""
        marginal = lanes.marginal_cost
        return self.size * (marginal if len(marginal) == 1 else marginal[self.supplier])

    def season(
        self, point: StockPoint, demand: Demand, lanes: Lanes, order: Floats | None = None
    ) -> Season:
        """Supply some stock points over `lanes`. Unless `order` is given, each takes its best."""
        policy = self.policy
        if order is None:
            order = policy.best_order(point, demand, self.unit_freight(lanes))
        freight = lanes.cost(
            self.loads(policy.shipped(demand, order)), self.lanes_used(demand.mean)
        )
        return Season(point, demand, order, policy.stock(point, demand, order).short, freight)

    def earnings(self, season: Season) -> Floats:
        """The margin on each supplier's products, less the freight on its lane."""
        return combined(self.supplies, self.policy.margin(season)) - season.freight
