"""Every network among a few listed sites, priced and judged without the engine."""

import itertools

import numpy as np
from scipy import special

from tests import oracle
from tests.product_oracle import alone, varied_products
from tests.support import METRICS, MODES, varied_data


def varied_request(seed, most_retailers=7, crowded=False):
    """A scenario file that asks for a network among listed sites, under some mix of rules.

    A `crowded` one has products, capacities, kept sites, locks, today's network and quotes at once.
    """
    random = np.random.default_rng([seed, 2])

    def pick(*options):
        return options[random.integers(len(options))]

    candidates = pick("sites", "sites", "sites", "retailers")
    size = int(random.integers(3, (most_retailers if candidates == "sites" else 4) + 1))
    count, shape = pick(2, 3, 4), (pick(*MODES, MODES[2]), pick(*METRICS))
    make = varied_products if crowded else pick(varied_data, varied_data, varied_products)
    data = make(seed, size, *shape) | {"format": 2}
    retailers, suppliers = data["retailers"], suppliers_of(data)
    places = varied_data(seed + 2, count, *shape)["retailers"]
    sites = [{key: place[key] for key in suppliers[0]} for place in places]
    if pick(True, False, False, False):
        for retailer in retailers:
            retailer["sd"] = (0 * np.array(retailer["sd"])).tolist()
    total = max(_loads(data).sum(), 1.0)
    tight, kept, locks, today = (random.random(4) < [0.45, 0.4, 0.25, 0.25]) | crowded
    for site in sites:
        site |= pick({}, {"opening_cost": pick(0, 300, 3000)})
        site |= pick({}, {}, {"handling_cost": pick(0, 1, 6)})
        site |= pick({}, {"existing": True}, {}, {"pinned": True}) if kept else {}
        site |= pick({}, {"capacity": total * random.uniform(0.15, 0.8)}) if tight else {}
    data["warehouse"] |= {"handling_cost": pick(0, 0, 2)}
    data["warehouse"] |= {"capacity": total * random.uniform(0.3, 0.7)} if tight else {}
    data["demand"] |= {"distribution": pick("normal", "normal", "normal", "gamma")}
    data["economics"] |= pick({}, {}, {}, {"shortage_cost": 48})
    for retailer in retailers:
        if locks and random.random() < 0.3:
            retailer["locked"] = pick("direct", *range(count))
        if today:
            retailer["today"] = pick("direct", *range(count))
    lengths = [
        float(oracle.distance(data, oracle.coordinates(site), oracle.coordinates(retailer)))
        for site in sites
        for retailer in retailers
    ]
    ends = {"supplier": len(suppliers), "site": count, "retailer": size}
    quoted = 0.3 if crowded else pick(0, 0, 0.3)
    data["lanes"] = [
        {first: a, second: b} | pick(cost, distance, cost | distance)
        for first, second in itertools.combinations(ends, 2)
        for a, b in itertools.product(range(ends[first]), range(ends[second]))
        for cost, distance in [({"cost": random.uniform(0, 25)}, {"distance": pick(*lengths)})]
        if random.random() < quoted
    ]
    limit = 1.001 * float(np.quantile(lengths, random.uniform(0.2, 0.9))) + 1
    data["network"] = {
        "warehouses": pick("auto", "auto", "auto", 1, 2, 2, 3, count),
        "candidates": candidates,
        "allow_direct": pick(True, False),
        "max_distance": pick(None, limit),
    }
    if random.random() < 0.15:
        data["plan"] = {
            "warehouses": [
                {"site": row, **{key: sites[row][key] for key in suppliers[0]}} for row in (0, 1)
            ],
            "assignment": [0, 1, *(pick(0, 1, None) for _ in range(size - 2))],
        }
    return data | {"sites": sites}


def with_limits(data, seed):
    """A request with today's network, perhaps a limit on changes, and perhaps unavailable sites."""
    random = np.random.default_rng([seed, 4])
    used = [row for row in range(len(data["sites"])) if random.random() < 0.55]
    sources = [*used, *used, "direct"]
    for retailer in data["retailers"]:
        retailer["today"] = sources[random.integers(len(sources))]
    for site in data["sites"]:
        site |= {"available": False} if random.random() < 0.15 else {}
    if seed % 2 == 0:  # few rules and dear direct shipping, so that each further change may pay
        data["network"] |= {"warehouses": "auto", "allow_direct": True}
        data["freight"]["direct"]["fixed"] += 5_000
        for place in (*data["sites"], *data["retailers"]):
            for key in ("existing", "pinned", "locked"):
                place.pop(key, None)
    data["network"]["max_changes"] = [None, 0, 1, 1, 2, 3][random.integers(6)]
    return {key: value for key, value in data.items() if key != "plan"} | {"format": 3}


