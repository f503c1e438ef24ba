"""Where each row of a store list is."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import all_of
from engine.importing.cells.angles import read_angles, read_pairs
from engine.importing.cells.values import Cell, NumberColumn, text_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.draft import Draft
from engine.importing.headings.fields import FIELDS, TOWN_FIELDS
from engine.importing.headings.vocabulary import angle_part
from engine.importing.locating import geocode, repairs
from engine.importing.roles import row_kinds
from engine.importing.roles.by_values import is_history
from engine.importing.tables.table import FileTable
from engine.places.addresses import make_query
from engine.places.names import words
from engine.scenario.schema import axis_keys

# The share of the rows that must look odd before a grid is doubted.
_MOST_ROWS = 0.8
_TOO_LARGE_FOR_KM = 50_000


def read_places(
    table: FileTable, draft: Draft, choices: Choices, names: list[str]
) -> tuple[Floats, Floats]:
    """x and y for each row, NaN where there is none. Also sets aside rows that are not stores."""
    given = _read_coordinates(table, draft, choices)
    if given is None:
        texts = [table.texts(draft.columns.get(field)) for field in TOWN_FIELDS]
        row_kinds.ignore_other_rows(
            table, draft, names, np.array(list(map(any, zip(*texts, strict=True)))), None
        )
        x, y = np.full((2, len(table)), np.nan)
        by_town = np.ones(len(table), dtype=bool)
        by_town[list(draft.ignored)] = False
    else:
        x, y = given[0].values, given[1].values
        row_kinds.ignore_other_rows(table, draft, names, ~np.isnan(x) | ~np.isnan(y), y)
        by_town = _to_place_by_town(
            table, draft, choices, given[0].blank & given[1].blank, bool(np.isfinite(x).any())
        )
        for key, column in zip(axis_keys(draft.geographic), given, strict=True):
            empty = np.flatnonzero(column.blank & ~by_town).tolist()
            draft.mark(key, column.bad | dict.fromkeys(empty, "is empty"))
        x[list(draft.ignored)] = y[list(draft.ignored)] = np.nan
        if draft.geographic:
            x, y = repairs.repaired(x, y, choices.repair)
    if by_town.any():
        x, y = np.where(by_town, _place_by_town(table, draft, choices, by_town), (x, y))
    if draft.geographic:
        labels = [
            name or f"row {number}" for name, number in zip(names, table.numbers, strict=True)
        ]
        draft.notes += [doubt for doubt in repairs.doubts(x, y, labels) if given or not doubt.topic]
    return x, y


def _to_place_by_town(
    table: FileTable, draft: Draft, choices: Choices, missing: Flags, others_have: bool
) -> Flags:
    """Among stores with coordinates, one without is placed by its town only when asked."""
    missing[list(draft.ignored)] = False
    if draft.town_column is None or not missing.any():
        return np.zeros_like(missing)
    if choices.fill_from_towns or not others_have:
        return missing
    text = (
        f"There are no coordinates in {table.rows_named(np.flatnonzero(missing).tolist())}. Their "
        "towns could place them."
    )
    draft.notes.append(Remark(text, "fill_from_towns"))
    return np.zeros_like(missing)


def _read_coordinates(
    table: FileTable, draft: Draft, choices: Choices
) -> tuple[NumberColumn, NumberColumn] | None:
    """x and y, or longitude and latitude. None if the stores must be placed by town."""
    columns = draft.columns
    if "lat" in columns and "lon" in columns:
        lon, lat = (
            read_angles(_whole_angles(table, columns[key]), table.headings[columns[key]], key)
            for key in ("lon", "lat")
        )
        return lon, lat
    if "coordinates" in columns:
        return read_pairs(
            table.columns[columns["coordinates"]], table.headings[columns["coordinates"]]
        )
    if "x" in columns and "y" in columns:
        draft.geographic = False
        x, y = (table.read(columns[key], choices.decimal) for key in ("x", "y"))
        _describe_grid(table, draft, x.values, y.values)
        return x, y
    for one, other in (("lat", "lon"), ("lon", "lat")):
        if one in columns:
            text = (
                f"There is a column for {FIELDS[one].lower()}, but none for "
                f"{FIELDS[other].lower()}."
            )
            raise Question(text, "columns", other)
    if draft.town_column is None and is_history(table):
        text = (
            "This looks like a sales history, with no places. Import a store list, and add this "
            "file to it as its history."
        )
        raise Question(text, "")
    if draft.town_column is None:
        headings = all_of(table.title(column) for column in range(min(len(table.columns), 25)))
        text = (
            "No column says where the stores are (lat and lon, x and y, city or postcode). "
            f"Found: {headings}."
        )
        raise Question(text, "columns", "lat")
    return None


def _whole_angles(table: FileTable, column: int) -> Sequence[Cell]:
    """An angle's cells, joined with any minutes, seconds and compass letter in the next columns."""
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


def _describe_grid(table: FileTable, draft: Draft, x: Floats, y: Floats) -> None:
    heading = set(words(table.headings[draft.columns["x"]]))
    if "km" in heading:
        draft.unit = "km"
    elif heading & {"mi", "mile", "miles"}:
        draft.unit = "mi"
    if ((np.abs(x) <= 180) & (np.abs(y) <= 90) & (np.round(x, 2) != x)).mean() > _MOST_ROWS:
        text = "x and y were read as a flat grid, though they could be longitude and latitude."
        draft.notes.append(Remark(text, "columns", "lon"))
    elif (np.abs(x) + np.abs(y) > _TOO_LARGE_FOR_KM).mean() > _MOST_ROWS:
        text = (
            "x and y are so large that they may be metres or feet, but they count as miles or "
            "km. Use latitude and longitude or towns if you can, or else scale the freight rates."
        )
        draft.notes.append(Remark(text, "columns", "x"))


def _place_by_town(table: FileTable, draft: Draft, choices: Choices, wanted: Flags) -> np.ndarray:
    """Longitudes and latitudes for the wanted rows. Those left unplaced are marked as bad."""
    parts = [
        table.texts(draft.columns.get(key))
        for key in ("city", "region", "country", "postcode", "address")
    ]
    query_of = cache(make_query)
    queries = {
        row: query_of(*(part[row] for part in parts)) for row in np.flatnonzero(wanted).tolist()
    }
    heading = table.headings[draft.columns["postcode"]] if "postcode" in draft.columns else ""
    placed = geocode.place_all(list(dict.fromkeys(queries.values())), heading, choices, draft.noun)
    draft.notes += placed.notes
    points = np.full((2, len(table)), np.nan)
    for row, query in queries.items():
        if query in placed.points:
            points[:, row] = placed.points[query]
        elif query.city or query.postcode:
            draft.unsettled[str(query)] = placed.unsettled[query]
            draft.bad[row, draft.town_column] = placed.reasons[query]
        else:
            draft.bad[row, draft.town_column] = f"is empty, so the {draft.noun} cannot be placed"
    return points
