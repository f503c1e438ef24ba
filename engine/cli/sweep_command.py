"""depotwise sweep"""

import argparse
import re

from engine.analysis.sweep import point_to_dict, stepped, sweep
from engine.cli import console, options
from engine.presentation import advice
from engine.presentation.analyses import sweep_section
from engine.presentation.numbers import Numbers
from engine.scenario.settings import LEVERS, SCALES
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
        + ", ".join([*SCALES, *LEVERS]),
    )


def run(arguments: argparse.Namespace) -> None:
    scenario = options.with_settings(options.chosen_scenario(arguments), arguments)
    numbers, (key, ends) = Numbers().of(scenario), arguments.vary
    results: list[dict[str, object]] = []
    warnings: dict[str, str] = {}

    def keep(value: float, result: Result) -> None:
        for text in advice.warnings(result, numbers):  # one is enough if only its figures differ
            warnings.setdefault(re.sub(r"[\d.,]", "", text), text)
        if arguments.json:
            results.append(point_to_dict(value, result))

    with console.watching() as monitor:
        section = sweep_section(sweep(scenario, key, stepped(*ends), monitor, keep), numbers)
        if arguments.excel:
            from engine.workbook.evidence import with_evidence
            from engine.workbook.report import write_report  # loads matplotlib

            result = as_kept(solve_watched(scenario, monitor), monitor)
            reported = with_evidence(result, [section], numbers, monitor)
            write_report(result, arguments.excel, reported, numbers, monitor)
    for warning in list(warnings.values())[:10]:
        console.tell("warning", f"At some values: {warning}")
    if arguments.json:
        console.print_json(results)
    else:
        console.print_sections([section], numbers)


def _range(text: str) -> tuple[str, list[float]]:
    key, ends = options.assignment(text)
    if ends.count(":") != 2:
        raise argparse.ArgumentTypeError(f"'{text}' must be like service.level=0.1:0.9:0.1")
    return key, [options.number(part) for part in ends.split(":")]
