"""A season's demand as a plan needs it: the mean, the deviation and the correlation."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats
from engine.forecasting.blending import Blend, Blender
from engine.forecasting.cycles import ratio
from engine.forecasting.plain import (
    VARIANCE_ROUNDING,
    add_up_seasons,
    estimate_demand,
    possible_correlation,
)

# A forecast needs so many whole seasons besides the lead, and so many past errors.
_LEAST_SEASONS = 3
_LEAST_ERRORS = 8
# A store with fewer errors of its own keeps its plain deviation.
_LEAST_OWN_ERRORS = 4
# What an error counts for if it was made before the pattern now in use could be seen.
_UNLEARNT = 0.02
# A past error is scaled up or down by at most this factor, for the growth of demand since.
_MOST_RESCALING = 1.5
# A forecast is clearly better if its error is under this share of the plain estimate's.
_CLEARLY_BETTER = 0.8


@dataclass(frozen=True)
class Outlook:
    """Each store's demand in a season. One with too little history has NaN for both figures."""

    mean: Floats
    sd: Floats
    # None if fewer than two stores vary.
    correlation: float | None
    # Whether a forecast was wanted, but this is the plain estimate.
    fell_back: bool


@dataclass(frozen=True)
class Forecast(Outlook):
    """An outlook for the season after the history, with what a planner is told about it."""

    # Words to follow "Demand is", with no full stop.
    method: str
    # A row for each period after the history, through the lead and then the season.
    per_period: Floats
    # The past error over the plain estimate's; None if that cannot be told.
    error_ratio: float | None
    # The stores that stopped selling, and so have no demand.
    closed: Flags

    @property
    def clearly_better(self) -> bool:
        """Whether it has erred so much less than the plain estimate that a planner should know."""
        return self.error_ratio is not None and self.error_ratio < _CLEARLY_BETTER


@dataclass(frozen=True)
class PastForecast:
    """What the periods before `origin` said of the season that starts a lead after it."""

    origin: int
    forecast: Outlook
    plain: Outlook
    # What was sold; NaN if the season has a gap or has not ended.
    real: Floats


def forecast(units: Floats, season: int, lead: int = 0, cycle: float | None = None) -> Forecast:
    """Forecast the sum of `season` periods that start `lead` periods after the history ends.

    The mean is the blend's forecast. A store's deviation comes from the blend's past errors e_t for
    the same season and lead, in units:

        σ² = Σ w_t·(g_t·e_t)² / Σ w_t

    The weight w_t is the length of the history behind error t, and g_t rescales that error for the
    growth of demand since.

    Parameters
    ----------
    units
        One product's sales: a row for each period, a column for each store, and NaN for a gap.
    cycle
        The number of periods in a cycle, from `cycle_of`. With None, the usual ones are all tried.

    Examples
    --------
    A store that always sells 20 a period is certain to sell 80 in four.

    >>> found = forecast(np.full((24, 1), 20.0), season=4)
    >>> found.mean.tolist(), found.sd.tolist()
    ([80.0], [0.0])
    """
    plain = plain_outlook(units, season)
    if not (units.size and len(units) >= least_periods(season, lead)):
        method = (
            "the plain average of past seasons, because a forecast needs "
            f"{least_periods(season, lead):,} periods of history and there are {len(units):,}"
        )
        flat = np.tile(plain.mean / season, (lead + season, 1))
        nobody = np.zeros(units.shape[1], dtype=bool)
        return Forecast(plain.mean, plain.sd, plain.correlation, True, method, flat, None, nobody)
    blended = Blender(units, cycle).blend(season, lead)
    found = outlook_at(blended, len(units), season, lead, plain)
    return Forecast(
        found.mean,
        found.sd,
        found.correlation,
        False,
        _method(blended),
        np.where(np.isnan(found.mean), np.nan, blended.per_period),
        _error_ratio(blended, _error_weights(blended, len(units), season, lead)),
        blended.closed[-1],
    )


def forecasts_at(
    units: Floats, origins: Iterable[int], season: int, lead: int = 0, cycle: float | None = None
) -> list[PastForecast]:
    """Return for each origin what `forecast` and the plain estimate make of `units[:origin]`."""
    blended = Blender(units, cycle).blend(season, lead) if units.size else None
    found = []
    for origin in origins:
        plain = plain_outlook(units[:origin], season)
        if blended is not None and origin >= least_periods(season, lead):
            outlook = outlook_at(blended, origin, season, lead, plain)
        else:
            outlook = Outlook(plain.mean, plain.sd, plain.correlation, True)
        sold = units[origin + lead : origin + lead + season]
        real = sold.sum(axis=0) if len(sold) == season else np.full(units.shape[1], np.nan)
        found.append(PastForecast(origin, outlook, plain, real))
    return found


