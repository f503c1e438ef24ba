"""Today's network, locks, handling, quotes, and the plan that a scenario keeps."""

import numpy as np
import pytest

import engine
from engine.analysis.simulation import simulate
from engine.plans.payoffs import contributions
from engine.scenario.edits.places import with_site
from engine.scenario.edits.products import without_supplier
from engine.scenario.edits.units import in_unit
from engine.scenario.tables.design import DIRECT
from engine.solvers import shaping
from engine.solvers.solve import solve_watched
from tests.product_oracle import STUDY_CASES
from tests.support import scattered


def study(name, **changes):
    scenario = engine.Scenario.from_dict(STUDY_CASES[name]["scenario"])
    return scenario.with_values({key.replace("__", "."): value for key, value in changes.items()})


def sites_of(plan):
    return [None if k is None else plan["warehouses"][k]["site"] for k in plan["assignment"]]


@pytest.mark.parametrize("name", ["handling", "quotes", "today_and_locks", "today_over_capacity"])
def test_worked_cases(name):
    result = engine.solve(study(name))
    plans = result.to_dict()["plans"]
    for key, expected in STUDY_CASES[name]["expect"].items():
        if key == "network_sites":
            assert sites_of(plans["network"]) == expected
        else:
            profit = plans[key.removesuffix("_profit")]["profit"]
            assert profit == pytest.approx(expected, abs=0.01)
    for plan in result.plans.values():
        assert contributions(result.problem, plan).sum() == pytest.approx(plan.profit)
        overheads = plan.breakdown.opening
        assert plan.products.profit.sum() - overheads == pytest.approx(plan.profit)
    assert engine.Scenario.from_dict(result.scenario.to_dict()) == result.scenario


def test_today_is_the_baseline_and_is_priced_though_it_breaks_a_rule():
    result = engine.solve(study("today_over_capacity", retailers__2__locked=None)).to_dict()
    assert result["baseline"] == "today"
    today = result["plans"]["today"]
    assert today["broken_rule"] is not None
    assert any(today["broken_rule"] in warning for warning in result["warnings"])


def two_stores(**changes):
    """Certain demand of 10 and 20, a site on each, and a supplier 100 from both."""
    data = {
        "format": 2,
        "supplier": {"x": 0, "y": 0},
        "retailers": [
            {"name": "A", "x": 100, "y": 0, "mean": 10, "sd": 0, "today": 0},
            {"name": "B", "x": -100, "y": 0, "mean": 20, "sd": 0, "today": 0},
        ],
        "sites": [{"name": "East", "x": 100, "y": 0}, {"name": "West", "x": -100, "y": 0}],
        "economics": {"price": 200, "unit_cost": 50, "salvage": 20, "shortage_cost": 900},
        "freight": {
            "mode": "distance",
            "direct": {"fixed": 100, "rate": 3},
            "inbound": {"fixed": 40, "rate": 1},
            "outbound": {"fixed": 7, "rate": 2},
        },
    }
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return engine.Scenario.from_dict(data).with_values(changes)


def test_a_quoted_cost_replaces_the_rate_in_any_mode_and_a_distance_has_no_road_factor():
    lanes = [{"site": 0, "retailer": 1, "cost": 1.5}, {"supplier": 0, "site": 0, "distance": 130}]
    scenario = two_stores(lanes=lanes, distance__road_factor=2, sites__0__handling_cost=0.25)
    result = engine.solve(scenario)
    costs = result.plans["today"].breakdown
    assert (costs.inbound_freight, costs.outbound_freight) == (40 + 130, 7 + 7 + 1.5 * 20)
    assert costs.handling == 0.25 * 30
    in_km = engine.solve(in_unit(scenario, "km")).plans["today"]
    assert in_km.profit == pytest.approx(4500 - 170 - 44 - 7.5)
    spread = engine.solve(scenario.with_values({"retailers.1.sd": 2, "service.level": 0.999999}))
    seasons = simulate(spread, 20_000).plans["today"].profits
    assert seasons.std() == pytest.approx(2 * (200 - 20 - 1.5), rel=0.02)


