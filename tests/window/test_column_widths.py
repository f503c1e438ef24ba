"""Columns fit their font and contents, and the name stays in sight."""

import pytest
from PySide6.QtCore import QPoint, Qt

from engine.presentation.blocks import Table
from engine.presentation.numbers import Numbers
from gui.widgets.fitted_table import Need, in_two_lines, sampled_lines, shared_out
from gui.widgets.grids import BlockGrid


@pytest.mark.parametrize(
    ("room", "widths"),
    [(900, [210, 110, 60]), (356, [202, 102, 52]), (230, [90, 90, 50]), (150, [200, 100, 50])],
)
def test_the_widest_words_give_way_if_that_is_enough(room, widths):
    assert shared_out([Need(200, 80), Need(100, 40), Need(50, 50)], room, 10) == widths


def test_a_long_table_is_sampled_to_its_end():
    lines = sampled_lines(100_000)
    assert (lines[0], lines[-1]) == (0, 99_999)
    assert len(lines) < 70


def test_a_heading_breaks_near_its_middle():
    assert in_two_lines("Chance of a loss") == "Chance\nof a loss"


def shown_grid(qtbot, width, points):
    grid, name = BlockGrid(), "Salt Lake City Mall"
    qtbot.addWidget(grid)
    font = grid.font()
    font.setPointSize(points)
    grid.setFont(font)
    grid.setFixedSize(width, 150)
    grid.show()
    headers, kinds = ["Name", *["Expected profit"] * 8], ["text", *["money"] * 8]
    grid.show_table(Table("", headers, [[name, *[12_345] * 8]], kinds), Numbers())
    return grid, grid.fontMetrics().horizontalAdvance(name)


@pytest.mark.parametrize("points", [9, 16])
def test_headings_wrap_so_that_the_last_column_shows_at_any_font(qtbot, points):
    grid, name_width = shown_grid(qtbot, 90 * points, points)
    assert grid.columnWidth(0) > name_width
    assert grid.horizontalHeader().length() <= grid.viewport().width()
    assert grid.rowHeight(0) > grid.fontMetrics().height()


def test_the_name_stays_in_sight_and_takes_its_own_clicks(qtbot):
    grid, name_width = shown_grid(qtbot, 400, 9)
    name = grid.viewport().grab().toImage().copy(0, 0, name_width, grid.rowHeight(0))
    grid.horizontalScrollBar().setValue(170)
    assert grid.viewport().grab().toImage().copy(name.rect()) == name
    grid.scrollTo(grid.model().index(0, 2))
    assert grid.columnViewportPosition(2) >= grid.columnWidth(0)
    qtbot.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(name_width, 5))
    assert grid.currentIndex().column() == 0
