"""No number is clipped into another."""

import pytest
from PySide6.QtCore import QLocale, QPoint
from PySide6.QtWidgets import QApplication, QSpinBox

from engine.plans.kinds import PlanKind
from gui.analysis.study import RandomNetworkDialog
from gui.answer.bars import Bars
from gui.answer.plan_card import Gain, PlanCard


def is_whole(line):
    """Qt scrolls a text that does not fit, so the cursor then travels less than its width."""
    ends = []
    for place in (0, len(line.text())):
        line.setCursorPosition(place)
        line.grab()
        ends.append(line.cursorRect().x())
    width = line.fontMetrics().horizontalAdvance(line.text())
    return width - 1 <= ends[1] - ends[0] < line.width()


@pytest.mark.slow
@pytest.mark.parametrize(("locale", "shown"), [("en_US", "1,250,000"), ("de_DE", "1.250.000")])
def test_inputs_make_room_for_long_numbers(new_planner, locale, shown):
    QLocale.setDefault(QLocale(locale))
    planner = new_planner()
    inputs = planner.space.inputs
    planner.space.setSizes([1, 900, 300])
    for key, value in (
        ("warehouse.opening_cost", 1_250_000),
        ("economics.price", 1_250_000_000),
        ("freight.direct.rate", 0.000001234),
    ):
        planner.document.edit("Edit", planner.scenario.with_values({key: value}))
        planner.answer()
        planner.qtbot.wait(20)
        line = inputs.rows[key].field.line
        assert is_whole(line), key
        assert line.mapTo(inputs, QPoint(line.width(), 0)).x() <= inputs.viewport().width()
    assert inputs.rows["warehouse.opening_cost"].field.line.text() == shown


@pytest.mark.slow
def test_a_number_with_no_room_at_all_shows_as_hashes(planner):
    line = planner.space.inputs.rows["warehouse.opening_cost"].field.line
    pictures = []
    for digit in "12":
        line.setText(digit * 60)
        for _ in range(10):  # each of the nested layouts takes a turn of the event loop
            planner.qtbot.wait(2)
        pictures.append(line.grab().toImage())
    assert pictures[0] == pictures[1]
    assert planner.space.inputs.body.width() <= planner.space.inputs.viewport().width()


@pytest.mark.slow
def test_the_what_if_range_grows_with_its_numbers(planner):
    page = planner.space.pages["What-if"]
    planner.space.bring_up(page)
    page.high.setText("12,500,000,000")
    planner.qtbot.wait(20)
    assert is_whole(page.high)


@pytest.mark.slow
def test_spin_boxes_hold_their_largest_number(planner):
    dialog = RandomNetworkDialog(planner.window)
    dialog.show()
    dialog.resize(1, 1)
    for box in dialog.findChildren(QSpinBox):
        box.setValue(box.maximum())
        QApplication.processEvents()
        assert is_whole(box.lineEdit())
    dialog.close()


def card_with(figure):
    card = PlanCard(PlanKind.WAREHOUSE)
    card.describe("Dayton", figure, Gain(figure), "", True)
    return card


def bars_with(figure):
    bars = Bars()
    bars.lines = [("Fixed costs", 1.0, figure)]
    return bars


@pytest.mark.parametrize("showing", [card_with, bars_with])
def test_a_painted_figure_is_not_shown_in_part(qtbot, showing):
    pictures = []
    for digit in "12":
        widget = showing(digit * 40)
        qtbot.addWidget(widget)
        widget.resize(180, 50)
        pictures.append(widget.grab().toImage())
    assert pictures[0] == pictures[1]
