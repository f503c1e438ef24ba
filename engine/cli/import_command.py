"""The `depotwise import` command, which turns a planner's tables into a scenario."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import engine
from engine.cli import console, import_network, options
from engine.cli.import_flags import add_arguments as add_arguments
from engine.cli.import_flags import given_choices
from engine.cli.import_messages import Messages, faults_of, for_file
from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.errors import InputError, all_of, some_of
from engine.importing.answers import TOPICS, answers
from engine.importing.choices import Choices, Remark, TableKind
from engine.importing.draft import Draft
from engine.presentation.answer_change import answer_change
from engine.presentation.numbers import Numbers
from engine.presentation.wording import plural
from engine.scenario.edits.starting import paper_scenario
from engine.scenario.edits.study_kind import restocked
from engine.scenario.merge.network import merge_sites
from engine.scenario.merge.records import Mode
from engine.scenario.samples import PAPER_SETTINGS
from engine.scenario.scenario import Scenario
from engine.scenario.schema import OwnSite
from engine.scenario.schema.history import SEASON_KEYS
from engine.scenario.settings import SETTINGS
from engine.scenario.tables.periods import period_days

_KINDS = {
    TableKind.STORE_LIST: "a list",
    TableKind.WIDE_HISTORY: "a wide history",
    TableKind.LONG_HISTORY: "a long history",
    TableKind.ORDER_LINES: "order lines",
}
# The topics of the routine notes that say how a season's demand was estimated.
_OF_DEMAND = ("season", "lead", "estimate")
# The paper has neither, so they are 0 unless a history or a flag gives them.
_ZERO_BY_DEFAULT = ("demand.correlation", "warehouse.opening_cost")


def run(arguments: argparse.Namespace) -> None:
    """Read the stores, then the sites and then the lanes, and save or print the scenario."""
    messages = Messages()
    try:
        scenario = _imported(arguments, messages)
        if arguments.strict and messages.doubts:
            count = len(messages.doubts)
            last = "last warning above is a doubt"
            last = last if count == 1 else f"last {count} warnings above are doubts"
            raise InputError.at("--strict", f"nothing was written, because the {last}")
        messages.print_notes()
        options.deliver(scenario, arguments.output)
    finally:
        messages.warn()


def _imported(arguments: argparse.Namespace, messages: Messages) -> Scenario:
    base = engine.load(arguments.update) if arguments.update else None
    if arguments.table is None and not (base and (arguments.sites or arguments.lanes)):
        raise InputError.at("TABLE", "is needed, unless --update comes with --sites or --lanes")
    if base and arguments.restock and not base.all_year:
        raise InputError.at("--restock", "cannot update a study of one season. Switch it first")
    choices = Choices(**given_choices(arguments), known_sites=base.sites if base else ())
    listed = import_network.read_sites(arguments, choices) if arguments.sites else None
    sites = listed.sites if listed else ()
    if base and arguments.table is None:
        scenario = options.with_settings(base, arguments, tell=messages.tell)
    else:
        placed = [site for site in sites if site.model_fields_set & {"x", "lat"}]
        if base and listed:  # a site that is only updated may bring the id that the stores use
            placed = list(merge_sites(base, sites, listed.unit).scenario.sites)
        scenario = _with_stores(arguments, base, placed, messages)
    if listed:
        import_network.tell("site", arguments.sites, listed, messages)
        scenario = merge_sites(scenario, sites, listed.unit).scenario
        messages.tell("note", f"Sites read: {some_of([site.name for site in sites], 8)}.")
    if arguments.lanes:
        scenario = import_network.with_lanes(scenario, arguments, choices, messages)
    if base and arguments.table:
        with console.watching() as monitor:
            change = answer_change(base, scenario, monitor)
        if change:
            messages.headlines.append(change)
    return scenario


def _with_stores(
    arguments: argparse.Namespace,
    base: Scenario | None,
    sites: Sequence[OwnSite],
    messages: Messages,
) -> Scenario:
    """Read the table of stores, say how it was read, and merge it into a scenario."""
    settings = {key: options.setting_value(key, text) for key, text in arguments.set}
    restocks = arguments.restock or any(key.startswith("restocking") for key in settings)
    all_year = base.all_year if base else restocks
    draft = _read(arguments, base, sites, all_year, settings)
    _tell_reading(draft, all_year, messages)
    if draft.retailers is None:
        raise InputError(faults_of(draft))
    if draft.has_bad_rows:
        messages.tell("warning", str(InputError(draft.faults())))
    if base is None:
        start = _starting_scenario(draft, all_year, settings)
        scenario, changes = draft.merged_into(start, Mode.REPLACE_ALL)
        scenario = scenario.with_values({"name": arguments.table.stem})
    else:
        scenario, changes = draft.merged_into(base, Mode.UPDATE)
    messages.tell_changes(changes)
    scenario = options.with_settings(scenario, arguments, tell=messages.tell)
    if base is None:
        # A planner who sets all of the paper's figures gets a file that every release can open.
        if PAPER_SETTINGS.keys().isdisjoint(scenario.samples):
            samples = [key for key in scenario.samples if key not in _ZERO_BY_DEFAULT]
            scenario = scenario.with_values({"samples": samples})
        messages.tell("note", _demand_sentences(scenario, draft))
        has_supplier = draft.supplier or any(key.startswith("supplier") for key in settings)
        messages.tell_defaults(scenario, bool(has_supplier))
    return scenario


def _read(
    arguments: argparse.Namespace,
    base: Scenario | None,
    sites: Sequence[OwnSite],
    all_year: bool,
    settings: dict[str, Any],
) -> Draft:
    from engine.importing.assembly.store_list import read_stores
    from engine.importing.refresh import choices_for_update, list_for
    from engine.importing.sheets.source import Source  # loads calamine

    given = given_choices(arguments)
    given["known_sites"] = sites
    if all_year and (key := next((key for key in SEASON_KEYS if key in given), None)):
        raise InputError.at(f"--{key}", "is for one season, and this study is of all year")
    with console.watching() as monitor:
        source = Source.open(arguments.table)
        history = Source.open(arguments.history) if arguments.history else None
        products = Source.open(arguments.products) if arguments.products else None
        (history or source).parse(Choices(**given), monitor.part(0, 0.3))
        if base and not history and (stores := list_for(base, source, Choices(**given))):
            source, history = stores, source
        choices = choices_for_update(base, source, history, given)[0] if base else Choices(**given)
        # A study of freight and buildings needs no deviations.
        is_priced = base.retailers.sds.any() if base else settings.get("economics.unit_cost")
        if all_year and not is_priced and choices.cv is None:
            choices = replace(choices, cv=0.0)
        draft = read_stores(source, choices, history, monitor.part(0.3, 1), products)
    if all_year and base is None and draft.sales:  # the shapes are chosen once the year is fitted
        draft = replace(draft, choices=replace(draft.choices, distribution="auto"))
    if draft.retailers is not None and draft.sales is None:
        for key in (*SEASON_KEYS, "period"):
            if given.get(key, getattr(Choices, key)) != getattr(Choices, key):
                raise InputError.at(f"--{key}", "needs --history, or a table with dates")
    return draft


def _tell_reading(draft: Draft, all_year: bool, messages: Messages) -> None:
    """Give the four answers, what was left out, and the reader's remarks."""
    numbers = Numbers()
    for answer in answers(draft, numbers) if draft.table is not None else ():
        messages.headlines.append(str(answer))
    if (read := draft.tally.read).rows:
        kind = _KINDS[draft.reading.history_kind or draft.kind]
        parts = [
            f"{numbers.units(units)} units in {plural(rows, 'row')} ({reason})"
            if rows
            else f"{numbers.units(units)} units ({reason})"
            for reason, (rows, units) in draft.tally.left_out.items()
        ]
        rest = f"Of their {numbers.units(read.units)} units, left out {all_of(parts)}"
        rest = rest if parts else "All are used"
        messages.tell("note", f"Read {plural(read.rows, 'row')} as {kind}. {rest}.")
    notes = [for_file(note, draft) for note in draft.notes if _applies(note, draft, all_year)]
    if plain := [note.text for note in notes if not (note.topic or note.doubt)]:
        messages.tell("note", " ".join(plain))
    for note in notes:
        if note.doubt or note.topic not in ("", *_OF_DEMAND):
            messages.tell_remark(note)
    if draft.choices.lead and not draft.choices.forecast and not draft.choices.extending:
        messages.tell("warning", "--lead changes no demand without --forecast.")


