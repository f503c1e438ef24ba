"""What every geometry offers.

Places are measured as vectors, with the coordinates on the first axis: x, y on a plane, and
points on the unit sphere for the globe, where the date line and the poles are nothing special.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import BLOCK, TINY, Flags, Floats, Ints, Point, Values, blocks
from engine.costing.geometry.cells import Cells

# The quadratic bound holds within this share of the places' mean distance from its anchor.
_QUADRATIC_REACH = 0.25
_REACH_SAMPLE = 500


class Median(NamedTuple):
    """The answer to a Weber problem: the site with the least weighted distance to some places.

    The true least cost is at most `gap` below `cost`. If the site is one of the places, `place` is
    its index.
    """

    site: Floats
    cost: float
    gap: float
    place: int | None

    def scaled(self, scale: float) -> "Median":
        return Median(self.site, self.cost * scale, self.gap * scale, self.place)


# Its arguments are the places' weights, a site to start at or None, and a relative precision.
WeberSolver: TypeAlias = Callable[[Floats, Floats | None, float], Median]


class Tangents(NamedTuple):
    """The weighted distance at some sites, and its tangent planes. Each site has a column.

    Within the radius that was asked for, cost(x + y) ≥ cost + gradient·y − slack.
    """

    cost: Floats
    gradient: Floats
    slack: Floats

    def plus(self, other: "Tangents") -> "Tangents":
        return Tangents(*map(np.add, self, other))

    def at(self, columns: Ints | Flags) -> "Tangents":
        return Tangents(*(figures[..., columns] for figures in self))

    def moved(self, steps: Floats) -> "Tangents":
        """Return the same planes, stated at sites that are `steps` away from their own."""
        return self._replace(cost=self.cost + (self.gradient * steps).sum(axis=0))

    def least(self, radius: float) -> Floats:
        """Return a cost that no site within `radius` of each of these falls below."""
        return self.cost - np.sqrt(squared_norm(self.gradient)) * radius - self.slack


class Quadratic(NamedTuple):
    value: float
    gradient: Floats
    hessian: Floats


@dataclass(frozen=True)
class Geometry(ABC):
    """A way to measure distance. `scale` turns the metric's own length into miles or km by road."""

    scale: float = 1.0

    # Successive Weiszfeld steps are lengthened by these factors, since plain ones creep.
    strides: ClassVar[tuple[float, ...]] = (1.7, 1.3)
    # How far a point's coordinates move when its vector moves by 1.
    coordinates_per_length: ClassVar[float] = 1.0

    def vectors(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Turn coordinates, as a file has them, into the vectors that this geometry measures."""
        return np.array([x, y], dtype=np.float64)

    def point(self, vector: Floats) -> Point:
        return float(vector[0]), float(vector[1])

    def centre(self, vectors: Floats, weights: Floats) -> Floats:
        """Return the centre of gravity, Σ w_i·a_i / Σ w_i, or the average if all weights are 0."""
        total = weights.sum()
        return vectors @ weights / total if total > 0 else vectors.mean(axis=1)

    @abstractmethod
    def length(self, offsets: Floats) -> Floats:
        """Return the length of each difference between two vectors, before it is scaled."""

    def between(self, first: Floats, second: Floats) -> Floats:
        """Return the distances between vectors, which broadcast after their first axis."""
        distances = self.length(first - second)
        distances *= self.scale
        return distances

    def from_site(self, site: Floats, vectors: Floats) -> Floats:
        if vectors.shape[1] <= BLOCK:
            return self.between(vectors, site[:, None])
        distances = np.empty(vectors.shape[1])
        for some in blocks(len(distances)):
            distances[some] = self.between(vectors[:, some], site[:, None])
        return distances

    def table(self, sites: Floats, vectors: Floats) -> Floats:
        """Return distances, with a row for each site and a column for each vector."""
        return self.between(sites[:, :, None], vectors[:, None, :])

    @abstractmethod
    def weber(self, places: Floats, thorough: bool = True) -> WeberSolver:
        """Return a function that finds the best site for these places, given their weights.

        The work that depends only on the places is done once, as a search calls it many times.
        Unless `thorough`, a local optimum will do where the cost is not convex.
        """

    def cover(self, places: Floats) -> Cells:
        """Return cells that hold the best site for these places, whatever their weights."""
        return Cells.around(places)

    @abstractmethod
    def tangents(self, places: Floats, weights: Floats, sites: Floats, radius: float) -> Tangents:
        """Return the weighted distance to the places, and its tangent plane, at each site.

        `weights` has an entry for each place, or a row of those for each site.
        """

    def distance_range(self, distances: Floats, radius: float) -> tuple[Floats, Floats]:
        """Return the least and the most that distances become if one end moves up to `radius`."""
        reach = self.scale * radius
        return np.maximum(distances - reach, 0.0), distances + reach

    def step_lengths(self, offsets: Floats) -> Floats:
        """Return the lengths by which Weiszfeld's step divides each lane's weight."""
        return np.sqrt(squared_norm(offsets))

    def projected(self, vectors: Floats) -> Floats:
        """Return the nearest vectors that stand for real places, as a step may leave the sphere."""
        return vectors

    def cost_bounds(self, places: Floats, weights: Floats, anchor: Floats, sites: Floats) -> Floats:
        """Return a lower bound on Σ w_i·d(x, a_i) at each site x, which is exact at `anchor`.

        It takes time in proportion to places plus sites, where the true costs take places times
        sites.
        """
        sample = places[:, :: max(1, len(weights) // _REACH_SAMPLE)] - anchor[:, None]
        reach = _QUADRATIC_REACH * float(np.sqrt(squared_norm(sample)).mean()) + TINY
        parts = [
            self._quadratic(places[:, rows] - anchor[:, None], weights[rows], reach)
            for rows in blocks(len(weights))
        ]
        cost, gradient, hessian = (self.scale * sum(terms) for terms in zip(*parts, strict=True))
        bounds = np.empty(sites.shape[1])
        for some in blocks(len(bounds)):
            moves = sites[:, some] - anchor[:, None]
            growth = 0.5 * np.einsum("ij,ij->j", hessian @ moves, moves)
            # Beyond the quadratic's reach, convexity continues its growth linearly.
            growth *= reach / np.maximum(np.sqrt(squared_norm(moves)), reach)
            bounds[some] = cost + gradient @ moves + growth
        return bounds

    def _quadratic(self, offsets: Floats, weights: Floats, reach: float) -> Quadratic:
        """Return a quadratic that lies below the unscaled cost, for moves up to `reach`."""
        lengths = np.sqrt(squared_norm(offsets) + TINY**2)
        cost, weights = self._as_straight_lines(lengths, weights)
        # A move y lengthens a line of length d by at least y∥ + y⊥²/(2(d + |y|)).
        directions, bend = offsets / lengths, weights / (lengths + reach)
        hessian = bend.sum() * np.eye(len(offsets)) - (directions * bend).dot(directions.T)
        return Quadratic(cost, -(directions @ weights), hessian)

    def _as_straight_lines(self, lengths: Floats, weights: Floats) -> tuple[float, Floats]:
        """Return the cost at these straight lengths, and its least slope in each of them."""
        return float(weights @ lengths), weights


def squared_norm(offsets: Floats) -> Floats:
    return np.einsum("i...,i...->...", offsets, offsets)


def weighted_sum(figures: Floats, weights: Floats) -> Floats:
    """Sum over the last axis, with one row of weights for all sites or a row for each."""
    return figures @ weights if weights.ndim == 1 else (figures * weights).sum(axis=-1)


def arc(chord: Values) -> Floats:
    """Return the angle in radians that a chord c of the unit sphere spans: 2·arcsin(c/2).

    >>> round(float(np.degrees(arc(1.0))), 6)  # the side of a hexagon
    60.0
    """
    return 2 * np.arcsin(np.minimum(0.5 * chord, 1.0))
