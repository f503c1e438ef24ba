"""Towns of 1,000 people or more, and US ZIP codes, from GeoNames."""

import bisect
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypedDict

import numpy as np

import resources
from engine.arrays import Flags, Floats, Ints, Point
from engine.costing.geometry import EARTH_RADIUS, GreatCircle, wrap_longitude
from engine.places.names import COUNTRY_ALIASES, fold, words

GLOBE_KM = GreatCircle(EARTH_RADIUS["km"])
# Where people name a town by its state rather than by its country.
BY_STATE = ("US", "CA", "AU")
_LANDMARK_POPULATION = 5_000
# Towns up to about 130 km further than the nearest compete to be a point's landmark.
_LANDMARK_COSINE_SLACK = 2e-4
# The least (distance + offset) / population ** power wins.
_LANDMARK_OFFSET_KM, _LANDMARK_SIZE_POWER = 3, 0.35
_MOST_COMPLETIONS = 2000
_SMALL_TOWN, _WELL_KNOWN_POPULATION, _CITY_POPULATION = 15_000, 50_000, 250_000
# The start of a country's formal name, as in "United Republic of Tanzania".
_TITLE = re.compile(r"^.{0,40}?(?:republic|kingdom|principality|duchy|\w state) of ", re.IGNORECASE)
# The steps to a square of the map and to its eight neighbours.
_AROUND = [(east, north) for east in (0, -1, 1) for north in (0, -1, 1)]


class _Areas(TypedDict):
    # Each region's country code, short name, name and keys.
    areas: list[tuple[str, str, str, list[str]]]
    # Each country's name and keys, by its code.
    countries: dict[str, tuple[str, list[str]]]


@dataclass(frozen=True)
class Town:
    name: str
    point: Point
    population: int
    country: str
    # "Springfield, MO" or "Lyon, France"; the long form also has the region and the country.
    label: str
    long_label: str
    region_keys: tuple[str, ...]
    # Whether a search matched the town's own name rather than another spelling of it.
    own_name: bool = True

    @property
    def is_well_known(self) -> bool:
        """Whether it is large enough that its name alone is likely to mean it."""
        return self.population > _WELL_KNOWN_POPULATION


