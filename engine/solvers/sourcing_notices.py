"""Warnings about today's network, the kept one, and rules that only a network could keep."""

from collections.abc import Iterator

import numpy as np

from engine.errors import some_of
from engine.model.kinds import PlanKind
from engine.solvers.result import Notice, Remedy, Result

# The key of the notices that a new search would answer.
KEPT_PLAN = "plan"
# The model is far from today's real freight bill beyond this share of it.
_FAR = 0.1


def sourcing_notices(result: Result) -> Iterator[Notice]:
    yield from _today_notices(result)
    yield from _kept_notices(result)
    if result.network is None and any(plan.broken_rule for plan in result.plans.values()):
        yield Notice(
            "network.warehouses",
            "A lock or a capacity rules out some of these plans. A network may do better.",
            Remedy("Find the best network", {"network.warehouses": "auto"}),
        )


def _today_notices(result: Result) -> Iterator[Notice]:
    today, retailers = result.plans.get(PlanKind.TODAY), result.scenario.retailers
    if today is None:
        return
    if today.broken_rule is not None:
        text = f"Today's network is priced as it is, but breaks a rule: {today.broken_rule}."
        yield Notice("today", text)
    if (bill := result.freight_bill) is not None and abs(bill.miss) > _FAR * bill.real:
        text = (
            f"The model's freight for today is {{amount}} {'above' if bill.miss > 0 else 'below'} "
            f"your real bill, which is over {_FAR:.0%} out. Check the freight rates before you "
            "trust the comparison."
        )
        yield Notice("freight.bill_today", text, amount=abs(bill.miss))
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
        text = "The network was repriced, not searched for again, so it may no longer be the best."
        yield Notice(KEPT_PLAN, text)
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