def test_capacity_and_locks_are_rules_even_with_no_network():
    result = engine.solve(two_stores(sites__0__capacity=29, retailers__0__locked=0))
    assert result.plans["today"].broken_rule == "it exceeds the capacity of East"
    assert result.plans["direct"].broken_rule == "it breaks the lock of A"
    assert result.advised is None
    exact = engine.solve(two_stores(sites__0__capacity=30, retailers__0__locked=0))
    assert exact.recommended == "today"


def test_a_search_among_free_sites_obeys_locks():
    scenario = two_stores(retailers__0__locked=1, retailers__1__locked="direct")
    plan = engine.solve(scenario.with_values({"network.warehouses": "auto"})).to_dict()["plans"]
    assert sites_of(plan["network"]) == [1, None] and plan["network"]["broken_rule"] is None


def test_an_existing_warehouse_that_reaches_nobody_is_a_notice():
    far = {"name": "Far", "x": 0, "y": 900, "existing": True, "opening_cost": 11}
    changes = {"network__warehouses": 3, "network__max_distance": 50, "sites__1": far}
    result = engine.solve(two_stores(**changes))
    assert result.plans["network"].profit == pytest.approx(4500 - 2 * 147 - 11)
    assert result.recommended == "network" and "Far must stay open" in " ".join(result.warnings)
    assert simulate(result, 2).plans["network"].profits == pytest.approx([4500 - 305] * 2)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"lanes": [{"site": 2, "retailer": 0, "cost": 1}]}, "lanes[0].site"),
        ({"lanes": [{"supplier": 1, "retailer": 0, "cost": 1}]}, "lanes[0].supplier"),
        ({"lanes": [{"site": 0, "retailer": 2, "cost": 1}]}, "lanes[0].retailer"),
        ({"lanes": [{"site": 0, "cost": 1}]}, "lanes[0]"),
        ({"lanes": [{"site": 0, "retailer": 0}]}, "lanes[0]"),
        ({"lanes": [{"site": 0, "retailer": 0, "cost": -1}]}, "lanes[0].cost"),
        ({"lanes": [{"site": 0, "retailer": 0, "cost": 1}] * 2}, "lanes[1]"),
        ({"retailers__1__locked": 2}, "retailers[1].locked"),
        ({"retailers__1__today": "East"}, "retailers[1].today"),
        ({"retailers__1__today": -1}, "retailers[1].today"),
        ({"sites": []}, "retailers[0].today"),
        ({"plan": {"warehouses": [{"site": 5}], "assignment": [0, 0]}}, "plan.warehouses[0].site"),
        ({"plan": {"warehouses": [{"site": 0}], "assignment": [0, 1]}}, "plan.assignment[1]"),
        ({"plan": {"warehouses": [{"x": 0}], "assignment": [0, 0]}}, "plan.warehouses[0].y"),
        ({"plan": {"warehouses": [], "assignment": [None]}}, "plan.assignment"),
    ],
)
def test_what_names_something_missing_is_refused_with_its_place(changes, place):
    with pytest.raises(engine.InputError) as refusal:
        two_stores(**changes)
    assert refusal.value.faults[0].place == place


def test_deleting_a_site_a_retailer_or_a_supplier_shifts_nothing():
    lanes = [
        {"site": 0, "retailer": 1, "cost": 1},
        {"site": 1, "retailer": 1, "cost": 2},
        {"site": 1, "retailer": 0, "cost": 3},
        {"supplier": 0, "site": 1, "cost": 4},
        {"supplier": 1, "site": 1, "cost": 5},
    ]
    places = [{"x": 0, "y": 0}, {"x": 1, "y": 1}]
    scenario = two_stores(suppliers=places, lanes=lanes, retailers__1__locked=1).without_sites([0])
    scenario = without_supplier(scenario.with_retailers(scenario.retailers.without([0])), 0, 1)
    data = scenario.to_dict()
    assert data["lanes"] == [
        {"site": 0, "retailer": 0, "cost": 2},
        {"supplier": 0, "site": 0, "cost": 5},
    ]
    assert data["retailers"][0]["locked"] == 0 and "today" not in data["retailers"][0]


