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
    """A family of distributions, each given by its mean and deviation. Arguments broadcast.

    The `_formula` methods say the same in Excel's language, over the cells that they are given.
    """

    # Its name in a planner's words.
    label: str
    # Whether a total of such demands is exactly of the same family.
    adds_up = False

    @abstractmethod
    def quantile(self, mean: Floats, sd: Floats, share: Values) -> Floats:
        """The stock, at least 0, that covers demand with this probability; 0 if that is 0."""

    @abstractmethod
    def shortfall(self, mean: Floats, sd: Floats, order: Floats) -> Floats:
        """The units by which this order is expected to miss demand."""

    @abstractmethod
    def stockout_chance(self, mean: Floats, sd: Floats, order: Floats) -> Floats:
        """The chance that demand exceeds this order."""

    @abstractmethod
    def sampler(self, mean: Floats, sd: Floats, correlation: float) -> Sampler:
        """For the retailers of one product, whose demands have this correlation."""

    def pooled_sd(self, variance_sum: Floats, sd_sum: Floats, correlation: Values) -> Floats:
        """The deviation of a total, of the same family: σ0² = (1 − ρ)·Σσi² + ρ·(Σσi)²."""
        return np.sqrt(np.maximum((1 - correlation) * variance_sum + correlation * sd_sum**2, 0.0))

    def negative_chance(self, mean: Floats, sd: Floats) -> Floats:
        """The chance of a demand below 0."""
        return np.zeros(np.shape(mean))

    def is_often_nil(self, mean: Floats, sd: Floats) -> Flags:
        """Whether next to no demand is the likeliest season, so that no ratio to it is of use."""
        return np.zeros(np.shape(mean), dtype=bool)

    def is_rough(self, mean: Floats, sd: Floats) -> Flags:
        """Whether this family describes such demand too poorly for its figures to be trusted."""
        return np.zeros(np.shape(mean), dtype=bool)

    @abstractmethod
    def quantile_formula(self, mean: str, sd: str, share: str) -> str: ...

    @abstractmethod
    def chance_formula(self, mean: str, sd: str, order: str) -> str:
        """The chance of running out."""

    @abstractmethod
    def short_formula(self, mean: str, sd: str, order: str, chance: str) -> str:
        """The units short. `chance` is the cell that holds `chance_formula`."""

    def pooled_sd_formula(self, variance_sum: str, sd_sum: str, correlation: str) -> str:
        return f"SQRT(MAX(0,(1-{correlation})*{variance_sum}+{correlation}*{sd_sum}^2))"
