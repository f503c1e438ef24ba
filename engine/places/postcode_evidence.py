"""Weighing a postcode against its town, and finding the countries that a list of them fits."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.arrays import Point
from engine.places.addresses import Query
from engine.places.gazetteer import Town, gazetteer, km_between
from engine.places.postcodes import neighbour_point, postcode_countries, postcode_point

_NEAR_TOWN_KM = 80
# The first part of a rural Canadian code, whose digit is 0, covers much of a province.
_NEAR_RURAL_CANADIAN_TOWN_KM = 600
# A country is possible if it has this share of the codes.
_POSSIBLE_SHARE = 0.8


class Postcode(NamedTuple):
    country: str
    point: Point
    # The town of the stated name that lies near it, if one does.
    town: Town | None
    # Whether the code is not known, so that the point is that of the code next to it.
    is_neighbour: bool


def look_up(query: Query, country: str, namesakes: Sequence[Town]) -> Postcode | None:
    """Place a query's postcode in a country, and find which of the namesakes lies near it."""
    exact = postcode_point(query.postcode, country)
    point = exact or neighbour_point(query.postcode, country)
    if point is None:
        return None
    rural = country == "CA" and query.postcode[1] == "0"
    reach = _NEAR_RURAL_CANADIAN_TOWN_KM if rural else _NEAR_TOWN_KM
    distances = {town: km_between(point, town.point) for town in namesakes}
    near = [town for town, km in distances.items() if km < reach]
    return Postcode(country, point, min(near, key=distances.__getitem__, default=None), not exact)


def agreeing_countries(query: Query, namesakes: Sequence[Town]) -> dict[str, Postcode]:
    """Find the countries in which the code lies near a town of the stated name."""
    codes = (
        look_up(query, country, [town for town in namesakes if town.country == country])
        for country in dict.fromkeys(town.country for town in namesakes)
        if postcode_point(query.postcode, country)
    )
    return {code.country: code for code in codes if code and code.town}


def possible_countries(queries: Sequence[Query]) -> dict[str, float]:
    """Find the countries that have most of the codes, with each one's share, largest first."""
    codes = {query.postcode for query in queries}
    counts = Counter(c for c in postcode_countries() for code in codes if postcode_point(code, c))
    shares = {country: count / len(codes) for country, count in counts.most_common()}
    return {country: share for country, share in shares.items() if share >= _POSSIBLE_SHARE}


def country_of_regions(queries: Sequence[Query], possible: Mapping[str, float]) -> str | None:
    """Return the possible country that has most of the regions, if there is just one."""
    regions = [query.region for query in queries if query.region]
    fitting = [
        country
        for country in possible or ["US"]
        if sum(gazetteer().is_region(region, country) for region in regions) > len(regions) / 2
    ]
    return fitting[0] if len(fitting) == 1 else None
