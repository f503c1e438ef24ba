"""Distances on a flat grid: straight, squared, or along streets."""

import math
from abc import abstractmethod

import numpy as np

from engine.arrays import TINY, Floats
from engine.costing.geometry.base import (
    Geometry,
    Median,
    Tangents,
    WeberSolver,
    squared_norm,
    weighted_sum,
)
from engine.costing.geometry.descent import Descent


class _Plane(Geometry):
    """Every distance here is convex, so it lies above its tangents everywhere."""

    @abstractmethod
    def _lengths_and_slopes(self, offsets: Floats) -> tuple[Floats, Floats]:
        """Return `length` and a subgradient of it. The offsets may be overwritten."""

    def tangents(self, places: Floats, weights: Floats, sites: Floats, radius: float) -> Tangents:
        lengths, slopes = self._lengths_and_slopes(sites[:, :, None] - places[:, None, :])
        cost, gradient = weighted_sum(lengths, weights), weighted_sum(slopes, weights)
        return Tangents(self.scale * cost, self.scale * gradient, np.zeros(len(cost)))


class Euclidean(_Plane):
    """The straight line: d = √(Δx² + Δy²).

    >>> corners = np.array([[0.0, 2.0, 2.0, 0.0], [0.0, 0.0, 2.0, 2.0]])
    >>> Euclidean().weber(corners)(np.ones(4), None, 1e-9).site.round(6).tolist()
    [1.0, 1.0]
    """

    def length(self, offsets: Floats) -> Floats:
        return np.sqrt(squared_norm(offsets))

    def weber(self, places: Floats, thorough: bool = True) -> WeberSolver:
        descent = Descent(places, math.hypot(*(places.max(1) - places.min(1))))

        def solve(weights: Floats, start: Floats | None, precision: float) -> Median:
            start = self.centre(places, weights) if start is None else start
            return descent.run(weights, start, precision).scaled(self.scale)

        return solve

    def _lengths_and_slopes(self, offsets: Floats) -> tuple[Floats, Floats]:
        lengths = self.length(offsets)
        offsets *= 1 / (lengths + TINY)
        return lengths, offsets


class Squared(_Plane):
    """The squared distance: d = Δx² + Δy². The best site is the centre of gravity.

    >>> ends = np.array([[0.0, 8.0], [0.0, 0.0]])
    >>> Squared().weber(ends)(np.array([3.0, 1.0]), None, 0.0).site.tolist()
    [2.0, 0.0]
    """

    strides = (1.0,)

    def length(self, offsets: Floats) -> Floats:
        return squared_norm(offsets)

    def weber(self, places: Floats, thorough: bool = True) -> WeberSolver:
        def solve(weights: Floats, start: Floats | None, precision: float) -> Median:
            site = self.centre(places, weights)
            return Median(site, float(weights @ self.from_site(site, places)), 0.0, None)

        return solve

    def step_lengths(self, offsets: Floats) -> Floats:
        return np.ones(offsets.shape[1:])

    def cost_bounds(self, places: Floats, weights: Floats, anchor: Floats, sites: Floats) -> Floats:
        """Return the exact costs, since they are themselves a quadratic."""
        offsets, moves = places - anchor[:, None], sites - anchor[:, None]
        cost = weights @ squared_norm(offsets) - 2 * (offsets @ weights) @ moves
        return self.scale * (cost + weights.sum() * squared_norm(moves))

    def distance_range(self, distances: Floats, radius: float) -> tuple[Floats, Floats]:
        straight = np.sqrt(distances / self.scale)
        nearest, farthest = np.maximum(straight - radius, 0.0), straight + radius
        return self.scale * nearest**2, self.scale * farthest**2

    def _lengths_and_slopes(self, offsets: Floats) -> tuple[Floats, Floats]:
        return self.length(offsets), 2 * offsets


class Rectilinear(_Plane):
    """Along streets: d = |Δx| + |Δy|. The best site is the weighted median on each axis.

    >>> places = np.array([[0.0, 1.0, 9.0], [5.0, 0.0, 2.0]])
    >>> Rectilinear().weber(places)(np.ones(3), None, 0.0).site.tolist()
    [1.0, 2.0]
    """

    def length(self, offsets: Floats) -> Floats:
        return np.abs(offsets[0]) + np.abs(offsets[1])

    def weber(self, places: Floats, thorough: bool = True) -> WeberSolver:
        ranks = np.argsort(places, axis=1)

        def solve(weights: Floats, start: Floats | None, precision: float) -> Median:
            running = np.cumsum(weights[ranks], axis=1)
            middle = [int(np.searchsorted(axis, axis[-1] / 2)) for axis in running]
            site = places[(0, 1), ranks[(0, 1), middle]]
            return Median(site, float(weights @ self.from_site(site, places)), 0.0, None)

        return solve

    def step_lengths(self, offsets: Floats) -> Floats:
        return np.abs(offsets)

    def cost_bounds(self, places: Floats, weights: Floats, anchor: Floats, sites: Floats) -> Floats:
        """Return the exact costs, from running sums along each axis."""
        across, up = (
            _absolute_sums(places[axis] - origin, weights, sites[axis] - origin)
            for axis, origin in enumerate(anchor)
        )
        return self.scale * (across + up)

    def distance_range(self, distances: Floats, radius: float) -> tuple[Floats, Floats]:
        return super().distance_range(distances, math.sqrt(2) * radius)

    def _lengths_and_slopes(self, offsets: Floats) -> tuple[Floats, Floats]:
        return self.length(offsets), np.sign(offsets)


def _absolute_sums(places: Floats, weights: Floats, sites: Floats) -> Floats:
    """Return Σ w·|site − place| for each site, along one axis."""
    ranks = np.argsort(places)
    places, weights = places[ranks], weights[ranks]
    mass = np.concatenate([[0.0], np.cumsum(weights)])
    moment = np.concatenate([[0.0], np.cumsum(weights * places)])
    before = np.searchsorted(places, sites)
    return sites * (2 * mass[before] - mass[-1]) + moment[-1] - 2 * moment[before]
