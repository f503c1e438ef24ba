"""A priced plan: who is served from where, and what that earns."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import TINY, Flags, Floats, Ints, Point
from engine.costing.freight.tariff import Lanes, Quoted
from engine.costing.stock.newsvendor import Demand
from engine.plans.assortment import Season
from engine.plans.problem import Problem
from engine.plans.product_accounts import ProductAccounts, product_accounts, warehouse_gains
from engine.plans.warehousing import Operation
from engine.scenario.schema import point_keys
from engine.scenario.schema.sourcing import Status as Status
from engine.scenario.tables.design import DIRECT, Design, Premises


@dataclass(frozen=True)
class Breakdown:
    """Expected income and costs. Every figure is positive unless disposal makes salvage a cost."""

    revenue: float
    salvage: float
    purchase: float
    shortage: float
    direct_freight: float
    inbound_freight: float
    outbound_freight: float
    fixed: float
    opening: float
    handling: float

    @property
    def stock_margin(self) -> float:
        return self.revenue + self.salvage - self.purchase - self.shortage

    @property
    def freight(self) -> float:
        return self.direct_freight + self.inbound_freight + self.outbound_freight

    @property
    def profit(self) -> float:
        return self.stock_margin - self.freight - self.handling - self.fixed - self.opening


@dataclass(frozen=True)
class Warehouse:
    """A site in use. Its figures are for all products together."""

    point: Point
    name: str
    opening_cost: float
    order: float
    retailer_count: int
    mean: float
    sd: float
    short: float
    stockout_chance: float
    inbound_distance: float
    inbound_freight: float
    number: int
    # The row of the own site that it is.
    site: int | None
    # Of its expected demand.
    load: float
    capacity: float | None
    handling: float
    # The load of its order, which arrives before the season and which no capacity limits.
    order_load: float

    def to_dict(self, geographic: bool) -> dict[str, Any]:
        facts = asdict(self)
        return {**point_keys(facts.pop("point"), geographic), **facts}


@dataclass(frozen=True, eq=False)
class Plan:
    """A design with its expected results. What only describes it is worked out when asked for.

    `orders` is what a retailer orders when shipped direct, and its expected deliveries when a
    warehouse serves it. `freight` is on all the lanes that end at it, and `distances` is
    from its warehouse, or else from its suppliers.
    """

    problem: Problem
    design: Design
    premises: tuple[Premises, ...]
    # The warehouses' season, or None if there are none.
    operation: Operation | None
    breakdown: Breakdown
    # Over all stock points, with a row for each product.
    product_orders: Floats
    product_shorts: Floats
    orders: Floats
    distances: Floats
    freight: Floats
    status: Status = "priced"
    # If it is proved, the most by which another plan of its kind could earn more.
    gap: float = 0.0
    # Why the network's rules do not allow this plan, as a clause: "it leaves out ...".
    broken_rule: str | None = None

    @property
    def profit(self) -> float:
        return self.breakdown.profit

    @property
    def upper_bound(self) -> float | None:
        return self.profit + self.gap if self.status == "proved" else None

    @property
    def changeable_cost(self) -> float:
        """Freight, handling, opening, and over- and under-stock."""
        economics = self.problem.assortment.newsvendor
        margin = self.problem.total_demand.dot(economics.price - economics.unit_cost).item()
        return margin - self.breakdown.fixed - self.profit

    @property
    def rounding(self) -> float:
        """Another plan's profit within this much of this one's is a tie."""
        return 1e-11 * (self.breakdown.revenue + self.breakdown.freight)

    @property
    def assignment(self) -> Ints:
        """Each retailer's index into `warehouses`, or DIRECT."""
        return self.design.sources

    @property
    def retailer(self) -> int | None:
        """The row of the retailer that holds the one warehouse, if it is at one."""
        return self.premises[0].retailer if len(self.premises) == 1 else None

    @property
    def site(self) -> int | None:
        """The row of the own site that holds the one warehouse, if it is at one."""
        return self.premises[0].own_site if len(self.premises) == 1 else None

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
        """The paper's M1 (direct) or M3 (warehouse): order over demand. None with no demand."""
        ratios = selling = 0.0
        for demand, order, served in self._stock_points:
            weights = served * (demand.mean > TINY)
            ratios += float(np.vdot(order / np.maximum(demand.mean, TINY), weights))
            selling += float(weights.sum())
        return ratios / selling if selling else None

    @cached_property
    def stockout_chance(self) -> float:
        """The chance that a retailer's source of stock runs out, averaged over the retailers."""
        points, chance = self._stock_points, self.problem.assortment.newsvendor.stockout_chance
        chances = sum(np.vdot(chance(demand, order), served) for demand, order, served in points)
        return float(chances / max(sum(served.sum() for _, _, served in points), 1))

    @cached_property
    def warehouses(self) -> tuple[Warehouse, ...]:
        if self.operation is None:
            return ()
        pools, season = self.operation.pools, self.operation.season
        assortment = self.problem.assortment
        chances = assortment.newsvendor.stockout_chance(pools, season.order) * self.served
        chance = chances.sum(axis=0) / np.maximum(self.served.sum(axis=0), 1)
        distance = assortment.lane_distance(self.operation.inbound.distance, pools.mean)
        numbers = self.design.numbers
        counts = np.bincount(self.assignment + 1, minlength=len(self.premises) + 1)[1:]
        return tuple(
            Warehouse(
                point=premises.point,
                name=premises.name,
                opening_cost=premises.opening_cost,
                order=float(season.order[:, index].sum()),
                retailer_count=int(counts[index]),
                mean=float(pools.mean[:, index].sum()),
                sd=math.hypot(*pools.sd[:, index]),
                short=float(season.short[:, index].sum()),
                stockout_chance=float(chance[index]),
                inbound_distance=float(distance[index]),
                inbound_freight=float(season.freight[:, index].sum()),
                number=numbers[index],
                site=premises.own_site,
                load=float(self.loads[index]),
                capacity=premises.capacity,
                handling=float(self.loads[index]) * premises.handling_cost,
                order_load=float(self.order_loads[index]),
            )
            for index, premises in enumerate(self.premises)
        )

    @cached_property
    def loads(self) -> Floats:
        """Of the expected demand that each warehouse serves."""
        if self.operation is None:
            return np.zeros(0)
        return self.problem.assortment.size[:, 0].dot(self.operation.pools.mean)

    @cached_property
    def order_loads(self) -> Floats:
        """The load of what each warehouse orders."""
        if self.operation is None:
            return np.zeros(0)
        return self.problem.assortment.size[:, 0].dot(self.operation.season.order)

    @cached_property
    def outbound_quotes(self) -> Quoted:
        """For the lane from each retailer's warehouse; NaN where it is estimated, or has none."""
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
    def products(self) -> ProductAccounts:
        return product_accounts(self)

    @cached_property
    def warehouse_gains(self) -> Floats:
        return warehouse_gains(self)

    def proved(self, gap: float) -> "Plan":
        """This plan, marked as within `gap` of the best of its kind."""
        return replace(self, status="proved", gap=gap)

    @cached_property
    def stocked_at_retailer(self) -> Flags:
        """For each product and retailer, whether the retailer orders it for itself."""
        return (self.assignment == DIRECT) | ~self.problem.assortment.pooled[:, None]

    @cached_property
    def retailer_orders(self) -> Floats:
        """What each retailer orders of each product for itself, with 0 for a token order."""
        problem = self.problem
        return self.stocked_at_retailer * real_orders(problem.demand.mean, problem.direct)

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
    def _stock_points(self) -> list[tuple[Demand, Floats, Floats]]:
        """Of the retailers and the warehouses: demand, order, and the retailers served."""
        problem, points = self.problem, []
        if self.stocked_at_retailer.any():
            own = self.stocked_at_retailer & problem.assortment.carried(problem.demand.mean)
            points.append((problem.demand, problem.direct.order, own.astype(np.float64)))
        if self.operation is not None:
            points.append((self.operation.pools, self.operation.season.order, self.served))
        return points


def real_orders(mean: Floats, season: Season) -> Floats:
    """A season's orders, with 0 in place of each one that is only a token.

    With lumpy demand the formula can order a sliver of a unit, which meets next to none of the
    demand and which nobody would place. A small order that does meet most of its demand is real,
    since the planner may count in tonnes.
    """
    is_token = (season.order < 0.5) & (season.short > mean / 2)
    return np.where(is_token, 0.0, season.order)


def by_warehouse(figures: Floats | Flags, assignment: Ints, count: int) -> Floats:
    """Each row of `figures` summed over each warehouse's retailers."""
    bins = assignment + 1
    return np.array([np.bincount(bins, row, count + 1)[1:] for row in figures], dtype=np.float64)


def fill_rate(short: float, demand: float) -> float | None:
    """The share of demand that the stock covers. None with no demand."""
    return max(0.0, 1 - short / demand) if demand > TINY else None
