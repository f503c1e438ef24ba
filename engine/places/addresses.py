"""Taking an address apart, and finding the towns that a name could spell."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from engine.places.gazetteer import BY_STATE, Town, gazetteer
from engine.places.names import fold

# A code of five digits, a British code or a Canadian one.
_POSTCODE = re.compile(
    r"\b(?:\d{5}(?:-\d{3,4})?|[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d)\b"
)
# A word with a digit in it, or a Dutch postcode before its town.
_NUMBERS = re.compile(r"^\d{4} [A-Z]{2}(?= [A-Z][a-z])|\S*\d\S*")
# The most words in the name of a town or a region.
_LONGEST_NAME = 3


class Query(NamedTuple):
    """The parts of an address by which a place is looked up. Any of them may be empty."""

    city: str = ""
    region: str = ""
    country: str = ""
    postcode: str = ""

    def __str__(self) -> str:
        return ", ".join(part for part in self if part)


def make_query(city: str, region: str, country: str, postcode: str, address: str) -> Query:
    """Make a query from a row's cells, any of which may be empty.

    A cell that holds several parts is taken apart, such as "Springfield, IL 62701" or "Hauptstraße
    1, 50181 Bedburg".
    """
    text, towns = city or address, gazetteer()
    parts = [part.strip() for part in re.split(r"[,\n]", text) if part.strip()]
    # A province named after its capital tells nothing, but may match a namesake abroad.
    region = "" if len(parts) < 2 and fold(region) == fold(city) else region
    if len(parts) < 2 and (not text or towns.named(city) or (postcode and not city)):
        return Query(city, region, country, postcode)
    # CA and Georgia may be states or countries. They count as regions, which can match either.
    if len(parts) > 1 and towns.country_code(parts[-1]) and not towns.is_region(parts[-1]):
        country, parts = country or parts[-1], parts[:-1]
    code = _postcode_in(parts, has_street=not city)
    bare = (" ".join(_NUMBERS.sub("", part).split()) for part in parts)
    names = [name for part in filter(None, bare) for name in _split_off_region(part)]
    if city and len(parts) == 1 and len(names) < 2 and not code:
        town, stated = city, ""
    elif city or (len(parts) == 1 and not _NUMBERS.search(text.replace(code, ""))):
        town, stated = "".join(names[:1]), "".join(names[1:2])
    elif len(parts) == 1:
        town, stated = _town_ending(names, code)
    else:
        town, stated = _town_among(names)
    return Query(town, region or stated, country, postcode or code)


def _postcode_in(parts: list[str], has_street: bool) -> str:
    """Find the postcode in the parts of an address. A number that starts a street is not one."""
    text = ", ".join(parts)
    codes = [found[0] for found in _POSTCODE.finditer(text) if found.start() or not has_street]
    # Four digits may be the number of a house or a suite, unless they stand by the last name.
    if not codes and len(parts) > 1:
        codes = re.findall(r"^\d{4}(?= \D)|(?<=[A-Z]{2} )\d{4}$", parts[-1])
    return "".join(codes[-1:])


def _split_off_region(name: str) -> list[str]:
    """Split "Dayton OH" or "Dayton Ohio" into the town and its region. Other names stay whole."""
    towns, parts = gazetteer(), name.split()
    if towns.named(name) or towns.is_region(name):
        return [name]
    for cut in range(max(len(parts) - _LONGEST_NAME, 1), len(parts)):
        town, region = " ".join(parts[:cut]), " ".join(parts[cut:])
        is_state = towns.countries_with_region(region) & set(BY_STATE)
        is_its_own = any(fold(region) in own.region_keys for _, own in _towns_ending(town))
        if is_its_own or (is_state and region.isupper() and len(region) <= 3):
            return [town, region]
    return [name]


def _town_among(names: list[str]) -> tuple[str, str]:
    """Find the town and region of an address. The town is the last part that names one."""
    towns = gazetteer()
    known = [name for name in names[len(names) > 1 :] if towns_named(name)]
    plain = [name for name in known if len(name) > 3 and not towns.is_region(name)]
    if not known and len(names) > 1 and towns.is_region(names[-1]):
        return names[-2], names[-1]
    town = (plain[-1:] or known or names[-1:] or [""])[0]
    regions = list(filter(towns.is_region, names[names.index(town) + 1 :])) if town else []
    return town, "".join(regions[-1:])


def _town_ending(names: list[str], postcode: str) -> tuple[str, str]:
    """Find the town and region of an address without commas, as "1 Main St Dayton OH 45402".

    Streets are named after towns too, so there must be a region or a postcode to check it by.
    """
    street_and_town, region = "".join(names[:1]).partition("(")[0], "".join(names[1:])
    for name, town in _towns_ending(street_and_town):
        if fold(region) in town.region_keys if region else postcode:
            return name, region
    return "", region if postcode else ""


def _towns_ending(text: str) -> Iterator[tuple[str, Town]]:
    """Yield the towns that the last words of a text name, with those words, the longest first."""
    parts = text.split()
    for start in range(max(len(parts) - _LONGEST_NAME, 0), len(parts)):
        name = " ".join(parts[start:])
        yield from ((name, town) for town in gazetteer().named(name))


def towns_named(name: str) -> list[Town]:
    """Return the towns of this name, trying other usual spellings of it if there are none."""
    matches = map(gazetteer().named, _spellings(name))
    return next(filter(None, matches), []) if name else []


def _spellings(name: str) -> Iterator[str]:
    yield name
    yield re.sub(r"(?i)([aou])e", r"\1", name)  # Muelheim
    yield re.sub(r"^(.*?) *\((\w{1,3})\)$", r"\2 \1", name)  # Coruña (A)
    yield from re.split(r" */ *| *\(| - ", re.sub(r"(?i)\d+|\bcedex\b|[市시]$", "", name))
    compass = {"n": "North", "s": "South", "e": "East", "w": "West"}
    yield re.sub(r"(?i)^([nsew])\.? ", lambda match: compass[match[1].lower()], name)
