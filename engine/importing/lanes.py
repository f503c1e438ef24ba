"""A table of lanes with quoted costs or road distances, as a list or as a matrix."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.costing.geometry import unit_ratio
from engine.errors import Fault, InputError, all_of
from engine.importing.assembly.finishing import overlong_faults
from engine.importing.cells.values import NO_FIGURE, text_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.headings.fields import labels_of
from engine.importing.headings.vocabulary import is_total
from engine.importing.network.ends import End, Ends, why_ambiguous
from engine.importing.network.lane_layout import Layout, lane_layout, lane_table
from engine.importing.sheets.source import Source
from engine.importing.tables.table import FileTable, letter
from engine.scenario.scenario import Scenario
from engine.scenario.schema import LANE_COLUMNS, MAX_MAGNITUDE
from engine.scenario.tables.quotes import Quotes

LANE_FIELDS = {"from": "From", "to": "To", **labels_of(LANE_COLUMNS)}
_UNIT_NAMES = {"km": "kilometres", "mi": "miles"}
_NO_LANE = {*NO_FIGURE, "-", "\N{EN DASH}", "\N{EM DASH}"}
# The row of a name that stands among the headings.
_HEADING = -1

_Cell = tuple[int, int | None]


@dataclass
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
        """How many lanes would be new to the scenario, and how many updated."""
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
    draft, ends, choices = LaneDraft(), Ends(scenario), choices or Choices()
    try:
        draft.table, title = lane_table(source, choices, ends)
        draft.layout = lane_layout(draft.table, title, ends, figure, choices)
        lanes = _lanes(draft, ends, scenario.distance.unit, choices.decimal)
    except Question as question:
        draft.questions.append(question.remark)
        return draft
    draft.notes += [*draft.table.notes, *_notes(draft.table, draft.layout, scenario.distance.unit)]
    if not lanes and not draft.bad:
        draft.questions.append(Remark("The table has no lane with a cost or a distance."))
    elif lanes and (choices.skip_bad_rows or not draft.bad):
        draft.quotes = Quotes.from_rows([dict(pair) | own for pair, own in lanes.items()])
    return draft


def _lanes(
    draft: LaneDraft, ends: Ends, unit: str, decimal: str | None
) -> dict[tuple[End, End], dict[str, float]]:
    table, layout = draft.table, draft.layout
    assert table is not None and layout is not None
    draft.bad |= overlong_faults(table)
    origins, destinations = table.texts(layout.origin), table.texts(layout.destination)
    is_matrix = layout.destination is None
    headings = [table.headings[own.column] for own in layout.figures]
    sent_across = is_matrix and _share_sending(headings, ends) > _share_sending(origins, ends)
    lanes: dict[tuple[End, End], dict[str, float]] = {}
    unknown: dict[str, str] = {}
    for row, column, figure, value in _figures(draft, unit, decimal):
        other = (_HEADING, column) if is_matrix else (row, layout.destination)
        cells: list[_Cell] = [(row, layout.origin), other]
        names = [origins[row], table.headings[column] if is_matrix else destinations[row]]
        if is_total(names[0]) and not ends.named(names[0]):
            continue
        if sent_across:
            cells, names = cells[::-1], names[::-1]
        for cell, name in zip(cells, names, strict=True):
            if not ends.named(name):
                if name not in unknown:
                    unknown[name] = ends.why_unknown(name) if name else "needs a name"
                draft.bad[cell] = unknown[name]
        found = ends.lanes(*names)
        if len(found) > 1:
            for cell, name in zip(cells, names, strict=True):
                if len(meant := ends.named(name) & {end for pair in found for end in pair}) > 1:
                    draft.bad[cell] = why_ambiguous(name, meant)
        elif found:
            if lanes.setdefault(found[0], {}).setdefault(figure, value) != value:
                lane = " to ".join(f"'{name}'" for name in names)
                draft.bad[row, column] = f"{lane} already has another {figure}"
        elif all(map(ends.named, names)) and not is_matrix:  # a square matrix has every pair
            kind = min(ends.named(names[0])).kind
            draft.bad[cells[0]] = f"no lane runs from a {kind} to a {kind}"
    return lanes


def _share_sending(names: list[str], ends: Ends) -> float:
    return sum(map(ends.may_send, names)) / max(len(names), 1)


def _figures(
    draft: LaneDraft, unit: str, decimal: str | None
) -> Iterator[tuple[int, int, str, float]]:
    """The row, column, kind and value of each usable figure. The others are marked."""
    table, layout = draft.table, draft.layout
    assert table is not None and layout is not None
    related = [own.column for own in layout.figures]
    for column, figure, own_unit in layout.figures:
        numbers = table.read(column, decimal, related)
        scale = unit_ratio(own_unit, unit) if LANE_COLUMNS[figure].kind == "distance" else 1.0
        for row, why in numbers.bad.items():
            if text_of(table.columns[column][row]).upper() not in _NO_LANE:
                draft.bad[row, column] = why
        for row, value in enumerate(numbers.values.tolist()):
            if math.isnan(value) or (row, None) in draft.bad:
                continue
            if 0 <= value * scale <= MAX_MAGNITUDE:
                yield row, column, figure, value * scale
            else:
                draft.bad[row, column] = f"{value:g} cannot be a {figure}"


def _notes(table: FileTable, layout: Layout, unit: str) -> Iterator[Remark]:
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
    used = {layout.origin, layout.destination, *(own.column for own in layout.figures)}
    spare = [c for c in range(len(table.columns)) if c not in used and table.numeric(c)]
    if spare:
        yield Remark(f"Not used: {all_of(map(table.title, spare))}.", doubt=True)
