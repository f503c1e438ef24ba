import threading

import pytest
from PySide6.QtWidgets import QLabel, QTabBar

import engine
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from gui.analysis.live_pages import details
from tests.window.planner import keys, press


def tabs_in_sight(space):
    bars = [bar for bar in space.views.findChildren(QTabBar) if bar.isVisible()]
    return {bar.tabText(i) for bar in bars for i in range(bar.count()) if bar.isTabVisible(i)}


def panels_in_sight(space):
    return {name for name in ("inputs", "map", "tables") if getattr(space, name).isVisible()}


@pytest.mark.slow
def test_the_menus_lead_to_pages_and_to_data_that_is_not_in_use_yet(planner):
    space = planner.space
    planner.choose("Analyse", "Compare")
    assert space.pages["Compare"].isVisible()
    questions = {"Map", "Why?", "How sure?", "What if?"}
    assert tabs_in_sight(space) == {*questions, "My what-ifs", "Vary an input", "Compare"}
    keys("Ctrl+2")
    assert tabs_in_sight(space) == {*questions, "Details", "Who gains"}

    planner.choose("Data", "Today's network")
    assert space.retailers.isVisible()
    assert len(planner.document.selection) == len(planner.scenario.retailers)
    planner.choose("Data", "Products")
    assert not planner.scenario.products
    press(space.banner, "Add a product")
    assert space.products.isVisible() and len(planner.scenario.products) == 2


@pytest.mark.slow
def test_the_map_or_the_table_takes_the_room_and_gives_it_back(planner):
    space, everything = planner.space, {"inputs", "map", "tables"}
    sizes = space.sizes(), space.plan.sizes()
    press(space, "Large map")
    assert panels_in_sight(space) == {"map"}
    planner.until(lambda: space.map.width() > 1000 and space.map.height() == space.plan.height())
    keys("F12")
    assert panels_in_sight(space) == {"tables"} and not space.room.large_map.isChecked()
    keys("F12")
    assert panels_in_sight(space) == everything
    planner.until(lambda: (space.sizes(), space.plan.sizes()) == sizes)

    keys("F11", "Ctrl+F")
    assert panels_in_sight(space) == everything and space.retailers.search.hasFocus()
    keys("F9", "F12", "Ctrl+1")
    assert panels_in_sight(space) == {"map", "tables"}
    space.reveal_input("economics.price")
    assert panels_in_sight(space) == everything

    assert space.map.shade.isVisible()
    keys("F12")
    planner.window.files.start_empty()
    assert panels_in_sight(space) == everything
    planner.until(lambda: not space.map.shade.isVisible())


@pytest.mark.slow
def test_cancel_is_acknowledged_and_holds_for_work_that_ignores_it(planner, monkeypatch):
    page, activity, go_on = planner.space.pages["Risk"], planner.window.activity, threading.Event()
    monkeypatch.setattr(page, "job", lambda *_: lambda _: go_on.wait(10) and Section("Late"))
    planner.space.bring_up(page)
    press(activity, "Cancel")
    said = activity.findChild(QLabel).text()
    go_on.set()
    planner.until(lambda: not page.runner.busy)
    assert (said, page.status.text(), page.section) == ("Stopping…", "Stopped.", None)


def test_details_give_the_places_of_few_plans_only():
    scenarios = (
        engine.example("us"),
        engine.example("today").with_values({"network.warehouses": None}),
    )
    few, many = (details(engine.solve(each), Numbers()).tables[0] for each in scenarios)
    assert few.rows[0][0] == "Where"
    assert len(many.headers) == 6 and len(many.rows) == len(many.kinds)
    assert [row[0] for row in many.rows[:2]] == ["Expected profit", "Against today"]
