"""What reopening must know of today's sources, the locks and the kept plan, beyond their cells."""

import hashlib
import json

from engine.scenario.schema.formats import Contents
from engine.scenario.tables.retailers import SOURCES
from engine.workbook.formulas.plan_sheets import PlanSheets
from engine.workbook.layout.checks import Checks


def record_sourcing(checks: Checks, sheets: PlanSheets) -> None:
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
