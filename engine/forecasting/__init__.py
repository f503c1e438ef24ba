"""Forecasting a season's demand from a history of sales, for all stores at once.

Start at `outlook.forecast`. It works in three steps:

1. `candidates` makes many simple forecasts: levels, trends and patterns that repeat (`cycles`).
2. `blending` averages them, weighting each by how well it has done so far. `lifetimes` tells it
   which stores have opened or closed.
3. `outlook` measures the deviation and the correlation from the blend's past errors.

A history too short for that gets the `plain` average of its seasons. docs/model.md describes the
method for planners. For restocking all year, `covers` fits demand to the same forecasts.

Throughout, `units` holds one product's sales, with a row for each period, a column for each store
and NaN for a gap. An *origin* t is a moment of forecasting, at which only the periods before t are
known. The forecast is for the sum of `season` periods that start `lead` periods after it.

Libraries such as statsmodels fit one series at one origin. We need every origin of thousands of
stores within a second, so the methods are written here on whole arrays.
"""

from engine.forecasting.cycles import cycle_of
from engine.forecasting.outlook import Forecast, Outlook, PastForecast, forecast, forecasts_at

__all__ = ["Forecast", "Outlook", "PastForecast", "cycle_of", "forecast", "forecasts_at"]
