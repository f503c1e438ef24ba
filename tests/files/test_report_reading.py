"""The report as a manager reads it: page one, the sheet to act on, words, and print."""

import io

import openpyxl
import pytest
from matplotlib.image import imread

import engine
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.numbers import Numbers
from engine.scenario.settings import describe
from engine.workbook import evidence, report
from engine.workbook.sheets import what_to_do as action_sheet

ON_THE_TOTAL = describe("service.floor").choices["pooled"]
RATES = {"direct": 0.1, "inbound": 0.01, "outbound": 0.1}
LEGS = {leg: {"fixed": 0, "rate": rate} for leg, rate in RATES.items()}
# Demand is certain, so each order is the demand served. Only Far gains from a warehouse beside it.
MOVING = engine.Scenario.from_dict(
    {
        "format": 2,
        "supplier": {"name": "Mill", "x": 0, "y": 0},
        "economics": {"price": 100, "unit_cost": 40, "salvage": 10, "shortage_cost": 90},
        "service": {"level": 0.6, "floor": "per_retailer"},
        "freight": {"mode": "quantity_distance", **LEGS},
        "retailers": [
            {"name": "Near", "x": 0, "y": 5, "mean": 30, "sd": 0, "today": "direct"},
            {"name": "Far", "x": 100, "y": 0, "mean": 200, "sd": 0, "today": "direct"},
        ],
        "sites": [{"name": "Depot", "x": 100, "y": 0}],
        "network": {"warehouses": 1, "candidates": "sites"},
    }
)


@pytest.fixture(scope="module")
def result():
    return engine.solve(MOVING)


@pytest.fixture(scope="module")
def path(result, tmp_path_factory):
    path = tmp_path_factory.mktemp("reading") / "a.xlsx"
    report.write_report(result, path, evidence.with_evidence(result, [], Numbers()))
    return path


@pytest.fixture(scope="module")
def book(path):
    return openpyxl.load_workbook(path, data_only=True)


def filled(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.values]


def test_the_second_sheet_says_what_to_order_and_who_moves(book):
    rows = filled(book.worksheets[1])
    assert ["Depot", "Open", 0, 1] in rows
    assert ["Depot", "Warehouse", "Mill", 200] in rows and ["Near", "Retailer", "Mill", 30] in rows
    assert rows[-2:] == [
        ["Far", "Depot", "Direct", "Moves", 100, 0, 1800],
        ["Near", "Direct", "Direct", "Stays", 5, 5],
    ]


def test_after_long_orders_the_sources_have_a_sheet_of_their_own(result, monkeypatch):
    monkeypatch.setattr(action_sheet, "ROWS_ON_A_PAGE", 1)
    orders, sources = action_sheet.action_sections(result, Numbers())
    assert [each.tables[-1].headers[0] for each in (orders, sources)] == ["Stock point", "Retailer"]


def test_the_map_keeps_its_proportions_whatever_the_columns(book):
    image, _ = book["Summary"]._images
    height, width, _ = imread(io.BytesIO(image.ref.getvalue())).shape
    size = image.anchor.ext
    assert size.width / size.height == pytest.approx(width / height, rel=0.01)


def test_an_analysis_that_was_run_is_not_run_again_nor_a_slow_one_unasked(result, monkeypatch):
    own = Section("Risk", ["Mine."])
    monkeypatch.setattr(evidence, "QUICK_RETAILERS", 1)
    assert evidence.with_evidence(result, [own], Numbers()) == [own]
    monkeypatch.setattr(evidence, "QUICK_DRAWS", 1999)
    assert evidence.with_evidence(result, [], Numbers()) == []


def test_a_history_brings_demand_over_time_and_the_back_test():
    data = MOVING.to_dict() | {"history": {"periods": list("abcdefgh"), "correlations": [0]}}
    for retailer in data["retailers"]:
        retailer["past"] = {"mean": 30, "sd": 5, "units": "25 35 30 24 36 30 28 32"}
    result = engine.solve(engine.Scenario.from_dict(data))
    sections = evidence.with_evidence(result, [], Numbers())
    assert [section.title for section in sections[1:]] == ["Demand over time", "Risk", "Back-test"]


@pytest.mark.slow
@pytest.mark.parametrize("typed", [ON_THE_TOTAL, ON_THE_TOTAL.upper(), "pooled"])
def test_choices_are_words_and_reopen_as_words_or_codes(path, tmp_path, typed):
    book = openpyxl.load_workbook(path, data_only=True)
    cells = {row[5].value: row[1] for row in book["Inputs"].iter_rows()}
    assert cells["freight.mode"].value == "Load × distance"
    cells["service.floor"].value = typed
    book.save(tmp_path / "a.xlsx")
    reopened = engine.load(tmp_path / "a.xlsx")
    assert (reopened.service.floor, reopened.freight.mode) == ("pooled", "quantity_distance")


def test_a_report_reopens_after_a_choice_is_reworded(path, monkeypatch):
    monkeypatch.setitem(describe("freight.mode").choices, "quantity_distance", "By both")
    assert engine.load(path).freight.mode == "quantity_distance"


def test_a_large_figure_fits_its_column_and_a_share_stops_at_all(tmp_path):
    chart = Chart("lines", "Met", [Series("Real", [1, 2], [0.2, 1.0], "good")], y_kind="percent")
    table = Table("Sums", ["Plan", "Profit"], [["A", -1e13]], ["text", "money"])
    report.write_sections("", [Section("S", [], [table], [chart])], tmp_path / "a.xlsx", Numbers())
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["S"]
    assert sheet.column_dimensions["B"].width > len("-$10,000,000,000,000")
    assert sheet._charts[0].y_axis.scaling.max == 1


def test_a_long_name_wraps_in_a_taller_row(tmp_path):
    table = Table("Sites", ["Name", "Load"], [["Depot " * 20, 1], ["Depot", 2]], ["text", "units"])
    report.write_sections("", [Section("S", [], [table])], tmp_path / "a.xlsx", Numbers())
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["S"]
    assert sheet["A5"].alignment.wrap_text and sheet.row_dimensions[5].height > 40
    assert sheet.row_dimensions[6].height is None
