"""What an all-year plan's stock points would have known at each past review, and then sold."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.analysis.cover_demand import Calendar
from engine.analysis.past_seasons import NO_HISTORY
from engine.analysis.replenishment import Schedule
from engine.arrays import Flags, Floats, Ints
from engine.costing.stock.policy import StockPoint
from engine.errors import InputError
from engine.forecasting.covers import INDEPENDENT, CoverFit, CoverForecasts, Covers
from engine.forecasting.lifetimes import openings
from engine.forecasting.outlook import least_periods
from engine.forecasting.plain import possible_correlation
from engine.monitor import UNWATCHED, Monitor
from engine.scenario.scenario import Scenario
from engine.scenario.tables.periods import periods_text

# Forecasts are made in every period, but the safety stocks are set at most this many times.
_MOST_FITS = 13
# The settings of restocking that a replay rounds up. Some count only where stores hold stock.
_OF_STORES = ("delivery_lead_days", "outbound_every_days")
TIMES = ("supplier_lead_days", "direct_every_days", "inbound_every_days", *_OF_STORES)

Schedules = Mapping[StockPoint, Schedule]


class ProductPast(NamedTuple):
    """One product's past. The arrays have a row for each period and a column for each retailer.

    Attributes
    ----------
    expected
        For each kind of stock point, the forecast demand that its level must cover.
    active
        Where the retailer was open, with enough sales behind it to set a level.
    recorded
        Where it was active, and the history has a figure.
    sold
        The units sold where it was active. A gap counts as its average period.
    """

    schedules: Schedules
    fits: Sequence[CoverFit]
    expected: Mapping[StockPoint, Floats]
    active: Flags
    recorded: Flags
    sold: Floats


@dataclass(frozen=True, eq=False)
class PastReviews:
    """The periods that are replayed, which begin with the history's period `start`.

    The first `warm_up` of them are not scored. `fit_of` tells which fit each one goes by.
    """

    start: int
    warm_up: int
    fit_of: Ints
    products: Sequence[ProductPast]

    @property
    def scored(self) -> slice:
        return slice(self.warm_up, None)

    def active_under(self, fit: int) -> Flags:
        """Which retailers (columns) were active in each product (rows) while a fit was in use."""
        first = np.searchsorted(self.fit_of, fit)
        return np.array([product.active[first] for product in self.products])

    def scenarios(self, scenario: Scenario) -> list[Scenario]:
        """The scenario as each fit would have had it, with its times in whole periods."""
        rounded, found = in_whole_periods(scenario), []
        retailers = scenario.retailers.with_sales(None)
        for index, fits in enumerate(zip(*(each.fits for each in self.products), strict=True)):
            active = self.active_under(index)
            mean = np.where(active, [fit.mean for fit in fits], 0.0)
            sd = np.where(active, [fit.sd for fit in fits], 0.0)
            terms = tuple(
                own.model_copy(update=_terms(fit, len(retailers)))
                for own, fit in zip(scenario.product_terms, fits, strict=True)
            )
            then = {"retailers": retailers.with_demand(mean, sd), "product_terms": terms}
            found.append(rounded.model_copy(update=then))
        return found


def in_whole_periods(scenario: Scenario) -> Scenario:
    """Round up the times that stock depends on, and take demand as that of one period.

    A warehouse reviews on its stores' day, so its interval becomes a multiple of theirs.
    """
    calendar = Calendar(scenario)
    restocking = calendar.restocking
    keys = [key for key in TIMES if restocking.stores_hold_stock or key not in _OF_STORES]
    periods = {key: calendar.periods(getattr(restocking, key)) for key in keys}
    step = periods.get("outbound_every_days", 1)
    periods["inbound_every_days"] = math.ceil(periods["inbound_every_days"] / step) * step
    days = {key: count * calendar.days for key, count in {**periods, "demand_days": 1}.items()}
    suppliers = tuple(
        each.model_copy(update={"lead_days": calendar.periods(each.lead_days) * calendar.days})
        if each.lead_days
        else each
        for each in scenario.suppliers
    )
    changes = {"restocking": restocking.model_copy(update=days), "suppliers": suppliers}
    return scenario.model_copy(update=changes)


def schedules_of(scenario: Scenario) -> list[Schedules]:
    """For each product, the schedule of each kind of stock point in a replay."""
    days, cycles = Calendar(scenario).days, Calendar(in_whole_periods(scenario)).cycles
    return [
        {
            point: Schedule(*(round(np.ravel(time)[product] / days) for time in cycle[:2]))
            for point, cycle in cycles.items()
        }
        for product in range(len(scenario.product_terms))
    ]


def past_reviews(scenario: Scenario, monitor: Monitor = UNWATCHED) -> PastReviews:
    """Forecast and fit from earlier sales alone, through the later half of the history.

    Raises
    ------
    InputError
        If the scenario has no history, or too little.
    """
    if (past := scenario.retailers.past) is None:
        raise InputError.at("", NO_HISTORY)
    calendar, schedules = Calendar(scenario), schedules_of(scenario)
    start, warm_up = _span(calendar, schedules)
    count = past.shape[1] - start
    fit_of = np.arange(count) // math.ceil(count / _MOST_FITS)
    products = []
    for product, (units, own) in enumerate(zip(past, schedules, strict=True)):
        part = monitor.part(product / len(past), (product + 1) / len(past))
        products.append(_product_past(units, calendar.forecasts(units), own, fit_of, part))
    if not any(product.sold[warm_up:].any() for product in products):
        message = "The history has too many gaps for a back-test: its later half has no sales "
        raise InputError.at("", f"{message}at a retailer with enough sales before them.")
    return PastReviews(start, warm_up, fit_of, products)


def _terms(fit: CoverFit, retailers: int) -> dict[str, float]:
    return {
        "correlation": possible_correlation(fit.correlation or 0.0, retailers),
        "error_growth": INDEPENDENT if fit.growth is None else fit.growth,
    }


def _horizons(schedules: Schedules) -> dict[StockPoint, tuple[int, int]]:
    """For each kind of stock point, the periods that its level covers, and those before them.

    A warehouse covers the orders that its stores will place before its next delivery. The stores'
    own levels cover the first periods, so those orders are for the sales that follow.
    """
    horizons = {point: (schedule.cover, 0) for point, schedule in schedules.items()}
    if store := schedules.get(StockPoint.STORE):
        orders = math.ceil(schedules[StockPoint.WAREHOUSE].cover / store.every) - 1
        horizons[StockPoint.WAREHOUSE] = (orders * store.every, store.cover)
    return horizons


def _covers(schedules: Schedules) -> Covers:
    covers = {point: cover for point, (cover, _) in _horizons(schedules).items()}
    return Covers.spanning(list(covers.values()), covers[StockPoint.WAREHOUSE])


def _span(calendar: Calendar, schedules: Sequence[Schedules]) -> tuple[int, int]:
    """Return the first period to replay, and the length of the warm-up.

    The warm-up is the longest chain of covers. What follows it is a whole number of the longest
    cycle, since stock is high early in a cycle and low late in it.
    """
    horizons = itertools.chain.from_iterable(_horizons(own).values() for own in schedules)
    warm_up = max(map(sum, horizons))
    cycle = max(schedule.every for schedule in schedules[0].values())
    first = least_periods(max(2, *(_covers(own).longest for own in schedules)), 0)
    history, needed = calendar.history, first + warm_up + cycle
    if (count := len(history.periods)) < needed:
        raise InputError.at(
            "",
            f"The history is too short for a back-test: it has {periods_text(history, count)}, "
            f"and these lead times and intervals need {needed:,}. Import more.",
        )
    cycles = max((count - max(first, count // 2) - warm_up) // cycle, 1)
    return count - cycles * cycle - warm_up, warm_up


def _product_past(
    units: Floats, forecasts: CoverForecasts, schedules: Schedules, fit_of: Ints, monitor: Monitor
) -> ProductPast:
    start, expected, fits = len(units) - len(fit_of), {}, list[CoverFit]()
    for done, (point, horizon) in enumerate(_horizons(schedules).items()):
        monitor.step(0.6 * done / len(schedules))
        expected[point] = forecasts.expected(*horizon)[start:-1].copy()
    origins = start + np.unique(fit_of, return_index=True)[1]
    for origin in origins.tolist():
        monitor.step(0.6 + 0.4 * len(fits) / len(origins))
        fits.append(forecasts.fit(_covers(schedules), origin))
    # A planner knows of a new store beforehand, so its first sales are no fair test of a forecast.
    established = origins[:, None] >= openings(units)[1]
    active = (established & [~(np.isnan(fit.mean) | fit.closed) for fit in fits])[fit_of]
    gaps, usual = np.isnan(units[start:]), np.array([fit.mean for fit in fits])[fit_of]
    sold = np.where(active, np.where(gaps, usual, np.maximum(units[start:], 0)), 0.0)
    return ProductPast(schedules, fits, expected, active, active & ~gaps, sold)
