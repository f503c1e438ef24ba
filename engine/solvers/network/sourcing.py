"""The best sources among the warehouses that a plan already has, some of which may be lost."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.monitor import UNWATCHED, Monitor
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.scenario.edits.places import with_new_site
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import DIRECT, Site
from engine.solvers.network.common.capacity import assign_within
from engine.solvers.network.common.clock import Clock
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.programs import MOST_SOURCED_LANES, Program, solve_program
from engine.solvers.network.common.rules import Rules
from engine.solvers.network.listed import Groundwork
from engine.solvers.network.listed.cost_table import CostTable
from engine.solvers.network.planning import Sharing, plan_network
from engine.solvers.rule_checks import exceeds

# HiGHS's bound on the load left over may be short by this share of all the load.
_PROOF_ROUNDING = 1e-6


class Resourced(NamedTuple):
    """A plan with new sources, or None and the least load that was found to be left `unserved`."""

    plan: Plan | None
    unserved: float = 0.0
    # Whether the sources, or the load left over, are proved to be the best.
    proved: bool = True


def resourced(
    plan: Plan,
    lost: Collection[int] = (),
    monitor: Monitor = UNWATCHED,
    seconds: float | None = None,
) -> Resourced:
    """Give every retailer its best source among a plan's warehouses, without the `lost` ones.

    No site is added or moved. Every warehouse stays in the plan and pays its opening cost, even if
    it is lost or serves nobody. Capacities, the longest delivery, the rule on direct shipping and
    the locks to the remaining sources all hold. The rules on which sites may open play no part.

    Parameters
    ----------
    lost
        Indexes into the plan's warehouses.
    seconds
        The time for the search, if not the scenario's time limit.
    """
    staying = [index for index in range(len(plan.premises)) if index not in lost]
    scenario, sites = _at_fixed_sites(plan, staying)
    problem, seconds = Problem(scenario), seconds or scenario.search.time_limit
    start = replace(plan.design.only(np.array(staying, dtype=np.intp)), sites=sites)
    sharing = Sharing(seconds, [start.tidied(scenario)], Groundwork())
    found = plan_network(problem, plan, monitor, None, sharing).plan
    monitor.step()
    if found is None:
        short = _least_unserved(problem, Clock(seconds, monitor))
        monitor.step()
        return short
    indexes = {site.own_site_id: index for site, index in zip(sites, staying, strict=True)}
    homes = [*(indexes[site.own_site_id] for site in found.design.sites), DIRECT]
    sources = np.array(homes, dtype=np.intp)[found.assignment]
    proved = found.status == "proved" or not staying
    return Resourced(price(plan.problem, replace(plan.design, sources=sources)), proved=proved)


def _at_fixed_sites(plan: Plan, staying: list[int]) -> tuple[Scenario, tuple[Site, ...]]:
    """Return a scenario whose only choice of sites is these warehouses, and their own sites in it.

    They cost nothing to open there, since the plan pays for them whether they are used or not.
    """
    scenario, rows = plan.problem.scenario.with_plan(None).with_options(None), []
    for premises in (plan.premises[index] for index in staying):
        rows.append(len(scenario.sites) if premises.own_site is None else premises.own_site)
        if premises.own_site is None:
            scenario = with_new_site(scenario, premises.point, premises.name)
    terms = {"existing": False, "pinned": False, "opening_cost": 0.0}
    sites = tuple(
        site.model_copy(update=terms | {"available": row in rows})
        for row, site in enumerate(scenario.sites)
    )
    request: dict[str, object] = {"warehouses": "auto", "candidates": "sites", "max_changes": None}
    if scenario.network.warehouses is None:  # its rules for a network are not in force
        request |= {"allow_direct": True, "max_distance": None}
    locked = scenario.retailers["locked"]
    lifted = np.flatnonzero((locked >= 0) & ~np.isin(locked, rows))
    changes = {
        "sites": sites,
        "network": scenario.network.model_copy(update=request),
        "retailers": scenario.retailers.edited(lifted, {"locked": np.full(len(lifted), np.nan)}),
    }
    scenario = scenario.model_copy(update=changes)
    return scenario, tuple(Site.own(scenario, row) for row in rows)


def _least_unserved(problem: Problem, clock: Clock) -> Resourced:
    """Return the least load that is found to have no source, with one source for each retailer."""
    rules, load = Rules(problem), problem.warehousing.load
    left_over = np.where(rules.may_go_direct(np.arange(problem.size)), 0.0, load)
    if not rules.own_rows:
        return Resourced(None, float(left_over.sum()))
    table = CostTable(Pricing(rules))
    lanes = np.where(np.isfinite(table.delivery), 0.0, np.inf)
    costs, room = np.vstack([lanes, left_over]), np.r_[table.capacity, np.inf]
    sources = assign_within(costs, load, room)
    overfull = exceeds(np.bincount(sources, load, len(room)).astype(np.float64), room)
    least = float(left_over[overfull[sources] | (sources == len(lanes))].sum())
    bound = float(left_over[np.isinf(lanes).all(axis=0)].sum())
    if table.capacitated and np.isfinite(lanes).sum() <= MOST_SOURCED_LANES:
        free, unforced = np.zeros(len(lanes)), np.zeros(len(lanes), dtype=bool)
        program = Program(free, lanes, left_over, load, table.capacity, unforced, 0, len(lanes))
        choices, bound = solve_program(program, clock)
        if choices is not None:
            least = min(least, float(left_over[choices == DIRECT].sum()))
    return Resourced(None, least, proved=least <= bound + _PROOF_ROUNDING * load.sum())
