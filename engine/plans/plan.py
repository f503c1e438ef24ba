"""A priced plan: who is served from where, and what that earns."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Floats, Point
from engine.plans.breakdown import Breakdown
from engine.plans.flows import Flows
from engine.plans.product_accounts import ProductAccounts, product_accounts, warehouse_gains
from engine.scenario.schema import point_keys
from engine.scenario.schema.sourcing import Status as Status


@dataclass(frozen=True)
class Warehouse:
    """A site in use, with the figures of all its products together."""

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
    # Its row among the planner's own sites, if it is one of them.
    site: int | None
    # The load of its expected demand.
    load: float
    capacity: float | None
    handling: float
    # The load of its order, which arrives before the season and which no capacity limits.
    order_load: float

    def to_dict(self, geographic: bool) -> dict[str, Any]:
        facts = asdict(self)
        return {**point_keys(facts.pop("point"), geographic), **facts}


@dataclass(frozen=True, eq=False)
class Plan(Flows):
    """A design with its flows of goods, its expected money, and how sure we are that it is best."""

    breakdown: Breakdown
    status: Status = "priced"
    # If it is proved, the most by which another plan of its kind could earn more.
    gap: float = 0.0
    # Why the network's rules do not allow this plan, as a clause: "it leaves out ...".
    broken_rule: str | None = None

    @property
    def profit(self) -> float:
        return self.breakdown.profit

    @property
    def cost(self) -> float:
        """What the plan costs a year when restocking all year. Its profit is minus that."""
        return 0.0 - self.profit

    @property
    def upper_bound(self) -> float | None:
        return self.profit + self.gap if self.status == "proved" else None

    @property
    def headline(self) -> float:
        """The figure by which the stock policy judges the plan: its profit, or its cost."""
        return self.problem.policy.objective.sign * self.profit

    @property
    def changeable_cost(self) -> float:
        """The costs that another plan could change: freight, handling, opening and stock."""
        margin = self.problem.total_demand.dot(self.problem.policy.unit_margin).item()
        return margin - self.breakdown.fixed - self.profit

    @property
    def rounding(self) -> float:
        """Another plan's profit within this much of this one's is a tie."""
        return 1e-11 * self.breakdown.scale

    @property
    def retailer(self) -> int | None:
        """The row of the retailer that holds the one warehouse, if it is at one."""
        return self.premises[0].retailer if len(self.premises) == 1 else None

    @property
    def site(self) -> int | None:
        """The row of the own site that holds the one warehouse, if it is at one."""
        return self.premises[0].own_site if len(self.premises) == 1 else None

    @cached_property
    def warehouses(self) -> tuple[Warehouse, ...]:
        if self.operation is None:
            return ()
        pools, season = self.operation.pools, self.operation.season
        assortment = self.problem.assortment
        chances = self.problem.policy.stockout_chance(season) * self.served
        chance = chances.sum(axis=0) / np.maximum(self.served.sum(axis=0), 1)
        distance = assortment.lane_distance(self.operation.inbound.distance, pools.mean)
        short = self.problem.policy.unmet(season)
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
                short=float(short[:, index].sum()),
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
    def products(self) -> ProductAccounts:
        """Each product's part of the profit."""
        return product_accounts(self)

    @cached_property
    def warehouse_gains(self) -> Floats:
        """What each product earns by going through the warehouses rather than direct."""
        return warehouse_gains(self)

    def proved(self, gap: float) -> "Plan":
        """This plan, marked as within `gap` of the best of its kind."""
        return replace(self, status="proved", gap=gap)