@pytest.fixture(scope="module")
def found():
    changes = {"network.warehouses": 4, "search.time_limit": 0.5, "freight.inbound.rate": 0.005}
    return engine.solve(scattered(80).with_values(changes))


def network(scenario):
    return engine.solve(scenario).to_dict()["plans"]["network"]


def test_a_kept_plan_is_saved_and_repriced_exactly(found, tmp_path):
    engine.save(found.kept_scenario, tmp_path / "a.depotwise")
    kept = engine.load(tmp_path / "a.depotwise")
    assert kept == found.kept_scenario != found.scenario
    assert network(kept) == found.to_dict()["plans"]["network"]
    labelled = kept.with_values({"retailers.3.name": "New", "name": "Other", "search.seed": 4})
    assert not engine.solve(labelled).network.outdated
    converted = engine.solve(in_unit(kept, "km")).network
    assert not converted.outdated and converted.plan.profit == pytest.approx(found.best.profit)


def test_an_edit_reprices_the_kept_plan_and_says_that_it_may_not_be_the_best(found):
    result = engine.solve(found.kept_scenario.with_values({"warehouse.opening_cost": 100}))
    assert result.plans["network"].profit == pytest.approx(found.best.profit - 400)
    assert "may no longer be the best" in " ".join(result.warnings)
    fewer = engine.solve(found.kept_scenario.with_values({"network.warehouses": 3}))
    assert fewer.plans["network"].broken_rule == "it has 4 warehouses, and you ask for 3"
    assert found.kept_scenario.with_values({"network.warehouses": None}).plan is None


def test_numbers_and_names_outlive_closing_a_warehouse_and_searching_again(found):
    named = shaping.renamed(found.kept_scenario, found.best.design, 2, "Mill")
    fewer = shaping.closed(engine.solve(named).plans["network"], 0)
    plan = network(fewer)
    assert [(w["number"], w["name"]) for w in plan["warehouses"]] == [(2, ""), (3, "Mill"), (4, "")]
    assert plan["broken_rule"] is None and fewer.network.warehouses == 3
    spoilt = shaping.with_source(named, named.plan.design, np.arange(5), 3)
    again = solve_watched(spoilt, search=True).to_dict()["plans"]["network"]
    assert again["profit"] >= found.best.profit - 1e-6 > network(spoilt)["profit"]
    assert [w["name"] for w in again["warehouses"]] == ["", "", "Mill", ""]
    assert np.mean(np.array(again["assignment"]) == found.best.design.assignment) > 0.8


def test_moving_locking_and_pinning_by_hand():
    scenario = two_stores()
    design = engine.solve(scenario).plans["today"].design
    west = shaping.with_own_source(scenario, design, np.array([1]), 1)
    assert network(west)["profit"] == pytest.approx(4500 - 2 * 147)
    direct = shaping.with_source(west, west.plan.design, np.array([0]), DIRECT)
    assert network(direct)["profit"] == pytest.approx(4500 - 147 - 400)
    assert [w["number"] for w in network(direct)["warehouses"]] == [2]
    held = shaping.locked(direct, direct.plan.design, np.array([0, 1]), [""])
    assert [row["locked"] for row in held.to_dict()["retailers"]] == ["direct", 1]
    single = engine.solve(scenario).plans["warehouse"].design
    pinned = shaping.pinned(scenario, single, 0, "Yard", (0, 0))
    assert network(pinned)["profit"] == pytest.approx(4500 - 40 - 2 * 207)
    dragged = with_site(pinned, 2, (50, 0))
    assert network(dragged)["profit"] == pytest.approx(4500 - 90 - 2 * 207)
    assert network(dragged.without_sites([2]))["warehouses"][0]["x"] == 50
