"""Published location problems as scenarios, whose profit is minus the published cost."""

import csv

import numpy as np

import engine
from tests.support import outside

HOLMBERG = {
    "p1": 8848,
    "p13": 8252,
    "p26": 10771,
    "p30": 11331,
    "p41": 6589,
    "p50": 8741,
    "p58": 37239,
    "p71": 25540,
}
CAP124 = 950_608.43
# By rate and number of sites. Only "auto" pays the sites' fixed costs.
DASKIN = {
    (0.5, "auto"): 783_813.59,
    (5, "auto"): 2_869_787.77,
    (1, 5): 875_469.49,
    (1, 20): 250_300.01,
}


def located(supplier, retailers, sites, rate, count="auto", **more):
    """Demand is certain and always stocked, and only opening and outbound freight cost anything."""
    free = {"fixed": 0, "rate": 0}
    data = {
        "format": 2,
        "supplier": supplier,
        "retailers": [retailer | {"sd": 0} for retailer in retailers],
        "sites": sites,
        "economics": {"price": 1 + 1e-12, "unit_cost": 1, "salvage": 0, "shortage_cost": 1e6},
        "freight": {
            "mode": "quantity_distance",
            "direct": free,
            "inbound": free,
            "outbound": {"fixed": 0, "rate": rate},
        },
        "network": {"warehouses": count, "candidates": "sites", "allow_direct": False},
    }
    return engine.Scenario.from_dict(data | more)


def daskin(rate, count):
    with outside("daskin88.csv").open() as file:
        nodes = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
    places = [{"lat": node["lat"], "lon": node["lon"]} for node in nodes]
    retailers = [
        place | {"mean": node["demand"]} for place, node in zip(places, nodes, strict=True)
    ]
    costs = [node["fixed_cost"] if count == "auto" else 0 for node in nodes]
    sites = [place | {"opening_cost": cost} for place, cost in zip(places, costs, strict=True)]
    return located(places[0], retailers, sites, rate, count)


def capacitated(capacities, fixed_costs, demands, costs):
    """`costs` has a row for each customer: that of serving all its demand from each site."""
    origin = {"x": 0, "y": 0}
    sites = [
        origin | {"capacity": capacity, "opening_cost": cost}
        for capacity, cost in zip(capacities.tolist(), fixed_costs.tolist(), strict=True)
    ]
    lanes = [
        {"site": site, "retailer": row, "cost": float(cost / demands[row])}
        for (row, site), cost in np.ndenumerate(costs)
    ]
    return located(origin, [origin | {"mean": d} for d in demands.tolist()], sites, 0, lanes=lanes)


def holmberg(name):
    numbers = np.array(outside(f"holmberg/{name}.txt").read_text().split(), dtype=float)
    sites, customers = numbers[:2].astype(int)
    *columns, costs = np.split(numbers[2:], [sites, 2 * sites, 2 * sites + customers])
    return capacitated(*columns, costs.reshape(customers, sites))


def beasley(name):
    numbers = np.array(outside(f"{name}.txt").read_text().split(), dtype=float)
    count = int(numbers[0])
    sites, customers = (
        numbers[2 : 2 + 2 * count].reshape(-1, 2),
        numbers[2 + 2 * count :].reshape(-1, count + 1),
    )
    return capacitated(*sites.T, customers[:, 0], customers[:, 1:])
