"""Blending the candidates at every origin, by how well each had done up to that origin.

    mean_t = Σ w_tc · forecast_tc,   with w_tc in proportion to exp(−L_tc)

L_tc is the sum of candidate c's losses in the seasons that had ended by origin t, in which older
losses fade. A loss is an error relative to the average candidate's, so it has no unit. All stores
share the same weights.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.forecasting.candidates import (
    Candidate,
    candidates,
    coming_periods,
    season_sums,
    smoothed,
)
from engine.forecasting.cycles import cycles_to_try, ratio, shared_pattern
from engine.forecasting.lifetimes import closures, openings

# Stores are forecast in blocks of this many, which keeps the memory small.
_BLOCK = 128
# The candidates are judged on at most this many stores, evenly spread.
_JUDGES = 256
# A season's sales are known if this share of its periods is.
_LEAST_SEEN = 0.75
# Past losses fade by this share in each period.
_FORGETTING = 0.02
# The higher this is, the more of the weight goes to the candidate with the least losses.
_SHARPNESS = 1.0
# The error in the total counts for at most as much as those of the stores.
_MOST_SAY = 0.5
_USUAL_ERROR_WEIGHT = np.array([0.1])
# The running mean leads until others prove better; by more where few stores make luck likely.
_HEAD_START = 2.0
# A pattern starts so far behind the leader once there is a whole cycle to take it from.
_HANDICAP = 0.5
# Top-down methods keep this share of their weight at least, so that the weights never sum to 0.
_LEAST_TOP_DOWN = 1e-9
# An error within this share of the forecast is only rounding.
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Blend:
    """The blended forecasts. The arrays have a row for each origin and a column for each store."""

    mean: Floats
    # What was then sold, less `mean`; NaN where that is not known.
    errors: Floats
    # The same for the running mean.
    plain_errors: Floats
    closed: Flags
    # The origin from which each store's errors are those of an open store; see `openings`.
    opened: Ints
    # For each origin, how many periods a history needs before the patterns in use can be seen.
    learning: Floats
    # A row for each period after the history.
    per_period: Floats
    # What each kind of candidate counts for at the last origin.
    shares: dict[str, float]


def real_sums(units: Floats, lead: int, season: int) -> Floats:
    """Return what was sold in each origin's season, or NaN if it has not ended or has many gaps.

    A few gaps count as the season's average period, or a long season would seldom be known.

    >>> real_sums(np.array([[1.0], [2.0], [4.0]]), lead=0, season=2)[:, 0].tolist()
    [3.0, 6.0, nan, nan]
    """
    sums = np.full((len(units) + 1, units.shape[1]), np.nan)
    if (count := len(units) - lead - season + 1) > 0:
        sold, seen = np.zeros((2, count, units.shape[1]))
        known, present = np.nan_to_num(units), ~np.isnan(units)
        for start in range(lead, lead + season):
            sold += known[start : start + count]
            seen += present[start : start + count]
        sums[:count] = sold * season / np.where(seen >= _LEAST_SEEN * season, seen, np.nan)
    return sums


def _store_losses(judged: list[Candidate], units: Floats, lead: int, season: int) -> Floats:
    """Return the loss in the stores' own forecasts, for each origin (rows) and candidate (columns).

    It is the root of the summed squared errors, over that of the average candidate. Each error is
    relative to its store's size. Absolute errors would favour a forecast of nothing where sales are
    lumpy.
    """
    forecasts, real = season_sums(judged, units, lead, season), real_sums(units, lead, season)
    size = forecasts[0] + np.maximum(real, 0)
    scale = np.nan_to_num(ratio(np.ones(1), size + np.nan_to_num(size).mean(axis=1)[:, None]))
    losses = np.empty((len(real), len(forecasts)))
    for loss, each in zip(losses.T, forecasts, strict=True):
        loss[:] = np.sqrt((np.nan_to_num(each - real) ** 2 * scale).sum(axis=1))
    return np.nan_to_num(ratio(losses, losses.mean(axis=1, keepdims=True)))


def _total_losses(judged: list[Candidate], total: Floats, lead: int, season: int) -> Floats:
    """Return each origin's and candidate's error in the total, over the usual error until then."""
    errors = season_sums(judged, total, lead, season) - real_sums(total, lead, season)
    losses = np.abs(np.nan_to_num(errors[:, :, 0].T))
    average = losses.mean(axis=1, keepdims=True)
    recent, count = (
        smoothed(each, _USUAL_ERROR_WEIGHT)[0, 1:] for each in (average, np.ones_like(average))
    )
    return np.nan_to_num(ratio(losses, recent / count))


def _say_of_total(units: Floats) -> Floats:
    """Return how much the total's loss counts at each origin: the share of zeros, up to a half.

    In sparse stores' own errors, luck drowns what a trend or a pattern gains. Their total shows it.
    """
    idle, seen = (np.cumsum(each.sum(axis=1)) for each in (units == 0, ~np.isnan(units)))
    return np.minimum(np.append(0, idle / np.maximum(seen, 1)), _MOST_SAY)[:, None]


def _evidence(judged: list[Candidate], losses: Floats, lead: int, season: int) -> Floats:
    """Return L for each origin and candidate: its fading losses in the seasons that had ended."""
    # Seasons that overlap say much the same.
    excess = losses * _SHARPNESS / math.sqrt(season)
    evidence = np.zeros_like(losses)
    for made, waiting in enumerate(_waiting(judged)[: max(len(losses) - lead - season, 0)]):
        origin = made + lead + season
        evidence[origin] = (1 - _FORGETTING) * evidence[origin - 1] + excess[made]
        if not waiting.all():
            evidence[origin, waiting] = evidence[origin, ~waiting].min() + _HANDICAP
    return evidence


def _waiting(judged: list[Candidate]) -> Flags:
    """Tell for each origin (rows) which candidates (columns) cannot be used yet for any store."""
    return np.array([np.isnan(each.level).all(axis=1) for each in judged]).T


def _judges(units: Floats) -> Floats:
    """Pick the stores that the candidates are judged on, whatever order the stores are listed in.

    They are sorted by their first period, then their second, and so on. So what the judges have
    sold by any period does not depend on later ones.
    """
    if units.shape[1] <= _JUDGES:
        return units
    return units[:, np.lexsort(units[::-1])[:: -(-units.shape[1] // _JUDGES)]]


class Blender:
    """Blends one product's forecasts. The work that suits any season is done only once."""

    def __init__(self, units: Floats, cycle: float | None) -> None:
        self._units, self._cycles, self._shared = units, cycles_to_try(cycle), shared_pattern(units)
        self._judges = _judges(units)
        self._judged = self._candidates(self._judges)
        self._on_total = self._candidates(self._shared)
        self._openings, self._closed = openings(units), closures(units, cycle)

    def blend(self, season: int, lead: int) -> Blend:
        """Forecast from every origin of the history, and from its end."""
        units, judged, closed = self._units, self._judged, self._closed
        real, weights = real_sums(units, lead, season), self._weights(lead, season)
        mean, plain, path = self._blended(units, weights, lead, season)
        first, known = self._openings
        if (new := first > 0).any():
            origins = np.arange(len(real))[:, None]
            since_opening = np.where(origins[:-1] < first[new], np.nan, units[:, new])
            again, _, path[:, new] = self._blended(since_opening, weights, lead, season)
            mean[:, new] = np.where(origins >= known[new], again, mean[:, new])
        mean[closed], path[:, closed[-1]] = 0, 0
        shares: dict[str, float] = defaultdict(float)
        for each, weight in zip(judged, weights[-1], strict=True):
            shares[each.words] += float(weight)
        lengths = np.array([each.cycle for each in judged])
        learning = np.zeros(len(real))
        for length in np.unique(lengths):
            learning[weights[:, lengths >= length].sum(axis=1) > 0.5] = length
        return Blend(
            mean, _errors(real, mean), _errors(real, plain), closed, known, learning, path, shares
        )

    def _candidates(self, units: Floats) -> list[Candidate]:
        return list(candidates(units, self._shared, self._cycles))

    def _weights(self, lead: int, season: int) -> Floats:
        """Return the weight of each candidate (columns) at each origin (rows).

        Seasons of a quarter of the length are judged too, since they show sooner what works.
        """
        horizons = sorted({(lead, season), (0, -(-season // 4))})
        judged, units, say = self._judged, self._judges, _say_of_total(self._judges)
        against = np.zeros((len(say), len(judged)))
        for horizon in horizons:
            losses = (1 - say) * _store_losses(judged, units, *horizon)
            losses += say * _total_losses(self._on_total, self._shared, *horizon)
            against += _evidence(judged, losses, *horizon) / len(horizons)
        against[:, 0] -= _HEAD_START * (1 + 4 / units.shape[1])
        against[:, 1:][_waiting(judged)[:, 1:]] = np.inf
        weights = np.exp(against.min(axis=1, keepdims=True) - against)
        # A store that sells in every period shows its own level.
        weights[:, [each.top_down for each in judged]] *= np.maximum(
            say / _MOST_SAY, _LEAST_TOP_DOWN
        )
        return weights / weights.sum(axis=1, keepdims=True)

    def _blended(
        self, units: Floats, weights: Floats, lead: int, season: int
    ) -> tuple[Floats, Floats, Floats]:
        """Return some stores' blended forecasts, their running means, and their coming periods."""
        mean, plain = np.empty((2, len(weights), units.shape[1]))
        path = np.empty((lead + season, units.shape[1]))
        all_judged = units is self._units and units.shape[1] <= _BLOCK
        for start in range(0, units.shape[1], _BLOCK):
            block = slice(start, start + _BLOCK)
            sold = np.ascontiguousarray(units[:, block])
            found = self._judged if all_judged else self._candidates(sold)
            sums = season_sums(found, sold, lead, season)
            mean[:, block], plain[:, block] = np.einsum("tc,ctn->tn", weights, sums), sums[0]
            path[:, block] = np.tensordot(weights[-1], coming_periods(found, sums, lead, season), 1)
        return mean, plain, path


def _errors(real: Floats, mean: Floats) -> Floats:
    """Return sales less forecasts, with rounding as 0 so that certain demand stays certain."""
    errors = real - mean
    return np.where(np.abs(errors) < _ROUNDING * mean, 0, errors)
