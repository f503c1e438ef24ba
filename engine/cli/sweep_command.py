"""depotwise sweep"""

import argparse
import re

from engine.analysis.sweep import point_to_dict, stepped, sweep
from engine.cli import console, options
from engine.presentation.analyses import sweep_section
from engine.presentation.numbers import Numbers
from engine.scenario.settings import GROUP_DEMAND, LEVERS, SCALES
from engine.solvers.notices.intervals import OF_INTERVALS
from engine.solvers.result import Result
from engine.solvers.solve import as_kept, solve_watched


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_source(parser)
    parser.add_argument(
        "--vary",
        required=True,
        type=_range,
        metavar="KEY=FROM:TO:STEP",
        help="any number in the scenario, such as products.0.price, or one of "
        + ", ".join([*SCALES, f"{GROUP_DEMAND}GROUP", *LEVERS]),
    )


def run(arguments: argparse.Namespace) -> None:
    scenario, doubts = options.chosen_scenario(arguments)
    numbers, (key, ends) = Numbers().of(scenario), arguments.vary
    results: list[dict[str, object]] = []
    # The warnings that differ only in their figures, of which one is enough.
    warnings: dict[str, list[str]] = {}

    def keep(value: float, result: Result) -> None:
        for notice in result.notices:
            text = notice.spelled(numbers.money)
            if notice.key not in OF_INTERVALS:  # an offer for other inputs would be of no use
                warnings.setdefault(re.sub(r"[\d.,]", "", text), []).append(text)
        if arguments.json:
            results.append(point_to_dict(value, result))

    values = stepped(*ends)
    with console.watching() as monitor:
        section = sweep_section(sweep(scenario, key, values, monitor, keep), numbers)
        if arguments.excel:
            from engine.workbook.evidence import with_evidence
            from engine.workbook.report import write_report  # loads matplotlib

            result = as_kept(solve_watched(scenario, monitor), monitor)
            reported = with_evidence(result, [section], numbers, monitor)
            write_report(result, arguments.excel, reported, numbers, monitor)
    for doubt in doubts:
        console.tell("warning", doubt)
    for alike in list(warnings.values())[:10]:
        is_general = scenario.all_year and alike.count(alike[0]) == len(values)
        console.tell("warning", alike[0] if is_general else f"At some values: {alike[0]}")
    if arguments.json:
        console.print_json(results)
    else:
        console.print_sections([section], numbers)


def _range(text: str) -> tuple[str, list[float]]:
    key, ends = options.assignment(text)
    if ends.count(":") != 2:
        raise argparse.ArgumentTypeError(f"'{text}' must be like service.level=0.1:0.9:0.1")
    return key, [options.number(part) for part in ends.split(":")]
