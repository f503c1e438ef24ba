"""Lumpy demand, against worked cases, scipy's gamma and brute force."""

import numpy as np
import pytest
from scipy.stats import gamma

import engine
from engine.analysis.simulation import draw_demand, sampler_of, simulate
from engine.costing.demand import DISTRIBUTIONS, is_lumpy
from engine.plans.problem import Problem
from tests import oracle
from tests.product_oracle import STUDY_CASES, profit, varied_products
from tests.support import METRICS, MODES

GAMMA, LUMPY = DISTRIBUTIONS["gamma"], {"demand": {"distribution": "gamma"}}
ONE, TWO = (
    engine.Scenario.from_dict(STUDY_CASES[name]["scenario"]) for name in ("gamma", "gamma_products")
)


def lumpy_products(seed):
    """Every other product is gamma, with deviations of up to four times the mean."""
    data = varied_products(seed, 2 + seed % 4, MODES[min(seed % 5, 2)], METRICS[seed % 4])
    for product in data["products"][::2]:
        product["distribution"] = "gamma"
    for retailer in data["retailers"]:
        retailer["sd"][::2] = [8 * sd for sd in retailer["sd"][::2]]
    return data


def notice_about(key, scenario):
    return next((each for each in engine.solve(scenario).notices if each.key == key), None)


@pytest.mark.parametrize("name", ["gamma", "gamma_products"])
def test_worked_cases(name):
    case = STUDY_CASES[name]
    plans = engine.solve(engine.Scenario.from_dict(case["scenario"])).plans
    for kind in ("direct", "warehouse"):
        assert plans[kind].profit == pytest.approx(case["expect"][f"{kind}_profit"], abs=0.01)


@pytest.mark.parametrize("shape", [1e-6, 1e-3, 0.05, 1, 30, 1e5, 2e5, 1e8, 1e12])
def test_figures_match_scipy_at_any_shape(shape):
    mean, sd, shares = 500.0, 500 / shape**0.5, np.array([0.01, 0.5, 0.9, 0.9999])
    orders = GAMMA.quantile(mean, sd, shares)
    assert orders == pytest.approx(gamma.ppf(shares, shape, scale=mean / shape), abs=1e-5)
    short = oracle.shortfall(LUMPY, mean, sd, orders)
    assert GAMMA.shortfall(mean, sd, orders) == pytest.approx(short, abs=1e-6)
    chances = GAMMA.stockout_chance(mean, sd, orders)
    assert (chances <= 1 - shares + 1e-8).all()
    assert chances[orders > 1e-290] == pytest.approx(1 - shares[orders > 1e-290], abs=1e-8)


def test_demand_is_certain_without_a_mean_or_a_deviation():
    mean, sd = np.array([0.0, 0, 40]), np.array([0.0, 9, 0])
    assert GAMMA.quantile(mean, sd, 0.9).tolist() == [0, 0, 40]
    assert GAMMA.quantile(mean, sd, 0.0).tolist() == [0, 0, 0]
    assert GAMMA.shortfall(mean, sd, np.array([0.0, 0, 30])).tolist() == [0, 0, 10]
    assert GAMMA.stockout_chance(mean, sd, mean).tolist() == [0, 0, 0]
    assert GAMMA.sampler(mean, sd, 0.5).draw(np.full((1, 3), 2.0))[0] == pytest.approx(mean)


@pytest.mark.parametrize("seed", range(24))
def test_plans_earn_what_the_oracle_says_and_no_grid_beats_the_bound(seed):
    data = lumpy_products(seed)
    plans, count = engine.solve(engine.Scenario.from_dict(data)).plans, len(data["retailers"])
    for plan in plans.values():
        sites = [warehouse.point for warehouse in plan.warehouses]
        expected = profit(data, sites, [0 if sites else None] * count)
        assert plan.profit + plan.breakdown.opening == pytest.approx(expected, abs=0.01)
    places = np.array([oracle.coordinates(p) for p in data["retailers"] + data["suppliers"]])
    axes = [np.r_[np.linspace(axis.min(), axis.max(), 25), axis] for axis in places.T]
    best, grid = plans["warehouse"], np.max(profit(data, [np.meshgrid(*axes)], [0] * count))
    assert grid <= best.upper_bound + best.breakdown.opening + 1e-4
    assert best.status == "proved"


