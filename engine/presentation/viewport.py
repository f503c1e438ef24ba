"""Which part of the world a map shows."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.costing.geometry import EARTH_RADIUS, wrap_longitude


@dataclass(frozen=True)
class Viewport:
    """A centre, and the map units that one pixel spans from south to north.

    On the globe, longitude is squeezed by `squeeze` so that shapes and distances are true at the
    latitude of the stores. Longitudes are drawn within 180° of `meridian`, so the date line
    never cuts through a network.
    """

    x: float
    y: float
    per_pixel: float
    geographic: bool
    meridian: float = 0.0
    squeeze: float = 1.0

    @classmethod
    def fitting(cls, points: Floats, geographic: bool, size: tuple[float, float]) -> "Viewport":
        """The view that shows these places with a margin, or a lone place with its surroundings."""
        points, meridian, squeeze = points.copy("F"), 0.0, 1.0
        if geographic:
            meridian = _meridian(points[:, 0])
            points[:, 0] = wrap_longitude(points[:, 0], meridian)
        low, high = points.min(axis=0), points.max(axis=0)
        x, y = ((low + high) / 2).tolist()
        if geographic:
            squeeze = math.cos(math.radians(min(abs(y), 75)))
        spans = (high - low) * (squeeze, 1)
        if spans.max() < 1e-9 * max(1.0, abs(x), abs(y)):
            spans = np.full(2, 16.0 if geographic else 1000.0)
        room = np.maximum(np.array(size) - np.minimum(np.array(size) * 0.25, (110, 100)), 1)
        view = cls(x, y, float((spans / room).max()), geographic, meridian, squeeze)
        return view.panned(0, -min(12, size[1] / 30))  # more of the margin below, for the legend

    def box(self, size: tuple[float, float]) -> tuple[Floats, Floats]:
        """The lower left and upper right corners."""
        half = np.array(size) * self.steps / 2
        centre = np.array([self.x, self.y])
        return centre - half, centre + half

    @property
    def steps(self) -> Floats:
        """The width and height of a pixel in map units."""
        return np.array([self.per_pixel / self.squeeze, self.per_pixel])

    def shown(self, points: ArrayLike) -> Floats:
        """Stored places, as x, y rows, in the coordinates at which they are drawn."""
        shown = np.array(points, dtype=np.float64).reshape(-1, 2)
        if self.geographic:
            shown[:, 0] = wrap_longitude(shown[:, 0], self.meridian)
        return shown

    def tidy(self, coordinate: float) -> float:
        """Round a pointer's coordinate, dropping the digits that are far finer than a pixel."""
        return round(float(coordinate), 1 - math.floor(math.log10(self.per_pixel)))

    def panned(self, dx: float, dy: float) -> "Viewport":
        """This view, moved by a number of pixels."""
        x, y = (np.array([self.x, self.y]) + self.steps * (dx, dy)).tolist()
        if self.geographic:
            x, y = min(max(x, self.meridian - 180), self.meridian + 180), min(max(y, -90), 90)
        return replace(self, x=x, y=y)

    def zoomed(self, factor: float, dx: float = 0, dy: float = 0) -> "Viewport":
        """This view, closer by `factor`. The point at the given offset in pixels stays still."""
        least = 1e-6 if self.geographic else 1e-12 * max(1.0, abs(self.x), abs(self.y))
        most = max(self.per_pixel, 0.6 if self.geographic else 1e7)
        per_pixel = min(max(self.per_pixel / factor, least), most)
        return replace(self.panned(dx, dy), per_pixel=per_pixel).panned(-dx, -dy)

    def scale_bar(self, unit: str, pixels: float) -> tuple[float, float]:
        """A round distance that spans at most `pixels` in mid-map, and the pixels that it spans."""
        per_pixel = self.per_pixel
        if self.geographic:
            east = math.cos(math.radians(min(abs(self.y), 89))) / self.squeeze
            per_pixel *= math.radians(EARTH_RADIUS[unit]) * east
        power = 10 ** math.floor(math.log10(per_pixel * pixels))
        distance = max(
            step * power for step in (1, 2, 5) if step == 1 or step * power <= per_pixel * pixels
        )
        return distance, distance / per_pixel


def _meridian(longitudes: Floats) -> float:
    """The meridian opposite the widest gap between the places, or 0 if they span the world."""
    ordered = np.sort(longitudes)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = int(gaps.argmax())
    if gaps[widest] < 150 and gaps[-1] > 15:
        widest = len(gaps) - 1
    return float(wrap_longitude(ordered[widest] + gaps[widest] / 2 + 180))