class Enumeration:
    """`profits` has an entry for each assignment, and -inf where a rule but the count is broken.

    The sources are the own sites, then the retailers' places if they are candidates, then direct.
    """

    def __init__(self, data):
        self.data, self.loads = data, _loads(data)
        retailers, sites, rules = data["retailers"], data["sites"], data["network"]
        size = len(retailers)
        self.holds = (np.arange(2**size)[:, None] >> np.arange(size)) & 1
        self.products = data.get("products", [{}])
        self.pooled = [row for row, each in enumerate(self.products) if not each.get("direct")]
        self.locks = [retailer.get("locked") for retailer in retailers]
        self.idle = []
        values = [self._own_site(row) for row in range(len(sites))]
        if rules["candidates"] == "retailers":
            values += [self._warehouse(place, None) for place in retailers]
        values.append(self._direct())
        self.shape = (len(values),) * size
        choices = np.indices(self.shape).reshape(size, -1)
        masks = [2 ** np.arange(size) @ (choices == source) for source in range(len(values))]
        money = data["economics"]
        fixed = money["supplier_fixed_cost"] + sum(oracle.fixed_cost(data, r) for r in retailers)
        self.profits = sum(value[mask] for value, mask in zip(values, masks, strict=True)) - fixed
        self.counts = sum(mask > 0 for mask in masks[:-1]) + len(self.idle)
        today = {retailer.get("today") for retailer in retailers}
        self.changes = sum(
            ((mask > 0) | (row in self.idle)) != (row in today and row < len(sites))
            for row, mask in enumerate(masks[:-1])
        )

    def best(self, count, changes=None):
        wanted = True if count == "auto" else self.counts == count
        wanted &= True if changes is None else self.changes <= changes
        return float(self.profits.max(where=wanted, initial=-np.inf))

    def profit_of(self, plan):
        own = len(self.data["sites"])
        homes = [own + p.retailer if p.own_site is None else p.own_site for p in plan.premises]
        sources = np.array([*homes, self.shape[0] - 1])[plan.assignment]
        index = np.ravel_multi_index(sources, self.shape)
        return self.profits[index] if self.counts[index] == len(homes) else -np.inf

    def _own_site(self, row):
        site = self.data["sites"][row]
        values = self._warehouse(site, row)
        if not site.get("available", True):
            values[1:] = -np.inf
        elif not (site.get("existing") or site.get("pinned") or row in self.locks):
            values[1:] -= 0 if self.data["network"]["candidates"] == "sites" else np.inf
        elif row in self.locks or self._reaches(site, row).any():
            values[0] = -np.inf
        else:
            self.idle.append(row)
            values[0] = -self._opening(site, row)
        return values

    def _opening(self, place, row):
        usual = self.data["warehouse"]
        if row is not None:
            return place.get("opening_cost", 0 if place.get("existing") else usual["opening_cost"])
        at_retailer = usual["opening_cost_at_retailer"]
        return usual["opening_cost"] if at_retailer is None else at_retailer

    def _deliveries(self, place, row):
        return [
            self._lane(place, each, oracle.lane(self.data, each, "outbound"), site=row, retailer=i)
            for i, each in enumerate(self.data["retailers"])
        ]

    def _reaches(self, place, row):
        limit = self.data["network"]["max_distance"] or np.inf
        near = np.array([length <= limit for *_, length in self._deliveries(place, row)])
        return near & [lock in (None, row) for lock in self.locks]

    def _warehouse(self, place, row):
        """What it earns with each set of retailers."""
        data, terms = self.data, self.data["warehouse"] | place
        charges, rates, _ = np.transpose(self._deliveries(place, row))
        charges *= (self.loads > 0) | ("products" not in data)
        values = self._stocked(
            self.pooled, self.holds, place, oracle.lane(data, {}, "inbound"), row
        )
        values -= self.holds @ (charges + (rates + terms["handling_cost"]) * self.loads)
        bypassing = [k for k in range(len(self.products)) if k not in self.pooled]
        values += self.holds @ self._each_direct(bypassing) - self._opening(place, row)
        values[self.holds @ ~self._reaches(place, row) > 0] = -np.inf
        values[self.holds @ self.loads > terms.get("capacity", np.inf)] = -np.inf
        values[0] = 0
        return values

    def _direct(self):
        allowed = self.data["network"]["allow_direct"]
        barred = [not allowed or lock not in (None, "direct") for lock in self.locks]
        values = self.holds @ self._each_direct(range(len(self.products)))
        return np.where(self.holds @ barred > 0, -np.inf, values)

    def _each_direct(self, products):
        data = self.data
        return [
            self._stocked(
                products, self.holds[[2**i]], each, oracle.lane(data, each, "direct"), None, i
            )[0]
            for i, each in enumerate(data["retailers"])
        ]

    def _stocked(self, products, holds, place, terms, site, retailer=None):
        """The best margin less freight of these products at a place, for each row of `holds`."""
        data, total = self.data, np.zeros(len(holds))
        means, sds = demand_of(data)
        for index, supplier in enumerate(suppliers_of(data)):
            own = [row for row in products if self.products[row].get("supplier", 0) == index]
            if not own:
                continue
            charge, rate, _ = self._lane(
                supplier, place, terms, supplier=index, site=site, retailer=retailer
            )
            total -= charge * ((holds @ means[own].sum(axis=0) > 0) | ("products" not in data))
            for row in own:
                one = alone(data, row) if "products" in data else data
                freight = rate * self.products[row].get("size", 1)
                total += _best_margin(one, holds, means[row], sds[row], freight)
        return total

    def _lane(self, start, end, terms, **ends):
        """Its charge, its freight per load and its length."""
        data, named = self.data, {key: row for key, row in ends.items() if row is not None}
        quotes = [q for q in data["lanes"] if len(named) == 2 and named.items() <= q.items()]
        quote = quotes[0] if quotes else {}
        length = oracle.distance(data, oracle.coordinates(start), oracle.coordinates(end))
        length = quote.get("distance", length)
        if "cost" in quote:
            return terms[0], quote["cost"], length
        charge = oracle.leg(data, *terms, 0, length)
        return charge, oracle.leg(data, *terms, 1, length) - charge, length


