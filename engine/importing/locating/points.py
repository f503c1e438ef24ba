"""Finding where each row of a table is, from its coordinates or else from its address."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import all_of
from engine.importing.cells.angles import read_angles, read_pairs
from engine.importing.cells.values import Cell, NumberColumn, text_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.headings.fields import COORDINATE_FIELDS, FIELDS, TOWN_FIELDS
from engine.importing.headings.vocabulary import angle_part
from engine.importing.locating import checks, geocode, repairs
from engine.importing.records import BadCells
from engine.importing.tables.table import FileTable
from engine.places.addresses import Query, make_query
from engine.places.areas import area_field, countries_at
from engine.places.gazetteer import Town, gazetteer
from engine.places.names import words
from engine.places.slips import could_be_stores
from engine.scenario.contents.checks import check_column
from engine.scenario.schema import axis_keys

# The share of the rows that must look odd before a grid is doubted.
_MOST_ROWS = 0.8
_TOO_LARGE_FOR_KM = 50_000
_AREA_FIELDS = ("region", "country")
_ADDRESS_FIELDS = (*TOWN_FIELDS, *_AREA_FIELDS)


@dataclass(frozen=True)
class PlaceCells:
    """What a table's cells say about places, before any town is looked up."""

    table: FileTable
    columns: Mapping[str, int]
    # Longitude and latitude, or x and y. It is None if the table has only addresses.
    axes: tuple[NumberColumn, NumberColumn] | None
    geographic: bool = True

    @property
    def town_column(self) -> int | None:
        """The column that can place a row which has no coordinates."""
        found = [self.columns[field] for field in TOWN_FIELDS if field in self.columns]
        return found[0] if found and self.geographic else None

    @property
    def filled(self) -> Flags:
        """Whether each row has something where its place belongs."""
        if self.axes:
            return ~np.isnan(self.axes[0].values) | ~np.isnan(self.axes[1].values)
        fields = _AREA_FIELDS if self.town_column is None else TOWN_FIELDS
        texts = [self.table.texts(self.columns.get(field)) for field in fields]
        return np.array(list(map(any, zip(*texts, strict=True))), dtype=bool)

    @property
    def coordinate(self) -> Floats | None:
        """Each row's latitude or y, by which a row of totals can be recognised."""
        return self.axes[1].values if self.axes else None


@dataclass(frozen=True)
class Located:
    """Where each row of a table is. A row that was not wanted, or has no place, has NaN."""

    x: Floats
    y: Floats
    bad: BadCells
    # The places that are unknown or were guessed, with the towns that each could be.
    unsettled: Mapping[str, list[Town]]
    notes: Sequence[Remark]
    geographic: bool = True
    # The unit of x and y, if their heading states one.
    unit: str | None = None


def gives_places(columns: Mapping[str, int]) -> bool:
    """Say whether any of these columns can place a row."""
    return bool(columns.keys() & {*COORDINATE_FIELDS, *TOWN_FIELDS})


def names_areas(table: FileTable, columns: Mapping[str, int], choices: Choices) -> bool:
    """Say whether a table's states or countries tell places apart, as sales regions do not."""
    regions, countries = (table.texts(columns.get(field)) for field in _AREA_FIELDS)
    pairs = set(zip(regions, countries, strict=True))
    return geocode.place_areas([Query("", *pair) for pair in pairs], choices) is not None


def read_place_cells(
    table: FileTable, columns: Mapping[str, int], decimal: str | None
) -> PlaceCells:
    """Read a table's coordinates if it has any. Raises a `Question` if nothing gives a place."""
    if "lat" in columns and "lon" in columns:
        lon, lat = (
            read_angles(_whole_angles(table, columns[key]), table.headings[columns[key]], key)
            for key in ("lon", "lat")
        )
        return PlaceCells(table, columns, (lon, lat))
    if (pairs := columns.get("coordinates")) is not None:
        return PlaceCells(table, columns, read_pairs(table.columns[pairs], table.headings[pairs]))
    if "x" in columns and "y" in columns:
        axes = table.read(columns["x"], decimal), table.read(columns["y"], decimal)
        return PlaceCells(table, columns, axes, geographic=False)
    for one, other in (("lat", "lon"), ("lon", "lat")):
        if one in columns:
            present, missing = FIELDS[one].lower(), FIELDS[other].lower()
            text = f"There is a column for {present}, but none for {missing}."
            raise Question(text, "columns", other)
    if not columns.keys() & set(_ADDRESS_FIELDS):
        raise _where_question(table)
    return PlaceCells(table, _with_areas_told_from_towns(table, columns), None)


def locate(
    cells: PlaceCells, wanted: Flags, names: Sequence[str], choices: Choices, noun: str = "store"
) -> Located:
    """Place the `wanted` rows, and check the result. `noun` is what messages call a row."""
    if not cells.geographic:
        return _on_grid(cells, wanted)
    numbered = zip(names, cells.table.numbers, strict=True)
    labels = [name or f"row {number}" for name, number in numbered]
    place = _by_degrees if cells.axes else _by_address
    return place(cells, wanted, labels, choices, noun)


