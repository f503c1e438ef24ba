"""The network belongs to the document: it is saved, undone and shaped with it."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QInputDialog

import engine
from engine.presentation.network_map import _territory_colours
from engine.presentation.scene import Scene
from engine.scenario.tables.design import DIRECT, Design, Site
from engine.solvers.shaping import with_kept_design
from engine.workbook.reopen.scenario import read_report
from gui.state import solver as solving
from tests.engine.test_sourcing import two_stores
from tests.support import real_stores, scattered
from tests.window.planner import LEFT, NO_KEYS, keys, press

THREE = {"network.warehouses": 3, "search.time_limit": 0.1}


@pytest.fixture(scope="module")
def kept():
    """Made by hand, since a search this short would vary from run to run."""
    scenario = engine.example("us").with_values(THREE)
    points = [(-82.7, 39.6), (-93.0, 34.5), (-107.6, 37.8)]
    nearest = np.linalg.norm(scenario.retailers.points[:, None] - points, axis=2).argmin(axis=1)
    return with_kept_design(
        scenario, Design(tuple(map(Site, points)), scenario.retailers.ids, nearest)
    )


@pytest.fixture
def searches(monkeypatch):
    started, search = [], solving.plan_network
    monkeypatch.setattr(solving, "plan_network", lambda *given: started.append(1) or search(*given))
    return started


def both_sites_open():
    scenario = two_stores(network__warehouses="auto", network__candidates="sites")
    return engine.solve(scenario).kept_scenario


def network(planner):
    return planner.answer().plans["network"]


def facts(plan):
    sites = [(each.number, each.name, each.point) for each in plan.warehouses]
    return sites, plan.assignment.tolist(), pytest.approx(plan.profit, rel=1e-12)


def change(planner, **values):
    changes = {key.replace("__", "."): value for key, value in values.items()}
    assert planner.document.attempt("Edit", lambda s: s.with_values(changes))


def choose(planner, spot, *labels):
    """Follow the map's context menu."""
    QTest.mouseClick(planner.map, Qt.MouseButton.RightButton, NO_KEYS, spot)
    top = menu = QApplication.activePopupWidget()
    for label in labels:
        entry = next(a for a in menu.actions() if a.text().replace("&", "").startswith(label))
        assert entry.isEnabled()
        if menu := planner.space.map.retailer_actions.sources if label == "Serve" else None:
            menu.aboutToShow.emit()
    top.close()
    entry.trigger()


@pytest.mark.slow
def test_real_stores_keep_their_plan_through_files_edits_and_undo(new_planner, searches):
    planner = new_planner(real_stores().with_values({"search.time_limit": 0.2}))
    change(planner, network__warehouses=18)
    found, history = facts(network(planner)), planner.document.history
    assert len(found[0]) == 18 and history.count() == 1
    path = planner.will_choose_file("Stores.depotwise")
    assert planner.window.files.save()
    planner.window.files.open(path)
    planner.until(lambda: not history.count())
    assert facts(network(planner)) == found and history.isClean()
    change(planner, retailers__0__name="Renamed")
    assert facts(network(planner)) == found
    assert len(searches) == 1
    change(planner, economics__price=210)
    assert network(planner).profit != found[2]
    history.setIndex(0)
    assert facts(network(planner)) == found
    report = planner.folder / "Stores.xlsx"
    with planner.qtbot.waitSignal(planner.window.import_export.exports.emptied, timeout=60_000):
        planner.window.import_export.export_report(report)
    assert facts(engine.solve(read_report(report)).plans["network"]) == found
    assert len(searches) == 2


@pytest.mark.slow
def test_a_search_is_one_step_with_the_edit_that_asked_for_it(new_planner, kept, searches):
    planner = new_planner(kept)
    three, history = facts(network(planner)), planner.document.history
    change(planner, network__warehouses=2)
    two = facts(network(planner))
    assert len(two[0]) == 2
    history.undo()
    assert facts(network(planner)) == three and history.isClean()
    history.redo()
    assert facts(network(planner)) == two and (history.count(), len(searches)) == (1, 1)


