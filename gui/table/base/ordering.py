"""Sorting lines, and finding retailers and products again after an edit."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Ints
from engine.scenario.scenario import Scenario


def natural(name: str) -> str:
    """A key that sorts "Store 9" before "Store 10"."""
    stem = name.rstrip("0123456789")
    return stem.casefold() + name[len(stem) :].zfill(12)


def carried_over(ordered_ids: Ints, ids: Ints) -> Ints:
    """The rows of `ids` in an earlier order, with newcomers at the end."""
    ranks = np.argsort(ids)
    kept = ranks[np.searchsorted(ids, ordered_ids[np.isin(ordered_ids, ids)], sorter=ranks)]
    return np.concatenate([kept, np.flatnonzero(~np.isin(ids, ordered_ids))])


def product_names(scenario: Scenario) -> list[str]:
    return [product.name for product in scenario.products]


def same_product(row: int | None, before: Sequence[str], after: Sequence[str]) -> int | None:
    """Find a product's row after an edit. It is None if it is gone, alone or unrecognisable."""
    if row is None or len(after) < 2:
        return None
    if before.count(before[row]) == after.count(before[row]) == 1:
        return after.index(before[row])
    return row if len(before) == len(after) else None
