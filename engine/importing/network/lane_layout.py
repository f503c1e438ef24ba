"""Finding whether a table of lanes is a list or a matrix, and what its figures are."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from engine.errors import InputError
from engine.importing.cells.values import is_number, text_of
from engine.importing.choices import Choices, Question
from engine.importing.headings.fields import keys_by_heading
from engine.importing.headings.vocabulary import is_total
from engine.importing.network.ends import Ends
from engine.importing.network.sites import sheet_holding
from engine.importing.sheets.source import Source
from engine.importing.tables.finding import find_table
from engine.importing.tables.table import FileTable
from engine.places.names import words
from engine.scenario.schema import LANE_COLUMNS

_HEADINGS_WITHIN = 20
_UNITS = {
    **dict.fromkeys(["km", "kms", "kilometres", "kilometers", "kilometre", "kilometer"], "km"),
    **dict.fromkeys(["mi", "mile", "miles", "mileage"], "mi"),
    **dict.fromkeys(["metre", "metres", "meter", "meters"], "m"),
    **dict.fromkeys(["ft", "feet"], "ft"),
}
_HEADINGS = keys_by_heading(LANE_COLUMNS)
# Any one of these words within a heading says what its column holds.
_WORDS = {
    **{key: {key, *words(column.words)} for key, column in LANE_COLUMNS.items()},
    "from": {"from", "origin", "source"},
    "to": {"to", "destination", "dest"},
}
_WORDS["distance"].update(_UNITS)
# A cost with one of these is not for a unit of load.
_OTHER_COSTS = {"total", "fixed", "fee", "truck", "truckload", "trip", "shipment", "ftl", *_UNITS}


class Figures(NamedTuple):
    """A column of costs or distances. `unit` is that of the distances, if the table says."""

    column: int
    figure: str
    unit: str | None


class Layout(NamedTuple):
    """Where a table has its ends and figures. A matrix has no column of destinations."""

    origin: int
    destination: int | None
    figures: list[Figures]
    # Which side of a matrix names where the lanes start.
    senders: Literal["rows", "columns", "either"] = "rows"


def lane_table(source: Source, choices: Choices, ends: Ends) -> tuple[FileTable, str]:
    """Find the table, and the text that stands over it: the sheet's name and any title."""
    sheet = source.sheet(sheet_holding("lanes", source, choices, _names_lanes), choices)
    if choices.header_row is not None:
        return find_table(sheet, choices.header_row), sheet.name
    titles = [sheet.name]
    top = min(len(sheet.rows), _HEADINGS_WITHIN)
    rows = [list(map(text_of, sheet.rows[index])) for index in range(top)]
    for number, (cells, below) in enumerate(pairwise([*rows, []]), 1):
        filled = list(filter(None, cells))
        if len(filled) < 2 and not any(map(ends.named, filled)):
            titles += filled
            continue
        is_lane = ends.named(cells[0]) and is_number(filled[-1])
        header_row = 0 if is_lane else number + _heads_better(below, cells, ends)
        return find_table(sheet, header_row), " ".join(titles)
    raise InputError.at(source.name, "has no table of lanes: from, to, and a cost or distance")


def lane_layout(
    table: FileTable, title: str, ends: Ends, figure: str | None, chosen: Choices
) -> Layout:
    """Work out a table's layout. `figure` says what figures without a label are."""
    filled = [column for column in range(len(table.columns)) if table.sample(column)]
    if len(filled) < 2:
        raise Question("The table needs the names of both ends, and a cost or a distance.", "")
    destinations = _headed(table, filled, "to", ends)
    is_list = any(chosen.columns.values()) or (destinations and destinations != filled[:1])
    has_ends_across = any(ends.named(table.headings[column]) for column in filled[1:])
    if not is_list and (has_ends_across or (table.header_row and table.numeric(filled[1]))):
        return _matrix_layout(table, filled, title, ends, figure)
    return _list_layout(table, filled, title, ends, figure, chosen)


def _matrix_layout(
    table: FileTable, filled: list[int], title: str, ends: Ends, figure: str | None
) -> Layout:
    """Lay out a table that has one end of each lane down its side and the other across its top."""
    label = f"{title} {table.headings[filled[0]]}"
    figure = figure or _figure_in(label)
    headings = {
        column: heading
        for column, heading in enumerate(table.headings)
        if column in filled[1:]
        and (ends.named(heading) or (table.numeric(column) and not is_total(heading)))
    }
    figures = [Figures(column, figure, _unit_in(label)) for column in headings]
    across = ends.share_sending(list(headings.values()))
    down = ends.share_sending(table.texts(filled[0]))
    if across == down == 1:
        return Layout(filled[0], None, figures, "either")
    return Layout(filled[0], None, figures, "columns" if across > down else "rows")


