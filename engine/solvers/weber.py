"""The Weber problem: the site with the least weighted distance to given places."""

import math

import numpy as np

from engine.model.arrays import Floats
from engine.model.geometry import Geometry, GreatCircle, Rectilinear, Squared, arc, squared_norm
from engine.model.geometry.descent import Descent, Median
from engine.model.geometry.globe import search_globe


class Weber:
    """Solves for one set of places again and again, as their weights change."""

    def __init__(self, geometry: Geometry, vectors: Floats, thorough: bool = True) -> None:
        """Unless `thorough`, a local optimum will do where the cost is not convex."""
        self.geometry = geometry
        self.vectors = vectors
        self._global = False
        if isinstance(geometry, Rectilinear):
            self._ranks = np.argsort(vectors, axis=1)
        elif isinstance(geometry, GreatCircle):
            # Places within 45° of a centre are within 90° of each other, where arcs are convex.
            centre = geometry.centre(vectors, np.ones(vectors.shape[1]))
            radius = float(arc(math.sqrt(squared_norm(vectors - centre[:, None]).max())))
            self._descent = Descent(vectors, min(2 * radius, math.pi))
            self._global = thorough and radius > math.pi / 4
        elif not isinstance(geometry, Squared):
            self._descent = Descent(vectors, math.hypot(*(vectors.max(1) - vectors.min(1))))

    def solve(
        self, weights: Floats, start: Floats | None = None, precision: float = 1e-9
    ) -> Median:
        """The best site, its cost, and how far below that cost the true least may lie."""
        geometry, vectors = self.geometry, self.vectors
        if isinstance(geometry, Squared | Rectilinear):
            if isinstance(geometry, Squared):
                site = geometry.centre(vectors, weights)
            else:
                site = self._axis_medians(weights)
            return Median(site, float(weights @ geometry.from_site(site, vectors)), 0.0, None)
        if start is None:
            start = geometry.centre(vectors, weights)
        found = self._descent.run(weights, start, precision)
        if self._global:
            found = search_globe(self._descent, weights, found, precision)
        scale = geometry.scale
        return Median(found.site, found.cost * scale, found.gap * scale, found.place)

    def _axis_medians(self, weights: Floats) -> Floats:
        running = np.cumsum(weights[self._ranks], axis=1)
        middle = [int(np.searchsorted(axis, axis[-1] / 2)) for axis in running]
        return self.vectors[(0, 1), self._ranks[(0, 1), middle]]
