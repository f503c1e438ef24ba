"""Suggesting towns for a misspelt name, and labelling namesakes so that they can be told apart."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from string import ascii_lowercase

from engine.places.gazetteer import Town, gazetteer
from engine.places.names import fold

_MOST_SUGGESTIONS = 3
_SHORTEST_NAME, _LONGEST_NAME = 4, 40
# Names that are more than one slip away are sought among those that start the same.
_SAME_START, _LIKENESS = 3, 0.8


def spelled_like(name: str, country: str | None, region: str = "") -> list[Town]:
    """Return the largest towns with nearly this name, preferring those in the region."""
    towns, key = gazetteer(), fold(name)
    if not _SHORTEST_NAME <= len(key) <= _LONGEST_NAME:
        return []
    alike = get_close_matches(key, towns.keys_from(key[:_SAME_START]), 10, _LIKENESS)
    for keys in (sorted(set(_slips(key))), alike):
        found = [
            _under_spelling(town, near)
            for near in keys
            for town in towns.keyed(near)
            if country in (None, town.country)
        ]
        found = [town for town in found if fold(region) in town.region_keys] or found
        if found:
            distinct = {t.point: t for t in sorted(found, key=lambda t: t.own_name)}.values()
            return sorted(distinct, key=lambda town: -town.population)[:_MOST_SUGGESTIONS]
    return []


def told_apart(towns: Sequence[Town]) -> list[Town]:
    """Return the same towns, with their whereabouts added to long labels that read the same."""
    counts = Counter(town.long_label for town in towns)
    return [_with_whereabouts(town) if counts[town.long_label] > 1 else town for town in towns]


def _under_spelling(town: Town, key: str) -> Town:
    """Add to a town's label the other name that matched, as in "Aarhus (Århus, ...)".

    A key has no spaces, so this is done only for names of one word.
    """
    if town.own_name or not town.name.isalpha():
        return town
    return replace(town, long_label=f"{key.title()} ({town.long_label})")


def _with_whereabouts(town: Town) -> Town:
    lon, lat = town.point
    degrees = f"{abs(lat):.2f}°{'S' if lat < 0 else 'N'} {abs(lon):.2f}°{'W' if lon < 0 else 'E'}"
    city = gazetteer().city_near(town.point)
    near = f"near {city.name}, " if city.name != town.name else ""
    return replace(town, long_label=f"{town.long_label} ({near}{degrees})")


def _slips(key: str) -> Iterator[str]:
    """Yield every spelling with one letter dropped, added or changed, or with two swapped."""
    for cut in range(len(key) + 1):
        start, end = key[:cut], key[cut:]
        yield start + end[1:]
        yield start + end[1:2] + end[:1] + end[2:]
        for letter in ascii_lowercase:
            yield start + letter + end
            yield start + letter + end[1:]
