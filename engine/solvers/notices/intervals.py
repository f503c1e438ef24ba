"""The offer of another delivery interval, where that would save a real amount."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from engine.arrays import HALF_A_CENT
from engine.costing.freight.tariff import LEGS, LegName
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.scenario.scenario import Scenario
from engine.solvers.notices.bill import BILL, is_matched
from engine.solvers.notices.restocking import empty_truck_costs
from engine.solvers.result import Notice, Remedy, Result
from engine.solvers.verdict import Margin

# The keys of the offer, and of the warning that the baseline's interval explains the saving.
INTERVAL, BASELINE_INTERVAL = OF_INTERVALS = "restocking", "restocking.baseline"
# That warning needs another interval to give the baseline this share of the saving.
_MUCH_OF_THE_SAVING = 0.25
# The intervals that are tried, in days, with their words.
_NATURAL: dict[float, str] = {
    1: "every day",
    3.5: "twice a week",
    7: "every week",
    14: "every 2 weeks",
    28: "every 4 weeks",
    56: "every 8 weeks",
    91: "every 13 weeks",
}
_DEEDS = {
    "direct": "Shipping direct",
    "inbound": "Delivering to a warehouse",
    "outbound": "Delivering from a warehouse",
}
_CLEARS_BILL = (
    " Your real freight bill is for the present intervals, so taking this offer clears it."
)
_KEEPS_BILL = " After that change, do not scale the rates to match your real freight bill."


class _Trial(NamedTuple):
    """One of the result's plans, priced with another interval on one leg."""

    kind: PlanKind
    leg: LegName
    days: float
    plan: Plan


def interval_notices(result: Result) -> Iterator[Notice]:
    """Offer the one change of interval that saves most against the advised plan.

    That plan's rival is tried too, since it may trail only because its intervals suit it badly.
    """
    scenario, advised = result.scenario, result.advised
    legs = [leg for leg in LEGS if _is_a_trade_off(scenario, leg)]
    if advised is None or not legs:
        return
    rival = result.challenger if advised is result.baseline else result.baseline
    to_beat = result.best.cost - Margin.COSTS.value * result.best.changeable_cost
    trials = [
        trial
        for kind in filter(None, (advised, rival))
        for leg in legs
        for trial in _improvements(result.plans[kind], kind, leg, to_beat)
    ]
    best = min(trials, key=lambda trial: trial.plan.cost, default=None)
    if best is not None:
        yield _offer(result, best)
    if advised is not result.baseline and (best is None or best.kind is advised):
        yield from _baseline_notices(result, legs)


def _baseline_notices(result: Result, legs: list[LegName]) -> Iterator[Notice]:
    """Warn if another interval alone would give the baseline much of the advised plan's saving."""
    kind, baseline = result.baseline, result.plans[result.baseline]
    saving = baseline.cost - result.best.cost
    to_beat = baseline.cost - _MUCH_OF_THE_SAVING * saving
    trials = [trial for leg in legs for trial in _improvements(baseline, kind, leg, to_beat)]
    if saving <= 0 or not trials:
        return
    best = min(trials, key=lambda trial: trial.plan.cost)
    gain = baseline.cost - best.plan.cost
    share = "all" if gain >= saving else f"{gain / saving:.0%}"
    text = (
        f"{_change(result, best)} would make “{PLAN_NAMES[kind]}” about {{amount}} a year cheaper. "
        f"That is {share} of the advised plan's saving, with no change of sites or sources."
    )
    yield _notice(result, best, BASELINE_INTERVAL, text, gain)


def _is_a_trade_off(scenario: Scenario, leg: LegName) -> bool:
    """Whether the inputs put a cost both on more deliveries and on fewer.

    Otherwise the shortest or the longest interval would win only because a figure is missing. No
    figure says what it costs to keep customers waiting, so their deliveries are left alone.
    """
    if scenario.restocking is None or scenario.freight_only:
        return False
    if leg == "outbound" and not scenario.restocking.stores_hold_stock:
        return False
    return _has_fee(scenario, leg) or scenario.tariffs[leg].truck is not None


