"""Tilings that a search refines: it drops some cells, and quarters the rest."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from engine.arrays import Flags, Floats, Ints

_QUARTERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
_CUBE = np.array([np.roll(np.eye(3), turn, axis=0) * sign for turn in range(3) for sign in (1, -1)])


@dataclass(frozen=True)
class Cells:
    """Squares of one size on a plane.

    `middles` has a row for each square. `faces` says which plane each lies on, and matters only on
    the sphere.
    """

    faces: Ints
    middles: Floats
    half_width: float

    @classmethod
    def around(cls, places: Floats) -> Self:
        low, high = places.min(axis=1), places.max(axis=1)
        return cls(np.zeros(1, np.intp), (low + high)[None] / 2, float((high - low).max()) / 2)

    def __len__(self) -> int:
        return len(self.middles)

    @property
    def centres(self) -> Floats:
        """The cells' centres as vectors, with a column for each."""
        return self.middles.T

    @property
    def radius(self) -> float:
        """A cell lies within this unscaled, straight length of its centre."""
        return self.half_width * math.sqrt(2)

    def kept(self, alive: Flags) -> Self:
        return replace(self, faces=self.faces[alive], middles=self.middles[alive])

    def quartered(self) -> Self:
        half_width = self.half_width / 2
        middles = (self.middles[:, None] + half_width * _QUARTERS).reshape(-1, 2)
        return replace(self, faces=np.repeat(self.faces, 4), middles=middles, half_width=half_width)


@dataclass(frozen=True)
class SphereCells(Cells):
    """Squares on planes that touch the sphere. Projecting them onto it never lengthens anything."""

    # For each face: its outward, first and second axis.
    frames: Floats

    @classmethod
    def everywhere(cls) -> Self:
        """Return the six faces of a cube, which cover the whole sphere."""
        return cls(np.arange(6), np.zeros((6, 2)), 1.0, _CUBE)

    @classmethod
    def on_cap(cls, centre: Floats, angle: float) -> Self:
        """Return one square that covers everything within `angle` radians of `centre`."""
        across = np.linalg.svd(centre[None])[2][1:]
        frame = np.vstack([centre, across])
        return cls(np.zeros(1, np.intp), np.zeros((1, 2)), math.tan(angle), frame[None])

    @property
    def centres(self) -> Floats:
        on_faces = np.column_stack([np.ones(len(self)), self.middles])
        centres = np.einsum("ca,cak->kc", on_faces, self.frames[self.faces])
        return centres / np.linalg.norm(centres, axis=0)
