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
from engine.presentation.brief import with_options_in
from engine.presentation.numbers import Numbers
from engine.scenario.scenario import Scenario
from engine.solvers.result import Result
from engine.workbook.formulas.plan_sheets import RETAILERS, SITES, WAREHOUSES, PlanSheets
from engine.workbook.formulas.product_sheets import DEMAND, PRODUCTS, RESULTS, ProductSheets
from engine.workbook.layout.book import Book
from engine.workbook.layout.checks import SAVED_PART, Checks
from engine.workbook.layout.printing import leave_unprinted
from engine.workbook.layout.section_sheets import FIXED, SectionSheets
from engine.workbook.sheets.history import left_out_note, write_history
from engine.workbook.sheets.inputs import INPUTS, write_inputs
from engine.workbook.sheets.lanes import LANES, write_lanes
from engine.workbook.sheets.method import method_terms, write_glossary
from engine.workbook.sheets.plans import PLANS, PlansSheet
from engine.workbook.sheets.product_tables import write_product_tables
from engine.workbook.sheets.retailers import write_retailers
from engine.workbook.sheets.sites import write_sites
from engine.workbook.sheets.sourcing_columns import record_sourcing
from engine.workbook.sheets.summary import SUMMARY, SummarySheet
from engine.workbook.sheets.suppliers import SUPPLIERS, lists_suppliers, write_suppliers
from engine.workbook.sheets.warehouses import write_warehouses
from engine.workbook.sheets.what_to_do import write_actions

# Beyond this many retailers Excel takes too long over each edit, so values are written instead.
LIVE_UP_TO = 20_000
MAX_REPORTED = 250_000
# The same with listed products, in retailers times products and in warehouses times products.
LIVE_DEMAND_ROWS, LIVE_STOCK_ROWS = 10_000, 2_000
MAX_DEMAND_ROWS = 100_000
# Each row of demand looks through all the lanes.
LIVE_LANES, LIVE_LOOK_UPS = 20_000, 20_000_000
_RANKING, _RANKED = "Ranking", 100
_NO_HANDLING = "this workbook has no formulas for a handling cost. Open it in Depotwise."


def write_report(
    result: Result,
    path: Path,
    analyses: Sequence[Section] = (),
    numbers: Numbers | None = None,
    monitor: Monitor = UNWATCHED,
) -> None:
    """Write the report, with a sheet for each of the `analyses` that were run."""
    scenario = result.scenario
    _refuse_if_too_large(scenario)
    numbers = (numbers or Numbers()).of(scenario)
    sheets = ProductSheets(result) if scenario.products else PlanSheets(result)
    excess = _too_many_for_formulas(sheets)
    book = Book("Depotwise report", numbers, live=not excess)
    checks = Checks(book)
    summary = book.sheet(SUMMARY, landscape=False)
    fixed = SectionSheets(book)
    # An option that was found for the report alone may still withhold the verdict.
    with_options = with_options_in(analyses, result)
    write_actions(fixed, with_options, numbers)
    plans = PlansSheet(book, book.sheet(PLANS), sheets, with_options, checks, numbers)
    for section in analyses:
        if section.title != _RANKING:
            fixed.add(section, FIXED, one_page=True)
    printed = len(book.workbook.worksheets())
    inputs = book.sheet(INPUTS)
    pages = {name: book.sheet(name) for name in _table_names(sheets)}
    # The first check to fail gives the message, so causes are written before their effects.
    if scenario.sites:
        write_sites(book, book.sheet(SITES), sheets, checks)
    write_inputs(book, inputs, scenario, checks)
    if not sheets.sourced and scenario.format > 1:
        checks.require(["N(handling_cost)=0"], _NO_HANDLING)
    if lists_suppliers(scenario):
        write_suppliers(book, pages[SUPPLIERS], scenario, checks)
    if isinstance(sheets, ProductSheets):
        write_product_tables(book, pages, sheets, checks, numbers, monitor.part(0.5, 0.75))
    else:
        write_warehouses(book, pages[WAREHOUSES], sheets, checks, numbers)
        write_retailers(book, pages[RETAILERS], sheets, checks, monitor.part(0.5, 0.75))
    if scenario.quotes:
        write_lanes(book, book.sheet(LANES), sheets, checks)
    if sheets.sourced:
        record_sourcing(checks, sheets)
    plans.write()
    limits = f"{_size_note(excess)} {left_out_note(scenario)}".strip()
    SummarySheet(book, summary, plans, checks, numbers).write(limits, analyses)
    _write_searches(fixed, result, numbers, monitor)
    write_glossary(book, "Method", method_terms(scenario, sheets.sourced))
    fixed.finish()
    write_history(book, scenario, checks, monitor.part(0.75, 0.8))
    _record_saved(checks, scenario)
    checks.write()
    for sheet in book.workbook.worksheets()[printed:]:
        leave_unprinted(sheet)
    monitor.step(0.8)
    book.save(path, monitor)


