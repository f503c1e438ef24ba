"""Edits reach the cells that are selected, and no others, in both editable tables."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSplitter

from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from gui.state.document import Document
from gui.state.solver import Solver
from gui.state.tasks import shut_down_all
from gui.table.retailers.pane import RetailersPane
from gui.table.sites import SitesPane
from tests.support import case
from tests.window.planner import LEFT, NO_KEYS, keys, write

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
STORES = [
    {"name": name, "x": x, "y": x + 1, "mean": 10 * x, "sd": x, "fixed_cost": 5}
    for name, x in (("Cork", 3), ("Ayr", 1), ("Derby", 4), ("Bath", 2))
]
SITES = [{"name": name, "x": x, "y": x, "opening_cost": 9} for name, x in (("P", 1), ("Q", 2))]


class Tables(QSplitter):
    """The two tables alone, which open many times faster than the whole window."""

    def __init__(self):
        super().__init__(Qt.Orientation.Vertical)
        self.document = Document(case("one_point", retailers=STORES, sites=SITES), self)
        solver, self.refusals = Solver(self.document, self), []
        self.retailers, self.sites = RetailersPane(solver), SitesPane(solver)
        self.table = self.retailers.view
        self.addWidget(self.retailers)
        self.addWidget(self.sites)
        self.document.refused.connect(self.refusals.append)

    @property
    def scenario(self):
        return self.document.scenario


@pytest.fixture
def tables(new_planner, qtbot):
    """Asks for `new_planner` only for its locale and its check that no thread is left."""
    tables = Tables()
    tables.resize(1200, 500)
    tables.show()
    tables.activateWindow()
    qtbot.waitUntil(tables.isActiveWindow)
    yield tables
    shut_down_all(tables)
    tables.close()
    tables.deleteLater()


@pytest.fixture
def sites(tables):
    return tables.sites.view


def cell(view, line, key):
    return view.model().index(line, view.model().keys.index(key))


def pick(view, *cells, modifier=CTRL):
    view.setFocus()
    for count, (line, key) in enumerate(cells):
        spot = view.visualRect(cell(view, line, key)).center()
        QTest.mouseClick(view.viewport(), LEFT, modifier if count else NO_KEYS, spot)


def paste(text):
    QApplication.clipboard().setText(text)
    keys("Ctrl+V")


def column(tables, key):
    return tables.scenario.retailers[key].tolist()


def refusal(tables):
    assert tables.document.history.count() == 0
    return tables.refusals[-1]


@pytest.mark.parametrize("pasting", [False, True])
def test_one_value_reaches_only_the_picked_cells_of_a_sorted_table(tables, pasting):
    tables.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    pick(tables.table, (0, "mean"), (2, "sd"))
    if pasting:
        paste("7\r\n")
    else:
        write("7")
        keys("Ctrl+Return")
    assert (column(tables, "mean"), column(tables, "sd")) == ([30, 7, 40, 20], [7, 1, 4, 2])


def test_fill_down_and_delete_reach_only_the_picked_cells(tables):
    pick(tables.table, (0, "mean"), (2, "mean"), (1, "sd"), (3, "sd"))
    keys("Ctrl+D")
    assert (column(tables, "mean"), column(tables, "sd")) == ([30, 10, 30, 20], [3, 1, 4, 1])
    tables.document.select([0])
    spot = tables.table.visualRect(cell(tables.table, 2, "fixed_cost")).center()
    QTest.mouseClick(tables.table.viewport(), LEFT, CTRL, spot)
    keys("Delete")
    assert len(tables.scenario.retailers) == 4


def test_scattered_cells_are_copied_and_pasted_only_if_they_line_up(tables):
    pick(tables.table, (0, "mean"), (2, "sd"))
    paste("1\t2\n3\t4\n")
    assert "Nothing was pasted" in refusal(tables)
    keys("Ctrl+C")
    assert "Nothing was copied" in refusal(tables)
    pick(tables.table, (0, "mean"), (2, "mean"))
    keys("Ctrl+C")
    pick(tables.table, (1, "sd"), (3, "sd"))
    keys("Ctrl+V")
    assert column(tables, "sd") == [3, 30, 4, 40]


def test_a_sort_keeps_the_selected_cell_on_its_store(tables):
    pick(tables.table, (0, "mean"))
    tables.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert tables.table.ranges() == [(range(2, 3), range(3, 4))]
    write("7")
    keys("Return")
    assert column(tables, "mean") == [7, 10, 40, 20]


def test_delete_in_the_table_spares_stores_that_the_filter_hides(tables):
    tables.retailers.search.setText("y")
    tables.document.select([0, 1])
    tables.table.setFocus()
    keys("Delete")
    assert column(tables, "name") == ["Cork", "Derby", "Bath"]


def test_the_selection_follows_its_store_when_rows_before_it_come_and_go(tables):
    tables.document.select([0])
    tables.document.delete_selected()
    pick(tables.table, (1, "name"))
    for step, line in ((tables.document.history.undo, 2), (tables.document.history.redo, 1)):
        step()
        assert tables.scenario.retailers["name"][tables.document.selection].tolist() == ["Derby"]
        assert [lines for lines, _ in tables.table.ranges()] == [range(line, line + 1)]


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("mean", "1\n2\n3\n4\n5\n", "5 lines, and the table has 4"),
        ("mean", "1\r\n2\r\n\r\n", "Line 3: Demand"),
        ("profit", "1\n2\n", "worked out"),
        ("sd", "\t".join("123456789"), "9 columns"),
    ],
)
def test_a_paste_that_does_not_fit_is_refused_whole(tables, key, text, reason):
    pick(tables.table, (0, key))
    paste(text)
    assert reason in refusal(tables)


def test_blank_cells_at_the_end_of_a_paste_clear_old_values(tables):
    pick(tables.table, (1, "fixed_cost"))
    paste("8\r\n\r\n\r\n\r\n\r\n")
    assert [cell(tables.table, n, "fixed_cost").data() for n in range(4)] == ["5", "8", "", ""]
    assert len(tables.scenario.retailers) == 4


def test_names_and_figures_are_pasted_as_excel_copies_them(tables):
    pick(tables.table, (0, "name"))
    paste('"Big" Al\t1\t1\t1 200,50 zł\t $-   \r\n"Open\t1\t1\t3 kr\t -   \r\n')
    assert column(tables, "name")[:2] == ['"Big" Al', '"Open']
    assert (column(tables, "mean")[:2], column(tables, "sd")[:2]) == ([1200.5, 3], [0, 0])


def test_picked_cells_of_sites_are_filled_and_cleared(tables, sites):
    pick(sites, (0, "x"), (1, "y"))
    write("7")
    keys("Ctrl+Return")
    assert [site.point for site in tables.scenario.sites] == [(7, 1), (2, 7)]
    pick(sites, (0, "opening_cost"), (1, "name"))
    keys("Delete")
    assert len(tables.scenario.sites) == 2
    tables.document.history.undo()
    pick(sites, (0, "opening_cost"), (1, "opening_cost"))
    keys("Delete")
    assert [site.opening_cost for site in tables.scenario.sites] == [None, None]
    pick(sites, (0, "name"))
    keys("Delete")
    assert [site.name for site in tables.scenario.sites] == ["Q"]


def test_blocks_of_sites_are_copied_and_pasted(tables, sites):
    pick(sites, (1, "name"))
    paste("R\t5\t6\t$1,000\tyes\nS\t7\t8\t\t\n")
    assert [(s.name, s.point, s.opening_cost, s.existing) for s in tables.scenario.sites] == [
        ("P", (1, 1), 9, False),
        ("R", (5, 6), 1000, True),
        ("S", (7, 8), None, False),
    ]
    pick(sites, (1, "name"), (2, "existing"), modifier=SHIFT)
    keys("Ctrl+C")
    assert QApplication.clipboard().text().splitlines() == ["R\t5\t6\t1000\tyes", "S\t7\t8\t\tno"]


def test_a_site_that_exists_says_that_it_has_no_opening_cost(tables, sites):
    cost = cell(sites, 0, "opening_cost")
    sites.model().setData(cost, "")
    assert cost.data() == "as usual"
    sites.setFocus()
    sites.setCurrentIndex(cell(sites, 0, "existing"))
    keys("Space")
    assert tables.scenario.sites[0].existing and cost.data() == "none (exists)"


def test_a_whole_list_reaches_the_importer_with_its_quote_marks(tables):
    lists = []
    tables.table.list_pasted.connect(lists.append)
    tables.table.setFocus()
    paste('Name\tX\tY\tDemand\n"Big" Al\t1\t2\t30\n"Open\t3\t4\t5\n')
    table = read_stores(Source.pasted(lists[0]), Choices()).table
    assert list(table.columns[0]) == ['"Big" Al', '"Open']
