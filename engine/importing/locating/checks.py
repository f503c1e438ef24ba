"""Checking placed rows against each other and against their towns, by geometry alone."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import some_of
from engine.importing.choices import Remark
from engine.importing.locating.repairs import slip_of_all
from engine.places.addresses import Query
from engine.places.areas import countries_at
from engine.places.slips import mend_outliers
from engine.places.strays import agrees_with, alone_abroad, far_from_named_town

_MOST_LISTED = 5
_TOO_FEW_TO_CLUSTER = 3
_FAR = "Far from all the others, so check the place"


def check_typed(
    lon: Floats, lat: Floats, names: Sequence[str], queries: Mapping[int, Query]
) -> list[Remark]:
    """Check coordinates that the file gave. `queries` has what else a row says of its place."""
    if slip := slip_of_all(lon, lat):
        return [slip]
    far, mended_lon, mended_lat = mend_outliers(lon, lat)
    slipped = far & ((mended_lon != lon) | (mended_lat != lat))
    points = np.column_stack([lon, lat])
    usable = (np.abs(lon) <= 180) & (np.abs(lat) <= 90) & ~slipped
    strays = far_from_named_town(points, {row: own for row, own in queries.items() if usable[row]})
    abroad = alone_abroad(points, usable)
    unexplained = (far | abroad) & usable
    for row in np.flatnonzero(unexplained).tolist():
        is_borne_out = row in queries and agrees_with(tuple(points[row]), queries[row])
        unexplained[row] = not (is_borne_out or row in strays)
    remarks = []
    if slipped.any():
        text = (
            "Far from the other stores, with coordinates that look swapped or have the wrong "
            f"sign: {_listed(names, slipped)}."
        )
        remarks.append(Remark(text, "repair", "outliers", doubt=True))
    if strays:
        told = [f"{names[row]} ({km:,.0f} km from {t.label})" for row, (t, km) in strays.items()]
        text = f"The coordinates are far from the town in their row: {some_of(told, _MOST_LISTED)}."
        remarks.append(Remark(text, doubt=True))
    if (rows := unexplained & abroad).any():
        text = f"Not in the same country as the rest, so check the place: {_listed(names, rows)}."
        remarks.append(Remark(text, doubt=True))
    if (rows := unexplained & ~abroad).any():
        remarks.append(Remark(f"{_FAR}: {_listed(names, rows)}."))
    return remarks


def check_looked_up(lon: Floats, lat: Floats, names: Sequence[str], by_name: Flags) -> list[Remark]:
    """Doubt the rows that a town's name alone put far from the rest, since it may be a namesake."""
    if not by_name.any():
        return []
    points, is_placed = np.column_stack([lon, lat]), ~np.isnan(lon)
    places = np.unique(points[is_placed], axis=0)
    if len(places) <= _TOO_FEW_TO_CLUSTER and len(set(countries_at(places))) == 1:
        return []
    abroad = alone_abroad(points, is_placed)
    rows = by_name & (mend_outliers(lon, lat)[0] | abroad)
    return [Remark(f"{_FAR}: {_listed(names, rows)}.", "places", doubt=True)] if rows.any() else []


def _listed(names: Sequence[str], rows: Flags) -> str:
    return some_of([names[row] for row in np.flatnonzero(rows).tolist()], _MOST_LISTED)
