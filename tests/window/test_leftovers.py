"""What an edit put on screen goes when it has served, and nothing moves under the pointer."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from engine.scenario.edits.places import with_new_retailers
from gui.state.starting import empty_scenario
from tests.window.planner import press

STORES = "name,lat,lon,mean,sd\nA,41.9,-87.6,50,5\nB,39.8,-86.2,60,6\n"
SITES = "name,lat,lon\nDepot,40,-88\n"


def import_table(planner, noun):
    def confirm(dialog):
        planner.until(dialog.confirm.isEnabled)
        dialog.confirm.click()

    planner.will_choose_file("table.csv").write_text(SITES if noun == "site" else STORES)
    planner.when_asked(confirm)
    if noun == "site":
        planner.window.import_export.choose_and_import_network(noun)
    else:
        planner.window.import_export.choose_and_import()


@pytest.mark.slow
@pytest.mark.parametrize(("noun", "empty"), [("store", False), ("store", True), ("site", False)])
def test_the_banner_of_an_import_stays_until_that_import_is_undone(planner, noun, empty):
    banner, history = planner.space.banner.text, planner.document.history
    if empty:
        planner.window.files.start_empty()
    import_table(planner, noun)
    planner.activate()
    planner.enter("economics.price", "130")
    history.undo()
    assert banner.text().startswith("Imported")
    history.undo()
    assert not banner.text().startswith("Imported")
    assert banner.text().startswith("Import a store list") == empty


def test_setting_todays_source_leaves_nothing_selected(planner):
    planner.choose("Data", "Today's network")
    assert len(planner.document.selection) == len(planner.scenario.retailers)
    menu = planner.space.retailers.sources.today
    menu.aboutToShow.emit()
    next(entry for entry in menu.actions() if entry.text() == "Direct").trigger()
    assert planner.scenario.retailers.has("today") and not len(planner.document.selection)
    menu.aboutToShow.emit()
    assert not any(entry.isEnabled() for entry in menu.actions())


@pytest.fixture
def new_study(new_planner):
    return new_planner(with_new_retailers(empty_scenario(True), (-90, 35), ["A", "B"]))


def place_of_inputs(planner):
    QTest.qWait(20)
    inputs = planner.space.inputs
    return inputs.rows["economics.price"].mapTo(inputs.body, QPoint()).y()


@pytest.mark.slow
def test_a_finished_step_is_ticked_and_moves_no_input(new_study):
    place, checklist = place_of_inputs(new_study), new_study.space.inputs.checklist
    new_study.enter("warehouse.opening_cost", "500")
    assert place_of_inputs(new_study) == place
    assert "✓ Opening cost" in [link.text() for link in checklist.findChildren(QPushButton)]


def test_the_last_step_gives_way_to_a_longer_list_only_once_the_pointer_has_left(new_study):
    inputs = new_study.space.inputs
    one_step = {"samples": ["service.level"], "supplier.lat": 30}
    new_study.document.reset(new_study.scenario.with_values(one_step))
    place = place_of_inputs(new_study)
    inputs.setAttribute(Qt.WidgetAttribute.WA_UnderMouse)
    press(inputs.checklist, "Keep")
    new_study.answer()
    assert place_of_inputs(new_study) == place
    inputs.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
    inputs.leaveEvent(None)
    assert place_of_inputs(new_study) > place
