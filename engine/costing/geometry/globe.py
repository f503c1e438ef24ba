"""The weighted median of places spread over more than a quarter of the globe.

The cost is not convex there, so the sphere is cut into cells, and each cell is dropped or
quartered according to a lower bound on the cost within it.
"""

import math

import numpy as np

from engine.arrays import TINY, Floats, blocks
from engine.costing.geometry.base import Median, Tangents, arc, squared_norm, weighted_sum
from engine.costing.geometry.cells import SphereCells
from engine.costing.geometry.descent import Descent

# Past either limit the search stops, and its gap tells the caller that nothing is proved.
_MAX_DISTANCES = 40_000_000
_MAX_CELLS = 20_000
_LEVELS = 45


def search_globe(descent: Descent, weights: Floats, found: Median, precision: float) -> Median:
    """Improve on a local optimum, and bound how far the result can be from the global one."""
    cells = SphereCells.everywhere()
    budget, lowest, lowest_open = _MAX_DISTANCES, math.inf, 0.0
    for _ in range(_LEVELS):
        cells = cells.quartered()
        centres, radius = cells.centres, cells.radius
        parts = [
            arc_tangents(descent.vectors, weights, centres[:, some], radius)
            for some in blocks(len(cells), len(weights))
        ]
        costs = np.concatenate([part.cost for part in parts])
        bounds = np.concatenate([part.least(radius) for part in parts])
        budget -= len(cells) * len(weights)
        best = int(costs.argmin())
        if costs[best] < found.cost * (1 - 1e-13):
            found = descent.run(weights, centres[:, best], precision)
        alive = bounds < found.cost * (1 - precision)
        lowest = min(lowest, float(bounds[~alive].min(initial=math.inf)))
        lowest_open = float(bounds[alive].min(initial=math.inf))
        cells = cells.kept(alive)
        if not 0 < len(cells) <= _MAX_CELLS or 4 * len(cells) * len(weights) > budget:
            break
    return found._replace(gap=max(0.0, found.cost - max(0.0, min(lowest, lowest_open))))


def arc_tangents(places: Floats, weights: Floats, sites: Floats, radius: float) -> Tangents:
    """`Geometry.tangents` on the unit sphere."""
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
