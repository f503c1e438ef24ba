"""Arguments that several commands share."""

import argparse
import json
import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import engine
from engine.analysis.cover_demand import Calendar
from engine.analysis.seasons import Reestimate, fit_is_due, reestimated
from engine.cli import console
from engine.errors import InputError
from engine.files.scenario_file import TABLE_SUFFIXES, scenario_text
from engine.scenario.scenario import Scenario
from engine.scenario.settings import describe


def add_source(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a scenario, or one of our own workbooks"
    )
    source.add_argument(
        "--example",
        metavar="NAME",
        help="us, europe, products, today, restocking, or paper-10 to paper-100",
    )
    add_set(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_excel(parser)


def add_set(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=assignment,
        metavar="KEY=VALUE",
        help="change a setting, such as service.level=0.95",
    )


def add_excel(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--excel", type=workbook_path, metavar="OUT.xlsx", help="also write a workbook"
    )


def workbook_path(text: str) -> Path:
    if not text.lower().endswith(".xlsx"):
        raise argparse.ArgumentTypeError(f"'{text}' must end in .xlsx")
    return Path(text)


def assignment(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise argparse.ArgumentTypeError(f"'{text}' needs a name, an = and a value")
    return key.strip(), value


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"'{text}' is not a number")
    return value


def pair(text: str) -> tuple[float, float]:
    if text.count(",") != 1:
        raise argparse.ArgumentTypeError(f"'{text}' must be two numbers, such as 36.37,-94.21")
    first, second = map(number, text.split(","))
    return first, second


def setting_value(key: str, text: str) -> Any:
    """Read the value of a --set: JSON, such as a number or true, or else plain text.

    The value of a name is always text, whatever it looks like.
    """
    if key.endswith(("name", "currency")):
        return text
    for parse in (json.loads, float):
        try:
            return parse(text)
        except (ValueError, RecursionError):
            continue
    return text


def as_flags(changes: Mapping[str, Any]) -> str:
    """The --set flags that make these changes."""
    texts = {k: v if isinstance(v, str) else json.dumps(v) for k, v in changes.items()}
    return " ".join(f"--set {key}={text}" for key, text in texts.items())


def with_settings(
    scenario: Scenario,
    arguments: argparse.Namespace,
    flags: Mapping[str, object] | None = None,
    tell: Callable[[str, str], None] = console.tell,
) -> Scenario:
    """Apply --set, then those of the `flags` that were given.

    A history's demand is estimated again if they change the season or a cover.
    """

    def estimated(again: Reestimate) -> Scenario:
        tell("note", again.summary)
        for doubt in again.doubts:
            tell("warning", doubt)
        return again.scenario

    changes = {key: setting_value(key, text) for key, text in arguments.set}
    changes |= {key: value for key, value in (flags or {}).items() if value is not None}
    season = {
        key.removeprefix("history."): changes.pop(key)
        for key in list(changes)
        if key.startswith("history.")
    }
    if season:  # first, so that a figure given beside it is the one that stands
        scenario = estimated(reestimated(scenario, season))
    if changes:
        before, scenario = scenario, scenario.with_values(changes)
        if fit_is_due(before, scenario):
            scenario = estimated(reestimated(scenario))
    for key in changes:
        if not describe(key).applies(scenario):
            tell("warning", f"{key} has no effect with this scenario's other settings.")
    return scenario


def chosen_scenario(
    arguments: argparse.Namespace, flags: Mapping[str, object] | None = None
) -> tuple[Scenario, list[str]]:
    """The file or the example with its settings applied, and the doubts about its history's fit."""
    example = arguments.example
    loaded = engine.load(arguments.file) if example is None else engine.example(example)
    told: list[tuple[str, str]] = []
    scenario = with_settings(loaded, arguments, flags, lambda kind, text: told.append((kind, text)))
    is_fitted = scenario.all_year and scenario.history is not None and not scenario.freight_only
    doubts = Calendar(scenario).doubts() if is_fitted else []
    for kind, text in told:
        if text not in doubts:  # those hold with or without a new fit, and the caller gives them
            console.tell(kind, text)
    return scenario, doubts


def check_scenario_name(output: Path) -> None:
    if output.suffix.lower() in TABLE_SUFFIXES:
        raise InputError.at(str(output), "is a name for a table. Give one that ends in .depotwise.")


def deliver(scenario: Scenario, output: Path | None) -> None:
    """Save a scenario, or print it."""
    if output is None:
        print(scenario_text(scenario), end="")
        return
    check_scenario_name(output)
    engine.save(scenario, output)
    console.tell("note", f"Saved {len(scenario.retailers):,} retailers to {output}.")
