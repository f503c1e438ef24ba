"""Noticing coordinates that are swapped, have lost a sign, or lie far from all the others."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import some_of
from engine.importing.choices import Question, Remark
from engine.places.gazetteer import GLOBE_KM, gazetteer
from engine.places.slips import SLIPS

_SYMPTOMS = {
    "swap": "Latitude and longitude look swapped",
    "flip-lon": "The longitudes look to have the wrong sign (west is negative)",
    "flip-lat": "The latitudes look to have the wrong sign (south is negative)",
    "flip-both": "Both coordinates look to have the wrong sign",
}
REPAIRS = {
    "swap": "Swap latitude and longitude",
    "flip-lon": "Flip the longitudes' sign",
    "flip-lat": "Flip the latitudes' sign",
    "flip-both": "Flip both signs",
    "outliers": "Mend the far-off stores",
}
_SAMPLED = 400
# A repair is offered if it puts this share of the stores near a town, and gains this much.
_CONVINCING_SHARE, _CONVINCING_GAIN = 0.8, 0.3
# A store is far off at this many times the upper quartile of the distances from the middle.
_FAR_FACTOR = 6
_FAR_AT_LEAST_KM = 300.0


def repaired(lon: Floats, lat: Floats, repair: str | None) -> tuple[Floats, Floats]:
    if repair is None:
        return lon, lat
    if repair not in REPAIRS:
        raise Question(f"'{repair}' is not a repair. Choose from: {', '.join(REPAIRS)}.", "repair")
    return _mend_outliers(lon, lat)[1:] if repair == "outliers" else SLIPS[repair](lon, lat)


def doubts(lon: Floats, lat: Floats, names: Sequence[str]) -> list[Remark]:
    """Judged by where people live: stores are in or near towns."""
    known = np.flatnonzero(np.isfinite(lon) & np.isfinite(lat))
    if not len(known):
        return []
    sample = known[:: len(known) // _SAMPLED + 1]

    def in_towns(points: tuple[Floats, Floats]) -> float:
        return float(gazetteer().inhabited(*points).mean())

    as_typed = in_towns((lon[sample], lat[sample]))
    shares = {key: in_towns(change(lon[sample], lat[sample])) for key, change in SLIPS.items()}
    best = max(shares, key=shares.__getitem__)
    if shares[best] >= _CONVINCING_SHARE and as_typed <= shares[best] - _CONVINCING_GAIN:
        evidence = (
            f"{as_typed:.0%} of the stores are near a town as typed, and {shares[best]:.0%} once "
            "mended"
        )
        return [Remark(f"{_SYMPTOMS[best]}: {evidence}.", "repair", best)]
    far, new_lon, new_lat = _mend_outliers(lon, lat)
    mended = far & ((new_lon != lon) | (new_lat != lat))
    remarks = []
    if mended.any():
        listed = some_of([names[row] for row in np.flatnonzero(mended).tolist()], 5)
        text = (
            "Far from the other stores, with coordinates that look swapped or have the wrong "
            f"sign: {listed}."
        )
        remarks.append(Remark(text, "repair", "outliers"))
    if (far & ~mended).any():
        listed = some_of([names[row] for row in np.flatnonzero(far & ~mended).tolist()], 5)
        remarks.append(Remark(f"Far from all the other stores, so check the place: {listed}."))
    return remarks


def _mend_outliers(lon: Floats, lat: Floats) -> tuple[Flags, Floats, Floats]:
    """Which stores are far off, and the coordinates with any that a repair brings home."""
    known = np.isfinite(lon) & np.isfinite(lat)
    if known.sum() < 3:
        return np.zeros(len(lon), dtype=bool), lon, lat
    middle = GLOBE_KM.vectors(np.median(lon[known]), np.median(lat[known]))

    def distances(points: tuple[Floats, Floats]) -> Floats:
        return GLOBE_KM.from_site(middle, GLOBE_KM.vectors(*points))

    away = distances((lon, lat))
    far_km = max(
        _FAR_FACTOR * float(np.quantile(away[known], 0.75, method="lower")), _FAR_AT_LEAST_KM
    )
    far = known & (
        (away > far_km) | (np.abs(lat) > 90) | ((lon == 0) & (lat == 0) & (away > far_km / 3))
    )
    # A store in no town at all is suspect from nearer by, if a repair would bring it home.
    suspect = known & (away > far_km / 3)
    suspect[suspect] = ~gazetteer().inhabited(lon[suspect], lat[suspect])
    rows, lon, lat = np.flatnonzero(far | suspect), lon.copy(), lat.copy()
    options = np.array([change(lon[rows], lat[rows]) for change in SLIPS.values()])
    gaps = np.array(
        [np.where(gazetteer().inhabited(*o), distances((o[0], o[1])), np.inf) for o in options]
    )
    best, home = gaps.argmin(axis=0), gaps.min(axis=0) < np.minimum(far_km / 2, away[rows] / 2)
    lon[rows[home]], lat[rows[home]] = options[best, :, np.arange(len(rows))][home].T
    far[rows[home]] = True
    return far, lon, lat
