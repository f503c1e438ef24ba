"""What a lane costs in each freight mode."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from engine.arrays import Flags, Floats, Values

# Which of some lanes are used, or None if all are. The others pay no charge.
Usage: TypeAlias = Flags | None


class Quoted(NamedTuple):
    """For some lanes, with NaN where the formula stands."""

    cost: Floats
    distance: Floats


class Lanes(NamedTuple):
    """Priced lanes. Each pays its `charge` once, whatever it carries."""

    distance: Floats
    charge: Values
    per_load: Floats

    def cost(self, load: Values, used: Usage = None) -> Floats:
        return self.charges(used) + self.per_load * load

    def charges(self, used: Usage) -> Values:
        return self.charge if used is None else np.multiply(self.charge, used)


@dataclass(frozen=True)
class Tariff:
    """A lane costs p + r·q, p + r·d or p + r·q·d."""

    by_quantity: bool
    by_distance: bool

    def lanes(self, fee: Values, rate: Values, distance: Floats) -> Lanes:
        if not self.by_quantity:
            return Lanes(distance, fee + rate * distance, 0 * distance)
        # A distance that does not count must still give the result its shape.
        return Lanes(distance, fee, rate * distance if self.by_distance else rate + 0 * distance)

    def quoted_lanes(
        self, fee: Values, rate: Values, distance: Floats, quoted: Quoted | None
    ) -> Lanes:
        """A quoted distance replaces the measured one, and a quoted cost the rate's part."""
        if quoted is None:
            return self.lanes(fee, rate, distance)
        lanes = self.lanes(
            fee, rate, np.where(np.isnan(quoted.distance), distance, quoted.distance)
        )
        by_formula = np.isnan(quoted.cost)
        per_load = np.where(by_formula, lanes.per_load, quoted.cost)
        return Lanes(lanes.distance, np.where(by_formula, lanes.charge, fee), per_load)

    def pull(self, rate: Values, load: Floats, used: Usage) -> Floats:
        """What one more mile or km adds to a lane's cost, and so how it pulls on a warehouse."""
        if not self.by_distance:
            return 0 * load
        if self.by_quantity:
            return rate * load
        return (rate if used is None else rate * used) + 0 * load


TARIFFS = {
    "quantity": Tariff(by_quantity=True, by_distance=False),
    "distance": Tariff(by_quantity=False, by_distance=True),
    "quantity_distance": Tariff(by_quantity=True, by_distance=True),
}
