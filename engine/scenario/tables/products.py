"""A product with every blank filled in from its scenario."""

from typing import TYPE_CHECKING, Literal

from engine.scenario.schema import PRODUCT_SETTINGS, Product, Settings
from engine.scenario.schema.economics import missing_unit_cost


class ProductTerms(Product):
    """A product whose inherited figures are filled in, so that these are never None.

    Its `error_growth` is filled in only when restocking all year.
    """

    if TYPE_CHECKING:
        price: float
        unit_cost: float
        salvage: float
        when_out: Literal["rush", "lost_sale"]
        shortage_cost: float
        goodwill: float
        service_level: float
        correlation: float
        distribution: str

    @property
    def missing_unit_cost(self) -> float:
        return missing_unit_cost(self.when_out, self.price, self.goodwill, self.shortage_cost)


def product_terms(settings: Settings) -> tuple[ProductTerms, ...]:
    """Fill in each product's blanks. A scenario that lists none has one, which is all blank."""
    usual = {key: settings.value(path) for key, path in PRODUCT_SETTINGS.items()}
    return tuple(
        ProductTerms.model_construct(
            **vars(product) | {key: usual[key] for key in usual if getattr(product, key) is None}
        )
        for product in settings.products or (Product(),)
    )
