"""Prices and costs can be typed from the top down, and only our own figures make way."""

import pytest

from engine.errors import InputError
from engine.scenario.edits.prices import with_typed, with_typed_products
from engine.scenario.edits.products import with_new_products, without_products
from engine.scenario.edits.starting import starting_scenario

KEYS = [f"economics.{key}" for key in ("price", "unit_cost", "salvage", "shortage_cost")]
NEW = starting_scenario((0, 0), False, "km", "$")  # 120, 45, 20 and 85


def figures(scenario):
    return [scenario.value(key) for key in KEYS]


def typed_cell(scenario, row, key, value):
    products = [product.contents() for product in scenario.products]
    products[row][key] = value
    return with_typed_products(scenario, products, [(row, key)])


@pytest.mark.parametrize("own", [[5, 0.5, 0.1, 3], [0.2, 0.19, -1, 0.3], [9000, 7000, 600, 8000]])
def test_any_product_is_typed_in_the_order_shown(own):
    scenario = NEW
    for key, figure in zip(KEYS, own, strict=True):
        scenario = with_typed(scenario, {key: figure})
    assert figures(scenario) == own and not set(KEYS) & set(scenario.samples)


def test_samples_follow_in_proportion_and_stay_samples():
    cheap = with_typed(NEW, {KEYS[0]: 12})
    assert figures(cheap) == [12, 4.5, 2, 8.5] and set(KEYS[1:]) <= set(cheap.samples)
    assert figures(with_typed(NEW, {KEYS[0]: 60})) == [60, 45, 20, 85]


def test_the_planners_own_cost_never_moves():
    with pytest.raises(InputError, match="unit cost of 40, not 12"):
        with_typed(NEW.with_values({KEYS[1]: 40}), {KEYS[0]: 12})


@pytest.mark.parametrize(
    ("stated", "key", "figure"),
    [
        ({"price": 500}, "unit_cost", 300),
        ({"price": 500, "unit_cost": 400}, "salvage", 300),
        ({"unit_cost": 2, "salvage": 1}, "price", 5),
        ({"unit_cost": 100}, "salvage", 90),
    ],
)
def test_a_figure_that_no_product_uses_refuses_nothing(stated, key, figure):
    scenario = with_new_products(NEW).with_values({"products": [stated] * 2, "samples": []})
    changed = with_typed(scenario, {f"economics.{key}": figure})
    assert changed.product_terms[0] == scenario.product_terms[0].model_copy(update={key: figure})


def test_a_cheap_product_gets_samples_of_its_own_until_they_are_typed():
    two = with_new_products(NEW.with_values({"samples": []}))
    cheap = typed_cell(two, 1, "price", 12)
    assert (cheap.products[1].unit_cost, cheap.products[1].salvage) == (4.5, 2)
    assert cheap.product_terms[0] == two.product_terms[0]
    cheaper = typed_cell(cheap, 1, "unit_cost", 0.9)
    assert (cheaper.products[1].salvage, cheaper.products[1].shortage_cost) == (0.4, 1.7)
    assert cheaper.samples == ("products.1.salvage", "products.1.shortage_cost")
    with pytest.raises(InputError, match=r"unit cost of 0\.9"):
        typed_cell(cheaper, 1, "price", 0.5)


def test_a_products_samples_go_with_it():
    three = with_new_products(NEW.with_values({"samples": []}), ["B", "C"])
    marked = three.with_values({"products.2.salvage": 1, "samples": ["products.2.salvage"]})
    assert without_products(marked, [0]).samples == ("products.1.salvage",)
    assert without_products(marked, [2]).samples == ()
    assert without_products(marked, [0, 1]).samples == ("economics.salvage",)
