"""The retailer table's result columns, for all products or for one."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.plans.payoffs import contributions, units_bought
from engine.plans.plan import Plan
from engine.presentation.numbers import Kind

RESULTS: Mapping[str, tuple[str, Kind, str]] = {
    "order": (
        "Order",
        "units",
        "Its own order if shipped direct; else what a warehouse expects to deliver.",
    ),
    "distance": (
        "Distance",
        "distance",
        "From its warehouse, or from the supplier if shipped direct. ✓ marks a quoted one.",
    ),
    "freight": ("Freight", "money", "The cost of the lane that ends here. ✓ marks a quoted one."),
    "profit": (
        "Profit",
        "money",
        "Its part of the plan's profit. A warehouse's costs are shared by demand.",
    ),
}
# Products share lanes and fixed costs, so a retailer has these only for all of them together.
SHARED_RESULTS = ("freight", "profit")


def retailer_results(plan: Plan, product: int | None) -> dict[str, Any]:
    problem = plan.problem
    if product is None:
        return {
            "order": plan.orders,
            "distance": plan.distances,
            "freight": plan.freight,
            "profit": contributions(problem, plan),
        }
    direct, supplier = plan.stocked_at_retailer[product], problem.assortment.supplier[product]
    return {
        "order": units_bought(plan)[product],
        "distance": np.where(direct, problem.lanes.direct_distance[supplier], plan.distances),
    }
