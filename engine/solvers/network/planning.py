"""Plan a network, starting from the one that the scenario keeps and from today's."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import TINY
from engine.monitor import UNWATCHED, Monitor
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.scenario.tables.design import DIRECT, Design
from engine.solvers.network import listed
from engine.solvers.network.common.clock import Clock
from engine.solvers.network.common.obstacles import plain_obstacle
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.refusals import Refusal, explain
from engine.solvers.network.common.rules import Rules
from engine.solvers.network.free.search import FreeSearch
from engine.solvers.outcome import NetworkOutcome
from engine.solvers.rule_checks import broken_rule
from engine.solvers.single.warehouse import proof_tolerance


class Sharing(NamedTuple):
    """What one of several searches of a scenario is given: its time, and the others' work."""

    seconds: float
    starts: Sequence[Design]
    groundwork: listed.Groundwork


def plan_network(
    problem: Problem,
    optimum: Plan,
    monitor: Monitor = UNWATCHED,
    preview: Callable[[NetworkOutcome], None] | None = None,
    sharing: Sharing | None = None,
) -> NetworkOutcome:
    """Search for the network that the scenario asks for.

    The outcome is never worse than a kept network, or today's, that keeps the rules.

    Parameters
    ----------
    optimum
        The best single warehouse, which the search at free sites starts from.
    monitor
        Cancelling ends the search with its best plan so far, or raises `Cancelled` if it has none.
    preview
        It is called now and then with the best plan so far.
    sharing
        It is given when this is one of the searches for options.

    Examples
    --------
    >>> import engine
    >>> from engine.solvers.single.warehouse import best_warehouse
    >>> request = {"network.warehouses": 2, "network.candidates": "retailers"}
    >>> problem = Problem(engine.example("paper-10").with_values(request))
    >>> plan = plan_network(problem, best_warehouse(problem)).plan
    >>> len(plan.warehouses), plan.status
    (2, 'proved')
    """
    scenario = problem.scenario
    starts = [] if scenario.plan is None else [scenario.plan.design]
    if scenario.retailers.has("today"):
        starts.append(Design.today(scenario))
    starts += sharing.starts if sharing else []
    rules = Rules(problem, starts)
    if (refusal := plain_obstacle(rules)) is not None:
        return explain(refusal, rules)
    priced = [price(problem, design) for design in starts]
    allowed = [plan for plan in priced if broken_rule(plan, PlanKind.NETWORK) is None]

    clock = Clock(sharing.seconds if sharing else scenario.search.time_limit, monitor)

    def finished(found: NetworkOutcome) -> NetworkOutcome:
        plan = max([*allowed, *filter(None, [found.plan])], key=_preference(found), default=None)
        if plan is None:
            if not found.proved_impossible:
                monitor.step()  # if it was cancelled, more time is not what it lacked
            return found
        status = found.plan.status if found.plan is not None else clock.status
        design = numbered(plan, starts[0] if starts else None)
        plan = price(problem, design, status)
        bound = None if found.bound is None else max(found.bound, plan.profit)
        if bound is not None and bound - plan.profit <= proof_tolerance(plan.profit):
            plan = plan.proved(bound - plan.profit)
        return NetworkOutcome(plan, {**found.curve, len(design.sites): plan.profit}, bound=bound)

    shown = None if preview is None else lambda found: preview(finished(found))
    if listed.suits(rules):
        found = listed.solve_listed(
            Pricing(rules), starts, clock, shown, sharing and sharing.groundwork
        )
    else:
        found = FreeSearch(Pricing(rules), clock, shown).run(optimum, starts)
    return finished(explain(found, rules) if isinstance(found, Refusal) else found)


def numbered(plan: Plan, earlier: Design | None) -> Design:
    """Return a plan's design, with each warehouse numbered and named as the one it continues.

    A warehouse continues the earlier one at the same own site, or else the one whose retailers it
    mostly takes over. The numbers run from 1 with no gaps, so any that is too high is not kept.
    The warehouses without one get the lowest unused numbers.
    """
    design, count = plan.design, len(plan.design.sites)
    heirs: dict[int, int] = {}
    if earlier is not None and earlier.sites and count:
        earlier = earlier.fitted(plan.problem.scenario)
        both = (design.sources != DIRECT) & (earlier.sources != DIRECT)
        shared = np.zeros((count, len(earlier.sites)))
        load = plan.problem.warehousing.load[both] + TINY
        np.add.at(shared, (design.sources[both], earlier.sources[both]), load)
        for new, site in enumerate(design.sites):
            for old, before in enumerate(earlier.sites):
                if site.own_site_id is not None or before.own_site_id is not None:
                    shared[new, old] = np.inf if site.own_site_id == before.own_site_id else 0.0
        while shared.any():
            new, old = (int(k) for k in np.unravel_index(shared.argmax(), shared.shape))
            heirs[new] = old
            shared[new], shared[:, old] = 0.0, 0.0
    known = [] if earlier is None else earlier.numbers
    kept = {new: known[old] for new, old in heirs.items() if known[old] <= count}
    unused = iter(sorted(set(range(1, count + 1)) - set(kept.values())))
    sites = tuple(
        replace(
            site,
            number=kept.get(new) or next(unused),
            name=earlier.sites[heirs[new]].name if earlier and new in heirs else site.name,
        )
        for new, site in enumerate(design.sites)
    )
    return replace(design, sites=sites).only(
        np.argsort([site.number for site in sites]).astype(np.intp)
    )


def _preference(found: NetworkOutcome) -> Callable[[Plan], float]:
    """Return a key that ranks plans by profit, and gives a tie to the one that the planner has."""
    return lambda plan: plan.profit - (plan.rounding if plan is found.plan else 0.0)
