"""Forecasting a season's demand from a history, for all stores at once."""

from engine.forecasting.cycles import cycle_of
from engine.forecasting.outlook import Forecast, Outlook, PastForecast, forecast, forecasts_at

__all__ = ["Forecast", "Outlook", "PastForecast", "cycle_of", "forecast", "forecasts_at"]
