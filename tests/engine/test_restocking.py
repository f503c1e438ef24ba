"""Restocking all year: the worked cases, its inputs and what a plan says about its stock."""

import json
from statistics import NormalDist

import pytest

import engine
from engine.errors import InputError
from engine.scenario.edits.units import in_unit
from engine.scenario.samples import samples_in_use
from engine.scenario.schema import TABLES, for_study
from engine.scenario.schema.key_paths import path_of
from engine.scenario.settings import SETTINGS
from engine.solvers.shaping import with_kept_design
from main import main
from tests.support import DATA

CASES = json.loads((DATA / "restocking_cases.json").read_text("utf-8"))
SHOPS, TRUCKS, PRODUCTS, CUSTOMERS, _, FREIGHT_ONLY, LISTED, ALKO = (
    engine.Scenario.from_dict(case["scenario"]) for case in CASES
)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_worked_case_is_right_to_the_cent(case):
    scenario = engine.Scenario.from_dict(case["scenario"])
    assert engine.Scenario.from_dict(scenario.to_dict()) == scenario and scenario.format == 3
    plans = engine.solve(scenario).to_dict()["plans"]
    for key, expected in case["expected"].items():
        kind, figure = key.split("_")
        plan = plans[kind]
        if figure == "cost":
            assert plan["cost"] == pytest.approx(expected, abs=0.006) == -plan["profit"]
            assert sum(plan["breakdown"].values()) == pytest.approx(plan["cost"])
            assert plan["status"] == "proved" or kind in ("direct", "today")
        elif figure == "site":
            assert [plan["warehouses"][0][axis] for axis in "xy"] == pytest.approx(
                expected, abs=0.02
            )
        else:
            sites = [
                None if k is None else plan["warehouses"][k]["site"] for k in plan["assignment"]
            ]
            assert sites == expected


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("restocking.demand_days", 0),
        ("restocking.inbound_every_days", 0),
        ("restocking.supplier_lead_days", -1),
        ("restocking.holding_rate", 25),
        ("restocking.stores_hold_stock", "yes"),
        ("restocking.lead_days", 3),
        ("suppliers.1.lead_days", -2),
        ("products.0.error_growth", 1.5),
        ("retailers.2.deliveries", 0),
        ("freight.truck.load", 0),
    ],
)
def test_a_bad_value_names_its_field(key, value):
    with pytest.raises(InputError) as refused:
        PRODUCTS.with_values({key: value})
    assert [path_of(fault.place) for fault in refused.value.faults] == [path_of(key)]


def test_a_season_is_not_turned_into_a_year_by_one_setting():
    with pytest.raises(InputError, match=r"restocking\.demand_days: is missing"):
        engine.example("paper-10").with_values({"restocking.holding_rate": 0.3})


def test_a_truck_with_a_price_needs_a_load():
    with pytest.raises(InputError, match=r"freight\.truck\.load: is missing"):
        SHOPS.with_values({"freight.truck.rate": 2})


def test_timing_that_a_file_leaves_out_is_a_sample_where_it_has_an_effect():
    assumed = SHOPS.with_values({"restocking": {"demand_days": 7, "direct_every_days": 28}})
    intervals = ["restocking.inbound_every_days", "restocking.outbound_every_days"]
    assert len(samples_in_use(assumed)) == 5
    freight_only = assumed.with_values({"economics.unit_cost": 0})
    assert samples_in_use(freight_only) == intervals
    assert samples_in_use(freight_only.with_values({"freight.inbound.fixed": 0})) == intervals[1:]


def test_freight_alone_needs_no_deviation_no_price_and_no_stock_input():
    contents = CASES[5]["scenario"]
    rows = [{key: row[key] for key in ("x", "y", "mean")} for row in contents["retailers"]]
    bare = engine.Scenario.from_dict(contents | {"retailers": rows})
    assert engine.solve(bare).plans["warehouse"].cost == pytest.approx(997_976.84, abs=0.006)
    used = {key for key, setting in SETTINGS.items() if setting.applies(bare)}
    assert not used & {"economics.price", "service.level", "restocking.supplier_lead_days"}
    assert {"economics.unit_cost", "restocking.direct_every_days"} <= used
    assert not {"sd", "deliveries"} & set(for_study(TABLES["retailers"], bare))
    assert {"sd", "deliveries"} <= set(for_study(TABLES["retailers"], CUSTOMERS))


@pytest.mark.parametrize(
    ("correlation", "warehouse_cost"), [(0, 755_191), (0.5, 916_197.55), (1, 1_029_387.37)]
)
def test_alko_costs_what_was_published(correlation, warehouse_cost):
    """Chopra and Meindl's case has 10, 20 and 70 copies of the three parts."""
    data, parts = ALKO.to_dict(), [0] * 10 + [1] * 20 + [2] * 70
    for row in data["retailers"]:
        row |= {key: [row[key][part] for part in parts] for key in ("mean", "sd")}
    data |= {"products": [{}] * 100, "demand": {"correlation": correlation}}
    plans = engine.solve(engine.Scenario.from_dict(data)).plans
    assert plans["direct"].cost == pytest.approx(960_326, abs=0.5)
    assert plans["warehouse"].cost == pytest.approx(
        warehouse_cost, abs=0.006 if correlation else 0.5
    )


