"""A line that ends after a minus sign turns a loss into a gain."""

import pytest
from PySide6.QtCore import QTextBoundaryFinder

from engine.presentation.numbers import Numbers
from gui.widgets.basics import Text, tip
from gui.widgets.local_numbers import typed_number

LOCALES = [Numbers(), Numbers(currency="R$"), Numbers(currency="kr"), Numbers(",", "\xa0", "€")]


def line_ends(text):
    finder = QTextBoundaryFinder(QTextBoundaryFinder.BoundaryType.Line, text)
    return list(iter(finder.toNextBoundary, -1))


@pytest.mark.parametrize("numbers", LOCALES)
@pytest.mark.parametrize("amount", [-8274, 8274])
def test_no_label_or_tooltip_can_break_within_an_amount(qapp, numbers, amount):
    sentence = f"is {numbers.money(amount, signed=True)}"
    later = Text()
    later.setText(sentence)
    for text in (Text(sentence).text(), later.text(), tip(sentence)[4:-5]):
        assert line_ends(text) == [len("is "), len(text)]


@pytest.mark.parametrize("amount", [-827, 827])
def test_an_amount_copied_from_a_label_can_be_typed_back(qapp, amount):
    assert typed_number(Text(Numbers().money(amount, signed=True)).text()) == amount
