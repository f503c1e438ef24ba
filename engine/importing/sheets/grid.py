"""Holding a text file's cells as bytes and offsets, as a million rows are too many for lists."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, overload

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.arrays import Flags, Ints

_ROWS_AT_ONCE = 32_768
_LONGEST_SHORT_CELL = 128


class Grid(Sequence[list[str]]):
    """The rows of a text file, which are decoded only when they are asked for.

    `data` is UTF-8 without NUL. Cell i lies between `bounds[i]` and `bounds[i + 1]`, and row r
    begins with cell `firsts[r]`. `filled` says which rows are not blank. If `verbatim`, the cells
    still have their quotes and the carriage return that ends a line.
    """

    def __init__(
        self, data: bytes, bounds: Ints, firsts: Ints, filled: Flags, verbatim: bool
    ) -> None:
        self.widths = np.diff(firsts)
        self.filled = filled
        self._data, self._bounds, self._firsts, self._verbatim = data, bounds, firsts, verbatim
        self._distinct: dict[int, tuple[list[str], Ints]] = {}

    def __len__(self) -> int:
        return len(self.widths)

    @overload
    def __getitem__(self, row: int) -> list[str]: ...
    @overload
    def __getitem__(self, row: slice) -> list[list[str]]: ...
    def __getitem__(self, row: int | slice) -> list[str] | list[list[str]]:
        index = range(len(self))[row]
        if isinstance(index, range):
            return [self[each] for each in index]
        bounds = self._bounds[self._firsts[index] : self._firsts[index + 1] + 1].tolist()
        return self._texts([self._data[a + 1 : b] for a, b in itertools.pairwise(bounds)])

    def cell(self, row: int, column: int) -> str:
        if column >= self.widths[row]:
            return ""
        index = self._firsts[row] + column
        return self._texts([self._data[self._bounds[index] + 1 : self._bounds[index + 1]]])[0]

    def cells(self, rows: Ints, column: int) -> list[str]:
        return self._texts(self._bytes(rows, column))

    def distinct(self, column: int) -> tuple[list[str], Ints]:
        """Return a column's distinct cells, and for each row the index of its cell among them."""
        if column not in self._distinct:
            known: dict[bytes, int] = defaultdict(itertools.count().__next__)
            codes: Ints = np.empty(len(self), dtype=np.intp)
            for start in range(0, len(self), _ROWS_AT_ONCE):
                rows = np.arange(start, min(start + _ROWS_AT_ONCE, len(self)))
                found = map(known.__getitem__, self._bytes(rows, column))
                codes[rows] = np.fromiter(found, np.int32, len(rows))
            self._distinct[column] = self._texts(list(known)), codes
        return self._distinct[column]

    def _bytes(self, rows: Ints, column: int) -> list[bytes]:
        present = self.widths[rows] > column
        cells = np.where(present, self._firsts[rows] + column, 0)
        starts = self._bounds[cells] + 1
        lengths = np.where(present, self._bounds[cells + 1] - starts, 0)
        longest = int(lengths.max(initial=1))
        if longest > _LONGEST_SHORT_CELL or starts.max(initial=0) + longest > len(self._data):
            spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
            return [self._data[start:end] for start, end in spans]
        # numpy cuts out all cells at the longest's length, and drops the NULs that pad them.
        padded = sliding_window_view(np.frombuffer(self._data, np.uint8), longest)[starts]
        padded *= np.arange(longest, dtype=np.uint8) < lengths.astype(np.uint8)[:, None]
        return list(padded.view(f"S{longest}").ravel().tolist())

    def _texts(self, cells: list[bytes]) -> list[str]:
        """Decode some cells in one go, and take off their quotes if they still have them."""
        joined = b"\0".join(cells).decode()
        if not self._verbatim:
            return joined.split("\0") if cells else []
        texts = joined.replace("\r", "").split("\0") if cells else []
        if '"' not in joined and "\0 " not in joined and not joined.startswith(" "):
            return texts
        return [t[1:-1].replace('""', '"') if t.startswith('"') else t.lstrip(" ") for t in texts]


class GridColumn(Sequence[str]):
    """Some rows of one column, decoded only when they are asked for."""

    def __init__(self, grid: Grid, column: int, rows: Ints) -> None:
        self._grid, self._column, self.rows = grid, column, rows

    def __len__(self) -> int:
        return len(self.rows)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return self._grid.cells(self.rows[index], self._column)
        return self._grid.cell(int(self.rows[index]), self._column)

    def __iter__(self) -> Iterator[str]:
        cells, codes = self._grid.distinct(self._column)
        return iter(spread(cells, codes[self.rows]))

    def at(self, rows: Ints) -> "GridColumn":
        """Return the same column for other rows of the grid."""
        return GridColumn(self._grid, self._column, rows)

    def distinct(self) -> tuple[list[str], Ints]:
        """Return the distinct cells in order of appearance, and each row's index among them."""
        cells, codes = self._grid.distinct(self._column)
        codes = codes[self.rows]
        first = np.full(len(cells), len(codes))
        np.minimum.at(first, codes, np.arange(len(codes)))
        used = codes[np.sort(first[first < len(codes)])]
        renumbered = np.zeros(len(cells), dtype=np.intp)
        renumbered[used] = np.arange(len(used))
        return spread(cells, used), renumbered[codes]


def spread(items: Sequence[Any], indices: Ints) -> list[Any]:
    """Return the item at each of the indices."""
    return list(map(items.__getitem__, indices.tolist()))
