"""Reading a table of lanes with quoted costs or road distances, as a list or as a matrix."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.costing.geometry import KM_PER_MILE, geometry_of
from engine.errors import Fault, InputError, all_of
from engine.importing.cells.values import NO_FIGURE, text_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.headings.fields import labels_of
from engine.importing.headings.vocabulary import is_total
from engine.importing.network.ends import End, Ends
from engine.importing.network.lane_layout import Layout, lane_layout, lane_table
from engine.importing.roles.row_kinds import overlong_faults
from engine.importing.sheets.source import Source
from engine.importing.tables.table import FileTable, letter
from engine.scenario.scenario import Scenario
from engine.scenario.schema import LANE_COLUMNS, MAX_MAGNITUDE
from engine.scenario.tables.quotes import Quotes

LANE_FIELDS = {"from": "From", "to": "To", **labels_of(LANE_COLUMNS)}
_UNIT_NAMES = {"km": "kilometres", "mi": "miles", "m": "metres", "ft": "feet"}
_KM_IN = {"km": 1.0, "mi": KM_PER_MILE, "m": 0.001, "ft": KM_PER_MILE / 5280}
# A road is usually this many times as long as the straight line, and mostly within these limits.
_USUAL_DETOUR, _LEAST_DETOUR, _MOST_DETOUR = 1.3, 0.85, 1.85
_NO_LANE = {*NO_FIGURE, "-", "\N{EN DASH}", "\N{EM DASH}"}
# The row of a name that stands among the headings.
_HEADING = -1

_Cell = tuple[int, int | None]


class _Entry(NamedTuple):
    """A usable figure of the table, such as a cost, and the cell that it is in."""

    row: int
    column: int
    figure: str
    value: float


@dataclass(frozen=True)
class LaneDraft:
    """What was read from a table of lanes. It has `quotes` once no question or fault remains."""

    table: FileTable | None = None
    layout: Layout | None = None
    quotes: Quotes | None = None
    notes: list[Remark] = field(default_factory=list)
    questions: list[Remark] = field(default_factory=list)
    # Why a cell is bad, by row and column.
    bad: dict[_Cell, str] = field(default_factory=dict)

    def faults(self) -> list[Fault]:
        """Return one fault for each problem, placed at the first cell that has it."""
        firsts: dict[str, _Cell] = {}
        for cell, why in self.bad.items():
            firsts.setdefault(why, cell)
        return [Fault(self._place(*cell), why) for why, cell in firsts.items()]

    def added_to(self, scenario: Scenario) -> Scenario:
        """Add the lanes to a scenario. One that it has keeps any figure that the table lacks."""
        if self.quotes is None:
            raise InputError([*(Fault("", own.text) for own in self.questions), *self.faults()])
        rows: dict[tuple[float | None, ...], dict[str, float]] = {}
        for row in (*scenario.quotes.to_rows(), *self.quotes.to_rows()):
            ends = row.get("supplier"), row.get("site"), row.get("retailer")
            rows.setdefault(ends, {}).update(row)
        return scenario.with_quotes(Quotes.from_rows(list(rows.values())))

    def changes(self, scenario: Scenario) -> list[str]:
        """Say how many lanes would be new to the scenario, and how many updated."""
        new = len(self.added_to(scenario).quotes) - len(scenario.quotes)
        return [f"New lanes: {new:,}. Lanes updated: {len(self.quotes or ()) - new:,}."]

    def _place(self, row: int, column: int | None) -> str:
        assert self.table is not None
        if row == _HEADING and column is not None:
            return f"cell {letter(column)}{self.table.header_row}"
        return self.table.place(row, column)


def read_lanes(
    source: Source, scenario: Scenario, figure: str | None = None, choices: Choices | None = None
) -> LaneDraft:
    """Read a table of lanes. `figure` is "cost" or "distance", for one that does not say.

    The columns of `choices` are `LANE_FIELDS`. Only a file that cannot be read at all raises.
    """
    ends, choices, unit = Ends(scenario), choices or Choices(), scenario.distance.unit
    table = layout = None
    try:
        table, title = lane_table(source, choices, ends)
        layout = lane_layout(table, title, ends, figure, choices)
        entries, bad_figures = _read_entries(table, layout, unit, choices.decimal)
    except Question as question:
        return LaneDraft(table, layout, questions=[question.remark])
    lanes, bad_names = _find_lanes(table, layout, entries, ends)
    bad = dict(sorted((bad_figures | bad_names).items(), key=lambda item: item[0][0]))
    quotes = None
    if lanes and (choices.skip_bad_rows or not bad):
        quotes = Quotes.from_rows([dict(pair) | figures for pair, figures in lanes.items()])
    questions = [] if lanes or bad else [Remark("The table has no lane with a cost or a distance.")]
    notes = [*table.notes, *_notes(table, layout, unit), *_unit_doubts(lanes, layout, scenario)]
    return LaneDraft(table, layout, quotes, notes, questions, bad)


def _read_entries(
    table: FileTable, layout: Layout, unit: str, decimal: str | None
) -> tuple[list[_Entry], dict[_Cell, str]]:
    """Return the usable figures, with distances in `unit`, and the cells that are bad."""
    entries, bad = [], dict(overlong_faults(table))
    related = [figures.column for figures in layout.figures]
    for column, figure, own_unit in layout.figures:
        numbers = table.read(column, decimal, related)
        is_distance = LANE_COLUMNS[figure].kind == "distance"
        scale = _KM_IN[own_unit or unit] / _KM_IN[unit] if is_distance else 1.0
        for row, why in numbers.bad.items():
            if text_of(table.columns[column][row]).upper() not in _NO_LANE:
                bad[row, column] = why
        for row, value in enumerate(numbers.values.tolist()):
            if math.isnan(value) or (row, None) in bad:
                continue
            if 0 <= value * scale <= MAX_MAGNITUDE:
                entries.append(_Entry(row, column, figure, value * scale))
            else:
                bad[row, column] = f"{value:g} cannot be a {figure}"
    return entries, bad


def _find_lanes(
    table: FileTable, layout: Layout, entries: list[_Entry], ends: Ends
) -> tuple[dict[tuple[End, End], dict[str, float]], dict[_Cell, str]]:
    """Gather the figures under the ends of their lanes. Also returns the cells that are bad."""
    origins, destinations = table.texts(layout.origin), table.texts(layout.destination)
    is_matrix = layout.destination is None
    lanes: dict[tuple[End, End], dict[str, float]] = {}
    bad: dict[_Cell, str] = {}
    for row, column, figure, value in entries:
        other = (_HEADING, column) if is_matrix else (row, layout.destination)
        cells: list[_Cell] = [(row, layout.origin), other]
        names = [origins[row], table.headings[column] if is_matrix else destinations[row]]
        if is_total(names[0]) and not ends.named(names[0]):
            continue
        if layout.senders == "columns":
            cells, names = cells[::-1], names[::-1]
        found = ends.lanes(*names)
        if len(found) == 1:
            if lanes.setdefault(found[0], {}).setdefault(figure, value) != value:
                bad[row, column] = f"'{names[0]}' to '{names[1]}' already has another {figure}"
        elif found or not all(map(ends.named, names)):
            reasons = (ends.why_unclear(name, found) for name in names)
            bad |= {cell: why for cell, why in zip(cells, reasons, strict=True) if why}
        elif not is_matrix:  # a square matrix has every pair
            kind = min(ends.named(names[0])).kind
            bad[cells[0]] = f"no lane runs from a {kind} to a {kind}"
    return lanes, bad


def _notes(table: FileTable, layout: Layout, unit: str) -> Iterator[Remark]:
    """Say what each column of figures was read as, and which were not used."""
    is_matrix = layout.destination is None
    for column, figure, own_unit in layout.figures[:1] if is_matrix else layout.figures:
        where = "the matrix" if is_matrix else table.title(column)
        if figure == "cost":
            yield Remark(f"Read {where} as costs per unit of load.")
        elif LANE_COLUMNS[figure].kind != "distance":
            yield Remark(f"Read {where} as {LANE_FIELDS[figure].lower()}.")
        elif own_unit is None:
            text = f"Read {where} as distances in {_UNIT_NAMES[unit]}, since it names no unit."
            yield Remark(text, doubt=True)
        else:
            converted = f", converted to {_UNIT_NAMES[unit]}" if own_unit != unit else ""
            yield Remark(f"Read {where} as distances in {_UNIT_NAMES[own_unit]}{converted}.")
    if layout.senders == "either":
        text = "Both the rows and the columns could name the senders. The rows were taken to."
        yield Remark(text, doubt=True)
    used = {layout.origin, layout.destination, *(own.column for own in layout.figures)}
    spare = [c for c in range(len(table.columns)) if c not in used and table.numeric(c)]
    if spare:
        yield Remark(f"Not used: {all_of(map(table.title, spare))}.", doubt=True)


def _unit_doubts(
    lanes: dict[tuple[End, End], dict[str, float]], layout: Layout, scenario: Scenario
) -> list[Remark]:
    """Compare the road distances with the straight lines between their ends, to check the unit."""
    roads = {pair: figures["distance"] for pair, figures in lanes.items() if "distance" in figures}
    if not roads:
        return []
    points = {
        "supplier": [supplier.point for supplier in scenario.suppliers],
        "site": [site.point for site in scenario.sites],
        "retailer": scenario.retailers.points.tolist(),
    }
    unit = scenario.distance.unit
    geometry = geometry_of("great_circle" if scenario.geographic else "euclidean", unit, 1)
    starts, ends = (
        geometry.vectors(*np.array([points[end.kind][end.row] for end in side]).T)
        for side in zip(*roads, strict=True)
    )
    straight, road = geometry.between(starts, ends), np.array(list(roads.values()))
    usable = (straight > 0) & (road > 0)
    detour = float(np.median(road[usable] / straight[usable])) if usable.any() else 1.0
    if _LEAST_DETOUR <= detour <= _MOST_DETOUR:
        return []
    read_as = next(own.unit for own in layout.figures if own.figure == "distance") or unit
    detours = {other: detour * km / _KM_IN[read_as] for other, km in _KM_IN.items()}
    likely = min(detours, key=lambda other: abs(math.log(detours[other] / _USUAL_DETOUR)))
    advice = "Check their unit, and the places of their ends."
    if _LEAST_DETOUR <= detours[likely] <= _MOST_DETOUR:
        advice = f"They look like {_UNIT_NAMES[likely]}. If so, put that word in their heading."
    times = f"{detour:,.0f}" if detour >= 10 else f"{detour:.2g}"
    text = f"The distances are typically {times} times the straight line between their ends."
    return [Remark(f"{text} {advice}", doubt=True)]
