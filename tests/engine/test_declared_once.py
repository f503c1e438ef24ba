"""Every declared setting and column reaches each outlet, with a value that is not its default.

The cases come from the declarations, so a new setting or column is tested without a word here.
The window's tables are in tests/window/test_declared_columns.py.
"""

import json

import openpyxl
import pytest

import engine
from engine.analysis.compare import compare
from engine.analysis.ranges import suggested_range
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.lanes import read_lanes
from engine.importing.network.sites import read_site_list
from engine.importing.sheets.source import Source
from engine.presentation.analyses.comparison import comparison_section
from engine.presentation.numbers import Numbers
from engine.scenario.edits.units import in_unit
from engine.scenario.edits.what_if import varied
from engine.scenario.merge.network import merge_sites
from engine.scenario.merge.records import Mode
from engine.scenario.settings import GROUPS, SETTINGS, present_value, studied
from engine.workbook.report import write_report
from tests.declared import ALL_YEAR, COLUMN_KEYS, PLAIN, column_at, in_file, plain_for, with_another
from tests.importing.reading import workbook

KEYS = [*SETTINGS, *COLUMN_KEYS]
SEASON_KEYS = [key for key in KEYS if not key.startswith("restocking.")]
KM_IN_A_MILE = 1.609344


@pytest.fixture(scope="module")
def plain_results():
    return {scenario.all_year: engine.solve(scenario) for scenario in (PLAIN, ALL_YEAR)}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """A scenario in which every setting and column has another value, and its report."""
    scenario, path = PLAIN, tmp_path_factory.mktemp("declared") / "report.xlsx"
    for key in SEASON_KEYS:
        scenario = with_another(scenario, key)
    write_report(engine.solve(scenario), path)
    return scenario, openpyxl.load_workbook(path), engine.load(path)


@pytest.mark.parametrize("key", KEYS)
def test_it_survives_the_file(key):
    changed = with_another(plain_for(key), key)
    reopened = engine.Scenario.from_dict(json.loads(json.dumps(changed.to_dict())))
    assert reopened == changed != plain_for(key)
    assert changed.format >= (SETTINGS.get(key) or column_at(key)).since


@pytest.mark.parametrize("key", SEASON_KEYS)
def test_it_is_in_the_report_and_is_reopened(key, report):
    scenario, book, reopened = report
    assert in_file(reopened, key) == in_file(scenario, key) != in_file(PLAIN, key)
    if key not in SETTINGS:
        sheet = book[key.split(".")[0].title()]
        assert column_at(key).in_report in [cell.value for row in sheet["1:4"] for cell in row]
    elif key != "supplier.name":  # which is on the Suppliers sheet here
        assert book.defined_names[SETTINGS[key].excel_name].attr_text.startswith("Inputs!")


@pytest.mark.parametrize("key", [key for key in KEYS if key != "supplier.name"])
def test_compare_shows_it(key, plain_results):
    changed = with_another(plain_for(key), key)
    plain_result = plain_results[changed.all_year]
    section = comparison_section(compare(plain_result, engine.solve(changed)), "Old", Numbers())
    assert section.sentences[0].startswith("With 1 change,")


@pytest.mark.parametrize("key", KEYS)
def test_it_is_converted_to_kilometres_as_its_kind_says(key):
    kind = (SETTINGS.get(key) or column_at(key)).kind
    changed = with_another(plain_for(key), key)
    before, after = in_file(changed, key), in_file(in_unit(changed, "km"), key)
    if factor := {
        "distance": KM_IN_A_MILE,
        "rate": 1 / KM_IN_A_MILE,
        "truck_rate": 1 / KM_IN_A_MILE,
    }.get(kind):
        assert after == pytest.approx(before * factor)
    else:
        assert after == before


@pytest.mark.parametrize("key", [key for key in COLUMN_KEYS if column_at(key).imported])
def test_the_importer_knows_it_by_its_label(key):
    table, column = key.split(".")[0], column_at(key)
    value = in_file(with_another(plain_for(key), key), key)
    cell = "yes" if value is True else "no" if value is False else value
    sheets = {
        "retailers": [["Store", "x", "y", "Demand", "Deviation"], ["Ayr", 20, 5, 10, 2]],
        "products": [["Product", "Supplier"], ["Tea", "Mill"]],
        "suppliers": [["Supplier", "x", "y"], ["Mill", 0, 0]],
        "sites": [["Name", "x", "y"], ["Quay", 30, 0]],
        "lanes": [["From", "To"], ["Quay", "Ayr"]],
    }
    headings, row = sheets[table]
    sheets[table] = [[*headings, column.label], [*row, cell]]
    if table == "sites":
        draft = read_site_list(Source("a.xlsx", workbook(Sites=sheets[table])), Choices())
        imported = merge_sites(PLAIN, draft.sites).scenario
    elif table == "lanes":
        imported = read_lanes(Source("a.xlsx", workbook(Lanes=sheets[table])), PLAIN).added_to(
            PLAIN
        )
    else:
        headings, row = sheets["retailers"]
        stores = [[*headings, "Product"], [*row, "Tea"], [*row, "Jam"]]
        sheets["products"].append(["Jam", "Mill"])
        data = workbook(Stores=stores, Products=sheets["products"], Suppliers=sheets["suppliers"])
        imported = (
            read_stores(Source("a.xlsx", data), Choices())
            .merged_into(plain_for(key), Mode.UPDATE)
            .scenario
        )
    assert in_file(imported, key) == value


@pytest.mark.parametrize("scenario", [PLAIN, ALL_YEAR], ids=["season", "all year"])
def test_a_what_if_can_vary_each_over_its_suggested_range(scenario):
    for key in [setting.key for row in (None, 0) for setting in studied(scenario, row)]:
        low, high = suggested_range(scenario, key)
        assert low < high, key
        for value in {low, high} - {present_value(scenario, key)}:
            assert varied(scenario, key, value) != scenario, key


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
