"""Sources, locks, today and quoted lanes, edited in their tables."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from engine.plans.kinds import PlanKind
from engine.scenario.scenario import Scenario
from gui.network.warehouses import WarehousesPane
from gui.state.document import Document
from gui.state.solver import Solver
from gui.state.tasks import shut_down_all
from gui.table.lanes import pasting as lane_pasting
from gui.table.lanes.pane import LaneDialog, LanesPane
from gui.table.retailers.pane import RetailersPane
from gui.table.retailers.selection_dialogs import PercentageDialog
from gui.table.sites import SitesPane
from gui.widgets.theme import colour
from tests.window.planner import keys, press, write
from tests.window.test_sheets import cell, paste, pick

FREE = {"fixed": 0, "rate": 0}
# Demand is certain, and only a delivery costs anything: 1 for each unit and mile.
NETWORK = {
    "format": 2,
    "supplier": {"name": "Mill", "x": 0, "y": 0},
    "economics": {"price": 200, "unit_cost": 50, "salvage": 20, "shortage_cost": 70},
    "freight": {
        "mode": "quantity_distance",
        "direct": {"fixed": 0, "rate": 1},
        "inbound": FREE,
        "outbound": {"fixed": 0, "rate": 1},
    },
    "network": {"warehouses": "auto"},
    "sites": [{"name": name, "x": x, "y": 0} for name, x in (("West", 1), ("East", 8), ("Far", 9))],
    "retailers": [
        {"name": name, "x": x, "y": 0, "mean": 10, "sd": 0, "region": region}
        for name, x, region in (("Ayr", 2, "West"), ("Bath", 3, "South"), ("Cork", 7, "South"))
    ],
    "lanes": [
        {"site": 1, "retailer": 2, "cost": 4},
        {"supplier": 0, "retailer": 0, "distance": 5},
        {"supplier": 0, "site": 0, "distance": 6},
    ],
    "plan": {"warehouses": [{"site": 0}, {"site": 1}], "assignment": [0, 0, 1]},
}


class Tables(QSplitter):
    def __init__(self, qtbot):
        super().__init__(Qt.Orientation.Vertical)
        self.qtbot, self.refusals, self.reports = qtbot, [], []
        self.document = Document(Scenario.from_dict(NETWORK), self)
        self.solver = Solver(self.document, self)
        panes = [kind(self.solver) for kind in (RetailersPane, SitesPane, LanesPane)]
        self.retailers, self.sites, self.lanes = panes
        for pane in panes:
            self.addWidget(pane)
        self.document.refused.connect(self.refusals.append)
        self.document.reported.connect(self.reports.append)

    def shown(self, pane, key):
        self.qtbot.waitUntil(lambda: self.solver.finished is not None, timeout=60_000)
        return [cell(pane.view, line, key).data() for line in range(pane.model.rowCount())]


@pytest.fixture
def tables(new_planner, qtbot):
    tables = Tables(qtbot)
    tables.resize(1200, 700)
    tables.show()
    tables.activateWindow()
    tables.solver.solve()
    qtbot.waitUntil(lambda: tables.isActiveWindow() and tables.solver.finished is not None)
    yield tables
    shut_down_all(tables)
    tables.close()
    tables.deleteLater()


def test_a_typed_source_moves_the_store_and_says_what_that_costs(tables):
    pick(tables.retailers.view, (1, "source"))
    write("ea")
    keys("Return")
    assert tables.shown(tables.retailers, "source") == ["West", "East", "East"]
    # Ten units go 5 miles in place of 2. The margin is 30 × 150, and freight is 10 + 50 + 40.
    said = "Moved 1 retailer. Expected profit falls by $30, to $4,400."
    assert tables.reports == [said]
    tables.document.history.undo()
    assert tables.shown(tables.retailers, "source") == ["West", "West", "East"]


def test_a_paste_may_close_one_warehouse_and_open_another(tables):
    pick(tables.retailers.view, (0, "source"))
    paste("East\nNowhere\n")
    assert "Line 2: “Nowhere” is not" in tables.refusals[-1]
    paste("Source\ndirect\nEast\nFar\n")
    assert tables.shown(tables.retailers, "source") == ["Direct", "East", "Far"]
    assert tables.document.history.count() == 1


def test_a_name_that_two_sites_share_is_refused(tables):
    tables.document.attempt("Rename", lambda s: s.with_values({"sites.2.name": "east"}))
    pick(tables.retailers.view, (0, "source"))
    paste("West\nEast\n")
    assert "Line 2: “East” could be “East (site 2)” or “east (site 3)”" in tables.refusals[-1]


def test_a_locked_store_is_not_moved(tables):
    pick(tables.retailers.view, (2, "locked"))
    paste("yes")
    assert tables.document.scenario.retailers["locked"][2] == 1
    pick(tables.retailers.view, (2, "source"))
    paste("West")
    assert "Unlock" in tables.refusals[-1] and "Cork" in tables.refusals[-1]


def test_today_starts_from_the_menu_and_deleting_its_site_asks(tables, monkeypatch):
    tables.document.select([1, 2])
    menu = tables.retailers.sources.today
    menu.aboutToShow.emit()
    next(each for each in menu.actions() if each.text() == "East").trigger()
    assert tables.shown(tables.retailers, "today") == ["", "East", "East"]
    asked = []
    monkeypatch.setattr("gui.table.sites.ask", lambda *said: asked.append(said[2]) or "Cancel")
    pick(tables.sites.view, (1, "name"))
    keys("Delete")
    for loss in ("2 retailers served from there today", "1 quoted lane", "1 warehouse"):
        assert loss in asked[0]
    assert len(tables.document.scenario.sites) == 3


def test_a_warehouses_stores_are_filtered_and_changed_by_a_percentage(tables):
    tables.retailers.search.setText("region: west")
    assert tables.shown(tables.retailers, "name") == ["Ayr"]
    tables.retailers.search.setText("Source: West")
    tables.retailers.view.selectAll()
    dialog = PercentageDialog(tables.retailers.view)
    dialog.show()
    dialog.value.setText("+10%")
    press(dialog, "Change")
    assert tables.document.scenario.retailers["mean"].tolist() == [11, 11, 10]


def test_quoted_figures_are_marked_only_where_the_plan_uses_them(tables):
    assert tables.shown(tables.lanes, "used") == ["Used", "Not used", "Used"]
    assert tables.shown(tables.retailers, "freight") == ["$10", "$20", "✓ $40"]
    pick(tables.retailers.view, (0, "source"))
    paste("Direct\nDirect\nDirect\n")
    assert tables.shown(tables.lanes, "used") == ["Not used", "Used", "Not used"]
    assert tables.shown(tables.retailers, "distance") == ["✓ 5.0 mi", "3.0 mi", "7.0 mi"]


def test_lanes_are_pasted_by_name_and_edited_through_a_filter(tables):
    tables.lanes.view.setFocus()
    paste("From\tTo\tCost\nWest\tAyr\t2\nWest\tYork\t3\n")
    assert "3" in tables.refusals[-1] and "York" in tables.refusals[-1]
    paste("Cost\tAyr\tBath\nWest\t2\t3\nEast\t\t7\n")
    tables.lanes.search.setText("bath")
    pick(tables.lanes.view, (1, "from"))
    paste("West")
    assert "“West” to “Bath” is in the table already" in tables.refusals[-1]
    paste("Mill")
    pick(tables.lanes.view, (0, "to"))
    keys("Delete")
    assert tables.document.scenario.to_dict()["lanes"][3:] == [
        {"site": 0, "retailer": 0, "cost": 2},
        {"supplier": 0, "retailer": 1, "cost": 7},
    ]


def test_a_lane_is_added_by_hand_and_goes_with_its_retailer(tables):
    dialog = LaneDialog(tables, tables.lanes.model)
    dialog.show()
    for key, text in (("from", "far"), ("to", "Cork"), ("distance", "12")):
        dialog.fields[key].setText(text)
    press(dialog, "Add")
    assert tables.shown(tables.lanes, "distance")[-1] == "12 mi"
    tables.document.select([2])
    tables.retailers.delete.trigger()
    assert tables.retailers.remark.text().startswith("2 quoted lanes went")


def test_lanes_sort_and_an_edit_reaches_the_lane_that_is_shown(tables):
    lanes = tables.lanes
    lanes.view.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    assert tables.shown(lanes, "to") == ["Ayr", "Cork", "West"]
    lanes.view.sortByColumn(3, Qt.SortOrder.DescendingOrder)
    assert tables.shown(lanes, "distance") == ["6 mi", "5 mi", "estimated"]
    lanes.model.setData(cell(lanes.view, 0, "distance"), "2")
    assert tables.shown(lanes, "distance") == ["2 mi", "5 mi", "estimated"]
    assert tables.document.scenario.quotes.distance[1:].tolist() == [5, 2]


def test_a_long_paste_of_lanes_runs_behind_and_never_lands_on_other_stores(
    tables, qtbot, monkeypatch
):
    monkeypatch.setattr(lane_pasting, "_LONGEST_AT_ONCE", 0)
    pasting, document = tables.lanes.view.pasting, tables.document
    pasting.start("From\tTo\tCost\nWest\tAyr\t2\n")
    assert tables.lanes.hint.text() == "Reading the lanes…"
    qtbot.waitUntil(lambda: len(document.scenario.quotes) == 4)
    pasting.start("From\tTo\tCost\nFar\tBath\t2\n")
    document.select([0])
    document.delete_selected()
    qtbot.waitUntil(lambda: not pasting.runner.busy)
    assert "changed meanwhile" in tables.refusals[-1]
    assert len(document.scenario.quotes) == 2


def test_a_capacity_is_typed_in_my_sites_and_an_overload_is_marked(tables, qtbot):
    pane = WarehousesPane(tables.solver)
    tables.addWidget(pane)
    for line, capacity in enumerate(("16", "40")):
        tables.sites.model.setData(cell(tables.sites.view, line, "capacity"), capacity)
    assert tables.shown(tables.sites, "capacity") == ["16", "40", "no limit"]
    # A search has mended the overload by now, so bring back the plan that had it.
    tables.document.reset(tables.document.scenario.with_values({"plan": NETWORK["plan"]}))
    tables.solver.choose_plan(PlanKind.NETWORK)
    qtbot.waitUntil(
        lambda: [row[-3:-1] for row in pane.grid.table.rows] == [[16, 1.25], [40, 0.25]]
    )
    assert "West" in pane.overload.text() and "East" not in pane.overload.text()
    inks = [
        pane.grid.model().index(line, 0).data(Qt.ItemDataRole.ForegroundRole) for line in (0, 1)
    ]
    assert inks == [colour("bad"), None]
