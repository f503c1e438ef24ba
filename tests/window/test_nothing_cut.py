"""No placeholder, heading or figure is cut down to dots that mean nothing, on a small screen."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QStyle, QStyleOptionFrame

import engine
from engine.scenario.edits.places import with_new_site
from gui.widgets import cell_text
from gui.widgets.fitted_table import FittedTable
from tests.window.planner import LEFT, NO_KEYS

# The window on a screen of 1366 × 768, and on one of 1920 × 1080 at 150%.
SIZES = [(1366, 700), (1280, 660)]
# A name may be cut short, since it has a tooltip, but not to fewer letters than this.
FEWEST_LETTERS = 5


@pytest.fixture
def planner(new_planner):
    """With products, today's network and a lock, so that the tables have most of their columns."""
    study = with_new_site(engine.example("products"), (8.7, 50.1), "Frankfurt am Main")
    retailers = study.retailers.edited(slice(None), {"today": 0}).edited([0], {"locked": 0})
    return new_planner(study.with_retailers(retailers))


def placeholder_fits(line):
    frame = QStyleOptionFrame()
    line.initStyleOption(frame)
    inside = line.style().subElementRect(QStyle.SubElement.SE_LineEditContents, frame, line)
    return line.fontMetrics().horizontalAdvance(line.placeholderText()) <= inside.width() - 4


@pytest.mark.slow
def test_every_field_and_table_reads_at_both_sizes_however_it_is_scrolled(planner, monkeypatch):
    space, shortened, cut = planner.space, cell_text._shortened, set()

    def watched(text, metrics, width):
        shown = shortened(text, metrics, width)
        if width > 0 and shown != text and sum(map(str.isalpha, shown)) < FEWEST_LETTERS:
            cut.add((text, shown))
        return shown

    for fold in space.inputs.folds.values():
        fold.header.setChecked(True)
    space.show_lanes()
    pages = [space.lanes, space.retailers, space.products, space.suppliers, space.sites]
    seen = set()
    for size in SIZES:
        planner.window.resize(*size)
        for page in (*pages, space.warehouses, space.pages["Details"]):
            space.bring_up(page)
            page.grab()
            QTest.qWait(20)  # columns are widened after a painting
            for table in filter(FittedTable.isVisible, page.findChildren(FittedTable)):
                seen.add(table.accessibleName())
                bar = table.horizontalScrollBar()
                for offset in (*range(bar.maximum(), 0, -37), 0):
                    bar.setValue(offset)
                    with monkeypatch.context() as patch:
                        patch.setattr(cell_text, "_shortened", watched)
                        page.grab()
            for line in filter(QLineEdit.isVisible, planner.window.findChildren(QLineEdit)):
                seen.add(line.placeholderText())
                if not placeholder_fits(line):
                    cut.add((line.accessibleName(), line.placeholderText()))
    assert {"Retailers", "Products", "unknown"} <= seen
    assert cut == set()


def test_a_click_on_a_column_at_the_edge_brings_it_into_view_and_ticks_nothing(planner):
    view, before = planner.space.products.view, planner.scenario
    planner.space.bring_up(planner.space.products)
    column = view.model().keys.index("direct")
    view.setFixedWidth(view.columnViewportPosition(column) + 28)
    QApplication.processEvents()
    spot = QPoint(view.columnViewportPosition(column) + 10, view.rowHeight(0) // 2)
    QTest.mouseClick(view.viewport(), LEFT, NO_KEYS, spot)
    assert planner.scenario is before
    assert view.columnViewportPosition(column) + view.columnWidth(column) <= view.viewport().width()
