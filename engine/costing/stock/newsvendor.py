"""Stock that is ordered once for a season. Source: Zhi, Li and Chen (2025), section 4."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar

import numpy as np

from engine.arrays import TINY, Floats, Values
from engine.costing.demand.distribution import Distribution
from engine.costing.stock.newsvendor_bound import NewsvendorBound
from engine.costing.stock.policy import (
    Analysis,
    Demand,
    Holdings,
    Line,
    ProductCells,
    Stock,
    StockCells,
    StockPoint,
    StockPolicy,
)

# From this many orders on, it pays to pick out those that need working out.
_MANY_ORDERS = 400


class Newsvendor(StockPolicy):
    """Every stock point orders Q units before the season, and then meets a demand of D.

    It earns s·D + v·(Q − D + short) − c·Q − b·short, where short = max(D − Q, 0). Revenue is
    counted on all demand, so the cost of a lost sale includes its price.

    Attributes
    ----------
    price, unit_cost, salvage, shortage_cost
        What a unit sells for [s], costs to buy [c], fetches if it is left over [v], and costs if
        it is missing [b]. All are in money for each unit.
    service_level
        The least chance of not running out [γ].

    Examples
    --------
    A unit left over costs 1 and a unit short costs 3, so the order covers 75% of seasons.

    >>> from engine.costing.demand.normal import Normal
    >>> figures = dict(price=9, unit_cost=2, salvage=1, missing_unit_cost=5, service_level=0)
    >>> policy, demand = Newsvendor(figures.get, [Normal()]), Demand(mean=100, sd=20, floor=0)
    >>> round(float(policy.best_order(StockPoint.DIRECT, demand, unit_freight=0)), 2)
    113.49
    """

    label = "one season"
    objective = Line("Expected profit", 1)
    lines: ClassVar[Mapping[str, Line]] = {
        "revenue": Line("Sales", 1),
        "salvage": Line("Leftovers sold", 1),
        "purchase": Line("Stock bought", -1),
        "shortage": Line("Running out", -1),
    }
    inputs = frozenset(
        {
            "economics.price",
            "economics.salvage",
            "economics.when_out",
            "economics.shortage_cost",
            "economics.goodwill",
            "economics.wholesale_price",
            "service.floor",
            "search.method",
            "search.q_step",
        }
    )
    analyses = frozenset({Analysis.RISK, Analysis.BACKTEST, Analysis.GAINS, Analysis.Q_SEARCH})
    workings: ClassVar[Mapping[str, tuple[str, str]]] = {"ratio": ("Critical ratio", "percent")}

    def __init__(self, figure: Callable[[str], Floats], families: Sequence[Distribution]) -> None:
        super().__init__(figure, families)
        self.price, self.unit_cost = figure("price"), figure("unit_cost")
        self.salvage, self.shortage_cost = figure("salvage"), figure("missing_unit_cost")
        self.service_level = figure("service_level")
        self.unit_margin = self.price - self.unit_cost
        # The searches ask many times, so what depends on the product alone is worked out here.
        self._underage = self.shortage_cost - self.unit_cost
        self._per_demand, self._per_order = self.price - self.salvage, self.salvage - self.unit_cost
        self._mismatch = self.shortage_cost - self.salvage
        prices = np.array([self.price, self.salvage, self.unit_cost, self.shortage_cost])
        self._line_prices = prices.reshape(len(self.lines), -1)
        self._positive_mismatch = np.maximum(self._mismatch, TINY)

    def least_order(self, mean: Floats, sd: Floats) -> Floats:
        """The stock that meets the service level: quantile(γ)."""
        return self.distribution.quantile(mean, sd, self.service_level)

    def best_order(self, point: StockPoint, demand: Demand, unit_freight: Values) -> Floats:
        """Q = max(floor, quantile(critical ratio)), at every kind of stock point."""
        share = self.critical_ratio(unit_freight)
        if point is StockPoint.DIRECT and share.size >= _MANY_ORDERS:
            # A retailer's floor is a quantile too, so only a higher share needs the slow quantile.
            higher = np.logical_or.reduce(share > self.service_level).nonzero()[0]
            if 2 * len(higher) < share.shape[1]:
                order = demand.floor.copy()
                order[:, higher] = self._order_for(demand.at(higher), share[:, higher])
                return order
        return self._order_for(demand, share)

    def _order_for(self, demand: Demand, share: Floats) -> Floats:
        return np.maximum(demand.floor, self.distribution.quantile(demand.mean, demand.sd, share))

    def critical_ratio(self, unit_freight: Values) -> Floats:
        """The chance of covering demand at which one more unit just pays, or 0 if none does.

        It is (b − c − t)/(b − v), where t is the `unit_freight`.
        """
        return np.maximum(self._underage - unit_freight, 0.0) / self._positive_mismatch

    def shipped(self, demand: Demand, order: Floats) -> Floats:
        """The whole order is shipped, whether or not it sells."""
        return order

    def margin(self, stock: Stock) -> Floats:
        return self._earned(stock.demand.mean, stock.order, stock.short, slice(None))

    def realised_margin(self, product: int, sold: Floats, order: float, short: Floats) -> Floats:
        return self._earned(sold, order, short, product)

    def _earned(self, demand: Floats, order: Values, short: Floats, rows: int | slice) -> Floats:
        earned = self._per_demand[rows] * demand + self._per_order[rows] * order
        return earned - self._mismatch[rows] * short

    def amounts(self, holdings: Holdings) -> Floats:
        _, demand, order, short = holdings
        return self._line_prices * np.array([demand, order - demand + short, order, short])

    def bound(self, demand: Demand, unit_freight: Floats, pooled_floor: bool) -> NewsvendorBound:
        return NewsvendorBound(
            self.families,
            demand,
            overage=self.unit_cost + unit_freight - self.salvage,
            mismatch=self._mismatch,
            pooled_level=self.service_level if pooled_floor else None,
            best_order=lambda sites, pools: self.best_order(
                StockPoint.WAREHOUSE, pools, unit_freight[:, sites]
            ),
        )

    def working_values(self, stock: Stock, unit_freight: Floats) -> dict[str, Floats]:
        return {"ratio": self.critical_ratio(unit_freight)}

    def least_order_formula(self, product: ProductCells, mean: str, sd: str) -> str:
        return _quantile_formula(product, mean, sd, product.figure("service_level"))

    def order_formulas(
        self, point: StockPoint, product: ProductCells, cell: StockCells, unit_freight: str
    ) -> dict[str, str]:
        missing, cost, salvage = map(product.figure, ("missing_unit_cost", "unit_cost", "salvage"))
        underage = f"MAX(0,{missing}-{cost}-{unit_freight})"
        quantile = _quantile_formula(product, cell("mean"), cell("sd"), cell("ratio"))
        return {
            "ratio": f"IF({missing}>{cost},{underage}/({missing}-{salvage}),0)",
            "order": f"MAX({cell('least_order')},{quantile})",
        }

    def shipped_formula(self, cell: StockCells) -> str:
        return cell("order")

    def amount_formulas(self, product: ProductCells, cell: StockCells) -> dict[str, str]:
        mean, order, short = map(cell, ("mean", "order", "short"))
        return {
            "revenue": f"{product.figure('price')}*{mean}",
            "salvage": f"{product.figure('salvage')}*({order}-{mean}+{short})",
            "purchase": f"{product.figure('unit_cost')}*{order}",
            "shortage": f"{product.figure('missing_unit_cost')}*{short}",
        }


def _quantile_formula(product: ProductCells, mean: str, sd: str, share: str) -> str:
    return product.by_shape(lambda shape: shape.quantile_formula(mean, sd, share))
