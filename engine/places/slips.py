"""Recognising swapped coordinates and wrong signs, by whether the points fall near towns."""

from collections.abc import Callable

import numpy as np

from engine.arrays import Flags, Floats
from engine.places.gazetteer import GLOBE_KM, gazetteer

# What each slip does to longitudes and latitudes. Making it again undoes it.
SLIPS: dict[str, Callable[[Floats, Floats], tuple[Floats, Floats]]] = {
    "swap": lambda lon, lat: (lat, lon),
    "flip-lon": lambda lon, lat: (-lon, lat),
    "flip-lat": lambda lon, lat: (lon, -lat),
    "flip-both": lambda lon, lat: (-lon, -lat),
}
_NEAR_TOWN_SHARE = 0.75
_SAMPLED = 400
# A slip is likely if undoing it puts this share of the stores near a town, and gains this much.
_CONVINCING_SHARE, _CONVINCING_GAIN = 0.8, 0.3
# A store is far off at this many times the upper quartile of the distances from the middle.
_FAR_FACTOR = 6
_FAR_AT_LEAST_KM = 300.0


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


def likely_slip(lon: Floats, lat: Floats) -> tuple[str, float, float] | None:
    """Find a slip that all the places seem to have, since stores are in or near towns.

    Returns its key, and the share of the places that are near a town before and after undoing it.
    """
    known = np.flatnonzero(np.isfinite(lon) & np.isfinite(lat))
    if not len(known):
        return None
    rows = known[:: len(known) // _SAMPLED + 1]
    inhabited, sample = gazetteer().inhabited, (lon[rows], lat[rows])
    as_typed = float(inhabited(*sample).mean())
    shares = {key: float(inhabited(*undo(*sample)).mean()) for key, undo in SLIPS.items()}
    best = max(shares, key=shares.__getitem__)
    is_likely = shares[best] >= max(_CONVINCING_SHARE, as_typed + _CONVINCING_GAIN)
    return (best, as_typed, shares[best]) if is_likely else None


def mend_outliers(lon: Floats, lat: Floats) -> tuple[Flags, Floats, Floats]:
    """Find the places that are far from the rest, and undo any slip that brings one home.

    Returns which are far, and all the coordinates with those slips undone.
    """
    known = np.isfinite(lon) & np.isfinite(lat)
    if known.sum() < 3:
        return np.zeros(len(lon), dtype=bool), lon, lat
    middle = GLOBE_KM.vectors(np.median(lon[known]), np.median(lat[known]))
    away = GLOBE_KM.from_site(middle, GLOBE_KM.vectors(lon, lat))
    quartile = float(np.quantile(away[known], 0.75, method="lower"))
    far_km = max(_FAR_FACTOR * quartile, _FAR_AT_LEAST_KM)
    far = known & ((away > far_km) | (np.abs(lat) > 90))
    # A store in no town at all is suspect from nearer by, if a repair would bring it home.
    suspect = known & (away > far_km / 3)
    suspect[suspect] = ~gazetteer().inhabited(lon[suspect], lat[suspect])
    rows = np.flatnonzero(far | suspect)
    # A slip must be undone into a town, and halve the distance at the least.
    best_km = np.minimum(far_km, away[rows]) / 2
    mended_lon, mended_lat = lon.copy(), lat.copy()
    for undo in SLIPS.values():
        x, y = undo(lon[rows], lat[rows])
        km = GLOBE_KM.from_site(middle, GLOBE_KM.vectors(x, y))
        better = gazetteer().inhabited(x, y) & (km < best_km)
        mended_lon[rows[better]], mended_lat[rows[better]] = x[better], y[better]
        best_km[better], far[rows[better]] = km[better], True
    return far, mended_lon, mended_lat
