"""The tables of sites and of lanes that `depotwise import` takes beside the stores."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from engine.cli.import_messages import FLAGS, UNSETTLED, Messages, with_flag
from engine.errors import Fault, InputError
from engine.importing.choices import Choices
from engine.scenario.scenario import Scenario

if TYPE_CHECKING:
    from engine.importing.lanes import LaneDraft
    from engine.importing.network.sites import SiteList

# Their columns are named as --column site_FIELD=HEADER and --column lane_FIELD=HEADER.
COLUMN_PREFIXES = ("site_", "lane_")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--sites", type=Path, metavar="TABLE", help="your own sites, matched by id or name")
    add("--sites-sheet", metavar="NAME")
    add("--lanes", type=Path, metavar="TABLE", help="quoted costs or road distances, by name")
    add("--lanes-sheet", metavar="NAME")
    add("--lane-figures", choices=("cost", "distance"), help="if the table of lanes does not say")


def read_sites(arguments: argparse.Namespace, choices: Choices) -> "SiteList":
    """Read the table of `--sites`."""
    from engine.importing.network.sites import read_site_list
    from engine.importing.sheets.source import Source

    own = replace(_choices_for("site", arguments, choices), known_sites=choices.known_sites)
    listed = read_site_list(Source.open(arguments.sites), own)
    if not listed.sites:
        if listed.unsettled:
            listed = replace(listed, questions=[*listed.questions, UNSETTLED])
        raise InputError(_problems("site", arguments.sites, listed))
    return listed


def with_lanes(
    scenario: Scenario, arguments: argparse.Namespace, choices: Choices, messages: Messages
) -> Scenario:
    """Read the table of `--lanes`, and return the scenario with those lanes added."""
    from engine.importing.lanes import read_lanes
    from engine.importing.sheets.source import Source

    own = _choices_for("lane", arguments, choices)
    draft = read_lanes(Source.open(arguments.lanes), scenario, arguments.lane_figures, own)
    if not draft.quotes:
        raise InputError(_problems("lane", arguments.lanes, draft))
    tell("lane", arguments.lanes, draft, messages)
    for change in draft.changes(scenario):
        messages.tell("note", change)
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


def tell(noun: str, path: Path, read: "SiteList | LaneDraft", messages: Messages) -> None:
    """Tell how a table of sites or lanes was read, and which of its rows were skipped."""
    for note in read.notes:
        messages.tell_remark(note, _flags(noun), f"{path.name}: ")
    if problems := _problems(noun, path, read):
        messages.tell("warning", f"Skipped:\n{InputError(problems)}")


def _problems(noun: str, path: Path, read: "SiteList | LaneDraft") -> list[Fault]:
    asked = [Fault(path.name, with_flag(own, "Use", _flags(noun))) for own in read.questions]
    return asked + [fault.within(path.name) for fault in read.faults()]


def _flags(noun: str) -> dict[str, str]:
    """Return the flags that reach a table of sites or lanes."""
    shared = {key: FLAGS[key] for key in ("figure", "decimal", "country", "places")}
    return shared | {"sheet": f"--{noun}s-sheet NAME", "columns": f"--column {noun}_{{}}=HEADER"}
