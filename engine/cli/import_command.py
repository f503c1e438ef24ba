"""The `depotwise import` command, which turns a planner's tables into a scenario."""

import argparse
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, get_args

import engine
from engine.cli import console, import_network, options
from engine.errors import Fault, InputError, some_of
from engine.importing.answers import reconciliation
from engine.importing.choices import Choices, Grouping, PeriodLength, Remark, TableKind
from engine.importing.draft import Draft
from engine.importing.locating.repairs import REPAIRS
from engine.presentation.numbers import Numbers
from engine.presentation.text import section_text
from engine.presentation.wording import place_name
from engine.scenario.edits.starting import paper_scenario
from engine.scenario.merge.network import merge_sites
from engine.scenario.merge.records import Mode
from engine.scenario.samples import PAPER_SETTINGS
from engine.scenario.scenario import Scenario

# The flag that answers each topic of a remark. {} stands for the answer that the remark offers.
_FLAGS = {
    "sheet": "--sheet NAME",
    "history_sheet": "--history-sheet NAME",
    "header_row": "--header-row N",
    "encoding": "--encoding NAME",
    "separator": "--separator CHARACTER",
    "decimal": "--decimal point, or --decimal comma",
    "columns": "--column {}=HEADER",
    "mean": "--column mean=HEADER, --mean X or --history TABLE",
    "cv": "--column sd=HEADER, or --cv 0.2 for 20%",
    "supplier": "--supplier A,B",
    "country": "--country NAME",
    "places": "--country NAME or --place 'TOWN=LAT,LON'",
    "fill_from_towns": "--fill-from-towns",
    "repair": "--repair {}",
    "today": "--column 'today={}'",
    "sources": "--column {}=HEADER, or nothing after = for none",
    "source_places": "--sites TABLE or --place 'NAME=LAT,LON'",
    "sites_sheet": "--sites-sheet NAME",
    "season": "--season PERIODS",
    "forecast": "--forecast",
    "lead": "--lead PERIODS",
    "gaps_are_zero": "--gaps-are-zero",
    "products_sheet": "--products-sheet NAME",
    "demand_sheet": "--demand-sheet NAME",
    "product_columns": "--product-column HEADER for each product",
    "kind": "--kind list, wide, long or orders",
    "period": "--period day, week, month or quarter",
    "group": "--group place, town, postcode or region",
    "skip_hidden_rows": "--skip-hidden-rows",
    "day_first": "--dates day-first, or --dates month-first",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags of the command, in the order that its help lists them."""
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
        help="start from this scenario, and update the retailers that match by id or name",
    )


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
        help="place rows that lack coordinates by their town",
    )
    add("--repair", choices=REPAIRS, help="mend the coordinates")
    add("--skip-bad-rows", action="store_true")
    add("--skip-hidden-rows", action="store_true", help="leave out rows that Excel hides")


def _add_history(add: Callable[..., object]) -> None:
    add("--group", choices=get_args(Grouping), help="what makes one retailer of a dated table")
    add("--period", choices=get_args(PeriodLength), help="add dates up into periods this long")
    add("--history", type=Path, metavar="TABLE", help="estimate demand from this sales history")
    add("--history-sheet", metavar="NAME")
    add(
        "--season",
        type=int,
        default=1,
        metavar="PERIODS",
        help="periods of the history in one season",
    )
    add("--forecast", action="store_true", help="forecast the season, not the plain average")
    add(
        "--lead",
        type=int,
        default=0,
        metavar="PERIODS",
        help="periods between the history's end and the season",
    )
    add("--gaps-are-zero", action="store_true", help="a missing figure means no sales")
    add("--dates", choices=("day-first", "month-first"))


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


def run(arguments: argparse.Namespace) -> None:
    """Read the stores, then the sites and then the lanes, and save or print the scenario."""
    choices = _choices(arguments)
    if arguments.table is None and not (choices.updating and (arguments.sites or arguments.lanes)):
        raise InputError.at("TABLE", "is needed, unless --update comes with --sites or --lanes")
    listed = import_network.sites_of(arguments, choices) if arguments.sites else None
    sites = listed.sites if listed else ()
    if choices.updating and arguments.table is None:
        scenario = options.with_settings(choices.updating, arguments)
    else:
        placed = [site for site in sites if site.model_fields_set & {"x", "lat"}]
        choices = replace(choices, known_sites=[*choices.known_sites, *placed])
        scenario = _with_stores(arguments, choices)
    if listed:
        scenario = merge_sites(scenario, sites, listed.unit).scenario
        console.tell("note", f"Sites read: {some_of([site.name for site in sites], 8)}.")
    if arguments.lanes:
        scenario = import_network.with_lanes(scenario, arguments, choices)
    options.deliver(scenario, arguments.output)


def _with_stores(arguments: argparse.Namespace, choices: Choices) -> Scenario:
    """Read the table of stores, say how it was read, and merge it into a scenario."""
    from engine.importing.assembly.store_list import read_stores
    from engine.importing.sheets.source import Source  # loads calamine

    with console.watching() as monitor:
        source = Source.open(arguments.table)
        history = Source.open(arguments.history) if arguments.history else None
        products = Source.open(arguments.products) if arguments.products else None
        (history or source).parse(choices, monitor.part(0, 0.3))
        draft = read_stores(source, choices, history, monitor.part(0.3, 1), products)
    is_dated = history is not None or draft.history is not None or draft.tally.over_time
    if draft.retailers is not None and not is_dated:
        _refuse_flags_for_dates(choices)
    if choices.lead and not choices.forecast:
        console.tell("warning", "--lead changes no demand without --forecast.")
    _tell_notes(draft, doubts=False)
    try:
        if draft.retailers is None:
            raise InputError(_faults(draft))
        _tell_reconciliation(draft)
        if choices.updating is None:
            scenario = _new_scenario(draft, arguments)
        else:
            scenario, changes = draft.merged_into(choices.updating, Mode.UPDATE)
            for change in changes.sentences:
                console.tell("note", change)
            scenario = options.with_settings(scenario, arguments)
    finally:
        _tell_notes(draft, doubts=True)
    if draft.has_bad_rows:
        console.tell("warning", str(InputError(draft.faults())))
    return scenario


def _refuse_flags_for_dates(choices: Choices) -> None:
    for flag, given in (
        ("--season", choices.season != 1),
        ("--period", choices.period),
        ("--forecast", choices.forecast),
        ("--lead", choices.lead),
    ):
        if given:
            raise InputError.at(flag, "needs --history, or a table with dates")


def _choices(arguments: argparse.Namespace) -> Choices:
    """Turn the flags into the importer's choices. Most have the same name in both."""
    base = engine.load(arguments.update) if arguments.update else None
    given: dict[str, Any] = vars(arguments) | {
        "columns": {
            field: heading
            for field, heading in arguments.column
            if not field.startswith(import_network.COLUMN_PREFIXES)
        },
        "known_sites": base.sites if base else (),
        "sites_sheet": "" if arguments.sites else arguments.sites_sheet,
        "kind": arguments.kind and TableKind(arguments.kind),
        "updating": base,
        "known_suppliers": [place.name for place in base.suppliers] if base else (),
        "places": dict(arguments.place),
        "decimal": {"point": ".", "comma": ","}.get(arguments.decimal),
        "day_first": {"day-first": True, "month-first": False}.get(arguments.dates),
    }
    return Choices(**{own.name: given[own.name] for own in fields(Choices) if own.name in given})


def _tell_notes(draft: Draft, doubts: bool) -> None:
    """Print either the routine notes or the doubts, each with the flag that answers it."""
    for note in draft.notes:
        if doubts == (note.doubt or note.topic in ("repair", "today")):
            lead = "To apply that, add" if note.offers_mending else "To change that, use"
            console.tell("warning" if doubts else "note", _with_flag(note, lead))


def _tell_reconciliation(draft: Draft) -> None:
    numbers = Numbers()
    section = reconciliation(draft, numbers)
    text = section_text(section, numbers)
    console.tell("note", "\n".join(line for line in text.split("\n")[2:] if line))


def _new_scenario(draft: Draft, arguments: argparse.Namespace) -> Scenario:
    """Merge the draft into the paper's economics, and warn of every figure that was assumed."""
    base = paper_scenario(draft.geographic)
    if draft.products:  # their blanks are judged against the economics that were asked for
        economics = {
            key: options.setting_value(key, text)
            for key, text in arguments.set
            if key.startswith("economics.")
        }
        base = base.with_values(economics)
    scenario, changes = draft.merged_into(base, Mode.REPLACE_ALL)
    for assumption in changes.assumptions:
        console.tell("warning", assumption)
    scenario = scenario.with_values({"name": arguments.table.stem})
    scenario = options.with_settings(scenario, arguments)
    _tell_defaults(draft, scenario, [key for key, _ in arguments.set])
    return scenario


def _place(text: str) -> tuple[str, tuple[float, float]]:
    town, point = options.assignment(text)
    lat, lon = options.pair(point)
    return town, (lon, lat)


def _with_flag(remark: Remark, lead: str) -> str:
    """Return a remark's text, followed by `lead` and the flag that answers it, if one does."""
    flag = _FLAGS.get(remark.topic)
    field = remark.answer.replace("history_product", "product") or "FIELD"
    return f"{remark.text} {lead} {flag.format(field)}." if flag else remark.text


def _faults(draft: Draft) -> list[Fault]:
    """List what stops the import. Questions come first, as a long list of cells is cut short."""
    faults = [Fault("", _with_flag(question, "Use")) for question in draft.questions]
    if draft.unsettled:
        faults.append(
            Fault("", _with_flag(Remark("Some places are ambiguous or unknown.", "places"), "Use"))
        )
    if draft.has_bad_rows:
        faults.append(
            Fault("", "Correct the cells below, or leave their rows out with --skip-bad-rows.")
        )
    return faults + draft.faults()


def _tell_defaults(draft: Draft, scenario: Scenario, stated: list[str]) -> None:
    """Warn of the supplier and the economics that neither the file nor `--set` gave."""
    if draft.supplier is None and not any(key.startswith("supplier") for key in stated):
        centre = place_name(scenario, scenario.supplier.point, Numbers())
        console.tell(
            "warning",
            f"No supplier was given, so by default it stands at the stores' centre ({centre}). "
            "Use --supplier A,B.",
        )
    defaults = {
        key: value for key, value in PAPER_SETTINGS.items() if not key.startswith(tuple(stated))
    }
    if defaults:
        listed = ", ".join(f"{key}={value}" for key, value in defaults.items())
        console.tell(
            "warning",
            f"The paper's economics stand in as defaults: {listed}. The figures are marked as "
            "samples until you change them with --set KEY=VALUE.",
        )
