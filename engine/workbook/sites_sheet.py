"""The Sites sheet: the planner's own sites, which reopen but which no formula follows."""

from engine.model.scenario import Scenario
from engine.model.schema import axis_keys, point_keys
from engine.model.settings import RETAILER_FIELDS
from engine.workbook.book import Book, Sheet
from engine.workbook.checks import Checks, near
from engine.workbook.columns import Column, Columns

SITES = "Sites"
SITE_HEADERS = {"opening_cost": "Opening cost", "existing": "Exists already"}


def write_sites(book: Book, sheet: Sheet, scenario: Scenario, checks: Checks) -> None:
    table = Columns(SITES)
    for key in ("name", *point_keys((0, 0), scenario.geographic), *SITE_HEADERS):
        table.plan(key)
        header = SITE_HEADERS.get(key) or RETAILER_FIELDS[key][0]
        values = [getattr(site, key) for site in scenario.sites]
        table[key] = Column(
            header, values, ("input", "typed" * (key == "name")), width=30 if key == "name" else 15
        )
    table.write(book, sheet)
    axes, sites = axis_keys(scenario.geographic), scenario.sites
    placed = f'{table.whole(axes[0])},">-1E+300"'
    unchanged = [
        f"COUNTIFS({placed})={len(sites)}",
        f"COUNTIF({table.whole('existing')},TRUE)={sum(site.existing for site in sites)}",
    ]
    for key in (*axes, "opening_cost"):
        total = sum(getattr(site, key) or 0 for site in sites)
        unchanged.append(near(f"SUMIFS({table.whole(key)},{placed})", total))
    checks.expect(
        unchanged,
        f"The {SITES} sheet has changed, and these figures do not follow it. Open this workbook "
        "in Depotwise to price the sites again.",
    )
