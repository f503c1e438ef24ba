"""What the model needs to know about the shape of demand."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Values

# The largest float under 1. A chance is kept to it, so that its quantile is finite.
BELOW_ONE = 1 - 2**-53
# φ(0), the peak of the standard normal density.
DENSITY_AT_ZERO = 1 / math.sqrt(2 * math.pi)
# Demand whose σ/μ is above this is lumpy: a normal curve would put over 2% of it below 0.
LUMPY_SPREAD = 0.5


class Sampler(NamedTuple):
    """Turns standard normal scores, with a column for each retailer, into one product's demand."""

    # What the scores need between them, for the total demand to have the pool's deviation.
    correlation: float
    # It may overwrite the scores.
    draw: Callable[[Floats], Floats]


class Distribution(ABC):
    """A family of distributions for a season's demand D, each given by its mean and deviation.

    The methods take arrays that broadcast, and share these arguments:

    =======  ======  ==========================================
    mean     μ       Expected demand, in units
    sd       σ       Its standard deviation, in units
    order    Q       The stock at the season's start, in units
    share    p       A probability, from 0 to 1
    =======  ======  ==========================================

    The `_formula` methods say the same in Excel's language, over the cells that they are given.
    """

    # Its name in a planner's words.
    label: str
    # Whether a total of such demands is exactly of the same family.
    adds_up = False

    @abstractmethod
    def quantile(self, mean: Floats, sd: Floats, share: Values) -> Floats:
        """Return the stock Q ≥ 0 for which P(D ≤ Q) = p, or 0 if p is 0."""

    @abstractmethod
    def shortfall(self, mean: Floats, sd: Floats, order: Floats) -> Floats:
        """Return E[max(D − Q, 0)], the units by which an order is expected to miss demand."""

    @abstractmethod
    def stockout_chance(self, mean: Floats, sd: Floats, order: Floats) -> Floats:
        """Return P(D > Q), the chance of running out."""

    @abstractmethod
    def sampler(self, mean: Floats, sd: Floats, correlation: float) -> Sampler:
        """Return a way to draw one product's demand at retailers that have this correlation."""

    def pooled_sd(self, variance_sum: Floats, sd_sum: Floats, correlation: Values) -> Floats:
        """Return the deviation of several retailers' total demand, taken to be of this family.

            σ0² = (1 − ρ)·Σσi² + ρ·(Σσi)²

        `variance_sum` is Σσi², `sd_sum` is Σσi, and ρ is the correlation between any two retailers.

        >>> from engine.costing.demand.normal import Normal
        >>> [float(Normal().pooled_sd(3**2 + 4**2, 3 + 4, rho)) for rho in (0, 1)]
        [5.0, 7.0]
        """
        return np.sqrt(np.maximum((1 - correlation) * variance_sum + correlation * sd_sum**2, 0.0))

    def negative_chance(self, mean: Floats, sd: Floats) -> Floats:
        """Return P(D < 0), which is 0 unless the family has a negative tail."""
        return np.zeros(np.shape(mean))

    def is_often_nil(self, mean: Floats, sd: Floats) -> Flags:
        """Whether the likeliest season has next to no demand, so that ratios to it are useless."""
        return np.zeros(np.shape(mean), dtype=bool)

    def is_rough(self, mean: Floats, sd: Floats) -> Flags:
        """Whether this family describes such demand too poorly for its figures to be trusted."""
        return np.zeros(np.shape(mean), dtype=bool)

    @abstractmethod
    def quantile_formula(self, mean: str, sd: str, share: str) -> str:
        """Write `quantile` for Excel."""

    @abstractmethod
    def chance_formula(self, mean: str, sd: str, order: str) -> str:
        """Write `stockout_chance` for Excel."""

    @abstractmethod
    def short_formula(self, mean: str, sd: str, order: str, chance: str) -> str:
        """Write `shortfall` for Excel. `chance` is the cell that holds `chance_formula`."""

    def pooled_sd_formula(self, variance_sum: str, sd_sum: str, correlation: str) -> str:
        return f"SQRT(MAX(0,(1-{correlation})*{variance_sum}+{correlation}*{sd_sum}^2))"