def least_periods(season: int, lead: int) -> int:
    """Return the length of the shortest history that is forecast, and not just averaged."""
    return lead + max(_LEAST_SEASONS * season, season + _LEAST_ERRORS)


def plain_outlook(units: Floats, season: int) -> Outlook:
    """Return the plain mean and deviation of the past seasons."""
    seasons = add_up_seasons(units, season)
    if len(seasons) < 2:
        mean, sd = np.full((2, units.shape[1]), np.nan)
        return Outlook(mean, sd, None, False)
    found = estimate_demand(seasons)
    correlation = found.correlation
    if correlation is not None:
        correlation = possible_correlation(correlation, units.shape[1])
    return Outlook(np.maximum(found.mean, 0), found.sd, correlation, False)


def _error_weights(blended: Blend, origin: int, season: int, lead: int) -> Floats:
    """Weigh the error of each earlier origin whose season had ended by `origin`.

    Later origins count for more, since they knew more of the history, as this forecast does.
    """
    made = np.arange(origin - lead - season + 1.0)
    return made * np.where(made > blended.learning[origin], 1, _UNLEARNT)


def _growth(means: Floats, now: Floats, weights: Floats) -> Floats:
    """Return the factor that brings each past error to the size of the demand `now`.

    It is about the root of the ratio between that demand and the forecast made then.
    """
    then = np.nan_to_num(means[: len(weights)])
    usual = weights @ then / weights.sum()
    growth = np.nan_to_num(ratio(now + usual, then + usual), nan=1)
    return np.clip(growth, 1 / _MOST_RESCALING, _MOST_RESCALING)


def outlook_at(
    blended: Blend, origin: int, season: int, lead: int, plain: Outlook, size: Floats | None = None
) -> Outlook:
    """Take the mean at one origin, and measure the deviations and the correlation up to it.

    The correlation is the ρ at which (1 − ρ)·Σσi² + ρ·(Σσi)² is the mean square of the errors'
    totals. The errors are brought to the `size` of each store's demand, which is that mean unless
    it is given.
    """
    size = blended.mean[origin] if size is None else size
    weights = _error_weights(blended, origin, season, lead)
    errors, closed = blended.errors[: len(weights)], blended.closed[origin]
    opened = np.where(blended.opened <= origin, blended.opened, 0)
    seen = ~np.isnan(errors) & (np.arange(len(weights))[:, None] >= opened)
    measured = seen.sum(axis=0) >= _LEAST_OWN_ERRORS
    seen &= measured & ~closed
    # A lumpy store's forecast grows with each sale, so its own growth would bias the totals.
    together = np.nansum(blended.mean[:origin, measured & ~closed], axis=1, keepdims=True)
    growth = _growth(together, np.nansum(size[measured & ~closed]), weights)[:, 0]
    totals = np.where(seen, errors, 0).sum(axis=1) * growth
    errors = np.where(seen, errors * _growth(blended.mean, size, weights), 0)
    present = seen.astype(float)
    squares = weights @ errors**2
    own = np.sqrt(np.nan_to_num(ratio(squares, weights @ present)))
    pairs = float(weights @ ((present @ own) ** 2 - present @ own**2))
    correlation = plain.correlation if (~measured & (plain.sd > 0)).any() else None
    if pairs > VARIANCE_ROUNDING * squares.sum():
        correlation = float(weights @ totals**2 - squares.sum()) / pairs
    sd = np.where(closed, 0, np.where(measured, own, plain.sd))
    # Blending must not turn a steady 80 into 80.00000000000001, which is shown as 80.0.
    mean = np.where(np.isnan(sd), np.nan, blended.mean[origin].round(10))
    if correlation is not None:
        correlation = possible_correlation(correlation, len(mean))
    return Outlook(mean, sd, correlation, False)


def _error_ratio(blended: Blend, weights: Floats) -> float | None:
    """Return the blend's past error over the running mean's, or None if that had no error."""
    ours, plain = (
        np.sqrt(weights @ np.nan_to_num(errors[: len(weights)]) ** 2).sum()
        for errors in (blended.errors, blended.plain_errors)
    )
    return float(ours / plain) if plain > 0 else None


def _method(blended: Blend) -> str:
    """Name the one or two kinds of method with most weight, in words that follow "Demand is"."""
    shares = blended.shares
    leading = sorted(shares, key=lambda kind: -shares[kind])[:2]
    words = " and ".join(kind for kind in leading if shares[kind] >= shares[leading[0]] / 2)
    text = f"forecast mainly from {words}"
    if count := int(blended.closed[-1].sum()):
        stores = "1 store that has" if count == 1 else f"{count:,} stores that have"
        text += f", with none at {stores} stopped selling"
    return text
