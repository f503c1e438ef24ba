"""The report with several products and suppliers: recalculated, edited and reopened."""

import openpyxl
import pytest

import engine
from engine.presentation.answer import shown_plans
from engine.workbook import report
from engine.workbook.report import write_report
from tests import product_oracle
from tests.spreadsheet import (
    assert_agree_to_the_cent,
    blank_map,
    plans,
    recalculated,
    red_line,
)
from tests.support import slow_except, varied_data

PRODUCTS = [
    {"name": "Tea", "supplier": 1, "size": 0.4, "distribution": "normal", "correlation": 0.5},
    {"name": "Tea", "size": 2, "when_out": "lost_sale", "goodwill": 7, "service_level": 0.8},
    {"name": "", "supplier": 1, "direct": True, "price": 90, "unit_cost": 48, "shortage_cost": 95},
]
MEANS = [[90, 40, 70], [0, 120, 0], [60, 0, 35], [0, 0, 50]]


def scenario_of(mode, metric, floor):
    data = varied_data(3, 4, mode, metric)
    first = data.pop("supplier")
    second = {key: data["retailers"][1][key] for key in first if key != "name"}
    for retailer, means in zip(data["retailers"], MEANS, strict=True):
        retailer |= {"name": "Shop", "mean": means, "sd": [0.3 * mean for mean in means]}
    data |= {"format": 2, "suppliers": [first, second], "products": PRODUCTS}
    changes = {"service.floor": floor, "freight.load_unit": "pallet", "search.time_limit": 0.05}
    return engine.Scenario.from_dict(data).with_values(changes | {"network.warehouses": 2})


PLAIN = scenario_of("quantity_distance", "euclidean", "pooled")
SCENARIOS = {
    "plain": PLAIN,
    "globe": scenario_of("distance", "great_circle", "per_retailer"),
    "by load": scenario_of("quantity", "rectilinear", "pooled"),
    "suppliers alone": engine.Scenario.from_dict(
        {key: value for key, value in PLAIN.to_dict().items() if key != "products"}
        | {"retailers": [{"x": 5, "y": 90, "mean": 80, "sd": 9}]}
    ),
}
# Products are in rows 5 to 7, and demand in rows 5 to 16. The acts, and what they change.
PRICED = {
    "sort, filter and total": (
        [
            'SortDown "Demand.A5:BZ16", 4',
            'SortDown "Products.A5:AZ7", 1',
            'SortDown "Suppliers.A5:D6", 1',
            'SortDown "Retailers.A2:Z5", 1',
            'SortDown "Stock.A5:Z30", 4',
            'SortDown "Results.A5:Z30", 2',
            'Enter "Demand.A17", "Total"',
            'Enter "Demand.E17", "=SUM(E5:E16)"',
            'Enter "Products.B8", "=SUM(B5:B7)"',
            'FillRight "Products.B8:AZ8"',
            'Enter "Retailers.B6", "=SUM(B2:B5)"',
            'FillRight "Retailers.B6:Z6"',
            'ShowAbove "Demand.A4:BZ16", 4, 50',
        ],
        {},
    ),
    "edit products and delete a demand": (
        [
            'Enter "Products.F5", "260"',
            'Enter "Products.D6", "0.7"',
            'Enter "Products.C6", "2"',
            'Enter "Products.E5", "yes"',
            'Enter "Products.E7", ""',
            'DeleteRow "Demand.A6"',
        ],
        {
            "products.0.price": 260,
            "products.1.size": 0.7,
            "products.1.supplier": 1,
            "products.0.direct": True,
            "products.2.direct": False,
            "retailers.0.mean.1": 0,
            "retailers.0.sd.1": 0,
        },
    ),
}
# The acts, the sheet that Summary then blames, and the cell that reopening does, if any.
SPOILING = {
    "repeat a demand": (['CopyTo "Demand.A5:BZ5", "Demand.A17"'], "Demand", "Demand!D17"),
    "write words for a price": (['Enter "Products.F5", "lots"'], "Products", "Products!F5"),
    "delete a supplier": (['DeleteRow "Suppliers.A6"'], "Products", "Products!C5"),
    "delete a product": (['DeleteRow "Products.A5"'], "Demand", None),
    "delete a stock": (['DeleteRow "Stock.A5"'], "Stock", None),
}


@pytest.fixture(scope="module")
def reports(tmp_path_factory, needed):
    """The results, and a folder with each report as written and, under out/, as recalculated."""
    folder = tmp_path_factory.mktemp("products")
    edits = [("plain", acts, name) for name, (acts, *_) in needed(PRICED | SPOILING).items()]
    return recalculated(folder, needed(SCENARIOS), edits), folder


