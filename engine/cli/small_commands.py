"""depotwise study, generate and template"""

import argparse
from pathlib import Path

from engine.analysis import paper
from engine.analysis.study import run_study
from engine.cli import console, options
from engine.errors import WriteError
from engine.files.disk import write_bytes
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.presentation.palette import LIGHT
from engine.presentation.study import study_sections


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_excel(parser)
    parser.add_argument(
        "--figures", type=Path, metavar="FOLDER", help="also save Figures 2 to 4 as pictures"
    )


def study(arguments: argparse.Namespace) -> None:
    numbers = Numbers()
    with console.watching() as monitor:
        sections = study_sections(run_study(monitor), numbers)
    if arguments.excel:
        from engine.workbook.report import write_sections  # loads matplotlib

        write_sections("The paper's study", sections, arguments.excel, numbers)
    if arguments.figures:
        _save_figures(sections, arguments.figures, numbers)
    console.print_sections(sections, numbers)


def _save_figures(sections: list[Section], folder: Path, numbers: Numbers) -> None:
    from engine.presentation.charts import draw_charts
    from engine.presentation.figures import new_figure, picture

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(folder, f"cannot be made: {error.strerror}") from None
    for section in sections:
        if section.charts:
            figure = new_figure(3 + 3.2 * len(section.charts), 3.4)
            draw_charts(figure, section.charts, numbers, LIGHT)
            write_bytes(
                folder / f"{section.title.lower().replace(' ', '-')}.png", picture(figure, dpi=130)
            )


def add_generate_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("size", type=int, metavar="RETAILERS")
    parser.add_argument("--map-size", type=options.number, default=paper.MAP_SIZE, metavar="MILES")
    parser.add_argument("--seed", type=int, default=0, metavar="S")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="save it instead of printing it"
    )


def generate(arguments: argparse.Namespace) -> None:
    options.deliver(
        paper.random_network(arguments.size, arguments.map_size, arguments.seed), arguments.output
    )


def add_template_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("output", type=options.workbook_path, metavar="OUT.xlsx")


def template(arguments: argparse.Namespace) -> None:
    from engine.workbook.template import write_template

    write_template(arguments.output)
