"""A stock policy that is simple enough to check by hand, and is judged by cost."""

from typing import ClassVar

import numpy as np

from engine import Scenario
from engine.costing.stock.policy import Line, Slopes, StockBound, StockPoint, StockPolicy

HOLDING_RATE = 0.25
# The deviations that each kind of stock point orders beyond its mean.
FACTORS = {StockPoint.DIRECT: 2, StockPoint.WAREHOUSE: 2, StockPoint.STORE: 1}


class SafetyFactor(StockPolicy):
    """It pays to hold half the mean and all the safety stock, and ships the expected demand."""

    label = "steady stock"
    objective = Line("Yearly cost", -1)
    lines: ClassVar = {"cycle": Line("Cycle stock", -1), "safety": Line("Safety stock", -1)}
    inputs = analyses = frozenset()
    workings: ClassVar = {"spare": ("Spare units", "fine")}

    def __init__(self, figure, families):
        super().__init__(figure, families)
        self.holding = HOLDING_RATE * figure("unit_cost")
        self.unit_margin = 0 * self.holding

    def least_order(self, mean, sd):
        return 0 * mean

    def best_order(self, point, demand, unit_freight):
        return demand.mean + FACTORS[point] * demand.sd + 0 * unit_freight

    def shipped(self, demand, order):
        return demand.mean + 0 * order

    def margin(self, stock):
        return -self.holding * (stock.order - stock.demand.mean / 2)

    def amounts(self, holdings):
        mean = sum(stock.demand.mean.sum(axis=1) for stock in holdings.stocks)
        return self.holding.T * np.array([mean / 2, holdings.order - mean])

    def bound(self, demand, unit_freight, pooled_floor):
        return ExactBound(self.holding)

    def working_values(self, stock, unit_freight):
        return {"spare": stock.order - stock.demand.mean}

    def least_order_formula(self, product, mean, sd):
        return "0"

    def order_formulas(self, point, product, cell, unit_freight):
        return {
            "spare": f"{FACTORS[point]}*{cell('sd')}",
            "order": f"{cell('mean')}+{cell('spare')}",
        }

    def shipped_formula(self, cell):
        return cell("mean")

    def amount_formulas(self, product, cell):
        holding = f"{HOLDING_RATE}*{product.figure('unit_cost')}"
        return {"cycle": f"{holding}*{cell('mean')}/2", "safety": f"{holding}*{cell('spare')}"}


class StockInStores(SafetyFactor):
    def store_stock(self, demand):
        return self.stock(StockPoint.STORE, demand, self.best_order(StockPoint.STORE, demand, 0.0))


class ExactBound(StockBound):
    exact_if_certain = True

    def __init__(self, holding):
        self.holding = holding

    def slopes(self, sites, pools):
        holding = self.holding * np.ones(len(sites))
        return Slopes(holding / 2, holding * FACTORS[StockPoint.WAREHOUSE], 0 * holding)


def use_policy(monkeypatch, policy):
    """Have every scenario hold its stock by this policy."""
    monkeypatch.setattr(Scenario, "policy", policy)


def three_stores():
    stores = zip("ABC", (100, 110, 120), (100, 200, 400), (30, 40, 120), strict=True)
    return Scenario.from_dict(
        {
            "format": 1,
            "supplier": {"x": 0, "y": 0},
            "retailers": [
                {"name": name, "x": x, "y": 0, "mean": mean, "sd": sd}
                for name, x, mean, sd in stores
            ],
            # A season would warn of this price and this rush cost. They must play no part here.
            "economics": {"price": 5000, "unit_cost": 10, "salvage": 0, "shortage_cost": 1},
            "freight": {
                "mode": "quantity_distance",
                "direct": {"fixed": 20, "rate": 0.05},
                "inbound": {"fixed": 0, "rate": 0.01},
                "outbound": {"fixed": 20, "rate": 0.05},
            },
            "warehouse": {"opening_cost": 300},
        }
    )
