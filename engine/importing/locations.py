"""Where each row of a store list is."""

from functools import cache

import numpy as np

from engine.importing import geocode
from engine.importing.cells import NumberColumn
from engine.importing.choices import Choices, Question, Remark
from engine.importing.columns import FIELDS, TOWN_FIELDS
from engine.importing.coordinates import read_angles, read_pairs
from engine.importing.draft import Draft
from engine.importing.table import Table
from engine.model.arrays import Flags


def read_coordinates(
    table: Table, draft: Draft, choices: Choices
) -> tuple[NumberColumn, NumberColumn] | None:
    """x and y, or longitude and latitude. None if the stores must be placed by town."""
    columns = draft.columns
    if "lat" in columns and "lon" in columns:
        lon, lat = (
            read_angles(table.columns[columns[k]], table.headings[columns[k]], k)
            for k in ("lon", "lat")
        )
        return lon, lat
    if "coordinates" in columns:
        return read_pairs(
            table.columns[columns["coordinates"]], table.headings[columns["coordinates"]]
        )
    if "x" in columns and "y" in columns:
        draft.geographic = False
        x, y = (table.read(columns[key], choices.decimal) for key in ("x", "y"))
        with np.errstate(invalid="ignore"):
            fine = (
                (np.abs(x.values) <= 180)
                & (np.abs(y.values) <= 90)
                & (np.round(x.values, 2) != x.values)
            )
        if fine.mean() > 0.8:
            text = "x and y were read as a flat grid. If they are longitude and latitude, say so."
            draft.notes.append(Remark(text, "columns", "lon"))
        return x, y
    for one, other in (("lat", "lon"), ("lon", "lat")):
        if one in columns:
            text = f"There is a column for {FIELDS[one].lower()}, but none for {FIELDS[other].lower()}."
            raise Question(text, "columns", other)
    if not has_towns(draft):
        headings = ", ".join(table.title(column) for column in range(min(len(table.columns), 25)))
        text = f"No column says where the stores are (lat and lon, x and y, city or postcode). Found: {headings}."
        raise Question(text, "columns", "lat")
    return None


def has_towns(draft: Draft) -> bool:
    return draft.geographic and any(field in draft.columns for field in TOWN_FIELDS)


def town_column(draft: Draft) -> int:
    return next(draft.columns[field] for field in TOWN_FIELDS if field in draft.columns)


def place_by_town(table: Table, draft: Draft, choices: Choices, wanted: Flags) -> np.ndarray:
    """Longitudes and latitudes for the wanted rows. Those left unplaced are marked as bad."""
    parts = [
        table.texts(draft.columns.get(key))
        for key in ("city", "region", "country", "postcode", "address")
    ]
    query_of = cache(geocode.make_query)
    queries = {
        row: query_of(*(part[row] for part in parts)) for row in np.flatnonzero(wanted).tolist()
    }
    heading = table.headings[draft.columns["postcode"]] if "postcode" in draft.columns else ""
    placed = geocode.place_all(list(dict.fromkeys(queries.values())), heading, choices)
    draft.notes += placed.notes
    points = np.full((2, len(table)), np.nan)
    for row, query in queries.items():
        if query in placed.points:
            points[:, row] = placed.points[query]
        elif query.city or query.postcode:
            draft.unsettled[str(query)] = placed.unsettled[query]
            draft.bad[row, town_column(draft)] = geocode.why_unsettled(
                query, placed.unsettled[query]
            )
        else:
            draft.bad[row, town_column(draft)] = "is empty, so the store cannot be placed"
    return points