def suppliers_of(data):
    return data.get("suppliers") or [data["supplier"]]


def demand_of(data):
    """Means and deviations, with a row for each product."""
    return (
        np.array([np.atleast_1d(each[key]) for each in data["retailers"]], dtype=float).T
        for key in ("mean", "sd")
    )


def _loads(data):
    sizes = [0 if p.get("direct") else p.get("size", 1) for p in data.get("products", [{}])]
    return sizes @ next(demand_of(data))


def quantile(data, mean, sd, share):
    if not oracle.is_gamma(data):
        return np.maximum(mean + sd * special.ndtri(share), 0)
    uncertain, shape, scale = _gamma(mean, sd)
    return np.where(uncertain, scale * special.gammaincinv(shape, share), mean)


def _gamma(mean, sd):
    uncertain = (mean > 0) & (sd > 0)
    mean, sd = np.where(uncertain, [mean, sd], 1)
    return uncertain, (mean / sd) ** 2, sd**2 / mean


def _shortfall(data, mean, sd, order):
    if oracle.is_gamma(data):
        uncertain, shape, scale = _gamma(mean, sd)
        tails = special.gammaincc([shape + 1, shape], order / scale)
        short = mean * tails[0] - order * tails[1]
    else:
        uncertain, z = sd > 0, (order - mean) / np.where(sd > 0, sd, 1)
        short = sd * (np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) - z * special.ndtr(-z))
    return np.where(uncertain, short, np.maximum(mean - order, 0))


def _best_margin(data, holds, means, sds, freight):
    money, rho, level = data["economics"], data["demand"]["correlation"], data["service"]["level"]
    mean = holds @ means
    sd = np.sqrt(np.maximum((1 - rho) * (holds @ sds**2) + rho * (holds @ sds) ** 2, 0))
    if level == 0:
        order = 0 * mean
    elif data["service"]["floor"] == "pooled":
        order = quantile(data, mean, sd, level)
    else:
        order = holds @ quantile(data, means, sds, level)
    gain = money["shortage_cost"] - money["unit_cost"] - freight
    if gain > 0:
        share = gain / (money["shortage_cost"] - money["salvage"])
        order = np.maximum(order, quantile(data, mean, sd, share))
    short = _shortfall(data, mean, sd, order)
    income = money["price"] * mean + money["salvage"] * (order - mean + short)
    return income - money["shortage_cost"] * short - (money["unit_cost"] + freight) * order
