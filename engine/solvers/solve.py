"""Solve a scenario: find every plan and recommend one."""

from collections.abc import Callable
from dataclasses import replace

from engine.monitor import UNWATCHED, Monitor
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.pricing import price, price_warehouse
from engine.plans.problem import Problem
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import Design, Site
from engine.solvers.network import plan_network
from engine.solvers.notices.gather import floor_may_cost, notices
from engine.solvers.outcome import NetworkOutcome, repriced
from engine.solvers.result import Result
from engine.solvers.rule_checks import best_first, judged
from engine.solvers.single.q_search import q_search, q_search_suits
from engine.solvers.single.retailer_site import best_retailer
from engine.solvers.single.warehouse import best_warehouse


def solve(
    scenario: Scenario,
    *,
    progress: Callable[[float], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Find the direct plan, the best warehouse, and the best retailer to serve as one.

    The scenario's `search` and `network` settings choose the method and ask for several
    warehouses. A network that the scenario keeps is repriced, and not searched for again.

    Parameters
    ----------
    progress
        Called now and then with the share of the work done, from 0 to 1.
    cancelled
        Polled between steps. Once it returns True, the search for several warehouses ends with
        its best plan so far, and any other work raises `Cancelled`.

    Raises
    ------
    InputError
        If the scenario has no retailers.

    Examples
    --------
    >>> import engine
    >>> engine.solve(engine.example("paper-10")).recommended
    'warehouse'
    """
    return solve_watched(scenario, Monitor(progress, cancelled))


def needs_search(scenario: Scenario) -> bool:
    """Whether the scenario asks for a network and does not keep one yet."""
    return scenario.network.warehouses is not None and scenario.plan is None


def solve_watched(scenario: Scenario, monitor: Monitor = UNWATCHED, search: bool = False) -> Result:
    """Solve under a monitor. With `search`, a kept network is searched from, not repriced."""
    if not (needs_search(scenario) or (search and scenario.plan is not None)):
        result = solve_single(scenario, monitor)
    else:
        result = solve_single(scenario, monitor.quiet())
        result = with_network(result, plan_network(result.problem, result.optimum, monitor))
    monitor.report(1.0)
    return result


def as_kept(result: Result, monitor: Monitor = UNWATCHED) -> Result:
    """The same answer, for the scenario that keeps the network found."""
    kept = result.kept_scenario
    return result if kept is result.scenario else solve_single(kept, monitor.quiet())


def solve_single(scenario: Scenario, monitor: Monitor = UNWATCHED) -> Result:
    """Find the plans that need no network search, and what a pooled floor would save."""
    result = single_plans(scenario, monitor)
    problem = result.problem
    if floor_may_cost(problem):
        pooled = scenario.with_values({"service.floor": "pooled", "search.method": "exact"})
        result = replace(result, if_pooled=single_plans(pooled, monitor))
    return result


def single_plans(scenario: Scenario, monitor: Monitor = UNWATCHED) -> Result:
    """Find just the plans that need no network search, for analyses that solve many times."""
    problem = Problem(scenario)
    optimum = best_warehouse(problem, monitor)
    stepped = scenario.search.method == "q-search" and q_search_suits(scenario)
    search = q_search(problem, monitor) if stepped else None
    warehouse = optimum if search is None else search.plan
    nearest = _at_retailer(problem, int(warehouse.distances.argmin()))
    row = best_retailer(problem, nearest, monitor)
    best = nearest if row == nearest.retailer else _at_retailer(problem, row)
    plans = {}
    if scenario.retailers.has("today"):
        plans[PlanKind.TODAY] = price(problem, Design.today(scenario))
    plans |= {
        PlanKind.DIRECT: price(problem, Design.direct(scenario), "proved"),
        PlanKind.WAREHOUSE: warehouse,
        PlanKind.BEST_RETAILER: best.proved(0.0),
        PlanKind.NEAREST_RETAILER: nearest,
    }
    plans = {kind: judged(plan, kind) for kind, plan in plans.items()}
    own_sites = []
    for index in range(len(scenario.sites)):
        monitor.step()
        plan = price_warehouse(problem, Site.own(scenario, index))
        own_sites.append(judged(plan, PlanKind.OWN_SITE))
    if any(site.available for site in scenario.sites):
        plans[PlanKind.OWN_SITE] = own_sites[best_first(own_sites)[0]]
    network = None if scenario.plan is None else repriced(problem, scenario.plan)
    if network is not None and network.plan is not None:
        plans[PlanKind.NETWORK] = network.plan
    return Result(
        problem=problem,
        plans=plans,
        find_notices=notices,
        site_matters=problem.site_matters,
        optimum=optimum,
        own_sites=tuple(own_sites),
        q_search=search,
        network=network,
        baseline=PlanKind.TODAY if PlanKind.TODAY in plans else PlanKind.DIRECT,
    )


def with_network(single: Result, outcome: NetworkOutcome) -> Result:
    """Add the outcome of a search for several warehouses."""
    if outcome.plan is None:
        return replace(single, network=outcome)
    outcome = replace(outcome, plan=(plan := judged(outcome.plan, PlanKind.NETWORK)))
    pooled = single.if_pooled
    if pooled is not None:
        repriced = price(pooled.problem, plan.design)
        pooled = replace(pooled, plans={**pooled.plans, PlanKind.NETWORK: repriced})
    plans = {**single.plans, PlanKind.NETWORK: plan}
    return replace(single, plans=plans, network=outcome, if_pooled=pooled)


def _at_retailer(problem: Problem, row: int) -> Plan:
    return price_warehouse(problem, Site.at_retailer(problem.scenario, row))