@pytest.mark.slow
def test_an_edit_during_a_search_loses_neither_itself_nor_the_plan(new_planner):
    planner = new_planner(scattered(400).with_values({"search.time_limit": 600}))
    change(planner, network__warehouses=30)
    planner.until(lambda: planner.scenario.plan)
    path = planner.will_choose_file("Meanwhile.depotwise")
    assert planner.window.files.save() and len(engine.load(path).plan.design.sites) == 30
    so_far = planner.scenario.plan
    change(planner, economics__price=210)
    assert planner.solver.searching and planner.scenario.plan is so_far
    planner.document.history.undo()
    assert not planner.solver.searching and network(planner).design == so_far.design
    planner.document.history.redo()
    assert stale_answer(planner).scenario.economics.price == 210 and planner.solver.searching


def test_retailers_are_moved_and_locked_from_the_map(new_planner, kept, searches):
    planner = new_planner(kept)
    before, banner = network(planner), planner.space.banner.text
    row = int(np.where(before.assignment == 0, before.distances, 0).argmax())
    choose(planner, planner.store(row), "Serve", "2. ")
    after = network(planner)
    assert np.flatnonzero(after.assignment != before.assignment).tolist() == [row]
    assert after.assignment[row] == 1
    loss = planner.document.numbers.money(before.profit - after.profit)
    assert f"falls by {loss}," in banner.text()
    choose(planner, planner.store(row), "Lock")
    assert planner.scenario.retailers["locked"][row] == network(planner).warehouses[1].site == 0
    choose(planner, planner.store(row), "Serve", "Direct")
    assert "Unlock" in banner.text() and network(planner).assignment[row] == 1
    choose(planner, planner.store(row), "Unlock")
    choose(planner, planner.store(row), "Serve", "Direct")
    assert network(planner).assignment[row] == DIRECT and not searches


@pytest.mark.slow
def test_the_table_selects_renames_pins_and_closes(new_planner, kept, searches, monkeypatch):
    planner = new_planner(kept.with_values({"warehouse.capacity": 100_000}))
    before, pane = network(planner), planner.space.warehouses
    planner.space.bring_up(pane)
    cell = pane.grid.visualRect(pane.grid.model().index(0, 1)).center()
    QTest.mouseClick(pane.grid.viewport(), LEFT, NO_KEYS, cell)
    served = np.flatnonzero(before.assignment == 0)
    assert planner.document.selection.tolist() == served.tolist()
    load = kept.retailers["mean"][served].sum()
    shares = [load / 100_000, before.warehouses[0].order / 100_000]
    assert pane.grid.table.rows[0][-4:] == pytest.approx([load, 100_000, *shares])
    monkeypatch.setattr(QInputDialog, "getText", lambda *_: ("North", True))
    for label in ("Rename", "Pin"):
        press(pane, label)
        planner.answer()
    assert pane.grid.table.rows[0][:3] == [1, "North", "Pinned"]
    press(pane, "Close")
    after = network(planner)
    assert [line[0] for line in pane.grid.table.rows] == [2, 3] and not searches
    old, new = (_territory_colours(Scene(kept, plan)) for plan in (before, after))
    assert new == old[1:]


@pytest.mark.slow
def test_a_dragged_warehouse_keeps_its_retailers_and_its_number(new_planner, kept, searches):
    planner = new_planner(kept)
    before = network(planner)
    start = planner.spot(before.warehouses[2].point) - QPoint(0, 7)
    planner.drag(start, start + QPoint(30, -50))
    after = network(planner)
    assert after.warehouses[2].point == planner.scenario.sites[0].point
    assert after.assignment.tolist() == before.assignment.tolist()
    start = planner.spot(after.warehouses[2].point)
    planner.drag(start, start + QPoint(0, 30), release=False)
    planner.until(lambda: planner.solver.result.scenario is planner.document.shown)
    assert planner.solver.plan.profit != after.profit
    keys("Escape")
    planner.until(lambda: planner.solver.plan.profit == after.profit)
    choose(planner, start, "Close")
    assert network(planner).design.numbers == [1, 2] and not searches


@pytest.mark.slow
def test_a_new_capacity_searches_again_like_any_other_rule(new_planner, kept, searches):
    planner = new_planner(kept)
    network(planner)
    change(planner, warehouse__capacity=7_500)
    plan = network(planner)
    loads = np.bincount(plan.assignment - DIRECT, kept.retailers.means[0])[1:]
    assert len(searches) == 1 and loads.max() <= 7_500


