"""A freight rate from a carrier's price for a truck."""

import math

from engine.costing.freight.tariff import TARIFFS
from engine.errors import InputError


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
