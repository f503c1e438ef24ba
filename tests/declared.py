"""A small scenario with an entry in every table, and another value for any declared key."""

from contextlib import suppress

import engine
from engine.errors import InputError
from engine.scenario.schema import TABLES, beyond_place
from engine.scenario.settings import SETTINGS

LEG = {"fixed": 10, "rate": 0.05}
PLAIN = engine.Scenario.from_dict(
    {
        "format": 2,
        "suppliers": [{"name": "Mill", "x": 0, "y": 0}, {"name": "Farm", "x": 5, "y": 9}],
        "products": [{"name": "Tea"}, {"name": "Jam", "supplier": 1}],
        "economics": {"price": 200, "unit_cost": 50, "salvage": 20, "shortage_cost": 70},
        "freight": {"mode": "quantity_distance", "direct": LEG, "inbound": LEG, "outbound": LEG},
        "sites": [{"name": "Quay", "x": 30, "y": 0}],
        "retailers": [
            {"name": "Ayr", "x": 20, "y": 5, "mean": [10, 20], "sd": [2, 4]},
            {"name": "Bath", "x": 40, "y": 9, "mean": [30, 10], "sd": [5, 1]},
        ],
        "lanes": [{"site": 0, "retailer": 0, "cost": 4, "distance": 12}],
    }
)
ALL_YEAR = PLAIN.with_values(
    {"restocking": {"demand_days": 7, "stores_hold_stock": False}, "freight.truck.load": 500}
)
# The first entry's key in each column, but for those that place it or join it to another table.
COLUMN_KEYS = [
    f"{table}.0.{key}"
    for table, columns in TABLES.items()
    for key, column in beyond_place(columns).items()
    if column.kind not in ("reference", "demand")
]


def column_at(key):
    table, _, name = key.split(".")
    return TABLES[table][name]


def plain_for(key):
    """The plain scenario of a kind of study that reads this key."""
    read = PLAIN.policy_reads(key) if key in SETTINGS else column_at(key).applies(PLAIN)
    return PLAIN if read else ALL_YEAR


def in_file(scenario, key):
    """The value at a key, or None for a retailer's or a lane's that the file leaves out."""
    table, *rest = key.split(".")
    if table in ("retailers", "lanes"):
        return scenario.to_dict()[table][0].get(rest[1])
    return scenario.value(key)


def with_another(scenario, key):
    """The scenario with the first of a few values at this key that differs and is accepted."""
    declared = SETTINGS.get(key) or column_at(key)
    by_kind = {"flag": (True, False), "text": ("Other",)}
    inherited = getattr(declared, "setting", "")
    taken = [in_file(scenario, key), scenario.value(inherited) if inherited else None]
    for value in declared.choices or by_kind.get(declared.kind, (0.25, 0.1, 2, 30, 40, 300, 400)):
        if value not in taken:
            with suppress(InputError):
                return scenario.with_values({key: value})
    raise AssertionError(f"None of the values suits {key}.")
