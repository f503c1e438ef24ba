"""Drawing skewed demand quickly, from a table of its quantiles at standard normal scores."""

import math

import numpy as np
import scipy

from engine.arrays import TINY, Floats
from engine.costing.demand.distribution import Distribution, Sampler

_LOWEST, _HIGHEST, _STEPS_PER_UNIT = -5, 7, 16
_SCORES = np.linspace(_LOWEST, _HIGHEST, (_HIGHEST - _LOWEST) * _STEPS_PER_UNIT + 1)
_WEIGHTS = np.exp(-0.5 * _SCORES**2) / np.exp(-0.5 * _SCORES**2).sum()
# Retailers whose σ/μ agree to this share have one row of the table.
_SPREAD_STEP = 0.005
_HERMITE_TERMS = 40


def tabulated_sampler(
    family: Distribution, mean: Floats, spread: Floats, correlation: float
) -> Sampler:
    """Return a sampler that turns a standard normal score z into the demand F⁻¹(Φ(z)).

    The quantile F⁻¹ is too slow to compute for every draw, so it is interpolated in a table. That
    needs a family in which demand over its mean depends only on `spread`, which is σ/μ.
    """
    steps = np.round(np.log(np.maximum(spread, TINY)) / _SPREAD_STEP)
    steps, rows = np.unique(steps, return_inverse=True)
    spreads = np.exp(steps * _SPREAD_STEP)[:, None]
    table = family.quantile(np.ones_like(spreads), spreads, scipy.special.ndtr(_SCORES))
    rises = np.diff(table, append=table[:, -1:])
    # Straight lines between the scores lie a little above the curve, and would add to the mean.
    halves = np.exp(-0.5 * (_SCORES + 0.5 / _STEPS_PER_UNIT) ** 2)
    averages = ((table + rises / 2) @ halves * 2 / halves.sum() + table @ _WEIGHTS) / 3
    scale, starts = mean / np.maximum(averages, TINY)[rows], rows * len(_SCORES)

    def draw(scores: Floats) -> Floats:
        np.clip(scores, _LOWEST, _HIGHEST, out=scores)
        scores -= _LOWEST
        scores *= _STEPS_PER_UNIT
        cells = scores.astype(np.intp)
        scores -= cells
        cells += starts
        scores *= rises.take(cells)
        scores += table.take(cells)
        scores *= scale
        return scores

    sd = mean * spread
    covariance = correlation * (sd.sum() ** 2 - sd.dot(sd))
    if covariance == 0:
        return Sampler(0.0, draw)
    terms = (table - 1) @ (_hermite() * _WEIGHTS).T
    sums, squares = np.bincount(rows, mean), np.bincount(rows, mean**2)
    between = (sums @ terms) ** 2 - squares @ terms**2
    return Sampler(_score_correlation(between, covariance, len(mean)), draw)


def _hermite() -> Floats:
    """Return the orthonormal Hermite polynomials from the first degree up, at each score."""
    degrees = range(1, _HERMITE_TERMS + 1)
    norms = np.sqrt([float(math.factorial(degree)) for degree in degrees])
    return np.polynomial.hermite_e.hermevander(_SCORES, _HERMITE_TERMS).T[1:] / norms[:, None]


def _score_correlation(between: Floats, covariance: float, size: int) -> float:
    """Return the correlation r of the scores that gives the demands their wanted total covariance.

    Skewed demands are less correlated than their scores. By Mehler's formula, the covariances of
    all pairs add up to Σ between[n − 1]·rⁿ. If no r reaches the total, the nearest is returned.
    """
    tried = np.linspace(-1 / (size - 1), 0, 200) if covariance < 0 else np.linspace(0, 1, 2000)
    reached = np.polynomial.polynomial.polyval(tried, np.r_[0, between])
    return float(np.interp(covariance, np.maximum.accumulate(reached), tried))
