"""How far a year's cost or saving moves if demand and freight costs turn out a little different.

Chance alone moves a whole year's total far less than a wrong budget does, so a simulated range
would be too narrow to trust. The range is therefore for a stated error in the two main inputs.
"""

from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.scenario.edits.what_if import varied
from engine.scenario.scenario import Scenario

INPUT_ERROR = 0.1
_FACTORS = (1 - INPUT_ERROR, 1 + INPUT_ERROR)


def yearly_range(scenario: Scenario, plan: Plan, baseline: Plan | None) -> tuple[float, float]:
    """Return the least and the most that a plan saves on a baseline, or costs if there is none.

    Each plan keeps its sites and its sources, while its stock follows the demand.
    """
    weighted = [(1, plan)] if baseline is None else [(1, baseline), (-1, plan)]
    # The study's own figure counts too, as it need not lie between those of the extremes.
    figures = [sum(sign * _cost(each, 1.0) for sign, each in weighted)]
    for demand in _FACTORS:
        problem = Problem(varied(scenario, "scale.demand", demand))
        priced = [(sign, price(problem, each.design)) for sign, each in weighted]
        figures += [
            sum(sign * _cost(each, freight) for sign, each in priced) for freight in _FACTORS
        ]
    return min(figures), max(figures)


def _cost(plan: Plan, freight_factor: float) -> float:
    return -plan.profit + (freight_factor - 1) * plan.breakdown.freight
