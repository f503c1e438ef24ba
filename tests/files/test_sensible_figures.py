"""Figures have the digits that a planner can use, and a percentage only where it makes sense."""

import openpyxl
import pytest

import engine
from engine.presentation.blocks import Section, Table
from engine.presentation.numbers import Numbers
from engine.workbook.layout.book import Book
from engine.workbook.layout.columns import Column, Columns, demand_styles
from engine.workbook.layout.section_sheets import SectionSheets
from engine.workbook.sheets.assumptions import assumptions

CORRELATION = "demand.correlation"


@pytest.mark.parametrize(
    ("change", "base", "text"),
    [
        (50, 200, " (25.0%)"),
        (-50, 200, " (25.0%)"),
        (500, 200, " (250.0%)"),
        (-201, 200, ""),
        (900, 200, ""),
        (50, -200, ""),
        (0.001, 0.002, ""),
    ],
)
def test_a_change_is_given_in_percent_only_of_a_base_that_can_bear_it(change, base, text):
    assert Numbers().in_percent(change, base) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.0927402, "0.09"),
        (0.0004217, "<0.01"),
        (12.36481, "12.36"),
        (1234.56789, "1,235"),
        (0, "0"),
        (1234.5, "1,234.5"),
        (0.002, "0.002"),
    ],
)
def test_an_estimated_demand_is_rounded_and_a_typed_one_is_not(value, text):
    assert Numbers().demand(value) == text


def test_a_few_hundredths_of_a_unit_do_not_read_as_none():
    assert [Numbers().units(value) for value in (0.04, 0.06, 1e-13)] == ["<0.1", "0.1", "0"]


@pytest.mark.parametrize(
    ("value", "text"), [(-0.0007045, "about 0"), (0.7183, "0.72"), (0.3, "0.3"), (0, "0")]
)
def test_a_correlation_reads_to_two_decimals(value, text):
    assert Numbers().setting(engine.example("us"), CORRELATION, value) == text


def test_correlations_that_are_set_against_each_other_never_read_the_same():
    scenario, both = engine.example("us"), (0.0007, 0.0036)
    shown = [Numbers().setting(scenario, CORRELATION, value, beside=both) for value in both]
    assert shown == ["0.0007", "0.0036"]


def test_page_one_gives_no_range_for_correlations_that_are_all_about_zero():
    products = [{"name": "Tea", "correlation": -0.0007}, {"name": "Jam", "correlation": 0.0036}]
    stores = [{"name": n, "x": x, "y": 0, "mean": [9, 9], "sd": [1, 1]} for x, n in enumerate("AB")]
    data = engine.example("paper-90").to_dict() | {"products": products, "retailers": stores}
    result = engine.solve(engine.Scenario.from_dict(data | {"format": 2}))
    assert "Demand correlation: about 0" in assumptions(result, Numbers())


def saved_sheet(book, name, folder):
    book.save(folder / "report.xlsx")
    return openpyxl.load_workbook(folder / "report.xlsx")[name]


def test_a_fixed_table_in_the_report_shows_part_of_a_unit(tmp_path):
    book = Book("", Numbers())
    table = Table("Orders", ["Units"], [[250.4], [0.3], [0.01], [7]], ["units"])
    SectionSheets(book).add(Section("Orders", tables=[table]))
    cells = [cell for cell in saved_sheet(book, "Orders", tmp_path)["A"] if cell.data_type == "n"]
    formats = {cell.value: cell.number_format for cell in cells if cell.value}
    assert formats == {250.4: "#,##0", 0.3: "#,##0.0", 0.01: '"<0.1"', 7: "#,##0"}


def test_a_tiny_demand_in_the_report_keeps_its_digits_and_does_not_read_as_zero(tmp_path):
    book, table, demands = Book("", Numbers()), Columns("Demand"), [0.0004217, 2.66666]
    table["mean"] = Column("Demand", demands, demand_styles(demands))
    table.write(book, book.sheet("Demand"))
    sheet = saved_sheet(book, "Demand", tmp_path)
    (rule,) = sheet.conditional_formatting["A2:A3"]
    assert sheet["A2"].value == 0.0004217
    assert float(rule.formula[0]) < 0.0004217 < float(rule.formula[1]) <= 0.005
    assert rule.dxf.numFmt.formatCode == '"<0.01"'


@pytest.mark.parametrize(
    ("values", "shown_as"),
    [([-0.00070445818, None], "0.0000"), ([0.3, 0.125], "General"), ([1 / 3, 2e-6], "General")],
    ids=["estimated", "typed", "too small to round"],
)
def test_an_input_column_hides_endless_decimals(tmp_path, values, shown_as):
    book, table = Book("", Numbers()), Columns("Products")
    table["correlation"] = Column("Demand correlation", values, ("input", ""))
    table.write(book, book.sheet("Products"))
    cell = saved_sheet(book, "Products", tmp_path)["A2"]
    assert (cell.value, cell.number_format) == (values[0], shown_as)
