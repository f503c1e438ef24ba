"""Restocking all year: the worked cases, its inputs and what a plan says about its stock."""

import json

import pytest

import engine
from engine.errors import InputError
from engine.scenario.samples import samples_in_use
from engine.scenario.schema import TABLES, for_study
from engine.scenario.settings import SETTINGS
from tests.support import DATA

CASES = json.loads((DATA / "restocking_cases.json").read_text("utf-8"))
SHOPS, TRUCKS, PRODUCTS, CUSTOMERS, _, FREIGHT_ONLY, LISTED, ALKO = (
    engine.Scenario.from_dict(case["scenario"]) for case in CASES
)


@pytest.mark.parametrize("case", CASES[:6] + CASES[7:], ids=lambda case: case["name"])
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
    assert [fault.place for fault in refused.value.faults] == [key]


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
