"""Finding the points that lie where the rest of their list, or of their row, says they do not."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from engine.arrays import Flags, Floats, Point
from engine.costing.geometry import EARTH_RADIUS
from engine.places.addresses import Query
from engine.places.areas import countries_at
from engine.places.gazetteer import GLOBE_KM, Town, gazetteer, km_between
from engine.places.names import fold
from engine.places.postcodes import postcode_point

# A list has a home if all but one of its places, or all but this share, are in one country.
_ABROAD_SHARE = 0.02
_LEAST_AT_HOME = 3
_MOST_MEASURED = 200
# A place abroad that is nearer than this to one at home is merely across the border.
_ACROSS_THE_BORDER_KM = 300
_ACROSS_THE_BORDER_COSINE = np.cos(_ACROSS_THE_BORDER_KM / EARTH_RADIUS["km"])
# No part of a town is farther than this from its centre.
_TOWN_REACH_KM = 100
_TOWN_REACH_COSINE = np.cos(_TOWN_REACH_KM / EARTH_RADIUS["km"])


def alone_abroad(points: Floats, usable: Flags) -> Flags:
    """Find the `usable` rows of longitude, latitude that are far outside the country of the rest.

    In a list of several countries, those are only the ones that are far from any town.
    """
    rows, found = np.flatnonzero(usable), np.zeros(len(points), dtype=bool)
    if len(rows) <= _LEAST_AT_HOME:
        return found
    countries = np.array(countries_at(points[rows]))
    codes, counts = np.unique(countries, return_counts=True)
    abroad = countries != codes[counts.argmax()]
    if abroad.sum() > max(1, _ABROAD_SHARE * len(rows)):
        abroad &= countries == ""
    at_home = GLOBE_KM.vectors(*points[rows[~abroad]].T)
    for row in rows[abroad][:_MOST_MEASURED]:
        found[row] = (GLOBE_KM.vectors(*points[row]) @ at_home).max() < _ACROSS_THE_BORDER_COSINE
    return found


def far_from_named_town(
    points: Floats, queries: Mapping[int, Query]
) -> dict[int, tuple[Town, float]]:
    """Find the rows whose point is far from their postcode and from every town of their name.

    Returns the town that each seems to mean, and the distance in km. A village that we do not know
    may share its name with a town abroad, so that counts only if most of the rows are far off.
    """
    rows_of = defaultdict(list)
    for row, query in queries.items():
        rows_of[query].append(row)
    vectors, far = GLOBE_KM.vectors(*points.T), {}
    for query, rows in rows_of.items():
        namesakes = gazetteer().named(query.city)
        if town := _town_meant(query.region, namesakes):
            named = [namesake.point for namesake in namesakes]
            named.append(postcode_point(query.postcode, town.country) or town.point)
            closeness = (GLOBE_KM.vectors(*np.array(named).T).T @ vectors[:, rows]).max(axis=0)
            for row in np.array(rows)[closeness < _TOWN_REACH_COSINE].tolist():
                far[row] = town, km_between(town.point, tuple(points[row]))
    if not far or len(far) > max(len(queries) / 2, 1):
        return far
    covered = set(countries_at(points[list(queries)]))
    return {row: (town, km) for row, (town, km) in far.items() if town.country in covered}


def _town_meant(region: str, namesakes: list[Town]) -> Town | None:
    """Return the town that a row means, if it is in the row's region or else is well known."""
    key = fold(region)
    meant = [town for town in namesakes if key in town.region_keys]
    if not meant and not gazetteer().is_region(region):
        meant = [town for town in namesakes if town.is_well_known]
    return next(iter(meant), None)


def agrees_with(point: Point, query: Query) -> bool:
    """Say whether a point is in the country that its row names, or near a town of its name."""
    if gazetteer().country_code(query.country) == countries_at(np.array([point]))[0]:
        return True
    return any(km_between(point, t.point) < _TOWN_REACH_KM for t in gazetteer().named(query.city))
