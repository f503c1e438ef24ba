"""Sending products direct, and varying their figures, in the window."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

import engine
from gui.answer.panel import AnswerPanel
from tests.window.planner import LEFT


def test_one_click_sends_a_product_direct_and_another_brings_it_back(new_planner):
    planner = new_planner(engine.example("products"))
    panel = planner.window.findChild(AnswerPanel)
    item = panel.products.topLevelItem(1)
    gain = planner.answer().best.warehouse_gains[1]
    assert item.text(1) == f"+€{gain:,.0f}"
    for direct in (True, False):
        box = QPoint(10, panel.products.visualItemRect(item).center().y())
        QTest.mouseClick(panel.products.viewport(), LEFT, pos=box)
        assert planner.answer().scenario.products[1].direct is direct
        assert panel.headline.text().endswith("Send Parasols direct.") is direct


@pytest.mark.slow
def test_the_what_if_varies_a_figure_of_one_product(new_planner):
    planner = new_planner(engine.example("products"))
    page = planner.space.pages["What-if"]
    planner.space.bring_up(page)
    page.input.pick("scale.price")
    page.product.pick(2)
    page.product.activated.emit(3)
    assert (page.input.currentText(), page.low.text()) == ("Selling price", "182.5")
    planner.until(lambda: page.view.lead.text().startswith("Selling price of Barbecues"))
