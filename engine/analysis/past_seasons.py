"""The seasons of a history that can be back-tested, each foreseen from earlier sales only."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.season_demand import cycle_in, is_forecast
from engine.arrays import Flags, Floats
from engine.errors import InputError
from engine.forecasting import PastForecast, forecasts_at
from engine.forecasting.outlook import least_periods
from engine.monitor import UNWATCHED, Monitor
from engine.scenario.scenario import Scenario
from engine.scenario.schema.history import History

MOST_SEASONS = 52
NO_HISTORY = "A back-test needs a sales history. Import each store's sales, period by period."
# A plain deviation from fewer seasons would put the estimate's luck to the test, not the plan.
_LEAST_PLAIN_SEASONS = 3


@dataclass(frozen=True, eq=False)
class PastSeason:
    """What was foreseen from earlier sales, and what was then sold.

    `start` is its first period in the history, from 0. `correlation` has an entry for each
    product. The other arrays have a row for each product and a column for each retailer, and are
    NaN where there was no forecast or no record.
    """

    start: int
    label: str
    mean: Floats
    sd: Floats
    correlation: Floats
    sold: Floats

    @property
    def tested(self) -> Flags:
        """Where something was expected to sell, and the sales are known."""
        return (self.mean + self.sd > 0) & ~np.isnan(self.sold)

    @property
    def units_expected(self) -> float:
        return float(self.mean[self.tested].sum())

    @property
    def units_sold(self) -> float:
        return float(self.sold[self.tested].sum())

    def coverage(self, scenario: Scenario) -> float:
        """The share of today's expected demand that this season tests."""
        today = scenario.retailers.means
        return float(today[self.tested].sum() / today.sum() if today.any() else self.tested.mean())


def past_seasons(scenario: Scenario, monitor: Monitor = UNWATCHED) -> list[PastSeason]:
    """Cut the history into the latest seasons, end to end and with the oldest first.

    They have the scenario's length and lead, and are forecast by its method.

    A season that covers less than half as much demand as the fullest would skew the averages,
    and is left out.
    """
    history, past = scenario.history, scenario.retailers.past
    if history is None or past is None:
        raise InputError.at("", NO_HISTORY)
    origins, by_product = _origins(history), []
    for product, units in enumerate(past):
        monitor.step(product / len(past))
        by_product.append(
            forecasts_at(units, origins, history.season, history.lead, cycle_in(history))
        )
    seasons = [_season(history, found) for found in zip(*by_product, strict=True)]
    seasons = [season for season in seasons if season.tested.any()]
    if not seasons:
        raise InputError.at(
            "",
            "The history has too many gaps for a back-test: no retailer has a whole season on "
            "record with enough sales before it. A shorter season may help.",
        )
    least = max(season.coverage(scenario) for season in seasons) / 2
    return [season for season in seasons if season.coverage(scenario) >= least]


def _origins(history: History) -> range:
    """For each season, how many periods were known when it was ordered for."""
    season, lead, periods = history.season, history.lead, len(history.periods)
    first = least_periods(season, lead) if is_forecast(history) else _LEAST_PLAIN_SEASONS * season
    origins = range(periods - lead - season, first - 1, -season)[:MOST_SEASONS][::-1]
    if not origins:
        raise InputError.at(
            "",
            f"The history is too short for a back-test: it has {periods:,} {history.unit}s, and "
            f"this season needs {first + lead + season:,}. Import more, or shorten the season.",
        )
    return origins


def _season(history: History, products: tuple[PastForecast, ...]) -> PastSeason:
    """Join the products' forecasts of one season. Where returns exceeded sales, demand was 0."""
    outlooks = [each.forecast if is_forecast(history) else each.plain for each in products]
    start = products[0].origin + history.lead
    return PastSeason(
        start,
        history.periods[start],
        np.array([each.mean for each in outlooks]),
        np.array([each.sd for each in outlooks]),
        np.array([each.correlation or 0.0 for each in outlooks]),
        np.maximum([each.real for each in products], 0.0),
    )
