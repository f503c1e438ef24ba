"""Warnings about today's network, the kept one, and what the planner's rules cost."""

from collections.abc import Iterator

import numpy as np

from engine.errors import some_of
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.plan import Plan
from engine.scenario.scenario import Scenario
from engine.solvers.notices.bill import bill_notices
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Notice, Remedy, Result, most_profitable
from engine.solvers.rule_checks import unmet_choice
from engine.solvers.verdict import Verdict

# The key of the notices that a new search would answer.
KEPT_PLAN = "plan"


def sourcing_notices(result: Result) -> Iterator[Notice]:
    yield from _richer_plan_notices(result)
    yield from _today_notices(result)
    yield from _kept_notices(result)
    yield from _idle_rule_notices(result.scenario)
    if result.network is None and any(plan.broken_rule for plan in result.plans.values()):
        cause = "A lock or a capacity"
        if not all(site.available for site in result.scenario.sites):
            cause = "A lock, a capacity or a site that is not available"
        yield Notice(
            "network.warehouses",
            f"{cause} rules out some of these plans. A network may do better.",
            Remedy("Find the best network", {"network.warehouses": "auto"}),
        )


def _idle_rule_notices(scenario: Scenario) -> Iterator[Notice]:
    """Name the pins, locks and limits that cannot have the effect that the planner meant."""
    closed = {row: site for row, site in enumerate(scenario.sites) if not site.available}
    if pinned := [site.name for site in closed.values() if site.pinned]:
        text = f"A pin is ignored at a site that is not available: {some_of(pinned)}."
        yield Notice("sites", text)
    locked = scenario.retailers["name"][np.isin(scenario.retailers["locked"], list(closed))]
    if len(locked):
        text = f"No new plan can keep the lock of {some_of(locked.tolist())}"
        yield Notice("sites", f"{text} to a site that is not available.")
    if scenario.network.max_changes is not None and not scenario.has_today:
        yield Notice(
            "network.max_changes",
            "The limit on sites opened or closed is ignored, as no retailer has a source today.",
            Remedy("Remove the limit", {"network.max_changes": None}),
        )


def _richer_plan_notices(result: Result) -> Iterator[Notice]:
    """Name a plan that earns more than the advised one but breaks a rule.

    Today's network and the kept one have notices of their own.
    """
    plans = {kind: plan for kind, plan in result.plans.items() if not kind.mixes_sources}
    if not any(plan.broken_rule for plan in plans.values()):
        return
    kind = most_profitable(plans)
    if (rule := plans[kind].broken_rule) and (cost := _cost_of_rules(result, plans[kind])):
        words = vocabulary(result.scenario)
        text = (
            f"“{PLAN_NAMES[kind]}” {words.earns} {{amount}} {words.better} but is not recommended, "
            f"because {rule}."
        )
        yield Notice("rules", text, amount=cost)


def _cost_of_rules(result: Result, ruled_out: Plan) -> float | None:
    """What a plan earns beyond the advised one, if there is one and it earns less."""
    cost = ruled_out.profit - result.best.profit
    return cost if result.advised is not None and cost > ruled_out.rounding else None


def _today_notices(result: Result) -> Iterator[Notice]:
    today, retailers = result.plans.get(PlanKind.TODAY), result.scenario.retailers
    if today is None:
        return
    words = vocabulary(result.scenario)
    trails = f"{words.earns} {{amount}} {words.worse}"
    if today.broken_rule is not None:
        rule = today.broken_rule
        text = f"Today's network is {words.priced} as it is, but breaks a rule: {rule}."
        if cost := _cost_of_rules(result, today):
            text += f" The best plan found that keeps your rules {trails}."
        yield Notice("today", text, amount=cost)
    elif result.advised is PlanKind.TODAY and (unmet := unmet_choice(today)):
        text = f"Today's network may stay, as locks and pins bind only new plans, but {unmet}."
        cost = None
        if result.challenger is not None:
            cost = max(today.profit - result.plans[result.challenger].profit, 0.0)
            text += f" The best plan found that follows them {trails}."
        yield Notice("today", text, amount=cost)
    yield from bill_notices(result)
    if names := retailers["name"][np.isnan(retailers["today"])].tolist():
        text = f"With no source given for today, these count as shipped direct: {some_of(names)}."
        yield Notice("today", text)


def _kept_notices(result: Result) -> Iterator[Notice]:
    network = result.network
    if network is None or (plan := network.plan) is None:
        return
    if plan.broken_rule is not None:
        yield Notice(KEPT_PLAN, f"The network now breaks a rule: {plan.broken_rule}.")
    elif network.outdated:
        yield Notice(
            KEPT_PLAN,
            f"The network was re{vocabulary(result.scenario).priced}, not searched for again, so "
            "it may no longer be the best.",
        )
    elif result.verdict is Verdict.STALE:
        yield Notice(KEPT_PLAN, "A search would show whether a better network is possible.")
    served = np.bincount(plan.assignment + 1, minlength=len(plan.premises) + 1)[1:]
    idle = [
        premises.name for premises, count in zip(plan.premises, served, strict=True) if not count
    ]
    if idle and plan.broken_rule is None:
        yield Notice(
            "sites",
            f"{some_of(idle)} must stay open but can reach no retailer under your rules, and so "
            "stands idle.",
        )
