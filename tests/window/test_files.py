"""Opening, saving, importing and exporting, and never losing work."""

import contextlib
import importlib
import pkgutil
import subprocess
import sys
import threading
from pathlib import Path

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QObject, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox, QTextBrowser

import engine
import gui
from engine.scenario.edits.starting import as_samples
from engine.scenario.merge.records import Mode
from gui.shell import help as help_pages
from gui.shell.failures import FailureReporter
from gui.shell.recovery import Copy
from gui.shell.storage import data_folder, recent_files
from gui.state.tasks import Runner
from gui.widgets.guard import overrides
from tests.support import ROOT, case, scattered
from tests.window.planner import LEFT, NO_KEYS, keys, press, write


def workers():
    return [thread.name for thread in threading.enumerate() if thread.name == "Depotwise: Solving"]


def test_save_takes_what_is_being_typed_and_the_file_reopens(planner):
    path = planner.will_choose_file("Été plan").with_suffix(".depotwise")
    planner.space.inputs.reveal("economics.price")
    keys("Ctrl+A")
    write("140")
    keys("Ctrl+S")
    assert engine.load(path).economics.price == 140 and not planner.window.isWindowModified()
    assert recent_files() == [path]
    planner.when_asked("All year")
    keys("Ctrl+N")
    assert planner.space.answer.headline.text() == "No retailers yet" and planner.scenario.all_year
    planner.window.activateWindow()  # as a window manager does when a dialog closes
    planner.until(planner.window.isActiveWindow)
    planner.will_choose_file(path.name)
    keys("Ctrl+O")
    planner.until(lambda: planner.document.path == path)
    assert planner.answer().scenario.economics.price == 140


def test_closing_with_unsaved_work_asks_first(planner):
    planner.enter("economics.price", "140")
    planner.when_asked("Cancel")
    assert not planner.window.close()
    path = planner.will_choose_file("kept.depotwise")
    planner.when_asked("Save")
    assert planner.window.close() and engine.load(path).economics.price == 140


def test_a_bad_file_is_explained_and_changes_nothing(planner):
    before = planner.scenario
    planner.will_choose_file("bad.depotwise").write_text('{"format": 1')
    seen = planner.when_asked("OK")
    keys("Ctrl+O")
    planner.until(lambda: seen)
    assert "cut short" in seen[0] and planner.scenario is before


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["close", "open"])
def test_a_long_solve_is_cancelled_and_joined(planner, ending):
    planner.document.reset(
        scattered(3000).with_values({"network.warehouses": 40, "search.time_limit": 600})
    )
    planner.until(lambda: planner.solver.result and "network" in planner.solver.result.plans)
    assert workers()
    if ending == "close":
        planner.window.close()
    else:
        planner.window.files.start_empty()
    assert not workers()


def test_cancel_keeps_the_best_network_so_far(planner):
    planner.document.reset(
        scattered(1000).with_values({"network.warehouses": 20, "search.time_limit": 600})
    )
    planner.until(planner.window.activity.isVisible)
    press(planner.window.activity, "Cancel")
    assert planner.answer().plans["network"].status == "cancelled"
    assert "stopped" in planner.space.answer.certainty.text()


def test_a_run_ends_in_one_outcome_and_a_stale_one_in_none(qtbot):
    owner, heard, gate = QObject(), [], threading.Event()
    runner = Runner(owner)
    runner.cancelled.connect(lambda: heard.append("cancelled"))

    def refuse(_):
        raise engine.InputError.at("", "failed")

    runner.start("", lambda _: gate.wait() and "stale", heard.append, heard.append)
    for work in (lambda _: "done", refuse, lambda monitor: gate.wait() and monitor.step()):
        runner.start("", work, heard.append, lambda error: heard.append(str(error)))
        if len(heard) == 2:
            runner.stop()
            gate.set()
        qtbot.waitUntil(lambda: not runner.busy)
    runner.shut_down()
    QApplication.processEvents()
    assert heard == ["done", "failed", "cancelled"]


@pytest.mark.slow
def test_closing_right_after_an_edit_draws_nothing_on_a_freed_canvas(drawn_map, planner, qtbot):
    planner.enter("economics.price", "140")
    planner.map.zoom(2)
    planner.when_asked("Don't save")
    assert planner.window.close()
    qtbot.wait(150)
    assert not list(data_folder("recovery").iterdir())


KILLED = """
import os
from PySide6.QtTest import QTest
from gui.shell.application import start_application
application = start_application()
from gui.shell.window import MainWindow
window = MainWindow("us")
window.document.edit("Edit", window.document.scenario.with_values({"economics.price": 333}))
while not window.recovery.copy.file.exists():
    application.processEvents()
os._exit(9)
"""


