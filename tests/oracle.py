"""The model written out again from its specification, slowly and without the engine."""

import numpy as np
from scipy.stats import gamma, norm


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


def is_gamma(data):
    return data["demand"].get("distribution") == "gamma"


def quantile(data, mean, sd, share):
    if not is_gamma(data):
        return np.maximum(mean + sd * norm.ppf(share), 0)
    if not (mean and sd):
        return mean + 0 * share
    return gamma.ppf(share, (mean / sd) ** 2, scale=sd**2 / mean)


def shortfall(data, mean, sd, order):
    if not sd or (is_gamma(data) and not mean):
        return np.maximum(mean - order, 0)
    if is_gamma(data):
        shape, scaled = (mean / sd) ** 2, order * mean / sd**2
        return mean * gamma.sf(scaled, shape + 1) - order * gamma.sf(scaled, shape)
    z = (order - mean) / sd
    return sd * (norm.pdf(z) - z * norm.sf(z))


def margin(data, mean, sd, order):
    money, short = data["economics"], shortfall(data, mean, sd, order)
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
    stocks = [(mean, sd)] if data["service"]["floor"] == "pooled" else zip(means, sds, strict=True)
    return mean, sd, sum(quantile(data, *stock, level) for stock in stocks)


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


def lane(data, retailer, kind):
    """The fee and the rate of a retailer's direct or outbound leg."""
    usual = data["freight"][kind]
    return [retailer.get(f"{kind}_{part}", usual[part]) for part in ("fixed", "rate")]


def stock_point(data, retailers, site, fee, rate):
    """A warehouse, or one retailer shipped direct, that orders what pays best."""
    money, length = data["economics"], distance(data, site, coordinates(data["supplier"]))
    mean, sd, floor = pool(data, retailers)
    gain = money["shortage_cost"] - money["unit_cost"]
    gain -= leg(data, 0, rate, 1, length) - leg(data, 0, rate, 0, length)
    share = gain / (money["shortage_cost"] - money["salvage"])
    order = max(floor, mean + sd * norm.ppf(share)) if gain > 0 else floor
    z = (order - mean) / sd
    return {
        "order": order,
        "retailer_count": len(retailers),
        "mean": mean,
        "sd": sd,
        "short": sd * (norm.pdf(z) - z * norm.sf(z)),
        "stockout_chance": norm.sf(z),
        "inbound_distance": length,
        "inbound_freight": leg(data, fee, rate, order, length),
    }


def plan(data, sites=(), opening_cost=0, assignment=None):
    """Every figure of a plan. With no assignment, the only site, if any, serves everyone."""
    money, retailers = data["economics"], data["retailers"]
    assignment = assignment or [0 if sites else None] * len(retailers)
    inbound = data["freight"]["inbound"]
    warehouses = []
    for index, site in enumerate(sites):
        served = [r for r, source in zip(retailers, assignment, strict=True) if source == index]
        stock = stock_point(data, served, site, inbound["fixed"], inbound["rate"])
        warehouses.append(stock | {"opening_cost": opening_cost})
    rows = [
        shipped_direct(data, r) if k is None else delivered(data, r, sites[k], warehouses[k])
        for r, k in zip(retailers, assignment, strict=True)
    ]
    direct = [row["stock"] for row, k in zip(rows, assignment, strict=True) if k is None]
    demand, order, short = (
        sum(stock[key] for stock in warehouses + direct) for key in ("mean", "order", "short")
    )
    income = {
        "revenue": money["price"] * demand,
        "salvage": money["salvage"] * (order - demand + short),
    }
    costs = {
        "purchase": money["unit_cost"] * order,
        "shortage": money["shortage_cost"] * short,
        "direct_freight": sum(stock["inbound_freight"] for stock in direct),
        "inbound_freight": sum(stock["inbound_freight"] for stock in warehouses),
        "outbound_freight": sum(row["outbound"] for row in rows),
        "fixed": money["supplier_fixed_cost"] + sum(fixed_cost(data, r) for r in retailers),
        "opening": opening_cost * len(sites),
        "handling": 0.0,
    }
    return {
        "profit": sum(income.values()) - sum(costs.values()),
        "total_order": order,
        "breakdown": income | costs,
        "warehouses": warehouses,
        "assignment": assignment,
        "fulfilment": {
            "order_to_demand": np.mean([r["stock"]["order"] / r["stock"]["mean"] for r in rows]),
            "fill_rate": 1 - short / demand,
            "stockout_chance": np.mean([row["stock"]["stockout_chance"] for row in rows]),
        },
        "stocks": [row["stock"] for row in rows],
        **{key: np.array([row[key] for row in rows]) for key in ("bought", "distance", "earns")},
    }


def own_site(data, index):
    site = data["sites"][index]
    usual = 0 if site.get("existing") else data["warehouse"]["opening_cost"]
    return plan(data, [coordinates(site)], site.get("opening_cost") or usual)


def fixed_cost(data, retailer):
    return retailer.get("fixed_cost", data["economics"]["retailer_fixed_cost"])


def shipped_direct(data, retailer):
    money = data["economics"]
    stock = stock_point(data, [retailer], coordinates(retailer), *lane(data, retailer, "direct"))
    buying = data | {"economics": money | {"unit_cost": money["wholesale_price"]}}
    sales = margin(buying, stock["mean"], stock["sd"], stock["order"])
    return {
        "stock": stock,
        "bought": stock["order"],
        "distance": stock["inbound_distance"],
        "outbound": 0,
        "earns": sales - stock["inbound_freight"] - fixed_cost(data, retailer),
    }


def delivered(data, retailer, site, warehouse):
    money, length = data["economics"], distance(data, site, coordinates(retailer))
    outbound = leg(data, *lane(data, retailer, "outbound"), retailer["mean"], length)
    sales = (money["price"] - money["wholesale_price"]) * retailer["mean"]
    return {
        "stock": warehouse,
        "bought": retailer["mean"],
        "distance": length,
        "outbound": outbound,
        "earns": sales - outbound - fixed_cost(data, retailer),
    }


def seasons(data, count):
    """Drawn demand, with a row for each season."""
    means, sds = (np.array([r[key] for r in data["retailers"]]) for key in ("mean", "sd"))
    covariance = data["demand"]["correlation"] * np.outer(sds, sds)
    np.fill_diagonal(covariance, sds**2)
    return np.random.default_rng(1).multivariate_normal(means, covariance, count)


def lived_through(data, figures, demand):
    """The profit, and the order over demand, of a `plan` in each of the `seasons`."""
    money, costs = data["economics"], figures["breakdown"]
    paid_ahead = ("purchase", "direct_freight", "inbound_freight", "fixed", "opening")
    profit = money["price"] * demand.sum(axis=1) - sum(costs[key] for key in paid_ahead)
    ratios = []
    for row, stock in enumerate(figures["stocks"]):
        sharing = [other is stock for other in figures["stocks"]]
        wanted = demand[:, sharing].sum(axis=1)
        left = stock["order"] - wanted
        profit += np.where(left > 0, money["salvage"], money["shortage_cost"]) * left / sum(sharing)
        ratios.append(stock["order"] / wanted)
        if figures["assignment"][row] is not None:
            fee, rate = lane(data, data["retailers"][row], "outbound")
            profit -= leg(data, fee, rate, demand[:, row], figures["distance"][row])
    return profit, np.mean(ratios, axis=0)
