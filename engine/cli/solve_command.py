"""depotwise solve"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import engine
from engine.analysis.at_retailers import at_retailers
from engine.analysis.backtest import backtest
from engine.analysis.break_even import sensitivity
from engine.analysis.compare import compare
from engine.analysis.gains import gains
from engine.analysis.outages import outages
from engine.analysis.ranking import rank_retailers
from engine.analysis.regret import regrets
from engine.analysis.simulation import simulate
from engine.cli import console, options
from engine.errors import InputError
from engine.monitor import Monitor
from engine.plans.kinds import PlanKind
from engine.presentation import advice, analyses, answer
from engine.presentation.analyses.at_retailers import at_retailers_section
from engine.presentation.blocks import Section
from engine.presentation.brief_findings import how_sure_sections
from engine.presentation.changes import changes_section
from engine.presentation.numbers import Numbers
from engine.presentation.options import options_section
from engine.presentation.restocking import levels_section
from engine.presentation.shore import water_warnings
from engine.presentation.text import plain_spaces
from engine.solvers.options.search import find_options
from engine.solvers.result import Result
from engine.solvers.solve import as_kept, solve_watched
from engine.solvers.verdict import Verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_source(parser)
    add = parser.add_argument
    add("--method", choices=("exact", "q-search"), help="how to find the warehouse")
    add(
        "--warehouses",
        type=lambda text: options.setting_value("", text),
        metavar="K|auto",
        help="also plan a network",
    )
    add("--search", action="store_true", help="search for a network, starting from the kept one")
    add(
        "--options",
        action="store_true",
        help="also find the best network for each number of warehouses and of changes",
    )
    add("--outages", action="store_true", help="show what losing each warehouse would cost")
    add("--at-retailers", action="store_true", help="compare with the best network at retailers")
    add("--save", type=Path, metavar="OUT", help="save the scenario with the network found")
    add("--time-limit", type=options.number, metavar="SECONDS", help="for the network search")
    add("--simulate", type=int, metavar="N", help="simulate N seasons; for one season only")
    add("--seed", type=int, metavar="S", help="for the simulation and the network search")
    add("--break-even", action="store_true", help="find where the recommendation flips")
    add("--gains", action="store_true", help="show who gains; needs a wholesale price")
    add("--ranking", action="store_true", help="rank the retailers as the warehouse")
    add("--backtest", action="store_true", help="replay the plans on the sales history")
    add("--compare", type=Path, metavar="OTHER", help="set another scenario beside this one")


def run(arguments: argparse.Namespace) -> None:
    flags = {
        "search.method": arguments.method,
        "network.warehouses": arguments.warehouses,
        "search.time_limit": arguments.time_limit,
        "search.seed": arguments.seed,
    }
    scenario, doubts = options.chosen_scenario(arguments, flags)
    if arguments.search and scenario.network.warehouses is None:
        scenario = scenario.with_values({"network.warehouses": "auto"})
    if arguments.save is not None:
        options.check_scenario_name(arguments.save)
    numbers, search = Numbers().of(scenario), arguments.search or arguments.warehouses is not None
    with console.watching() as monitor:
        result = solve_watched(scenario, monitor, search)
        if arguments.options and (result.needs_options or arguments.search):
            result = find_options(result, monitor)
    data, obstacle = result.to_dict(), advice.obstacle(result)
    offered = options_section(result, numbers) if arguments.options else None
    if offered is not None:
        data["options"] = result.options_dict()
    if arguments.save is not None and not obstacle:
        options.deliver(result.kept_scenario, arguments.save)
    with console.watching() as monitor:
        trials = _trials(arguments, result, data, numbers, monitor)
        sections, warnings = _analyses(arguments, result, data, numbers, monitor)
        if arguments.excel:
            from engine.workbook.evidence import with_evidence
            from engine.workbook.report import write_report  # loads matplotlib

            kept = as_kept(result, monitor)
            reported = with_evidence(kept, [*trials, *sections], numbers, monitor)
            write_report(kept, arguments.excel, reported, numbers, monitor)
    for notice in advice.notices_besides_obstacle(result):
        console.tell("warning", notice.spelled(numbers.money))
        if notice.remedy is not None and notice.key != "samples":
            console.tell(
                "note", f"{notice.remedy.label}: {options.as_flags(notice.remedy.changes)}"
            )
    if result.verdict is Verdict.STALE:
        console.tell("note", "Add --search to search for the best network on these inputs.")
    choices = [*filter(None, [offered]), *trials]
    warnings += [warning for section in choices for warning in section.warnings]
    warnings = [*doubts, *(warning for warning in warnings if warning not in doubts)]
    for warning in warnings:
        console.tell("warning", warning)
    data["warnings"] += map(plain_spaces, warnings)
    if arguments.json:
        console.print_json(data)
    elif not obstacle:
        sure = how_sure_sections(result, sections, numbers)
        console.print_sections([*_answer(result, choices, numbers), *sure, *sections], numbers)
    elif offered is not None:  # they show what is possible instead
        console.print_sections([offered], numbers)
    if obstacle:
        raise InputError.at("network.warehouses", obstacle)


def _answer(result: Result, choices: list[Section], numbers: Numbers) -> list[Section]:
    """The decision comes first, then any sections on the `choices`, and then the details."""
    whole = answer.answer_section(result, numbers)
    sections = [whole]
    if choices:
        decision = answer.decision_sentences(result, numbers)
        details = replace(whole, title="Details", sentences=whole.sentences[len(decision) :])
        sections = [Section(whole.title, decision), *choices, details]
    rest = (
        changes_section(result, numbers),
        *answer.search_sections(result, numbers),
        levels_section(result, numbers),
    )
    return [*sections, *filter(None, rest)]


def _trials(
    arguments: argparse.Namespace,
    result: Result,
    data: dict[str, Any],
    numbers: Numbers,
    monitor: Monitor,
) -> list[Section]:
    """Try the study's what-ifs, and the outages if asked, adding each to the JSON `data`."""
    sections = []
    if result.scenario.what_ifs and not advice.obstacle(result):
        tried = regrets(result, monitor)
        data["what_ifs"] = tried.to_dict()
        sections.append(analyses.regret_section(tried, numbers))
        if result.needs_options and not arguments.options:
            console.tell("note", "Add --options to try every option under the what-ifs.")
    if arguments.outages:
        lost = outages(result, monitor, PlanKind(result.recommended))
        data["outages"] = lost.to_list()
        sections.append(analyses.outages_section(lost, numbers))
    return sections


