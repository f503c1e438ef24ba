"""Great circles between latitudes and longitudes."""

import math

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import TINY, Floats, Numeric, Point, blocks
from engine.costing.geometry.base import (
    Geometry,
    Median,
    Tangents,
    WeberSolver,
    arc,
    squared_norm,
    weighted_sum,
)
from engine.costing.geometry.cells import Cells, SphereCells
from engine.costing.geometry.descent import Descent

EARTH_RADIUS = {"km": 6371.0088, "mi": 3958.7613}
KM_PER_MILE = EARTH_RADIUS["km"] / EARTH_RADIUS["mi"]

# Arcs are replaced by their tangent no further out than this chord, as its slope grows unbounded.
_LONGEST_CHORD = 1.999
# Places within 45° of a centre are within 90° of each other, where arcs are convex.
_CONVEX_RADIUS = math.pi / 4
# A centre of gravity this near the middle of the earth points to no place on its surface.
_LEAST_NORM = 1e-9
# Costs that differ by less than this share are equal but for rounding.
_COST_ROUNDING = 1e-13
# Past any of these limits `_search_globe` stops, and its gap shows that nothing is proved.
_MAX_DISTANCES, _MAX_CELLS, _LEVELS = 40_000_000, 20_000, 45


class GreatCircle(Geometry):
    """The shortest way over a sphere: d = R·2·arcsin(c/2).

    c is the chord between two points of the unit sphere. R is `scale`: the earth's radius in miles
    or km, times the road factor. Points are given as longitude and latitude, in degrees.

    >>> earth = GreatCircle(EARTH_RADIUS["km"])
    >>> round(float(earth.between(earth.vectors(0, 0), earth.vectors(0, 90))))  # R·π/2
    10008
    """

    coordinates_per_length = math.degrees(1)

    def vectors(self, x: ArrayLike, y: ArrayLike) -> Floats:
        lon, lat = np.radians(x), np.radians(y)
        ring = np.cos(lat)
        return np.array([ring * np.cos(lon), ring * np.sin(lon), np.sin(lat)])

    def point(self, vector: Floats) -> Point:
        x, y, z = vector.tolist()
        return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))

    def centre(self, vectors: Floats, weights: Floats) -> Floats:
        inside = super().centre(vectors, weights)
        norm = math.sqrt(inside @ inside)
        return inside / norm if norm > _LEAST_NORM else vectors[:, 0]

    def length(self, offsets: Floats) -> Floats:
        return arc(np.sqrt(squared_norm(offsets)))

    def weber(self, places: Floats, thorough: bool = True) -> WeberSolver:
        _, radius = self._cap(places)
        descent = Descent(places, min(2 * radius, math.pi))
        search_everywhere = thorough and radius > _CONVEX_RADIUS

        def solve(weights: Floats, start: Floats | None, precision: float) -> Median:
            start = self.centre(places, weights) if start is None else start
            found = descent.run(weights, start, precision)
            if search_everywhere:
                found = _search_globe(descent, weights, found, precision)
            return found.scaled(self.scale)

        return solve

    def cover(self, places: Floats) -> Cells:
        centre, radius = self._cap(places)
        if radius > _CONVEX_RADIUS:
            return SphereCells.everywhere()
        return SphereCells.on_cap(centre, radius)

    def tangents(self, places: Floats, weights: Floats, sites: Floats, radius: float) -> Tangents:
        return Tangents(
            *(self.scale * each for each in _arc_tangents(places, weights, sites, radius))
        )

    def projected(self, vectors: Floats) -> Floats:
        return vectors / np.sqrt(squared_norm(vectors))

    def _cap(self, places: Floats) -> tuple[Floats, float]:
        """Return a centre, and the angle around it that holds all the places."""
        centre = self.centre(places, np.ones(places.shape[1]))
        return centre, float(arc(math.sqrt(squared_norm(places - centre[:, None]).max())))

    def _as_straight_lines(self, lengths: Floats, weights: Floats) -> tuple[float, Floats]:
        """Replace each arc by its tangent as a function of the chord, which never lies above it."""
        touch = np.minimum(lengths, _LONGEST_CHORD)
        slope = 1 / np.sqrt(1 - touch**2 / 4)
        return float(weights @ (arc(touch) + slope * (lengths - touch))), weights * slope


def wrap_longitude(lon: Numeric, centre: float = 0.0) -> Numeric:
    """Return the same meridian within 180° of `centre`. One already there keeps every digit.

    >>> float(wrap_longitude(190.0))
    -170.0
    """
    return lon - 360 * np.round((lon - centre) / 360)


def _search_globe(descent: Descent, weights: Floats, found: Median, precision: float) -> Median:
    """Improve on a local optimum, and bound how far the result can be from the global one.

    The cost is not convex for places that are spread over much of the globe. So the sphere is cut
    into cells, and each is dropped or quartered according to a lower bound on the cost within it.
    """
    cells = SphereCells.everywhere()
    budget, lowest, lowest_open = _MAX_DISTANCES, math.inf, 0.0
    for _ in range(_LEVELS):
        cells = cells.quartered()
        centres, radius = cells.centres, cells.radius
        parts = [
            _arc_tangents(descent.vectors, weights, centres[:, some], radius)
            for some in blocks(len(cells), len(weights))
        ]
        costs = np.concatenate([part.cost for part in parts])
        bounds = np.concatenate([part.least(radius) for part in parts])
        budget -= len(cells) * len(weights)
        best = int(costs.argmin())
        if costs[best] < found.cost * (1 - _COST_ROUNDING):
            found = descent.run(weights, centres[:, best], precision)
        alive = bounds < found.cost * (1 - precision)
        lowest = min(lowest, float(bounds[~alive].min(initial=math.inf)))
        lowest_open = float(bounds[alive].min(initial=math.inf))
        cells = cells.kept(alive)
        if not 0 < len(cells) <= _MAX_CELLS or 4 * len(cells) * len(weights) > budget:
            break
    return found._replace(gap=max(0.0, found.cost - max(0.0, min(lowest, lowest_open))))


def _arc_tangents(places: Floats, weights: Floats, sites: Floats, radius: float) -> Tangents:
    """Compute `Geometry.tangents` on the unit sphere."""
    squares = squared_norm(sites[:, :, None] - places[:, None, :])
    chords = np.sqrt(squares)
    distance = arc(chords)
    # Near a place or its antipode only the triangle inequality helps. Elsewhere an arc is a
    # convex function of its chord, so it lies above its tangent plane in three dimensions.
    rough = np.nonzero((distance <= radius) | (distance >= math.pi - 2 * radius))
    pulls = weights / (chords * np.sqrt(np.maximum(1 - squares / 4, 0.0)) + TINY)
    pulls[rough] = 0.0
    toward = places @ pulls.T
    gradient = sites * np.einsum("kc,kc->c", toward, sites) - toward
    outward = np.einsum("cn,cn->c", pulls, squares) / 2
    losses = np.broadcast_to(weights, distance.shape)[rough] * np.minimum(distance[rough], radius)
    slack = np.bincount(rough[0], losses, len(distance)) + outward * radius**2 / 2
    return Tangents(weighted_sum(distance, weights), gradient, slack)