def test_the_levels_and_the_stock_of_two_shops_by_hand():
    """Each sells 10 ± 3 a day. The cover is 4 days behind a warehouse, and otherwise 16."""
    shop = {"x": 0, "y": 0, "mean": 10, "sd": 3}
    timing = {"supplier_lead_days": 10, "direct_every_days": 6, "inbound_every_days": 9}
    timing |= {"demand_days": 1, "delivery_lead_days": 1, "outbound_every_days": 3}
    scenario = SHOPS.with_values(
        {
            "retailers": [shop, shop, shop | {"mean": 0, "sd": 0}],
            "restocking": timing,
            "service.level": NormalDist().cdf(2),
            "demand.correlation": 1,
        }
    )
    plans = engine.solve(scenario).to_dict()["plans"]
    direct, pooled = plans["direct"], plans["warehouse"]

    def figures(stock):
        return [stock[key][0] for key in ("level", "safety_stock", "every_days")]

    assert figures(direct["retailer_stock"][0]) == pytest.approx([160 + 24, 24, 6])
    assert figures(pooled["retailer_stock"][1]) == pytest.approx([40 + 12, 12, 3])
    assert figures(pooled["retailer_stock"][2]) == [None] * 3
    assert figures(pooled["warehouses"][0]["stock"]) == pytest.approx([320 + 48, 48, 9])
    assert pooled["warehouses"][0]["delivery_loads"] == pytest.approx([180])
    units = {"cycle_stock": 60 + 2 * 15, "safety_stock": 48 + 2 * 12, "travelling_stock": 20}
    for key, held in units.items():
        assert pooled["breakdown"][key] == pytest.approx(0.25 * 45 * held)
    stock = [pooled[f"stock_{key}"] for key in ("units", "value", "days")]
    assert stock == pytest.approx([182, 45 * 182, 182 / 20])
    # The standard loss at two deviations is 0.008491, and a cycle sells 60.
    assert direct["fulfilment"] == pytest.approx(
        {"fill_rate": 1 - 12 * 0.008491 / 60, "stockout_chance": NormalDist().cdf(-2)}, abs=1e-6
    )


def test_the_products_accounts_add_up_under_a_trucks_cap():
    for plan in engine.solve(LISTED).plans.values():
        assert -plan.products.profit.sum() + plan.breakdown.opening == pytest.approx(plan.cost)


def test_a_network_shaped_by_hand_into_todays_costs_what_today_does():
    result = engine.solve(LISTED)
    shaped = engine.solve(with_kept_design(result.kept_scenario, result.plans["today"].design))
    assert shaped.plans["network"].cost == pytest.approx(3_105_228.25, abs=0.006)


def test_the_example_keeps_a_proved_network_that_clearly_beats_today():
    result = engine.solve(engine.example("restocking"))
    assert (result.verdict, result.advised, result.best.status) == ("clear", "network", "proved")


@pytest.mark.parametrize("scenario", [TRUCKS, LISTED], ids=["truck", "quotes"])
def test_it_costs_the_same_in_kilometres(scenario):
    costs = [
        [p.cost for p in engine.solve(s).plans.values()]
        for s in (scenario, in_unit(scenario, "km"))
    ]
    assert costs[1] == pytest.approx(costs[0])


def test_only_safety_stock_is_too_unsure_to_decide_between_plans():
    """A warehouse saves 500 of cycle stock, for certain, and costs 470. So it is a clear win."""
    free = {f"freight.{leg}": {"fixed": 0, "rate": 0} for leg in ("direct", "inbound", "outbound")}
    scenario = CUSTOMERS.with_values(
        {
            **free,
            "retailers": [{"x": 0, "y": 0, "mean": 70, "sd": 0}],
            "economics.unit_cost": 40,
            "restocking.inbound_every_days": 16,
            "warehouse": {"opening_cost": 470},
        }
    )
    result = engine.solve(scenario)
    assert result.plans["direct"].cost - result.plans["warehouse"].cost == pytest.approx(30)
    assert result.verdict == "clear"
    assert engine.solve(scenario.with_values({"warehouse.opening_cost": 495})).verdict == "level"


@pytest.mark.parametrize("flag", ["--simulate=100", "--gains"])
def test_an_analysis_of_a_season_is_refused(flag, tmp_path, capsys):
    engine.save(SHOPS, tmp_path / "a.depotwise")
    assert main(["solve", str(tmp_path / "a.depotwise"), flag]) != 0
    assert "does not apply to a study of restocking all year" in capsys.readouterr().err
