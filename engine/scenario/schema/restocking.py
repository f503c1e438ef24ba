"""The settings of restocking all year. A scenario without them is a single season."""

from typing import Annotated, Any

from pydantic import Field

from engine.costing.freight.tariff import LegName
from engine.scenario.schema.base import MAX_DAYS, Section
from engine.scenario.schema.declaration import Declared, Ends, Group

_SHORTEST_DAYS = 0.01

Days = Annotated[float, Field(ge=_SHORTEST_DAYS, le=MAX_DAYS)]
LeadDays = Annotated[float, Field(ge=0, le=MAX_DAYS)]
ErrorGrowth = Annotated[float, Field(ge=0, le=1)]


def _any_lead(key: str) -> Ends[Any]:
    return lambda s: (0.0, min(max(2 * s.value(key), 7.0), MAX_DAYS))


def _interval(leg: LegName, route: str) -> Declared[Any]:
    def around(scenario: Any, factor: float) -> tuple[float, float]:
        days = scenario.restocking.every_days(leg)
        return max(days / factor, min(days, 1.0)), min(days * factor, MAX_DAYS)

    return Declared(
        f"{leg.capitalize()} interval",
        "days",
        f"The days between deliveries {route}. Fewer deliveries save fees, and need more stock.",
        applies=lambda s: s.interval_matters(leg),
        sample="always",
        what_if=lambda s: around(s, 3),
        break_even=lambda s: around(s, 10),
    )


class RestockingSettings(Section):
    panel_group = Group.RESTOCKING

    # It has no default, because a wrong guess would multiply every figure.
    demand_days: Annotated[
        Days,
        Declared(
            "Demand is for",
            "days",
            "The days that each retailer's demand and deviation cover: 7 if they are weekly "
            "figures, or 365 if they are yearly.",
            group=Group.DEMAND,
            shown=lambda s: s.history is None or s.history.period is None,
            studied=False,
        ),
    ]
    holding_rate: Annotated[
        float,
        Field(ge=0, le=5),
        Declared(
            "Yearly holding cost",
            "percent",
            "What it costs to hold stock for a year, as a share of its unit cost: the money tied "
            "up, space, insurance and spoilage.",
            group=Group.PRODUCT,
            sample="always",
            break_even=lambda s: (0.0, 5.0),
        ),
    ] = 0.25
    stores_hold_stock: Annotated[
        bool,
        Declared(
            "The retailers are",
            "text",
            "Shops keep stock of their own behind a warehouse. Customers keep none: the warehouse "
            "ships their orders as they come. Either holds its own stock if it is shipped direct.",
            choices={True: "Shops with stock", False: "Customers"},
            applies=lambda s: not s.freight_only or s.pays_by_delivery("outbound"),
        ),
    ] = True
    supplier_lead_days: Annotated[
        LeadDays,
        Declared(
            "Supplier lead time",
            "days",
            "The days from an order to its arrival, at a retailer or at a warehouse. A supplier "
            "can state its own.",
            applies=lambda s: any(
                s.suppliers[product.supplier].lead_days is None for product in s.product_terms
            ),
            sample="always",
            what_if=_any_lead("restocking.supplier_lead_days"),
            break_even=lambda s: (0.0, max(365.0, s.restocking.supplier_lead_days)),
        ),
    ] = 14.0
    delivery_lead_days: Annotated[
        LeadDays,
        Declared(
            "Warehouse lead time",
            "days",
            "The days that goods take from a warehouse to a retailer.",
            sample="always",
            what_if=_any_lead("restocking.delivery_lead_days"),
            break_even=lambda s: (0.0, max(365.0, s.restocking.delivery_lead_days)),
        ),
    ] = 2.0
    direct_every_days: Annotated[
        Days, _interval("direct", "from the supplier straight to a retailer")
    ] = 14.0
    inbound_every_days: Annotated[
        Days, _interval("inbound", "from the supplier to a warehouse")
    ] = 14.0
    outbound_every_days: Annotated[
        Days, _interval("outbound", "from a warehouse to a retailer")
    ] = 7.0
    error_growth: Annotated[
        ErrorGrowth,
        Declared(
            "Growth of deviation",
            "number",
            "The power of time by which a deviation grows. With 0.5, periods are independent, and "
            "four weeks have twice the deviation of one. With 1, they have four times as much. "
            "Importing a sales history measures it.",
            applies=lambda s: bool(s.inheriting("error_growth")),
            group=Group.ADVANCED,
            what_if=lambda s: (0.3, 1.0),
            swing=None,
        ),
    ] = 0.5

    def every_days(self, leg: LegName) -> float:
        """Return the days between deliveries on a leg."""
        return float(getattr(self, f"{leg}_every_days"))
