"""The weighted median of places spread over more than a quarter of the globe.

The cost is not convex there, so the sphere is cut into cells, and each cell is dropped or
quartered according to a lower bound on the cost within it.
"""

import math

import numpy as np

from engine.model.arrays import Floats, blocks
from engine.model.geometry.base import Median, arc, squared_norm
from engine.model.geometry.descent import Descent

# Past either limit the search stops, and its gap tells the caller that nothing is proved.
_MAX_DISTANCES = 40_000_000
_MAX_CELLS = 20_000
_LEVELS = 45

# A cube's faces, projected from its centre onto the sphere: outward, first and second axis.
_FACES = np.array(
    [np.roll(np.eye(3), turn, axis=0) * sign for turn in range(3) for sign in (1, -1)]
)
_QUARTERS = np.array([[0, -1, -1], [0, -1, 1], [0, 1, -1], [0, 1, 1]])


def search_globe(descent: Descent, weights: Floats, found: Median, precision: float) -> Median:
    """Improve on a local optimum, and bound how far the result can be from the global one."""
    # A cell is its centre on a face, as (1, u, v); all cells of a level have one half-width.
    faces, cells, half = np.arange(6), np.tile([1.0, 0.0, 0.0], (6, 1)), 1.0
    budget, lowest, lowest_open = _MAX_DISTANCES, math.inf, 0.0
    for _ in range(_LEVELS):
        half /= 2
        faces, cells = np.repeat(faces, 4), (cells[:, None] + half * _QUARTERS).reshape(-1, 3)
        centres = np.einsum("ca,cak->kc", cells, _FACES[faces])
        centres /= np.sqrt(squared_norm(centres))
        # The projection never lengthens, so a cell lies within its half-diagonal of its centre.
        costs, bounds = _bounds(descent.vectors, weights, centres, half * math.sqrt(2))
        budget -= len(cells) * len(weights)
        best = int(costs.argmin())
        if costs[best] < found.cost * (1 - 1e-13):
            found = descent.run(weights, centres[:, best], precision)
        alive = bounds < found.cost * (1 - precision)
        lowest = min(lowest, float(bounds[~alive].min(initial=math.inf)))
        lowest_open = float(bounds[alive].min(initial=math.inf))
        faces, cells = faces[alive], cells[alive]
        if not 0 < len(cells) <= _MAX_CELLS or 4 * len(cells) * len(weights) > budget:
            break
    return found._replace(gap=max(0.0, found.cost - max(0.0, min(lowest, lowest_open))))


def _bounds(
    vectors: Floats, weights: Floats, centres: Floats, reach: float
) -> tuple[Floats, Floats]:
    """The cost at each centre, and a lower bound on the cost within `reach` radians of it."""
    costs, bounds = [], []
    for block in blocks(centres.shape[1], len(weights)):
        sites = centres[:, block]
        chords = np.sqrt(squared_norm(sites[:, :, None] - vectors[:, None, :]))
        distance = arc(chords)
        # Near a place or its antipode only the triangle inequality helps. Elsewhere an arc is a
        # convex function of its chord, so it lies above its tangent plane in three dimensions.
        smooth = (distance > reach) & (distance < math.pi - 2 * reach)
        sine = chords * np.sqrt(np.maximum(1 - chords**2 / 4, 0.0))
        pulls = np.divide(weights, sine, out=np.zeros_like(sine), where=smooth)
        toward = vectors @ pulls.T
        slope = np.sqrt(squared_norm(toward - sites * np.einsum("kc,kc->c", toward, sites)))
        outward = np.einsum("cn,cn->c", pulls, chords**2) / 2
        rough = np.where(smooth, 0.0, np.minimum(distance, reach)) @ weights
        cost = distance @ weights
        costs.append(cost)
        bounds.append(cost - rough - slope * reach - outward * reach**2 / 2)
    return np.concatenate(costs), np.concatenate(bounds)