class Gazetteer:
    """The list of towns, largest first. Each part of it loads when it is first needed."""

    def named(self, name: str) -> list[Town]:
        """Return the towns that go by this name, largest first."""
        return self.keyed(fold(name))

    def keyed(self, key: str) -> list[Town]:
        """Return the towns for a name that has already been through `fold`."""
        keys = self._keys
        rows = self._key_rows[bisect.bisect_left(keys, key) : bisect.bisect_right(keys, key)]
        return [self.town(row) for row in sorted(rows.tolist(), key=lambda row: max(row, ~row))]

    def keys_from(self, start: str) -> set[str]:
        """Return the folded names that begin with `start`."""
        first, last = (bisect.bisect_left(self._keys, start + end) for end in ("", "\U0010ffff"))
        return set(self._keys[first:last])

    def search(self, text: str, most: int = 12) -> list[Town]:
        """Suggest towns as a planner types the start of a name, and then ", region or country"."""
        name, *areas = text.split(",")
        keys, key = self._keys, fold(name)
        if not key:
            return []
        start, exact = bisect.bisect_left(keys, key), bisect.bisect_right(keys, key)
        longer = self._key_rows[exact : bisect.bisect_left(keys, key + "\U0010ffff")]
        same = self._key_rows[start:exact]
        rows = [
            *np.sort(np.maximum(same, ~same)),
            *np.sort(longer[longer >= 0])[:_MOST_COMPLETIONS],
        ]
        wanted = [fold(area) for area in areas if fold(area)]
        found: list[Town] = []
        for town in (self.town(int(row)) for row in dict.fromkeys(rows)):
            known = (*town.region_keys, *self._areas["countries"].get(town.country, ("", []))[1])
            if all(any(name.startswith(area) for name in known) for area in wanted):
                found.append(town)
            if len(found) == most:
                break
        return found

    def country_code(self, text: str) -> str | None:
        """Return a country's code, also for a form such as "Korea, Republic of"."""
        text = text.replace("&", " and ")
        head, _, tail = text.replace("(", ",").partition(",")
        spellings = (text, f"{tail} {head}", head) if tail else (text, _TITLE.sub("", text))
        return next(filter(None, (self._country_codes.get(fold(s)) for s in spellings)), None)

    def country_name(self, code: str) -> str:
        return self._areas["countries"].get(code, (code, []))[0]

    def is_region(self, text: str, country: str | None = None) -> bool:
        countries = self.countries_with_region(text)
        return bool(countries) if country is None else country in countries

    def countries_with_region(self, text: str) -> set[str]:
        return self._region_countries.get(fold(text), set())

    def population_of(self, country: str, region: str = "") -> tuple[str, Floats, Ints]:
        """Return the name of a country or its region, and its towns' vectors and populations."""
        key = fold(region)
        areas = {
            index: name
            for index, (code, _, name, keys) in enumerate(self._areas["areas"])
            if code == country and (not region or key in keys)
        }
        towns = np.isin(self._area, list(areas))
        name = next(iter(areas.values())) if region else self.country_name(country)
        return name, self._vectors[:, towns], self._population[towns]

    def named_in_part(self, name: str, country: str) -> list[Town]:
        """Return a country's towns whose names have this one in them, as "La Victoria" has."""
        part = f" {' '.join(words(name))} "
        rows = np.flatnonzero((self._countries == country) & (self._population >= _SMALL_TOWN))
        return [
            self.town(r) for r in rows.tolist() if part in f" {' '.join(words(self._names[r]))} "
        ]

    def zip_point(self, postcode: str) -> Point | None:
        """Return the place of a ZIP or ZIP+4, even if a spreadsheet dropped its leading zeros."""
        match = re.fullmatch(r"(\d{3,5})(?:[- ]\d{4})?|(\d{4,5})\d{4}", postcode.strip(), re.ASCII)
        return self._zips.get(int(match[1] or match[2])) if match else None

    def landmark(self, point: Point) -> tuple[Town, float]:
        """Choose a town to describe a place by, and return it with its distance in km.

        A large town is preferred to a small one that is a little nearer.
        """
        site, vectors = GLOBE_KM.vectors(*point), self._landmark_vectors
        closeness = site @ vectors
        rows = np.flatnonzero(closeness >= closeness.max() - _LANDMARK_COSINE_SLACK)
        distances = GLOBE_KM.from_site(site, vectors[:, rows])
        best = int(
            (
                (distances + _LANDMARK_OFFSET_KM) / self._population[rows] ** _LANDMARK_SIZE_POWER
            ).argmin()
        )
        return self.town(int(rows[best])), float(distances[best])

    def city_near(self, point: Point) -> Town:
        """Return the nearest town that is large enough to be widely known."""
        cities = self._landmark_vectors[:, : np.count_nonzero(self._population >= _CITY_POPULATION)]
        return self.town(int((GLOBE_KM.vectors(*point) @ cities).argmax()))

    def nearest(self, point: Point, most: int, population: int = 0) -> list[Town]:
        """Return the nearest towns of at least this population, nearest first."""
        vectors = self._vectors[:, : np.count_nonzero(self._population >= population)]
        remoteness = -(GLOBE_KM.vectors(*point) @ vectors)
        rows = np.argpartition(remoteness, most)[:most]
        return [self.town(int(row)) for row in rows[remoteness[rows].argsort()]]

    def largest_within(self, low: Floats, high: Floats, most: int) -> Iterator[tuple[str, Point]]:
        """Yield the largest towns in a box of degrees, whose longitudes may pass ±180°."""
        lon, lat = self._points
        lon = wrap_longitude(lon, (low[0] + high[0]) / 2)
        inside = (lon > low[0]) & (lon < high[0]) & (lat > low[1]) & (lat < high[1])
        for row in np.flatnonzero(inside)[:most]:
            yield self._names[row], (float(lon[row]), float(lat[row]))

    def inhabited(self, lon: Floats, lat: Floats) -> Flags:
        """Say for each place whether there is a town within 10 to 20 km of it."""
        found = self._towns_around(lon, lat, 0.1) >= 0
        return found.any(axis=0) & (np.abs(lat) <= 90) & (np.abs(lon) <= 180)

    def near_country(self, lon: Floats, lat: Floats, country: str) -> Flags:
        """Say for each place whether there is a town of this country within 20 to 40 km of it."""
        return self._towns_around(lon, lat, 0.2, country).max(axis=0) >= 0

    def country_near(self, lon: Floats, lat: Floats) -> np.ndarray:
        """Return the country of a town near each place, or "" if none is within about 300 km."""
        rows = np.full(len(lon), -1)
        for size in (0.1, 0.3, 0.9, 1.8):
            if (remote := rows < 0).any():
                around = self._towns_around(lon[remote], lat[remote], size)
                rows[remote] = around[(around >= 0).argmax(axis=0), np.arange(remote.sum())]
        return np.where(rows >= 0, self._countries[rows], "")

    def town(self, key_row: int) -> Town:
        """Return the town in a row. It is given as `~row` if it was found by another name."""
        row = max(key_row, ~key_row)
        code, short, region, region_keys = self._areas["areas"][self._area[row]]
        name, country = self._names[row], self.country_name(code)
        return Town(
            name=name,
            point=(float(self._points[0, row]), float(self._points[1, row])),
            population=int(self._population[row]),
            country=code,
            label=f"{name}, {short if code in BY_STATE and short else country}",
            long_label=", ".join(part for part in (name, region, country) if part),
            region_keys=tuple(region_keys),
            own_name=key_row >= 0,
        )

    def _towns_around(self, lon: Floats, lat: Floats, size: float, country: str = "") -> Ints:
        """Find the largest town's row, or -1, in each of the nine squares around each place."""
        if (size, country) not in self._squares:
            towns = np.flatnonzero((self._countries == country) | (not country))
            squares = _square(self._points[0, towns], self._points[1, towns], size)
            known, first = np.unique(squares, return_index=True)
            self._squares[size, country] = known, towns[first]
        known, rows = self._squares[size, country]
        squares = np.array([_square(lon + e * size, lat + n * size, size) for e, n in _AROUND])
        index = np.minimum(np.searchsorted(known, squares), len(known) - 1)
        return np.where(known[index] == squares, rows[index], -1)

    @cached_property
    def _names(self) -> list[str]:
        return _text("names").split("\n")

    @cached_property
    def _keys(self) -> list[str]:
        return _text("keys").split("\n")

    @cached_property
    def _key_rows(self) -> Ints:
        return _array("key_rows")

    @cached_property
    def _points(self) -> Floats:
        return _array("points") / 1000

    @cached_property
    def _population(self) -> Ints:
        return _array("population")

    @cached_property
    def _area(self) -> Ints:
        return _array("area")

    @cached_property
    def _areas(self) -> _Areas:
        areas: _Areas = json.loads(_text("areas"))
        for code, names in COUNTRY_ALIASES.items():
            areas["countries"][code][1].extend(map(fold, names))
        return areas

    @cached_property
    def _countries(self) -> np.ndarray:
        return np.array([code for code, *_ in self._areas["areas"]])[self._area]

    @cached_property
    def _country_codes(self) -> dict[str, str]:
        countries = self._areas["countries"]
        codes = {key: code for code, (_, keys) in countries.items() for key in keys}
        return codes | {code.lower(): code for code in countries}

    @cached_property
    def _region_countries(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for code, _, _, keys in self._areas["areas"]:
            for key in keys:
                found.setdefault(key, set()).add(code)
        return found

    @cached_property
    def _zips(self) -> dict[int, Point]:
        points = map(tuple, (_array("zip_points").T / 1000).tolist())
        return dict(zip(_array("zip_codes").tolist(), points, strict=True))

    @cached_property
    def _vectors(self) -> Floats:
        return GLOBE_KM.vectors(*self._points)

    @cached_property
    def _landmark_vectors(self) -> Floats:
        return self._vectors[:, : np.count_nonzero(self._population >= _LANDMARK_POPULATION)]

    @cached_property
    def _squares(self) -> dict[tuple[float, str], tuple[Ints, Ints]]:
        """By size of square and country, the squares with a town, and each one's largest town."""
        return {}


@cache
def gazetteer() -> Gazetteer:
    return Gazetteer()


def km_between(first: Point, second: Point) -> float:
    return float(GLOBE_KM.between(GLOBE_KM.vectors(*first), GLOBE_KM.vectors(*second)))


def _square(lon: Floats, lat: Floats, size: float) -> Ints:
    """Number the square that each place lies in, on a grid whose squares span `size` degrees."""
    row, column = (np.floor(np.clip(degrees, -999, 999) / size) for degrees in (lat, lon))
    return (row * 20_000 + column).astype(np.intp)


def _array(name: str) -> np.ndarray:
    with np.load(resources.FOLDER / "towns.npz") as data:
        return data[name]


def _text(name: str) -> str:
    return str(_array(name).tobytes(), "utf-8")
