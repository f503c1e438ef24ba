"""Estimating demand and its common correlation from past seasons."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats

# Variances that differ by less than this share are equal but for rounding.
VARIANCE_ROUNDING = 1e-12


@dataclass(frozen=True)
class Estimate:
    """A store with fewer than two observations has NaN for its mean and deviation."""

    mean: Floats
    sd: Floats
    correlation: float | None
    total_sd: float
    independent_sd: float


def estimate_demand(seasons: Floats) -> Estimate:
    """From a row for each season and a column for each store, with NaN for a gap.

    The correlation is the ρ for which (1 − ρ)·Σσi² + ρ·(Σσi)² is the variance of the totals.
    Totals exist only for seasons without gaps. If most seasons have one, a gap counts as an
    average season instead, which errs towards too low a correlation.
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
    """A row for each whole season. A season with a gap is a gap."""
    count = len(units) // season
    return units[: count * season].reshape(count, season, units.shape[1]).sum(axis=1)


def possible_correlation(correlation: float, stores: int) -> float:
    """So many stores cannot all move against each other."""
    return min(max(correlation, -1 / max(stores - 1, 1)), 1.0)
