"""What holds for every table: whole figures, and a model that keeps Qt's rules."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QAbstractItemModelTester
from PySide6.QtWidgets import QApplication

from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from engine.presentation.blocks import Table
from engine.presentation.numbers import Numbers
from gui.importing.marked import marked_tables
from gui.importing.preview import PreviewPane
from gui.widgets.grids import BlockGrid
from tests.support import case


def fits(view, column, text):
    return view.columnWidth(column) > view.fontMetrics().horizontalAdvance(text) + 6


def test_columns_widen_for_long_figures_and_totals(new_planner, qtbot):
    site = {"x": 1, "y": 1, "opening_cost": 125_000_000_000}
    planner = new_planner(case("one_point", sites=[site], **{"retailers.0.mean": 999_999_950}))
    qtbot.waitUntil(lambda: fits(planner.table, 3, "1,000,000,150"), timeout=3000)
    sites = planner.space.sites
    planner.space.bring_up(sites)
    qtbot.waitUntil(lambda: fits(sites.view, 3, "$125,000,000,000"), timeout=3000)


@pytest.mark.parametrize("cut", ["left edge", "right edge", "narrow", "in words"])
def test_no_part_of_a_figure_is_drawn_without_the_rest(qtbot, cut):
    """Two figures with no digit in common must look alike once they are cut."""
    grid, pictures = BlockGrid(), []
    qtbot.addWidget(grid)
    grid.setFixedSize(200, 120)
    grid.show()
    for figure in (222_222_222, 888_888_888):
        value, kind = (f"At {figure:,}", "text") if cut == "in words" else (figure, "units")
        grid.show_table(
            Table("", ["", "", ""], [["", value, ""]], ["text", kind, "text"]), Numbers()
        )
        grid.setColumnWidth(0, 150 if cut == "right edge" else 30)
        grid.setColumnWidth(2, 300)
        if cut in ("narrow", "in words"):
            grid.setColumnWidth(1, 70)
        grid.updateGeometries()
        grid.horizontalScrollBar().setValue(80 if cut == "left edge" else 0)
        pictures.append(grid.viewport().grab().toImage())
    assert pictures[0] == pictures[1]


def test_every_model_keeps_the_rules_of_qt(new_planner, qtlog):
    planner = new_planner(case("one_point", sites=[{"x": 1, "y": 1}]))
    block, preview = BlockGrid(), PreviewPane()
    views = (planner.table, planner.space.sites.view, block, preview.grid)
    warn = QAbstractItemModelTester.FailureReportingMode.Warning
    testers = [QAbstractItemModelTester(view.model(), warn) for view in views]
    block.show_table(Table("", ["Name", "Profit"], [["A", 1]], ["text", "money"]), Numbers())
    source = Source.pasted("Name\tX\tY\tDemand\nA\t1\t2\t30\n")
    preview.show_tables(marked_tables(read_stores(source, Choices())), Numbers())
    planner.table.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    planner.space.retailers.search.setText("1")
    planner.document.select([0])
    planner.document.delete_selected()
    planner.document.history.undo()
    planner.document.reset(case("date_line"))
    planner.answer()
    QApplication.processEvents()
    del testers
    assert preview.grid.model().rowCount() == 1
    assert [record.message for record in qtlog.records if "FAIL" in record.message] == []
