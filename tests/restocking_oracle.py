"""Restocking all year, stated a second time, for every network among a few listed sites."""

import numpy as np

from tests import oracle
from tests.network_oracle import Enumeration, demand_of, quantile, suppliers_of, varied_request


def restocked_request(seed, crowded=False):
    """One of the varied requests for a network, restocked all year in some varied way."""
    data, random = varied_request(seed, crowded=crowded), np.random.default_rng([seed, 3])

    def pick(*options):
        return options[random.integers(len(options))]

    days = pick(30, 91, 365)
    data["restocking"] = {
        "demand_days": days,
        "holding_rate": pick(0.25, 0.25, 2),
        "supplier_lead_days": pick(0, 10, 60),
        "delivery_lead_days": pick(0, 2, 9),
        "direct_every_days": pick(14, 60),
        "inbound_every_days": pick(7, 30, 90),
        "outbound_every_days": pick(7, 30),
        "stores_hold_stock": pick(True, False),
        "error_growth": pick(0.5, 0.5, 0.8, 1),
    }
    data["service"]["level"] = pick(0.3, 0.7, 0.95, 0.95, 0.99)
    data["demand"]["distribution"] = pick("normal", "gamma")
    data["freight"] |= pick({}, {"truck": {"load": pick(20, 200), "rate": pick(0.3, 3)}})
    if random.random() < 0.1:
        data["economics"]["unit_cost"] = 0
    for supplier in suppliers_of(data):
        supplier |= pick({}, {}, {"lead_days": pick(3, 40)})
    for product in data.get("products", ()):
        product |= pick({}, {"error_growth": pick(0, 0.7)})
    for retailer in data["retailers"]:
        retailer |= pick({}, {"deliveries": pick(2, 100)})
        retailer["sd"] = (pick(1, 1, 1, 4, 20) * np.array(retailer["sd"])).tolist()
        if random.random() < 0.1:
            retailer |= {key: (0 * np.array(retailer[key])).tolist() for key in ("mean", "sd")}
    for place in (data["warehouse"], *data["sites"]):
        if "capacity" in place:
            place["capacity"] *= 365 / days
    return data | {"format": 3}


class RestockedEnumeration(Enumeration):
    """Its `data` has each retailer's mean for a year, and its deviation as the file has it."""

    def __init__(self, data):
        self.timing = data["restocking"]
        periods = 365 / self.timing["demand_days"]
        yearly = [each | {"mean": periods * np.array(each["mean"])} for each in data["retailers"]]
        super().__init__(data | {"retailers": yearly})

    def _warehouse(self, place, row):
        timing, alone = self.timing, np.eye(len(self.loads))
        lead, every = timing["delivery_lead_days"], timing["outbound_every_days"]
        costs = np.zeros(len(alone))
        for product, means in zip(
            range(len(self.products)), next(demand_of(self.data)), strict=True
        ):
            if product in self.pooled:
                costs += self._holding_cost(product) * means / 365 * lead
                costs += timing["stores_hold_stock"] * self._stock_cost(product, alone, lead, every)
        return super()._warehouse(place, row) - self.holds @ costs

    def _deliveries(self, place, row):
        lanes = []
        for index, each in enumerate(self.data["retailers"]):
            count = 365 / self.timing["outbound_every_days"]
            count = count if self.timing["stores_hold_stock"] else each.get("deliveries", count)
            terms = oracle.lane(self.data, each, "outbound")
            ends = {"site": row, "retailer": index}
            cost = self._freight(place, each, terms, self.loads[index], count, ends)
            lanes.append((cost, 0, self._lane(place, each, terms, **ends)[2]))
        return lanes

    def _stocked(self, products, holds, place, terms, site, retailer=None):
        timing, costs = self.timing, np.zeros(len(holds))
        every, onward = timing["direct_every_days"], 0
        if retailer is None:
            every = timing["inbound_every_days"]
            onward = timing["stores_hold_stock"] * min(every, timing["outbound_every_days"])
        means = next(demand_of(self.data))
        for index, supplier in enumerate(suppliers_of(self.data)):
            own = [row for row in products if self.products[row].get("supplier", 0) == index]
            load = holds @ ([self.products[row].get("size", 1) for row in own] @ means[own])
            ends = {"supplier": index, "site": site, "retailer": retailer}
            costs += self._freight(supplier, place, terms, load, 365 / every, ends)
            lead = supplier.get("lead_days", timing["supplier_lead_days"])
            costs += sum(self._stock_cost(row, holds, lead, every, onward) for row in own)
        return -costs

    def _freight(self, start, end, terms, yearly_load, deliveries, ends):
        charge, rate, length = self._lane(start, end, terms, **ends)
        load, truck = yearly_load / deliveries, self.data["freight"].get("truck")
        named = {key: row for key, row in ends.items() if row is not None}
        quoted = len(named) == 2 and any(
            "cost" in quote and named.items() <= quote.items() for quote in self.data["lanes"]
        )
        cost, by_both = rate * load, self.data["freight"]["mode"] == "quantity_distance"
        if truck and by_both and "retailer" in named and not quoted:
            cost = np.minimum(cost, length * truck["rate"] * np.maximum(1, load / truck["load"]))
        return deliveries * (charge + cost) * (load > 0)

    def _holding_cost(self, product):
        unit_cost = self.products[product].get("unit_cost", self.data["economics"]["unit_cost"])
        return self.timing["holding_rate"] * unit_cost

    def _stock_cost(self, product, holds, lead, every, onward=0):
        """What one product's cycle and safety stock cost a year, for each row of `holds`."""
        data, timing = self.data, self.timing
        own = data["demand"] | timing | {"service_level": data["service"]["level"]}
        own |= self.products[product]
        means, sds = (figures[product] for figures in demand_of(data))
        rho, daily, cover = own["correlation"], holds @ means / 365, lead + every - onward
        sd = np.sqrt(np.maximum((1 - rho) * (holds @ sds**2) + rho * (holds @ sds) ** 2, 0))
        sd *= (cover / timing["demand_days"]) ** own["error_growth"] if cover else 0
        safety = np.zeros(len(holds))
        if own["service_level"]:
            level = quantile({"demand": own}, daily * cover, sd, own["service_level"])
            safety = np.maximum(level - daily * cover, 0)
        return self._holding_cost(product) * (daily * (every - onward) / 2 + safety)
