"""How a history's periods fit an all-year scenario's covers, and what it cannot show of them."""

import math
from dataclasses import replace

import numpy as np

from engine.analysis.season_demand import cycle_in
from engine.arrays import Floats
from engine.costing.stock.policy import StockPoint
from engine.costing.stock.restocking import DAYS_A_YEAR, deviation_over
from engine.forecasting.covers import INDEPENDENT, CoverFit, CoverForecasts, Covers
from engine.forecasting.outlook import least_periods
from engine.plans.assortment import Assortment
from engine.scenario.scenario import Scenario
from engine.scenario.tables.periods import period_days, periods_text

# A time that overruns whole periods by less than this share of one is not rounded up, so that 31
# days are one month.
_OVERRUN = 0.05


class Calendar:
    """An all-year scenario's times, counted in the periods of its history.

    Attributes
    ----------
    days
        The days that one period stands for.
    year
        The periods in a year.
    """

    def __init__(self, scenario: Scenario) -> None:
        history, restocking = scenario.history, scenario.restocking
        if history is None or restocking is None:
            raise ValueError("the scenario must be restocked all year, and have a history")
        self.history, self.restocking = history, restocking
        self.cycles = Assortment(scenario).restocking.cycles
        self._dated_days, self._freight_only = period_days(history), scenario.freight_only
        self.days = self._dated_days or restocking.demand_days / history.season
        self.year = max(round(DAYS_A_YEAR / self.days), 1)

    def periods(self, days: float) -> int:
        """Round some days up to whole periods."""
        return max(math.ceil(days / self.days - _OVERRUN), int(days > 0))

    @property
    def covers(self) -> list[Covers]:
        """The covers of each product, rounded up."""
        pooled = list(self.cycles).index(StockPoint.WAREHOUSE)
        by_product = [[self.periods(days) for days in own] for own in self._cover_days]
        return [Covers.spanning(own, own[pooled]) for own in by_product]

    def forecasts(self, units: Floats) -> CoverForecasts:
        return CoverForecasts(units, cycle_in(self.history), self.year)

    def fit(self, units: Floats, product: int) -> CoverFit:
        """Fit one product's demand to its covers, and state it for the scenario's own days."""
        found, days = self.forecasts(units).fit(self.covers[product]), self.restocking.demand_days
        growth = INDEPENDENT if found.growth is None else found.growth
        sd = deviation_over(days, found.sd, self.days, growth)
        return replace(found, mean=found.mean * (days / self.days), sd=sd)

    def statement(self) -> str:
        """Say where the demand and its deviations come from."""
        count = len(self.history.periods)
        span = "the latest year" if count >= self.year else periods_text(self.history, count)
        text = f"Demand is the average of {span}"
        measured = [covers for own in self.covers if (covers := own.measurable(count))]
        if not measured:
            return f"{text}."
        shortest = min(covers.shortest for covers in measured)
        longest = periods_text(self.history, max(covers.longest for covers in measured))
        return f"{text}, and deviations are the forecast's errors over {shortest:,} to {longest}."

    def doubts(self) -> list[str]:
        """Say in what ways the history is too short, or too coarse, for the fit."""
        history, count, doubts = self.history, len(self.history.periods), []
        if self._dated_days is None:
            doubts.append(
                f"The history has no dates, so each period is taken as {self.days:.4g} days, and "
                f"its {count:,} as {count * self.days / DAYS_A_YEAR:.3g} years. If that is wrong, "
                "so is the yearly demand: change the days that demand is for."
            )
        if count < self.year:
            doubts.append(
                f"The history has only {periods_text(history, count)}, so a year's demand is "
                "scaled up from them. It is wrong if the rest of the year is busier or quieter."
            )
        return doubts if self._freight_only else doubts + self._safety_stock_doubts()

    def _safety_stock_doubts(self) -> list[str]:
        history, count, doubts = self.history, len(self.history.periods), []
        length = periods_text(history, count)
        covers = max(self.covers, key=lambda own: own.longest)
        measurable, shortest_days = covers.measurable(count), self._shortest_days
        if measurable is None:
            doubts.append(
                f"It takes {periods_text(history, least_periods(2, 0))} of history to measure how "
                "errors add up while an order must last. The deviations are those of single "
                f"{history.unit}s, so the safety stock may be too low."
            )
        elif measurable.longest < covers.longest:
            doubts.append(
                f"An order must last up to {periods_text(history, covers.longest)}, but {length} "
                f"of history show the errors over only {measurable.longest:,}. Beyond that the "
                f"safety stock is a guess: it takes {least_periods(covers.longest, 0):,} to know."
            )
        if shortest_days < self.days / 2:
            doubts.append(
                f"Some orders must last only {shortest_days:.4g} days, which a history in "
                f"{history.unit}s cannot show. Their safety stock is a guess from longer times."
            )
        return doubts

    @property
    def _shortest_days(self) -> float:
        """The shortest cover that needs any stock."""
        days = self._cover_days
        return float(days[days > 0].min())

    @property
    def _cover_days(self) -> Floats:
        """A row for each product, and a column for each kind of stock point."""
        return np.column_stack([cycle.cover for cycle in self.cycles.values()])
