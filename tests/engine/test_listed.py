"""Networks among listed sites: the plan, its bound and its refusals, against outside answers."""

import itertools

import numpy as np
import pytest

import engine
from engine.monitor import UNWATCHED, Monitor
from engine.plans.problem import Problem
from engine.solvers.network import plan_network
from engine.solvers.network.listed import subsets
from engine.solvers.single.warehouse import best_warehouse
from tests import classics
from tests.network_oracle import Enumeration, varied_request
from tests.product_oracle import STUDY_CASES
from tests.support import scattered, slow_except


def searched(scenario, monitor=UNWATCHED):
    problem = Problem(scenario)
    return plan_network(problem, best_warehouse(problem), monitor)


def check_refusal(outcome, every, wanted):
    assert outcome.plan is None and outcome.proved_impossible
    workable = [count for count in range(9) if every.best(count) > -np.inf]
    if outcome.nearest_count is not None:
        assert outcome.nearest_count == min(workable, key=lambda count: abs(count - wanted))
    if outcome.obstacle.startswith("No number"):
        assert not workable


def check_against_enumeration(data, monkeypatch, enumeration=Enumeration):
    """First by the exact method for small cases, and then by branching."""
    every, wanted = enumeration(data), data["network"]["warehouses"]
    best, problem = every.best(wanted), Problem(engine.Scenario.from_dict(data))
    optimum = best_warehouse(problem)
    for by_subsets in (True, False):
        if not by_subsets:
            monkeypatch.setattr(subsets, "MOST_RETAILERS", 0)
        outcome = plan_network(problem, optimum)
        if best == -np.inf:
            check_refusal(outcome, every, wanted)
            continue
        plan = outcome.plan
        assert plan.profit == pytest.approx(every.profit_of(plan), abs=1e-3)
        assert wanted in ("auto", len(plan.premises))
        assert outcome.bound >= best - 1e-3
        assert plan.status == "proved" or not by_subsets
        assert plan.status != "proved" or plan.profit == pytest.approx(best, abs=0.05)


# Seeds 70 and 281 turn on a site's own handling cost, and 246 on the suppliers' inbound charges.
@pytest.mark.parametrize("seed", slow_except(range(500), *range(24), 40, 70, 246, 281, 424))
def test_no_network_beats_the_bound_and_none_is_wrongly_refused(seed, monkeypatch):
    check_against_enumeration(varied_request(seed), monkeypatch)


@pytest.mark.parametrize("seed", slow_except(range(300), *range(8)))
def test_nor_with_every_feature_at_once(seed, monkeypatch):
    check_against_enumeration(varied_request(seed, crowded=True), monkeypatch)


@pytest.mark.parametrize(
    "name", ["capacity", "today_over_capacity", "covering_feasible", "covering_tight"]
)
def test_worked_cases_are_proved(name):
    case = STUDY_CASES[name]
    plan = searched(engine.Scenario.from_dict(case["scenario"])).plan
    assert plan.profit == pytest.approx(case["expect"]["network_profit"], abs=0.01)
    assert plan.status == "proved"


@pytest.mark.parametrize(("rate", "count"), classics.DASKIN)
def test_daskins_optima_are_proved(rate, count):
    plan = searched(classics.daskin(rate, count)).plan
    assert -plan.profit == pytest.approx(classics.DASKIN[rate, count], rel=1e-6)
    assert plan.status == "proved"


def test_a_customer_too_large_for_any_site_makes_cap41_impossible():
    outcome = searched(classics.beasley("cap41"))
    assert outcome.plan is None and outcome.proved_impossible
    assert "the largest holds 5,000, and 12,912 is needed" in outcome.obstacle


def among_retailers():
    changes = {
        "network.warehouses": 5,
        "network.candidates": "retailers",
        "network.allow_direct": False,
        "freight.mode": "quantity_distance",
    }
    return scattered(40).with_values(changes)


@pytest.mark.parametrize("polls", [0, 3, 20])
def test_cancel_keeps_a_plan_and_claims_no_false_bound(polls):
    calls = itertools.count()
    outcome = searched(among_retailers(), Monitor(cancelled=lambda: next(calls) >= polls))
    assert outcome.plan.status == "cancelled" and len(outcome.plan.premises) == 5
    assert outcome.bound is None or outcome.bound >= searched(among_retailers()).plan.profit


def test_a_seed_gives_the_same_plan_whatever_time_is_to_spare():
    first, second = (
        searched(among_retailers().with_values({"search.time_limit": limit})) for limit in (10, 99)
    )
    assert first.plan.assignment.tolist() == second.plan.assignment.tolist()
    assert (first.plan.profit, first.bound) == (second.plan.profit, second.bound)


def test_a_refusal_with_only_existing_sites_allows_for_a_free_one():
    retailers = [{"x": 10 * k, "y": 0, "mean": 60, "sd": 5} for k in range(3)]
    sites = [{"x": x, "y": 5, "existing": True, "capacity": 100} for x in (0, 20)]
    rules = {"network.warehouses": 2, "network.allow_direct": False}
    scenario = scattered(3, 0).with_values({"retailers": retailers, "sites": sites, **rules})
    assert searched(scenario).nearest_count == 3
    assert searched(scenario.with_values({"network.warehouses": 3})).plan is not None
