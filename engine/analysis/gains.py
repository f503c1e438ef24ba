"""Who gains when a warehouse replaces direct shipping."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.errors import InputError
from engine.model.arrays import Floats
from engine.model.payoffs import Payoffs, payoffs
from engine.solvers.result import Result


@dataclass(frozen=True)
class Gains:
    """`plan` is the best plan with a warehouse; today is direct shipping at today's price."""

    result: Result
    plan: str
    payoffs: Mapping[str, Payoffs]
    retailer_gains: Floats
    # Wholesale prices at which the supplier, and the retailers together, do as well as today.
    fair_prices: tuple[float, float] | None
    # The highest price at which every single retailer does as well, if there is one.
    price_for_all: float | None


def gains(result: Result) -> Gains:
    price = result.scenario.economics.wholesale_price
    if price is None:
        raise InputError.at("economics.wholesale_price", "is needed to say who earns what")
    split = {key: payoffs(result.problem, plan, price) for key, plan in result.plans.items()}
    key = result.challenger
    if key is None:
        raise InputError.at("", "No plan with a warehouse keeps the network's rules.")
    today, new, bought = split["direct"], split[key], result.plans[key].orders
    change = new.retailers - today.retailers
    fair = for_all = None
    if bought.any():
        # Each 1 on the price moves the units bought from the retailers to the supplier.
        low = price - (new.supplier - today.supplier) / bought.sum()
        high = price + change.sum() / bought.sum()
        fair = (max(float(low), 0.0), float(high)) if max(low, 0) <= high else None
        # No price makes up a loss for a retailer that buys nothing.
        if (change[bought == 0] > -0.005).all():
            for_all = price + float((change[bought > 0] / bought[bought > 0]).min())
    return Gains(result, key, split, change, fair, for_all)
