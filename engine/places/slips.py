"""Recognising swapped coordinates and wrong signs, by whether the points fall near towns."""

from collections.abc import Callable

import numpy as np

from engine.arrays import Floats
from engine.places.gazetteer import gazetteer

# What each slip does to longitudes and latitudes. Making it again undoes it.
SLIPS: dict[str, Callable[[Floats, Floats], tuple[Floats, Floats]]] = {
    "swap": lambda lon, lat: (lat, lon),
    "flip-lon": lambda lon, lat: (-lon, lat),
    "flip-lat": lambda lon, lat: (lon, -lat),
    "flip-both": lambda lon, lat: (-lon, -lat),
}
_NEAR_TOWN_SHARE = 0.75


def could_be_stores(lon: Floats, lat: Floats, as_typed: bool = False) -> bool:
    """Say whether most of these places are near towns, as typed or with one slip undone.

    If `as_typed`, no slip is allowed for.
    """
    known = np.isfinite(lon) & np.isfinite(lat)
    readings = [(lon[known], lat[known])]
    readings += [] if as_typed else [change(*readings[0]) for change in SLIPS.values()]
    return bool(known.any()) and any(
        gazetteer().inhabited(*reading).mean() >= _NEAR_TOWN_SHARE for reading in readings
    )
