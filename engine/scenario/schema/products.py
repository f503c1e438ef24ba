"""The keys of a product."""

from typing import Annotated, Literal

from pydantic import Field

from engine.scenario.schema.base import MAX_MAGNITUDE, WHOLE, Amount, Positive, Section, Text
from engine.scenario.schema.economics import DistributionName
from engine.scenario.schema.formats import Contents

# The keys that a product may state, and the setting that stands in for each when it does not.
PRODUCT_SETTINGS = {
    "price": "economics.price",
    "unit_cost": "economics.unit_cost",
    "salvage": "economics.salvage",
    "when_out": "economics.when_out",
    "shortage_cost": "economics.shortage_cost",
    "goodwill": "economics.goodwill",
    "wholesale_price": "economics.wholesale_price",
    "service_level": "service.level",
    "correlation": "demand.correlation",
    "distribution": "demand.distribution",
}
# A product's other keys: heading, and help.
PRODUCT_FIELDS = {
    "name": ("Product", "A product, or a group of products that sell alike."),
    "supplier": ("Supplier", "Where it comes from."),
    "size": (
        "Size",
        "The load of one unit: its weight, its volume or its share of a pallet. Freight is "
        "charged on load.",
    ),
    "direct": ("Always direct", "It goes straight to the retailers, past any warehouse."),
}


class Product(Section):
    name: Text = "Product"
    # A row of the suppliers.
    supplier: Annotated[int, Field(ge=0), WHOLE] = 0
    size: Positive = 1.0
    direct: bool = False
    price: Amount | None = None
    unit_cost: Amount | None = None
    salvage: Annotated[float, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)] | None = None
    when_out: Literal["rush", "lost_sale"] | None = None
    shortage_cost: Amount | None = None
    goodwill: Amount | None = None
    wholesale_price: Amount | None = None
    service_level: Annotated[float, Field(ge=0, lt=1)] | None = None
    correlation: Annotated[float, Field(ge=-1, le=1)] | None = None
    distribution: DistributionName | None = None

    def contents(self) -> Contents:
        return {key: value for key, value in super().contents().items() if value is not None}
