"""A scenario's settings together with its tables."""

from collections.abc import Mapping
from typing import Any

from pydantic import ConfigDict, Field

from engine.costing.freight.tariff import LEGS, TARIFFS, LegName, Tariff
from engine.costing.stock import POLICIES
from engine.costing.stock.newsvendor import Newsvendor
from engine.costing.stock.policy import StockPolicy
from engine.scenario.schema import Settings
from engine.scenario.schema.formats import Contents
from engine.scenario.schema.history import History
from engine.scenario.schema.key_paths import path_of
from engine.scenario.tables.products import ProductTerms
from engine.scenario.tables.quotes import Quotes
from engine.scenario.tables.retailers import Retailers


class Inputs(Settings):
    """Everything in a `Scenario` but its kept plan, which is checked against these."""

    model_config = ConfigDict(arbitrary_types_allowed=True)

    retailers: Retailers = Field(exclude=True)
    # The file's `lanes`.
    quotes: Quotes = Field(exclude=True)
    # These identify the own sites across edits while the program runs. They are not saved.
    site_ids: tuple[int, ...] = Field(exclude=True)
    # The listed products, or else the one product, with every blank filled in.
    product_terms: tuple[ProductTerms, ...] = Field(exclude=True)

    @property
    def geographic(self) -> bool:
        return self.supplier.geographic

    @property
    def policy(self) -> type[StockPolicy]:
        """The way in which the scenario's stock is held."""
        return Newsvendor

    @property
    def tariffs(self) -> Mapping[LegName, Tariff]:
        """The way in which each leg's freight is charged."""
        return dict.fromkeys(LEGS, TARIFFS[self.freight.mode])

    @property
    def history(self) -> History | None:
        """The periods of the retailers' past sales, and the season that is estimated from them."""
        return self.retailers.sales.history if self.retailers.sales else None

    def policy_reads(self, key: str) -> bool:
        """Whether a setting counts under the stock policy. Those that no policy claims all do."""
        return key in self.policy.inputs or not any(key in other.inputs for other in POLICIES)

    def value(self, key: str) -> Any:
        """The setting at a dotted path."""
        found: Any = self
        for part in path_of(key) if "[" in key else key.split("."):
            found = found[int(part)] if part.isdecimal() else getattr(found, part)
        return found

    def inheriting(self, key: str) -> list[ProductTerms]:
        """The products that take this figure from the scenario."""
        stated = [getattr(product, key) for product in self.products] or [None]
        return [terms for terms, own in zip(self.product_terms, stated, strict=True) if own is None]

    def settings_dict(self) -> Contents:
        """The file's keys other than `format`, `history`, `retailers`, `lanes` and `plan`."""
        return self.contents()
