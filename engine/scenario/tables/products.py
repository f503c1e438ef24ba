"""A product with every blank filled in from its scenario."""

from operator import attrgetter
from typing import NamedTuple

from engine.scenario.schema import PRODUCT_SETTINGS, Product, Settings
from engine.scenario.schema.economics import missing_unit_cost


class ProductTerms(NamedTuple):
    name: str
    supplier: int
    size: float
    direct: bool
    price: float
    unit_cost: float
    salvage: float
    when_out: str
    shortage_cost: float
    goodwill: float
    wholesale_price: float | None
    service_level: float
    correlation: float
    distribution: str

    @property
    def missing_unit_cost(self) -> float:
        return missing_unit_cost(self.when_out, self.price, self.goodwill, self.shortage_cost)


def product_terms(settings: Settings) -> tuple[ProductTerms, ...]:
    """A scenario that lists no products has one, which states nothing of its own."""
    usual = {key: attrgetter(path)(settings) for key, path in PRODUCT_SETTINGS.items()}
    return tuple(
        ProductTerms(
            **(usual | {key: own for key, own in vars(product).items() if own is not None})
        )
        for product in settings.products or (Product(),)
    )
