"""A figure that the planner never gave is marked wherever it is used, however it came to be."""

import json

import openpyxl
import pytest

import engine
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from engine.scenario.edits.places import with_new_retailers, with_new_supplier
from engine.scenario.edits.prices import with_typed_products
from engine.scenario.edits.products import with_new_products, with_product, without_supplier
from engine.scenario.edits.starting import starting_scenario
from engine.scenario.merge.records import Mode
from engine.scenario.samples import PAPER_SETTINGS, samples_in_use
from engine.workbook.report import write_report

NEW = with_new_retailers(starting_scenario((0, 0), False, "km", "$"), (30, 40), ["A", "B"])
OWN = [
    {"name": "Chairs", "price": 92, "unit_cost": 55, "salvage": 30, "shortage_cost": 80},
    {"name": "Pens", "price": 31, "unit_cost": 16, "salvage": 10, "shortage_cost": 26},
]
STORES = "name,x,y,mean,sd\nA,1,2,100,10\nB,50,60,200,20\n"


def with_own_figures(scenario):
    return with_new_products(scenario).with_values({"products": OWN})


def sample_notice(scenario):
    return next((each for each in engine.solve(scenario).notices if each.key == "samples"), None)


def kept(scenario):
    return scenario.with_values(sample_notice(scenario).remedy.changes)


def as_released(**changes):
    """The contents that the last release saved once Keep the samples had been pressed."""
    contents = with_own_figures(NEW).with_values(changes).to_dict()
    return {key: value for key, value in contents.items() if key != "samples"}


@pytest.mark.parametrize(
    "study",
    [
        lambda: kept(with_own_figures(NEW)),
        lambda: with_own_figures(kept(NEW)),
        lambda: engine.Scenario.from_dict(as_released()),
    ],
    ids=["products first", "samples kept first", "saved by the release"],
)
def test_a_cleared_price_is_a_sample_until_it_is_kept_or_typed(study):
    assert sample_notice(study()) is None
    cleared = with_product(study(), 0, price=None)
    assert "our sample: selling price of Chairs (120)." in sample_notice(cleared).text
    for settled in (kept(cleared), cleared.with_values({"economics.price": 120})):
        assert sample_notice(engine.Scenario.from_dict(settled.to_dict())) is None


def test_a_price_that_was_cleared_in_the_release_is_found_too():
    cleared = engine.Scenario.from_dict(as_released(**{"products.0.price": None}))
    assert samples_in_use(cleared) == ["economics.price"]


def test_the_planners_own_price_is_no_sample():
    study = with_own_figures(kept(NEW.with_values({"economics.price": 99})))
    assert sample_notice(with_product(study, 0, price=None)) is None


def test_keeping_the_samples_accepts_only_those_in_use():
    study = kept(NEW.with_values({"economics.when_out": "lost_sale"}))
    rushed = study.with_values({"economics.when_out": "rush"})
    assert samples_in_use(rushed) == ["economics.shortage_cost"]


@pytest.fixture
def cheap_pens():
    """A typed price of 12 scales the other amounts of Pens to samples of 4.5, 2 and 8.5."""
    two = with_new_products(kept(NEW))
    products = [{"name": "Chairs"}, {"name": "Pens", "price": 12}]
    return with_typed_products(two, products, [(1, "price")])


def test_a_products_samples_outlast_a_supplier(cheap_pens):
    assert without_supplier(with_new_supplier(cheap_pens, (5, 5)), 1).samples == cheap_pens.samples


def test_a_products_samples_follow_it_through_an_import(cheap_pens):
    stores = Source.pasted("name,x,y,product,mean,sd\nA,1,2,Pens,9,1\nA,1,2,Ink,9,1\n")
    figures = Source.pasted("product,price,unit cost\nPens,12,5\nInk,9,3\n")
    draft = read_stores(stores, Choices(), products=figures)
    own = [
        key
        for key in draft.merged_into(cheap_pens, Mode.REPLACE).scenario.samples
        if key.startswith("products")
    ]
    # Ink's leftovers are taken to be worthless, since the scenario's 20 is above its cost.
    assert own == ["products.0.salvage", "products.0.shortage_cost", "products.1.salvage"]


def test_the_report_marks_each_products_samples_and_reopens_with_those_untouched(
    cheap_pens, tmp_path
):
    path = tmp_path / "report.xlsx"
    write_report(engine.solve(cheap_pens), path)
    book = openpyxl.load_workbook(path)
    sheet = book["Products"]
    columns = {cell.value: cell.column for cell in sheet[4]}
    marks = [sheet.cell(row, columns["Our samples, as exported"]).value for row in (5, 6)]
    assert marks == [None, "Unit cost, leftover value, rush delivery cost"]
    sheet.cell(6, columns["Unit cost"], 5)
    sheet.delete_rows(5)
    book.save(path)
    own = [key for key in engine.load(path).samples if key.startswith("products")]
    assert own == ["products.0.salvage", "products.0.shortage_cost"]


def imported(cli, tmp_path, settings):
    table, path = tmp_path / "stores.csv", tmp_path / "stores.depotwise"
    table.write_text(STORES)
    flags = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    assert cli("import", table, "-o", path, *flags)[0] == 0
    return json.loads(path.read_text()), json.loads(cli("solve", path, "--json")[1])["warnings"]


def test_the_import_command_marks_the_defaults_that_were_not_set(cli, tmp_path):
    contents, warnings = imported(cli, tmp_path, {"economics.price": 200, "freight.direct.rate": 1})
    given = {"economics.price", "freight.direct.rate", "freight.mode", "distance.unit"}
    assert set(contents["samples"]) == set(PAPER_SETTINGS) - given | {
        "demand.correlation",
        "warehouse.opening_cost",
    }
    assert warnings[0].startswith("11 inputs are still our samples: unit cost")


def test_an_import_with_every_figure_set_stays_format_1(cli, tmp_path):
    contents, warnings = imported(cli, tmp_path, PAPER_SETTINGS)
    assert (contents["format"], warnings) == (1, [])
