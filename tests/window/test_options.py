"""The options in the window: finding them, looking at one, and adopting it.

In `three_sites`, today costs $6,000: $1,000 for Mid and $5,000 of freight. West and East together
cost $2,500, all three $3,000, and West alone $5,500.
"""

import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

import engine
from engine.scenario.edits.places import with_site
from engine.solvers.shaping import with_kept_design
from gui.state import options as finding
from tests.engine.three_sites import three_sites
from tests.window.planner import LEFT, NO_KEYS, press


@pytest.fixture
def unasked(monkeypatch):
    monkeypatch.setattr(finding.OptionFinder, "unasked", True)
    monkeypatch.setattr(finding, "_PAUSE_MS", 0)


def with_options(planner):
    planner.until(lambda: planner.solver.finished and not planner.solver.finished.needs_options)
    planner.until(lambda: not planner.solver.options.at_work)
    return planner.solver.finished


def click(grid, name):
    line = next(n for n, cells in enumerate(grid.table.rows) if cells[0].startswith(name))
    spot = grid.visualRect(grid.model().index(line, 0)).center()
    QTest.mouseClick(grid.viewport(), LEFT, NO_KEYS, spot)


def sites_on_map(planner):
    return sorted(warehouse.name for warehouse in planner.map.scene.plan.warehouses)


def test_options_arrive_unasked_and_one_can_be_shown_and_adopted(planner, unasked):
    path = planner.folder / "Three.depotwise"
    planner.document.reset(three_sites({"network.reach": 50}), path)
    with_options(planner)
    history, grid = planner.document.history, planner.space.answer.options.grid
    assert history.isClean() and history.count() == 0
    assert grid.table.rows == [
        ["Today", None, pytest.approx(5 / 55)],
        ["1 warehouse", 500, pytest.approx(30 / 55)],
        ["2 warehouses ✓", 3_500, pytest.approx(50 / 55)],
        ["3 warehouses", 3_000, 1],
        ["4 warehouses", "Not possible", None],
    ]
    click(grid, "1 warehouse")
    assert sites_on_map(planner) == ["West"] and history.count() == 0
    sources = planner.table.model().column("source").tolist()
    assert len(set(sources)) == 1 and "West" in sources[0]
    press(planner.space.answer, "Adopt")
    assert (planner.answer().best.cost, planner.scenario.network.warehouses) == (5_500, 1)
    assert history.count() == 1
    history.undo()
    assert planner.answer().best.cost == 2_500 and history.isClean()
    assert planner.window.files.save() and engine.load(path).options.complete


@pytest.mark.slow
def test_options_give_way_to_a_drag_and_are_found_after_it(new_planner, unasked, monkeypatch):
    started, stopped, search = threading.Event(), threading.Event(), finding.find_options

    def endless_at_first(result, monitor, show):
        if not started.is_set():
            started.set()
            with pytest.raises(engine.Cancelled):
                while not stopped.wait(0.005):
                    monitor.step()
            stopped.set()
        return search(result, monitor, show)

    monkeypatch.setattr(finding, "find_options", endless_at_first)
    planner = new_planner(three_sites())
    planner.until(started.is_set)
    start = planner.spot((0, 0)) + QPoint(0, 60)
    planner.drag(start, start + QPoint(30, 30), release=False)
    planner.until(stopped.is_set)
    assert not planner.solver.options.runner.busy and planner.scenario.options is None
    QTest.mouseRelease(planner.map, LEFT, NO_KEYS, start + QPoint(30, 30))
    assert len(with_options(planner).options.by_count) == 4


@pytest.mark.slow
def test_no_options_follow_a_cancelled_search_until_they_are_asked_for(new_planner, unasked):
    found = engine.solve(three_sites()).kept_scenario
    planner = new_planner(found.with_plan(replace(found.plan, status="cancelled")))
    assert not planner.solver.options.at_work and planner.scenario.options is None
    press(planner.space.answer, "Find the options")
    assert with_options(planner).options.by_count[1].plan.cost == 2_500


@pytest.mark.slow
def test_one_warehouse_finds_options_on_request_and_marks_them_out_of_date(new_planner, unasked):
    planner = new_planner(three_sites({"network.warehouses": None}))
    panel, outages = planner.space.answer, planner.space.outages
    planner.space.bring_up(outages)
    planner.until(lambda: outages.current)
    assert not planner.solver.options.at_work
    press(panel, "Try 1, 2, 3 and 4")
    with_options(planner)
    assert outages.current and planner.document.history.count() == 0
    click(panel.options.grid, "3 warehouses")
    assert sites_on_map(planner) == ["East", "Mid", "West"]
    assert not any(card.isChecked() for card in panel.cards.values())
    planner.space.bring_up(planner.space.pages["Details"])
    assert "option with 3 warehouses" in planner.space.pages["Details"].lead.text()
    planner.enter("warehouse.opening_cost", "400")
    assert planner.answer().options.outdated and planner.solver.option is None
    assert panel.options.state.text.text() == "The options are out of date."
    press(panel, "Find them again")
    assert with_options(planner).options.by_count[2].plan.cost == 1_200


@pytest.mark.slow
def test_a_reach_leaves_a_shaped_network_alone_and_a_barred_site_is_replaced(new_planner):
    found = engine.solve(three_sites())
    planner = new_planner(with_kept_design(found.scenario, found.plans["today"].design))
    planner.enter("network.reach", "50")
    assert planner.answer().plans["network"].cost == 6_000
    planner.document.attempt("Bar", lambda s: with_site(s, 0, available=False))
    assert planner.answer().plans["network"].cost == 5_000  # Mid and East, with $3,000 of freight
    assert planner.space.sites.model.shown(0, "rank") == "not available"
    planner.until(lambda: not planner.map.stale)
    crosses = [line for line in planner.map.drawing.axes.lines if line.get_marker() == "X"]
    planner.until(lambda: [line.get_xydata().tolist() for line in crosses] == [[[100, 0]]])
    planner.space.bring_up(page := planner.space.outages)
    planner.until(lambda: page.current)
    # Without Mid, A and B go to East for $3,500 more. Without East, C goes to Mid for $2,000.
    assert [row[3] for row in page.section.tables[0].rows] == [3_500, 2_000]


@pytest.mark.slow
def test_setting_the_first_source_for_today_stays_in_the_retailers_table(planner):
    planner.document.select([0])
    planner.space.retailers.sources._serve_from(planner.table.model().options("today")[1])
    assert planner.scenario.has_today and planner.table.isVisible()
