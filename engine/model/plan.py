"""A priced plan: who is served from where, and what that earns."""

from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from engine.model.arrays import Floats, Ints, Point
from engine.model.schema import point_keys

DIRECT = -1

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
class Depot:
    """Where a warehouse is to stand. With no `order`, pricing picks the best for the place."""

    point: Point
    opening_cost: float
    name: str = ""
    order: float | None = None


@dataclass(frozen=True)
class Warehouse:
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
    """A way to supply the retailers, with its expected results.

    `assignment` holds each retailer's index into `warehouses`, or DIRECT. `orders` is what a
    retailer orders when shipped direct, and its expected deliveries when a warehouse serves it.
    `distances` and `freight` are those of the leg that ends at the retailer.
    """

    breakdown: Breakdown
    warehouses: tuple[Warehouse, ...]
    assignment: Ints
    orders: Floats
    distances: Floats
    freight: Floats
    total_order: float
    short: float
    # The paper's M1 (direct) or M3 (warehouse): order over expected demand. None with no demand.
    fulfilment: float | None
    fill_rate: float | None
    # The chance that a retailer's source of stock runs out, averaged over the retailers.
    stockout_chance: float
    status: Status = "priced"
    upper_bound: float | None = None
    retailer: int | None = None
    site: int | None = None
    # Why the network's rules do not allow this plan, as a clause: "it leaves out ...".
    broken_rule: str | None = None

    @property
    def profit(self) -> float:
        return self.breakdown.profit

    def proved(self, gap: float) -> "Plan":
        """This plan, marked as within `gap` of the best of its kind."""
        return replace(self, status="proved", upper_bound=self.profit + gap)
