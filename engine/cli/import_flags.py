"""The flags of `depotwise import`, and the importer's choices that they stand for."""

import argparse
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any, get_args

from engine.cli import import_network, options
from engine.importing.choices import Choices, Grouping, Mark, PeriodLength, TableKind
from engine.importing.locating.repairs import REPAIRS

_LONGEST_MARK = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags of the command, in the order that its help lists them.

    One that is not given is None, so that an update can use what the scenario remembers.
    """
    for add_flags in (_add_files, _add_format, _add_gaps_and_places, _add_history, _add_products):
        add_flags(parser.add_argument)
    import_network.add_arguments(parser)
    options.add_set(parser)


def _add_files(add: Callable[..., object]) -> None:
    add(
        "table",
        type=Path,
        nargs="?",
        metavar="TABLE",
        help="a store list, a history or order lines: xlsx, xlsm, xlsb, xls, ods or delimited text",
    )
    add(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="save the scenario here instead of printing it",
    )
    add(
        "--column",
        action="append",
        default=[],
        type=options.assignment,
        metavar="FIELD=HEADER",
        help="a column, by heading or letter; nothing after = for none",
    )
    add(
        "--update",
        type=Path,
        metavar="SCENARIO",
        help="start from this scenario: extend its history, or update the retailers that match",
    )
    add("--restock", action="store_true", help="make a study of restocking all year")
    add("--strict", action="store_true", help="stop at any doubt or guess, and write nothing")


def _add_format(add: Callable[..., object]) -> None:
    add("--kind", choices=[kind.value for kind in TableKind], help="what the table is")
    add("--sheet", metavar="NAME")
    add("--header-row", type=int, metavar="N", help="the row of the headings; 0 for none")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add(
        "--separator",
        type=lambda text: "\t" if text in ("tab", r"\t") else text,
        metavar="CHARACTER",
        help="or tab",
    )
    add("--decimal", choices=("point", "comma"), help="settles numbers such as 1.234")


def _add_gaps_and_places(add: Callable[..., object]) -> None:
    add("--mean", type=options.number, metavar="X", help="the demand of stores that have none")
    add("--cv", type=options.number, metavar="X", help="a missing deviation, as a share of demand")
    add("--supplier", type=options.pair, metavar="A,B", help="latitude,longitude or x,y")
    add("--country", metavar="NAME", help="for towns and postcodes that name none")
    add(
        "--place",
        action="append",
        default=[],
        type=_place,
        metavar="TOWN=LAT,LON",
        help="settle a town",
    )
    add(
        "--fill-from-towns",
        action="store_true",
        default=None,
        help="place rows that lack coordinates by their town",
    )
    add("--repair", choices=REPAIRS, help="mend the coordinates")
    add("--skip-bad-rows", action="store_true", default=None)
    add(
        "--skip-hidden-rows",
        action="store_true",
        default=None,
        help="leave out rows that Excel hides",
    )


def _add_history(add: Callable[..., object]) -> None:
    add("--group", choices=get_args(Grouping), help="what makes one retailer of a dated table")
    add(
        "--mark",
        action="append",
        default=[],
        type=_mark,
        metavar="VALUE=KIND",
        help="say that lines with this status or document code are credit, cancelled or sale",
    )
    add("--period", choices=get_args(PeriodLength), help="add dates up into periods this long")
    add("--history", type=Path, metavar="TABLE", help="estimate demand from this sales history")
    add("--history-sheet", metavar="NAME")
    add(
        "--season",
        type=int,
        metavar="PERIODS",
        help="periods of the history in one season",
    )
    add(
        "--forecast",
        action="store_true",
        default=None,
        help="forecast the season, not the plain average",
    )
    add(
        "--lead",
        type=int,
        metavar="PERIODS",
        help="periods between the history's end and the season",
    )
    add(
        "--gaps-are-zero", action="store_true", default=None, help="a missing figure means no sales"
    )
    add("--dates", choices=("day-first", "month-first"))
    add(
        "--swap-dates",
        action=argparse.BooleanOptionalAction,
        help="swap back the day and month of the dates that Excel converted",
    )


def _add_products(add: Callable[..., object]) -> None:
    add(
        "--product-column",
        action="append",
        dest="product_columns",
        metavar="HEADER",
        help="a column with one product's demand; give it for each",
    )
    add("--products", type=Path, metavar="TABLE", help="the products' figures and suppliers")
    add("--products-sheet", metavar="NAME")
    add("--demand-sheet", metavar="NAME", help="a sheet with a row for each store and product")


def _place(text: str) -> tuple[str, tuple[float, float]]:
    town, point = options.assignment(text)
    lat, lon = options.pair(point)
    return town, (lon, lat)


def _mark(text: str) -> tuple[str, str]:
    value, _, mark = text.rpartition("=")
    if not 0 < len(value) <= _LONGEST_MARK or mark not in get_args(Mark):
        raise argparse.ArgumentTypeError("must be VALUE=credit, VALUE=cancelled or VALUE=sale")
    return value, mark


def given_choices(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the fields of `Choices` that the flags give. Most have the same name in both."""
    given: dict[str, Any] = vars(arguments) | {
        "columns": {
            field: heading
            for field, heading in arguments.column
            if not field.startswith(import_network.COLUMN_PREFIXES)
        },
        "sites_sheet": "" if arguments.sites else arguments.sites_sheet,
        "kind": arguments.kind and TableKind(arguments.kind),
        "marks": dict(arguments.mark),
        "places": dict(arguments.place),
        "decimal": {"point": ".", "comma": ","}.get(arguments.decimal),
        "day_first": {"day-first": True, "month-first": False}.get(arguments.dates),
    }
    return {own.name: given[own.name] for own in fields(Choices) if given.get(own.name) is not None}
