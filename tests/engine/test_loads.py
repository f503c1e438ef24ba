"""Handling and the report's orders go by load, which is units times size."""

import numpy as np
import pytest

import engine
from engine.plans.problem import Problem
from engine.presentation.numbers import Numbers
from engine.workbook.sheets.what_to_do import action_sections


def bulky_and_small():
    """Demand is certain: 10 sofas and 20 lamps, a load of 10 × 3 + 20 × 0.5 = 40."""
    data = {
        "format": 2,
        "supplier": {"x": 0, "y": 0},
        "products": [{"name": "Sofa", "size": 3}, {"name": "Lamp", "size": 0.5}],
        "retailers": [{"name": "Ayr", "x": 5, "y": 0, "mean": [10, 20], "sd": [0, 0]}],
        "economics": {"price": 200, "unit_cost": 50, "salvage": 20, "shortage_cost": 200},
        "freight": {
            "mode": "quantity_distance",
            "direct": {"fixed": 0, "rate": 0.1},
            "inbound": {"fixed": 0, "rate": 0.1},
            "outbound": {"fixed": 7, "rate": 0.2},
        },
        "warehouse": {"handling_cost": 2},
    }
    return engine.Scenario.from_dict(data)


def test_the_search_charges_handling_by_load():
    cost = Problem(bulky_and_small()).warehousing.delivery_cost(np.array([5.0]))
    assert cost == pytest.approx([7 + 40 * 0.2 * 5 + 40 * 2])


def test_the_report_gives_each_order_and_its_load():
    orders = action_sections(engine.solve(bulky_and_small()), Numbers())[0].tables[0]
    assert [tuple(row[-2:]) for row in orders.rows] == [(10, 30), (20, 10)]