def _analyses(
    arguments: argparse.Namespace,
    result: Result,
    data: dict[str, Any],
    numbers: Numbers,
    monitor: Monitor,
) -> tuple[list[Section], list[str]]:
    """Run those that were asked for, adding each to the JSON `data`.

    Returns their sections, and what they warn of.
    """
    sections = []
    warnings = water_warnings(result, numbers, monitor)
    if arguments.at_retailers and not advice.obstacle(result):
        compared = at_retailers(result, monitor)
        data["at_retailers"] = compared.to_dict()
        sections.append(at_retailers_section(compared, numbers))
    if arguments.simulate is not None:
        simulation = simulate(result, arguments.simulate, monitor)
        for key, risk in simulation.plans.items():
            data["plans"][key]["simulation"] = risk.summary()
        sections.append(analyses.risk_section(simulation, numbers))
    if arguments.break_even:
        found = sensitivity(result.kept_scenario, monitor)
        data["break_even"] = found.to_dict()
        sections.append(analyses.break_even_section(found, numbers))
    if arguments.gains:
        split = gains(result)
        data["gains"] = split.to_dict()
        sections.append(analyses.gains_section(split, numbers))
    if arguments.ranking:
        ranking = rank_retailers(result, monitor=monitor)
        data["ranking"] = ranking.to_list()
        sections.append(analyses.ranking_section(ranking, numbers))
    if arguments.backtest:
        tested = backtest(result, monitor)
        data["backtest"] = tested.to_dict()
        sections.append(analyses.backtest_section(tested, numbers))
    if arguments.compare:
        both = compare(solve_watched(engine.load(arguments.compare), monitor), result)
        data["comparison"] = both.to_dict()
        sections.append(analyses.comparison_section(both, arguments.compare.stem, numbers))
    return sections, [*warnings, *(text for each in sections for text in each.warnings)]
