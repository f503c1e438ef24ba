"""What a lane costs in each freight mode. No module outside this folder knows the form of that.

Pricing and the searches rely on two properties, which every tariff must keep:

- A lane's cost is linear in its length, with the slope that `Tariff.pull` gives. That makes the
  best site for given loads a Weber problem.
- An inbound lane's cost is linear in its load, with the slope that `Lanes.marginal_cost` gives.
  The bounds need that, because the load depends on whom the warehouse serves.
"""

import math
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from engine.arrays import TINY, Flags, Floats, Values
from engine.errors import InputError

LegName: TypeAlias = Literal["direct", "inbound", "outbound"]
LEGS: tuple[LegName, ...] = ("direct", "inbound", "outbound")
# Which of some lanes are used, or None if all are. The others pay no fee.
Usage: TypeAlias = Flags | None


class Quoted(NamedTuple):
    """The planner's own cost and distance for some lanes, with NaN where there is none."""

    cost: Floats
    distance: Floats


class Truck(NamedTuple):
    """What a whole truck carries [C], and its price for a mile or km [T]."""

    load: float
    rate: float

    def pull(self, load: Values, deliveries: Values) -> Floats:
        """Return what trucks cost a mile or km, when n equal deliveries carry a load Q in all.

        That is n·T·max(1, Q/n/C): each delivery pays for at least one truck.
        """
        return self.rate * np.maximum(deliveries, load / self.load)


class Lanes:
    """An array of priced lanes. It can be indexed like its `distance`.

    A lane's cost has two parts: a fee that it pays whatever it carries, and the rest.

    Examples
    --------
    >>> lanes = TARIFFS["quantity_distance"].lanes(fee=100, rate=0.5, distance=np.array([10, 40]))
    >>> lanes.cost(6).tolist()
    [130.0, 220.0]
    """

    __slots__ = ("_fee", "_per_load", "distance")

    def __init__(self, distance: Floats, fee: Values, per_load: Floats) -> None:
        self.distance, self._fee, self._per_load = distance, fee, per_load

    def __getitem__(self, index: Any) -> "Lanes":
        fee = self.fee[index] if isinstance(self._fee, np.ndarray) else self._fee
        return Lanes(self.distance[index], fee, self._per_load[index])

    def only(self, used: Flags) -> "Lanes":
        """The same lanes, of which only those that are `used` pay their fee."""
        return Lanes(self.distance, np.multiply(self._fee, used), self._per_load)

    def cost(self, load: Values, used: Usage = None) -> Floats:
        """The whole cost of carrying this load."""
        fee = self._fee if used is None else np.multiply(self._fee, used)
        return fee + self._per_load * load

    @property
    def fee(self) -> Floats:
        """The part of the cost that a lane in use pays whatever it carries."""
        return np.broadcast_to(self._fee, self.distance.shape)

    def average_cost(self, load: Values) -> Floats:
        """The rest of the cost, for each unit of a lane that carries this load in all."""
        return self._per_load

    @property
    def marginal_cost(self) -> Floats:
        """What one more unit of load adds to the cost, unless a truck caps it."""
        return self._per_load


class CappedLanes(Lanes):
    """Lanes on which a delivery never costs more than its fee and the trucks that it fills.

    A lane with a quoted cost has no such cap, and its `capped` is False.
    """

    __slots__ = ("_capped", "_deliveries", "_truck")

    def __init__(
        self, usual: Lanes, truck: Truck, deliveries: Values, capped: Flags | bool
    ) -> None:
        super().__init__(usual.distance, usual._fee, usual._per_load)
        self._truck, self._deliveries, self._capped = truck, deliveries, capped

    def __getitem__(self, index: Any) -> "Lanes":
        shape = self.distance.shape
        deliveries, capped = (
            np.broadcast_to(a, shape)[index] for a in (self._deliveries, self._capped)
        )
        return CappedLanes(super().__getitem__(index), self._truck, deliveries, capped)

    def only(self, used: Flags) -> "Lanes":
        return CappedLanes(super().only(used), self._truck, self._deliveries, self._capped)

    def cost(self, load: Values, used: Usage = None) -> Floats:
        fee = self._fee if used is None else np.multiply(self._fee, used)
        return fee + np.minimum(self._per_load * load, self._cap(load))

    def average_cost(self, load: Values) -> Floats:
        return np.minimum(self._per_load, self._cap(load) / (load + TINY))

    def _cap(self, load: Values) -> Floats:
        cap = self.distance * self._truck.pull(load, self._deliveries)
        return cap if self._capped is True else np.where(self._capped, cap, np.inf)


class LaneCells(NamedTuple):
    """The report's cells for one lane. `quote` is empty in a report that has no quoted costs."""

    fee: str
    rate: str
    length: str
    quote: str
    # Its deliveries in a year. This is empty in a season, which has one.
    deliveries: str = ""
    # Whether it is of a leg that a truck can cap. The cell `truck_caps` says if one does.
    cappable: bool = False

    def rate_for(self, load: str) -> str:
        """The formula for the rate, lowered to what `Truck.price` makes of it for this load."""
        if not self.cappable:
            return self.rate
        by_truck = f"truck_rate*MAX({self.deliveries}/{load},1/truck_load)"
        return f"IF(truck_caps*{load}>0,MIN({self.rate},{by_truck}),{self.rate})"

    def unless_quoted(self, usual: str, load: str) -> str:
        """The formula `usual`, or the quoted cost of the load if the lane has a quote."""
        return f"IF(ISNUMBER({self.quote}),{self.quote}*{load},{usual})" if self.quote else usual


