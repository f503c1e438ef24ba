"""Why the advised plan wins against the best other option, or why a better one is not advised."""

from dataclasses import replace

from engine.arrays import HALF_A_CENT
from engine.errors import some_of
from engine.plans.kinds import PlanKind
from engine.plans.measures import average_distance, within_reach
from engine.plans.plan import Plan
from engine.presentation import advice
from engine.presentation.numbers import Numbers
from engine.presentation.options.listing import current_plans, is_advised, option_name, option_size
from engine.presentation.wording import capitalised
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result
from engine.solvers.rule_checks import broken_rule
from engine.solvers.verdict import why_level

# A runner-up is close within this share of the costs that a plan can change. It is clearly nearer
# with this much more of the demand in reach, or with this share of the average delivery.
_CLOSE, _CLEARLY_MORE_REACH, _CLEARLY_SHORTER = 0.01, 0.1, 0.85


def why_it_wins(result: Result, numbers: Numbers, delivery: bool = True) -> str:
    """Set the advised plan against the best option with another number of warehouses.

    If any option beats the advised plan, this says so instead, and why that one is not advised.
    `delivery` adds the two plans' average deliveries, for a place that has no table of them.
    """
    if advice.endorsed(result) is None:
        return ""
    best, words = result.best, vocabulary(result.scenario)
    options = current_plans(result, by_changes=None)
    others = [pair for pair in options if not is_advised(result, pair[0])]
    richer = [pair for pair in others if pair[1].profit > best.profit + HALF_A_CENT]
    rivals = [pair for pair in others if pair[0].count not in (None, len(best.premises))]
    if not (richer or (rivals and not result.needs_options)):  # the runner-up may yet be found
        return ""
    option, rival = max(richer or rivals, key=lambda pair: pair[1].profit)
    name, gain = f"the option with {option_name(option, numbers)}", abs(best.profit - rival.profit)
    than = words.by(gain, lambda amount: numbers.money(amount) + words.per_period)
    if richer:
        return (
            f"{capitalised(name)} {words.earns} {than} than the recommended plan, but "
            f"{_why_not_advised(result, rival)}."
        )
    if than == "the same":
        return f"The recommended plan {words.earns} the same as {name}."
    close = " That is too close to call on money alone." if why_level(rival, best) else ""
    nearness = _case_for(rival, best, numbers)
    if delivery and not nearness:
        nearness = _delivery(best, rival, numbers)
    return (
        f"The recommended plan {words.earns} {than} than the runner-up, with {option_size(option)}"
        f"{_differences(best, rival, numbers)}.{close}{nearness}"
    )


def _why_not_advised(result: Result, plan: Plan) -> str:
    if result.network is None:
        return "you ask for one warehouse at most, which must then serve every retailer"
    as_asked = replace(plan, problem=result.problem)
    if (rule := broken_rule(as_asked, PlanKind.NETWORK)) is not None:
        return rule
    if result.network.shaped:
        return "the network that you shaped by hand is kept"
    if result.advised is PlanKind.TODAY and why_level(plan, result.best):
        return "that is too little to be worth changing today's network"
    return "the search for the network missed it, so adopt it or search again"


def _differences(best: Plan, rival: Plan, numbers: Numbers) -> str:
    """Name the costs on which the best plan saves, and those on which it loses."""

    def costs(plan: Plan) -> dict[str, float]:
        money = plan.breakdown
        return {
            "freight": money.freight,
            "buildings": money.opening,
            "handling": money.handling,
            "stock": -money.stock_margin,
        }

    theirs = costs(rival)
    savings = {name: theirs[name] - cost for name, cost in costs(best).items()}
    ranked = sorted(savings.items(), key=lambda pair: -abs(pair[1]))
    sides = [
        [
            f"{numbers.money(abs(saving))} {word} on {name}"
            for name, saving in ranked
            if sign * saving > HALF_A_CENT
        ]
        for sign, word in ((1, "less"), (-1, "more"))
    ]
    return f": it spends {', but '.join(some_of(side) for side in sides if side)}"


def _case_for(rival: Plan, best: Plan, numbers: Numbers) -> str:
    """Say so if a runner-up that is close in money is clearly nearer to the retailers."""
    if best.profit - rival.profit > _CLOSE * abs(best.changeable_cost):
        return ""
    merits, reach = [], best.problem.scenario.network.reach
    theirs, ours = within_reach(rival) or 0.0, within_reach(best) or 0.0
    if reach is not None and theirs >= ours + _CLEARLY_MORE_REACH:
        within = f"{numbers.percent(theirs)} of demand within {numbers.distance(reach)}"
        merits.append(f"{within}, against {numbers.percent(ours)}")
    theirs, ours = average_distance(rival), average_distance(best)
    if theirs < _CLEARLY_SHORTER * ours:
        length = f"an average delivery of {numbers.distance(theirs)}"
        merits.append(f"{length}, against {numbers.distance(ours)}")
    if not merits:
        return ""
    return f" For that small difference, the runner-up has {', and '.join(merits)}."


def _delivery(best: Plan, rival: Plan, numbers: Numbers) -> str:
    ours, theirs = (numbers.distance(average_distance(plan)) for plan in (best, rival))
    return "" if ours == theirs else f" Its average delivery is {ours}, against {theirs}."
