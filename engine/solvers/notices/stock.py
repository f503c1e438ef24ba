"""Warnings about orders that will not fit into their warehouse."""

import math
from collections.abc import Iterator

from engine.errors import some_of
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.scenario.settings import load_units
from engine.solvers.result import Notice, Result
from engine.solvers.rule_checks import over_capacity, warehouse_label

_NETWORKS = {PlanKind.NETWORK: "the network", PlanKind.TODAY: "today's network"}
_SITES_NAMED = 8


def stock_notices(result: Result) -> Iterator[Notice]:
    """Warn of oversized orders in the advised plan, the network and today's network."""
    if all(site.capacity is None for plan in result.plans.values() for site in plan.premises):
        return
    for kind in dict.fromkeys([result.advised, *_NETWORKS]):
        if kind is not None and kind in result.plans:
            yield from order_notices(result.plans[kind], kind)


def order_notices(plan: Plan, kind: PlanKind) -> Iterator[Notice]:
    """One notice, if any of the plan's warehouses has room for its demand but not for its order."""
    unit = load_units(plan.problem.scenario)
    sites = [
        f"{warehouse_label(plan, index)} ({_load_text(plan.order_loads[index])} {unit} "
        f"against {plan.premises[index].capacity:.12g})"
        for index in oversized_orders(plan)
    ]
    if sites:
        yield Notice(
            f"capacity.{kind}",
            f"In {_NETWORKS.get(kind, 'the recommended plan')}, the order exceeds the capacity of "
            f"{some_of(sites, _SITES_NAMED)}. A capacity limits only the expected demand, and an "
            "order adds safety stock. Find more room, or have the order delivered in parts.",
        )


def oversized_orders(plan: Plan) -> list[int]:
    """The indexes of the warehouses whose order, but not whose demand, exceeds their capacity."""
    overloaded = over_capacity(plan, plan.loads)
    return [index for index in over_capacity(plan, plan.order_loads) if index not in overloaded]


def _load_text(load: float) -> str:
    """A load, rounded up so that it never reads as equal to the capacity that it exceeds."""
    decimals = 0 if load >= 100 else 1
    return f"{math.ceil(round(load * 10**decimals, 9)) / 10**decimals:.{decimals}f}"
