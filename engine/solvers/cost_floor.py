"""Lower bounds on the outbound cost from many sites at once, in linear time."""

import numpy as np

from engine.model.arrays import Floats, Values, blocks
from engine.model.geometry import Geometry, GreatCircle, Rectilinear, Squared, arc, squared_norm
from engine.model.problem import Problem

# Arcs are replaced by their tangent no further out than this chord, as its slope grows unbounded.
_LONGEST_CHORD = 1.999


def cost_floor(problem: Problem, anchor: Floats, sites: Floats) -> Floats:
    """A floor under Σ pull·distance from each site, which is tight near `anchor`."""
    geometry, places = problem.geometry, problem.vectors
    if isinstance(geometry, Rectilinear):
        along = (
            _absolute_sums(places[axis] - origin, problem.pull, sites[axis] - origin)
            for axis, origin in enumerate(anchor)
        )
        return geometry.scale * sum(along, np.zeros(sites.shape[1]))

    sample = places[:, :: max(1, problem.size // 500)] - anchor[:, None]
    reach = 0.25 * float(np.sqrt(squared_norm(sample)).mean()) + 1e-100
    parts = [
        _quadratic(geometry, places[:, rows] - anchor[:, None], problem.pull[rows], reach)
        for rows in blocks(problem.size)
    ]
    cost, gradient, hessian = (geometry.scale * sum(terms) for terms in zip(*parts, strict=True))
    floors = np.empty(sites.shape[1])
    for some in blocks(len(floors)):
        moves = sites[:, some] - anchor[:, None]
        growth = 0.5 * np.einsum("ij,ij->j", hessian @ moves, moves)
        if not isinstance(geometry, Squared):
            # Beyond the quadratic's reach, convexity continues its growth linearly.
            growth *= reach / np.maximum(np.sqrt(squared_norm(moves)), reach)
        floors[some] = cost + gradient @ moves + growth
    return floors


def _quadratic(
    geometry: Geometry, offsets: Floats, weights: Floats, reach: float
) -> tuple[Values, Values, Values]:
    """The value, gradient and Hessian of a quadratic below the cost for moves up to `reach`."""
    squares, identity = squared_norm(offsets) + 1e-200, np.eye(len(offsets))
    if isinstance(geometry, Squared):
        return weights @ squares, -2 * (offsets @ weights), 2 * weights.sum() * identity
    lengths = np.sqrt(squares)
    if isinstance(geometry, GreatCircle):
        # An arc is convex in its chord, so its tangent turns the sum into one of straight lines.
        touch = np.minimum(lengths, _LONGEST_CHORD)
        slope = 1 / np.sqrt(1 - touch**2 / 4)
        cost = weights @ (arc(touch) + slope * (lengths - touch))
        weights = weights * slope
    else:
        cost = weights @ lengths
    # A move y lengthens a line of length d by at least y∥ + y⊥²/(2(d + |y|)).
    directions, bend = offsets / lengths, weights / (lengths + reach)
    hessian = bend.sum() * identity - (directions * bend) @ directions.T
    return cost, -(directions @ weights), hessian


def _absolute_sums(places: Floats, weights: Floats, sites: Floats) -> Floats:
    """Σ w·|site − place| for each site, from running sums along one axis."""
    ranks = np.argsort(places)
    places, weights = places[ranks], weights[ranks]
    mass = np.concatenate([[0.0], np.cumsum(weights)])
    moment = np.concatenate([[0.0], np.cumsum(weights * places)])
    before = np.searchsorted(places, sites)
    return sites * (2 * mass[before] - mass[-1]) + moment[-1] - 2 * moment[before]
