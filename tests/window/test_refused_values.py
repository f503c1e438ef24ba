"""A refused value stays in sight, and its message moves nothing under the pointer."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QCursor
from PySide6.QtTest import QTest

import engine
from tests.support import case
from tests.window.planner import keys

PRICE = "economics.price"


@pytest.fixture
def planner(new_planner):
    """Its figures are its own, since samples would make way."""
    return new_planner(engine.example("us"))


def typed(planner, key):
    return planner.space.inputs.rows[key].field.line.text()


def point_at(planner, widget):
    centre = widget.mapTo(planner.window, widget.rect().center())
    QCursor.setPos(planner.window.mapToGlobal(centre))
    QTest.mouseMove(planner.window.windowHandle(), centre)
    planner.qtbot.wait(20)


@pytest.mark.slow
def test_a_refused_price_outlives_other_edits(planner):
    planner.enter(PRICE, "30")
    for edit in (
        lambda: planner.enter("warehouse.opening_cost", "9000"),
        lambda: planner.enter("economics.salvage", "5"),
        lambda: planner.drag(planner.store(0), planner.store(0) + QPoint(30, 30)),
        lambda: planner.table.model().setData(
            planner.index(0, "sd"), "7", Qt.ItemDataRole.EditRole
        ),
        lambda: planner.enter("currency", "kr"),
        lambda: planner.pick("distance.unit", "Kilometres"),
        planner.document.history.undo,
    ):
        before = planner.scenario
        edit()
        planner.answer()
        assert planner.scenario != before and typed(planner, PRICE) == "30"
        assert "above the unit cost" in planner.message(PRICE)
    planner.enter("economics.unit_cost", "25")
    assert planner.scenario.economics.price == 30 and not planner.space.inputs.has_refused_values


@pytest.mark.slow
def test_escape_abandons_one_value_only(planner):
    planner.enter(PRICE, "30")
    planner.enter("service.level", "high")
    level = planner.scenario.service.level
    keys("Esc")
    assert float(typed(planner, "service.level")) == pytest.approx(100 * level)
    assert typed(planner, PRICE) == "30"


@pytest.mark.slow
def test_a_refused_value_yields_to_undo_of_its_setting_and_to_another_file(planner):
    planner.enter(PRICE, "130")
    planner.enter(PRICE, "30")
    planner.document.history.undo()
    assert (typed(planner, PRICE), planner.message(PRICE)) == ("120", "")
    planner.enter(PRICE, "30")
    planner.document.reset(case("two_peaks").with_values({PRICE: 120}))
    assert (typed(planner, PRICE), planner.message(PRICE)) == ("120", "")


@pytest.mark.slow
def test_a_value_that_undo_has_made_fit_waits_for_enter(planner):
    planner.enter("economics.unit_cost", "100")
    planner.enter(PRICE, "90")
    planner.document.history.undo()
    assert "press Enter" in planner.message(PRICE) and planner.scenario.economics.price == 120
    keys("Return")
    assert planner.scenario.economics.price == 90


@pytest.mark.slow
def test_a_message_does_not_move_the_field_under_the_pointer(planner):
    inputs = planner.space.inputs
    below = inputs.rows["service.level"].field
    for price, complaint in (("30", "above the unit cost"), ("120", "")):
        point_at(planner, below)
        place = below.mapToGlobal(QPoint())
        planner.enter(PRICE, price)
        planner.qtbot.wait(20)
        assert below.mapToGlobal(QPoint()) == place
        assert complaint in inputs.floating.text.text()
        point_at(planner, planner.map)
        assert complaint in planner.message(PRICE) and not inputs.floating.isVisible()
        planner.qtbot.waitUntil(lambda old=place: below.mapToGlobal(QPoint()) != old)
