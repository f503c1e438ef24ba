"""The four ways to measure distance, and how to find the best site under each.

The best site x solves the Weber problem: minimise Σ w_i·d(x, a_i), where the a_i are places and
each weight w_i is money per mile or km.

Start at `base.Geometry`, which lists what every metric offers. `plane` has the straight, squared
and street metrics, and `sphere` the great circle. `descent` solves the Weber problem for straight
lines and great circles, and `cells` tiles the map for searches that must look everywhere.
"""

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
    """Return the geometry that measures distances as a scenario's settings ask.

    >>> roads = geometry_of("euclidean", "km", road_factor=1.2)
    >>> float(roads.between(roads.vectors(0, 0), roads.vectors(3, 4)))
    6.0
    """
    if metric == "great_circle":
        return GreatCircle(road_factor * EARTH_RADIUS[unit])
    return _PLANAR[metric](road_factor)


def unit_ratio(stated: str | None, wanted: str) -> float:
    """Return the factor from a stated unit, "mi" or "km", to the wanted one. It is 1 for None.

    >>> round(unit_ratio("mi", "km"), 4)
    1.6093
    """
    if stated in (None, wanted):
        return 1.0
    return KM_PER_MILE if wanted == "km" else 1 / KM_PER_MILE