@pytest.mark.slow
def test_work_comes_back_after_the_process_is_killed(new_planner):
    assert (
        subprocess.run(
            [sys.executable, "-c", KILLED], cwd=ROOT, timeout=120, capture_output=True
        ).returncode
        == 9
    )
    planner = new_planner()
    planner.when_asked("Restore")
    assert planner.window.offer_recovery()
    assert planner.scenario.economics.price == 333 and planner.window.isWindowModified()
    assert not new_planner().window.offer_recovery()  # that copy now belongs to a living window


def test_work_that_another_window_left_behind_is_restored(planner):
    left = Copy("abandoned")
    left.write(planner.scenario.with_values({"economics.price": 333}), None, "")
    planner.when_asked("Restore")
    assert planner.window.offer_recovery()
    assert planner.scenario.economics.price == 333 and planner.window.isWindowModified()


@pytest.mark.slow
def test_an_unexpected_error_is_logged_and_shown_and_the_document_survives(planner, monkeypatch):
    reporter = FailureReporter(planner.window)
    monkeypatch.setattr(sys, "excepthook", reporter.report)
    with monkeypatch.context() as patch:
        patch.setattr("gui.state.solver.solve_single", lambda *_: 1 / 0)
        planner.enter("economics.price", "140")
        planner.until(reporter.box.isVisible)
    assert (
        "ZeroDivisionError" in reporter.box.text()
        and "Traceback" in reporter.log_file.read_text("utf-8")
    )
    press(reporter.box, "OK")
    press(planner.space.answer, "Solve again")
    assert planner.answer().scenario.economics.price == 140


def test_an_error_in_an_event_handler_does_not_crash_the_program(planner, qtbot, monkeypatch):
    monkeypatch.setattr("gui.map.view.target_at", lambda *_: [][0])
    with qtbot.capture_exceptions() as errors, contextlib.suppress(IndexError):
        QTest.mousePress(planner.map, LEFT)
    assert all(kind is IndexError for kind, *_ in errors) and planner.window.isVisible()
    for module in pkgutil.walk_packages(gui.__path__, "gui."):
        for cls in vars(importlib.import_module(module.name)).values():
            if isinstance(cls, type) and cls.__module__ == module.name:
                assert all(hasattr(vars(cls)[name], "__wrapped__") for name in overrides(cls)), cls


@pytest.mark.slow
def test_the_layout_is_remembered(new_planner):
    first = new_planner()
    first.space.plan.setSizes([250, 350])
    first.space.inputs.folds["Advanced"].header.click()
    first.window.close()
    second = new_planner()
    assert second.space.plan.sizes()[0] < second.space.plan.sizes()[1]
    assert second.space.inputs.folds["Advanced"].header.isChecked()


def test_a_dropped_store_list_is_corrected_in_the_dialog_and_imported_in_one_step(planner):
    before, path = planner.scenario, planner.folder / "Läden.csv"
    path.write_text(
        "Shop;Lat;Lon;Need\nA;-87,63;41,88;50\nB;-86,16;39,77;many\nC;-83,05;42,33;70\n"
    )

    def correct(dialog):
        planner.until(lambda: dialog.draft.questions)
        assert not dialog.confirm.isEnabled()
        dialog.preview.grid.assigned.emit(3, "mean")
        QTest.keyClicks(dialog.options.controls["cv"], "20")
        planner.until(lambda: dialog.skip.isVisible() and not dialog.draft.questions)
        assert "not a number" in dialog.preview.grid.model().index(1, 3).data(
            Qt.ItemDataRole.ToolTipRole
        )
        press(dialog, "Swap latitude")
        dialog.skip.click()
        planner.until(dialog.confirm.isEnabled)
        press(dialog, "Import 2 retailers")

    planner.when_asked(correct)
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile(str(path))])
    planner.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, mime, LEFT, NO_KEYS))
    planner.until(lambda: planner.scenario is not before)
    assert planner.scenario.to_dict()["retailers"][1] == {
        "name": "C",
        "lat": 42.33,
        "lon": -83.05,
        "mean": 70,
        "sd": 14,
    }
    assert (
        planner.scenario.freight.direct.fixed == 0
        and planner.scenario.economics.wholesale_price is None
    )
    planner.document.history.undo()
    assert planner.scenario is before


@pytest.mark.slow
def test_a_pasted_list_is_appended_once_its_towns_are_settled(planner):
    def settle(dialog):
        planner.until(lambda: dialog.draft.unsettled)
        planner.when_asked("Use this town")
        press(dialog, "Settle")
        planner.until(dialog.confirm.isEnabled)
        dialog.mode.pick(Mode.ADD)
        planner.until(dialog.confirm.isEnabled)
        press(dialog, "Import")

    QApplication.clipboard().setText("Store\tTown\tDemand\tSD\nNew\tSpringfield\t10\t2\n")
    planner.table.setFocus()
    planner.when_asked(settle)
    keys("Ctrl+V")
    assert len(planner.scenario.retailers) == 25 and planner.scenario.retailers.point(
        24
    ) == pytest.approx((-93.3, 37.2), abs=0.05)


