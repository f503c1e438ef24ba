"""Several products and suppliers, against worked cases, brute force and their own symmetries."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.analysis.simulation import simulate
from engine.plans.payoffs import contributions
from engine.solvers.single.bypass import bypass_gains
from tests import oracle
from tests.product_oracle import STUDY_CASES, profit, varied_products
from tests.support import METRICS, MODES

PRODUCT_CASES = (
    "three_products",
    "three_suppliers",
    "products_by_distance",
    "one_product_bypasses",
)


def product_data(sizes=(1, 6)):
    return st.builds(
        varied_products,
        st.integers(0, 10**6),
        st.integers(*sizes),
        st.sampled_from([*MODES, MODES[2], MODES[2]]),
        st.sampled_from(METRICS),
        st.booleans(),
    )


def solved(data, **changes):
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return engine.solve(engine.Scenario.from_dict(data).with_values(changes))


def profits(data):
    plans = solved(data).plans
    return [plans[key].profit for key in ("direct", "warehouse", "best_retailer")]


def same(expected):
    return pytest.approx(expected, rel=2e-7, abs=0.01)


@pytest.mark.parametrize("name", PRODUCT_CASES)
def test_worked_cases(name):
    plans, expected = solved(STUDY_CASES[name]["scenario"]).plans, STUDY_CASES[name]["expect"]
    assert plans["direct"].profit == pytest.approx(expected["direct_profit"], abs=0.01)
    assert plans["warehouse"].profit == pytest.approx(expected["warehouse_profit"], abs=0.01)
    assert plans["warehouse"].status == "proved"


@given(product_data())
def test_each_plan_earns_what_the_oracle_says_and_no_grid_beats_the_bound(data):
    result, count = solved(data), len(data["retailers"])
    best = result.plans["warehouse"]
    assert result.plans["direct"].profit == same(profit(data, [], [None] * count))
    before_opening = best.profit + best.breakdown.opening
    assert before_opening == same(profit(data, [best.warehouses[0].point], [0] * count))
    places = np.array([oracle.coordinates(p) for p in data["retailers"] + data["suppliers"]])
    axes = [np.r_[np.linspace(axis.min(), axis.max(), 30), axis] for axis in places.T]
    grid = np.max(profit(data, [np.meshgrid(*axes)], [0] * count))
    assert grid <= best.upper_bound + best.breakdown.opening + 1e-10 * abs(grid) + 1e-4
    host = result.plans["best_retailer"]
    at_each = profit(data, [places[:count].T], [0] * count)
    assert host.profit + host.breakdown.opening == same(np.max(at_each))


def test_the_higher_of_two_peaks_is_found():
    """Each product is worth stocking only near its own supplier, and the dearer is far away."""
    free = {"fixed": 0, "rate": 0}
    data = {
        "format": 2,
        "suppliers": [{"x": 0, "y": 0}, {"x": 1000, "y": 0}],
        "products": [{"supplier": 0}, {"supplier": 1, "shortage_cost": 80}],
        "retailers": [{"x": 10, "y": 0, "mean": [100, 100], "sd": [0, 0]}],
        "economics": {"price": 200, "unit_cost": 50, "salvage": 20, "shortage_cost": 70},
        "freight": {
            "mode": "quantity_distance",
            "direct": free,
            "inbound": {"fixed": 0, "rate": 0.1},
            "outbound": {"fixed": 0, "rate": 0.001},
        },
    }
    best = solved(data).plans["warehouse"]
    assert best.status == "proved" and best.warehouses[0].point == (1000, 0)
    assert best.profit == pytest.approx(100 * 130 + 100 * 150 - 200 * 0.001 * 990)


@settings(max_examples=25)
@given(product_data())
def test_splitting_a_product_in_half_changes_no_profit(data):
    def halved(figures):
        return [figures[0] / 2, *figures[1:], figures[0] / 2]

    retailers = [r | {key: halved(r[key]) for key in ("mean", "sd")} for r in data["retailers"]]
    split = data | {"products": data["products"] + data["products"][:1], "retailers": retailers}
    assert profits(split) == same(profits(data))


@settings(max_examples=25)
@given(product_data())
def test_doubling_sizes_and_halving_rates_per_load_changes_no_profit(data):
    before = profits(data)
    for product in data["products"]:
        product["size"] *= 2
    if data["freight"]["mode"] != "distance":
        for rates in (*list(data["freight"].values())[1:], *data["retailers"]):
            rates |= {key: rate / 2 for key, rate in rates.items() if key.endswith("rate")}
    assert profits(data) == same(before)


@settings(max_examples=12)
@given(product_data((4, 4)))
def test_a_network_at_retailers_is_priced_rightly_and_its_parts_add_up(data):
    result = solved(data, network__warehouses=2, network__candidates="retailers")
    plan = result.plans["network"]
    sites, assignment = [w.point for w in plan.warehouses], plan.design.assignment
    assert plan.profit + plan.breakdown.opening == same(profit(data, sites, assignment))
    assert result.network.curve[2] == plan.profit
    supplier_fixed = data["economics"]["supplier_fixed_cost"]
    assert contributions(result.problem, plan).sum() - supplier_fixed == same(plan.profit)
    overheads = plan.breakdown.fixed + plan.breakdown.opening
    assert plan.products.profit.sum() - overheads == same(plan.profit)


def test_the_network_search_finds_the_best_of_all_designs():
    data = STUDY_CASES["one_product_bypasses"]["scenario"]
    sites = [{"x": 250, "y": 700}, {"x": 600, "y": 150}]
    data = data | {"retailers": data["retailers"][:4], "sites": sites}
    result = solved(data, network__warehouses=2, network__candidates="sites")
    full, points = result.scenario.to_dict(), [(250, 700), (600, 150)]
    designs = [each for each in itertools.product((0, 1, None), repeat=4) if {0, 1} <= set(each)]
    best = max(profit(full, points, design) for design in designs)
    assert result.plans["network"].profit == same(best - 2 * 2000)


@settings(max_examples=25)
@given(product_data())
def test_a_products_gain_from_the_warehouse_is_what_switching_it_changes(data):
    plan = solved(data).to_dict()["plans"]["warehouse"]
    sites, everyone = [oracle.coordinates(plan["warehouses"][0])], [0] * len(data["retailers"])
    for row, reported in enumerate(plan["products"]):
        through, past = (
            profit(
                data
                | {
                    "products": [
                        p | {"direct": direct} if i == row else p
                        for i, p in enumerate(data["products"])
                    ]
                },
                sites,
                everyone,
            )
            for direct in (False, True)
        )
        assert reported["warehouse_gain"] == pytest.approx(through - past, abs=0.01)


def two_suppliers(**changes):
    """Certain demand of 30 coats (size 2) and 10 hats at two stores, 100 from both suppliers."""
    data = {
        "format": 2,
        "suppliers": [{"x": 0, "y": 0}, {"x": 0, "y": 0}],
        "products": [
            {"name": "Coats", "size": 2, "wholesale_price": 120},
            {
                "name": "Hats",
                "supplier": 1,
                "price": 90,
                "shortage_cost": 51,
                "wholesale_price": 70,
            },
        ],
        "retailers": [{"x": x, "y": 0, "mean": [30, 10], "sd": [0, 0]} for x in (-100, 100)],
        "economics": {"price": 200, "unit_cost": 50, "salvage": 20, "shortage_cost": 70},
        "freight": {
            "mode": "quantity_distance",
            "direct": {"fixed": 100, "rate": 0.02},
            "inbound": {"fixed": 40, "rate": 0.01},
            "outbound": {"fixed": 70, "rate": 0.02},
        },
    }
    return solved(data, **changes)


def test_each_products_order_profit_and_fill_rate_by_arithmetic():
    """Sent direct, a hat costs 52 to stock and 51 to rush, so none is ordered."""
    plans = two_suppliers().to_dict()["plans"]
    direct, pooled = plans["direct"], plans["warehouse"]
    assert direct["lanes"] == {"count": 4, "charges": pytest.approx(400)}
    assert pooled["lanes"] == {"count": 4, "charges": pytest.approx(2 * 40 + 2 * 70)}
    assert direct["product_orders"] == [[30, 0], [30, 0]]
    assert pooled["warehouses"][0]["product_orders"] == [60, 20]
    figures = [
        product[key]
        for plan in (direct, pooled)
        for product in plan["products"]
        for key in ("order", "profit", "fill_rate")
    ]
    assert figures == pytest.approx(
        [
            60,
            9000 - 240 - 200,
            1,
            0,
            20 * 39 - 200,
            0,
            60,
            9000 - 240 - 40 - 120,
            1,
            20,
            800 - 40 - 40 - 20,
            1,
        ]
    )
    assert direct["fulfilment"] == pytest.approx(
        {"order_to_demand": 0.5, "fill_rate": 0.75, "stockout_chance": 0.5}
    )
    assert pooled["payoffs"]["by_retailer"] == pytest.approx([2400 + 200 - 70 - 140] * 2)
    assert direct["payoffs"]["by_retailer"] == pytest.approx([2400 + 390 - 200 - 120] * 2)


def test_a_product_that_would_gain_by_going_direct_is_pointed_out():
    result = two_suppliers(freight__outbound__rate=0.04)
    (notice,) = [each for each in result.notices if each.key == "products.0.direct"]
    assert notice.amount == pytest.approx(480 + 40 - 240 - 200) and "Coats" in notice.text
    after = engine.solve(result.scenario.with_values(notice.remedy.changes))
    assert after.optimum.profit == pytest.approx(result.optimum.profit + 80)


def test_the_gain_from_going_direct_counts_the_warehouse_moving():
    """Coats hold the warehouse at their store, so hats travel 300 there and 300 back."""
    result = two_suppliers(
        suppliers=[{"x": -200, "y": 0}, {"x": 100, "y": 0}],
        retailers=[
            {"x": -200, "y": 0, "mean": [30, 0], "sd": [0, 0]},
            {"x": 100, "y": 0, "mean": [0, 10], "sd": [0, 0]},
        ],
        products__1__shortage_cost=90,
        freight__direct={"fixed": 150, "rate": 0.02},
        freight__inbound__fixed=0,
        freight__outbound__fixed=0,
    )
    assert result.plans["warehouse"].warehouse_gains == pytest.approx([150, 150 - 90])
    gains = bypass_gains(result.plans["warehouse"], free_site=True)
    assert gains == pytest.approx([90 - 150, 90 - 150])


def test_q_search_says_that_it_is_for_one_product():
    result = two_suppliers(search__method="q-search")
    assert result.plans["warehouse"].status == "proved"
    assert any("Q-search is for one product" in warning for warning in result.warnings)


def test_simulated_seasons_average_to_each_plans_profit_and_add_the_products_variances():
    data = STUDY_CASES["one_product_bypasses"]["scenario"]
    result = solved(data, network__warehouses=2)
    for kind, risk in simulate(result, 20_000).plans.items():
        error = risk.profits.std() / np.sqrt(20_000)
        assert risk.profits.mean() == pytest.approx(result.plans[kind].profit, abs=4 * error)
    # Never stocked, each unit earns its price less the rush.
    spreads = {"retailers__0__sd": [3, 4], "products__0__shortage_cost": 51}
    seasons = simulate(two_suppliers(**spreads), 20_000).plans["direct"].profits
    assert seasons.std() == pytest.approx(np.hypot(149 * 3, 39 * 4), rel=0.02)
