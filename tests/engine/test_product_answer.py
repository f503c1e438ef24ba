"""The answer, for several products and suppliers."""

import engine

EXAMPLE = engine.example("products")


def test_in_the_example_a_warehouse_wins_and_one_product_is_better_sent_direct():
    result = engine.solve(EXAMPLE)
    assert result.recommended == "warehouse"
    assert (result.best.warehouse_gains < 0).tolist() == [False] * 5 + [True]
    assert not any(product.direct for product in EXAMPLE.products)
    assert "invented" in EXAMPLE.name