def _list_layout(
    table: FileTable, filled: list[int], title: str, ends: Ends, figure: str | None, chosen: Choices
) -> Layout:
    """Lay out a table that has a row for each lane."""
    headed = {key: _headed(table, filled, key, ends) for key in _WORDS}
    given = {key: table.column_named(name) for key, name in chosen.columns.items() if name}
    spare = [c for c in filled if not any(c in headed[key] for key in LANE_COLUMNS)]
    named = [c for c in spare if any(ends.named(text_of(cell)) for cell in table.sample(c))]
    origin = _end_column(table, "from", given, headed["from"], named + spare, None)
    destination = _end_column(table, "to", given, headed["to"], named + spare, origin)
    rest = [column for column in filled if column not in (origin, destination)]
    figures = []
    for key in LANE_COLUMNS:
        found = [] if key in chosen.columns else [c for c in headed[key] if c in rest]
        found = [given[key]] if key in given else [c for c in found if c not in given.values()]
        if len(found) > 1:
            rivals = " or ".join(map(table.title, found))
            raise Question(f"The {key} could be {rivals}.", "columns", key)
        figures += [Figures(c, key, _unit_in(table.headings[c])) for c in found]
    if not figures:
        figures = [_only_figures(table, rest, title, figure)]
    return Layout(origin, destination, figures)


def _heads_better(lower: list[str], upper: list[str], ends: Ends) -> bool:
    """Say whether the headings are in the lower of two rows, under one that only groups them."""

    def known(cells: list[str]) -> int:
        return sum(
            bool(ends.named(text)) or any(_says(text, key) for key in _WORDS) for text in cells
        )

    is_text = all(lower[1:]) and not any(map(is_number, lower))
    return is_text and known(lower) > max(known(upper), 2)


def _names_lanes(sheet: str) -> bool:
    return bool({"lane", "lanes", *_WORDS["cost"], *_WORDS["distance"]} & set(words(sheet)))


def _says(text: str, key: str) -> bool:
    """Say whether a heading or a title speaks of an end, such as "from", or of a figure."""
    if declared := _HEADINGS.get("".join(words(text))):
        return key == declared
    parts = set(words(text))
    if key == "cost":
        return bool(parts & _WORDS[key]) and not parts & {"distance", *_OTHER_COSTS}
    is_rate = bool(parts & {"per", *_WORDS["cost"]}) or "/" in text
    return bool(parts & _WORDS[key]) and not (key == "distance" and is_rate)


def _headed(table: FileTable, columns: Sequence[int], key: str, ends: Ends) -> list[int]:
    return [
        c for c in columns if _says(table.headings[c], key) and not ends.named(table.headings[c])
    ]


def _unit_in(text: str) -> str | None:
    units = {_UNITS[word] for word in words(text) if word in _UNITS}
    return units.pop() if len(units) == 1 else None


def _figure_in(text: str) -> str:
    said = [key for key in ("cost", "distance") if _says(text, key)]
    if len(said) != 1:
        raise Question("Are the figures costs per unit of load, or road distances?", "figure")
    return said[0]


def _end_column(
    table: FileTable,
    key: str,
    given: dict[str, int],
    headed: list[int],
    likely: list[int],
    taken: int | None,
) -> int:
    """Choose the column of "from" or "to": the given one, a headed one, or the first likely."""
    if key in given:
        return given[key]
    for column in [*(own for own in likely if own in headed), *likely]:
        if column != taken and column not in given.values():
            return column
    raise Question(f"No column says where the lanes run {key}.", "columns", key)


def _only_figures(table: FileTable, columns: list[int], title: str, figure: str | None) -> Figures:
    """Take the one column of numbers in a list that heads none as a cost or a distance."""
    numeric = [column for column in columns if table.numeric(column)]
    if len(numeric) != 1:
        raise Question("No column is headed Cost or Distance.", "columns", "cost")
    heading = table.headings[numeric[0]]
    if heading and not figure:
        text = f"Is {table.title(numeric[0])} a cost per unit of load, or a road distance?"
        raise Question(text, "figure")
    return Figures(numeric[0], figure or _figure_in(title), _unit_in(f"{title} {heading}"))
