"""Finding the towns that the places of a list could be, and judging which one is meant."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from engine.places.addresses import Query, towns_named
from engine.places.gazetteer import BY_STATE, Town, gazetteer, km_between
from engine.places.names import fold

# A town is taken if it is this many times larger than its namesakes.
_DOMINANT = 10
# It is taken without a doubt if it is this many times larger.
_BEYOND_DOUBT = 50
_SAME_TOWN_KM = 15
_SMALLEST_POPULATION = 1000
# A list's usual country has the largest town for this share of its names, and a town for this.
_LARGEST_SHARE, _PRESENT_SHARE = 0.4, 0.75


class Candidates(NamedTuple):
    """The towns that a place could be, largest first."""

    towns: list[Town]
    # Whether they agree with the stated country and region. If not, they are only worth offering.
    fit: bool
    # The code of the stated country.
    country: str | None
    # Whether a region is stated and was used, and whether it is known to be theirs.
    has_region: bool
    in_region: bool


def find_candidates(countries: Mapping[Query, str | None]) -> dict[Query, Candidates]:
    """Find the candidates of each place, given its country's code if it has one.

    A column of sales regions or counties matches hardly any town, and so is not used.
    """
    named = {city: towns_named(city) for city in {query.city for query in countries}}
    in_country = {
        query: [town for town in named[query.city] if country in (None, town.country)]
        for query, country in countries.items()
    }
    in_region = {q: _in_region(q.region, own) for q, own in in_country.items() if q.region and own}
    regions_tell = sum(map(bool, in_region.values())) >= len(in_region) / 2 or all(
        gazetteer().is_region(query.region, "US") for query in in_region
    )
    found = {}
    for query, towns in in_country.items():
        fitting = in_region.get(query, towns) if regions_tell else towns
        if not fitting:
            fitting = _despite_region(query.region, countries[query], towns)
        # For "Bochum-Riemke", which is not known, Bochum is worth offering.
        others = towns or named[query.city] or gazetteer().named(query.city.split("-")[0])
        has_region = regions_tell and bool(query.region)
        found[query] = Candidates(
            towns=_distinct(fitting or others),
            fit=bool(fitting),
            country=countries[query],
            has_region=has_region,
            in_region=has_region and bool(in_region.get(query)),
        )
    return found


def usual_country(candidates: Collection[Candidates]) -> str | None:
    """Find a country that has a town for nearly every name, and often the largest of that name."""
    known = [each.towns for each in candidates if each.fit]
    for country, count in Counter(towns[0].country for towns in known).most_common(1):
        present = sum(any(town.country == country for town in towns) for towns in known)
        is_often_largest = count >= max(2, _LARGEST_SHARE * len(known))
        if is_often_largest and present >= max(3, _PRESENT_SHARE * len(known)):
            return country
    return None


def dominant(towns: Sequence[Town], ratio: float = _DOMINANT) -> Town | None:
    """Return the first of these towns, if it is the only one or is far larger than the next."""
    if len(towns) < 2:
        return next(iter(towns), None)
    least = ratio * max(towns[1].population, _SMALLEST_POPULATION)
    return towns[0] if towns[0].population >= least else None


def is_beyond_doubt(town: Town, namesakes: Sequence[Town], countries: Collection[str]) -> bool:
    """Say whether a town is surely the one meant, in a list whose places are in `countries`.

    A smaller namesake in another country is no rival, unless the town itself only also goes by
    the name. With no `countries`, every namesake is a rival.
    """
    if countries and town.own_name and town is namesakes[0]:
        namesakes = [other for other in namesakes if other.country in countries]
    return dominant(namesakes, _BEYOND_DOUBT) is town


def _in_region(region: str, towns: list[Town]) -> list[Town]:
    """Pick the towns in a region. A column of regions may name a country too."""
    key, code = fold(region), gazetteer().country_code(region)
    return [t for t in towns if key in t.region_keys] or [t for t in towns if t.country == code]


def _despite_region(region: str, country: str | None, towns: list[Town]) -> list[Town]:
    """Pick the towns that may be meant, although none is known to be in the stated region.

    "Co. Cork" is merely a region that we do not know, and leaves Cork possible. But "Dublin, VT"
    is some village in Vermont that we do not know.
    """
    countries = {country} if country else {*BY_STATE, *(town.country for town in towns)}
    if gazetteer().countries_with_region(region) & countries:
        return []
    if country:
        return towns
    is_abroad = gazetteer().country_code(region) and len(region) > 3
    return towns if towns and towns[0].is_well_known and not is_abroad else []


def _distinct(options: list[Town]) -> list[Town]:
    """Drop a town's own districts, and smaller towns that merely also go by this name."""
    largest_own = max((town.population for town in options if town.own_name), default=0)
    kept: list[Town] = []
    for town in options:
        near = (km_between(town.point, other.point) < _SAME_TOWN_KM for other in kept[:3])
        if (town.own_name or town.population > largest_own) and not any(near):
            kept.append(town)
    return kept
