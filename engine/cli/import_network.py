"""The tables of sites and of lanes that `depotwise import` takes beside the stores."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from engine.cli import console
from engine.errors import Fault, InputError
from engine.importing.choices import Choices, Remark
from engine.scenario.scenario import Scenario

if TYPE_CHECKING:
    from engine.importing.network.sites import SiteList

# Their columns are named as --column site_FIELD=HEADER and --column lane_FIELD=HEADER.
COLUMN_PREFIXES = ("site_", "lane_")
_FLAGS = {
    "figure": "--lane-figures cost, or --lane-figures distance",
    "decimal": "--decimal point, or --decimal comma",
    "country": "--country NAME",
    "places": "--country NAME or --place 'TOWN=LAT,LON'",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--sites", type=Path, metavar="TABLE", help="your own sites, matched by name")
    add("--sites-sheet", metavar="NAME")
    add("--lanes", type=Path, metavar="TABLE", help="quoted costs or road distances, by name")
    add("--lanes-sheet", metavar="NAME")
    add("--lane-figures", choices=("cost", "distance"), help="if the table of lanes does not say")


def sites_of(arguments: argparse.Namespace, choices: Choices) -> "SiteList":
    """Read the table of `--sites`, and say how it was read."""
    from engine.importing.network.sites import read_site_list
    from engine.importing.sheets.source import Source

    own = _choices_for("site", arguments, choices)
    draft = read_site_list(
        Source.open(arguments.sites), replace(own, known_sites=choices.known_sites)
    )
    _tell("site", arguments.sites, draft.notes, draft.questions, draft.faults(), bool(draft.sites))
    return draft


def with_lanes(scenario: Scenario, arguments: argparse.Namespace, choices: Choices) -> Scenario:
    """Read the table of `--lanes`, and return the scenario with those lanes added."""
    from engine.importing.lanes import read_lanes
    from engine.importing.sheets.source import Source

    own = _choices_for("lane", arguments, choices)
    draft = read_lanes(Source.open(arguments.lanes), scenario, arguments.lane_figures, own)
    _tell("lane", arguments.lanes, draft.notes, draft.questions, draft.faults(), bool(draft.quotes))
    for change in draft.changes(scenario):
        console.tell("note", change)
    return draft.added_to(scenario)


def _choices_for(noun: str, arguments: argparse.Namespace, choices: Choices) -> Choices:
    """Pick out the choices that apply to the table of sites or of lanes."""
    return Choices(
        sheet=getattr(arguments, f"{noun}s_sheet"),
        columns={
            field.removeprefix(f"{noun}_"): heading
            for field, heading in arguments.column
            if field.startswith(f"{noun}_")
        },
        decimal=choices.decimal,
        country=choices.country,
        places=choices.places,
        skip_bad_rows=choices.skip_bad_rows,
        skip_hidden_rows=choices.skip_hidden_rows,
    )


def _tell(
    noun: str,
    path: Path,
    notes: Sequence[Remark],
    questions: Sequence[Remark],
    faults: Sequence[Fault],
    is_ready: bool,
) -> None:
    """Print a table's notes. Its problems are an error, or a warning if it `is_ready` anyway."""
    for note in notes:
        console.tell("warning" if note.doubt else "note", f"{path.name}: {note.text}")
    problems = []
    for question in questions:
        column = f"--column {noun}_{question.answer or 'FIELD'}=HEADER"
        flag = (_FLAGS | {"sheet": f"--{noun}s-sheet NAME", "columns": column}).get(question.topic)
        problems.append(Fault(path.name, f"{question.text} Use {flag}." if flag else question.text))
    problems += [fault.within(path.name) for fault in faults]
    if not is_ready:
        raise InputError(problems)
    if problems:
        console.tell("warning", f"Skipped:\n{InputError(problems)}")
