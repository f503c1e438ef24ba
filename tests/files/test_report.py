"""The Excel report: its formulas under a true recalculation, its text, and reopening it."""

import itertools

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.presentation.answer import shown_plans
from engine.scenario.tables.design import Design
from engine.workbook import report
from engine.workbook.report import write_report
from tests.spreadsheet import blank_map, edit_in_libreoffice, live_sheets_only
from tests.support import METRICS, MODES, case, scenario_data, slow_except, varied_data

QUICK_NETWORK = {"network.warehouses": 2, "search.time_limit": 0.05}
SCENARIOS = {
    **{
        f"{mode}-{metric}": engine.Scenario.from_dict(
            varied_data(seed, 6, mode, metric)
        ).with_values(QUICK_NETWORK)
        for seed, (mode, metric) in enumerate(itertools.product(MODES, METRICS))
    },
    "certain-demand": case("date_line"),
    "no-service-level": case("negative_quantile"),
    "no-demand": case("pooling", retailers=[{"x": 0, "y": 0, "mean": 0, "sd": 0}]),
    "lost-sale-at-own-site": case(
        "every_option", economics__when_out="lost_sale", sites=[{"x": 5, "y": 5, "opening_cost": 7}]
    ),
    "lost-sale-with-goodwill": case(
        "one_point",
        retailers=[{"x": 0, "y": 0, "mean": 100, "sd": 20}],
        economics={"price": 10, "unit_cost": 8, "salvage": 0, "shortage_cost": 9}
        | {"when_out": "lost_sale", "goodwill": 6},
        freight__direct={"fixed": 0, "rate": 0},
        service__level=0,
    ),
    "q-search": case("every_option", search__method="q-search", search__q_step=200),
}
# Between them, these have every freight mode and every metric.
QUICK = (
    "quantity-euclidean",
    "distance-squared",
    "distance-rectilinear",
    "quantity_distance-great_circle",
    "lost-sale-with-goodwill",
)
EDITS = {
    "price": ("economics.price", 260),
    "shortage_cost": ("economics.shortage_cost", 300),
    "inbound_rate": ("freight.inbound.rate", 0.01),
    "correlation": ("demand.correlation", 0.8),
    "service_floor": ("service.floor", "per_retailer"),
    "freight_mode": ("freight.mode", "distance"),
    "metric": ("distance.metric", "rectilinear"),
}


@pytest.fixture
def no_map(monkeypatch):
    blank_map(monkeypatch)


def named(book, name):
    ((sheet, cell),) = book.defined_names[name].destinations
    return book[sheet][cell]


def exported(scenario, path):
    result = engine.solve(scenario)
    write_report(result, path)
    return result


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory, needed):
    """The results, and a folder with each report as written and, under out/, as recalculated."""
    folder = tmp_path_factory.mktemp("reports")
    scenarios = needed(SCENARIOS) | {"edited": case("every_option").with_values(QUICK_NETWORK)}
    with pytest.MonkeyPatch.context() as patch:
        live_sheets_only(patch)
        results = {
            name: exported(scenario, folder / f"{name}.xlsx")
            for name, scenario in scenarios.items()
        }
    book = openpyxl.load_workbook(folder / "edited.xlsx")
    for name, (_, value) in EDITS.items():
        named(book, name).value = value
    book["Retailers"]["D2"] = 333
    book.save(folder / "edited.xlsx")
    (folder / "out").mkdir()
    jobs = [(path, [], folder / "out" / path.name) for path in folder.glob("*.xlsx")]
    edit_in_libreoffice(folder, jobs)
    return results, folder


@pytest.mark.parametrize("name", slow_except(SCENARIOS, *QUICK))
def test_every_formula_gives_our_figure(recalculated, name):
    results, folder = recalculated
    ours, theirs = (
        openpyxl.load_workbook(path / f"{name}.xlsx", data_only=True)
        for path in (folder, folder / "out")
    )
    formulas = openpyxl.load_workbook(folder / f"{name}.xlsx")
    for key, plan in shown_plans(results[name]).items():
        assert named(formulas, f"{key}_profit").data_type == "f"
        assert named(theirs, f"{key}_profit").value == pytest.approx(plan.profit, abs=0.005)
    for cell in (
        cell
        for sheet in formulas
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ):
        cached, fresh = (book[cell.parent.title][cell.coordinate] for book in (ours, theirs))
        assert fresh.data_type != "e" and fresh.value == pytest.approx(cached.value, abs=0.005), (
            cell,
            cell.value,
        )


def test_a_lost_sale_costs_the_price_and_the_goodwill(recalculated):
    """A missing unit costs 16, so the ratio is a half, the order 100, and 20/√(2π) units short."""
    _, folder = recalculated
    book = openpyxl.load_workbook(folder / "out" / "lost-sale-with-goodwill.xlsx", data_only=True)
    assert named(book, "direct_profit").value == pytest.approx(200 - 16 * 7.978846, abs=0.005)


