"""The Sites sheet: the planner's own sites, which reopen but which no formula follows."""

from engine.model.formats import since
from engine.model.scenario import Scenario
from engine.model.schema import OwnSite, axis_keys, point_keys
from engine.model.settings import RETAILER_FIELDS, SITE_FLAGS, SITE_HEADERS
from engine.workbook.book import Book, Sheet
from engine.workbook.checks import Checks, near
from engine.workbook.columns import Column, Columns

SITES = "Sites"


def write_sites(book: Book, sheet: Sheet, scenario: Scenario, checks: Checks) -> None:
    table, sites = Columns(SITES), scenario.sites
    for key in ("name", *point_keys((0, 0), scenario.geographic), *SITE_HEADERS):
        values = [getattr(site, key) for site in sites]
        field = OwnSite.model_fields[key]
        if since(field) > 1 and all(value == field.default for value in values):
            continue
        header = SITE_HEADERS.get(key) or RETAILER_FIELDS[key][0]
        styles, width = (("input", "typed"), 30) if key == "name" else (("input",), 15)
        table[key] = Column(header, values, styles, width=width)
    table.write(book, sheet)
    _check_unchanged(checks, table, scenario)


def _check_unchanged(checks: Checks, table: Columns, scenario: Scenario) -> None:
    axes, sites = axis_keys(scenario.geographic), scenario.sites
    placed = f'{table.whole(axes[0])},">-1E+300"'
    unchanged = [f"COUNTIFS({placed})={len(sites)}"]
    unchanged += [
        f"COUNTIF({table.whole(key)},TRUE)={sum(table.columns[key].values)}"
        for key in SITE_FLAGS
        if key in table.columns
    ]
    for key in (*axes, "opening_cost"):
        total = sum(getattr(site, key) or 0 for site in sites)
        unchanged.append(near(f"SUMIFS({table.whole(key)},{placed})", total))
    checks.expect(
        unchanged,
        f"The {SITES} sheet has changed, and these figures do not follow it. Open this workbook "
        "in Depotwise to price the sites again.",
    )
