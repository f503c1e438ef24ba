"""The array types used throughout, and a way to work through large arrays."""

from collections.abc import Iterator
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
Values: TypeAlias = float | Floats
# For a function that gives a float for a float, and an array for an array.
Numeric = TypeVar("Numeric", float, Floats)
# Some of the retailers.
Rows: TypeAlias = slice | Ints
EVERYONE = slice(None)
# x, y; on the globe that is longitude, latitude.
Point: TypeAlias = tuple[float, float]

# A positive number far below any real figure. Added to a divisor or a weight, it changes no result
# but keeps it from being 0, so that an array needs no separate case for its zeros. Its square is
# still above 0, and any real figure divided by it is still finite.
TINY = 1e-100
# A smaller amount of money is shown as 0, so a difference that small counts as none.
HALF_A_CENT = 0.005

# So many numbers stay in the cache.
BLOCK = 12_288


def blocks(count: int, width: int = 1) -> Iterator[slice]:
    """Slices over `count` items of `width` numbers each, a block at a time."""
    size = max(1, BLOCK // max(width, 1))
    return (slice(start, start + size) for start in range(0, max(count, 1), size))


def added(rows: Floats) -> Floats:
    """The sum of an array's rows. A single row is not copied."""
    return rows[0] if len(rows) == 1 else rows.sum(axis=0)


def combined(weights: Floats, rows: Floats) -> Floats:
    """The matrix product, which BLAS is slow at for a single row."""
    return weights * rows if len(rows) == 1 else weights.dot(rows)
