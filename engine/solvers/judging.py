"""Whether a plan keeps the planner's rules."""

import numpy as np

from engine.errors import some_of
from engine.model.arrays import EVERYONE, Flags, Values
from engine.model.design import DIRECT, Site
from engine.model.kinds import PlanKind
from engine.model.plan import Plan
from engine.model.problem import Problem

# A load or a distance is within its limit up to this share more, which is rounding.
ROUNDING = 1e-12
# In place of an own site's row, for a warehouse that is not at one.
_NOT_OWN = -2


def exceeds(figure: Values, limit: Values) -> Flags:
    return np.greater(figure, limit * (1 + ROUNDING))


def broken_rule(plan: Plan, kind: PlanKind) -> str | None:
    """Why a plan is not allowed, as a clause. Locks and capacities bind even with no network."""
    asks_for_network = plan.problem.scenario.network.warehouses is not None
    reason = _network_rule(plan, kind) if asks_for_network else None
    return reason or _broken_lock(plan) or _overload(plan)


def reachable(problem: Problem, site: int) -> Flags:
    """The retailers that an own site may serve, as far as distance and locks go."""
    scenario = problem.scenario
    locked, limit = scenario.retailers["locked"], scenario.network.max_distance
    allowed = np.isnan(locked) | (locked == site)
    if limit is None:
        return allowed
    lanes = problem.lanes.outbound_from(Site.own(scenario, site).premises(scenario), EVERYONE)
    return allowed & ~exceeds(lanes.distance, limit)


def _network_rule(plan: Plan, kind: PlanKind) -> str | None:
    scenario, network = plan.problem.scenario, plan.problem.scenario.network
    in_use = {premises.own_site for premises in plan.premises}
    missing = [s for row, s in enumerate(scenario.sites) if s.stays_open and row not in in_use]
    if missing:
        existing = any(site.existing for site in missing)
        return f"it leaves out {'an existing' if existing else 'a pinned'} warehouse"
    served = plan.assignment != DIRECT
    if not network.allow_direct and not served.all():
        return "direct shipping is not allowed"
    longest = plan.distances[served].max(initial=0.0)
    if network.max_distance is not None and exceeds(longest, network.max_distance):
        return "it exceeds the longest delivery allowed"
    if not all(_may_stand(plan, index) for index in range(len(plan.premises))):
        return "its site is not one of those allowed"
    return _miscount(plan) if kind is PlanKind.NETWORK else None


def _may_stand(plan: Plan, index: int) -> bool:
    scenario, premises = plan.problem.scenario, plan.premises[index]
    candidates, row = scenario.network.candidates, premises.own_site
    if candidates != "retailers":
        return candidates == "anywhere" or row is not None
    if row is None:
        return premises.retailer is not None
    return scenario.sites[row].stays_open or bool((scenario.retailers["locked"] == row).any())


def _miscount(plan: Plan) -> str | None:
    wanted, count = plan.problem.scenario.network.warehouses, len(plan.premises)
    if wanted not in ("auto", count):
        return f"it has {count} warehouse{'' if count == 1 else 's'}, and you ask for {wanted}"
    served = np.bincount(plan.assignment + 1, minlength=count + 1)[1:]
    for premises in (plan.premises[index] for index in np.flatnonzero(served == 0)):
        if premises.own_site is None or reachable(plan.problem, premises.own_site).any():
            return f"{premises.name or 'one of its warehouses'} stays open but serves no retailer"
    return None


def _broken_lock(plan: Plan) -> str | None:
    retailers = plan.problem.scenario.retailers
    if not retailers.has("locked"):
        return None
    rows = [_NOT_OWN if each.own_site is None else each.own_site for each in plan.premises]
    sources, locked = np.array([*rows, DIRECT])[plan.assignment], retailers["locked"]
    names = retailers["name"][~np.isnan(locked) & (sources != locked)].tolist()
    return f"it breaks the lock of {some_of(names)}" if names else None


def _overload(plan: Plan) -> str | None:
    over = [
        premises.name or (f"warehouse {number}" if len(plan.premises) > 1 else "the warehouse")
        for index, (premises, number) in enumerate(
            zip(plan.premises, plan.design.numbers, strict=True)
        )
        if premises.capacity is not None and exceeds(plan.loads[index], premises.capacity)
    ]
    return f"it exceeds the capacity of {some_of(over)}" if over else None