def _applies(note: Remark, draft: Draft, all_year: bool) -> bool:
    """Say whether a remark adds to the four answers, and offers something that can be done."""
    if all_year and note.topic in (*SEASON_KEYS, "estimate"):
        return False
    if draft.retailers is None:  # routine notes would only bury the error
        return note.doubt or note.topic == "repair"
    choices, answered = draft.choices, {"product_id"}.union(*TOPICS.values())
    is_settled = {
        "reading": draft.reading.columns.keys() <= answered,
        "period": bool(note.answer),  # it only names the length of the periods
        "product_columns": choices.mean is not None,
        "columns": choices.extending and note.answer == "history_product",
    }
    return note.doubt or not is_settled.get(note.topic, False)


def _starting_scenario(draft: Draft, all_year: bool, settings: dict[str, Any]) -> Scenario:
    """Return the paper's scenario, with those of the planner's settings that the merge needs."""
    start = paper_scenario(draft.geographic)
    samples = [*start.samples, *_ZERO_BY_DEFAULT]
    start = start.with_values({"samples": samples})
    if all_year:
        level = SETTINGS["service.level"].start
        start = restocked(
            start.with_values({"service.level": level, "samples": samples}), DAYS_A_YEAR
        )
    # A product's blanks are judged against the economics, and a history is fitted to the covers.
    needed = ("restocking.", "economics.") if draft.products or all_year else ()
    return start.with_values({key: settings[key] for key in settings if key.startswith(needed)})


def _demand_sentences(scenario: Scenario, draft: Draft) -> str:
    """Say what the demand is for, as that multiplies every figure of the answer."""
    if scenario.restocking is None:
        total = (
            f"Demand is {Numbers().units(float(scenario.retailers['mean'].sum()))} units a season."
        )
        how = [note.text for note in draft.notes if note.topic in _OF_DEMAND and not note.doubt]
        if not how:
            return total
        flags = (
            "--period, --season and --lead" if draft.choices.forecast else "--period and --season"
        )
        return " ".join([total, *how, f"See {flags}."])
    days = scenario.restocking.demand_days
    yearly = Numbers().units(float(scenario.retailers["mean"].sum()) * DAYS_A_YEAR / days)
    flag = "See --set restocking.demand_days=DAYS."
    if scenario.history and period_days(scenario.history):
        return f"Demand is {yearly} units a year."
    if scenario.history:
        return f"At {days:g} days a period, demand is {yearly} units a year. {flag}"
    taken = "a year's" if days == DAYS_A_YEAR else f"for {days:g} days"
    return f"The list's volumes were taken as {taken}, which makes {yearly} units a year. {flag}"
