"""A new setting takes its declaration and the formula that uses it, and nothing else."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from engine.scenario.settings import GROUPS

# Runs in a process of its own, since the schema is built on import.
TRIAL = '''
import json, sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

DECLARATION = """
    parking: Annotated[Amount, Since(2), Declared(
        "Parking", "rate", "A trial.", start=7, sample="if_set", break_even=lambda s: (0.0, 1e6)
    )] = 0.0

    @property
"""
FORMULA = """
    usual["shortage_cost"] += settings.economics.parking
    return tuple(
"""
EDITS = {
    "engine.scenario.schema.economics": ("    @property\\n", DECLARATION),
    "engine.scenario.tables.products": ("    return tuple(\\n", FORMULA),
}
usual = SourceFileLoader.get_code

def get_code(loader, name):
    if name not in EDITS:
        return usual(loader, name)
    return compile(loader.get_source(name).replace(*EDITS[name]), name, "exec")

SourceFileLoader.get_code = get_code

import engine, openpyxl
from engine.analysis.break_even import sensitivity
from engine.analysis.compare import compare
from engine.analysis.ranges import suggested_range
from engine.scenario.edits.units import in_unit
from engine.scenario.edits.starting import starting_scenario
from engine.scenario.settings import GROUPS, studied
from engine.presentation.analyses import break_even_section
from engine.presentation.numbers import Numbers
from engine.workbook.report import write_report

KEY, path = "economics.parking", Path(sys.argv[1])
plain = engine.example("paper-10")
used = plain.with_values({KEY: 16.09344})
fresh, found = starting_scenario((0, 0), False, "mi", "$"), sensitivity(used)
section, names = break_even_section(found, Numbers()), []
for scenario in (plain, used):
    write_report(engine.solve(scenario), path)
    names.append(openpyxl.load_workbook(path).defined_names["parking"].attr_text)
print(json.dumps({
    "files": [[s.format, s.to_dict()["economics"].get("parking")] for s in (plain, used)],
    "panel": [group.value for group, rows in GROUPS.items() for row in rows if row.key == KEY],
    "start": [fresh.value(KEY), KEY in fresh.samples],
    "per km": in_unit(used, "km").value(KEY),
    "what-if": [KEY in [setting.key for setting in studied(used)], *suggested_range(used, KEY)],
    "break-even": section.sentences,
    "swings": [row[0] for row in section.tables[0].rows],
    "compared": list(compare(engine.solve(plain), engine.solve(used)).settings),
    "names": names,
    "reopened": engine.load(path).value(KEY),
}))
'''


@pytest.mark.slow
def test_a_throw_away_setting_appears_everywhere(tmp_path):
    trial = subprocess.run(
        [sys.executable, "-c", TRIAL, tmp_path / "a.xlsx"],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        check=False,
    )
    assert trial.returncode == 0, trial.stderr
    seen = json.loads(trial.stdout)
    assert seen["files"] == [[1, None], [2, 16.09344]]
    assert seen["panel"] == ["Product"] and seen["start"] == [7, True]
    assert seen["per km"] == pytest.approx(10)
    assert seen["what-if"] == [True, 0, 32.1869]
    assert any(line.startswith("Parking, now $16.09/unit/mi: ") for line in seen["break-even"])
    assert "Parking ±20%" in seen["swings"] and seen["compared"] == ["economics.parking"]
    # A report of format 1 has no row for it, but its formulas can still use the name.
    assert seen["names"][0] == "0.0" and seen["names"][1].startswith("Inputs!$B$")
    assert seen["reopened"] == 16.09344


def test_the_panel_keeps_its_released_order():
    released = """
        economics.price economics.unit_cost economics.salvage economics.when_out
        economics.shortage_cost economics.goodwill service.level demand.correlation
        freight.mode freight.direct.rate freight.inbound.rate freight.outbound.rate
        warehouse.opening_cost network.warehouses network.candidates network.allow_direct
        network.max_distance supplier.name supplier.lat supplier.lon supplier.x supplier.y
        economics.wholesale_price freight.direct.fixed freight.inbound.fixed
        freight.outbound.fixed warehouse.opening_cost_at_retailer economics.supplier_fixed_cost
        economics.retailer_fixed_cost name currency distance.unit distance.road_factor
        distance.metric service.floor search.method search.q_step search.time_limit search.seed
    """.split()  # noqa: SIM905
    assert [s.key for rows in GROUPS.values() for s in rows if s.since == 1] == released
