"""A priced plan: who is served from where, and what that earns."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from engine.model.arrays import Floats, Ints, Point
from engine.model.design import DIRECT, Design, Premises
from engine.model.newsvendor import Demand
from engine.model.problem import Problem
from engine.model.schema import point_keys
from engine.model.warehousing import Operation

# Dividing by less demand than this could overflow.
_NO_DEMAND = 1e-100

# How the search for a plan ended. "priced" is a plan that was given, not searched for.
Status = Literal["proved", "best_found", "out_of_time", "cancelled", "priced"]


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

    @property
    def stock_margin(self) -> float:
        return self.revenue + self.salvage - self.purchase - self.shortage

    @property
    def freight(self) -> float:
        return self.direct_freight + self.inbound_freight + self.outbound_freight

    @property
    def profit(self) -> float:
        return self.stock_margin - self.freight - self.fixed - self.opening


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

    def to_dict(self, geographic: bool) -> dict[str, Any]:
        facts = asdict(self)
        return {**point_keys(facts.pop("point"), geographic), **facts}


@dataclass(frozen=True, eq=False)
class Plan:
    """A design with its expected results. What only describes it is worked out when asked for.

    `orders` is what a retailer orders when shipped direct, and its expected deliveries when a
    warehouse serves it. `distances` and `freight` are those of the lanes that end at it.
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
    upper_bound: float | None = None
    # Why the network's rules do not allow this plan, as a clause: "it leaves out ...".
    broken_rule: str | None = None

    @property
    def profit(self) -> float:
        return self.breakdown.profit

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
    def fulfilment(self) -> float | None:
        """The paper's M1 (direct) or M3 (warehouse): order over demand. None with no demand."""
        ratios = selling = 0.0
        for demand, order, served in self._stock_points:
            weights = served * (demand.mean > _NO_DEMAND)
            ratios += float(np.vdot(order / np.maximum(demand.mean, _NO_DEMAND), weights))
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
        chances = self.problem.assortment.newsvendor.stockout_chance(pools, season.order)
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
                stockout_chance=float(chances[0, index]),
                inbound_distance=float(self.operation.inbound.distance[0, index]),
                inbound_freight=float(season.freight[:, index].sum()),
            )
            for index, premises in enumerate(self.premises)
        )

    def proved(self, gap: float) -> "Plan":
        """This plan, marked as within `gap` of the best of its kind."""
        return replace(self, status="proved", upper_bound=self.profit + gap)

    @property
    def _stock_points(self) -> list[tuple[Demand, Floats, Floats]]:
        """Of the retailers and the warehouses: demand, order, and the retailers served."""
        problem, points = self.problem, []
        direct = self.assignment == DIRECT
        if direct.any():
            served = np.broadcast_to(direct.astype(np.float64), problem.demand.mean.shape)
            points.append((problem.demand, problem.direct.order, served))
        if self.operation is not None:
            counts = np.array([[warehouse.retailer_count for warehouse in self.warehouses]], float)
            points.append((self.operation.pools, self.operation.season.order, counts))
        return points


def fill_rate(short: float, demand: float) -> float | None:
    """The share of demand that the stock covers. None with no demand."""
    return max(0.0, 1 - short / demand) if demand > _NO_DEMAND else None
