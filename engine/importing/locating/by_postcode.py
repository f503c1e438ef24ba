"""Finding which country each postcode is from, and whether it agrees with its town."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.arrays import Point
from engine.errors import some_of
from engine.importing.choices import Question, Remark
from engine.places.addresses import Query
from engine.places.gazetteer import Town, gazetteer, km_between
from engine.places.postcodes import (
    country_spelled_by,
    neighbour_point,
    postcode_countries,
    postcode_point,
)

_NEAR_TOWN_KM = 80
# The first part of a rural Canadian code, whose digit is 0, covers much of a province.
_NEAR_RURAL_CANADIAN_TOWN_KM = 600
# A country is possible if it has this share of the codes.
_POSSIBLE_SHARE = 0.8
# Digits alone tell their country if it is the only possible one, and has nearly all of many.
_TELLING_SHARE, _TELLING_COUNT = 0.95, 20
_MOST_CHECKED = 200


class Postcode(NamedTuple):
    country: str
    point: Point
    # The town of the stated name that lies near it, if one does.
    town: Town | None
    # Whether the code is not known, so that the point is that of the code next to it.
    is_neighbour: bool


def find_postcodes(
    countries: Mapping[Query, str | None], namesakes: Mapping[Query, Sequence[Town]], heading: str
) -> tuple[dict[Query, Postcode], list[Remark]]:
    """Look up the queries' postcodes, and say what was assumed about their country.

    Many countries share the same digits, so a code of no stated country needs evidence: its town,
    the other rows' towns, their regions, or at the least the digits of all the codes together.
    """
    found: dict[Query, Postcode | None] = {}
    agreeing: dict[Query, dict[str, Postcode]] = {}
    for query, stated in countries.items():
        if country := query.postcode and (stated or country_spelled_by(query.postcode)):
            found[query] = _look_up(query, country, namesakes[query])
        elif query.postcode:
            agreeing[query] = _agreeing(query, namesakes[query])
    checkable = [query for query in agreeing if namesakes[query]]
    votes = Counter(country for query in checkable for country in agreeing[query])
    usual = next((c for c, count in votes.most_common(1) if count > len(checkable) / 2), None)
    notes: list[Remark] = []
    if agreeing and usual is None:
        sample = list(agreeing)[:: len(agreeing) // _MOST_CHECKED + 1]
        shares = _possible_countries(sample)
        usual = _country_of_regions(sample, shares)
        # Among codes that tell their country, one that fits none is only a bad cell.
        if usual is None and not checkable and (shares or not any(found.values())):
            usual, notes = _country_of_digits(sample, shares, heading)
    for query, codes in agreeing.items():
        if codes:
            found[query] = codes.get(usual or "") or next(iter(codes.values()))
        elif usual:
            found[query] = _look_up(query, usual, namesakes[query])
    return {query: code for query, code in found.items() if code}, notes


def _look_up(query: Query, country: str, namesakes: Sequence[Town]) -> Postcode | None:
    exact = postcode_point(query.postcode, country)
    point = exact or neighbour_point(query.postcode, country)
    if point is None:
        return None
    rural = country == "CA" and query.postcode[1] == "0"
    reach = _NEAR_RURAL_CANADIAN_TOWN_KM if rural else _NEAR_TOWN_KM
    distances = {town: km_between(point, town.point) for town in namesakes}
    near = [town for town, km in distances.items() if km < reach]
    return Postcode(country, point, min(near, key=distances.__getitem__, default=None), not exact)


def _agreeing(query: Query, namesakes: Sequence[Town]) -> dict[str, Postcode]:
    """Find the countries in which the code lies near a town of the stated name."""
    codes = (
        _look_up(query, country, [town for town in namesakes if town.country == country])
        for country in dict.fromkeys(town.country for town in namesakes)
        if postcode_point(query.postcode, country)
    )
    return {code.country: code for code in codes if code and code.town}


def _possible_countries(queries: Sequence[Query]) -> dict[str, float]:
    """Find the countries that have most of the codes, with each one's share, largest first."""
    codes = {query.postcode for query in queries}
    counts = Counter(c for c in postcode_countries() for code in codes if postcode_point(code, c))
    shares = {country: count / len(codes) for country, count in counts.most_common()}
    return {country: share for country, share in shares.items() if share >= _POSSIBLE_SHARE}


def _country_of_regions(queries: Sequence[Query], possible: Mapping[str, float]) -> str | None:
    """Return the possible country that has most of the regions, if there is just one."""
    regions = [query.region for query in queries if query.region]
    fitting = [
        country
        for country in possible or ["US"]
        if sum(gazetteer().is_region(region, country) for region in regions) > len(regions) / 2
    ]
    return fitting[0] if len(fitting) == 1 else None


def _country_of_digits(
    queries: Sequence[Query], shares: Mapping[str, float], heading: str
) -> tuple[str | None, list[Remark]]:
    """Guess the country of codes that only their heading and their digits speak for."""
    names = [gazetteer().country_name(country) for country in shares]
    many = len({query.postcode for query in queries}) >= _TELLING_COUNT
    telling = [country for country, share in shares.items() if many and share >= _TELLING_SHARE]
    if "zip" in heading.lower() and "US" in shares and ("US" in telling or not telling):
        is_guess = not telling and len(shares) > 1
        return "US", [
            Remark("The postcodes were taken as US ZIP codes.", "country", doubt=is_guess)
        ]
    if telling and len(shares) == 1:
        text = f"The postcodes name no country. They fit only {names[0]}, so were placed there."
        return telling[0], [Remark(text, "country", doubt=True)]
    if any(query.city for query in queries):
        return None, []
    fit = f" They would fit: {some_of(names, 6)}." if names else ""
    text = f"The postcodes do not tell their country.{fit} Name it, or add a column of towns."
    raise Question(text, "country")
