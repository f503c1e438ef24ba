"""Several warehouses."""

import functools
import itertools
import math

import numpy as np
import pytest

import engine
from engine.plans.problem import Problem
from engine.solvers.network import plan_network
from engine.solvers.network.free import exhaustive
from tests import oracle
from tests.support import METRICS, MODES, scattered, slow_except, taillard, varied_data, weber


def network(scenario, count, **changes):
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return engine.solve(scenario.with_values({"network.warehouses": count, **changes}))


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [items[:1], *rest]
        for index in range(len(rest)):
            yield [*rest[:index], items[:1] + rest[index], *rest[index + 1 :]]


def best_of_all_partitions(data):
    """The best profit for each number of warehouses, from the proved optimum of every subset."""
    fixed = data["economics"]["supplier_fixed_cost"]

    @functools.cache
    def alone(rows, plan):
        part = engine.Scenario.from_dict(
            data | {"retailers": [data["retailers"][row] for row in rows]}
        )
        return engine.solve(part).plans[plan].profit + fixed

    best, everyone = {}, range(len(data["retailers"]))
    for size in everyone if data["network"]["allow_direct"] else [0]:
        for direct in itertools.combinations(everyone, size):
            for groups in partitions(tuple(row for row in everyone if row not in direct)):
                profit = sum(alone(g, "warehouse") for g in groups) + sum(
                    alone((row,), "direct") for row in direct
                )
                best[len(groups)] = max(best.get(len(groups), -math.inf), profit - fixed)
    if data["network"]["allow_direct"]:
        best[0] = alone(tuple(everyone), "direct") - fixed
    return best


@pytest.mark.parametrize("seed", slow_except(range(12), 0, 1, 8, 9))
def test_small_cases_match_the_best_of_all_partitions(seed):
    data = varied_data(seed, 6, MODES[2 if seed < 8 else seed % 2], METRICS[seed % 4])
    data["network"] = {"allow_direct": seed % 3 > 0}
    best, count = best_of_all_partitions(data), 2 + seed % 2
    scenario = engine.Scenario.from_dict(data)
    plan = network(scenario, count).plans["network"]
    assert plan.profit == pytest.approx(best[count], abs=0.02)
    assert [w.retailer_count > 0 for w in plan.warehouses] == [True] * count
    assert network(scenario, "auto").plans["network"].profit == pytest.approx(
        max(best.values()), abs=0.02
    )


@pytest.mark.parametrize("seed", slow_except(range(4), 0))
def test_the_search_finds_what_trying_every_partition_does(seed, monkeypatch):
    scenario = engine.Scenario.from_dict(varied_data(seed, 9, "quantity_distance", METRICS[seed]))
    wanted = ("auto", 3)[seed % 2]
    best = network(scenario, wanted).plans["network"].profit
    monkeypatch.setattr(exhaustive, "MOST_RETAILERS", 0)
    assert network(scenario, wanted).plans["network"].profit == pytest.approx(best, abs=0.02)


def test_one_warehouse_for_everyone_is_the_proved_optimum():
    result = network(scattered(200), 1, network__allow_direct=False)
    assert result.plans["network"].profit == pytest.approx(result.optimum.profit, abs=1e-6)
    assert result.to_dict()["plans"]["network"]["upper_bound"] is None


@pytest.mark.parametrize("opening_cost", [0, 3_000, 1e7])
def test_auto_never_loses_to_the_simple_plans_even_with_no_time(opening_cost):
    result = network(
        scattered(150), "auto", warehouse__opening_cost=opening_cost, search__time_limit=0.05
    )
    plan = result.to_dict()["plans"]["network"]
    assert plan["profit"] >= max(result.plans["direct"].profit, result.optimum.profit) - 1e-6
    assert max(point["profit"] for point in plan["curve"]) == pytest.approx(plan["profit"])
    if opening_cost == 1e7:
        assert plan["warehouses"] == [] and set(plan["assignment"]) == {None}


def test_a_network_earns_what_its_warehouses_earn_one_by_one():
    data = varied_data(5, 30, "quantity_distance", "great_circle") | {
        "network": {"allow_direct": False}
    }
    plan = network(engine.Scenario.from_dict(data), 3, search__time_limit=0.3).plans["network"]
    total = 2 * data["economics"]["supplier_fixed_cost"] - 3 * data["warehouse"]["opening_cost"]
    for index, warehouse in enumerate(plan.warehouses):
        own = [
            r for r, home in zip(data["retailers"], plan.assignment, strict=True) if home == index
        ]
        total += oracle.warehouse_profit(
            data | {"retailers": own}, warehouse.point, warehouse.order
        )
    assert plan.profit == pytest.approx(total)


@pytest.mark.slow
def test_a_seed_repeats_its_answer_and_the_search_stops_by_itself():
    first, second = (
        network(scattered(12), 2, search__time_limit=600).to_dict()["plans"]["network"]
        for _ in range(2)
    )
    assert first == second and first["status"] == "best_found"


