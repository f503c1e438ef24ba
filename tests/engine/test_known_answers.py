"""Answers from outside: brute-force cases, the paper's tables, a textbook and real stores."""

import csv
import json
import math

import pytest

import engine
from tests.support import CASES, DATA, case, outside

with (DATA / "paper_tables.csv").open() as file:
    PUBLISHED = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]


@pytest.mark.parametrize("name", CASES)
def test_brute_force_case(name):
    expect, plans = CASES[name]["expect"], engine.solve(case(name)).to_dict()["plans"]
    warehouse = plans["warehouse"]
    assert plans["direct"]["profit"] == pytest.approx(expect["direct_profit"], abs=0.01)
    assert plans["direct"]["orders"] == pytest.approx(expect["direct_orders"], abs=0.05)
    assert warehouse["profit"] == pytest.approx(expect["warehouse_profit"], abs=0.01)
    assert plans["best_retailer"]["profit"] == pytest.approx(
        expect["best_retailer_profit"], abs=0.01
    )
    for key, value in {"order": expect["warehouse_order"], **expect.get("site", {})}.items():
        assert warehouse["warehouses"][0][key] == pytest.approx(value, abs=0.05)
    assert (
        0
        <= warehouse["upper_bound"] - warehouse["profit"]
        <= max(1e-7 * abs(warehouse["profit"]), 0.01)
    )


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: f"{row['network']:.0f}")
def test_the_papers_network(row):
    plans = engine.solve(engine.example(f"paper-{row['network']:.0f}")).to_dict()["plans"]
    (site,), (nearest,) = plans["warehouse"]["warehouses"], plans["nearest_retailer"]["warehouses"]
    assert plans["direct"]["profit"] == pytest.approx(row["direct_profit"], rel=0.004)
    assert plans["warehouse"]["profit"] == pytest.approx(row["warehouse_profit"], rel=0.004)
    assert site["order"] == pytest.approx(row["order"], abs=4)
    assert math.dist((site["x"], site["y"]), (row["x"], row["y"])) < 25
    assert (nearest["x"], nearest["y"]) == (row["retailer_x"], row["retailer_y"])


def test_the_examples_have_the_papers_coordinates():
    with (DATA / "paper_networks.csv").open() as file:
        rows = list(csv.DictReader(file))
    ours = []
    for size in range(10, 101, 10):
        data = engine.example(f"paper-{size}").to_dict()
        ours += [(p["x"], p["y"], p.get("mean", 0)) for p in (data["supplier"], *data["retailers"])]
    assert ours == [(float(row["x"]), float(row["y"]), float(row["mean"] or 0)) for row in rows]


def test_overage_1_underage_3_orders_113_49():
    changes = {
        "retailers.0.mean": 100,
        "retailers.0.sd": 20,
        "economics": {"price": 9, "unit_cost": 2, "salvage": 1, "shortage_cost": 5},
    }
    direct = engine.solve(case("textbook_newsvendor").with_values(changes)).to_dict()["plans"][
        "direct"
    ]
    assert direct["orders"] == pytest.approx([113.49], abs=0.005)
    # R(0.6745) = 0.1492 in the standard normal loss table.
    assert direct["fulfilment"] == pytest.approx(
        {"order_to_demand": 1.1349, "fill_rate": 1 - 0.2 * 0.1492, "stockout_chance": 0.25},
        abs=1e-4,
    )


def test_a_lost_sale_is_the_price_plus_goodwill():
    lost = case("every_option", economics__when_out="lost_sale", economics__goodwill=20)
    assert (
        engine.solve(lost).best.profit
        == engine.solve(case("every_option", economics__shortage_cost=220)).best.profit
    )


def test_payoffs_by_hand():
    """Four stores of 100, and w = 8. Both plans order 400; with a warehouse it bears the risk."""
    plans = engine.solve(case("pooling", economics__wholesale_price=8)).to_dict()["plans"]
    assert plans["direct"]["payoffs"]["supplier"] == pytest.approx((8 - 6) * 400)
    assert plans["warehouse"]["payoffs"]["by_retailer"] == pytest.approx([(10 - 8) * 100] * 4)
    assert plans["warehouse"]["payoffs"]["supplier"] == pytest.approx(1472.3385 - 800, abs=0.01)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("negative_quantile", {}, "negative demand"),
        ("quantity_euclidean", {}, "site does not affect"),
        ("beyond_q_search", {"search.method": "q-search", "search.q_step": 30}, "too narrow"),
        ("pooling", {"search.method": "q-search"}, "the floor is 0"),
        ("pooling", {"economics.shortage_cost": 1}, "rush delivery costs no more"),
    ],
)
def test_doubtful_input_is_warned_about(name, changes, words):
    assert any(
        words in warning for warning in engine.solve(case(name).with_values(changes)).warnings
    )


def test_q_search_keeps_its_curve_and_claims_no_bound():
    scenario = case("beyond_q_search", search__method="q-search", search__q_step=20)
    plan = engine.solve(scenario).to_dict()["plans"]["warehouse"]
    orders = [point["order"] for point in plan["curve"]]
    assert plan["upper_bound"] is None
    assert orders[1] - orders[0] == pytest.approx(20) and orders[-1] <= 2 * orders[0]
    assert plan["profit"] == pytest.approx(max(point["profit"] for point in plan["curve"]))
    assert plan["profit"] < CASES["beyond_q_search"]["expect"]["warehouse_profit"] / 4


def test_real_stores_from_import_to_answer(cli, tmp_path):
    file = tmp_path / "w.depotwise"
    code, _, said = cli(
        "import",
        outside("us_walmart_openings.csv"),
        "--mean",
        150,
        "--cv",
        0.2,
        "--supplier",
        "36.37,-94.21",
        "-o",
        file,
    )
    assert code == 0 and "paper's economics" in said
    plans = json.loads(cli("solve", file, "--json")[1])["plans"]
    (site,) = plans["warehouse"]["warehouses"]
    assert (round(plans["direct"]["profit"]), round(plans["warehouse"]["profit"])) == (
        51_547_705,
        52_042_977,
    )
    assert (site["lat"], site["lon"], round(site["order"])) == (36.37, -94.21, 448_384)
