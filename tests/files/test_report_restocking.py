"""The report of a study of all year: recalculated, edited and reopened."""

import json
import re

import openpyxl
import pytest

import engine
from engine.analysis.seasons import refitted
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.presentation.answer import shown_plans
from engine.presentation.numbers import Numbers
from engine.scenario.tables.design import Design
from engine.workbook.evidence import with_evidence
from engine.workbook.report import write_report
from tests.engine.past_sales import outrunning
from tests.spreadsheet import (
    assert_agree_to_the_cent,
    blank_map,
    plans,
    recalculated,
    red_line,
    summary,
)
from tests.support import DATA, slow_except

NAMES = ("shops", "truck", "products", "customers", "distance", "freight", "sites", "three parts")
CASES = dict(
    zip(NAMES, json.loads((DATA / "restocking_cases.json").read_text("utf-8")), strict=True)
)
WORKED = {name: engine.Scenario.from_dict(case["scenario"]) for name, case in CASES.items()}
NETWORK = {"network.warehouses": 2, "search.time_limit": 0.05}
TRUCK = {"freight.truck": {"load": 900, "rate": 9}}


def alko():
    """The published case, which has 10, 20 and 70 parts of the three kinds."""
    data, kinds = WORKED["three parts"].to_dict(), [0] * 10 + [1] * 20 + [2] * 70
    data["products"] = [{"name": f"Part {number}"} for number in range(len(kinds))]
    for region in data["retailers"]:
        region |= {key: [region[key][kind] for kind in kinds] for key in ("mean", "sd")}
    return engine.Scenario.from_dict(data)


SCENARIOS = WORKED | {
    "alko": alko(),
    "example": engine.example("restocking"),
    # One product takes a capped lane of its own past the warehouses, and one is lumpy.
    "mixed": WORKED["products"].with_values(
        NETWORK
        | TRUCK
        | {
            "products.0.direct": True,
            "products.1.distribution": "gamma",
            "products.2.error_growth": 0.8,
            "retailers.1.outbound_rate": 0.001,
        }
    ),
    "mixed customers": WORKED["sites"].with_values(
        {"restocking.stores_hold_stock": False, "retailers.1.deliveries": 200}
    ),
    "freight of products": WORKED["products"].with_values(
        TRUCK
        | {"economics.unit_cost": 0, **{f"products.{row}.unit_cost": None for row in range(3)}}
    ),
    "lumpy shops": WORKED["customers"].with_values(
        NETWORK | {"restocking.stores_hold_stock": True}
    ),
    # The warehouse has no days to cover, and one retailer has no demand, and so no lanes.
    "one product today": WORKED["truck"].with_values(
        NETWORK
        | {
            "supplier.lead_days": 0,
            "restocking.inbound_every_days": 5,
            "sites": [{"name": "Quay", "id": "007", "x": 500, "y": 400, "existing": True}],
            "lanes": [
                {"site": 0, "retailer": 1, "cost": 9},
                {"supplier": 0, "retailer": 2, "cost": 8},
            ],
            "retailers.0.mean": 0,
            **{f"retailers.{row}.today": 0 for row in range(4)},
        }
    ),
}
EXPECTED = {name: case["expected"] for name, case in CASES.items()} | {
    "alko": {"direct_cost": 960_326, "warehouse_cost": 755_191}
}
NEW = {"name": "R7", "x": 700, "y": 200, "mean": 600}
TIMING = {
    "demand_days": 10,
    "holding_rate": 0.4,
    "supplier_lead_days": 9,
    "delivery_lead_days": 5,
    "direct_every_days": 12,
    "inbound_every_days": 21,
    "outbound_every_days": 3.5,
    "error_growth": 0.9,
}
EVERY_INPUT = (
    [f'Enter "{name}", "{value}"' for name, value in TIMING.items()]
    + ['Enter "service_level", "0.7"', 'Enter "truck_load", "300"', 'Enter "truck_rate", "4"'],
    {f"restocking.{name}": value for name, value in TIMING.items()}
    | {"service.level": 0.7, "freight.truck": {"load": 300, "rate": 4}},
)
# The report, the acts, and the changes to the scenario that they amount to.
FOLLOWED = {
    "every input": ("shops", *EVERY_INPUT),
    "every input of products": ("mixed", *EVERY_INPUT),
    "own figures": (
        "mixed",
        ['Enter "Suppliers.E5", "40"', 'Enter "Suppliers.E6", ""', 'Enter "Products.J5", "0.2"'],
        {
            "suppliers.0.lead_days": 40,
            "suppliers.1.lead_days": None,
            "products.0.error_growth": 0.2,
        },
    ),
    "deliveries": (
        "customers",
        ['Enter "Retailers.K2", ""', 'Enter "Retailers.K3", "300"'],
        {"retailers.0.deliveries": None, "retailers.1.deliveries": 300},
    ),
    "a lone supplier's lead": (
        "one product today",
        ['Enter "Suppliers.E5", "40"'],
        {"supplier.lead_days": 40},
    ),
    "a retailer with no deviation": (
        "freight",
        ['CopyTo "Retailers.K7:AZ7", "Retailers.K8"']
        + [
            f'Enter "Retailers.{column}8", "{cell}"'
            for column, cell in zip("ABCD", NEW.values(), strict=True)
        ],
        {"retailers": [*WORKED["freight"].to_dict()["retailers"], NEW]},
    ),
    "no truck by distance": (
        "truck",
        ['Enter "freight_mode", "distance"'],
        {"freight.mode": "distance"},
    ),
}
# The report, the act, words of the red line, and the cell that reopening refuses, if any.
CAUGHT = {
    "no interval": ("shops", '"direct_every_days", "0"', "at least 0.01", "direct_every_days"),
    "negative lead": ("shops", '"supplier_lead_days", "-3"', "Supplier lead time", "lead_days"),
    "half a truck": ("shops", '"truck_rate", "3"', "a truck on Inputs", "truck.load"),
    "negative own lead": ("mixed", '"Suppliers.E5", "-3"', "on Suppliers", "Suppliers!E5"),
    "steep growth": ("mixed", '"Products.J5", "3"', "on Products", "Products!J5"),
    "no deliveries": ("customers", '"Retailers.K3", "0"', "Deliveries a year", "Retailers!K3"),
    "to customers": ("shops", '"stores_hold_stock", "Customers"', "shops and customers", None),
    "a unit cost": ("freight", '"unit_cost", "5"', "freight alone", None),
    "a product's cost": ("freight of products", '"Products.F5", "5"', "freight alone", None),
}


