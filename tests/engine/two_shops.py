"""An all-year scenario that is small enough to work by hand.

Two shops stand together, 100 miles from the supplier, and each sells 10 units a day. A unit costs
$40, and so $10 a year to hold. The service level asks for two deviations. Shipping direct and the
warehouse both have a cover of four weeks, over which a week's deviation doubles.
"""

import json
from statistics import NormalDist

from engine import Scenario
from tests.support import DATA

WORKED = [case["scenario"] for case in json.loads((DATA / "restocking_cases.json").read_text())]
# The units in each kind of stock, when shipping direct and with a warehouse at the shops.
DIRECT_STOCK = {"cycle": 20 * 3.5, "safety": 2 * 2 * (21 + 28), "travelling": 0}
STORE_SPREAD = (9 / 7) ** 0.5
POOLED_STOCK = {
    "cycle": 20 * 3.5 + 20 * 3.5,
    "safety": 2 * 2 * 35 + 2 * STORE_SPREAD * (21 + 28),
    "travelling": 20 * 2,
}
DIRECT_COST = 36_500 + 10 * sum(DIRECT_STOCK.values())
POOLED_COST = 7_300 + 3_650 + 5_000 + 10 * sum(POOLED_STOCK.values())
# Today both shops are shipped direct.
TODAY = {"retailers.0.today": "direct", "retailers.1.today": "direct"}
FREIGHT_ONLY = {"economics.unit_cost": 0}


def two_shops(*changes):
    scenario = Scenario.from_dict(
        {
            "format": 3,
            "supplier": {"name": "Plant", "x": 0, "y": 0},
            "retailers": [
                {"name": name, "x": 100, "y": 0, "mean": 70, "sd": sd}
                for name, sd in (("A", 21), ("B", 28))
            ],
            "economics": {"unit_cost": 40},
            "service": {"level": NormalDist().cdf(2)},
            "restocking": {
                "demand_days": 7,
                "holding_rate": 0.25,
                "supplier_lead_days": 21,
                "delivery_lead_days": 2,
                "direct_every_days": 7,
                "inbound_every_days": 14,
                "outbound_every_days": 7,
            },
            "freight": {
                "mode": "quantity_distance",
                "direct": {"fixed": 0, "rate": 0.05},
                "inbound": {"fixed": 0, "rate": 0.01},
                "outbound": {"fixed": 0, "rate": 0.05},
            },
            "warehouse": {"opening_cost": 5_000, "handling_cost": 0.5},
        }
    )
    return scenario.with_values({key: value for each in changes for key, value in each.items()})