@dataclass(frozen=True)
class Tariff:
    """A lane costs p + r·q, p + r·d or p + r·q·d, as in Zhi, Li and Chen (2025).

    Here p is the `fee` in money, r the `rate`, q the load, and d the distance in miles or km.
    That is the cost of one delivery. A season has one on each lane, and a year has many.

    The `_formula` methods say the same in Excel's language. They read the two flags from the
    report's cells of the same names, so that the planner can change the mode there.
    """

    by_quantity: bool
    by_distance: bool
    # The truck that caps the rate's part of a delivery. It needs both flags.
    truck: Truck | None = None

    def lanes(
        self,
        fee: Values,
        rate: Values,
        distance: Floats,
        quoted: Quoted | None = None,
        deliveries: Values = 1.0,
    ) -> Lanes:
        """Price some lanes, each of which carries its load in so many equal `deliveries`.

        A quote replaces the measured distance, or the rate's part, or both.
        """
        fee = fee * deliveries
        if quoted is not None:
            distance = np.where(np.isnan(quoted.distance), distance, quoted.distance)
        # A distance that does not count must still give the result its shape.
        if self.by_quantity:
            once, per_load = fee, rate * distance if self.by_distance else rate + 0 * distance
        else:
            once, per_load = fee + rate * deliveries * distance, 0 * distance
        usual: Flags | bool = True
        if quoted is not None:
            usual = np.isnan(quoted.cost)
            once, per_load = np.where(usual, once, fee), np.where(usual, per_load, quoted.cost)
        lanes = Lanes(distance, once, per_load)
        return lanes if self.truck is None else CappedLanes(lanes, self.truck, deliveries, usual)

    def pull(self, rate: Values, load: Floats, used: Usage, deliveries: Values = 1.0) -> Floats:
        """What one more mile or km adds to a lane's cost. That is its weight in a Weber problem."""
        if not self.by_distance:
            return 0 * load
        if self.truck is not None:
            return np.minimum(rate * load, self.truck.pull(load, deliveries))
        if self.by_quantity:
            return rate * load
        return (rate if used is None else rate * used) * deliveries + 0 * load

    @property
    def pull_grows_with_load(self) -> bool:
        return self.by_quantity and self.by_distance

    def rate_unit(self, currency: str, load_unit: str, distance_unit: str) -> str:
        """The unit of a rate, such as $/pallet/km."""
        per_load = f"/{load_unit}" if self.by_quantity else ""
        return currency + per_load + (f"/{distance_unit}" if self.by_distance else "")

    def cost_formula(self, lane: LaneCells, load: str) -> str:
        charged = f"IF(by_quantity,{load},{lane.deliveries or 1})*IF(by_distance,{lane.length},1)"
        fees = f"{lane.fee}*{lane.deliveries}" if lane.deliveries else lane.fee
        return f"{fees}+{lane.unless_quoted(f'{lane.rate_for(load)}*{charged}', load)}"

    def fee_formula(self, lane: LaneCells) -> str:
        return f"({self.cost_formula(lane._replace(cappable=False), '0')})"

    def share_formula(self, lane: LaneCells, part: str, load: str) -> str:
        """The cost beyond the fee that falls on a `part` of the lane's whole `load`."""
        usual = f"by_quantity*{lane.rate_for(load)}*{part}*IF(by_distance,{lane.length},1)"
        return lane.unless_quoted(usual, part)

    def marginal_formula(self, lane: LaneCells, size: str) -> str:
        """What one more unit of this size adds to the cost, unless a truck caps it."""
        return self.share_formula(lane._replace(cappable=False), size, size)


TARIFFS = {
    "quantity": Tariff(by_quantity=True, by_distance=False),
    "distance": Tariff(by_quantity=False, by_distance=True),
    "quantity_distance": Tariff(by_quantity=True, by_distance=True),
}


def truck_rate(mode: str, price: float, distance: float, capacity: float) -> float:
    """The rate at which a truck's `capacity` of load, sent over `distance`, costs `price`.

    A figure that the freight mode does not charge for is ignored.

    Examples
    --------
    >>> truck_rate("quantity_distance", price=1200, distance=500, capacity=24)
    0.1
    """
    if not 0 <= price < math.inf:
        raise InputError.at("price", "must be at least 0")
    tariff, rate = TARIFFS[mode], price
    for name, figure, counts in (
        ("distance", distance, tariff.by_distance),
        ("capacity", capacity, tariff.by_quantity),
    ):
        if counts and not 0 < figure < math.inf:
            raise InputError.at(name, "must be above 0")
        if counts:
            rate /= figure
    return float(f"{rate:.12g}")  # without rounding noise, as it is saved and shown
