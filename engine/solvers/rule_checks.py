"""Whether a plan keeps the planner's rules."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import EVERYONE, Flags, Floats, Values
from engine.errors import some_of
from engine.plans.changes import site_changes
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.problem import Problem
from engine.scenario.scenario import Scenario
from engine.scenario.schema import OwnSite
from engine.scenario.tables.design import DIRECT, Site

# A load or a distance is within its limit up to this share more, which is rounding.
ROUNDING = 1e-12
# In place of an own site's row, for a warehouse that is not at one.
_NOT_OWN = -2


def exceeds(figure: Values, limit: Values) -> Flags:
    return np.greater(figure, limit * (1 + ROUNDING))


def judged(plan: Plan, kind: PlanKind) -> Plan:
    """Return the plan, marked with the rule that it breaks, if any."""
    reason = broken_rule(plan, kind)
    return plan if reason is None else replace(plan, broken_rule=reason)


def broken_rule(plan: Plan, kind: PlanKind) -> str | None:
    """Why a plan is not allowed, as a clause.

    Locks, capacities and sites that are not available bind even with no network. Locks and pins
    are the planner's choices for new plans. Today's network was there before them, so they are not
    held against it.
    """
    asks_for_network = plan.problem.scenario.network.warehouses is not None
    reason = unavailable_site(plan) or (_network_rule(plan, kind) if asks_for_network else None)
    if reason is None and kind is not PlanKind.TODAY:
        reason = unmet_choice(plan)
    return reason or overload(plan)


def unavailable_site(plan: Plan) -> str | None:
    """The sites that a plan uses although they are not available, as a clause."""
    sites = plan.problem.scenario.sites
    used = [sites[each.own_site] for each in plan.premises if each.own_site is not None]
    if not (names := [site.name for site in used if not site.available]):
        return None
    return f"it uses {some_of(names)}, which {'is' if len(names) == 1 else 'are'} not available"


def unmet_choice(plan: Plan) -> str | None:
    """The pin or the lock that a plan does not follow, as a clause."""
    asks_for_network = plan.problem.scenario.network.warehouses is not None
    if asks_for_network and any(site.pinned for site in _unused_sites(plan)):
        return "it leaves out a pinned warehouse"
    return _broken_lock(plan)


def forced_sites(scenario: Scenario) -> dict[int, str]:
    """Name each own site that every network must use, with the reason, by its row."""
    retailers, forced = scenario.retailers, {}
    for row, site in enumerate(scenario.sites):
        locked = retailers["name"][retailers["locked"] == row].tolist()
        if site.stays_open:
            forced[row] = f"{site.name} ({'it exists already' if site.existing else 'pinned'})"
        elif locked and site.available:
            forced[row] = f"{site.name} (for the lock of {some_of(locked)})"
    return forced


def overload(plan: Plan) -> str | None:
    """The warehouses that serve more expected demand than their capacity, as a clause."""
    if all(premises.capacity is None for premises in plan.premises):
        return None
    over = [warehouse_label(plan, index) for index in over_capacity(plan, plan.loads)]
    return f"it exceeds the capacity of {some_of(over)}" if over else None


def over_capacity(plan: Plan, loads: Floats) -> list[int]:
    """The indexes of the plan's warehouses whose capacity is less than their entry in `loads`."""
    return [
        index
        for index, premises in enumerate(plan.premises)
        if premises.capacity is not None and exceeds(loads[index], premises.capacity)
    ]


def warehouse_label(plan: Plan, index: int) -> str:
    """What to call a warehouse within a sentence: its name, or else its number on the map."""
    if name := plan.premises[index].name:
        return name
    return f"warehouse {plan.design.numbers[index]}" if len(plan.premises) > 1 else "the warehouse"


def best_first(plans: Sequence[Plan]) -> list[int]:
    """The indexes of judged plans from the best to the worst.

    Those that keep the rules lead. Then come those that cannot even hold their demand, and last
    those whose site is not available. Profit decides within each group.
    """

    def standing(index: int) -> tuple[bool, bool, bool, float]:
        plan = plans[index]
        closed, full = unavailable_site(plan) is not None, overload(plan) is not None
        return closed, full, plan.broken_rule is not None, -plan.profit

    return sorted(range(len(plans)), key=standing)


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
    network = plan.problem.scenario.network
    if any(site.existing for site in _unused_sites(plan)):
        return "it leaves out an existing warehouse"
    served = plan.assignment != DIRECT
    if not network.allow_direct and not served.all():
        return "direct shipping is not allowed"
    longest = plan.distances[served].max(initial=0.0)
    if network.max_distance is not None and exceeds(longest, network.max_distance):
        return "it exceeds the longest delivery allowed"
    if not all(_may_stand(plan, index) for index in range(len(plan.premises))):
        return "its site is not one of those allowed"
    limit = plan.problem.scenario.change_limit
    if limit is not None and (made := site_changes(plan)) > limit:
        return f"it opens or closes {made} site{'' if made == 1 else 's'}, and you allow {limit}"
    return _miscount(plan) if kind is PlanKind.NETWORK else None


def _unused_sites(plan: Plan) -> list[OwnSite]:
    in_use = {premises.own_site for premises in plan.premises}
    sites = enumerate(plan.problem.scenario.sites)
    return [site for row, site in sites if site.available and row not in in_use]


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