def test_a_network_of_mixed_products_earns_what_the_oracle_says():
    changes = {"products.0.distribution": "normal", "network.warehouses": 2}
    scenario = TWO.with_values(changes | {"search.time_limit": 0.2})
    plan = engine.solve(scenario).plans["network"]
    homes = [None if home < 0 else home for home in plan.assignment]
    expected = profit(scenario.to_dict(), [each.point for each in plan.warehouses], homes)
    assert len(plan.warehouses) == 2
    assert plan.profit + plan.breakdown.opening == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("correlation", [-0.1, 0, 0.2, 0.7])
def test_draws_give_the_pool_its_deviation(correlation):
    problem = Problem(ONE.with_values({"demand.correlation": correlation}))
    draws = draw_demand(sampler_of(problem, 0), np.random.default_rng(0), np.empty((200_000, 7)))
    mean, sd = ONE.retailers["mean"], ONE.retailers["sd"]
    assert draws.min() >= 0
    assert draws.mean(axis=0) == pytest.approx(mean, rel=0.01)
    assert draws.std(axis=0) == pytest.approx(sd, rel=0.015)
    variance = (1 - correlation) * (sd**2).sum() + correlation * sd.sum() ** 2
    assert draws.sum(axis=1).std() == pytest.approx(variance**0.5, rel=0.01)


def test_simulated_means_agree_with_expected_profits():
    result = engine.solve(TWO.with_values({"products.0.distribution": "normal"}))
    for kind, risk in simulate(result, 100_000).plans.items():
        assert risk.profits.mean() == pytest.approx(result.plans[kind].profit, rel=0.01)
        assert risk.order_to_demand is None


def test_the_simulation_says_when_a_pool_is_far_from_gamma():
    """A steady store and a rare, huge order add up to nothing like a gamma."""
    retailers = [{"x": 0, "y": 0, "mean": 1000, "sd": 10}, {"x": 9, "y": 0, "mean": 50, "sd": 900}]
    result = engine.solve(engine.Scenario.from_dict(ONE.to_dict() | {"retailers": retailers}))
    assert "earns more here" in simulate(result, 20_000).warnings[0]


def test_the_floor_of_nearly_steady_retailers_is_not_missed_below_a_half():
    """Their 45% quantiles add up to more than that of a pool which one lumpy retailer skews."""
    retailers = [{"x": 0, "y": 0, "mean": 1000, "sd": 10}, {"x": 9, "y": 0, "mean": 50, "sd": 900}]
    scenario = engine.Scenario.from_dict(ONE.to_dict() | {"retailers": retailers})
    changes = {"service.level": 0.45, "economics.shortage_cost": 50}
    assert notice_about("service.floor", scenario.with_values(changes)).amount > 0


@pytest.mark.parametrize(
    ("scenario", "keys"),
    [
        (ONE, ["demand.distribution"]),
        (TWO, ["demand.distribution"]),
        (TWO.with_values({"products.0.distribution": "gamma"}), ["products.1.distribution"]),
    ],
)
def test_the_warning_about_rough_figures_offers_the_gamma(scenario, keys):
    scenario = scenario.with_values({"demand.distribution": "normal"})
    changes = notice_about("retailers.sd", scenario).remedy.changes
    assert changes == dict.fromkeys(keys, "gamma")
    assert notice_about("retailers.sd", scenario.with_values(changes)) is None


@pytest.mark.parametrize(
    ("means", "sds", "lumpy"),
    [
        ([10, 10, 10], [9, 2, 2], False),
        ([1, 1, 90], [3, 3, 9], True),
        ([90, 1, 1], [80, 0, 0], True),
        ([0, 0, 10], [5, 5, 1], False),
        ([0], [0], False),
    ],
)
def test_demand_is_lumpy_at_most_stores_or_for_most_units(means, sds, lumpy):
    assert is_lumpy(np.array(means), np.array(sds)) is lumpy
