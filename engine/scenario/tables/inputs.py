"""A scenario's settings together with its tables."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from pydantic import ConfigDict, Field

from engine.arrays import Values
from engine.costing.freight.tariff import LEGS, TARIFFS, LegName, Tariff, Truck
from engine.costing.stock import POLICIES
from engine.costing.stock.newsvendor import Newsvendor
from engine.costing.stock.policy import StockPolicy
from engine.costing.stock.restocking import DAYS_A_YEAR, Restocking
from engine.scenario.schema import RETAILER_COLUMNS, Settings
from engine.scenario.schema.formats import Contents
from engine.scenario.schema.history import History
from engine.scenario.tables.products import ProductTerms
from engine.scenario.tables.quotes import Quotes
from engine.scenario.tables.retailers import Retailers

# The keys that play no part in a study of freight and buildings alone.
_ONLY_FOR_STOCK = (
    "service.level",
    "demand.correlation",
    "demand.distribution",
    "restocking.holding_rate",
    "restocking.supplier_lead_days",
    "restocking.delivery_lead_days",
    "restocking.error_growth",
    "scale.spread",
)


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
    def has_today(self) -> bool:
        """Whether the retailers state today's network."""
        return self.retailers.has("today")

    @property
    def policy(self) -> type[StockPolicy]:
        """The way in which the scenario's stock is held."""
        return Restocking if self.all_year else Newsvendor

    @property
    def freight_only(self) -> bool:
        """Whether it is restocked all year with no unit cost, so that stock plays no part."""
        return self.all_year and not any(product.unit_cost for product in self.product_terms)

    @property
    def tariffs(self) -> Mapping[LegName, Tariff]:
        """The way in which each leg's freight is charged."""
        tariff, truck = TARIFFS[self.freight.mode], self.freight.truck
        tariffs = dict.fromkeys(LEGS, tariff)
        if self.all_year and tariff.pull_grows_with_load and truck.load and truck.rate:
            # Inbound lanes stay linear, as their load depends on whom the warehouse serves.
            capped = replace(tariff, truck=Truck(truck.load, truck.rate))
            tariffs |= {"direct": capped, "outbound": capped}
        return tariffs

    def deliveries(self, leg: LegName) -> float:
        """The usual number of deliveries on each lane of a leg, in the season or the year."""
        return 1.0 if self.restocking is None else DAYS_A_YEAR / self.restocking.every_days(leg)

    @property
    def outbound_deliveries(self) -> Values:
        """The deliveries from a warehouse to each retailer, or one number if all are alike."""
        usual, retailers = self.deliveries("outbound"), self.retailers
        if retailers.has("deliveries") and RETAILER_COLUMNS["deliveries"].applies(self):
            return retailers.or_default("deliveries", usual)
        return usual

    @property
    def history(self) -> History | None:
        """The periods of the retailers' past sales, and the season that is estimated from them."""
        return self.retailers.sales.history if self.retailers.sales else None

    def policy_reads(self, key: str) -> bool:
        """Whether a setting counts under the stock policy. Those that no policy claims all do."""
        if key in _ONLY_FOR_STOCK and self.freight_only:
            return False
        return key in self.policy.inputs or not any(key in other.inputs for other in POLICIES)

    def lead_days(self, supplier: int) -> float:
        """The lead time of the supplier in this row, when restocking all year."""
        own = self.suppliers[supplier].lead_days
        return float(self.value("restocking.supplier_lead_days") if own is None else own)

    def interval_matters(self, leg: LegName) -> bool:
        """Whether the days between deliveries on a leg have any effect on stock or on freight."""
        if leg == "outbound" and RETAILER_COLUMNS["deliveries"].applies(self):
            if not np.isnan(self.retailers["deliveries"]).any():
                return False
        elif not self.freight_only:
            return True
        return self.pays_by_delivery(leg)

    def pays_by_delivery(self, leg: LegName) -> bool:
        """Whether the number of deliveries on a leg bears on its freight."""
        has_fee = getattr(self.freight, leg).fixed > 0 or self.retailers.has(f"{leg}_fixed")
        mode, has_truck = self.freight.mode, self.freight.truck.load is not None
        return has_fee or mode == "distance" or (mode == "quantity_distance" and has_truck)

    def inheriting(self, key: str) -> list[ProductTerms]:
        """The products that take this figure from the scenario."""
        stated = [getattr(product, key) for product in self.products] or [None]
        return [terms for terms, own in zip(self.product_terms, stated, strict=True) if own is None]

    def settings_dict(self) -> Contents:
        """The file's keys other than `format`, `history`, `retailers`, `lanes` and `plan`."""
        return self.contents()
