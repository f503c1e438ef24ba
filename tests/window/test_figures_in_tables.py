"""A table rounds what it shows, and gives every digit to an editor or the clipboard."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.support import case
from tests.window.planner import keys


def test_an_estimated_demand_is_rounded_only_on_screen(new_planner):
    retailers = [{"x": 0, "y": 0, "mean": 0.0927402113, "sd": 0.01}]
    planner = new_planner(case("pooling", retailers=retailers))
    cell = planner.index(0, "mean")
    assert (cell.data(), cell.data(Qt.ItemDataRole.EditRole)) == ("0.09", "0.0927402113")
    planner.click_cell(0, "mean")
    keys("Ctrl+C")
    assert QApplication.clipboard().text().strip() == "0.0927402113"
