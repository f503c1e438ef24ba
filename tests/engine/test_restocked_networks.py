"""Networks that are restocked all year, and their bounds, against enumeration."""

import json

import numpy as np
import pytest

import engine
from engine.costing.stock.policy import StockPoint
from engine.plans.problem import Problem
from engine.scenario.edits.study_kind import switched
from tests.engine.test_listed import check_against_enumeration, searched
from tests.engine.test_restocking import CUSTOMERS
from tests.restocking_oracle import RestockedEnumeration, restocked_request
from tests.support import scattered, slow_except


# Seed 6 turns on a warehouse that serves no demand, and so pays no inbound fee.
@pytest.mark.parametrize("seed", slow_except(range(400), 1, 2, 3, 6))
def test_no_network_beats_the_bound(seed, monkeypatch):
    check_against_enumeration(restocked_request(seed), monkeypatch, RestockedEnumeration)


@pytest.mark.parametrize("seed", slow_except(range(200), *range(3)))
def test_nor_with_every_feature_at_once(seed, monkeypatch):
    data = restocked_request(seed, crowded=True)
    check_against_enumeration(data, monkeypatch, RestockedEnumeration)


@pytest.mark.parametrize("seed", slow_except(range(200), 0))
def test_one_warehouse_is_proved_and_no_network_at_free_sites_is_worse_than_listed_ones(seed):
    data = restocked_request(seed) | {"lanes": [], "plan": None}
    data["warehouse"] |= {"opening_cost_at_retailer": None}
    data["warehouse"].pop("capacity", None)
    data["sites"] = []
    data["retailers"] = [each | {"locked": None, "today": None} for each in data["retailers"][:4]]
    data["network"] |= {"warehouses": "auto", "candidates": "retailers", "max_distance": None}
    best = RestockedEnumeration(data).best("auto")
    data["network"]["candidates"] = "anywhere"
    result = engine.solve(engine.Scenario.from_dict(data))
    assert result.plans["warehouse"].status == "proved"
    assert result.plans["network"].profit >= best - 1e-6 * abs(best)


@pytest.mark.parametrize("seed", slow_except(range(300), *range(3)))
def test_no_pool_of_lumpy_retailers_costs_less_than_any_line_of_the_bound(seed):
    """Their spreads reach far past the one at which gamma safety stock falls back to 0."""
    random, size = np.random.default_rng(seed), 10
    means = 10 ** random.uniform(-1, 3, size)
    sds = means * 10 ** random.uniform(-1.5, random.uniform(0, 2.5), size)
    means[0] *= seed % 3 > 0
    changes = {
        "retailers": [
            {"x": 0, "y": 0, "mean": m, "sd": s}
            for m, s in zip(means.tolist(), sds.tolist(), strict=True)
        ],
        "service.level": float(random.choice([0.55, 0.8, 0.95, 0.999])),
        "demand.correlation": float(random.choice([-0.1, 0, 0.3, 1])),
    }
    problem = Problem(CUSTOMERS.with_values(changes))
    warehousing, policy = problem.warehousing, problem.policy
    holds = (np.arange(1, 2**size) >> np.arange(size)[:, None]) & 1
    pools = warehousing.pools(warehousing.pool_terms @ holds)
    costs = -warehousing.margin(pools, policy.best_order(StockPoint.WAREHOUSE, pools, 0.0))
    slopes = policy.bound(problem.demand, np.zeros((1, 1)), False).slopes(np.zeros(1, int), pools)
    bounds = slopes.mean.T * pools.mean + slopes.sd.T * pools.sd + slopes.constant[:, None]
    assert (bounds <= costs + 1e-9 * (1 + costs)).all()


def thirty_stores(**changes):
    rules = {"warehouses": 3, "candidates": "retailers", "allow_direct": False}
    season = scattered(30).with_values({"freight.mode": "quantity_distance", "network": rules})
    return switched(season, 91).scenario.with_values({"service.level": 0.95, **changes})


def test_a_network_is_proved_even_if_a_retailer_has_no_demand():
    """A warehouse for that retailer alone would pay no inbound fee, and all others do."""
    outcome = searched(thirty_stores(**{"retailers.0.mean": 0, "retailers.0.sd": 0}))
    assert outcome.plan.status == "proved"


def test_the_gap_is_small_with_lumpy_demand_and_one_very_lumpy_retailer():
    lumpy = {"demand.distribution": "gamma", "retailers.0.mean": 1, "retailers.0.sd": 10}
    assert searched(thirty_stores(**lumpy)).gap < 0.002


@pytest.mark.parametrize("seed", slow_except(range(60), 0))
def test_today_and_each_products_gain_are_priced_as_the_oracle_has_them(seed):
    data = restocked_request(seed, crowded=True) | {"plan": None}
    data["network"] |= {"warehouses": None, "allow_direct": True, "max_distance": None}
    data["retailers"] = [each | {"locked": None} for each in data["retailers"]]
    for place in (data["warehouse"], *data["sites"]):
        place.pop("capacity", None)
    data["sites"] = [each | {"existing": False, "pinned": False} for each in data["sites"]]
    data["network"]["candidates"] = "sites"
    result = engine.solve(engine.Scenario.from_dict(data))
    today = result.plans["today"]
    json.dumps(result.to_dict(), allow_nan=False)
    assert today.profit == pytest.approx(RestockedEnumeration(data).profit_of(today))
    overheads = today.breakdown.opening + today.breakdown.fixed
    assert today.products.profit.sum() - overheads == pytest.approx(today.profit)
    for product, gain in zip(data["products"], today.warehouse_gains, strict=True):
        was_direct = product.get("direct", False)
        product["direct"] = not was_direct
        change = RestockedEnumeration(data).profit_of(today) - today.profit
        assert gain == pytest.approx(change if was_direct else -change, abs=1e-3)
        product["direct"] = was_direct
