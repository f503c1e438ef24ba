"""Edits reach the cells that are selected, and no others, in both editable tables."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.support import case
from tests.window.planner import LEFT, NO_KEYS, keys, write

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
STORES = [
    {"name": name, "x": x, "y": x + 1, "mean": 10 * x, "sd": x, "fixed_cost": 5}
    for name, x in (("Cork", 3), ("Ayr", 1), ("Derby", 4), ("Bath", 2))
]
SITES = [{"name": name, "x": x, "y": x, "opening_cost": 9} for name, x in (("P", 1), ("Q", 2))]


@pytest.fixture
def planner(new_planner):
    return new_planner(case("one_point", retailers=STORES, sites=SITES))


@pytest.fixture
def sites(planner):
    planner.space.bring_up(planner.space.sites)
    return planner.space.sites.view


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


def column(planner, key):
    return planner.scenario.retailers[key].tolist()


def refusal(planner):
    assert planner.document.history.count() == 0
    return planner.space.banner.text.text()


@pytest.mark.parametrize("pasting", [False, True])
def test_one_value_reaches_only_the_picked_cells_of_a_sorted_table(planner, pasting):
    planner.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    pick(planner.table, (0, "mean"), (2, "sd"))
    if pasting:
        paste("7\r\n")
    else:
        write("7")
        keys("Ctrl+Return")
    assert (column(planner, "mean"), column(planner, "sd")) == ([30, 7, 40, 20], [7, 1, 4, 2])


def test_fill_down_and_delete_reach_only_the_picked_cells(planner):
    pick(planner.table, (0, "mean"), (2, "mean"), (1, "sd"), (3, "sd"))
    keys("Ctrl+D")
    assert (column(planner, "mean"), column(planner, "sd")) == ([30, 10, 30, 20], [3, 1, 4, 1])
    planner.document.select([0])
    spot = planner.table.visualRect(planner.index(2, "fixed_cost")).center()
    QTest.mouseClick(planner.table.viewport(), LEFT, CTRL, spot)
    keys("Delete")
    assert len(planner.scenario.retailers) == 4


def test_scattered_cells_are_copied_and_pasted_only_if_they_line_up(planner):
    pick(planner.table, (0, "mean"), (2, "sd"))
    paste("1\t2\n3\t4\n")
    assert "Nothing was pasted" in refusal(planner)
    keys("Ctrl+C")
    assert "Nothing was copied" in refusal(planner)
    pick(planner.table, (0, "mean"), (2, "mean"))
    keys("Ctrl+C")
    pick(planner.table, (1, "sd"), (3, "sd"))
    keys("Ctrl+V")
    assert column(planner, "sd") == [3, 30, 4, 40]


def test_a_sort_keeps_the_selected_cell_on_its_store(planner):
    pick(planner.table, (0, "mean"))
    planner.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert planner.table.ranges() == [(range(2, 3), range(3, 4))]
    write("7")
    keys("Return")
    assert column(planner, "mean") == [7, 10, 40, 20]


def test_delete_in_the_table_spares_stores_that_the_filter_hides(planner):
    planner.space.retailers.search.setText("y")
    planner.document.select([0, 1])
    planner.table.setFocus()
    keys("Delete")
    assert column(planner, "name") == ["Cork", "Derby", "Bath"]


def test_the_selection_follows_its_store_when_rows_before_it_come_and_go(planner):
    planner.document.select([0])
    planner.document.delete_selected()
    pick(planner.table, (1, "name"))
    for key, line in (("Ctrl+Z", 2), ("Ctrl+Y", 1)):
        keys(key)
        assert planner.scenario.retailers["name"][planner.document.selection].tolist() == ["Derby"]
        assert [lines for lines, _ in planner.table.ranges()] == [range(line, line + 1)]


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("mean", "1\n2\n3\n4\n5\n", "5 lines, and the table has 4"),
        ("mean", "1\r\n2\r\n\r\n", "Line 3: Demand"),
        ("profit", "1\n2\n", "worked out"),
        ("sd", "\t".join("123456789"), "9 columns"),
    ],
)
def test_a_paste_that_does_not_fit_is_refused_whole(planner, key, text, reason):
    pick(planner.table, (0, key))
    paste(text)
    assert reason in refusal(planner)


def test_blank_cells_at_the_end_of_a_paste_clear_old_values(planner):
    pick(planner.table, (1, "fixed_cost"))
    paste("8\r\n\r\n\r\n\r\n\r\n")
    assert [cell(planner.table, n, "fixed_cost").data() for n in range(4)] == ["5", "8", "", ""]
    assert len(planner.scenario.retailers) == 4


def test_names_and_figures_are_pasted_as_excel_copies_them(planner):
    pick(planner.table, (0, "name"))
    paste('"Big" Al\t1\t1\t1 200,50 zł\t $-   \r\n"Open\t1\t1\t3 kr\t -   \r\n')
    assert column(planner, "name")[:2] == ['"Big" Al', '"Open']
    assert (column(planner, "mean")[:2], column(planner, "sd")[:2]) == ([1200.5, 3], [0, 0])


def test_picked_cells_of_sites_are_filled_and_cleared(planner, sites):
    pick(sites, (0, "x"), (1, "y"))
    write("7")
    keys("Ctrl+Return")
    assert [site.point for site in planner.scenario.sites] == [(7, 1), (2, 7)]
    pick(sites, (0, "opening_cost"), (1, "name"))
    keys("Delete")
    assert len(planner.scenario.sites) == 2
    keys("Ctrl+Z")
    pick(sites, (0, "opening_cost"), (1, "opening_cost"))
    keys("Delete")
    assert [site.opening_cost for site in planner.scenario.sites] == [None, None]
    pick(sites, (0, "name"))
    keys("Delete")
    assert [site.name for site in planner.scenario.sites] == ["Q"]


def test_blocks_of_sites_are_copied_and_pasted(planner, sites):
    pick(sites, (1, "name"))
    paste("R\t5\t6\t$1,000\tyes\nS\t7\t8\t\t\n")
    assert [(s.name, s.point, s.opening_cost, s.existing) for s in planner.scenario.sites] == [
        ("P", (1, 1), 9, False),
        ("R", (5, 6), 1000, True),
        ("S", (7, 8), None, False),
    ]
    pick(sites, (1, "name"), (2, "existing"), modifier=SHIFT)
    keys("Ctrl+C")
    assert QApplication.clipboard().text().splitlines() == ["R\t5\t6\t1000\tyes", "S\t7\t8\t\tno"]


def test_a_site_that_exists_says_that_it_has_no_opening_cost(planner, sites):
    cost = cell(sites, 0, "opening_cost")
    sites.model().setData(cost, "")
    assert cost.data() == "as usual"
    sites.setFocus()
    sites.setCurrentIndex(cell(sites, 0, "existing"))
    keys("Space")
    assert planner.scenario.sites[0].existing and cost.data() == "none (exists)"
