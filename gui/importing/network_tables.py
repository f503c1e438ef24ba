"""A table of sites or of lanes, read for the dialog that previews it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.errors import Fault
from engine.importing.choices import Choices
from engine.importing.headings.fields import SITE_FIELDS
from engine.importing.lanes import LANE_FIELDS, read_lanes
from engine.importing.network.sites import read_site_list
from engine.importing.sheets.source import Source
from engine.places.gazetteer import Town
from engine.scenario.merge.network import merge_sites
from engine.scenario.scenario import Scenario
from engine.scenario.tables.quotes import FIGURES
from gui.importing.marked import Marked
from gui.importing.remarks import Remarked


@dataclass(frozen=True)
class Outcome:
    """What reading the table gave. `scenario` has it merged in, once nothing stops that."""

    read: Remarked
    marked: Marked
    faults: list[Fault]
    scenario: Scenario | None = None
    count: int = 0
    changes: list[str] = field(default_factory=list)
    is_matrix: bool = False
    unsettled: Mapping[str, list[Town]] = field(default_factory=dict)


def sites_outcome(source: Source, scenario: Scenario, choices: Choices) -> Outcome:
    read = read_site_list(source, replace(choices, known_sites=scenario.sites))
    fields = {column: key for key, column in read.columns.items()}
    marked = Marked("Sites", read.table, fields, SITE_FIELDS, read.bad, read.ignored)
    outcome = Outcome(read, marked, read.faults(), unsettled=read.unsettled)
    if not read.sites:
        return outcome
    taken, changes = merge_sites(scenario, read.sites, read.unit)
    return replace(outcome, scenario=taken, count=len(read.sites), changes=changes.sentences)


def lanes_outcome(source: Source, scenario: Scenario, choices: Choices) -> Outcome:
    lanes = read_lanes(source, scenario, choices.figure, choices)
    fields, uses = {}, LANE_FIELDS
    is_matrix = lanes.layout is not None and lanes.layout.destination is None
    if (layout := lanes.layout) is not None:
        fields = {own.column: own.figure for own in layout.figures} | {layout.origin: "from"}
        if layout.destination is None:
            uses = {"from": "Name"} | {key: LANE_FIELDS[key] for key in FIGURES}
        else:
            fields[layout.destination] = "to"
    # A bad name among the headings marks its whole column.
    rows = range(len(lanes.table or ()))
    bad = {
        (each, column): why
        for (row, column), why in lanes.bad.items()
        for each in (rows if row < 0 else [row])
    }
    marked = Marked("Lanes", lanes.table, fields, uses, bad)
    if lanes.quotes is None:
        return Outcome(lanes, marked, lanes.faults(), is_matrix=is_matrix)
    taken, changes = lanes.added_to(scenario), lanes.changes(scenario)
    return Outcome(lanes, marked, lanes.faults(), taken, len(lanes.quotes), changes, is_matrix)
