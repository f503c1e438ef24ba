"""Which plan is chosen: the most profitable of those that the planner allows."""

import itertools

import numpy as np
import pytest

import engine
from engine.scenario.edits.units import in_unit
from tests import oracle
from tests.engine.chain import chain, solved, worked_out

CHEAP_DIRECT = {"freight__direct__rate": 0.001, "retailers__4__direct_rate": 0.001}


@pytest.mark.parametrize("sites", list(itertools.permutations(chain()["sites"])))
def test_the_best_own_site_is_chosen_wherever_it_is_listed(sites):
    data = chain(sites=list(sites))
    profits = [oracle.own_site(data, index)["profit"] for index in range(3)]
    plan = solved(data).to_dict()["plans"]["own_site"]
    assert (plan["site"], plan["profit"]) == (np.argmax(profits), pytest.approx(max(profits)))


def test_an_existing_site_costs_nothing_to_open_and_can_win():
    data = chain(sites=[{"name": "Mill", "x": 500, "y": 300, "existing": True}])
    result = solved(data).to_dict()
    assert result["recommended"] == "own_site"
    assert result["plans"]["own_site"]["profit"] == pytest.approx(
        oracle.plan(data, [(500, 300)], opening_cost=0)["profit"]
    )


def test_the_nearest_retailer_and_the_best_one_can_differ():
    data = chain()
    plans = solved(data).to_dict()["plans"]
    profits = [oracle.plan(data, [oracle.coordinates(r)])["profit"] for r in data["retailers"]]
    site = oracle.coordinates(plans["warehouse"]["warehouses"][0])
    nearest = oracle.plan(data, [site])["distance"].argmin()
    assert plans["best_retailer"]["retailer"] == np.argmax(profits) != nearest
    assert plans["nearest_retailer"]["retailer"] == nearest


def test_direct_is_not_recommended_when_forbidden_though_it_earns_most():
    data = chain(network={"warehouses": 2, "allow_direct": False}, **CHEAP_DIRECT)
    result = solved(data).to_dict()
    profits = {key: plan["profit"] for key, plan in worked_out(data, result).items()}
    assert max(profits, key=profits.get) == "direct"
    assert result["recommended"] == "network"
    assert "direct shipping is not allowed" in " ".join(result["warnings"])


def test_direct_is_recommended_over_a_network_when_allowed():
    assert solved(chain(network__warehouses=2, **CHEAP_DIRECT)).recommended == "direct"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "allowed"),
    [
        ({"network__max_distance": 200}, {"direct", "network"}),
        ({"network__candidates": "sites"}, {"own_site"}),
        ({"network__candidates": "retailers"}, {"best_retailer"}),
        ({"sites__0__existing": True}, {"own_site"}),
    ],
)
def test_a_richer_warehouse_that_breaks_a_rule_is_not_recommended(changes, allowed):
    """Direct freight is dear, so a network of one can do no better than a lone warehouse."""
    dear = {"freight__direct__fixed": 50_000, "retailers__2__direct_fixed": 50_000}
    data = chain(network__warehouses=1, **dear, **changes)
    result = solved(data).to_dict()
    plans = worked_out(data, result)
    assert result["recommended"] in allowed
    assert result["plans"][result["recommended"]]["profit"] < plans["warehouse"]["profit"]


@pytest.mark.parametrize(
    ("metric", "old", "new", "limit"),
    [
        ("euclidean", "mi", "km", 160.9344),
        ("euclidean", "km", "mi", 62.13712),
        ("squared", "mi", "km", 258.9988),
    ],
)
def test_the_longest_delivery_is_converted_with_the_unit(metric, old, new, limit):
    data = chain(distance={"metric": metric, "unit": old}, network__max_distance=100)
    converted = in_unit(engine.Scenario.from_dict(data), new).to_dict()
    assert converted["network"]["max_distance"] == pytest.approx(limit)
