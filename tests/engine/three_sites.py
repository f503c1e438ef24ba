"""A study of freight and buildings on a line, in which every figure can be worked by hand.

The plant is at 0 and its freight to a warehouse is free. A unit costs $1 a mile from a warehouse,
and $3 a mile when it is shipped direct. Each site costs $1,000 a year. Today Mid serves everyone.

    x        100    200    300
    site     West   Mid    East
    store    A      B      C
    units    30     5      20
"""

from engine import Scenario
from engine.scenario.edits import named_what_ifs

STORES = (("A", 100, 30, "West"), ("B", 200, 5, "Westland"), ("C", 300, 20, "East"))
SITES = (("West", 100), ("Mid", 200), ("East", 300))


def three_sites(*changes):
    scenario = Scenario.from_dict(
        {
            "format": 3,
            "supplier": {"name": "Plant", "x": 0, "y": 0},
            "retailers": [
                {"name": name, "x": x, "y": 0, "mean": mean, "group": group, "today": 1}
                for name, x, mean, group in STORES
            ],
            "sites": [{"name": name, "x": x, "y": 0} for name, x in SITES],
            "restocking": {"demand_days": 365},
            "freight": {
                "mode": "quantity_distance",
                "direct": {"fixed": 0, "rate": 3},
                "inbound": {"fixed": 0, "rate": 0},
                "outbound": {"fixed": 0, "rate": 1},
            },
            "warehouse": {"opening_cost": 1_000},
            "network": {"warehouses": "auto", "candidates": "sites"},
        }
    )
    return scenario.with_values({key: value for each in changes for key, value in each.items()})


def with_what_if(scenario, name, *changes):
    """Add a what-if, each of whose changes is given as the arguments of `change_of`."""
    made = [named_what_ifs.change_of(scenario, *change) for change in changes]
    return named_what_ifs.with_what_if(scenario, name, made)
