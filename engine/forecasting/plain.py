"""Estimating demand and its common correlation from past seasons."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats

# Variances that differ by less than this share are equal but for rounding.
VARIANCE_ROUNDING = 1e-12


@dataclass(frozen=True)
class Estimate:
    """Each store's demand in a season. One with fewer than two seasons has NaN for both figures.

    `total_sd` is the deviation of the stores' total, and `independent_sd` is what that would be
    with no correlation. `correlation` is None if fewer than two stores vary.
    """

    mean: Floats
    sd: Floats
    correlation: float | None
    total_sd: float
    independent_sd: float


def estimate_demand(seasons: Floats) -> Estimate:
    """Estimate each store's mean and deviation σi, and one correlation ρ for all pairs.

        ρ = (V − Σσi²) / ((Σσi)² − Σσi²)

    V is the variance of the stores' totals, so this ρ gives a pool of all the stores its true
    deviation. Totals exist only for seasons without gaps. If most seasons have one, a gap counts as
    an average season instead, which errs towards too low a correlation.

    `seasons` holds units sold, with a row for each season, a column for each store and NaN for a
    gap.

    >>> found = estimate_demand(np.array([[1.0, 10.0], [2.0, 20.0], [3.0, 30.0]]))
    >>> found.mean.tolist(), found.sd.tolist(), found.correlation
    ([2.0, 20.0], [1.0, 10.0], 1.0)
    """
    usable = (~np.isnan(seasons)).sum(axis=0) >= 2
    seen = seasons[:, usable]
    mean, sd = np.full((2, seasons.shape[1]), np.nan)
    mean[usable], sd[usable] = np.nanmean(seen, axis=0), np.nanstd(seen, axis=0, ddof=1)
    complete = ~np.isnan(seen).any(axis=1)
    enough = complete.all() or complete.sum() >= max(3, len(seen) / 2)
    sample = seen[complete] if enough else np.where(np.isnan(seen), mean[usable], seen)
    spreads, total = sample.std(axis=0, ddof=1), float(sample.sum(axis=1).var(ddof=1))
    independent, together = float(spreads @ spreads), float(spreads.sum() ** 2)
    correlation = None
    if together > independent * (1 + VARIANCE_ROUNDING):
        correlation = min((total - independent) / (together - independent), 1.0)
    return Estimate(mean, sd, correlation, total**0.5, independent**0.5)


def add_up_seasons(units: Floats, season: int) -> Floats:
    """Add up each run of `season` periods. A season with a gap is NaN, and a part one is dropped.

    >>> add_up_seasons(np.array([[1.0], [2.0], [3.0], [4.0], [5.0]]), 2).tolist()
    [[3.0], [7.0]]
    """
    count = len(units) // season
    return units[: count * season].reshape(count, season, units.shape[1]).sum(axis=1)


def possible_correlation(correlation: float, stores: int) -> float:
    """Clip a correlation to its range for n stores, which is −1/(n − 1) to 1.

    Below that, the variance of their total would be negative.

    >>> possible_correlation(-0.9, stores=5)
    -0.25
    """
    return min(max(correlation, -1 / max(stores - 1, 1)), 1.0)