@pytest.mark.slow
def test_a_history_sets_demand_and_correlation(planner):
    planner.will_choose_file("stores.csv").write_text("name,x,y\nA,0,0\nB,9,9\n")
    (planner.folder / "sales.csv").write_text("store,week,units\nA,1,10\nA,2,20\nB,1,5\nB,2,7\n")

    def add_history(dialog):
        planner.will_choose_file("sales.csv")
        press(dialog, "Estimate from")
        planner.until(dialog.confirm.isEnabled)
        press(dialog, "Import")

    planner.when_asked(add_history)
    keys("Ctrl+I")
    assert planner.answer().scenario.retailers["mean"].tolist() == [15, 6]
    assert planner.scenario.demand.correlation == pytest.approx(1)


@pytest.mark.slow
def test_a_workbook_that_is_open_in_excel_can_be_retried(planner, monkeypatch):
    path, original = planner.will_choose_file("Report.xlsx"), Path.replace
    path.write_text("old")

    def locked(self, target):
        if target.suffix == ".xlsx":
            raise PermissionError
        return original(self, target)

    def close_excel(box):
        assert (
            isinstance(box, QMessageBox)
            and "open in Excel" in box.text()
            and path.read_text() == "old"
        )
        monkeypatch.setattr(Path, "replace", original)
        press(box, "Retry")

    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr("engine.files.disk._REPLACE_PAUSES_S", ())
    planner.when_asked(close_excel)
    keys("Ctrl+E")
    planner.until(lambda: "Saved" in planner.space.banner.text.text())
    planner.window.files.open(path)
    planner.until(lambda: planner.document.example is None)
    assert planner.scenario == as_samples(engine.example("us")) and planner.document.path is None


@pytest.mark.slow
def test_analyses_run_when_shown_go_stale_on_an_edit_and_reach_the_report(planner):
    risk, what_if, break_even, gains, comparison, ranking, _ = planner.space.analyses
    for page in (risk, what_if, gains, ranking):
        planner.space.bring_up(page)
        planner.until(lambda page=page: page.current)
        assert not page.view.canvas.grab().isNull()
    grid = ranking.view.grids[0]
    planner.until(grid.isVisible)
    grid.setFocus()
    keys("Down")
    assert planner.scenario.retailers["name"][planner.document.selection].tolist() == ["St. Louis"]

    planner.space.bring_up(comparison)
    engine.save(planner.scenario, planner.will_choose_file("Spring.depotwise"))
    planner.enter("economics.price", "130")
    press(comparison, "Compare with a file")
    planner.until(lambda: comparison.current)
    assert comparison.section.tables[0].rows == [["Selling price", "$120.00", "$130.00"]]
    assert "Out of date" in risk.status.text()
    planner.space.bring_up(break_even)
    planner.until(lambda: break_even.current)
    path = planner.will_choose_file("Report.xlsx")
    keys("Ctrl+E")
    planner.until(lambda: "out of date: What-if" in planner.space.banner.text.text())
    analyses = openpyxl.load_workbook(path).sheetnames[3:6]
    assert analyses == ["Risk", "Break-even", "Comparison"]


@pytest.mark.slow
def test_a_random_network_comes_from_the_file_menu(new_planner):
    planner = new_planner(case("pooling"))
    planner.when_asked("Create")
    next(
        a
        for a in planner.window.findChildren(type(planner.window.menus.save))
        if "Random" in a.text()
    ).trigger()
    planner.until(lambda: len(planner.scenario.retailers) == 50)
    assert "Random network" in planner.window.windowTitle()


@pytest.mark.slow
def test_the_guide_and_the_credits_open_offline(planner):
    assert (
        "warehouse" in help_pages.show_manual(planner.window).findChild(QTextBrowser).toPlainText()
    )
    assert "GeoNames" in help_pages.show_about(planner.window).findChild(QTextBrowser).toPlainText()


@pytest.mark.slow
def test_a_file_whose_opening_is_cancelled_is_not_opened(planner, monkeypatch, tmp_path):
    before, gate = planner.scenario, threading.Event()
    monkeypatch.setattr(engine, "load", lambda _: gate.wait(10) and engine.example("europe"))
    planner.window.files.open(tmp_path / "Slow.depotwise")
    press(planner.window.activity, "Cancel")
    at_once = planner.window.activity.isHidden()
    gate.set()
    planner.until(lambda: not workers())
    planner.qtbot.wait(10)
    assert at_once and planner.scenario is before
