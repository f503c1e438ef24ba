"""In the report and the console, a sign, its currency and its amount stay on one line."""

import json

import openpyxl
import pytest

import engine
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.presentation.text import section_text, unbroken
from engine.workbook.layout.book import Book
from engine.workbook.layout.section_sheets import SectionSheets
from tests.engine.past_sales import surging


def test_a_sentence_in_the_report_has_a_minus_that_cannot_end_a_line(tmp_path):
    book = Book("", Numbers())
    SectionSheets(book).add(Section("Risk", ["It earns between -$4,739 and $18,495."]))
    book.save(tmp_path / "report.xlsx")
    written = openpyxl.load_workbook(tmp_path / "report.xlsx")["Risk"]["A2"].value
    assert written == "It earns between \N{NON-BREAKING HYPHEN}$4,739 and $18,495."


@pytest.mark.parametrize("text", ["2024-03-01", "Winston-Salem 2", "Use --mean", "A - 5", "K-9"])
def test_hyphens_that_are_not_signs_are_left_alone(text):
    assert unbroken(text) == text


def test_the_console_wraps_around_an_amount_and_prints_only_plain_letters():
    numbers = Numbers(currency="kr")
    for before in range(85, 100):
        sentence = f"{'x' * before} {numbers.money(-4739)} a season."
        printed = section_text(Section("Risk", [sentence]), numbers)
        assert "-4,739 kr" in printed and printed.isascii()


def test_warnings_about_money_are_plain_in_json_and_on_the_console(cli, tmp_path):
    path = tmp_path / "surge.depotwise"
    engine.save(surging().with_values({"currency": "kr"}), path)
    _, printed, said = cli("solve", path, "--backtest", "--json")
    warnings = " ".join(json.loads(printed)["warnings"])
    assert " kr a season" in said and " kr a season" in warnings and warnings.isascii()
