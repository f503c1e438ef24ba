"""Solve a scenario: find every plan and recommend one."""

from collections.abc import Callable
from dataclasses import replace

from engine.model.pricing import own_depot, price_at_retailer, price_direct, price_warehouse
from engine.model.problem import Problem
from engine.model.scenario import Scenario
from engine.monitor import UNWATCHED, Monitor
from engine.solvers.network import broken_rule, plan_network
from engine.solvers.notices import answer_notices, input_notices
from engine.solvers.q_search import q_search
from engine.solvers.result import NetworkOutcome, Notice, Result, most_profitable
from engine.solvers.retailer_site import best_retailer
from engine.solvers.warehouse import best_warehouse, site_matters


def solve(
    scenario: Scenario,
    *,
    progress: Callable[[float], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Find the direct plan, the best warehouse, and the best retailer to serve as one.

    The scenario's `search` and `network` settings choose the method and ask for several
    warehouses.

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


def solve_watched(scenario: Scenario, monitor: Monitor = UNWATCHED) -> Result:
    if scenario.network.warehouses is None:
        result = solve_single(scenario, monitor)
    else:
        result = solve_single(scenario, monitor.quiet())
        result = with_network(result, plan_network(result.problem, result.optimum, monitor))
    monitor.report(1.0)
    return result


def solve_single(scenario: Scenario, monitor: Monitor = UNWATCHED) -> Result:
    """Every plan with at most one warehouse."""
    problem = Problem(scenario)
    optimum = best_warehouse(problem, monitor)
    search = q_search(problem, monitor) if scenario.search.method == "q-search" else None
    warehouse = optimum if search is None else search.plan
    nearest = price_at_retailer(problem, int(warehouse.distances.argmin()))
    row = best_retailer(problem, nearest, monitor)
    best = nearest if row == nearest.retailer else price_at_retailer(problem, row)
    plans = {
        "direct": price_direct(problem).proved(0.0),
        "warehouse": warehouse,
        "best_retailer": best.proved(0.0),
        "nearest_retailer": nearest,
    }
    own_sites = []
    for index in range(len(scenario.sites)):
        monitor.step()
        own_sites.append(price_warehouse(problem, own_depot(problem, index), site=index))
    if own_sites:
        plans["own_site"] = max(own_sites, key=lambda plan: plan.profit)
    return Result(
        problem=problem,
        plans=plans,
        recommended=most_profitable(plans),
        notices=(*input_notices(problem), *answer_notices(problem, optimum, search)),
        site_matters=site_matters(problem),
        optimum=optimum,
        own_sites=tuple(own_sites),
        q_search=search,
    )


def with_network(single: Result, outcome: NetworkOutcome) -> Result:
    """Add a network plan. Plans that break the network's rules are no longer recommended."""
    notices = single.notices
    if outcome.plan is None:
        notices += (Notice("network.warehouses", outcome.obstacle),)
        return replace(single, network=outcome, notices=notices)
    plans = {**single.plans, "network": outcome.plan}
    broken = {key: broken_rule(single.problem, plan) for key, plan in single.plans.items()}
    recommended = most_profitable({key: plan for key, plan in plans.items() if not broken.get(key)})
    richest = most_profitable(plans)
    if richest != recommended and broken.get(richest):
        text = f"Another plan earns more but is not recommended, because {broken[richest]}."
        notices += (Notice("network.warehouses", text),)
    return replace(single, plans=plans, recommended=recommended, network=outcome, notices=notices)
