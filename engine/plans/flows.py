"""Where a design's goods are held, how they travel, and how well they meet demand."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import TINY, Flags, Floats, Ints, added
from engine.costing.freight.tariff import Lanes, Quoted
from engine.costing.stock.policy import Holdings, Stock, selling
from engine.plans.problem import Problem
from engine.plans.warehousing import Operation, by_warehouse
from engine.scenario.tables.design import DIRECT, Design, Premises


@dataclass(frozen=True, eq=False)
class Flows:
    """The goods of a plan. Whatever only describes them is worked out when it is asked for.

    Attributes
    ----------
    operation
        The warehouses' stock and lanes, or None if there is no warehouse.
    orders
        What each retailer orders when it is shipped direct, or expects from its warehouse.
    distances
        How far each retailer is from its warehouse, or else from its suppliers.
    freight
        The cost of all the lanes that end at each retailer.
    """

    problem: Problem
    design: Design
    premises: tuple[Premises, ...]
    operation: Operation | None
    holdings: Holdings
    orders: Floats
    distances: Floats
    freight: Floats

    @property
    def assignment(self) -> Ints:
        """Each retailer's index into `premises`, or DIRECT."""
        return self.design.sources

    @property
    def product_orders(self) -> Floats:
        """Each product's order, added up over all stock points."""
        return self.holdings.order

    @cached_property
    def product_shorts(self) -> Floats:
        """The units of each product that customers are expected to find missing."""
        return by_product([self.problem.policy.unmet(s) for s in selling(self.holdings.stocks)])

    @property
    def total_order(self) -> float:
        return float(self.product_orders.sum())

    @property
    def fill_rate(self) -> float | None:
        return fill_rate(float(self.product_shorts.sum()), float(self.problem.total_demand.sum()))

    @cached_property
    def product_fill_rates(self) -> list[float | None]:
        return list(
            map(fill_rate, self.product_shorts.tolist(), self.problem.total_demand.tolist())
        )

    @cached_property
    def fulfilment(self) -> float | None:
        """Order over demand, which is the paper's M1 or M3. It is None if there is no demand."""
        ratios = selling = 0.0
        for stock, served in self._selling_stocks:
            weights = served * (stock.demand.mean > TINY)
            ratios += float(np.vdot(stock.order / np.maximum(stock.demand.mean, TINY), weights))
            selling += float(weights.sum())
        return ratios / selling if selling else None

    @cached_property
    def stockout_chance(self) -> float:
        """The chance that a retailer's source of stock runs out, averaged over the retailers."""
        stocks, chance = self._selling_stocks, self.problem.policy.stockout_chance
        chances = sum(np.vdot(chance(stock), served) for stock, served in stocks)
        return float(chances / max(sum(served.sum() for _, served in stocks), 1))

    @cached_property
    def loads(self) -> Floats:
        """The load of the expected demand that each warehouse serves."""
        if self.operation is None:
            return np.zeros(0)
        return self.problem.assortment.size[:, 0].dot(self.operation.pools.mean)

    @cached_property
    def order_loads(self) -> Floats:
        """The load of what each warehouse orders, in the season or over the year."""
        if self.operation is None:
            return np.zeros(0)
        shipped = self.problem.policy.shipped(self.operation.pools, self.operation.season.order)
        return self.problem.assortment.size[:, 0].dot(shipped)

    @cached_property
    def delivery_loads(self) -> Floats:
        """The load of one inbound delivery from each supplier (rows) to each warehouse."""
        problem = self.problem
        if self.operation is None:
            return np.zeros((len(problem.scenario.suppliers), 0))
        loads = problem.warehousing.inbound_loads(self.operation.pools, self.operation.season.order)
        return loads / problem.scenario.deliveries("inbound")

    @cached_property
    def outbound_quotes(self) -> Quoted:
        """The quote for the lane from each retailer's warehouse, or NaN where there is none."""
        quoted = np.full((2, self.problem.size), np.nan)
        for index, premises in enumerate(self.premises if self.problem.scenario.quotes else ()):
            rows = np.flatnonzero(self.assignment == index)
            if (own := self.problem.lanes.outbound_quotes(premises.own_site, rows)) is not None:
                quoted[:, rows] = own
        return Quoted(*quoted)

    @cached_property
    def outbound(self) -> Lanes:
        """The lane from each retailer's warehouse. It means nothing for one shipped direct."""
        return self.problem.lanes.outbound(self.distances, quoted=self.outbound_quotes)

    @cached_property
    def stocked_at_retailer(self) -> Flags:
        """For each product and retailer, whether the retailer orders it from the supplier."""
        return (self.assignment == DIRECT) | ~self.problem.assortment.pooled[:, None]

    @cached_property
    def retailer_orders(self) -> Floats:
        """What each retailer orders of each product for itself, with 0 for a token order."""
        return self.stocked_at_retailer * real_orders(self.problem.direct)

    @cached_property
    def unstocked(self) -> Flags:
        """The retailers that no warehouse serves, and that order nothing for themselves either."""
        direct = self.assignment == DIRECT
        return direct & ~self.retailer_orders.any(axis=0) if direct.any() else direct

    @cached_property
    def served(self) -> Floats:
        """For each product and warehouse, how many retailers take it from there."""
        problem = self.problem
        carried = problem.assortment.carried(problem.warehousing.demand.mean)
        return by_warehouse(carried, self.assignment, len(self.premises))

    @property
    def _selling_stocks(self) -> list[tuple[Stock, Floats]]:
        """The stocks that customers draw on, each with the number of retailers that it serves."""
        problem, own = self.problem, self.stocked_at_retailer
        carried = problem.assortment.carried(problem.demand.mean)
        stocks: list[tuple[Stock, Floats]] = []
        if own.any():
            stocks.append((problem.direct, (own & carried).astype(np.float64)))
        if self.operation is not None and problem.stores is not None:
            stocks.append((problem.stores, (~own & carried).astype(np.float64)))
        elif self.operation is not None:
            stocks.append((self.operation.season, self.served))
        return stocks


def by_product(figures: Sequence[Floats]) -> Floats:
    """Add up a figure over the stock points of several stocks."""
    total = added(figures[0].T)
    for each in figures[1:]:
        total = total + added(each.T)
    return total


def real_orders(stock: Stock) -> Floats:
    """A stock's orders, with 0 in place of each one that is only a token.

    With lumpy demand the formula can order a sliver of a unit, which meets next to none of the
    demand and which nobody would place. A small order that does meet most of its demand is real,
    since the planner may count in tonnes.
    """
    is_token = (stock.order < 0.5) & (stock.short > stock.demand.mean / 2)
    return np.where(is_token, 0.0, stock.order)


def fill_rate(short: float, demand: float) -> float | None:
    """The share of demand that the stock covers, or None if there is no demand."""
    return max(0.0, 1 - short / demand) if demand > TINY else None