def profits(path):
    return next(list(row[1:]) for row in plans(path) if row and row[0] == "Expected profit")


def true_profits(result, scenario):
    """The oracle's, with the sites and the assignments of the result."""
    return [
        product_oracle.profit(
            scenario.to_dict(),
            [warehouse.point for warehouse in plan.warehouses],
            [None if home < 0 else home for home in plan.assignment],
        )
        - plan.breakdown.opening
        for plan in shown_plans(result).values()
    ]


@pytest.mark.parametrize("name", slow_except(SCENARIOS, "plain"))
def test_every_formula_gives_our_figure_and_the_report_reopens(reports, name):
    results, folder = reports
    paths = folder / f"{name}.xlsx", folder / "out" / f"{name}.xlsx"
    assert_agree_to_the_cent(*paths)
    if SCENARIOS[name].products:
        expected = true_profits(results[name], SCENARIOS[name])
        assert profits(paths[1]) == pytest.approx(expected, abs=0.005)
    assert red_line(paths[1]) == ""
    assert engine.load(paths[0]) == results[name].kept_scenario


@pytest.mark.parametrize("act", slow_except(PRICED, "edit products and delete a demand"))
def test_an_edit_is_priced_and_reopened(reports, act):
    results, folder = reports
    path, changes = folder / "out" / f"{act}.xlsx", PRICED[act][1]
    changed, reopened = PLAIN.with_values(changes), engine.load(path)
    assert profits(path) == pytest.approx(true_profits(results["plain"], changed), abs=0.005)
    assert red_line(path).startswith("Inputs have changed") if changes else red_line(path) == ""
    assert reopened.products == changed.products
    for key in ("x", "mean", "sd"):
        assert reopened.retailers.columns[key] == pytest.approx(changed.retailers.columns[key])


@pytest.mark.parametrize("act", slow_except(SPOILING, "delete a product"))
def test_an_act_that_spoils_the_figures_is_announced_and_not_misread(reports, act):
    (_, sheet, cell), path = SPOILING[act], reports[1] / "out" / f"{act}.xlsx"
    assert red_line(path).startswith("Do not use these figures") and f"on {sheet}" in red_line(path)
    if cell:
        with pytest.raises(engine.InputError, match=cell):
            engine.load(path)
    else:
        kept = 1 if act == "delete a product" else 0
        assert engine.load(path).retailers.means.T.tolist() == [row[kept:] for row in MEANS]


def test_reopening_takes_an_added_product_and_names_a_bad_demand(reports, tmp_path):
    book, path = openpyxl.load_workbook(reports[1] / "plain.xlsx"), tmp_path / "a.xlsx"
    book["Summary"]._images.clear()  # openpyxl can save a picture only once
    book["Products"].append(["Jam", 9, 2])
    book.save(path)
    with pytest.raises(engine.InputError, match=r"Products!B8.*no row on the Demand"):
        engine.load(path)
    book["Demand"].append(["", "", 2, 9, 30, 4])
    book.save(path)
    reopened = engine.load(path)
    assert (reopened.products[3].name, reopened.products[3].supplier) == ("Jam", 1)
    assert reopened.retailers.means[3].tolist() == [0, 30, 0, 0]
    for cell, value in (("E6", -1), ("C5", 77)):
        book["Demand"][cell] = value
        book.save(path)
        with pytest.raises(engine.InputError, match=f"Demand!{cell}"):
            engine.load(path)


def test_beyond_the_limits_a_report_holds_values_or_is_refused(reports, tmp_path, monkeypatch):
    result, path = reports[0]["plain"], tmp_path / "a.xlsx"
    blank_map(monkeypatch)
    monkeypatch.setattr(report, "LIVE_DEMAND_ROWS", 11)
    write_report(result, path)
    book = openpyxl.load_workbook(path)
    assert not any(c.data_type == "f" for sheet in book for row in sheet.iter_rows() for c in row)
    assert any("over 11 rows of demand" in str(cell.value) for cell in book["Summary"]["A"])
    orders = [row[4] for row in book["What to do"].values if row[1] in ("Warehouse", "Retailer")]
    assert sum(orders) == pytest.approx(result.best.total_order)
    assert engine.load(path) == result.kept_scenario
    monkeypatch.setattr(report, "MAX_DEMAND_ROWS", 11)
    with pytest.raises(engine.InputError, match="4 retailers × 3 products"):
        write_report(result, path)
