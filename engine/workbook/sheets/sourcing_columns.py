"""The columns that say where each retailer is served from: today, by a lock, and in a plan."""

import hashlib
import json
import math
from collections.abc import Sequence

import numpy as np

from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.plan import Plan
from engine.scenario.schema import RETAILER_COLUMNS
from engine.scenario.schema.formats import Contents
from engine.scenario.tables.retailers import DIRECT, SOURCES
from engine.workbook.formulas.plan_sheets import PlanSheets, plan_column, plan_rows
from engine.workbook.layout.checks import Checks
from engine.workbook.layout.columns import Column

SOURCE_HEADERS = {key: RETAILER_COLUMNS[key].in_report for key in SOURCES}
# In place of a warehouse's number, for a site that today's plan has no row for.
_UNPRICED = -1


def assignment_header(kind: PlanKind) -> str:
    return f"{PLAN_NAMES[kind]}: warehouse (0 is direct)"


def warehouse_numbers(plan: Plan) -> Sequence[int]:
    """The number of each retailer's warehouse, with 0 for direct."""
    numbers: list[int] = np.array([0, *plan.design.numbers])[plan.assignment + 1].tolist()
    return numbers


def add_sources(sheets: PlanSheets) -> None:
    """Add the columns of today's sources and the locks. A cell has a site's No. or "direct"."""
    retailers = sheets.scenario.retailers
    for key in filter(retailers.has, SOURCES):
        cells = [_spelled(source) for source in retailers[key].tolist()]
        sheets.retailers[key] = Column(SOURCE_HEADERS[key], cells, ("input", "centre"))


def _spelled(source: float) -> int | str:
    if math.isnan(source):
        return ""
    return "direct" if source == DIRECT else int(source) + 1


def add_assignment(sheets: PlanSheets, kind: PlanKind) -> str:
    """Add a column of warehouse numbers if the plan mixes sources, and return its cell."""
    if not kind.mixes_sources:
        return ""
    table, key, formula = sheets.retailers, plan_column(kind, "number"), ""
    if kind is PlanKind.TODAY:
        whole, site = sheets.warehouses.whole, table["today"]
        rows = f"{plan_rows(sheets.warehouses, kind)},{whole('site')},{site}"
        number = f"IFERROR(AVERAGEIFS({whole('number')},{rows}),{_UNPRICED})"
        formula = f'IF(OR({site}="",{site}="direct"),0,{number})'
    numbers = warehouse_numbers(sheets.plans[kind])
    table[key] = Column(assignment_header(kind), numbers, ("units",), formula, 16)
    return table[key]


def check_sources(checks: Checks, sheets: PlanSheets) -> None:
    table, today = sheets.retailers, PlanKind.TODAY
    if today in sheets.plans:
        conditions = [f'COUNTIFS({sheets.counted},{table.whole("today")},">0")=0']
        if today in sheets.with_warehouses:
            rows = plan_rows(sheets.warehouses, today)
            conditions = [
                f"COUNTIF({table.whole(plan_column(today, 'number'))},{_UNPRICED})=0",
                f"COUNTIFS({rows},{sheets.warehouses.whole('count')},0)=0",
            ]
        checks.require(
            conditions,
            "the sites in use today are no longer those on Warehouses. Undo that, or open this "
            "workbook in Depotwise.",
        )
    if "locked" in table.columns:
        locks = table.columns["locked"].values
        sums: dict[int | str, int] = {}
        for number, lock in enumerate(locks, 1):
            sums[lock] = sums.get(lock, 0) + number
        column, numbers = table.whole("locked"), table.whole("number")
        checks.expect(
            [
                f'COUNTIFS({sheets.counted},{column},"<>")={sum(map(bool, locks))}',
                *(f'SUMIFS({numbers},{column},"{at}")={sums[at]}' for at in sums if at),
            ],
            "A lock has changed, and no plan here follows it. Open this workbook in Depotwise.",
        )


def record_sourcing(checks: Checks, sheets: PlanSheets) -> None:
    """Record what reopening must know of the sources and the kept plan, beyond their cells."""
    scenario = sheets.result.kept_scenario
    retailers = scenario.retailers
    record: Contents = {"retailers": len(retailers), "sources": [*filter(retailers.has, SOURCES)]}
    if scenario.plan is not None:
        found = scenario.plan.contents(scenario)
        record |= {
            "numbers": [warehouse["number"] for warehouse in found["warehouses"]],
            "design": fingerprint(found),
            "found": {key: found[key] for key in found if key not in ("warehouses", "assignment")},
        }
    checks.sourcing = json.dumps(record, separators=(",", ":"))


def fingerprint(plan: Contents) -> str:
    """Tells whether a plan was shaped in Excel, which may keep only 15 digits of a place."""
    places = [
        {key: f"{value:.8g}" for key, value in warehouse.items() if key != "name"}
        for warehouse in plan["warehouses"]
    ]
    text = json.dumps([places, plan["assignment"]], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]
