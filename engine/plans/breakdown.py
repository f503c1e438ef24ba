"""A plan's profit, line by line."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.costing.stock.policy import Line
from engine.scenario.scenario import Scenario

# The lines that a plan has under every stock policy. The keys are fields of `Breakdown`.
_COMMON_LINES = {
    "direct_freight": Line("Direct freight", -1),
    "inbound_freight": Line("Inbound freight", -1),
    "outbound_freight": Line("Outbound freight", -1),
    "handling": Line("Handling", -1),
    "fixed": Line("Fixed costs", -1),
    "opening": Line("Opening costs", -1),
}


def breakdown_lines(scenario: Scenario) -> dict[str, Line]:
    """The lines of a scenario's plans by their keys, in the order in which they are shown."""
    return {**scenario.policy.lines, **_COMMON_LINES}


@dataclass(frozen=True)
class Breakdown:
    """A plan's expected income and costs. The amounts are without the signs of their lines."""

    # The amount on each of the stock policy's lines, and their sum with the signs.
    stock: Mapping[str, float]
    stock_margin: float
    direct_freight: float
    inbound_freight: float
    outbound_freight: float
    fixed: float
    opening: float
    handling: float

    @property
    def amounts(self) -> dict[str, float]:
        """The amount on every line, as the JSON result has them."""
        common = {key: amount for key, amount in vars(self).items() if key in _COMMON_LINES}
        return {**self.stock, **common}

    @property
    def freight(self) -> float:
        return self.direct_freight + self.inbound_freight + self.outbound_freight

    @property
    def profit(self) -> float:
        return self.stock_margin - self.freight - self.handling - self.fixed - self.opening

    @property
    def scale(self) -> float:
        """The size of the sums that make up the profit, which sets its rounding error."""
        return max(map(abs, self.stock.values()), default=0.0) + self.freight