@pytest.fixture(scope="module")
def reports(tmp_path_factory, needed):
    """The results, and a folder with each report as written and, under out/, as recalculated."""
    folder = tmp_path_factory.mktemp("restocking")
    edits = [(source, acts, name) for name, (source, acts, _) in needed(FOLLOWED).items()]
    edits += [
        (source, [f"Enter {act}"], name) for name, (source, act, *_) in needed(CAUGHT).items()
    ]
    scenarios = needed(SCENARIOS) | {source: SCENARIOS[source] for source, _, _ in edits}
    return recalculated(folder, scenarios, edits), folder


def line(path, label):
    return next(list(row[1:]) for row in plans(path) if row[0] == label)


def exported(scenario, path):
    """Write the whole report but for its map, and open it."""
    result = engine.solve(scenario)
    with pytest.MonkeyPatch.context() as patch:
        blank_map(patch)
        write_report(result, path, with_evidence(result, [], Numbers().of(scenario)))
    return openpyxl.load_workbook(path, data_only=True)


def visible_text(book):
    """The texts that a reader sees, each under the name of its sheet."""
    texts = []
    for sheet in (sheet for sheet in book if sheet.sheet_state == "visible"):
        spans = [each for each in sheet.column_dimensions.values() if each.hidden]
        hidden = {column for each in spans for column in range(each.min, each.max + 1)}
        texts += [
            (sheet.title, cell.value)
            for row in sheet.iter_rows()
            for cell in row
            if isinstance(cell.value, str)
            and not (cell.column in hidden or sheet.row_dimensions[cell.row].hidden)
        ]
    return texts


def seasonal_words(book):
    """The texts that speak of a season's study. Sales may be seasonal in any study."""
    seasonal = re.compile("profit|pric(e|ing)|season(?!al)|leftover|earn", re.IGNORECASE)
    return [each for each in visible_text(book) if seasonal.search(each[1])]


@pytest.mark.parametrize("name", slow_except(SCENARIOS, "mixed"))
def test_every_formula_gives_our_figure_and_the_report_reopens_whole(reports, name):
    results, folder = reports
    path = folder / "out" / f"{name}.xlsx"
    assert_agree_to_the_cent(folder / f"{name}.xlsx", path)
    assert red_line(path) == ""
    assert engine.load(folder / f"{name}.xlsx") == results[name].kept_scenario
    book = openpyxl.load_workbook(path, data_only=True)
    for key, expected in EXPECTED.get(name, {}).items():
        if key.endswith("_cost"):
            ((sheet, cell),) = book.defined_names[key].destinations
            # ALKO's figures are published in whole dollars.
            assert book[sheet][cell].value == pytest.approx(
                expected, abs=0.5 if name == "alko" else 0.01
            )


@pytest.mark.slow
@pytest.mark.parametrize("name", FOLLOWED)
def test_an_edit_gives_what_the_engine_does_for_the_same_design(reports, name):
    (results, folder), (source, _, changes) = reports, FOLLOWED[name]
    result, path = results[source], folder / "out" / f"{name}.xlsx"
    changed = result.scenario.with_values(changes)
    designs = [plan.design.to_dict(result.scenario) for plan in shown_plans(result).values()]
    for design in designs if "retailers" in changes else ():  # it gets the source of the last
        design["assignment"].append(design["assignment"][-1])
    costs = [price(Problem(changed), Design.from_dict(changed, each)).cost for each in designs]
    assert line(path, "Yearly cost") == pytest.approx(costs, abs=0.005)
    assert costs != [plan.cost for plan in shown_plans(result).values()]
    assert red_line(path).startswith("Inputs have changed")
    assert engine.load(path).with_plan(None) == changed.with_plan(None)


