"""The four ways to measure distance.

Places are measured as vectors, with the coordinates on the first axis: x, y on a plane, and
points on the unit sphere for the globe, where the date line and the poles are nothing special.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from engine.model.arrays import Floats, Point, Values, blocks
from engine.model.schema import Distance

EARTH_RADIUS = {"km": 6371.0088, "mi": 3958.7613}
KM_PER_MILE = EARTH_RADIUS["km"] / EARTH_RADIUS["mi"]


@dataclass(frozen=True)
class Geometry(ABC):
    """`scale` turns the metric's own length into miles or km by road."""

    scale: float = 1.0

    def vectors(self, x: Values, y: Values) -> Floats:
        return np.array([x, y], dtype=np.float64)

    def point(self, vector: Floats) -> Point:
        return float(vector[0]), float(vector[1])

    def centre(self, vectors: Floats, weights: Floats) -> Floats:
        """The centre of gravity; of the places alone if nothing has weight."""
        total = weights.sum()
        return vectors @ weights / total if total > 0 else vectors.mean(axis=1)

    @abstractmethod
    def length(self, offsets: Floats) -> Values:
        """The unscaled length of differences between vectors."""

    def between(self, first: Floats, second: Floats) -> Values:
        """Distances between vectors, which broadcast after their first axis."""
        return self.scale * self.length(first - second)

    def from_site(self, site: Floats, vectors: Floats) -> Floats:
        distances = np.empty(vectors.shape[1])
        for some in blocks(len(distances)):
            distances[some] = self.between(vectors[:, some], site[:, None])
        return distances

    def table(self, sites: Floats, vectors: Floats) -> Floats:
        """Distances with a row for each site and a column for each vector."""
        return self.between(sites[:, :, None], vectors[:, None, :])


def squared_norm(offsets: Floats) -> Values:
    return np.einsum("i...,i...->...", offsets, offsets)


class Euclidean(Geometry):
    def length(self, offsets: Floats) -> Values:
        return np.sqrt(squared_norm(offsets))


class Squared(Geometry):
    def length(self, offsets: Floats) -> Values:
        return squared_norm(offsets)


class Rectilinear(Geometry):
    def length(self, offsets: Floats) -> Values:
        return np.abs(offsets[0]) + np.abs(offsets[1])


class GreatCircle(Geometry):
    def vectors(self, x: Values, y: Values) -> Floats:
        lon, lat = np.radians(x), np.radians(y)
        ring = np.cos(lat)
        return np.array([ring * np.cos(lon), ring * np.sin(lon), np.sin(lat)])

    def point(self, vector: Floats) -> Point:
        x, y, z = vector.tolist()
        return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))

    def centre(self, vectors: Floats, weights: Floats) -> Floats:
        inside = super().centre(vectors, weights)
        norm = math.sqrt(inside @ inside)
        return inside / norm if norm > 1e-9 else vectors[:, 0]

    def length(self, offsets: Floats) -> Values:
        return arc(np.sqrt(squared_norm(offsets)))


def arc(chord: Values) -> Values:
    """The angle in radians that a chord of the unit sphere spans."""
    return 2 * np.arcsin(np.minimum(0.5 * chord, 1.0))


def wrap_longitude(lon: Values, centre: float = 0.0) -> Values:
    """The same meridian, within 180° of `centre`. One that is there already keeps every digit."""
    return lon - 360 * np.round((lon - centre) / 360)


def geometry_of(distance: Distance) -> Geometry:
    if distance.metric == "great_circle":
        return GreatCircle(distance.road_factor * EARTH_RADIUS[distance.unit])
    planar: dict[str, type[Geometry]] = {
        "euclidean": Euclidean,
        "squared": Squared,
        "rectilinear": Rectilinear,
    }
    return planar[distance.metric](distance.road_factor)