def _has_fee(scenario: Scenario, leg: LegName) -> bool:
    """Whether a delivery on this leg pays something whatever it carries."""
    stated = scenario.value(f"freight.{leg}.fixed") > 0 or scenario.retailers.has(f"{leg}_fixed")
    return stated or not scenario.tariffs[leg].by_quantity


def _improvements(plan: Plan, kind: PlanKind, leg: LegName, to_beat: float) -> Iterator[_Trial]:
    """Step to longer intervals for as long as that pays, or else to shorter ones.

    Fewer deliveries can only save the leg's freight, and more can only save stock. So a direction
    is not tried if even all of that would leave the plan above the cost `to_beat`.
    """
    now, costs = plan.problem.scenario.value(_key(leg)), plan.breakdown
    freight, needed = costs.amounts[f"{leg}_freight"], plan.cost - to_beat
    if plan.broken_rule is not None or not freight:
        return
    longer = [days for days in _NATURAL if days > now and freight > needed]
    shorter = [days for days in reversed(_NATURAL) if days < now and -costs.stock_margin > needed]
    for steps in (longer, shorter):
        best = plan
        for days in steps:
            tried = _repriced(plan, leg, days)
            if tried.cost >= best.cost or not _is_paid_for(tried, best):
                break
            best = tried
            if tried.cost < to_beat:
                yield _Trial(kind, leg, days, tried)
        if best is not plan:
            return


def _is_paid_for(tried: Plan, before: Plan) -> bool:
    """Whether a cheaper plan pays for its saving in stock or in freight, with no emptier trucks."""
    ours, theirs = tried.breakdown, before.breakdown
    paid = max(ours.freight - theirs.freight, theirs.stock_margin - ours.stock_margin)
    emptier = empty_truck_costs(tried).sum() - empty_truck_costs(before).sum()
    return bool(paid >= HALF_A_CENT > emptier)


def _repriced(plan: Plan, leg: LegName, days: float) -> Plan:
    return price(Problem(plan.problem.scenario.with_values({_key(leg): days})), plan.design)


def _key(leg: LegName) -> str:
    return f"restocking.{leg}_every_days"


def _offer(result: Result, trial: _Trial) -> Notice:
    kind, leg, days, plan = trial
    now = result.scenario.value(_key(leg))
    outcome = "save about {amount} a year"
    if kind is not result.advised:
        outcome = f"make “{PLAN_NAMES[kind]}” about {{amount}} a year cheaper than the advised plan"
    text = f"{_change(result, trial)} would {outcome}."
    if days < now and not _has_fee(result.scenario, leg):
        text += " That assumes no fee for each delivery, as none is given."
    today = None if kind is PlanKind.TODAY else result.plans.get(PlanKind.TODAY)
    if today is not None and _repriced(today, leg, days).cost < today.cost - HALF_A_CENT:
        text += " Today's network would gain from that too."
    return _notice(result, trial, INTERVAL, text, result.best.cost - plan.cost)


def _change(result: Result, trial: _Trial) -> str:
    now = result.scenario.value(_key(trial.leg))
    present = _NATURAL.get(now, f"every {now:g} days")
    return f"{_DEEDS[trial.leg]} {_NATURAL[trial.days]}, not {present},"


def _notice(result: Result, trial: _Trial, key: str, text: str, amount: float) -> Notice:
    """Offer the trial's interval, without leading the planner to scale rates that were right.

    Today is priced at the new interval too, and may then miss a real bill that it matched. Such a
    bill has done its work and is cleared. One that is missed already stays, with its warning.
    """
    changes: dict[str, float | None] = {_key(trial.leg): trial.days}
    if (bill := result.freight_bill) is not None:
        today = _repriced(result.plans[PlanKind.TODAY], trial.leg, trial.days)
        then = replace(bill, model=today.breakdown.freight)
        if is_matched(bill, all_year=True):
            if not is_matched(then, all_year=True):
                changes[BILL] = None
                text += _CLEARS_BILL
        elif abs(then.model - bill.model) >= HALF_A_CENT:
            text += _KEEPS_BILL
    return Notice(key, text, Remedy(f"Deliver {_NATURAL[trial.days]}", changes), amount)
