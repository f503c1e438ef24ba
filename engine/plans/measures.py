"""The figures by which plans are compared, besides their money.

Each measure is declared here once. Details, Compare, the JSON result and the report all list it
from this declaration.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from enum import Flag, auto
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.plans.plan import Plan
from engine.scenario.scenario import Scenario
from engine.scenario.settings import distance_unit
from engine.scenario.tables.design import DIRECT


class Outlet(Flag):
    """The places that list a plan's measures."""

    DETAILS = auto()
    COMPARE = auto()
    JSON = auto()
    REPORT = auto()
    ALL = DETAILS | COMPARE | JSON | REPORT


@dataclass(frozen=True)
class Measure:
    """One figure of a plan. `value` gives None where the figure has no meaning."""

    label: str
    kind: Literal["units", "percent", "distance", "money"]
    value: Callable[[Plan], float | None]
    _: KW_ONLY
    outlets: Outlet = Outlet.ALL
    # Whether the measure is of any use in a scenario.
    applies: Callable[[Scenario], bool] = lambda scenario: True
    # The object within a plan's JSON that holds the measure, if not the plan's own.
    json_group: str = ""
    # The report's label, where it differs.
    report_label: str = ""
    # Gives a label that quotes one of the scenario's settings, in place of `label`.
    label_in: Callable[[Scenario], str] | None = None


def average_distance(plan: Plan) -> float:
    """The length of the last leg, averaged over expected demand."""
    lengths, demand = _last_legs(plan)
    return float(np.average(lengths, weights=demand))


def demand_within(plan: Plan, distances: Floats) -> Floats:
    """The share of expected demand whose last leg is at most each of these distances long."""
    lengths, demand = _last_legs(plan)
    ranks = np.argsort(lengths)
    running = np.r_[0.0, np.cumsum(demand[ranks])]
    return running[np.searchsorted(lengths[ranks], distances, side="right")] / running[-1]


def within_reach(plan: Plan) -> float | None:
    """The share of expected demand within the scenario's `network.reach`, if it has one."""
    reach = plan.problem.scenario.network.reach
    if reach is None:
        return None
    # A delivery of exactly that length must still count after rounding, as in a change of unit.
    return demand_within(plan, np.array([reach * (1 + 1e-12)])).item()


def reach_label(scenario: Scenario) -> str:
    """Return a heading for `within_reach`, such as "Demand within 500 mi"."""
    return f"Demand within {scenario.network.reach:g} {distance_unit(scenario)}"


def _last_legs(plan: Plan) -> tuple[Floats, Floats]:
    """Return the length of every last leg, and the expected demand that goes over it.

    A product that is shipped direct comes from its own supplier, so a retailer may have several.
    """
    problem, assortment = plan.problem, plan.problem.assortment
    lengths, demand = plan.distances, problem.demand.mean
    if len(problem.scenario.suppliers) == 1 and not assortment.bypassing:
        demand = demand.sum(axis=0)
    else:
        is_direct = (plan.assignment == DIRECT) | ~assortment.pooled[:, None]
        lengths = np.where(is_direct, problem.lanes.direct_distance[assortment.supplier], lengths)
    return lengths.ravel(), demand.ravel() if demand.any() else np.ones(demand.size)


def _demand(plan: Plan) -> float:
    return float(plan.problem.total_demand.sum())


def _units_short(plan: Plan) -> float:
    return float(plan.product_shorts.sum())


def _units_left_over(plan: Plan) -> float:
    return plan.total_order - (_demand(plan) - _units_short(plan))


def _stock_units(plan: Plan) -> Floats:
    """The average units of each product in stock, with those on their way to the retailers."""
    return plan.problem.assortment.restocking.total_units(plan.holdings).sum(axis=0)


def _stock_value(plan: Plan) -> float:
    return _stock_units(plan).dot(plan.problem.assortment.restocking.unit_cost).item()


def _stock_days(plan: Plan) -> float | None:
    """The days of demand that the stock would meet, with both of them taken at their cost."""
    yearly = plan.problem.total_demand.dot(plan.problem.assortment.restocking.unit_cost).item()
    return DAYS_A_YEAR * _stock_value(plan) / yearly if yearly else None


def _is_season(scenario: Scenario) -> bool:
    return not scenario.all_year


def _has_stock(scenario: Scenario) -> bool:
    return not scenario.freight_only


def _restocks(scenario: Scenario) -> bool:
    return scenario.all_year and not scenario.freight_only


# The keys are those of the JSON result, and the order is that of the tables.
MEASURES = {
    "demand": Measure("Expected demand", "units", _demand, outlets=Outlet.DETAILS),
    "total_order": Measure(
        "Units ordered", "units", lambda plan: plan.total_order, applies=_is_season
    ),
    "stock_value": Measure("Stock, at cost", "money", _stock_value, applies=_restocks),
    "stock_days": Measure("Stock, in days", "units", _stock_days, applies=_restocks),
    "stock_units": Measure(
        "Stock, in units",
        "units",
        lambda plan: float(_stock_units(plan).sum()),
        outlets=Outlet.DETAILS | Outlet.JSON,
        applies=_restocks,
    ),
    "short": Measure(
        "Units short",
        "units",
        _units_short,
        outlets=Outlet.DETAILS | Outlet.REPORT,
        applies=_is_season,
        report_label="Expected units short",
    ),
    "left_over": Measure(
        "Units left over", "units", _units_left_over, outlets=Outlet.DETAILS, applies=_is_season
    ),
    "order_to_demand": Measure(
        "Order ÷ demand",
        "percent",
        lambda plan: plan.fulfilment,
        outlets=Outlet.DETAILS | Outlet.JSON,
        applies=_is_season,
        json_group="fulfilment",
    ),
    "fill_rate": Measure(
        "Fill rate",
        "percent",
        lambda plan: plan.fill_rate,
        applies=_has_stock,
        json_group="fulfilment",
    ),
    "stockout_chance": Measure(
        "Chance of running out",
        "percent",
        lambda plan: plan.stockout_chance,
        outlets=~Outlet.COMPARE,
        applies=_has_stock,
        json_group="fulfilment",
    ),
    "average_distance": Measure(
        "Average delivery", "distance", average_distance, outlets=~Outlet.COMPARE
    ),
    # Two scenarios may have different reaches, so Compare cannot list it under one heading.
    "within_reach": Measure(
        "Demand within reach",
        "percent",
        within_reach,
        outlets=~Outlet.COMPARE,
        applies=lambda scenario: scenario.network.reach is not None,
        label_in=reach_label,
    ),
    "lane_count": Measure(
        "Lanes",
        "units",
        lambda plan: plan.products.lane_count,
        outlets=Outlet.DETAILS,
        applies=lambda scenario: len(scenario.products) > 1,
    ),
}


def measures_for(outlet: Outlet, scenario: Scenario) -> dict[str, Measure]:
    """The measures that an outlet lists for a scenario, by their keys."""
    return {
        key: replace(measure, label=measure.label_in(scenario)) if measure.label_in else measure
        for key, measure in MEASURES.items()
        if outlet in measure.outlets and measure.applies(scenario)
    }
