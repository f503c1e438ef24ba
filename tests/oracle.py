"""The model written out again from its specification, slowly and without the engine."""

import numpy as np
from scipy.stats import norm


def coordinates(place):
    return (place["lon"], place["lat"]) if "lat" in place else (place["x"], place["y"])


def distance(data, a, b):
    rules, (dx, dy) = data["distance"], (a[0] - b[0], a[1] - b[1])
    if rules["metric"] == "great_circle":
        half = (
            np.sin(np.radians(dy) / 2) ** 2
            + np.cos(np.radians(a[1])) * np.cos(np.radians(b[1])) * np.sin(np.radians(dx) / 2) ** 2
        )
        length = (
            2
            * {"km": 6371.0088, "mi": 3958.7613}[rules["unit"]]
            * np.arcsin(np.sqrt(np.minimum(half, 1)))
        )
    else:
        length = {
            "euclidean": np.hypot(dx, dy),
            "squared": dx**2 + dy**2,
            "rectilinear": abs(dx) + abs(dy),
        }[rules["metric"]]
    return rules["road_factor"] * length


def leg(data, fixed, rate, quantity, length):
    return (
        fixed
        + rate
        * {
            "quantity": quantity + 0 * length,
            "distance": length,
            "quantity_distance": quantity * length,
        }[data["freight"]["mode"]]
    )


def margin(data, mean, sd, order):
    money = data["economics"]
    z = (order - mean) / (sd or 1)
    short = sd * (norm.pdf(z) - z * norm.sf(z)) if sd else np.maximum(mean - order, 0)
    return (
        money["price"] * mean
        - money["shortage_cost"] * short
        + money["salvage"] * (order - mean + short)
        - money["unit_cost"] * order
    )


def pool(data, retailers):
    """Mean, deviation and floor."""
    rho, level = data["demand"]["correlation"], data["service"]["level"]
    means, sds = (np.array([r[key] for r in retailers], dtype=float) for key in ("mean", "sd"))
    mean, sd = means.sum(), np.sqrt(max((1 - rho) * (sds**2).sum() + rho * sds.sum() ** 2, 0))
    if level == 0:
        return mean, sd, 0.0
    pooled = data["service"]["floor"] == "pooled"
    return (
        mean,
        sd,
        np.maximum(
            (mean + sd * norm.ppf(level)) if pooled else (means + sds * norm.ppf(level)), 0
        ).sum(),
    )


def warehouse_profit(data, site, order):
    """Before the opening cost. The site and the order may be arrays that broadcast."""
    freight, money, retailers = data["freight"], data["economics"], data["retailers"]
    mean, sd, _ = pool(data, retailers)
    inbound = leg(
        data,
        *freight["inbound"].values(),
        order,
        distance(data, site, coordinates(data["supplier"])),
    )
    costs = money["supplier_fixed_cost"]
    for r in retailers:
        fixed, rate = (
            r.get(f"outbound_{part}", freight["outbound"][part]) for part in ("fixed", "rate")
        )
        costs = (
            costs
            + leg(data, fixed, rate, r["mean"], distance(data, site, coordinates(r)))
            + r.get("fixed_cost", money["retailer_fixed_cost"])
        )
    return margin(data, mean, sd, order) - inbound - costs


def order_grid(data, count):
    mean, sd, floor = pool(data, data["retailers"])
    return np.r_[np.linspace(floor, max(floor, mean + 4 * sd), count), max(mean, floor)]
