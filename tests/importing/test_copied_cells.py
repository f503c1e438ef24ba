"""Figures and names as a spreadsheet puts them on the clipboard."""

import pytest

from engine.importing.cells.values import decimal_marks, parse_number
from engine.presentation.text import split_cells, tab_separated


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (" $-   ", 0),
        ("-   zł", 0),
        ("1 200,50 zł", 1200.5),
        ("3 kr", 3),
        ("kr. 1.200,00", 1200),
        ("-R$ 4,50", -4.5),
        ("CHF 1'200.50", 1200.5),
        ("(12 Kč)", -12),
        ("$ (1,200.00)", -1200),
        ("1.200,- €", 1200),
        ("12-", -12),
    ],
)
def test_a_figure_is_read_as_it_is_shown(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["-", "kr", "$", "3k", "5 M", "3 ft", "R1", "1 kr 2", "3 mkr"])
def test_other_letters_and_a_bare_dash_are_no_figure(text):
    with pytest.raises(ValueError):
        parse_number(text, ".")


def test_a_figure_with_a_currency_proves_its_decimal_mark():
    assert decimal_marks(["1,50 zł"]) == {","}


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("", []),
        ("\r\n", [[""]]),
        ("1\r\n\r\n", [["1"], [""]]),
        ("1\t", [["1", ""]]),
        ('"Al"\t5" pipe\n', [['"Al"', '5" pipe']]),
        ('"Open\t1\nPipe 5"\t2\n', [['"Open', "1"], ['Pipe 5"', "2"]]),
        ('"Two\n""lines"""\t1', [['Two\n"lines"', "1"]]),
    ],
)
def test_clipboard_text_is_split_as_excel_meant_it(text, cells):
    assert split_cells(text) == cells


def test_what_is_copied_pastes_back_whole():
    cells = [['"Al"'], ['5" pipe'], [""], ["a\tb"], ["a\nb"], ['"']]
    assert split_cells(tab_separated(cells)) == cells
