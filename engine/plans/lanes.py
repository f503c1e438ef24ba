"""What each lane of a scenario costs. Pricing asks here, and never looks at coordinates."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from engine.arrays import EVERYONE, Floats, Point, Rows
from engine.costing.freight.tariff import Lanes, Quoted, Usage
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import Premises


class LaneCosts:
    """Prices any of a scenario's lanes by its tariffs, its retailers' own rates and its quotes.

    Lanes that start at the suppliers have a row for each supplier.

    The methods that take distances are for searches, which try sites that no design has yet.
    """

    def __init__(self, scenario: Scenario) -> None:
        retailers, freight = scenario.retailers, scenario.freight
        self.tariffs = scenario.tariffs
        self.geometry = scenario.distance.geometry
        self.suppliers = self.vectors_of([supplier.point for supplier in scenario.suppliers])
        self.retailers = self.geometry.vectors(retailers["x"], retailers["y"])
        self._inbound, self._quotes = freight.inbound, scenario.quotes
        self._has_quotes = bool(scenario.quotes)
        self._direct_fee = retailers.or_default("direct_fixed", freight.direct.fixed)
        self._direct_rate = retailers.or_default("direct_rate", freight.direct.rate)
        self._outbound_fee = retailers.or_default("outbound_fixed", freight.outbound.fixed)
        self._outbound_rate = retailers.or_default("outbound_rate", freight.outbound.rate)
        self._direct_deliveries = scenario.deliveries("direct")
        self._inbound_deliveries = scenario.deliveries("inbound")
        self._outbound_deliveries = scenario.outbound_deliveries

    def vectors_of(self, points: Sequence[Point]) -> Floats:
        return self.geometry.vectors([x for x, _ in points], [y for _, y in points])

    @property
    def load_affects_site(self) -> bool:
        """Whether a supplier pulls harder on a warehouse that orders more."""
        return self.tariffs["inbound"].pull_grows_with_load and self._inbound.rate > 0

    @cached_property
    def supplier_distance(self) -> Floats:
        """The measured distance from each supplier to each retailer, whatever is quoted."""
        return np.array(
            [self.geometry.from_site(each, self.retailers) for each in self.suppliers.T]
        )

    @cached_property
    def direct_distance(self) -> Floats:
        return self.supplier_distance if self.direct_quotes is None else self.direct().distance

    @cached_property
    def direct_quotes(self) -> Quoted | None:
        return self._quotes.direct(self.suppliers.shape[1], self.retailers.shape[1])

    def inbound_quotes(self, own_sites: Sequence[int | None]) -> Quoted | None:
        """The quotes from each supplier to each of these own sites, or None if there are none."""
        if not self._has_quotes:
            return None
        count = self.suppliers.shape[1]
        found = [self._quotes.inbound(site, count) for site in own_sites]
        if not any(found):
            return None
        none = np.full((2, count), np.nan)
        return Quoted(*np.stack([each or none for each in found], axis=2))

    def outbound_quotes(self, own_site: int | None, rows: Rows) -> Quoted | None:
        if not self._has_quotes:
            return None
        return _at(self._quotes.outbound(own_site, self.retailers.shape[1]), rows)

    def direct(self, rows: Rows = EVERYONE) -> Lanes:
        fee, rate = self._direct_fee[rows], self._direct_rate[rows]
        distance, quoted = self.supplier_distance[:, rows], _at(self.direct_quotes, rows)
        return self.tariffs["direct"].lanes(fee, rate, distance, quoted, self._direct_deliveries)

    def inbound_to(self, premises: Sequence[Premises]) -> Lanes:
        distance = self.inbound_distance(self.vectors_of([each.point for each in premises]))
        return self.inbound(distance, self.inbound_quotes([each.own_site for each in premises]))

    def outbound_from(self, premises: Premises, rows: Rows) -> Lanes:
        site = self.geometry.vectors(*premises.point)
        distance = self.geometry.from_site(site, self.retailers[:, rows])
        return self.outbound(distance, rows, self.outbound_quotes(premises.own_site, rows))

    def inbound_distance(self, sites: Floats) -> Floats:
        return self.geometry.table(self.suppliers, sites)

    def inbound(self, distance: Floats, quoted: Quoted | None = None) -> Lanes:
        fee, rate = self._inbound.fixed, self._inbound.rate
        return self.tariffs["inbound"].lanes(fee, rate, distance, quoted, self._inbound_deliveries)

    def outbound(
        self, distance: Floats, rows: Rows = EVERYONE, quoted: Quoted | None = None
    ) -> Lanes:
        fee, rate = self._outbound_fee[rows], self._outbound_rate[rows]
        each = self._outbound_deliveries
        deliveries = each if isinstance(each, float) else each[rows]
        return self.tariffs["outbound"].lanes(fee, rate, distance, quoted, deliveries)

    def inbound_pull(self, load: Floats, used: Usage = None) -> Floats:
        return self.tariffs["inbound"].pull(
            self._inbound.rate, load, used, self._inbound_deliveries
        )

    def outbound_pull(self, load: Floats, used: Usage = None) -> Floats:
        return self.tariffs["outbound"].pull(
            self._outbound_rate, load, used, self._outbound_deliveries
        )


def _at(quoted: Quoted | None, rows: Rows) -> Quoted | None:
    return quoted and Quoted(quoted.cost[..., rows], quoted.distance[..., rows])
