"""Stock that is ordered up to a level at regular intervals, all year."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from engine.arrays import Floats, Values, added
from engine.costing.demand.distribution import Distribution
from engine.costing.demand.mixed import Mixed
from engine.costing.stock.policy import (
    Analysis,
    Demand,
    Holdings,
    Line,
    ProductCells,
    Stock,
    StockBound,
    StockCells,
    StockPoint,
    StockPolicy,
)
from engine.costing.stock.restocking_bound import RestockingBound

DAYS_A_YEAR = 365.0
_YEAR = f"{DAYS_A_YEAR:g}"
# The keys of the report's columns for the fields of `Units`.
UNIT_COLUMNS = ("cycle_units", "safety_units", "travelling_units")
# A total safety stock under this share of the levels is left over from rounding, and counts as 0.
_ROUNDING = 1e-12


class Cycle(NamedTuple):
    """The timing of a stock point's orders, in days.

    Attributes
    ----------
    lead
        From an order to its arrival [L].
    interval
        Between its orders [R].
    onward
        Between its own deliveries to stores that hold stock, or 0 if it has none [r].

    Examples
    --------
    >>> Cycle(lead=28, interval=14, onward=7).cover
    35
    """

    lead: Values
    interval: Values
    onward: Values = 0.0

    @property
    def cover(self) -> Values:
        """The days of demand that the order-up-to level must cover: P = L + R − r."""
        return self.lead + self.interval - self.onward

    @property
    def cycle_days(self) -> Values:
        """The days of demand that are held as cycle stock, on average: (R − r)/2."""
        return (self.interval - self.onward) / 2


def deviation_over(days: Values, sd: Values, demand_days: Values, growth: Values) -> Floats:
    """Return the deviation over some `days`, given the deviation `sd` over `demand_days`.

    >>> float(deviation_over(28, sd=10, demand_days=7, growth=0.5))
    20.0
    """
    return np.asarray(sd * ((days / demand_days) ** growth * (days > 0)))


def order_up_to(
    distribution: Distribution | Mixed, mean: Floats, sd: Floats, service_level: Values
) -> Floats:
    """Return the level for a cover with this demand: its mean, plus a safety stock of at least 0.

    >>> from engine.costing.demand.normal import Normal
    >>> round(float(order_up_to(Normal(), 100, 20, 0.95)), 2)  # 100 + 20 × 1.645
    132.9
    """
    return np.maximum(mean, distribution.quantile(mean, sd, service_level))


class Units(NamedTuple):
    """The average units in each kind of stock. The fields are the keys of the policy's `lines`."""

    cycle_stock: Floats
    safety_stock: Floats
    travelling_stock: Floats


