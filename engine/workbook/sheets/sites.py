"""The Sites sheet, which lists the planner's own sites.

The report's formulas follow an edit of a site's handling cost or capacity. Any other edit raises
the red line on Summary, because only Depotwise can price it.
"""

from engine.scenario.scenario import Scenario
from engine.scenario.schema import SITE_COLUMNS, axis_keys, for_map
from engine.workbook.formulas.plan_sheets import SITES, PlanSheets
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.checks import Checks, near, no_repeats
from engine.workbook.layout.columns import Column, Columns, input_column
from engine.workbook.sheets.suppliers import NUMBER_HEADER

# What a site may state for itself, and the Warehouses sheet looks up.
_TERMS = ("handling_cost", "capacity")


def write_sites(book: Book, sheet: Sheet, sheets: PlanSheets, checks: Checks) -> None:
    """Write a row for each own site, with a column for each declared figure that is in use."""
    table, scenario, sites = sheets.sites, sheets.scenario, sheets.scenario.sites
    offered = _TERMS if sheets.sourced and scenario.format > 1 else ()
    for key, column in for_map(SITE_COLUMNS, scenario.geographic).items():
        if column.since == 1 or key in offered or column.is_stated_by(sites):
            values = [getattr(site, key) for site in sites]
            table[key] = input_column(column, values, 30 if key == "name" else 15)
    if sheets.sourced:
        table["number"] = Column(NUMBER_HEADER, range(1, len(sites) + 1), ("input",), width=8)
        terms = [table.whole(key) for key in offered]
        checks.require(
            [no_repeats(table.whole("number")), *(f"COUNTA({t})-COUNT({t})<=1" for t in terms)],
            f"a row on {SITES} repeats a No., or has text for a figure. Correct it.",
        )
    table.write(book, sheet)
    _check_unchanged(checks, table, scenario)


def _check_unchanged(checks: Checks, table: Columns, scenario: Scenario) -> None:
    axes, sites = axis_keys(scenario.geographic), scenario.sites
    placed = f'{table.whole(axes[0])},">-1E+300"'
    written = {key: column for key, column in SITE_COLUMNS.items() if key in table.columns}
    unchanged = [f"COUNTIFS({placed})={len(sites)}"]
    unchanged += [
        f"COUNTIF({table.whole(key)},TRUE)={sum(table.columns[key].values)}"
        for key, column in written.items()
        if column.kind == "flag"
    ]
    # Formulas follow the handling cost, so only that figure may change without a warning.
    figures = [
        key for key, column in written.items() if column.is_figure and key != "handling_cost"
    ]
    for key in (*axes, *figures):
        total = sum(getattr(site, key) or 0 for site in sites)
        unchanged.append(near(f"SUMIFS({table.whole(key)},{placed})", total))
    checks.expect(
        unchanged,
        f"The {SITES} sheet has changed, and these figures do not follow it. Open this workbook "
        "in Depotwise to renew them.",
    )
