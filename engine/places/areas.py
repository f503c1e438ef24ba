"""Countries and their states or provinces, as the list of towns shows them."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Point
from engine.places.addresses import Query
from engine.places.gazetteer import BY_STATE, GLOBE_KM, gazetteer
from engine.places.names import fold

_TAKES_ARTICLE = re.compile(r"^United |Republic|Islands$|^(Philippines|Bahamas|Maldives)$")
# A column holds areas if this share of its different texts name one.
_AREA_SHARE = 0.7
_MOST_TEXTS = 500
_US_TERRITORIES = ("PR", "GU", "VI", "AS", "MP")
# Short codes such as "NE" fit a region somewhere by chance, so only these countries' are guessed.
_KNOWN_BY_CODE = (*BY_STATE, "BR")


class Centre(NamedTuple):
    """The centre of an area's population, and how far from it the people live on average."""

    name: str
    point: Point
    spread_km: float


def _centre_of_population(country: str, region: str = "") -> Centre | None:
    """Find the centre of a country's towns, or of one of its regions', weighted by their people.

    If that lies in another country, the area's nearest town stands in for it.
    """
    name, vectors, people = gazetteer().population_of(country, region)
    if not people.sum():
        return None
    centre = GLOBE_KM.centre(vectors, people.astype(float))
    if countries_at(np.array([GLOBE_KM.point(centre)]))[0] not in (country, ""):
        centre = vectors[:, (centre @ vectors).argmax()]
    spread_km = np.average(GLOBE_KM.from_site(centre, vectors), weights=people)
    lon, lat = GLOBE_KM.point(centre)
    name = name if region else country_in_sentence(country)
    return Centre(name, (round(lon, 3), round(lat, 3)), float(spread_km))


def centre_of_area(query: Query, default: str | None) -> Centre | None:
    """Find the centre of a query's region, or else of its country. `default` is for regions."""
    towns = gazetteer()
    country = towns.country_code(query.country) if query.country else default
    if country is None:
        return None
    if towns.is_region(query.region, country):
        return _centre_of_population(country, query.region)
    # A column of states may hold a territory that the list of towns counts as a country.
    territory = towns.country_code(query.region)
    if territory and (len(query.region) > 3 or (country == "US" and territory in _US_TERRITORIES)):
        return _centre_of_population(territory)
    if country == "GB" and towns.is_region(query.country, country):  # such as Scotland
        return _centre_of_population(country, query.country)
    return _centre_of_population(country) if query.country else None


def countries_of_regions(regions: Collection[str]) -> list[str]:
    """List the countries that these could be the states or provinces of, the likeliest first.

    Names such as North and Central are provinces in several countries, and more often sales
    regions. So half of the names must be found in one country alone.
    """
    found = {text: gazetteer().countries_with_region(text) for text in regions if text}
    counts, telling = Counter[str](), Counter[str]()
    for text, countries in found.items():
        counts.update(countries)
        if len(text) <= 3:
            telling.update(countries.intersection(_KNOWN_BY_CODE))
        elif len(countries) == 1:
            telling.update(countries)
    least = max(_AREA_SHARE * len(found), *counts.values(), 1)
    fitting = [c for c in counts if counts[c] >= least and telling[c] >= len(found) / 2]
    return sorted(fitting, key=lambda country: (country != "US", country))


def area_field(texts: Iterable[str]) -> str:
    """Say whether a column holds each row's "country" or "region" rather than towns, or return "".

    Many provinces are named after a town, so most of the names must not be a town's.
    """
    towns, names = gazetteer(), set(filter(None, texts))
    if not 1 < len(names) <= _MOST_TEXTS:
        return ""
    if sum(map(_is_likely_a_town, names)) >= len(names) / 2:
        return ""
    countries = sum(bool(towns.country_code(name)) for name in names)
    if fitting := countries_of_regions(names):
        regions = sum(towns.is_region(name, fitting[0]) for name in names)
        return "region" if regions >= countries else "country"
    return "country" if countries >= _AREA_SHARE * len(names) else ""


def _is_likely_a_town(name: str) -> bool:
    """Say whether a name is a well-known town's, or that of a town in a province of that name."""
    towns = [town for town in gazetteer().named(name) if town.own_name]
    return any(town.is_well_known or fold(name) in town.region_keys for town in towns)


def countries_at(points: Floats) -> list[str]:
    """Return the code of the country that each row of longitude, latitude is in, or "".

    The towns cannot show just where a border runs. So a point within about 30 km of one is counted
    in the country that has more of the points.
    """
    lon, lat = points.T
    countries = gazetteer().country_near(lon, lat)
    undecided = np.ones(len(points), dtype=bool)
    for code, _ in Counter(filter(None, countries.tolist())).most_common():
        rows = np.flatnonzero(undecided)
        rows = rows[
            (countries[rows] == code) | gazetteer().near_country(lon[rows], lat[rows], code)
        ]
        countries[rows], undecided[rows] = code, False
    return countries.tolist()


def country_in_sentence(code: str) -> str:
    """Name a country as it is written after "in", such as "France" or "the United States"."""
    name = gazetteer().country_name(code).replace("The ", "the ")
    return f"the {name}" if _TAKES_ARTICLE.search(name) else name