class Restocking(StockPolicy):
    """Every stock point orders up to a level at regular intervals, and pays to hold its stock.

    Its `Demand` is that of a year, and a `Stock`'s order is the order-up-to level. A customer who
    finds no stock waits, so all demand is shipped and a `Stock` is never short.

    Attributes
    ----------
    cycles
        The timing at each kind of stock point. Stores have none unless they hold stock.
    holding_cost
        What it costs to hold one unit for a year, in money.
    """

    label = "restocking all year"
    objective = Line("Yearly cost", -1)
    lines: ClassVar[Mapping[str, Line]] = {
        "cycle_stock": Line("Cycle stock", -1),
        "safety_stock": Line("Safety stock", -1),
        "travelling_stock": Line("Travelling stock", -1),
    }
    certain_lines = frozenset({"cycle_stock", "travelling_stock"})
    inputs = frozenset(
        {
            "restocking.demand_days",
            "restocking.holding_rate",
            "restocking.stores_hold_stock",
            "restocking.supplier_lead_days",
            "restocking.delivery_lead_days",
            "restocking.direct_every_days",
            "restocking.inbound_every_days",
            "restocking.outbound_every_days",
            "restocking.error_growth",
            "freight.truck.load",
            "freight.truck.rate",
        }
    )
    analyses = frozenset({Analysis.BACKTEST})
    workings: ClassVar[Mapping[str, tuple[str, str]]] = {
        "cover": ("Days to cover", "fine"),
        "cover_mean": ("Demand over those days", "fine"),
        "cover_sd": ("Deviation over those days", "fine"),
        "order": ("Order up to", "fine"),
        "cycle_units": ("Cycle stock", "fine"),
        "safety_units": ("Safety stock", "fine"),
        "travelling_units": ("Travelling stock", "fine"),
    }

    def __init__(self, figure: Callable[[str], Floats], families: Sequence[Distribution]) -> None:
        super().__init__(figure, families)
        self.unit_cost, self.service_level = figure("unit_cost"), figure("service_level")
        self.holding_cost = figure("holding_rate") * self.unit_cost
        self.error_growth, self._demand_days = figure("error_growth"), figure("demand_days")
        self._correlation = figure("correlation")
        self.unit_margin = 0 * self.unit_cost
        lead, self._travel_days = figure("lead_days"), figure("delivery_lead_days")
        inbound, outbound = figure("inbound_every_days"), figure("outbound_every_days")
        in_stores = figure("stores_hold_stock")
        self.cycles = {
            StockPoint.DIRECT: Cycle(lead, figure("direct_every_days")),
            StockPoint.WAREHOUSE: Cycle(lead, inbound, np.minimum(outbound, inbound) * in_stores),
        }
        if in_stores.any():
            self.cycles[StockPoint.STORE] = Cycle(self._travel_days, outbound)
        # The searches ask many times, so what a year's demand is multiplied by is worked out here.
        self._to_cover = {point: self._shares(cycle.cover) for point, cycle in self.cycles.items()}
        self._to_units = {point: self._unit_shares(point) for point in self.cycles}

    def _unit_shares(self, point: StockPoint) -> Floats:
        """Return the share of a year's mean in each field of `Units`.

        The safety stock is the level less the mean over the cover, so its share is negative.
        """
        cycle, travel_days = self.cycles[point], self._travel_days * (point is StockPoint.WAREHOUSE)
        return np.array([cycle.cycle_days, -cycle.cover, travel_days]) / DAYS_A_YEAR

    def _shares(self, days: Values) -> tuple[Values, Floats]:
        """Return the shares of a year's mean, and of its deviation, that fall in so many days."""
        return days / DAYS_A_YEAR, deviation_over(days, 1.0, DAYS_A_YEAR, self.error_growth)

    def demand(self, mean: Floats, sd: Floats) -> Demand:
        yearly = mean * (DAYS_A_YEAR / self._demand_days)
        yearly_sd = deviation_over(DAYS_A_YEAR, sd, self._demand_days, self.error_growth)
        return super().demand(yearly, yearly_sd)

    def over_cover(self, point: StockPoint, demand: Demand) -> tuple[Floats, Floats]:
        """Return the mean and the deviation of demand over the cover of these stock points."""
        of_mean, of_sd = self._to_cover[point]
        return demand.mean * of_mean, demand.sd * of_sd

    def least_order(self, mean: Floats, sd: Floats) -> Floats:
        """There is no floor, since the service level sets the level itself."""
        return np.zeros(mean.shape)

    def best_order(self, point: StockPoint, demand: Demand, unit_freight: Values) -> Floats:
        """Return the order-up-to level, which is the same whatever the freight costs."""
        level = order_up_to(self.distribution, *self.over_cover(point, demand), self.service_level)
        fits = np.shape(unit_freight) in ((), level.shape)
        return level if fits else level + 0 * unit_freight

    def shipped(self, demand: Demand, order: Floats) -> Floats:
        """A year's demand is shipped, whatever the level."""
        return demand.mean if demand.mean.shape == order.shape else demand.mean + 0 * order

    def stock(self, point: StockPoint, demand: Demand, order: Floats) -> Stock:
        return Stock(point, demand, order, np.zeros(order.shape))

    def store_stock(self, demand: Demand) -> Stock | None:
        point = StockPoint.STORE
        if point not in self.cycles:
            return None
        return self.stock(point, demand, self.best_order(point, demand, 0.0))

    def stockout_chance(self, stock: Stock) -> Floats:
        """Return the chance of running out between one delivery and the next."""
        mean, sd = self.over_cover(stock.point, stock.demand)
        return self.distribution.stockout_chance(mean, sd, stock.order)

    def unmet(self, stock: Stock) -> Floats:
        """Return the units a year that have to wait.

        In each cycle those are the units that are missing just before the next delivery, less
        those that were still missing just after the last.
        """
        cycle, (mean, sd, _) = self.cycles[stock.point], stock.demand
        until_delivery = self._shares(np.maximum(cycle.cover - cycle.interval, 0.0))
        before, after = (
            self.distribution.shortfall(mean * of_mean, sd * of_sd, stock.order)
            for of_mean, of_sd in (self._to_cover[stock.point], until_delivery)
        )
        return np.clip((before - after) * DAYS_A_YEAR / cycle.interval, 0.0, mean)

    def units(self, stock: Stock) -> Units:
        """Return the average units held. Those on their way to retailers count at the warehouse."""
        cycle, less_cover, travelling = self._to_units[stock.point] * stock.demand.mean
        return Units(cycle, stock.order + less_cover, travelling)

    def total_units(self, holdings: Holdings) -> Floats:
        """Return a row for each field of `Units`, with a column for each product."""
        first, *others = (
            self._to_units[stock.point][:, :, 0] * added(stock.demand.mean.T)
            for stock in holdings.stocks
        )
        total = sum(others, first)
        safety = holdings.order + total[1]
        total[1] = safety * (safety > _ROUNDING * holdings.order)
        return total

    def margin(self, stock: Stock) -> Floats:
        beyond_level = self._to_units[stock.point].sum(axis=0) * stock.demand.mean
        return -self.holding_cost * (stock.order + beyond_level)

    def amounts(self, holdings: Holdings) -> Floats:
        return self.holding_cost.T * self.total_units(holdings)

    def bound(self, demand: Demand, unit_freight: Floats, pooled_floor: bool) -> StockBound:
        point = StockPoint.WAREHOUSE
        cycle, _, travelling = self._to_units[point]
        return RestockingBound(
            self.families,
            demand,
            self._correlation,
            self.service_level,
            self.holding_cost,
            to_cover=self._to_cover[point],
            other_stock=cycle + travelling,
        )

    # The report. Its formulas read the settings of restocking from the cells of the same names.

    def columns(self, point: StockPoint) -> tuple[str, ...]:
        """Shortages have no columns, as they cost nothing and the service level is an input."""
        sends = point is StockPoint.WAREHOUSE
        return tuple(key for key in self.workings if sends or key != "travelling_units")

    def working_values(self, stock: Stock, unit_freight: Floats) -> dict[str, Floats]:
        mean, sd = self.over_cover(stock.point, stock.demand)
        cover = self.cycles[stock.point].cover + 0 * mean
        units = dict(zip(UNIT_COLUMNS, self.units(stock), strict=True))
        return {"cover": cover, "cover_mean": mean, "cover_sd": sd, **units}

    @staticmethod
    def yearly_mean_formula(mean: str) -> str:
        """Write for Excel the mean that `demand` gives."""
        return f"{mean}*{_YEAR}/demand_days"

    @staticmethod
    def yearly_sd_formula(product: ProductCells, sd: str) -> str:
        """Write for Excel the deviation that `demand` gives."""
        return f"{sd}*({_YEAR}/demand_days)^{product.figure('error_growth')}"

    def least_order_formula(self, product: ProductCells, mean: str, sd: str) -> str:
        return "0"

    def order_formulas(
        self, point: StockPoint, product: ProductCells, cell: StockCells, unit_freight: str
    ) -> dict[str, str]:
        lead, between = self._cycle_formulas(point, product)
        cover, mean, sd = map(cell, ("cover", "cover_mean", "cover_sd"))
        growth, service = map(product.figure, ("error_growth", "service_level"))
        quantile = product.by_shape(lambda shape: shape.quantile_formula(mean, sd, service))
        daily = f"{cell('mean')}/{_YEAR}"
        return {
            "cover": f"{lead}+{between}",
            "cover_mean": f"{daily}*{cover}",
            "cover_sd": f"IF({cover}>0,{cell('sd')}*({cover}/{_YEAR})^{growth},0)",
            "order": f"MAX({mean},{quantile})",
            "cycle_units": f"{daily}*{between}/2",
            "safety_units": f"{cell('order')}-{mean}",
            "travelling_units": f"{daily}*delivery_lead_days",
        }

    def _cycle_formulas(self, point: StockPoint, product: ProductCells) -> tuple[str, str]:
        """Return the formulas for L and for R − r of the `Cycle` at this kind of stock point."""
        if point is StockPoint.STORE:
            return "delivery_lead_days", "outbound_every_days"
        lead = product.figure("lead_days")
        if point is StockPoint.DIRECT:
            return lead, "direct_every_days"
        if StockPoint.STORE in self.cycles:
            return lead, "MAX(0,inbound_every_days-outbound_every_days)"
        return lead, "inbound_every_days"

    def stock_formulas(
        self, point: StockPoint, product: ProductCells, cell: StockCells, unit_freight: str
    ) -> dict[str, str]:
        return self.order_formulas(point, product, cell, unit_freight)

    def shipped_formula(self, cell: StockCells) -> str:
        return cell("mean")

    def amount_formulas(self, product: ProductCells, cell: StockCells) -> dict[str, str]:
        holding = f"holding_rate*{product.figure('unit_cost')}"
        pairs = zip(self.lines, UNIT_COLUMNS, strict=True)
        return {line: f"{holding}*{cell(units)}" for line, units in pairs}
