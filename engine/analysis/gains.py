"""Who gains when the best other plan replaces the baseline."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from engine.errors import InputError
from engine.model.arrays import Floats
from engine.model.kinds import PlanKind
from engine.model.payoffs import Payoffs, payoffs
from engine.solvers.result import Result


@dataclass(frozen=True)
class Gains:
    """`plan` is the best plan with a warehouse; today is the baseline at today's price."""

    result: Result
    plan: PlanKind
    payoffs: Mapping[PlanKind, Payoffs]
    retailer_gains: Floats
    # Wholesale prices at which the supplier, and the retailers together, do as well as today.
    fair_prices: tuple[float, float] | None
    # The highest price at which every single retailer does as well, if there is one.
    price_for_all: float | None

    def to_dict(self) -> dict[str, Any]:
        """As `depotwise solve --gains --json` prints it."""
        return {
            "plan": self.plan.value,
            "by_retailer": self.retailer_gains.tolist(),
            "wholesale_range": self.fair_prices,
        }


def gains(result: Result) -> Gains:
    price = result.scenario.economics.wholesale_price
    if price is None:
        raise InputError.at("economics.wholesale_price", "is needed to say who earns what")
    split = {
        kind: each for kind, plan in result.plans.items() if (each := payoffs(result.problem, plan))
    }
    kind = result.challenger
    if kind is None:
        raise InputError.at("", "No plan with a warehouse keeps the network's rules.")
    today, new, bought = split[result.baseline], split[kind], result.plans[kind].orders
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
    return Gains(result, kind, split, change, fair, for_all)
