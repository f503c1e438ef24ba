"""The array types used throughout, and a way to work through large arrays."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
# A float or an array of them: the formulas serve one stock point or a million alike.
Values: TypeAlias = Any
# x, y; on the globe that is longitude, latitude.
Point: TypeAlias = tuple[float, float]


def blocks(count: int, width: int = 1) -> Iterator[slice]:
    """Slices over `count` items of `width` numbers each, small enough to stay in the cache."""
    size = max(1, 12_288 // max(width, 1))
    return (slice(start, start + size) for start in range(0, max(count, 1), size))
