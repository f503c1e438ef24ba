"""Several products and suppliers, written out again lane by lane and without the engine."""

import json

import numpy as np

from tests import oracle
from tests.support import DATA, varied_data

STUDY_CASES = {case["name"]: case for case in json.loads((DATA / "study_cases.json").read_text())}


def varied_products(seed, size, mode, metric, wide=False):
    """A scenario file with up to four products from up to three suppliers."""
    random, data = np.random.default_rng([seed, 1]), varied_data(seed, size, mode, metric, wide)
    others = varied_data(seed + 1, 2, mode, metric, wide)["retailers"]
    places = [{key: place[key] for key in data["supplier"]} for place in others]
    data["suppliers"] = [data.pop("supplier"), *places][: random.integers(1, 4)]
    options = [
        {},
        {},
        {"price": 90, "unit_cost": 48, "shortage_cost": 95},
        {"when_out": "lost_sale", "goodwill": 7, "service_level": 0.8},
        {"correlation": 0.7, "salvage": 3},
        {"direct": True},
    ]
    data["products"] = [
        {
            "supplier": int(random.integers(len(data["suppliers"]))),
            "size": float(random.uniform(0.2, 3)),
            **options[random.integers(len(options))],
        }
        for _ in range(random.integers(1, 5))
    ]
    for retailer in data["retailers"]:
        means = random.uniform(20, 200, len(data["products"]))
        means *= random.random(len(means)) < 0.8
        spreads = random.choice([0, 0.1, 0.3, 0.5], len(means))
        retailer |= {"mean": means.tolist(), "sd": (means * spreads).tolist()}
    return data | {"format": 2}


def alone(data, row):
    """One product's own figures, in the shape of a scenario with no other."""
    product = data["products"][row]
    money = data["economics"] | {key: product[key] for key in product if key != "size"}
    if money.get("when_out") == "lost_sale":
        money["shortage_cost"] = money["price"] + money.get("goodwill", 0)
    return data | {
        "economics": money,
        "service": data["service"]
        | {"level": product.get("service_level", data["service"]["level"])},
        "demand": data["demand"]
        | {key: product[key] for key in ("correlation", "distribution") if key in product},
    }


def supplied(data, rows, retailers, site, fixed, rate):
    """The best margin less freight of some products, stocked at `site` for these retailers."""
    total = 0.0
    for index, supplier in enumerate(data.get("suppliers") or [data["supplier"]]):
        length = oracle.distance(data, site, oracle.coordinates(supplier))
        charge = oracle.leg(data, fixed, rate, 0, length)
        per_load = oracle.leg(data, fixed, rate, 1, length) - charge
        own = [row for row in rows if data["products"][row].get("supplier", 0) == index]
        if any(retailer["mean"][row] for row in own for retailer in retailers):
            total = total - charge
        for row in own:
            one, freight = alone(data, row), per_load * data["products"][row].get("size", 1)
            demands = [{key: each[key][row] for key in ("mean", "sd")} for each in retailers]
            (mean, sd, floor), money = oracle.pool(one, demands), one["economics"]
            gain = money["shortage_cost"] - money["unit_cost"] - freight
            ratio = np.where(
                gain > 0, gain / max(money["shortage_cost"] - money["salvage"], 1), 0.5
            )
            order = np.maximum(floor, oracle.quantile(one, mean, sd, ratio) * (gain > 0))
            total = total + oracle.margin(one, mean, sd, order) - freight * order
    return total


def profit(data, sites, assignment):
    """Before opening costs. A site's coordinates may be arrays."""
    money, freight, products = data["economics"], data["freight"], data["products"]
    pooled = [row for row, product in enumerate(products) if not product.get("direct")]
    total = -money.get("supplier_fixed_cost", 0)

    def terms(retailer, leg):
        return (retailer.get(f"{leg}_{part}", freight[leg][part]) for part in ("fixed", "rate"))

    for retailer, home in zip(data["retailers"], assignment, strict=True):
        place = oracle.coordinates(retailer)
        own = [row for row in range(len(products)) if home is None or row not in pooled]
        total = total + supplied(data, own, [retailer], place, *terms(retailer, "direct"))
        total = total - retailer.get("fixed_cost", money.get("retailer_fixed_cost", 0))
        load = sum(retailer["mean"][row] * products[row].get("size", 1) for row in pooled)
        if home is not None and load:
            length = oracle.distance(data, sites[home], place)
            total = total - oracle.leg(data, *terms(retailer, "outbound"), load, length)
    for index, site in enumerate(sites):
        members = [
            r for r, home in zip(data["retailers"], assignment, strict=True) if home == index
        ]
        total = total + supplied(data, pooled, members, site, *terms({}, "inbound"))
    return total
