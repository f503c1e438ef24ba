"""One all-year plan through the past: what it promised, and what it really held, met and cost."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.analysis.past_reviews import PastReviews
from engine.analysis.replenishment import Ledger, supply_in_full, supply_through
from engine.arrays import Flags, Floats, Ints
from engine.costing.stock.policy import Stock, StockPoint
from engine.monitor import Monitor
from engine.plans.flows import fill_rate
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.plans.warehousing import by_warehouse


class Performance(NamedTuple):
    """How a plan does, on average.

    Attributes
    ----------
    stock
        The units on hand at all its stock points, without those that are travelling.
    in_stock
        The share of the retailers' delivery cycles in which their source of stock lasts.
    fill_rate
        The share of demand that does not have to wait.
    cost
        For a year.
    """

    stock: float
    in_stock: float
    fill_rate: float
    cost: float


class Service(NamedTuple):
    """Counts that add up over stock points and products.

    A warehouse's cycle counts once for each of its customers, but only once among the `trials`.
    """

    cycles: float = 0.0
    lasted: float = 0.0
    trials: float = 0.0
    sold: float = 0.0
    unmet: float = 0.0

    @classmethod
    def total(cls, parts: Sequence["Service"]) -> "Service":
        return cls(*map(sum, zip(*parts, strict=True)))

    @property
    def in_stock(self) -> float:
        return self.lasted / self.cycles if self.cycles else 1.0

    @property
    def fill_rate(self) -> float:
        return _filled(fill_rate(self.unmet, self.sold))


class Outcome(NamedTuple):
    """`own_service` has an entry for each product, and counts only stock that retailers hold."""

    promised: Performance
    real: Performance
    trials: float
    own_service: Sequence[Service]


class Held(NamedTuple):
    """One product's stock at the stock points of one kind, with a column for each.

    `columns` are their rows among the retailers, or their indices among the warehouses.
    """

    point: StockPoint
    columns: Ints
    ledger: Ledger
    # The average units on hand that were promised in each period.
    promised: Floats


class PlanReplay:
    """Replays one plan's sites and sources.

    `problems` has the scenario as each of the past's fits would have had it. Pricing the plan in
    them gives both its promises and its safety stocks.
    """

    def __init__(self, today: Plan, past: PastReviews, problems: Sequence[Problem]) -> None:
        self._today, self._past = today, past
        self._plans = [price(problem, today.design) for problem in problems]

    def held(self, product: int) -> Iterator[Held]:
        """Live through one product's sales at each kind of stock point that holds it."""
        past, plan = self._past.products[product], self._today
        own = plan.stocked_at_retailer[product]
        if own.any():
            direct = self._at_retailers(StockPoint.DIRECT, product, own)
            supply_in_full(direct.ledger, past.sold[:, own])
            yield direct
        if own.all():
            return
        point = StockPoint.WAREHOUSE
        expected, active = self._pooled(past.expected[point] * past.active), past.active
        columns = np.arange(len(plan.premises))
        warehouses = self._stocked(point, product, columns, expected, self._pooled(active) > 0)
        if StockPoint.STORE in past.schedules:
            stores = self._at_retailers(StockPoint.STORE, product, ~own)
            sources = plan.assignment[~own]
            supply_through(warehouses.ledger, stores.ledger, sources, past.sold[:, ~own])
            yield stores
        else:
            supply_in_full(warehouses.ledger, self._pooled(past.sold))
        yield warehouses

    def outcome(self, carried: Sequence[Problem], coverage: float, monitor: Monitor) -> Outcome:
        """Score the periods after the warm-up.

        `carried` has, for each fit, the problem whose demand is what was really sold. It prices
        everything but the stock on hand. The plan bears only the `coverage` of its opening costs,
        or a thin history would count against every warehouse.
        """
        past, count = self._past, len(self._past.products)
        on_hand, own, pooled = np.zeros(count), list[Service](), list[Service]()
        promised_stock = 0.0
        for product in range(count):
            monitor.step(product / count)
            at_retailers = []
            for held in self.held(product):
                on_hand[product] += held.ledger.on_hand[past.scored].sum(axis=1).mean()
                promised_stock += held.promised[past.scored].sum(axis=1).mean()
                if held.point is not StockPoint.WAREHOUSE:
                    at_retailers.append(self._service(held, product))
                elif StockPoint.STORE not in past.products[product].schedules:
                    pooled.append(self._service(held, product))
            own.append(Service.total(at_retailers))
        service, plans = Service.total([*own, *pooled]), self._plans
        untested = (1 - coverage) * self._today.breakdown.opening
        promised = Performance(
            float(promised_stock),
            1 - self._average([plan.stockout_chance for plan in plans]),
            self._average([_filled(plan.fill_rate) for plan in plans]),
            self._average([plan.cost for plan in plans]) - untested,
        )
        others = [_cost_but_stock_on_hand(price(each, self._today.design)) for each in carried]
        holding = float(on_hand @ self._today.problem.assortment.restocking.holding_cost[:, 0])
        cost = self._average(others) + holding - untested
        real = Performance(float(on_hand.sum()), service.in_stock, service.fill_rate, cost)
        return Outcome(promised, real, service.trials, own)

    def _average(self, by_fit: Sequence[float]) -> float:
        return float(np.array(by_fit)[self._past.fit_of[self._past.scored]].mean())

    def _pooled(self, figures: Floats | Flags) -> Floats:
        return by_warehouse(figures, self._today.assignment, len(self._today.premises))

    def _at_retailers(self, point: StockPoint, product: int, rows: Flags) -> Held:
        past = self._past.products[product]
        expected, active = past.expected[point][:, rows], past.active[:, rows]
        return self._stocked(point, product, np.flatnonzero(rows), expected, active)

    def _stocked(
        self, point: StockPoint, product: int, columns: Ints, expected: Floats, active: Flags
    ) -> Held:
        """Set each period's level to the forecast of its cover, plus the latest safety stock."""
        cycle, safety = self._units[point][:, :, product][:, self._past.fit_of][:, :, columns]
        ledger = Ledger(self._past.products[product].schedules[point], expected + safety, active)
        return Held(point, columns, ledger, cycle + safety)

    @cached_property
    def _units(self) -> dict[StockPoint, Floats]:
        """The cycle and the safety stock, for each fit, product and stock point."""
        by_point: dict[StockPoint, list[Sequence[Floats]]] = {}
        for plan in self._plans:
            for stock in _stocks(plan):
                units = plan.problem.assortment.restocking.units(stock)
                by_point.setdefault(stock.point, []).append((units.cycle_stock, units.safety_stock))
        return {point: np.swapaxes(units, 0, 1) for point, units in by_point.items()}

    def _service(self, held: Held, product: int) -> Service:
        """Count the cycles and the units of stock points that customers draw on."""
        past, ledger, scored = self._past.products[product], held.ledger, self._past.scored
        stocking = np.array([fit.mean > 0 for fit in past.fits])[self._past.fit_of]
        if held.point is StockPoint.WAREHOUSE:
            retailers = self._pooled(past.active & stocking)
            sold, unmet = self._pooled(past.sold), ledger.unmet
        else:
            recorded = past.recorded[:, held.columns]
            retailers = (recorded & stocking[:, held.columns]).astype(np.float64)
            sold, unmet = past.sold[:, held.columns] * recorded, ledger.unmet * recorded
        cycles = retailers * ledger.cycle_ends[:, None]
        counts = cycles, cycles * ledger.in_stock, cycles > 0, sold, unmet
        return Service(*(float(each[scored].sum()) for each in counts))


def _stocks(plan: Plan) -> list[Stock]:
    """What each kind of stock point would hold, with a column for every retailer or warehouse."""
    stocks = plan.problem.direct, plan.problem.stores, plan.operation and plan.operation.season
    return [stock for stock in stocks if stock is not None]


def _cost_but_stock_on_hand(plan: Plan) -> float:
    lines = plan.breakdown.stock
    return plan.cost - lines["cycle_stock"] - lines["safety_stock"]


def _filled(rate: float | None) -> float:
    return 1.0 if rate is None else rate
