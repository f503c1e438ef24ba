"""Blending the candidates at every origin, by how they had done up to that origin."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.forecasting.candidates import candidates, coming_periods, season_sums, smoothed
from engine.forecasting.cycles import cycles_to_try, ratio, shared_pattern
from engine.forecasting.lifetimes import closures, openings
from engine.model.arrays import Flags, Floats

# Stores are forecast so many at a time, and so many, evenly spread, judge the candidates.
_BLOCK = 128
_JUDGES = 256
_FORGETTING = 0.02
_SHARPNESS = 3.0


@dataclass(frozen=True)
class Blend:
    """The arrays have a row for each origin and a column for each store."""

    mean: Floats
    # What was then sold, less `mean`; NaN where that is not known.
    errors: Floats
    # The same for the running mean.
    plain_errors: Floats
    closed: Flags
    # The origin from which each store's errors are those of an open store; see `openings`.
    opened: Floats
    # For each origin, how many periods a history needs before the patterns in use can be seen.
    learning: Floats
    # A row for each period after the history.
    per_period: Floats
    # What each kind of candidate counts for at the last origin.
    shares: Counter[str]


def real_sums(units: Floats, lead: int, season: int) -> Floats:
    """What was sold in each origin's season; NaN if it has a gap or has not ended."""
    sums = np.full((len(units) + 1, units.shape[1]), np.nan)
    if (count := len(units) - lead - season + 1) > 0:
        windows = np.lib.stride_tricks.sliding_window_view(units[lead:], season, axis=0)
        sums[:count] = windows.sum(axis=2)
    return sums


def _weights(forecasts: Floats, real: Floats, lead: int, season: int) -> Floats:
    """Origins × candidates, falling with each one's excess loss over the seasons then ended.

    The loss is the root of the squared errors, each relative to its store's size. Absolute errors
    would favour a forecast of nothing where sales are lumpy.
    """
    size = forecasts[0] + np.maximum(real, 0)
    scale = np.nan_to_num(ratio(np.ones(1), size + np.nan_to_num(size).mean(axis=1)[:, None]))
    losses = np.empty((len(real), len(forecasts)))
    for loss, each in zip(losses.T, forecasts, strict=True):
        loss[:] = np.sqrt((np.nan_to_num(each - real) ** 2 * scale).sum(axis=1))
    typical = losses.mean(axis=1, keepdims=True)
    excess = np.nan_to_num(ratio(losses, typical))
    evidence = np.zeros_like(losses)
    ended = smoothed(excess, np.array([_FORGETTING]))[0, 1 : max(len(real) - lead - season, 0) + 1]
    evidence[lead + season :] = ended
    evidence -= evidence.min(axis=1, keepdims=True)
    weights = np.exp(-_SHARPNESS * evidence / np.sqrt(season) / 4)
    return weights / weights.sum(axis=1, keepdims=True)


def blend(units: Floats, season: int, lead: int, cycle: float | None) -> Blend:
    """Forecast from every origin of the history, and from its end."""
    cycles, shared = cycles_to_try(cycle), shared_pattern(units)
    real = real_sums(units, lead, season)
    judges = slice(None, None, -(-units.shape[1] // _JUDGES))
    judged = list(candidates(units[:, judges], shared, cycles))
    weights = _weights(season_sums(judged, lead, season), real[:, judges], lead, season)

    def blended(some: Floats) -> tuple[Floats, Floats, Floats]:
        mean, plain = np.empty((2, len(real), some.shape[1]))
        path = np.empty((lead + season, some.shape[1]))
        for start in range(0, some.shape[1], _BLOCK):
            block = slice(start, start + _BLOCK)
            found = list(candidates(np.ascontiguousarray(some[:, block]), shared, cycles))
            sums = season_sums(found, lead, season)
            mean[:, block], plain[:, block] = np.einsum("tc,ctn->tn", weights, sums), sums[0]
            path[:, block] = np.tensordot(weights[-1], coming_periods(found, len(path)), 1)
        return mean, plain, path

    mean, plain, path = blended(units)
    first, known = openings(units)
    if (new := first > 0).any():
        origins = np.arange(len(real))[:, None]
        again, _, path[:, new] = blended(np.where(origins[:-1] < first[new], np.nan, units[:, new]))
        mean[:, new] = np.where(origins >= known[new], again, mean[:, new])
    closed = closures(units, cycle)
    mean[closed], path[:, closed[-1]] = 0, 0
    shares: Counter[str] = Counter()
    for each, weight in zip(judged, weights[-1], strict=True):
        usable = not np.isnan(each.level[-1]).all()
        shares[each.words if usable else "the recent level"] += weight
    lengths = np.array([each.cycle for each in judged])
    learning = np.zeros(len(real))
    for length in np.unique(lengths):
        learning[weights[:, lengths >= length].sum(axis=1) > 0.5] = length
    return Blend(
        mean, real - mean, real - plain, closed, known.astype(float), learning, path, shares
    )
