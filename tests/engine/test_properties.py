"""What must hold for every scenario."""

import copy
import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import engine
from engine.plans.problem import Problem
from engine.scenario.edits.units import in_unit
from tests import oracle
from tests.support import METRICS, MODES, scattered, scenario_data, slow_except, varied_data, weber


def solved(data, **changes):
    return engine.solve(engine.Scenario.from_dict(data).with_values(changes))


def profits(result):
    return {key: result.plans[key].profit for key in ("direct", "warehouse", "best_retailer")}


@settings(max_examples=200)
@given(scenario_data())
def test_nothing_on_a_grid_beats_the_bound_and_the_plan_earns_what_it_says(data):
    result = solved(data)
    plan, opening = result.plans["warehouse"], data["warehouse"]["opening_cost"]
    (site,) = plan.warehouses
    places = np.array([oracle.coordinates(p) for p in (data["supplier"], *data["retailers"])])
    nearby = np.linspace(-0.5, 0.5, 9)
    x, y = (
        np.r_[np.linspace(axis.min(), axis.max(), 25), axis, best + nearby]
        for axis, best in zip(places.T, site.point, strict=True)
    )
    grid = oracle.warehouse_profit(
        data, (x[:, None, None], y[:, None]), oracle.order_grid(data, 40)
    )
    assert oracle.warehouse_profit(data, site.point, site.order) - opening == pytest.approx(
        plan.profit, abs=1e-4
    )
    assert site.order >= oracle.pool(data, data["retailers"])[2] - 1e-9
    assert grid.max() - opening <= (plan.upper_bound or plan.profit) + 1e-4
    # Only a cost that is flat over a whole stretch of the globe may go unproved.
    assert plan.upper_bound is not None or not np.ptp(places[:, 1]) < 20
    assert plan.upper_bound is None or plan.upper_bound - plan.profit <= max(
        1e-7 * abs(plan.profit), 0.01
    )
    json.dumps(result.to_dict(), allow_nan=False)


@settings(max_examples=25)
@given(scenario_data())
def test_the_exact_method_never_loses_to_q_search(data):
    step = max(oracle.pool(data, data["retailers"])[2], 1) / 6
    stepped = solved(data, **{"search.method": "q-search", "search.q_step": float(step)})
    assert solved(data).plans["warehouse"].profit >= stepped.plans["warehouse"].profit - 0.01


@given(scenario_data(), st.floats(-5000, 5000), st.randoms(use_true_random=False))
def test_shifting_or_reordering_retailers_changes_no_profit(data, shift, random):
    moved = copy.deepcopy(data)
    random.shuffle(moved["retailers"])
    for place in (moved["supplier"], *moved["retailers"]):
        if "lon" in place:
            place["lon"] = (place["lon"] + shift + 180) % 360 - 180
        else:
            place["x"], place["y"] = place["x"] + shift, place["y"] - 2 * shift
    assert profits(solved(moved)) == pytest.approx(profits(solved(data)), rel=1e-7, abs=0.01)


@given(scenario_data(), st.floats(0, 1), st.floats(0, 1))
def test_more_correlation_never_raises_the_warehouses_profit(data, first, second):
    assume(data["economics"]["shortage_cost"] >= data["economics"]["salvage"])
    low, high = (
        solved(data, **{"service.floor": "per_retailer", "demand.correlation": rho}).optimum.profit
        for rho in sorted((first, second))
    )
    assert high <= low + 0.01


@pytest.mark.slow
@given(scenario_data(), st.floats(0, 250))
def test_payoffs_add_up_and_the_wholesale_price_changes_no_total(data, price):
    result = solved(data, **{"economics.wholesale_price": price})
    assert profits(result) == profits(solved(data))
    plans = result.to_dict()["plans"]
    for plan in plans.values():
        assert plan["payoffs"]["supplier"] + sum(plan["payoffs"]["by_retailer"]) == pytest.approx(
            plan["profit"], abs=1e-6
        )
    expected = (price - 50) * sum(plans["direct"]["orders"]) - data["economics"][
        "supplier_fixed_cost"
    ]
    assert plans["direct"]["payoffs"]["supplier"] == pytest.approx(expected, abs=1e-6)


@pytest.mark.slow
@given(scenario_data())
def test_switching_between_miles_and_km_keeps_the_economics(data):
    scenario = engine.Scenario.from_dict(data)
    other = in_unit(scenario, {"mi": "km", "km": "mi"}[scenario.distance.unit])
    assert other.distance.unit != scenario.distance.unit
    assert profits(engine.solve(other)) == pytest.approx(
        profits(engine.solve(scenario)), rel=1e-7, abs=0.01
    )


@pytest.mark.parametrize("mode", MODES[1:])
@pytest.mark.parametrize(
    ("metric", "wide"), [*((metric, False) for metric in METRICS), ("great_circle", True)]
)
@pytest.mark.parametrize("seed", slow_except(range(3), 0))
def test_pruning_finds_the_same_retailer_as_trying_them_all(mode, metric, wide, seed):
    data = varied_data(seed, 300, mode, metric, wide)
    sites = np.array([oracle.coordinates(r) for r in data["retailers"]]).T
    result = solved(data)
    best = result.plans["best_retailer"]
    orders = np.r_[oracle.order_grid(data, 300), best.total_order]
    everyone = oracle.warehouse_profit(data, sites[:, :, None], orders)
    assert best.profit + best.breakdown.opening == pytest.approx(everyone.max(), abs=1e-3)


@pytest.mark.parametrize("seed", range(25))
def test_a_tight_cluster_that_outweighs_the_rest_is_proved_optimal(seed):
    """Geocoding puts many stores of one town almost, but not quite, on one point."""
    random = np.random.default_rng(seed)
    cluster = 300 + random.normal(size=(140, 2)) * 10.0 ** random.integers(-13, -3, (140, 1))
    plan = engine.solve(weber(np.vstack([cluster, random.uniform(0, 1000, (60, 2))]))).optimum
    assert plan.status == "proved" and plan.warehouses[0].point == pytest.approx(
        (300, 300), abs=1e-3
    )


def test_the_best_retailer_is_found_without_measuring_every_pair(monkeypatch):
    tried, original = [], Problem.site_profits
    monkeypatch.setattr(
        Problem,
        "site_profits",
        lambda self, sites: tried.append(sites.shape[1]) or original(self, sites),
    )
    engine.solve(scattered(20_000, geographic=True))
    assert sum(tried) < 20


def test_a_solve_reports_progress_and_can_be_cancelled():
    scenario, heard = scattered(20).with_values({"search.method": "q-search"}), []
    with pytest.raises(engine.Cancelled):
        engine.solve(scenario, progress=heard.append, cancelled=lambda: len(heard) > 3)
    assert heard == sorted(heard)
    assert 0 < heard[-1] < 0.1
