"""Gathering the rows of a long table into groups, without a loop over the rows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.importing.tables.table import Coded, FileTable
from engine.names import name_key


@dataclass(frozen=True)
class Groups:
    """Groups of rows, numbered in the order that they first appear."""

    of_row: Ints
    first_rows: Ints

    def __len__(self) -> int:
        return len(self.first_rows)

    def sums(self, figures: Floats | None = None) -> Floats:
        """Add up each group's figures, or count its rows if there are none."""
        return np.bincount(self.of_row, figures, len(self)).astype(float)


def combined(first: Ints, *others: Ints) -> Ints:
    """Number the combinations of some keys from 0, in sorted order. No key is negative."""
    numbers = np.zeros(len(first), dtype=np.int64)
    for key in (first, *others):
        pairs = numbers * (int(key.max(initial=0)) + 1) + key
        if pairs.max(initial=0) > 4 * len(pairs):
            numbers = np.unique(pairs, return_inverse=True)[1]
        else:  # which saves sorting a long table
            numbers = np.cumsum(np.bincount(pairs) > 0)[pairs] - 1
    return numbers


def gather(keys: Sequence[Ints]) -> Groups:
    """Group the rows that agree in all of these keys."""
    numbers = combined(*keys)
    first_rows = np.full(numbers.max(initial=-1) + 1, len(numbers))
    np.minimum.at(first_rows, numbers, np.arange(len(numbers)))
    order = np.argsort(first_rows)
    return Groups(np.argsort(order)[numbers], first_rows[order])


def row_keys(table: FileTable, columns: Iterable[int]) -> Ints:
    """Number a table's rows from 0, so that rows which agree in these columns share a number."""
    return combined(*(table.coded(column).codes for column in columns))


def count_distinct(table: FileTable, columns: Iterable[int]) -> int:
    return int(row_keys(table, columns).max()) + 1


def keys_of(texts: Sequence[str]) -> Ints:
    """Give each text a number that ignores capitals and spaces. An empty text has 0."""
    numbers = {"": 0}
    return np.array([numbers.setdefault(name_key(t), len(numbers)) for t in texts], dtype=np.intp)


def where(column: Coded, test: Callable[[str], object]) -> Flags:
    """Flag the rows whose text passes a test, which is made once for each distinct text."""
    return np.array([bool(test(label)) for label in column.labels], dtype=bool)[column.codes]


def recoded(labels: Sequence[str], codes: Ints) -> Coded:
    """Code a column afresh, so that equal labels become one."""
    numbers: dict[str, int] = {}
    new = np.array([numbers.setdefault(label, len(numbers)) for label in labels], dtype=np.intp)
    return Coded(list(numbers), new[codes])


def side_by_side(left: Coded, right: Coded) -> Coded:
    """Join the texts of two columns with a space, as a year and a week make one period."""
    pairs = gather([left.codes, right.codes])
    firsts = zip(left.codes[pairs.first_rows], right.codes[pairs.first_rows], strict=True)
    return recoded([f"{left.labels[a]} {right.labels[b]}".strip() for a, b in firsts], pairs.of_row)


def shared_texts(column: Coded, group_of_row: Ints, count: int) -> list[str]:
    """Find the text that each group's filled cells have in common, or else "". -1 is no group."""
    keys = keys_of(column.labels)[column.codes]
    rows = np.flatnonzero((group_of_row >= 0) & (keys > 0))
    groups, first = group_of_row[rows], np.full(count, len(keys))
    np.minimum.at(first, groups, rows)
    first[groups[keys[rows] != keys[first[groups]]]] = len(keys)
    return [column.labels[column.codes[row]] if row < len(keys) else "" for row in first.tolist()]


def main_texts(column: Coded, group_of_row: Ints, count: int, weights: Floats) -> list[str]:
    """Find the text with the most weight in each group, or "" if it has none. -1 is no group."""
    rows = np.flatnonzero((group_of_row >= 0) & where(column, bool))
    pairs, texts = gather([group_of_row[rows], column.codes[rows]]), [""] * count
    lightest_first = np.argsort(pairs.sums(weights[rows]), kind="stable")
    for row in rows[pairs.first_rows[lightest_first]].tolist():
        texts[group_of_row[row]] = column.labels[column.codes[row]]
    return texts
