"""Typing retailers in by hand."""

import pytest

from gui.state.document import Document
from gui.state.starting import empty_scenario
from gui.table.retailers.entry_dialog import EntryDialog
from tests.window.planner import keys, write


def test_retailers_are_typed_one_after_another_with_the_keyboard_alone(qtbot):
    document = Document(empty_scenario(True), None)
    dialog = EntryDialog(None, document)
    qtbot.addWidget(dialog)
    dialog.show()
    dialog.activateWindow()
    qtbot.waitUntil(dialog.search.hasFocus)
    write("tulsa\r500\rdenver\rmany\r")
    assert dialog.error.text().startswith("Demand")
    write("80")
    keys("Tab")
    write("5")
    keys("Tab")
    write("Mall\r")
    retailers = document.scenario.retailers
    typed = [retailers[key].tolist() for key in ("name", "mean", "sd")]
    assert typed == [["Tulsa", "Mall"], [500, 80], [100, 5]]
    assert retailers.point(1) == pytest.approx((-104.98, 39.74), abs=0.02)
    assert dialog.isVisible()
