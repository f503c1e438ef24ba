"""Who gains when the best other plan replaces the baseline."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from engine.arrays import HALF_A_CENT, Floats
from engine.costing.stock.policy import Analysis
from engine.errors import InputError, some_of
from engine.plans.kinds import PlanKind
from engine.plans.payoffs import Payoffs, payoffs, units_bought, wholesale_prices
from engine.solvers.result import Result


@dataclass(frozen=True)
class Gains:
    """What each party gains if `plan` replaces the baseline, at today's wholesale price.

    With several products, prices are given `as_multiples` of each product's price today.
    """

    result: Result
    plan: PlanKind
    payoffs: Mapping[PlanKind, Payoffs]
    retailer_gains: Floats
    # Wholesale prices at which the supplier, and the retailers together, do as well as today.
    fair_prices: tuple[float, float] | None
    # The highest price at which every single retailer does as well, if there is one.
    price_for_all: float | None
    as_multiples: bool = False

    def to_dict(self) -> dict[str, Any]:
        """The `gains` object of the JSON result."""
        data: dict[str, Any] = {
            "plan": self.plan.value,
            "by_retailer": self.retailer_gains.tolist(),
            "wholesale_range": None if self.as_multiples else self.fair_prices,
        }
        if self.as_multiples:
            data["wholesale_change"] = self.fair_prices and [end - 1 for end in self.fair_prices]
        return data


def gains(result: Result) -> Gains:
    """Split the challenger's gain, and find the wholesale prices at which nobody loses."""
    result.scenario.policy.require(Analysis.GAINS)
    scenario, prices = result.scenario, wholesale_prices(result.problem)
    if prices is None:
        unpriced = [p.name for p in scenario.product_terms if p.wholesale_price is None]
        whose = f", and there is none for {some_of(unpriced)}" if scenario.products else ""
        raise InputError.at("economics.wholesale_price", f"is needed to say who earns what{whose}")
    split = {
        kind: each for kind, plan in result.plans.items() if (each := payoffs(result.problem, plan))
    }
    kind = result.challenger
    if kind is None:
        raise InputError.at("", "No plan with a warehouse keeps the network's rules.")
    today, new, units = split[result.baseline], split[kind], units_bought(result.plans[kind])
    several = len(prices) > 1
    # Several products are bought as one whose unit is 1 of today's money.
    price, bought = (1.0, (prices * units).sum(axis=0)) if several else (prices.item(), units[0])
    change = new.retailers - today.retailers
    fair = for_all = None
    if bought.any():
        # Each 1 on the price moves the units bought from the retailers to the supplier.
        low = price - (new.supplier - today.supplier) / bought.sum()
        high = price + change.sum() / bought.sum()
        fair = (max(float(low), 0.0), float(high)) if max(low, 0) <= high else None
        # No price makes up a loss for a retailer that buys nothing.
        if (change[bought == 0] > -HALF_A_CENT).all():
            for_all = price + float((change[bought > 0] / bought[bought > 0]).min())
    return Gains(result, kind, split, change, fair, for_all, several)
