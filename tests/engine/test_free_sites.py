"""The search for free sites under tight rules: capacities, proofs of impossibility, the clock."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

import engine
from engine.solvers.network.common import clock
from engine.solvers.network.free import exhaustive, search
from tests.product_oracle import STUDY_CASES
from tests.support import scattered


def on_a_line(places, loads, count, capacity=None, more=None, **rules):
    """Certain demand, and a unit of freight for each unit of load and distance."""
    free = {"fixed": 0, "rate": 0}
    data = {
        "format": 2,
        "supplier": {"x": 0, "y": 0},
        "retailers": [
            {"x": x, "y": 0, "mean": load, "sd": 0} for x, load in zip(places, loads, strict=True)
        ],
        "economics": {"price": 2, "unit_cost": 1, "salvage": 0, "shortage_cost": 1e6},
        "freight": {
            "mode": "quantity_distance",
            "direct": free,
            "inbound": free,
            "outbound": {"fixed": 0, "rate": 1},
        },
        "warehouse": {"capacity": capacity, "opening_cost": 1000},
        "network": {"warehouses": count, "allow_direct": False, **rules},
    }
    return engine.Scenario.from_dict(data | (more or {}))


def outcome(scenario):
    return engine.solve(scenario).network


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(search, "_PATIENCE", 5)
    monkeypatch.setattr(search, "_PATIENCE_PER_WAREHOUSE", 0)


@pytest.mark.parametrize("count", [2, "auto"])
@pytest.mark.parametrize("tried_in_full", [10, 0])
def test_a_full_warehouse_passes_on_its_cheapest_retailer(count, tried_in_full, monkeypatch):
    monkeypatch.setattr(exhaustive, "MOST_RETAILERS", tried_in_full)
    plan = outcome(on_a_line([0, 1, 2, 20], [10] * 4, count, capacity=20)).plan
    assert plan.loads.tolist() == [20, 20]
    assert plan.breakdown.freight == pytest.approx(10 * 1 + 10 * 18)


def test_an_own_site_has_its_own_capacity():
    sites = {"sites": [{"x": 0, "y": 0, "existing": True, "capacity": 10}]}
    plan = outcome(on_a_line([0, 1, 2, 20], [10] * 4, 2, capacity=30, more=sites)).plan
    assert sorted(plan.loads) == [10, 30] and plan.broken_rule is None


def test_what_one_warehouse_cannot_hold_goes_direct():
    rules = {"network.warehouses": 1, "warehouse.capacity": 1_000, "freight.direct.rate": 1}
    plan = outcome(scattered(30).with_values(rules)).plan
    assert 800 < plan.loads[0] <= 1_000


@pytest.mark.parametrize(
    ("loads", "count", "cause", "nearest"),
    [
        ([10, 10, 25], 3, "No warehouse has the capacity for Retailer 3", None),
        ([15, 15, 15], 1, "need a capacity of 45, and the warehouses asked for hold at most 20", 3),
        ([12, 12, 12], 2, "However the retailers are shared out", 3),
    ],
)
def test_too_little_capacity_is_proved(loads, count, cause, nearest):
    found = outcome(on_a_line([0, 1, 2], loads, count, capacity=20))
    assert found.plan is None and found.proved_impossible
    assert cause in found.obstacle and found.nearest_count == nearest


def test_a_warehouse_that_nobody_fits_is_one_too_many():
    found = outcome(on_a_line([0, 1, 2], [10, 25, 25], 2, capacity=20, allow_direct=True))
    assert found.proved_impossible and found.nearest_count == 1


def test_locks_beyond_a_capacity_are_proved():
    site = {"sites": [{"x": 0, "y": 0, "name": "Hull", "capacity": 5}]}
    data = on_a_line([0, 1], [10, 10], 2, more=site).to_dict()
    data["retailers"][0]["locked"] = 0
    found = outcome(engine.Scenario.from_dict(data))
    assert found.proved_impossible and "locked to Hull need a capacity of 10" in found.obstacle


@pytest.mark.parametrize(
    ("distance", "just_enough"),
    [({}, 5), ({"metric": "squared"}, 25), ({"road_factor": 1.2}, 6)],
)
def test_retailers_too_far_apart_are_proved_to_be(distance, just_enough):
    def with_limit(limit):
        return outcome(
            on_a_line([0, 10], [1, 1], 1, None, {"distance": distance}, max_distance=limit)
        )

    assert with_limit(1.01 * just_enough).plan is not None
    found = with_limit(0.99 * just_enough)
    assert found.proved_impossible and found.nearest_count == 2
    assert "too far from each other" in found.obstacle


def test_a_quoted_distance_outweighs_the_map():
    more = {
        "sites": [{"x": 0, "y": 0, "existing": True}],
        "lanes": [{"site": 0, "retailer": 1, "distance": 1}],
    }
    assert outcome(on_a_line([0, 100, 200], [1] * 3, 2, None, more, max_distance=5)).plan


def test_without_a_proof_no_plan_was_found(monkeypatch):
    monkeypatch.setattr(exhaustive, "MOST_RETAILERS", 0)
    found = outcome(on_a_line([0, 1, 2], [12] * 3, 2, capacity=20))
    assert found.plan is None and not found.proved_impossible
    assert len(found.unreachable) == 1 and "left out Retailer" in found.obstacle


@pytest.mark.parametrize("name", ["covering_feasible", "covering_tight"])
def test_what_the_retailers_places_can_cover_free_sites_can(name, monkeypatch):
    monkeypatch.setattr(search.FreeSearch, "improve", lambda *_, **__: None)
    monkeypatch.setattr(search.FreeSearch, "descend", lambda *_: None)
    scenario = engine.Scenario.from_dict(STUDY_CASES[name]["scenario"])
    plan = outcome(scenario.with_values({"network.candidates": "anywhere"})).plan
    assert len(plan.warehouses) == 8 and plan.distances.max() <= 220 + 1e-6


def test_a_slower_laptop_finds_the_same_plan_or_says_it_ran_out_of_time(monkeypatch):
    scenario = scattered(12).with_values({"network.warehouses": "auto", "search.time_limit": 10})

    def with_tick(seconds):
        ticks = itertools.count()
        slow = SimpleNamespace(perf_counter=lambda: seconds * next(ticks))
        monkeypatch.setattr(clock, "time", slow)
        return outcome(scenario).plan, next(ticks)

    fast, readings = with_tick(0)
    slow, _ = with_tick(4 / readings)
    assert slow.status == fast.status == "best_found" and slow.profit == fast.profit
    assert np.array_equal(slow.assignment, fast.assignment)
    assert with_tick(15 / readings)[0].status == "out_of_time"


def test_a_stage_cut_short_is_out_of_time_though_time_is_left(monkeypatch):
    monkeypatch.setattr(search, "_GROWING_END", 0.0)
    plan = outcome(scattered(12).with_values({"network.warehouses": "auto"})).plan
    assert plan.status == "out_of_time"
