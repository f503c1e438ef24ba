"""One product's demand for a history's season, by the method that the history names."""

from engine.arrays import Floats
from engine.forecasting import Forecast, cycle_of, forecast
from engine.forecasting.outlook import least_periods
from engine.forecasting.plain import Estimate, add_up_seasons, estimate_demand
from engine.scenario.schema.history import History
from engine.scenario.tables.periods import days_ahead, open_weekdays, periods_text

# The doubt that comes before the names of the stores that are `underrated`.
TOO_NEW = "Began selling late, so the estimate is probably too low and should be typed over"


def season_demand(units: Floats, history: History) -> Estimate | Forecast:
    """Estimate the season from sales with a row for each period, and NaN for a gap.

    A plain mean may be below 0.
    """
    if is_forecast(history):
        return forecast_of(units, history)
    return estimate_demand(add_up_seasons(units, history.season))


def forecast_of(units: Floats, history: History) -> Forecast:
    return forecast(units, history.season, history.lead, cycle_in(history))


def cycle_in(history: History) -> float | None:
    """The periods in the history's cycle, or None if breaks in its dates hide that.

    A week of days leaves out those on which all stores are closed.
    """
    if history.first_days and not days_ahead(history, 1):
        return None
    if history.period == "day" and history.first_days:
        return float(len(open_weekdays(history.first_days)))
    return cycle_of(history.period)


def can_forecast(history: History) -> bool:
    return len(history.periods) >= least_periods(history.season, history.lead)


def is_forecast(history: History) -> bool:
    """Whether demand is forecast. A history that is too short gets the plain estimate instead."""
    return history.forecast and can_forecast(history)


def why_no_forecast(history: History) -> str:
    needed = periods_text(history, least_periods(history.season, history.lead))
    return (
        f"There is too little history to forecast this season: it takes {needed}, and there are "
        f"{len(history.periods):,}. Demand is the plain average of past seasons instead."
    )
