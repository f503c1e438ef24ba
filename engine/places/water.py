"""Finding whether a point is in the sea or a large lake, and how far it is from land.

Two short tests on arrays do this, which is not worth a compiled geometry library.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Point
from engine.costing.geometry import wrap_longitude
from engine.places.gazetteer import gazetteer, km_between
from engine.places.outlines import edges

# The outlines are drawn for a map of 1:50 million, and cut corners by about this much.
TOLERANCE_KM = 5.0


class Water(NamedTuple):
    lake: bool
    offshore_km: float


def water_at(point: Point) -> Water | None:
    """Return the water that a point is in, or None if it is on land or too near land to tell."""
    lake = _inside("lakes", point)
    if not lake and _inside("countries", point):
        return None
    shore = _nearest_on("lakes" if lake else "countries", point)
    # The outlines leave out small islands, which their towns give away.
    town = gazetteer().nearest(point, 1)[0].point
    offshore_km = min(km_between(point, shore), km_between(point, town))
    return Water(lake, offshore_km) if offshore_km > TOLERANCE_KM else None


def _inside(layer: str, point: Point) -> bool:
    """A point is inside an outline if the way north crosses it an odd number of times."""
    starts, ends, rings = edges(layer)
    lon = wrap_longitude(point[0])
    over_date_line = np.abs(ends[0] - starts[0]) > 180
    crossed = ((starts[0] <= lon) != (ends[0] <= lon)) != over_date_line
    start, end = starts[:, crossed], ends[:, crossed]
    width = wrap_longitude(end[0] - start[0])
    share = np.divide(wrap_longitude(lon - start[0]), width, out=0 * width, where=width != 0)
    north = start[1] + share * (end[1] - start[1]) > point[1]
    return bool((np.bincount(rings[crossed][north]) % 2).any())


def _nearest_on(layer: str, point: Point) -> Point:
    """Find the nearest point of any edge, on a flat map that is true to scale around `point`."""
    starts, ends, _ = edges(layer)
    scale = np.array([[math.cos(math.radians(point[1]))], [1.0]])
    offsets = np.array([wrap_longitude(starts[0] - point[0]), starts[1] - point[1]]) * scale
    steps = np.array([wrap_longitude(ends[0] - starts[0]), ends[1] - starts[1]])
    along = steps * scale
    shares = np.clip(-(offsets * along).sum(0) / np.maximum((along**2).sum(0), 1e-12), 0, 1)
    best = ((offsets + shares * along) ** 2).sum(0).argmin()
    lon, lat = starts[:, best] + shares[best] * steps[:, best]
    return float(lon), float(lat)
