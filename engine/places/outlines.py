"""Coasts, borders, states and lakes, from Natural Earth."""

from collections.abc import Iterator
from functools import cache

import numpy as np

import resources
from engine.arrays import Floats, Ints
from engine.costing.geometry import wrap_longitude


@cache
def _layer(name: str) -> tuple[list[Floats], Floats, Floats]:
    """Load a layer's closed outlines, or rings, with the lowest and highest corner of each."""
    with np.load(resources.FOLDER / "outlines.npz") as data:
        points, sizes = np.cumsum(data[f"{name}_steps"].T, axis=0) / 100, data[f"{name}_sizes"]
    starts = np.cumsum(sizes) - sizes
    rings = np.split(points, starts[1:])
    return rings, np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)


@cache
def edges(layer: str) -> tuple[Floats, Floats, Ints]:
    """Return the start and end of each straight piece of a layer, and the ring that it is in.

    The starts and the ends each have a row of longitudes and a row of latitudes.
    """
    rings = [np.column_stack([wrap_longitude(r[:, 0]), r[:, 1]]) for r in _layer(layer)[0]]
    starts, ends = [ring[:-1] for ring in rings], [ring[1:] for ring in rings]
    owners = np.repeat(np.arange(len(rings)), [len(each) for each in starts])
    return np.vstack(starts).T.copy(), np.vstack(ends).T.copy(), owners


def rings_within(layer: str, low: Floats, high: Floats, detail: float) -> Iterator[Floats]:
    """Yield the outlines of "countries", "states" or "lakes" that reach into a box of degrees.

    The box may lie beyond ±180°. Outlines smaller than `detail` degrees are left out.
    """
    rings, lows, highs = _layer(layer)
    large = (highs - lows).max(axis=1) > detail
    for turn in range(int(low[0] // 360) - 1, int(high[0] // 360) + 3):
        shift = np.array([360.0 * turn, 0.0])
        seen = large & ((lows + shift <= high) & (highs + shift >= low)).all(axis=1)
        yield from (rings[index] + shift for index in np.flatnonzero(seen))
