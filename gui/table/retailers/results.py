"""The columns of the retailers' table that a plan fills in."""

from collections.abc import Mapping

import numpy as np

from engine.arrays import Floats
from engine.plans.levels import retailer_levels
from engine.plans.payoffs import contributions, units_bought
from engine.plans.plan import Plan
from engine.scenario.scenario import Scenario
from engine.solvers.notices.vocabulary import vocabulary
from gui.table.base.cells import Heading

_DISTANCE = Heading(
    "Distance",
    "From its warehouse, or from the supplier if shipped direct. ✓ marks a quoted one.",
    "distance",
)
_FREIGHT = Heading("Freight", "The cost of the lane that ends here. ✓ marks a quoted one.", "money")
_SHARED_BY_DEMAND = "A warehouse's costs are shared by demand."
_SEASON = {
    "order": Heading(
        "Order",
        "Its own order if shipped direct; else what a warehouse expects to deliver.",
        "units",
    ),
    "distance": _DISTANCE,
    "freight": _FREIGHT,
    "profit": Heading("Profit", f"Its part of the plan's profit. {_SHARED_BY_DEMAND}", "money"),
}
_FREIGHT_ONLY = {
    "distance": _DISTANCE,
    "freight": _FREIGHT,
    "profit": Heading("Yearly cost", f"Its part of the plan's cost. {_SHARED_BY_DEMAND}", "money"),
}
_ALL_YEAR = {
    "level": Heading(
        "Order up to",
        "Each order brings its stock, with what is already on its way, back to this level. "
        "Empty if it holds no stock.",
        "units",
    ),
    **_FREIGHT_ONLY,
}


def result_headings(scenario: Scenario) -> Mapping[str, Heading]:
    if not scenario.all_year:
        return _SEASON
    return _FREIGHT_ONLY if scenario.freight_only else _ALL_YEAR


def retailer_results(plan: Plan, product: int | None) -> dict[str, Floats]:
    """Return each retailer's figures for the product in this row, or for all with None."""
    problem = plan.problem
    if product is None:
        results = {
            "order": plan.orders,
            "distance": plan.distances,
            "freight": plan.freight,
            "profit": vocabulary(problem.scenario).sign * contributions(problem, plan),
        }
    else:
        direct, supplier = plan.stocked_at_retailer[product], problem.assortment.supplier[product]
        results = {
            "order": units_bought(plan)[product],
            "distance": np.where(direct, problem.lanes.direct_distance[supplier], plan.distances),
        }
    if problem.scenario.all_year:
        levels = retailer_levels(plan).level[slice(None) if product is None else [product]]
        results["level"] = np.where(np.isnan(levels).all(axis=0), np.nan, np.nansum(levels, axis=0))
    return results
