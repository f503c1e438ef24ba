"""The four ways to measure distance, each with its own steps towards a best site."""

from engine.costing.geometry.base import Geometry, Median, arc, squared_norm
from engine.costing.geometry.plane import Euclidean, Rectilinear, Squared
from engine.costing.geometry.sphere import EARTH_RADIUS, KM_PER_MILE, GreatCircle, wrap_longitude

__all__ = [
    "EARTH_RADIUS",
    "KM_PER_MILE",
    "Geometry",
    "GreatCircle",
    "Median",
    "arc",
    "geometry_of",
    "squared_norm",
    "unit_ratio",
    "wrap_longitude",
]

_PLANAR: dict[str, type[Geometry]] = {
    "euclidean": Euclidean,
    "squared": Squared,
    "rectilinear": Rectilinear,
}


def geometry_of(metric: str, unit: str, road_factor: float) -> Geometry:
    """The geometry that measures distances as a scenario's settings ask."""
    if metric == "great_circle":
        return GreatCircle(road_factor * EARTH_RADIUS[unit])
    return _PLANAR[metric](road_factor)


def unit_ratio(stated: str | None, wanted: str) -> float:
    """What turns distances in one unit, "mi" or "km", into the other. None is the unit wanted."""
    if stated in (None, wanted):
        return 1.0
    return KM_PER_MILE if wanted == "km" else 1 / KM_PER_MILE
