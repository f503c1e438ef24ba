"""Why figures that look alike differ. Each sentence is empty where there is nothing to explain."""

from collections.abc import Iterable

from engine.errors import all_of
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.plan import Plan
from engine.presentation.numbers import Numbers
from engine.presentation.wording import plural, retailer_name
from engine.scenario.scenario import Scenario
from engine.solvers.result import Result

SERVICE = (
    "Fill rate is the share of demand met from stock, which stays high if little is missing when "
    "stock runs out. Order ÷ demand is averaged over the retailers (the paper's M1 and M3)."
)
_YEARLY_SERVICE = (
    "Cycle, safety and travelling stock are shown at what they cost to hold. The chance of running "
    "out is for each delivery cycle. Fill rate is the share of demand that need not wait. On real "
    "sales it is usually lower than shown here, and the back-test says by how much."
)


def of_details(scenario: Scenario) -> list[str]:
    """What the rows on sales and service mean, in the table of the plans side by side."""
    if scenario.all_year:
        return [] if scenario.freight_only else [_YEARLY_SERVICE]
    return [sales(scenario), SERVICE]


def uneven_ratio(result: Result) -> str:
    """Why a plan's order ÷ demand is not the ratio of the two totals that stand above it."""
    if result.scenario.all_year:
        return ""
    demand = float(result.problem.total_demand.sum())
    for plan in result.plans.values():
        if plan.fulfilment is not None and abs(plan.fulfilment - plan.total_order / demand) > 0.005:
            return "In the table, order ÷ demand is each retailer's own ratio, averaged."
    return ""


def shortfall(plan: Plan, numbers: Numbers) -> str:
    """Why the retailers' demand, and so their deliveries, add up to more than the order."""
    demand = float(plan.problem.total_demand.sum())
    if plan.problem.scenario.all_year or round(plan.total_order) >= round(demand):
        return ""
    return (
        f"The order is below the expected demand of {numbers.units(demand)} units. Demand beyond "
        f"the stock is {_fate_of_shortages(plan.problem.scenario)}, and the profit allows for that."
    )


def unstocked(result: Result, kind: PlanKind | None, numbers: Numbers) -> str:
    """Which retailers one of the plans gives no stock, and what their customers then get."""
    if kind is None or not (rows := result.plans[kind].unstocked).any():
        return ""
    plan, scenario = result.plans[kind], result.scenario
    names = [retailer_name(name) for name in scenario.retailers["name"][rows].tolist()]
    lead = f"{names[0]} is not stocked"
    if len(names) > 1:
        lead = f"{plural(len(names), 'retailer', numbers)} are not stocked, such as {names[0]}"
    if kind is not result.advised:
        lead = f"With “{result.name_of(kind)}”, {lead}"
    demand = float(plan.problem.demand.mean[:, rows].sum())
    if not demand:
        return f"{lead}. No demand is expected there."
    return (
        f"{lead}. What customers ask for there, {numbers.units(demand)} units in an average "
        f"season, is {_fate_of_shortages(scenario)}. The profit allows for that."
    )


def token_orders(count: int, units: float, numbers: Numbers) -> str:
    """Why a list of orders adds up to a little less than the plan's total."""
    if not count:
        return ""
    return (
        f"The list leaves out {plural(count, 'order', numbers)} of under half a unit, "
        f"{numbers.units(units)} units in all. The plan's totals and its freight include that."
    )


def sales(scenario: Scenario) -> str:
    """Why every plan has the same sales, whatever its fill rate."""
    fate = _fate_of_shortages(scenario)
    return f"Sales count all demand. Units short are {fate}, and “Running out” is what that costs."


def _fate_of_shortages(scenario: Scenario) -> str:
    own = [product.when_out for product in scenario.products] or [None]
    rushed = {(each or scenario.economics.when_out) == "rush" for each in own}
    if len(rushed) > 1:
        return "met by rush delivery or lost"
    return "met by rush delivery" if all(rushed) else "lost"


def road_distance(scenario: Scenario, distance: float, numbers: Numbers) -> str:
    """Words such as "39 mi away by road (33 mi in a straight line)".

    Both are given because places are named by their straight line from a town.
    """
    away, factor = f"{numbers.distance(distance)} away", scenario.distance.road_factor
    if factor == 1 or not scenario.geographic:
        return away
    return f"{away} by road ({numbers.distance(distance / factor)} in a straight line)"


def distances(scenario: Scenario, numbers: Numbers) -> str:
    factor = scenario.distance.road_factor
    if factor == 1 or not scenario.geographic:
        return ""
    return (
        "A place is named by the straight line from a town's centre. Deliveries go by road, "
        f"estimated at {numbers.number(factor)} times the straight line."
    )


def ruled_out(result: Result, kinds: Iterable[PlanKind]) -> str:
    """A sentence that names the plans in a table that break a rule, if there are any."""
    names = [f"“{PLAN_NAMES[kind]}”" for kind in kinds if result.plans[kind].broken_rule]
    if not names or result.winner is None:
        return ""
    return f"Only for comparison, because of your rules: {all_of(names)}."