def test_changing_inputs_in_the_workbook_reprices_the_plans(recalculated):
    results, folder = recalculated
    result, book = (
        results["edited"],
        openpyxl.load_workbook(folder / "out" / "edited.xlsx", data_only=True),
    )
    changed = result.scenario.with_values(dict(EDITS.values()) | {"retailers.0.mean": 333})
    for key, plan in shown_plans(result).items():
        design = Design.from_dict(changed, plan.design.to_dict(result.scenario))
        assert named(book, f"{key}_profit").value == pytest.approx(
            price(Problem(changed), design).profit, abs=0.005
        )
    assert any("Inputs have changed" in str(cell.value) for cell in book["Summary"]["A"])
    reopened = engine.load(folder / "out" / "edited.xlsx")
    assert reopened.with_plan(None) == changed and engine.solve(reopened).network.outdated


AWKWARD = [
    "=== North ===",
    "{=1}",
    "007",
    "mailto:x",
    "a\vb",
    " padded ",
    "",
    "<r>x</r>",
    "_x0041_",
    "Total",
    "1e5",
    "a\r\nb",
    "Save $$ Mart",
    "서울",
    "'=x",
    "#N/A",
]


def test_names_stay_text_and_come_back_as_typed(tmp_path):
    retailers = [
        {"name": name, "x": row, "y": 0, "mean": 9, "sd": 1} for row, name in enumerate(AWKWARD)
    ]
    scenario = case(
        "one_point",
        retailers=retailers,
        name="=cmd()",
        currency='"R$',
        sites=[{"name": "=1+1", "x": 0, "y": 0}],
    )
    exported(scenario, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {cell.data_type for cell in book["Retailers"]["A"] if cell.value} == {"s"}
    assert book["Summary"]["A1"].data_type == "s" and not any(
        cell.hyperlink for cell in book["Retailers"]["A"]
    )
    assert engine.load(tmp_path / "a.xlsx").to_dict() == scenario.to_dict()


@pytest.mark.slow
@settings(max_examples=25)
@given(
    data=scenario_data(sizes=(1, 4)),
    name=st.text(max_size=12),
    mean=st.floats(0, 1e12),
    existing=st.booleans(),
)
def test_export_and_reopen_lose_nothing(tmp_path, no_map, data, name, mean, existing):
    data["retailers"][0] |= {"name": name, "mean": mean}
    data |= {
        "name": name,
        "sites": [data["supplier"] | {"name": name, "existing": existing}],
        "network": {"allow_direct": existing, "max_distance": mean},
    }
    scenario = engine.Scenario.from_dict(data)
    exported(scenario, tmp_path / "a.xlsx")
    assert engine.load(tmp_path / "a.xlsx").to_dict() == scenario.to_dict()


def test_reopening_takes_added_rows_and_names_bad_cells(tmp_path, no_map):
    exported(case("pooling"), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    book["Retailers"].append([101, 7, 8, 50, 5])
    book.save(tmp_path / "a.xlsx")
    assert engine.load(tmp_path / "a.xlsx").to_dict()["retailers"][4:] == [
        {"name": "101", "x": 7, "y": 8, "mean": 50, "sd": 5}
    ]
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    book["Retailers"]["D3"], book["Retailers"]["E4"], named(book, "price").value = (
        -1,
        "=1+1",
        "lots",
    )
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(engine.InputError) as caught:
        engine.load(tmp_path / "a.xlsx")
    assert [fault.place.split()[0] for fault in caught.value.faults] == [
        f"Inputs!{named(book, 'price').coordinate}",
        "Retailers!D3",
        "Retailers!E4",
    ]


def test_a_gain_on_no_direct_profit_is_an_empty_cell(tmp_path, no_map):
    retailers = [{"x": 0, "y": 0, "mean": 100, "sd": 0}]
    result = exported(
        case("pooling", retailers=retailers, economics__supplier_fixed_cost=400),
        tmp_path / "a.xlsx",
    )
    rows = {row[0]: row[1:4] for row in openpyxl.load_workbook(tmp_path / "a.xlsx")["Plans"].values}
    assert result.plans["direct"].profit == 0 and rows["Against direct, in %"] == (None, None, None)


def test_a_loss_of_more_than_the_whole_profit_has_no_percentage(tmp_path, no_map):
    result = exported(case("pooling", warehouse__opening_cost=1e6), tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Plans"]
    rows = {row[0]: row[1:3] for row in sheet.values}
    assert result.plans["warehouse"].profit < 0 < result.plans["direct"].profit
    assert rows["Against direct, in %"] == (None, None)


def test_a_large_report_holds_values_and_says_so(tmp_path, no_map, monkeypatch):
    monkeypatch.setattr(report, "LIVE_UP_TO", 3)
    result = exported(case("pooling"), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert not any(
        cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row
    )
    assert any("values only" in str(cell.value) for cell in book["Summary"]["A"])
    assert named(book, "direct_profit").value == result.plans["direct"].profit


def test_the_report_has_tables_frozen_headers_a_map_and_a_chart(tmp_path):
    exported(engine.example("us"), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames[:8] == [
        "Summary",
        "What to do",
        "Plans",
        "Inputs",
        "Retailers",
        "Warehouses",
        "Ranking",
        "Method",
    ]
    (table,) = book["Retailers"].tables.values()
    assert (
        table.autoFilter
        and table.tableColumns[-1].calculatedColumnFormula
        and book["Retailers"].freeze_panes == "B2"
    )
    assert (len(book["Summary"]._images), len(book["Plans"]._charts)) == (2, 1)
