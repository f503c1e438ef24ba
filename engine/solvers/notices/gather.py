"""Gathers a result's warnings, and words those about what the answer rests on."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.costing.stock.policy import Analysis
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.problem import Problem
from engine.scenario.schema.base import MAX_WAREHOUSES
from engine.scenario.tables.design import DIRECT
from engine.solvers.notices.inputs import input_notices, sample_notices, some_names
from engine.solvers.notices.intervals import OF_INTERVALS, interval_notices
from engine.solvers.notices.products import bypass_notices
from engine.solvers.notices.restocking import restocking_notices
from engine.solvers.notices.sourcing import sourcing_notices
from engine.solvers.notices.stock import stock_notices
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Notice, Remedy, Result
from engine.solvers.single.q_search import QSearch
from engine.solvers.single.warehouse import proof_tolerance

_LONGEST_OFFER_S = 3_600


def notices(result: Result) -> Iterator[Notice]:
    yield from _quick_notices(result)
    yield from interval_notices(result)


def for_a_drag(result: Result, earlier: Result | None) -> Result:
    """The same result, with the `earlier` one's offer of another interval in place of its own.

    Finding that offer takes longer than the solve, and moving one place barely changes it.
    """
    offer = [each for each in earlier.notices if each.key in OF_INTERVALS] if earlier else []
    return replace(result, find_notices=lambda moved: [*_quick_notices(moved), *offer])


def _quick_notices(result: Result) -> Iterator[Notice]:
    yield from sample_notices(result.scenario)
    yield from input_notices(result.problem)
    yield from _floor_notices(result)
    yield from bypass_notices(result)
    yield from _answer_notices(result.problem, result.optimum, result.q_search)
    yield from _network_notices(result)
    yield from sourcing_notices(result)
    yield from stock_notices(result)
    if result.scenario.all_year:
        yield from restocking_notices(result)


def floor_may_cost(problem: Problem) -> bool:
    """Whether the per-retailer floor can ask more of a warehouse than the pooled one."""
    if problem.scenario.service.floor == "pooled" or problem.size == 1:
        return False
    # The retailers' quantiles may add up to more or to less than the pool's.
    pool = problem.warehousing.pool()
    pooled_floor = problem.policy.least_order(pool.mean, pool.sd)
    return bool((pool.floor > pooled_floor * (1 + 1e-12)).any())


def _floor_notices(result: Result) -> Iterator[Notice]:
    pooled = result.if_pooled
    if pooled is None or pooled.challenger is None or result.challenger is None:
        return
    now = result.plans[result.challenger].profit
    if result.q_search is not None:  # what Q-search misses is not the floor's doing
        now = max(now, result.optimum.profit)
    cost = pooled.plans[pooled.challenger].profit - now
    if cost <= proof_tolerance(now):
        return
    sentence = (
        "The warehouse is made to hold every retailer's own safety stock, which costs {amount}. "
        "Meeting the service level on their total demand would save that"
    )
    reverses = result.winner is PlanKind.DIRECT and pooled.winner is not PlanKind.DIRECT
    sentence += ", and a warehouse would then beat shipping direct." if reverses else "."
    remedy = Remedy("Pool the safety stock", {"service.floor": "pooled"})
    yield Notice("service.floor", sentence, remedy, cost)


def _way_out(result: Result) -> Remedy | None:
    """A remedy for a network that was not found: fewer locks, another number, or more time."""
    assert result.network is not None
    count = result.network.nearest_count
    if count is not None and count <= MAX_WAREHOUSES:
        label = f"Use {count} warehouse{'' if count == 1 else 's'}"
        return Remedy(label, {"network.warehouses": count})
    rows, locked = list(result.network.unreachable), result.scenario.retailers["locked"]
    if rows and result.network.proved_impossible and not np.isnan(locked[rows]).any():
        label = "Unlock this retailer" if len(rows) == 1 else f"Unlock these {len(rows)} retailers"
        return Remedy(label, {f"retailers.{row}.locked": None for row in rows})
    seconds = max(10, math.ceil(3 * result.scenario.search.time_limit))
    if result.network.proved_impossible or seconds > _LONGEST_OFFER_S:
        return None
    return Remedy(f"Search for {seconds} seconds", {"search.time_limit": seconds})


def _network_notices(result: Result) -> Iterator[Notice]:
    if result.network is None:
        return
    if result.network.plan is None:
        yield Notice("network.warehouses", result.network.obstacle, _way_out(result))
        return
    limit, plan = result.scenario.network.max_distance, result.best
    if limit is None:
        return
    shipped_direct = (plan.assignment == DIRECT) & ~plan.unstocked
    exempt = np.flatnonzero(shipped_direct & (plan.distances > limit))
    if len(exempt):
        yield Notice(
            "network.max_distance",
            "Direct shipments are exempt from the longest delivery, and exceed it for "
            f"{some_names(result.problem, exempt)}.",
            Remedy("Do not allow direct shipping", {"network.allow_direct": False}),
        )


def _answer_notices(problem: Problem, optimum: Plan, search: QSearch | None) -> Iterator[Notice]:
    operation = optimum.operation
    assert operation is not None
    if problem.assortment.bypassing and not operation.pools.mean.any():
        yield Notice("products", "Everything is sent direct, so a warehouse would stand empty.")
    elif not problem.site_matters:
        yield Notice(
            "freight.mode",
            "Freight does not depend on distance here, so the site does not affect "
            f"{vocabulary(problem.scenario).noun}. "
            "The warehouse is shown at the demand-weighted median.",
        )
    if optimum.upper_bound is None:
        yield Notice("distance.metric", "The warehouse is the best found; it could not be proved.")
    if not operation.season.order.any() and operation.pools.mean.any():
        yield Notice(
            "service.level",
            "The warehouse orders nothing: covering each sale after running out costs less than "
            "stocking for it. Check the shortage cost, freight rates and service level.",
        )
    if search is None:
        if (
            problem.scenario.search.method == "q-search"
            and Analysis.Q_SEARCH in problem.policy.analyses
        ):
            text = "Q-search is for one product from one supplier, so the exact method was used."
            yield Notice("search.method", text)
        return
    if search.too_narrow:
        cause = "the floor is 0" if search.orders[0] == 0 else "its best order is its last step"
        yield Notice("search.method", f"Q-search's range was too narrow: {cause}.")
    missed = optimum.profit - search.plan.profit
    if missed > proof_tolerance(optimum.profit):
        yield Notice(
            "search.method", "The exact method earns {amount} more than Q-search.", amount=missed
        )
