"""How much of the gain on today a few changes of sites give."""

import math

from engine.arrays import HALF_A_CENT
from engine.plans.changes import changes
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.presentation import advice
from engine.presentation.changes import sites_in_words
from engine.presentation.numbers import Numbers
from engine.presentation.options.listing import binding_rule, current_plans, is_advised
from engine.presentation.wording import capitalised, plural, site_name
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.options.pricing import Option
from engine.solvers.result import Result

# The least-change sentence names the first option that gives this share of the best one's gain.
_MOST_OF_THE_GAIN = 0.5
# It credits the same sites with their own share of that gain, if they give at least this much.
_REAL_SHARE = 0.05


def least_change_sentence(result: Result, numbers: Numbers) -> str:
    """Say how much of the greatest gain on today a few changes give, if there is such a gain."""
    plans, whole = current_plans(result, by_changes=True), greatest_gain(result)
    if result.options is None or not result.options.complete or whole <= 0:
        return ""
    sentence, limit = _least_change(result, plans, whole, numbers), result.scenario.change_limit
    if rule := binding_rule(result, by_changes=True):
        sentence = f"{rule}, {sentence}"
    if limit is not None and limit < (plans[-1][0].changes or 0):
        sentence += f" You allow {'at most ' + plural(limit, 'change') if limit else 'no change'}."
    return capitalised(sentence)


def smaller_change_sentence(result: Result, numbers: Numbers) -> str:
    """Say so if fewer changes than the advised plan makes give most of its gain."""
    plans, today = current_plans(result, by_changes=True), result.plans[result.baseline]
    own = next((at for at, (option, _) in enumerate(plans) if is_advised(result, option)), 0)
    whole = result.best.profit - today.profit
    if advice.endorsed(result) is None or result.needs_options or whole <= 0:
        return ""
    if all(plan.profit - today.profit < _MOST_OF_THE_GAIN * whole for _, plan in plans[:own]):
        return ""
    return capitalised(_least_change(result, plans[: own + 1], whole, numbers, "the plan"))


def _least_change(
    result: Result, plans: list[tuple[Option, Plan]], whole: float, numbers: Numbers, name: str = ""
) -> str:
    """`name` is what to call the last of the plans, if not by its number of changes."""
    today, words = result.plans[PlanKind.TODAY], vocabulary(result.scenario)
    shares = [((plan.profit - today.profit) / whole, plan) for _, plan in plans]
    share, plan = next(pair for pair in shares if pair[0] >= _MOST_OF_THE_GAIN)
    total = f"the {words.gain} of {numbers.money(whole)}{words.per_period}"
    last = plans[-1][0].changes or 0

    def doing(plan: Plan) -> str:
        deeds = sites_changed(today, plan, ("opening", "closing"), numbers)
        return deeds or "changing only the retailers' sources"

    if plan is not plans[-1][1]:
        of_total = f"of {total} that {name or plural(last, 'change')} would give."
        first_share, first = shares[0]
        if first is not plan and plans[0][0].changes == 0 and first_share >= _REAL_SHARE:
            return (
                f"{doing(first)} gives {_share_text(first_share)} {of_total} "
                f"{capitalised(doing(plan))} as well brings that to {_share_text(share)}."
            )
        alone = " alone" if sites_changed(today, plan, ("", ""), numbers) else ""
        return f"{doing(plan)}{alone} gives {_share_text(share)} {of_total}"
    if last == 0:
        return f"{doing(plan)} gives all of {total}."
    fewer = max((share for share, _ in shares[:-1]), default=0.0)
    rest = (
        f" The options with fewer give at most {_share_text(fewer)} of it."
        if fewer >= 0.005
        else ""
    )
    return f"{total} takes {plural(last, 'change')}: {doing(plan)}.{rest}"


def greatest_gain(result: Result) -> float:
    """What the best of the options by changes gains on today, or 0 if it gains nothing."""
    today = result.plans[result.baseline]
    profits = [plan.profit for _, plan in current_plans(result, by_changes=True)]
    gain = max(profits, default=today.profit) - today.profit
    return gain if gain > max(today.rounding, HALF_A_CENT) else 0.0


def sites_changed(today: Plan, plan: Plan, verbs: tuple[str, str], numbers: Numbers) -> str:
    """The sites that a plan opens and closes, as in "open Reno and close Ogden"."""
    found, scenario = changes(today, plan, PlanKind.NETWORK), plan.problem.scenario
    parts = [
        f"{verb} {sites_in_words([site_name(scenario, each, numbers) for each in warehouses])}"
        for verb, warehouses in zip(verbs, (found.opened, found.closed), strict=True)
        if warehouses
    ]
    return (", and " if len(found.opened) > 1 else " and ").join(parts)


def _share_text(share: float) -> str:
    """A share as a whole percentage that reads as 100% only if it is the whole."""
    return f"{min(round(100 * share), 100 if math.isclose(share, 1) else 99)}%"
