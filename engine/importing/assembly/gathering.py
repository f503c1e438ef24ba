"""Gathering the rows of a long table into groups, without a loop over the rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.importing.tables.table import Coded
from engine.names import name_key


@dataclass(frozen=True)
class Groups:
    """Numbered in the order that they first appear."""

    of_row: Ints
    first_rows: Ints

    def __len__(self) -> int:
        return len(self.first_rows)

    def sums(self, figures: Floats | None = None) -> Floats:
        """Of each group's figures; with none, the count of its rows."""
        return np.bincount(self.of_row, figures, len(self)).astype(float)


def gather(keys: Sequence[Ints]) -> Groups:
    """Rows belong together if all their keys agree. No key is negative."""
    joint = np.zeros(len(keys[0]), dtype=np.int64)
    for key in keys:
        size = int(key.max(initial=0)) + 1
        if (int(joint.max(initial=0)) + 1) * size > len(joint) ** 2:
            joint = np.unique(joint, return_inverse=True)[1]
        joint = joint * size + key
    _, first_rows, of_row = np.unique(joint, return_index=True, return_inverse=True)
    order = np.argsort(first_rows)
    return Groups(np.argsort(order)[of_row], first_rows[order])


def keys_of(texts: Sequence[str]) -> Ints:
    """A number for each text, the same whatever its capitals and spaces, and 0 if it is empty."""
    numbers = {"": 0}
    return np.array([numbers.setdefault(name_key(t), len(numbers)) for t in texts], dtype=np.intp)


def shared_texts(column: Coded, group_of_row: Ints, count: int) -> list[str]:
    """For each group the text that its filled cells have in common, or else "". -1 is no group."""
    keys = keys_of(column.labels)[column.codes]
    rows = np.flatnonzero((group_of_row >= 0) & (keys > 0))
    groups, first = group_of_row[rows], np.full(count, len(keys))
    np.minimum.at(first, groups, rows)
    first[groups[keys[rows] != keys[first[groups]]]] = len(keys)
    return [column.labels[column.codes[row]] if row < len(keys) else "" for row in first.tolist()]


def main_texts(column: Coded, group_of_row: Ints, count: int, weights: Floats) -> list[str]:
    """For each group the text with the most weight, or "" if it has none. -1 is no group."""
    rows = np.flatnonzero((group_of_row >= 0) & (keys_of(column.labels)[column.codes] > 0))
    pairs, texts = gather([group_of_row[rows], column.codes[rows]]), [""] * count
    lightest_first = np.argsort(pairs.sums(weights[rows]), kind="stable")
    for row in rows[pairs.first_rows[lightest_first]].tolist():
        texts[group_of_row[row]] = column.labels[column.codes[row]]
    return texts
