"""Back-test: the plans replayed on the history, each season forecast from earlier sales only."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from engine.analysis.cover_demand import Calendar
from engine.analysis.past_reviews import schedules_of
from engine.analysis.past_seasons import PastSeason, past_seasons
from engine.analysis.replay import Replay, replay
from engine.analysis.restock_backtest import RestockBacktest, restock_backtest
from engine.arrays import Flags, Floats
from engine.costing.stock.policy import Analysis
from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.monitor import UNWATCHED, Monitor
from engine.plans.kinds import PlanKind
from engine.scenario.scenario import Scenario
from engine.scenario.tables.periods import season_dates
from engine.solvers.result import Result

Measure = Literal["gain", "profit", "fill_rate", "in_stock"]
MEASURES: tuple[Measure, ...] = ("profit", "gain", "fill_rate", "in_stock")
# Promise and reality part widely beyond this share of promised money, or these points of service.
_WIDE: Mapping[Measure, float] = {"gain": 0.25, "profit": 0.25, "fill_rate": 0.05, "in_stock": 0.1}
# With fewer seasons, luck cannot be told from a poor promise.
FEWEST_TO_JUDGE = 3


class Record(NamedTuple):
    """One measure of one plan, season by season."""

    promised: Floats
    real: Floats

    @property
    def averages(self) -> tuple[float, float]:
        return float(self.promised.mean()), float(self.real.mean())

    @property
    def beyond_luck(self) -> bool:
        """Whether the average miss is more than twice its standard error."""
        misses = self.real - self.promised
        if len(misses) < FEWEST_TO_JUDGE:
            return False
        return bool(abs(misses.mean()) > 2 * misses.std(ddof=1) / len(misses) ** 0.5)


@dataclass(frozen=True, eq=False)
class Backtest:
    """How the plans did in past seasons. `replays` has an entry for each, the oldest first."""

    result: Result
    seasons: Sequence[PastSeason]
    replays: Sequence[Mapping[PlanKind, Replay]]

    def record(self, kind: PlanKind, measure: Measure) -> Record:
        """What a plan promised and achieved in each season. A gain is over the baseline."""
        if measure == "gain":
            own, base = (self.record(each, "profit") for each in (kind, self.result.baseline))
            return Record(own.promised - base.promised, own.real - base.real)
        replays = [season[kind] for season in self.replays]
        return Record(
            np.array([getattr(each.promised, measure) for each in replays]),
            np.array([getattr(each.real, measure) for each in replays]),
        )

    def wins(self, kind: PlanKind) -> int:
        """The number of seasons in which this plan really earned more than the baseline."""
        return int((self.record(kind, "gain").real > self._rounding).sum())

    @property
    def units(self) -> Record:
        """The demand that was expected, and what was sold."""
        return Record(
            *np.array([(each.units_expected, each.units_sold) for each in self.seasons]).T
        )

    @property
    def unbroken(self) -> bool:
        """Whether the seasons run to the history's end, with none left out between."""
        history = self.result.scenario.history
        assert history is not None
        return self.seasons[0].start + len(self.seasons) * history.season == len(history.periods)

    @property
    def at_planned_time_of_year(self) -> Flags:
        """Which seasons start within half a season of the planned one's day of the year.

        None does unless the planned season has dates, which takes a forecast.
        """
        history = self.result.scenario.history
        assert history is not None
        if not history.forecast or not (dates := season_dates(history)):
            return np.zeros(len(self.seasons), dtype=bool)
        (first, last), days = dates, history.first_days
        years = np.array([(first - days[s.start]).days for s in self.seasons]) / DAYS_A_YEAR
        apart = np.abs(years - np.maximum(years.round(), 1)) * DAYS_A_YEAR
        return np.asarray(apart <= ((last - first).days + 1) / 2)

    @property
    def coverage(self) -> float:
        """The share of today's expected demand that the average season tests."""
        return float(np.mean([season.coverage(self.result.scenario) for season in self.seasons]))

    @property
    def wide_misses(self) -> list[tuple[PlanKind, Measure]]:
        """The promises missed widely, of the challenger's gain and the leader's other measures."""
        challenger, leader = self.result.challenger, self.result.leader
        judged = [(challenger if measure == "gain" else leader, measure) for measure in _WIDE]
        return [(kind, each) for kind, each in judged if kind and self._parts_widely(kind, each)]

    def to_dict(self) -> dict[str, Any]:
        result = self.result
        return {
            "baseline": result.baseline.value,
            "challenger": None if result.challenger is None else result.challenger.value,
            "coverage": self.coverage,
            "parts_widely": bool(self.wide_misses),
            "seasons": [
                {"start": each.start, "label": each.label, "sold": each.units_sold}
                for each in self.seasons
            ],
            "plans": {kind.value: self._plan_dict(kind) for kind in result.plans},
        }

    def _plan_dict(self, kind: PlanKind) -> dict[str, Any]:
        data: dict[str, Any] = {"wins": self.wins(kind)}
        seasons = [{"order": season[kind].order} for season in self.replays]
        for measure in MEASURES:
            for side, figures in self.record(kind, measure)._asdict().items():
                data[f"{side}_{measure}"] = float(figures.mean())
                for season, figure in zip(seasons, figures.tolist(), strict=True):
                    season[f"{side}_{measure}"] = figure
        return {**data, "seasons": seasons}

    @property
    def _rounding(self) -> float:
        return self.result.plans[self.result.baseline].rounding

    def _parts_widely(self, kind: PlanKind, measure: Measure) -> bool:
        """Whether a promise was missed by much, and not by luck. Better service is no miss."""
        record = self.record(kind, measure)
        promised, real = record.averages
        if measure in ("gain", "profit"):
            wide = abs(real - promised) > _WIDE[measure] * abs(promised) + self._rounding
        else:
            wide = promised - real > _WIDE[measure]
        return wide and record.beyond_luck