def test_cancelling_keeps_the_best_so_far():
    polls = itertools.count()
    scenario = scattered(500).with_values({"network.warehouses": 9, "search.time_limit": 600})
    plan = engine.solve(scenario, cancelled=lambda: next(polls) > 100).plans["network"]
    assert plan.status == "cancelled" and len(plan.warehouses) == 9


def test_a_search_from_an_earlier_plan_is_never_worse_than_it():
    result = network(scattered(300), 7, search__time_limit=0.5)
    hurried = Problem(result.kept_scenario.with_values({"search.time_limit": 1e-4}))
    again = plan_network(hurried, result.optimum).plan
    assert again.profit >= result.plans["network"].profit - 1e-6


SITES = [
    {"name": name, "x": x, "y": y, "opening_cost": cost}
    for name, x, y, cost in (
        ("A", 100, 100, 10),
        ("B", 900, 100, 400),
        ("C", 500, 500, 0),
        ("D", 100, 900, 30),
        ("E", 850, 850, 90),
    )
]


@pytest.mark.parametrize("candidates", ["sites", "retailers"])
def test_restricted_sites_are_the_best_choice_of_those_allowed(candidates):
    points = np.random.default_rng(1).uniform(0, 1000, (14, 2))
    options = (
        [(s["x"], s["y"], s["opening_cost"]) for s in SITES]
        if candidates == "sites"
        else [(*p, 0) for p in points]
    )
    costs = [
        sum(min(math.dist(p, site[:2]) for site in chosen) for p in points)
        + sum(site[2] for site in chosen)
        for chosen in itertools.combinations(options, 3)
    ]
    plan = network(weber(points), 3, sites=SITES, network__candidates=candidates).plans["network"]
    assert plan.distances.sum() + plan.breakdown.opening == pytest.approx(min(costs))
    assert {w.point for w in plan.warehouses} <= {option[:2] for option in options}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("candidates", ["anywhere", "sites", "retailers"])
def test_every_rule_works_in_every_freight_mode(mode, candidates):
    rules = {"candidates": candidates, "max_distance": [None, 400][len(mode) % 2], "warehouses": 2}
    scenario = scattered(15).with_values(
        {"freight.mode": mode, "sites": SITES, "network": rules, "search.time_limit": 0.1}
    )
    plan = engine.solve(scenario).plans["network"]
    assert len(plan.warehouses) == 2
    assert plan.distances[plan.assignment >= 0].max() <= (rules["max_distance"] or 2000)


def test_an_existing_warehouse_that_reaches_nobody_is_named():
    old = {"name": "Old shed", "x": 9000, "y": 5, "existing": True}
    result = network(scattered(5), "auto", sites=[old], network__max_distance=100)
    assert "Old shed must stay open but can reach no retailer" in " ".join(result.warnings)


def test_an_existing_warehouse_stays_open_where_it_is():
    old = {"name": "Old shed", "x": 990, "y": 5, "existing": True}
    result = network(
        scattered(30), "auto", sites=[old], warehouse__opening_cost=9000, search__time_limit=0.4
    )
    kept = [w for w in result.plans["network"].warehouses if w.name == "Old shed"]
    assert [(w.point, w.opening_cost) for w in kept] == [((990, 5), 0)]
    assert result.recommended in ("network", "own_site")


def test_a_distance_limit_pulls_the_site_just_far_enough():
    """Three stores at 0 and one at 100: within 60 of all, the best site is at 40."""
    scenario = weber(np.array([[0.0, 0], [0, 0], [0, 0], [100, 0]]))
    result = network(scenario, 1, network__max_distance=60)
    assert result.plans["network"].warehouses[0].point == pytest.approx((40, 0), abs=0.01)
    assert result.plans["network"].distances.max() <= 60 and result.recommended == "network"


def test_retailers_beyond_the_limit_are_shipped_direct():
    plan = network(scattered(40), 2, network__max_distance=150, search__time_limit=0.5).plans[
        "network"
    ]
    assert plan.distances[plan.assignment >= 0].max() <= 150 and (plan.assignment < 0).any()


@pytest.mark.parametrize(
    "changes", [{}, {"sites": [{"x": 1, "y": 0}], "network__candidates": "sites"}]
)
def test_an_impossible_request_names_the_retailers(changes):
    scenario = weber(np.array([[0.0, 0], [1, 0], [2, 0], [500, 0]]))
    found = network(scenario, 1, network__max_distance=10, **changes).to_dict()
    assert "network" not in found["plans"]
    assert found["infeasible"]["retailers"] == [3] and "Retailer 4" in found["infeasible"]["reason"]


def test_more_warehouses_than_retailers_is_explained(cli):
    code, _, said = cli("solve", "--example", "paper-10", "--warehouses", 11)
    assert code == 2 and "only 10" in said


@pytest.mark.slow
def test_the_best_known_value_for_654_points_and_5_sites():
    points, known = taillard()
    plan = network(weber(points), 5, search__time_limit=600).plans["network"]
    assert plan.distances.sum() == pytest.approx(known[5], rel=1e-4)