def _with_areas_told_from_towns(table: FileTable, columns: Mapping[str, int]) -> Mapping[str, int]:
    """Correct a column that was taken for towns, if it holds countries or states."""
    if columns.keys() & {*TOWN_FIELDS, "region"} != {"city"}:
        return columns
    field = area_field(table.coded(columns["city"]).labels)
    if not field:
        return columns
    return {key: own for key, own in columns.items() if key != "city"} | {field: columns["city"]}


def _where_question(table: FileTable) -> Question:
    headings = all_of(table.title(column) for column in range(min(len(table.columns), 25)))
    text = (
        "No column says where the stores are (lat and lon, x and y, town, postcode or state). "
        f"Found: {headings}."
    )
    return Question(text, "columns", "lat")


def _whole_angles(table: FileTable, column: int) -> Sequence[Cell]:
    """Join an angle's cells with any minutes, seconds and compass letter in the next columns."""
    last = column
    while last + 1 < len(table.columns):
        letters = {text_of(cell).upper() for cell in table.sample(last + 1)}
        compass = any(letters and letters <= pair for pair in ({"N", "S"}, {"E", "W"}))
        if not compass and not angle_part(table.headings[last + 1]):
            break
        last += 1
        if compass:
            break
    if last == column:
        return table.columns[column]
    parts = zip(*map(table.texts, range(column, last + 1)), strict=True)
    return [" ".join(cells) if cells[0] else "" for cells in parts]


def _on_grid(cells: PlaceCells, wanted: Flags) -> Located:
    """Take x and y as they are, and say if they seem to be neither miles nor kilometres."""
    assert cells.axes is not None
    x, y = (np.where(wanted, axis.values, np.nan) for axis in cells.axes)
    heading = set(words(cells.table.headings[cells.columns["x"]]))
    unit = "km" if "km" in heading else "mi" if heading & {"mi", "mile", "miles"} else None
    like_degrees = (np.abs(x) <= 180) & (np.abs(y) <= 90) & (np.round(x, 2) != x)
    notes = []
    if like_degrees.sum() > _MOST_ROWS * wanted.sum():
        text = "x and y were read as a flat grid, though they could be longitude and latitude."
        notes.append(Remark(text, "columns", "lon", doubt=could_be_stores(x, y, as_typed=True)))
    elif (np.abs(x) + np.abs(y) > _TOO_LARGE_FOR_KM).sum() > _MOST_ROWS * wanted.sum():
        text = (
            "x and y are so large that they may be metres or feet, but they count as miles or "
            "km. Use latitude and longitude or towns if you can, or else scale the freight rates."
        )
        notes.append(Remark(text, "columns", "x", doubt=True))
    return Located(x, y, _bad_coordinates(cells, wanted, x, y), {}, notes, False, unit)


def _by_degrees(
    cells: PlaceCells, wanted: Flags, names: list[str], choices: Choices, noun: str
) -> Located:
    """Take latitudes and longitudes. A row without them is placed by its town only on request."""
    assert cells.axes is not None
    # Programs write 0, 0 for a place that they lack. That point is in the ocean.
    is_zero = wanted & (cells.axes[0].values == 0) & (cells.axes[1].values == 0)
    missing = is_zero | (wanted & cells.axes[0].blank & cells.axes[1].blank)
    lon, lat = (np.where(wanted & ~is_zero, axis.values, np.nan) for axis in cells.axes)
    lon, lat = repairs.repaired(lon, lat, choices.repair)
    is_labelled = bool(cells.columns.keys() & {"city", "country"})
    # A town that is picked out of an address is too unsure to check coordinates by.
    labels = replace(cells, columns={f: c for f, c in cells.columns.items() if f != "address"})
    notes = checks.check_typed(lon, lat, names, _queries(labels, wanted) if is_labelled else {})
    if missing.any() and cells.town_column is not None:
        if choices.fill_from_towns or np.isnan(lon).all():
            country = choices.country or _shared_country(lon, lat, _queries(cells, missing))
            towns = _by_address(cells, missing, names, replace(choices, country=country), noun)
            bad = {**_bad_coordinates(cells, wanted & ~missing, lon, lat), **towns.bad}
            lon, lat = np.where(missing, (towns.x, towns.y), (lon, lat))
            return Located(lon, lat, bad, towns.unsettled, [*towns.notes, *notes])
        rows = cells.table.rows_named(np.flatnonzero(missing).tolist())
        text = f"There are no coordinates in {rows}. Their towns could place them."
        notes.append(Remark(text, "fill_from_towns"))
    column = cells.columns.get("lat", cells.columns.get("coordinates"))
    why = f"the coordinates are 0, 0, so the {noun} has no place"
    zeros = {(row, column): why for row in np.flatnonzero(is_zero).tolist()}
    return Located(lon, lat, {**_bad_coordinates(cells, wanted, lon, lat), **zeros}, {}, notes)


