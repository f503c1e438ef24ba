"""The answer, for several products and suppliers."""

import pytest

import engine
from engine.presentation import advice, answer
from engine.presentation.numbers import Numbers
from tests import product_oracle

EXAMPLE = engine.example("products")


def test_in_the_example_a_warehouse_wins_and_one_product_is_better_sent_direct():
    result = engine.solve(EXAMPLE)
    assert result.recommended == "warehouse"
    assert (result.best.warehouse_gains < 0).tolist() == [False] * 5 + [True]
    assert not any(product.direct for product in EXAMPLE.products)
    assert "invented" in EXAMPLE.name


def two_suppliers(**changes):
    """Two stores with certain demand. A warehouse at North's dock is 10 from each of them."""
    data = {
        "format": 2,
        "suppliers": [{"name": "South", "x": 0, "y": -30}, {"name": "North", "x": 0, "y": 0}],
        "products": [{"name": "Tea", "size": 2}, {"name": "Rice", "supplier": 1, "size": 50}],
        "economics": {"price": 100, "unit_cost": 10, "salvage": 0, "shortage_cost": 100},
        "freight": {
            "mode": "quantity_distance",
            "direct": {"fixed": 500, "rate": 0.02},
            "inbound": {"fixed": 100, "rate": 0.01},
            "outbound": {"fixed": 50, "rate": 0.01},
        },
        "distance": {"metric": "rectilinear"},
        "warehouse": {"opening_cost": 70, "opening_cost_at_retailer": 9000},
        "retailers": [{"x": x, "y": 0, "mean": [10, 20], "sd": [0, 0]} for x in (-10, 10)],
    }
    return engine.solve(engine.Scenario.from_dict(data).with_values(changes))


def test_consolidation_is_the_lane_charges_saved():
    result = two_suppliers()
    (bars,) = answer.why_chart(result).series
    on_load = 0.02 * (40 * 40 + 2000 * 10) - 0.01 * (40 * 30 + 2040 * 10)
    assert dict(zip(bars.x, bars.y, strict=True)) == pytest.approx(
        {
            "Pooling": 0,
            "Consolidation": 4 * 500 - 2 * 100 - 2 * 50,
            "Freight on load": on_load,
            "Opening costs": -70,
            "In all": 1700 + on_load - 70,
        }
    )


def test_the_sentences_name_the_dock_the_products_and_the_lanes():
    sentences = answer.answer_section(two_suppliers(), Numbers()).sentences
    assert sentences[0] == "Pool the stock at the dock of North."
    assert sentences[1].startswith("Order 60 units in all, of 2 products.")
    assert "routes as set" in sentences[2]
    bypassed = two_suppliers(**{"products.0.direct": True})
    assert advice.headline(bypassed, Numbers()).endswith("of North. Send Tea direct.")
    said = answer.answer_section(engine.solve(EXAMPLE), Numbers()).sentences
    assert f"“New warehouse” uses {3 + 24} lanes, and direct shipping {3 * 24}." in said


def test_the_details_give_each_products_order_profit_and_fill_rate():
    *_, orders, profits, filled = answer.answer_tables(two_suppliers(), Numbers())
    assert [row[:3] for row in orders.rows] == [("Tea", 20, 20), ("Rice", 40, 40)]
    assert profits.rows[0][1] == pytest.approx(20 * 90 - 0.02 * 40 * 40 - 2 * 500)
    assert profits.rows[1][2] == pytest.approx(40 * 90 - 200 - 100 - 100 * 2000 / 2040)
    assert filled.rows[0][1:3] == (1, 1)


def test_a_products_gain_is_the_profit_lost_by_sending_it_direct():
    result = engine.solve(EXAMPLE)
    site, table = result.best.warehouses[0].point, answer.answer_tables(result, Numbers())[1]

    def profit(scenario):
        return product_oracle.profit(scenario.to_dict(), [site], [0] * 24)

    for row, (*_, gain) in enumerate(table.rows):
        direct = EXAMPLE.with_values({f"products.{row}.direct": True})
        assert gain == pytest.approx(profit(EXAMPLE) - profit(direct))
