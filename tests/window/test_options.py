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
from engine.presentation.blocks import Table
from engine.presentation.numbers import Numbers
from engine.scenario.edits.places import with_site
from engine.solvers.shaping import with_kept_design
from gui.analysis.live_pages import details, network_charts
from gui.state import options as finding
from gui.widgets.cell_text import width_for
from gui.widgets.grids import BlockGrid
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
    press(panel, "Find the options")
    with_options(planner)
    assert outages.current and planner.document.history.count() == 0
    click(panel.options.grid, "3 warehouses")
    assert "ignores an option" in outages.query.text.text()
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


def test_each_list_is_headed_by_its_rule_and_has_only_its_own_notes(new_planner):
    limited = three_sites({"network.max_changes": 1, "retailers.2.locked": 2})
    planner = new_planner(finding.find_options(engine.solve(limited)).scenario)
    panel, pane = planner.space.answer.options, planner.space.options
    planner.space.bring_up(pane)
    assert panel.rule.text() == "Options with at most 1 change"
    assert pane.tabs.tabText(0) == "By warehouses, with at most 1 change"
    assert "exempt from locks" in panel.exempt.text()
    assert "to have 3 warehouses" in pane.notes.text() and "same sites" not in pane.notes.text()
    pane.tabs.setCurrentIndex(1)
    assert "3 warehouses" not in pane.notes.text() and "same sites" in pane.notes.text()
    assert "Why? > Details" in pane.notes.text() and "Gap is" in pane.notes.text()


@pytest.mark.slow
def test_a_network_shaped_by_hand_is_called_that(new_planner):
    found = engine.solve(three_sites())
    planner = new_planner(with_kept_design(found.scenario, found.best.design))
    planner.space.bring_up(pane := planner.space.options)
    for grid in (planner.space.answer.options.grid, pane.by_count):
        assert [row[0] for row in grid.table.rows] == ["Today", "Shaped by hand ✓"]


@pytest.mark.slow
def test_break_even_for_a_network_waits_to_be_asked(new_planner):
    planner = new_planner(three_sites())
    planner.space.bring_up(page := planner.space.pages["Break-even"])
    assert not page.runner.busy and page.section is None
    press(page, "Run")
    planner.until(lambda: page.current)


@pytest.mark.slow
def test_cancel_keeps_the_options_so_far_and_offers_the_rest(new_planner, unasked, monkeypatch):
    waiting, search = threading.Event(), finding.find_options

    def stalling(result, monitor, show):
        def show_and_stall(so_far):
            show(so_far)
            if not waiting.is_set():
                waiting.set()
                while True:
                    monitor.step()

        return search(result, monitor, show_and_stall)

    monkeypatch.setattr(finding, "find_options", stalling)
    planner = new_planner(three_sites())
    planner.until(waiting.is_set)
    planner.until(lambda: planner.scenario.options is not None)
    press(planner.window, "Cancel")
    planner.until(lambda: not planner.solver.options.at_work)
    state = planner.space.answer.options.state
    assert state.text.text() == "Some options have not been found."
    assert 0 < len(planner.answer().options.all) < 8 and planner.answer().best.cost == 2_500
    press(planner.space.answer, "Find the options")
    assert len(with_options(planner).options.all) == 8


@pytest.mark.slow
def test_a_narrow_table_cuts_other_words_before_an_options_name(qtbot):
    label, grid = "2 warehouses (recommended)", BlockGrid()
    qtbot.addWidget(grid)
    grid.resize(360, 100)
    grid.show_table(Table("", ["Option", "Why"], [[label, "x" * 40]], ["text"] * 2), Numbers())
    grid.show()
    assert grid.columnWidth(0) >= width_for(label, grid.fontMetrics())


@pytest.mark.slow
def test_an_impossible_network_leaves_the_map_and_one_click_unlocks_it(new_planner):
    planner = new_planner(three_sites({"retailers.0.locked": 0, "network.warehouses": 2}))
    panel = planner.space.answer
    planner.solver.choose_plan(planner.answer().advised)
    planner.document.attempt("Bar", lambda s: with_site(s, 0, available=False))
    planner.until(lambda: planner.answer().network.plan is None)
    assert planner.solver.plan_kind == "today" and panel.options.grid.table.rows[0][0] == "Today"
    press(panel, "Unlock this retailer")
    planner.until(lambda: planner.answer().best.cost == 5_000)


@pytest.mark.slow
def test_a_network_without_a_warehouse_is_listed_once_as_direct_shipping(planner, unasked):
    planner.document.reset(three_sites({"freight.direct.rate": 0.01}), None)
    with_options(planner)
    panel = planner.space.answer
    grid = panel.options.grid
    assert [row[0] for row in grid.table.rows[:3]] == ["Today", "Ship direct ✓", "1 warehouse"]
    assert list(grid.selected_rows()) == [1] and not panel.other_changes.isVisible()


def test_an_option_on_the_map_does_not_take_the_networks_name(new_planner):
    """Opening West saves $2,000, and the network $3,500."""
    planner = new_planner(finding.find_options(engine.solve(three_sites())).scenario)
    planner.solver.choose_option(planner.answer().options.by_changes[1].key)
    planner.space.bring_up(page := planner.space.pages["Details"])
    section = details(planner.solver.shown, Numbers())
    savings = next(row for row in section.tables[0].rows if row[0] == "Saving on today")
    assert savings[section.tables[0].headers.index("1 change")] == 2_000
    assert "Network" not in " ".join([page.lead.text(), *section.sentences])
    charts = network_charts(planner.solver.shown, Numbers()).charts
    assert [series.name for series in charts[-1].series] == ["Today", "1 change"]