def _shared_country(lon: Floats, lat: Floats, queries: Mapping[int, Query]) -> str | None:
    """Find the country of most of the points, if it has the largest town of each query's name."""
    points = np.column_stack([lon, lat])[(np.abs(lon) <= 180) & (np.abs(lat) <= 90)]
    named = [gazetteer().named(query.city) for query in queries.values()]
    if not len(points) or not all(named) or len({own[0].country for own in named}) > 1:
        return None
    country = named[0][0].country
    return country if countries_at(points).count(country) > len(points) / 2 else None


def _bad_coordinates(cells: PlaceCells, wanted: Flags, x: Floats, y: Floats) -> BadCells:
    """Find the wanted rows' coordinates that are empty, unreadable or out of range."""
    assert cells.axes is not None
    bad: dict[tuple[int, int | None], str] = {}
    for key, axis, values in zip(axis_keys(cells.geographic), cells.axes, (x, y), strict=True):
        reasons = axis.bad | dict.fromkeys(np.flatnonzero(axis.blank).tolist(), "is empty")
        known = np.flatnonzero(~np.isnan(values)).tolist()
        for index, why in check_column(key, values[known].tolist()).items():
            reasons[known[index]] = why + _likely_slip(key, values[known[index]])
        column = cells.columns.get(key, cells.columns.get("coordinates"))
        for row, why in reasons.items():
            if wanted[row]:
                bad.setdefault((row, column), why)
    return bad


def _likely_slip(key: str, value: float) -> str:
    """Suggest why a coordinate is out of range, in a sentence to add to its fault."""
    if key in ("lat", "lon") and abs(value) >= 1000:
        return ". It may have lost its decimal mark"
    return ". Latitude and longitude may be swapped" if key == "lat" and abs(value) <= 180 else ""


def _queries(cells: PlaceCells, wanted: Flags) -> dict[int, Query]:
    """Gather what each wanted row says of its place in words."""
    fields = ("city", "region", "country", "postcode", "address")
    parts = [cells.table.texts(cells.columns.get(field)) for field in fields]
    query_of, rows = cache(make_query), np.flatnonzero(wanted).tolist()
    return {row: query_of(*(part[row] for part in parts)) for row in rows}


def _by_address(
    cells: PlaceCells, wanted: Flags, names: list[str], choices: Choices, noun: str
) -> Located:
    """Look up the wanted rows' towns and postcodes, or else their states and countries."""
    table, queries = cells.table, _queries(cells, wanted)
    column = next(cells.columns[key] for key in _ADDRESS_FIELDS if key in cells.columns)
    placed, notes = _look_up(cells, list(dict.fromkeys(queries.values())), choices, noun)
    named = {names[row] for row, query in queries.items() if query in placed}
    if cells.town_column is None and len(named) > len(placed):
        text = f"No town or postcode was found, so all the {noun}s of an area stand at one point."
        notes.append(Remark(text, "columns", "city", doubt=True))
    points, by_name = np.full((2, len(table)), np.nan), np.zeros(len(table), dtype=bool)
    bad: dict[tuple[int, int | None], str] = {}
    for row, query in queries.items():
        if query not in placed:
            lack = "names no town or postcode" if table.row(row)[column] else "is empty"
            bad[row, column] = f"{lack}, so the {noun} cannot be placed"
        elif placed[query].point is None:
            bad[row, column] = placed[query].words
        else:
            points[:, row], by_name[row] = placed[query].point, placed[query].is_by_name
    # The places that hold up the import are asked about before those that were guessed.
    unsettled = {str(query): list(own.options) for query, own in placed.items() if not own.point}
    unsettled |= {str(query): list(own.options) for query, own in placed.items() if own.options}
    notes += checks.check_looked_up(points[0], points[1], names, by_name)
    return Located(points[0], points[1], bad, unsettled, notes)


def _look_up(
    cells: PlaceCells, queries: list[Query], choices: Choices, noun: str
) -> geocode.Placed:
    """Place the queries that say enough to be looked up, and leave out the others."""
    if cells.town_column is None:
        if (areas := geocode.place_areas(list(filter(any, queries)), choices)) is None:
            raise _where_question(cells.table)
        return areas
    queries = [query for query in queries if query.city or query.postcode]
    column = cells.columns.get("postcode")
    heading = "" if column is None else cells.table.headings[column]
    placed, notes = geocode.place_towns(queries, heading, choices)
    if any(own.point for own in placed.values()):
        how = "postcode or town" if any(query.postcode for query in queries) else "town"
        notes.append(Remark(f"Each {noun} was placed at the centre of its {how}."))
    return placed, notes