def backtest(
    result: Result, monitor: Monitor = UNWATCHED, seasons: Sequence[PastSeason] = ()
) -> Backtest | RestockBacktest:
    """Replay a result's plans on the scenario's sales history.

    A single season is tried on each of the past `seasons`, which are the history's unless they are
    given. Restocking all year is replayed period by period.

    Raises
    ------
    InputError
        If the scenario has no history, or too little.
    """
    result.scenario.policy.require(Analysis.BACKTEST)
    if result.scenario.all_year:
        return restock_backtest(result, monitor)
    seasons = seasons or past_seasons(result.scenario, monitor.part(0, 0.6))
    replays, part = [], monitor.part(0.6, 1)
    for done, season in enumerate(seasons):
        part.step(done / len(seasons))
        replays.append(replay(result, season))
    return Backtest(result, seasons, replays)


def backtest_again(
    earlier: Backtest | RestockBacktest | None, result: Result, monitor: Monitor = UNWATCHED
) -> Backtest | RestockBacktest:
    """Back-test a result, with the forecasts of an earlier back-test if they still hold."""
    if earlier is None or not _same_past(earlier.result.scenario, result.scenario):
        return backtest(result, monitor)
    if earlier.result is result:
        return earlier
    if isinstance(earlier, RestockBacktest):
        return restock_backtest(result, monitor, earlier.past)
    return backtest(result, monitor, earlier.seasons)


def _same_past(first: Scenario, second: Scenario) -> bool:
    """Whether two scenarios are sure to have the same past forecasts."""
    ours, theirs = first.retailers, second.retailers
    if ours.sales is not theirs.sales or first.all_year != second.all_year:
        return False
    if first.all_year:
        return Calendar(first).days == Calendar(second).days and (
            schedules_of(first) == schedules_of(second)
        )
    return ours.means is theirs.means
