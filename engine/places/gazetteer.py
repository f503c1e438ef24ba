"""Towns of 1,000 people or more, and US ZIP codes, from GeoNames."""

import bisect
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypedDict

import numpy as np
import scipy  # scipy.spatial loads on first use, which keeps it out of start-up

import resources
from engine.arrays import Flags, Floats, Ints, Point
from engine.costing.geometry import EARTH_RADIUS, GreatCircle, wrap_longitude
from engine.places.names import fold

GLOBE_KM = GreatCircle(EARTH_RADIUS["km"])
# Where people name a town by its state rather than by its country.
_BY_STATE = ("US", "CA", "AU")
_LANDMARK_POPULATION = 5_000
# Towns up to about 130 km further than the nearest compete to be a point's landmark.
_LANDMARK_COSINE_SLACK = 2e-4
# The least (distance + offset) / population ** power wins.
_LANDMARK_OFFSET_KM, _LANDMARK_SIZE_POWER = 3, 0.35
_MOST_COMPLETIONS = 2000
_CITY_POPULATION = 250_000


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
        return self._country_codes.get(fold(text))

    def country_name(self, code: str) -> str:
        return self._areas["countries"].get(code, (code, []))[0]

    def is_region(self, text: str, country: str | None = None) -> bool:
        countries = self._region_countries.get(fold(text), set())
        return bool(countries) if country is None else country in countries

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

    def countries_near(self, points: Floats, most: int, within_km: float) -> list[list[str]]:
        """For each row of longitude, latitude, list the nearest towns' countries, nearest first."""
        reach = within_km / EARTH_RADIUS["km"]
        _, found = self._tree.query(GLOBE_KM.vectors(*points.T).T, most, distance_upper_bound=reach)
        areas, count = self._areas["areas"], len(self._area)
        return [[areas[self._area[row]][0] for row in rows if row < count] for rows in found]

    def largest_within(self, low: Floats, high: Floats, most: int) -> Iterator[tuple[str, Point]]:
        """Yield the largest towns in a box of degrees, whose longitudes may pass ±180°."""
        lon, lat = self._points
        lon = wrap_longitude(lon, (low[0] + high[0]) / 2)
        inside = (lon > low[0]) & (lon < high[0]) & (lat > low[1]) & (lat < high[1])
        for row in np.flatnonzero(inside)[:most]:
            yield self._names[row], (float(lon[row]), float(lat[row]))

    def inhabited(self, lon: Floats, lat: Floats) -> Flags:
        """Say for each place whether there is a town within 10 to 20 km of it."""
        around = [(east, north) for east in (-0.1, 0, 0.1) for north in (-0.1, 0, 0.1)]
        cells, known = np.array([_cell(lon + e, lat + n) for e, n in around]), self._cells
        found = known[np.minimum(np.searchsorted(known, cells), len(known) - 1)] == cells
        return found.any(axis=0) & (np.abs(lat) <= 90) & (np.abs(lon) <= 180)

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
            label=f"{name}, {short if code in _BY_STATE and short else country}",
            long_label=", ".join(part for part in (name, region, country) if part),
            region_keys=tuple(region_keys),
            own_name=key_row >= 0,
        )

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
        return json.loads(_text("areas"))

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
    def _tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self._vectors.T, balanced_tree=False)

    @cached_property
    def _landmark_vectors(self) -> Floats:
        return self._vectors[:, : np.count_nonzero(self._population >= _LANDMARK_POPULATION)]

    @cached_property
    def _cells(self) -> Ints:
        return np.sort(_cell(*self._points))


@cache
def gazetteer() -> Gazetteer:
    return Gazetteer()


def km_between(first: Point, second: Point) -> float:
    return float(GLOBE_KM.between(GLOBE_KM.vectors(*first), GLOBE_KM.vectors(*second)))


def _cell(lon: Floats, lat: Floats) -> Ints:
    """Number the square of a tenth of a degree that each place lies in."""
    row, column = (np.floor(np.clip(degrees, -999, 999) * 10) for degrees in (lat, lon))
    return (row * 20_000 + column).astype(np.intp)


def _array(name: str) -> np.ndarray:
    with np.load(resources.FOLDER / "towns.npz") as data:
        return data[name]


def _text(name: str) -> str:
    return str(_array(name).tobytes(), "utf-8")
