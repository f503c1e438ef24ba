"""Taking an address apart, and finding the towns that a name could spell."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from engine.places.gazetteer import Town, gazetteer
from engine.places.names import fold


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
    parts = [part.strip() for part in re.split(r"[,\n]", city or address) if part.strip()]
    if len(parts) < 2:
        # A province named after its capital tells nothing, but may match a namesake abroad.
        region = "" if fold(region) == fold(city) else region
        return Query(city, region, country, postcode)
    towns = gazetteer()
    # CA and Georgia may be states or countries. They count as regions, which can match either.
    if towns.country_code(parts[-1]) and not towns.is_region(parts[-1]):
        country, parts = country or parts[-1], parts[:-1]
    codes = re.findall(r"\b\d{5}(?:-\d{4})?\b", " ".join(parts[1:]))
    names = [name for part in parts if (name := re.sub(r"\S*\d\S*", "", part).strip())]
    if city:
        region = region or next(iter(names[1:]), "")
        return Query(next(iter(names), ""), region, country, postcode or "".join(codes[-1:]))
    # In an address the town is the last part that names one, regions aside.
    known = [name for name in names[len(names) > 1 :] if towns_named(name)]
    plain = [name for name in known if len(name) > 3 and not towns.is_region(name)]
    town = (plain[-1:] or known or names[-1:] or [""])[0]
    regions = (
        [name for name in names[names.index(town) + 1 :] if towns.is_region(name)] if town else []
    )
    return Query(town, region or "".join(regions[-1:]), country, postcode or "".join(codes[-1:]))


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
