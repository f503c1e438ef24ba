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
    """The site with the least weighted distance to some places: a Weber problem's answer.

    `gap` bounds `cost` less the true least cost. `place` is set if the site is one of them.
    """

    site: Floats
    cost: float
    gap: float
    place: int | None

    def scaled(self, scale: float) -> "Median":
        return Median(self.site, self.cost * scale, self.gap * scale, self.place)


# From the places' weights, a site to start at, and a relative precision.
WeberSolver: TypeAlias = Callable[[Floats, Floats | None, float], Median]


class Tangents(NamedTuple):
    """The weighted distance from some sites, with a column for each. Two of them add up.

    Within the radius asked for, the cost is at least that of its tangent plane less `slack`.
    """

    cost: Floats
    gradient: Floats
    slack: Floats

    def plus(self, other: "Tangents") -> "Tangents":
        return Tangents(*map(np.add, self, other))

    def at(self, columns: Ints | Flags) -> "Tangents":
        return Tangents(*(figures[..., columns] for figures in self))

    def moved(self, steps: Floats) -> "Tangents":
        """The same planes, stated at sites this far from their own."""
        return self._replace(cost=self.cost + (self.gradient * steps).sum(axis=0))

    def least(self, radius: float) -> Floats:
        return self.cost - np.sqrt(squared_norm(self.gradient)) * radius - self.slack


class Quadratic(NamedTuple):
    value: float
    gradient: Floats
    hessian: Floats


@dataclass(frozen=True)
class Geometry(ABC):
    """`scale` turns the metric's own length into miles or km by road."""

    scale: float = 1.0

    # Successive Weiszfeld steps are lengthened by these factors, since plain ones creep.
    strides: ClassVar[tuple[float, ...]] = (1.7, 1.3)
    # How far a point's coordinates move when its vector moves by 1.
    coordinates_per_length: ClassVar[float] = 1.0

    def vectors(self, x: ArrayLike, y: ArrayLike) -> Floats:
        return np.array([x, y], dtype=np.float64)

    def point(self, vector: Floats) -> Point:
        return float(vector[0]), float(vector[1])

    def centre(self, vectors: Floats, weights: Floats) -> Floats:
        """The centre of gravity; of the places alone if nothing has weight."""
        total = weights.sum()
        return vectors @ weights / total if total > 0 else vectors.mean(axis=1)

    @abstractmethod
    def length(self, offsets: Floats) -> Floats:
        """The unscaled length of differences between vectors."""

    def between(self, first: Floats, second: Floats) -> Floats:
        """Distances between vectors, which broadcast after their first axis."""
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
        """Distances with a row for each site and a column for each vector."""
        return self.between(sites[:, :, None], vectors[:, None, :])

    @abstractmethod
    def weber(self, places: Floats, thorough: bool = True) -> WeberSolver:
        """Solves for one set of places again and again, as their weights change.

        Unless `thorough`, a local optimum will do where the cost is not convex.
        """

    def cover(self, places: Floats) -> Cells:
        """Cells that hold the best site, however these places pull."""
        return Cells.around(places)

    @abstractmethod
    def tangents(self, places: Floats, weights: Floats, sites: Floats, radius: float) -> Tangents:
        """`weights` has one for each place, or a row of those for each site."""

    def distance_range(self, distances: Floats, radius: float) -> tuple[Floats, Floats]:
        """What these distances can become, if one end moves by up to a straight `radius`."""
        reach = self.scale * radius
        return np.maximum(distances - reach, 0.0), distances + reach

    def step_lengths(self, offsets: Floats) -> Floats:
        """What Weiszfeld's step divides each lane's weight by."""
        return np.sqrt(squared_norm(offsets))

    def projected(self, vectors: Floats) -> Floats:
        """The nearest vectors that stand for places, after a step."""
        return vectors

    def cost_bounds(self, places: Floats, weights: Floats, anchor: Floats, sites: Floats) -> Floats:
        """A lower bound on Σ weight·distance from each site, in linear time; tight at `anchor`."""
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
        """A quadratic that lies below the unscaled cost, for moves up to `reach`."""
        lengths = np.sqrt(squared_norm(offsets) + TINY**2)
        cost, weights = self._as_straight_lines(lengths, weights)
        # A move y lengthens a line of length d by at least y∥ + y⊥²/(2(d + |y|)).
        directions, bend = offsets / lengths, weights / (lengths + reach)
        hessian = bend.sum() * np.eye(len(offsets)) - (directions * bend).dot(directions.T)
        return Quadratic(cost, -(directions @ weights), hessian)

    def _as_straight_lines(self, lengths: Floats, weights: Floats) -> tuple[float, Floats]:
        """The cost at these straight lengths, and the least that one more of each adds to it."""
        return float(weights @ lengths), weights


def squared_norm(offsets: Floats) -> Floats:
    return np.einsum("i...,i...->...", offsets, offsets)


def weighted_sum(figures: Floats, weights: Floats) -> Floats:
    """Over the last axis, with one row of weights or a row for each site."""
    return figures @ weights if weights.ndim == 1 else (figures * weights).sum(axis=-1)


def arc(chord: Values) -> Floats:
    """The angle in radians that a chord of the unit sphere spans."""
    return 2 * np.arcsin(np.minimum(0.5 * chord, 1.0))
