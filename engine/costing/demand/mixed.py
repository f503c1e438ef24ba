"""Products whose demands have different shapes."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from engine.arrays import Flags, Floats, Ints, Values
from engine.costing.demand.distribution import Distribution


class Mixed:
    """Stands in for a `Distribution`, and sends each product's row to that product's own family.

    The last two axes of its arrays are products and stock points.
    """

    def __init__(self, families: Sequence[Distribution]) -> None:
        self._rows = {
            family: np.flatnonzero([each is family for each in families]) for family in families
        }

    def quantile(self, mean: Floats, sd: Floats, share: Values) -> Floats:
        return self._each(lambda family: family.quantile, mean, sd, share)

    def shortfall(self, mean: Floats, sd: Floats, order: Floats) -> Floats:
        return self._each(lambda family: family.shortfall, mean, sd, order)

    def stockout_chance(self, mean: Floats, sd: Floats, order: Floats) -> Floats:
        return self._each(lambda family: family.stockout_chance, mean, sd, order)

    def pooled_sd(self, variance_sum: Floats, sd_sum: Floats, correlation: Values) -> Floats:
        return self._each(lambda family: family.pooled_sd, variance_sum, sd_sum, correlation)

    def negative_chance(self, mean: Floats, sd: Floats) -> Floats:
        return self._each(lambda family: family.negative_chance, mean, sd)

    def is_rough(self, mean: Floats, sd: Floats) -> Flags:
        return self._each(lambda family: family.is_rough, mean, sd) > 0

    def _each(
        self, method_of: Callable[[Distribution], Callable[..., Any]], *arguments: Values
    ) -> Floats:
        figures = np.empty(np.broadcast_shapes(*map(np.shape, arguments)))
        for family, rows in self._rows.items():
            own = (_of_products(argument, rows) for argument in arguments)
            figures[..., rows, :] = method_of(family)(*own)
        return figures


def _of_products(argument: Values, rows: Ints) -> Values:
    is_shared = np.ndim(argument) < 2 or np.shape(argument)[-2] == 1
    return argument if is_shared else np.take(argument, rows, axis=-2)