@pytest.mark.slow
@pytest.mark.parametrize("name", CAUGHT)
def test_an_edit_that_the_formulas_cannot_follow_is_announced(reports, name):
    path, (source, _, words, refused) = reports[1] / "out" / f"{name}.xlsx", CAUGHT[name]
    assert red_line(path).startswith("Do not use these figures") and words in red_line(path)
    if refused is None:
        assert engine.load(path) != SCENARIOS[source]
    else:
        with pytest.raises(engine.InputError, match=refused):
            engine.load(path)


def test_the_plans_show_costs_stock_and_savings_as_worked_by_hand(tmp_path):
    """A shop sells 10 a day for certain, at a cost of 20 and so 5 a year to hold.

    Direct, it holds 365/2 units and has 10 deliveries. Behind a warehouse, that holds (73 − 5) × 5
    and the shop 25, with 20 on the road, and they have 5 and 73 deliveries.
    """
    data = {
        "format": 3,
        "supplier": {"x": 0, "y": 0},
        "retailers": [{"x": 9, "y": 0, "mean": 10}],
        "economics": {"unit_cost": 20},
        "freight": {"mode": "quantity"}
        | {
            leg: {"fixed": fee, "rate": 0}
            for leg, fee in (("direct", 300), ("inbound", 40), ("outbound", 1))
        },
        "warehouse": {"opening_cost": 100},
        "restocking": {"demand_days": 1, "holding_rate": 0.25, "delivery_lead_days": 2}
        | {"direct_every_days": 36.5, "inbound_every_days": 73, "outbound_every_days": 5},
    }
    exported(engine.Scenario.from_dict(data), path := tmp_path / "a.xlsx")
    assert line(path, "Yearly cost")[:2] == pytest.approx([3912.5, 2298])
    assert line(path, "Saving on direct")[1] == pytest.approx(1614.5)
    assert line(path, "Stock, at cost")[:2] == pytest.approx([3650, 7700])
    assert line(path, "Stock, in days")[:2] == pytest.approx([18.25, 38.5])
    assert line(path, "Holding cycle stock")[:2] == pytest.approx([912.5, 1825])
    labels = [row[0] for row in plans(path)]
    why = plans(path)[labels.index("Why they differ") + 1 :][:5]
    assert {row[0]: row[1] for row in why} == pytest.approx(
        {
            "Freight": 2727,
            "Buildings": -100,
            "Cycle stock": -912.5,
            "Travelling stock": -100,
            "In all": 1614.5,
        }
    )


@pytest.mark.parametrize(
    "name", slow_except(("sites", "customers", "freight", "freight of products"), "customers")
)
def test_a_report_keeps_a_seasons_figures_out_of_sight_and_brings_them_back(name, tmp_path):
    kept = {"economics.price": 120, "economics.salvage": 7, "economics.when_out": "lost_sale"}
    if SCENARIOS[name].products:
        kept |= {"products.1.price": 99, "retailers.0.deliveries": 12}
    scenario = SCENARIOS[name].with_values(kept | TRUCK | {"freight.mode": "quantity"})
    book = exported(scenario, tmp_path / "a.xlsx")
    assert seasonal_words(book) == []
    assert "Risk" not in book.sheetnames
    assert engine.load(tmp_path / "a.xlsx").with_plan(None) == scenario


@pytest.mark.parametrize("name", slow_except(("freight", "freight of products"), "freight"))
def test_a_study_of_freight_alone_says_so_and_has_no_columns_for_stock(name, tmp_path):
    texts = visible_text(exported(SCENARIOS[name], tmp_path / "a.xlsx"))
    assert any(sheet == "Summary" and "freight and buildings" in text for sheet, text in texts)
    of_stock = re.compile(r"\b(stock|deviation|variance|order|service|lead time)", re.IGNORECASE)
    labels = [text for sheet, text in texts if sheet != "Method" and len(text) < 40]
    assert set(filter(of_stock.search, labels)) == {"Shops with stock"}


@pytest.mark.slow
@pytest.mark.parametrize("days", [70, 3000])
def test_a_history_brings_the_replay_and_is_fitted_again_for_an_edited_cover(days, tmp_path):
    scenario, path = outrunning(), tmp_path / "a.xlsx"
    book = exported(scenario, path)
    assert book["Back-test"]._charts and seasonal_words(book) == []
    assert "On the sales of the last" in str(summary(path))
    assert engine.load(path) == scenario
    ((sheet, cell),) = book.defined_names["supplier_lead_days"].destinations
    book[sheet][cell] = days
    book.save(path)
    edited = scenario.with_values({"restocking.supplier_lead_days": days})
    reopened, expected = engine.load(path), refitted(scenario, edited)
    assert expected != edited
    assert reopened.retailers.sds == pytest.approx(expected.retailers.sds)
    assert vars(reopened.restocking) == pytest.approx(vars(expected.restocking))
