"""Subgradient steps, which move the retailers' prices so that the relaxation's bound rises."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import TINY, Floats

# Where a subgradient opposes the last direction, this multiple of the opposing part is taken off.
_DEFLECTION = 1.5
# A step counts as progress if it closes more than this share of the gap to the target.
_LEAST_PROGRESS = 1e-4
# With a subgradient of 0 only new references can raise the bound. They get this many steps.
_LEVEL_PATIENCE = 2


@dataclass(frozen=True)
class Effort:
    """How hard to try at one node.

    The step's `factor` halves after `patience` steps with no progress. The ascent ends once it is
    below `least_factor`, or after so many `steps`.
    """

    steps: int
    factor: float
    patience: int
    least_factor: float


class PriceSteps:
    """Polyak's steps, deflected to keep them from zigzagging.

        price_i += f · (target − bound) · s_i · d_i / Σ s_k · d_k²

    Here f is the effort's factor, s_i is the scale of retailer i's price, and d is the subgradient,
    bent towards the last direction where the two disagree.

    >>> steps = PriceSteps(Effort(100, 1.0, 8, 0.05), scales=np.ones(2))
    >>> steps.change(np.array([1.0, -1.0]), gap=6.0).tolist()
    [3.0, -3.0]
    """

    def __init__(self, effort: Effort, scales: Floats) -> None:
        self._effort, self._scales = effort, scales
        self._factor, self._stalled, self._best_bound = effort.factor, 0, -np.inf
        self._direction = np.zeros(len(scales))

    def note(self, bound: float, target: float) -> bool:
        """Take in the bound at the present prices, and tell whether it is the best so far."""
        progress = bound > self._best_bound + _LEAST_PROGRESS * (target - bound)
        self._stalled = 0 if progress else self._stalled + 1
        if self._stalled >= self._effort.patience:
            self._factor, self._stalled = self._factor / 2, 0
        is_best = bound > self._best_bound
        self._best_bound = max(self._best_bound, bound)
        return is_best

    def are_spent(self, level: bool) -> bool:
        """Whether further steps are not worth taking. `level` says that the subgradient is 0."""
        stuck = level and self._stalled > _LEVEL_PATIENCE
        return stuck or self._factor < self._effort.least_factor

    def change(self, subgradient: Floats, gap: float) -> Floats:
        """Return the next change of each price, for a bound that is `gap` below its target."""
        last, scales = self._direction, self._scales
        against = float((subgradient * last).dot(scales))
        if against < 0:
            subgradient = subgradient - _DEFLECTION * against / float((last**2).dot(scales)) * last
        self._direction = subgradient
        length = self._factor * gap / (float((subgradient**2).dot(scales)) + TINY)
        return length * scales * subgradient