@pytest.mark.slow
def test_so_does_the_capacity_of_one_site(new_planner, searches):
    planner = new_planner(engine.example("today"))
    assert network(planner).loads.max() > 7_000
    change(planner, sites__2__capacity=5_000)
    plan = network(planner)
    assert len(searches) == 1 and plan.broken_rule is None


def stale_answer(planner):
    """The answer with the kept network only repriced, which comes before any new search."""
    solver = planner.solver
    planner.until(lambda: solver.result.scenario is planner.scenario and not solver.runner.busy)
    return solver.result


def test_an_outdated_network_is_searched_for_again_in_the_same_step(
    new_planner, searches, monkeypatch
):
    """West saves 200 r outbound for 140 inbound, so it no longer pays at a rate of 0.6."""
    monkeypatch.setattr(solving, "_PAUSE_MS", 3_600_000)  # the test ends the pause itself
    planner = new_planner(both_sites_open())
    history, panel = planner.document.history, planner.space.answer
    change(planner, freight__outbound__rate=0.6)
    assert stale_answer(planner).advised is None and planner.solver.finished is None
    assert panel.headline.text().startswith("No verdict yet") and not searches
    planner.solver._pause.start(0)
    assert len(network(planner).warehouses) == 1
    assert panel.headline.text() == "Keep today's network."
    assert (history.count(), len(searches)) == (1, 1)
    history.undo()
    assert len(network(planner).warehouses) == 2 and history.isClean()
    history.redo()
    assert len(network(planner).warehouses) == 1 and len(searches) == 1


@pytest.mark.slow
def test_that_search_waits_for_the_end_of_a_drag(new_planner, searches, monkeypatch):
    monkeypatch.setattr(solving, "_PAUSE_MS", 10)
    planner = new_planner(both_sites_open())
    change(planner, freight__outbound__rate=0.6)
    start = planner.spot((0, 0)) + QPoint(0, 60)
    planner.drag(start, start + QPoint(30, 30), release=False)
    QTest.qWait(200)
    assert stale_answer(planner).network.outdated and not searches
    QTest.mouseRelease(planner.map, LEFT, NO_KEYS, start + QPoint(30, 30))
    assert len(network(planner).warehouses) == 1 and len(searches) == 1


@pytest.mark.slow
def test_a_network_shaped_by_hand_is_left_alone_and_gives_no_verdict(new_planner, searches):
    found = both_sites_open()
    planner = new_planner(with_kept_design(found, found.plan.design))
    change(planner, freight__outbound__rate=0.6)
    assert len(network(planner).warehouses) == 2 and not searches
    assert planner.space.answer.headline.text().startswith("No verdict yet")
    press(planner.space.answer, "Search again")
    assert len(network(planner).warehouses) == 1


@pytest.mark.slow
def test_a_report_asked_for_between_two_edits_has_a_fresh_network(new_planner):
    planner = new_planner(both_sites_open())
    report = planner.folder / "Between.xlsx"
    change(planner, freight__outbound__rate=0.6)
    with planner.qtbot.waitSignal(planner.window.import_export.exports.emptied, timeout=60_000):
        planner.window.import_export.export_report(report)
        change(planner, freight__outbound__rate=3)
    assert len(read_report(report).plan.design.sites) == 1


@pytest.mark.slow
def test_a_site_too_small_for_the_demand_has_no_rank(new_planner):
    """West is nearer to the larger store, but cannot hold the 30 units."""
    planner = new_planner(two_stores(freight__mode="quantity_distance", sites__1__capacity=25))
    model = planner.space.sites.model
    assert model.value(1, "profit") > model.value(0, "profit")
    assert [model.shown(line, "rank") for line in (0, 1)] == ["1", "too small"]


@pytest.mark.slow
def test_the_map_shows_today_when_today_is_to_stay(new_planner):
    dear = both_sites_open().with_values({"sites.1.opening_cost": 258, "freight.direct.rate": 30})
    planner = new_planner(dear)
    assert len(network(planner).warehouses) == 2 and planner.solver.plan_kind == "today"
