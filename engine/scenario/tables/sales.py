"""The retailers' past sales, and the demand that was last estimated from them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError
from engine.scenario.schema.history import KEPT_FIGURES, MAX_FIGURES, MAX_PERIODS, History
from engine.scenario.schema.reading import InFile


@dataclass(frozen=True, eq=False)
class Sales:
    """The retailers' past sales. `Retailers` holds them, so that they follow every edit.

    `units` is products × periods × retailers, with NaN for a gap. `means` and `sds` are products ×
    retailers, with NaN where the history gave none. A retailer's figure that differs from them was
    typed over, whichever way it was changed.
    """

    history: History
    units: Floats
    means: Floats
    sds: Floats
    # For the row of each retailer that came from a file, what the next update needs to know of it.
    in_file: Mapping[int, InFile] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for figures in self._arrays:
            figures.flags.writeable = False

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sales):
            return NotImplemented
        return (self.history, self.in_file) == (other.history, other.in_file) and all(
            ours is theirs or np.array_equal(ours, theirs, equal_nan=True)
            for ours, theirs in zip(self._arrays, other._arrays, strict=True)
        )

    @property
    def _arrays(self) -> tuple[Floats, Floats, Floats]:
        return self.units, self.means, self.sds

    @cached_property
    def recorded(self) -> Flags:
        """For each product and retailer, whether any period has a figure."""
        return np.any(~np.isnan(self.units), axis=1)

    def with_history(self, **changes: Any) -> "Sales":
        return replace(self, history=self.history.model_copy(update=changes))

    def take(self, rows: Any) -> "Sales | None":
        """Select retailers, where -1 adds one with no history. Returns None if no sales remain."""
        return self._picked(np.arange(len(self.units)), rows)

    def of_products(self, rows: Sequence[int]) -> "Sales | None":
        """Select products, where -1 adds one with no history. Returns None if no sales remain."""
        return self._picked(rows, np.arange(self.units.shape[2]))

    def _picked(self, products: Any, retailers: Any) -> "Sales | None":
        products, retailers = np.asarray(products, np.intp), np.asarray(retailers, np.intp)
        check_size(len(products), len(self.history.periods), len(retailers))
        if not self.recorded[np.ix_(products[products >= 0], retailers[retailers >= 0])].any():
            return None
        arrays = [figures[products].take(retailers, axis=-1) for figures in self._arrays]
        for figures in arrays:
            figures[products < 0] = figures[..., retailers < 0] = np.nan
        units, means, sds = arrays
        rows = enumerate(retailers.tolist())
        in_file = {row: self.in_file[was] for row, was in rows if was in self.in_file}
        return Sales(self.history.of_products(products.tolist()), units, means, sds, in_file)


def joined(first: Sales | None, second: Sales | None, counts: tuple[int, int]) -> Sales | None:
    """Join the sales of two lists of retailers. The second's are dropped if its periods differ."""
    if first is None:
        return second and second.take([-1] * counts[0] + list(range(counts[1])))
    if second is None or second.history.periods != first.history.periods:
        return first.take(list(range(counts[0])) + [-1] * counts[1])
    check_size(len(first.units), len(first.history.periods), sum(counts))
    pairs = zip(first._arrays, second._arrays, strict=True)
    units, means, sds = (np.concatenate(pair, axis=-1) for pair in pairs)
    in_file = {counts[0] + row: own for row, own in second.in_file.items()}
    return Sales(first.history, units, means, sds, {**first.in_file, **in_file})


def periods_to_keep(history: History, series: int) -> int:
    """Count the latest periods that fit the limit, dropping whole seasons. 0 means too few fit."""
    excess = max(len(history.periods) - min(KEPT_FIGURES // series, MAX_PERIODS), 0)
    count = len(history.periods) - math.ceil(excess / history.season) * history.season
    return count if count >= 2 * history.season else 0


def check_size(products: int, periods: int, retailers: int) -> None:
    if products * periods * retailers > MAX_FIGURES:
        raise InputError.at(
            "history",
            f"{retailers:,} retailers × {products:,} products × {periods:,} periods is over the "
            f"limit of {MAX_FIGURES:,} figures. Remove the history, or import a shorter one",
        )
