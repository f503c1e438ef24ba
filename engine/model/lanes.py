"""What each lane of a scenario costs. Pricing asks here, and never looks at coordinates."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from engine.model.arrays import EVERYONE, Floats, Point, Rows
from engine.model.freight import TARIFFS, Lanes, Usage
from engine.model.geometry import geometry_of
from engine.model.scenario import Scenario


class LaneCosts:
    """Lanes that start at the suppliers have a row for each supplier.

    The methods that take distances are for searches, which try sites that no design has yet.
    """

    def __init__(self, scenario: Scenario) -> None:
        retailers, freight = scenario.retailers, scenario.freight
        self.tariff = TARIFFS[freight.mode]
        self.geometry = geometry_of(scenario.distance)
        self.suppliers = self.vectors_of([supplier.point for supplier in scenario.suppliers])
        self.retailers = self.geometry.vectors(retailers["x"], retailers["y"])
        self._inbound = freight.inbound
        self._direct_fee = retailers.or_default("direct_fixed", freight.direct.fixed)
        self._direct_rate = retailers.or_default("direct_rate", freight.direct.rate)
        self._outbound_fee = retailers.or_default("outbound_fixed", freight.outbound.fixed)
        self._outbound_rate = retailers.or_default("outbound_rate", freight.outbound.rate)

    def vectors_of(self, points: Sequence[Point]) -> Floats:
        return self.geometry.vectors([x for x, _ in points], [y for _, y in points])

    @property
    def load_affects_site(self) -> bool:
        """Whether a supplier pulls harder on a warehouse that orders more."""
        return self.tariff.by_quantity and self.tariff.by_distance and self._inbound.rate > 0

    @cached_property
    def direct_distance(self) -> Floats:
        return np.array(
            [self.geometry.from_site(each, self.retailers) for each in self.suppliers.T]
        )

    def direct(self, rows: Rows = EVERYONE) -> Lanes:
        fee, rate = self._direct_fee[rows], self._direct_rate[rows]
        return self.tariff.lanes(fee, rate, self.direct_distance[:, rows])

    def inbound_to(self, points: Sequence[Point]) -> Lanes:
        return self.inbound(self.inbound_distance(self.vectors_of(points)))

    def outbound_from(self, point: Point, rows: Rows) -> Lanes:
        site = self.geometry.vectors(*point)
        return self.outbound(self.geometry.from_site(site, self.retailers[:, rows]), rows)

    def inbound_distance(self, sites: Floats) -> Floats:
        return self.geometry.table(self.suppliers, sites)

    def inbound(self, distance: Floats) -> Lanes:
        return self.tariff.lanes(self._inbound.fixed, self._inbound.rate, distance)

    def outbound(self, distance: Floats, rows: Rows = EVERYONE) -> Lanes:
        return self.tariff.lanes(self._outbound_fee[rows], self._outbound_rate[rows], distance)

    def inbound_pull(self, load: Floats, used: Usage = None) -> Floats:
        return self.tariff.pull(self._inbound.rate, load, used)

    def outbound_pull(self, load: Floats, used: Usage = None) -> Floats:
        return self.tariff.pull(self._outbound_rate, load, used)