def _record_saved(checks: Checks, scenario: Scenario) -> None:
    """Keep the named what-ifs and the saved options, which no sheet holds, for reopening."""
    saved = {
        "what_ifs": [each.contents() for each in scenario.what_ifs],
        "options": scenario.options and scenario.options.contents(scenario),
    }
    if any(saved.values()):
        checks.record_json(SAVED_PART, {key: part for key, part in saved.items() if part})


def _refuse_if_too_large(scenario: Scenario) -> None:
    size, products = len(scenario.retailers), len(scenario.products)
    if size * products > MAX_DEMAND_ROWS:
        raise InputError.at(
            "retailers",
            f"a report holds at most {MAX_DEMAND_ROWS:,} rows of demand, not {size:,} retailers × "
            f"{products:,} products. Group the products or the retailers",
        )
    for key, count in (("retailers", size), ("lanes", len(scenario.quotes))):
        if count > MAX_REPORTED:
            raise InputError.at(key, f"a report holds at most {MAX_REPORTED:,}, not {count:,}")


def _too_many_for_formulas(sheets: PlanSheets) -> str:
    """Name the size limit for live formulas that the study exceeds, if it exceeds one."""
    size, products = len(sheets.scenario.retailers), len(sheets.scenario.products)
    if size * products > LIVE_DEMAND_ROWS:
        return f"{LIVE_DEMAND_ROWS:,} rows of demand (retailers × products)"
    if len(sheets.warehouse_rows) * products > LIVE_STOCK_ROWS:
        return f"{LIVE_STOCK_ROWS:,} rows of stock (all plans' warehouses × products)"
    most_lanes = min(LIVE_LANES, LIVE_LOOK_UPS // (size * max(products, 1)))
    if len(sheets.scenario.quotes) > most_lanes:
        return f"{most_lanes:,} quoted lanes for these retailers"
    return f"{LIVE_UP_TO:,} retailers" if size > LIVE_UP_TO else ""


def _table_names(sheets: PlanSheets) -> list[str]:
    if isinstance(sheets, ProductSheets):
        return [
            RESULTS,
            PRODUCTS,
            SUPPLIERS,
            RETAILERS,
            DEMAND,
            WAREHOUSES,
            sheets.stock.sheet_name,
        ]
    return [RETAILERS, WAREHOUSES, *([SUPPLIERS] if lists_suppliers(sheets.scenario) else [])]


def _write_searches(
    sheets: SectionSheets, result: Result, numbers: Numbers, monitor: Monitor
) -> None:
    """Write the sheets after the live ones: the ranking, and what each search found."""
    ranking = ranking_section(rank_retailers(result, _RANKED, monitor.quiet()), numbers)
    if result.own_sites:
        ranking = replace(ranking, tables=[answer.sites_table(result), *ranking.tables])
    for section in (ranking, *answer.search_sections(result, numbers)):
        sheets.add(section, FIXED)


def _size_note(excess: str) -> str:
    return f"With over {excess}, this workbook holds values only, not formulas." if excess else ""


def write_sections(title: str, sections: Sequence[Section], path: Path, numbers: Numbers) -> None:
    book = Book(title, numbers)
    sheets = SectionSheets(book)
    for section in sections:
        sheets.add(section)
    sheets.finish()
    book.save(path)
