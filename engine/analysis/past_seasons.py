"""The seasons of a history that can be back-tested, each foreseen from earlier sales only."""

import numpy as np

from engine.analysis.replay import PastSeason
from engine.analysis.season_demand import cycle_in, is_forecast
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


def past_seasons(scenario: Scenario, monitor: Monitor = UNWATCHED) -> list[PastSeason]:
    """The latest ones, end to end, by the scenario's length, lead and method; the oldest first.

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


def same_past(first: Scenario, second: Scenario) -> bool:
    """Whether one's `past_seasons` are sure to serve for the other."""
    ours, theirs = first.retailers, second.retailers
    return ours.sales is theirs.sales and ours.means is theirs.means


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
    """A season in which returns exceeded sales had no demand."""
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
