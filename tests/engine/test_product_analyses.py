"""The analyses, for several products and suppliers."""

import numpy as np
import pytest

import engine
from engine.analysis.break_even import sensitivity
from engine.analysis.compare import compare
from engine.analysis.gains import gains
from engine.analysis.near_optimal import loss_map
from engine.analysis.ranges import suggested_range
from engine.analysis.ranking import rank_retailers
from engine.analysis.simulation import simulate
from engine.analysis.sweep import sweep
from engine.presentation import analyses
from engine.presentation.numbers import Numbers
from engine.scenario.edits.places import with_supplier_at
from engine.scenario.edits.products import with_new_products, without_products
from engine.scenario.edits.what_if import varied
from engine.scenario.settings import describe, studied
from tests import product_oracle

EXAMPLE = engine.example("products")
MIXED = EXAMPLE.with_values(
    {
        "products.0.price": None,
        "products.0.unit_cost": 55,
        "products.1.correlation": 0.9,
        "products.2.service_level": 0.95,
        "products.3.when_out": "rush",
        "products.3.shortage_cost": 250,
        "products.4.goodwill": 3,
        "products.5.direct": True,
    }
)
RESULT = engine.solve(MIXED)


def direct_profit(data):
    return product_oracle.profit(data, [], [None] * len(data["retailers"]))


def warehouse_profit(point):
    return product_oracle.profit(MIXED.to_dict(), [point], [0] * 24) - 60_000


@pytest.mark.parametrize("product", [None, 0, 3, 5])
def test_every_suggested_range_is_allowed(product):
    for setting in studied(MIXED, product):
        low, high = suggested_range(MIXED, setting.key)
        assert varied(MIXED, setting.key, low) != varied(MIXED, setting.key, high)


def test_a_label_says_which_products_it_reaches():
    assert describe("products.2.price", MIXED).label == "Selling price of Barbecues"
    assert describe("economics.price", MIXED).label == "Selling price (1 of 6 products)"
    assert describe("demand.correlation", EXAMPLE).label == "Demand correlation"


@pytest.mark.parametrize(
    ("key", "value", "figures"),
    [
        ("scale.price", 1.5, [90, 135, 360, 480, 30, 15]),
        ("products.2.price", 200, [60, 90, 200, 320, 20, 10]),
        ("shift.service_level", 0.1, [0.6, 0.6, 0.999, 0.6, 0.6, 0.6]),
        ("shift.correlation", 0.2, [0.5, 1, 0.5, 0.5, 0.5, 0.5]),
    ],
)
def test_a_what_if_moves_own_and_inherited_figures(key, value, figures):
    data, name = MIXED.to_dict(), key.rpartition(".")[2]
    for product, figure in zip(data["products"], figures, strict=True):
        product[name] = figure
    found = sweep(MIXED, key, [value])
    assert found.points[0].profits["direct"] == pytest.approx(direct_profit(data))
    moved = varied(MIXED, key, value).product_terms
    assert [getattr(product, name) for product in moved] == pytest.approx(figures)


@pytest.mark.slow
def test_the_tornado_moves_all_products_together():
    small = MIXED.with_retailers(MIXED.retailers.take(np.arange(4)))
    small = small.with_values({"freight.mode": "quantity", "warehouse.opening_cost": 9000})
    found = sensitivity(small)
    swings = {swing.key: swing for swing in found.swings}
    assert not {"economics.price", "demand.correlation"} & set(swings)
    assert {"scale.price", "scale.unit_cost"} == set(found.shortened)  # chairs: 60 and 55
    data = small.to_dict()
    for product, terms in zip(data["products"], small.product_terms, strict=True):
        product["price"] = 1.2 * terms.price
    pooled = product_oracle.profit(data, [(0, 0)], [0] * 4) - 9000
    assert swings["scale.price"].raised == pytest.approx(pooled - direct_profit(data))
    sentences = analyses.break_even_section(found, Numbers()).sentences
    assert any(line.startswith("Shift in all correlations, now 0: ") for line in sentences)


def test_at_the_ends_of_the_fair_change_in_prices_one_side_earns_what_it_does_today():
    found = gains(engine.solve(EXAMPLE))
    today, ends = found.payoffs["direct"], found.to_dict()["wholesale_change"]
    low, high = (
        engine.solve(
            EXAMPLE.with_values(
                {
                    f"products.{row}.wholesale_price": product.wholesale_price * (1 + change)
                    for row, product in enumerate(EXAMPLE.products)
                }
            )
        ).to_dict()["plans"]["warehouse"]["payoffs"]
        for change in ends
    )
    assert low["supplier"] == pytest.approx(today.supplier)
    assert high["retailers"] == pytest.approx(today.retailers.sum())
    assert found.to_dict()["wholesale_range"] is None
    said = " ".join(analyses.gains_section(found, Numbers()).sentences)
    assert "the suppliers earn" in said and f"to {100 * ends[1]:+.2f}%" in said


def test_who_gains_names_the_product_with_no_wholesale_price():
    unpriced = {"economics.wholesale_price": None, "products.1.wholesale_price": None}
    with pytest.raises(engine.InputError, match="none for Parasols"):
        gains(engine.solve(EXAMPLE.with_values(unpriced)))


def test_a_comparison_matches_products_by_name():
    now = with_new_products(without_products(MIXED, [0]), ["Hoses"])
    now = now.with_values({"products.0.price": 99, "products.4.direct": False})
    now = with_supplier_at(now.with_values({"products.1.supplier": 2}), (13.41, 52.52), 1)
    means = now.retailers.means[:, 0] + [10, -10, 0, 0, 0, 0]  # the total stays
    now = now.with_retailers(now.retailers.edited(0, {"mean": means}))
    after = engine.solve(now)
    changes, _, profits = analyses.comparison_section(compare(RESULT, after), "A", Numbers()).tables
    assert changes.rows[0][0] == "Poznań works"
    assert changes.rows[1:] == [
        ["Products in one only", "Garden chairs", "Hoses"],
        ["Selling price of Parasols", "€90.00", "€99.00"],
        ["Supplier of Barbecues", "Poznań works", "Rotterdam port"],
        ["Potting compost always direct", "Yes", "No"],
        ["Retailers edited", "", "Paris (demand for Parasols and Barbecues)"],
    ]
    assert sum(row[3] for row in profits.rows) == pytest.approx(
        after.best.profit - RESULT.best.profit
    )


def test_the_ranking_and_the_near_optimal_area_agree_with_the_oracle():
    profits = sorted(warehouse_profit(MIXED.retailers.point(row)) for row in range(24))
    assert rank_retailers(RESULT, 5).profits == pytest.approx(profits[:-6:-1])
    area = loss_map(RESULT, 2000)
    for row, column in ((0, 0), (20, 30)):
        loss = RESULT.optimum.profit - warehouse_profit((area.x[column], area.y[row]))
        assert area.losses[row, column] == pytest.approx(loss, abs=0.01)


def test_simulated_seasons_average_the_expected_profit():
    for kind, risk in simulate(RESULT, 4000).plans.items():
        error = risk.profits.std() / 4000**0.5
        assert risk.profits.mean() == pytest.approx(RESULT.plans[kind].profit, abs=4 * error)
