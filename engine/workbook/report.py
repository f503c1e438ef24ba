"""Writing the report, or a workbook of analyses alone."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from engine.analysis.ranking import rank_retailers
from engine.errors import InputError
from engine.monitor import UNWATCHED, Monitor
from engine.presentation import answer
from engine.presentation.analyses import ranking_section
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.solvers.result import Result
from engine.workbook.book import Book
from engine.workbook.checks import Checks
from engine.workbook.inputs_sheet import INPUTS, write_inputs
from engine.workbook.method_sheet import write_glossary
from engine.workbook.plan_sheets import RETAILERS, WAREHOUSES, PlanSheets
from engine.workbook.retailers_sheet import write_retailers
from engine.workbook.section_sheets import SectionSheets
from engine.workbook.sites_sheet import SITES, write_sites
from engine.workbook.summary_sheet import SUMMARY, SummarySheet
from engine.workbook.warehouses_sheet import write_warehouses

# Beyond this many retailers Excel takes too long over each edit, so values are written instead.
LIVE_UP_TO = 20_000
MAX_REPORTED = 250_000
_RANKED = 100
_FIXED = "These are fixed values from the time of export."


def write_report(
    result: Result,
    path: Path,
    analyses: Sequence[Section] = (),
    numbers: Numbers | None = None,
    monitor: Monitor = UNWATCHED,
) -> None:
    """Write the report, with a sheet for each of the `analyses` that were run."""
    scenario, size = result.scenario, len(result.scenario.retailers)
    if size > MAX_REPORTED:
        raise InputError.at("retailers", f"a report holds at most {MAX_REPORTED:,}, not {size:,}")
    numbers = (numbers or Numbers()).of(scenario)
    book = Book("Depotwise report", numbers, live=size <= LIVE_UP_TO)
    sheets, checks = PlanSheets(result), Checks(book)
    summary = book.sheet(SUMMARY, landscape=False)
    inputs = book.sheet(INPUTS, landscape=False)
    retailers, warehouses = book.sheet(RETAILERS), book.sheet(WAREHOUSES)
    # The first check to fail gives the message, so causes are written before their effects.
    if scenario.sites:
        write_sites(book, book.sheet(SITES), scenario, checks)
    write_inputs(book, inputs, scenario, checks)
    write_warehouses(book, warehouses, sheets, checks, numbers)
    write_retailers(book, retailers, sheets, checks, monitor.part(0.1, 0.5))
    SummarySheet(book, summary, sheets, checks, numbers).write(_size_note(book.live))
    _write_fixed_sections(book, result, analyses, numbers, monitor)
    checks.write()
    monitor.step(0.6)
    book.save(path, monitor)


def _write_fixed_sections(
    book: Book, result: Result, analyses: Sequence[Section], numbers: Numbers, monitor: Monitor
) -> None:
    """The sheets after the live ones: the ranking, the searches, the analyses and the method."""
    ranking = ranking_section(rank_retailers(result, _RANKED, monitor.quiet()), numbers)
    if result.own_sites:
        ranking = replace(ranking, tables=[answer.sites_table(result), *ranking.tables])
    sheets = SectionSheets(book)
    for section in (ranking, *answer.search_sections(result, numbers), *analyses):
        if section is ranking or section.title != ranking.title:
            sheets.add(section, _FIXED)
    write_glossary(book, "Method")
    sheets.finish()


def _size_note(live: bool) -> str:
    if not live:
        return f"With over {LIVE_UP_TO:,} retailers, this workbook holds values only, not formulas."
    return (
        "Sites are fixed values; the other figures on this page are formulas over the Inputs sheet."
    )


def write_sections(title: str, sections: Sequence[Section], path: Path, numbers: Numbers) -> None:
    book = Book(title, numbers)
    sheets = SectionSheets(book)
    for section in sections:
        sheets.add(section)
    sheets.finish()
    book.save(path)
