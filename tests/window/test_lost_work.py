"""Exports that overlap, shared and locked files, and shutting down: none may lose work."""

import threading
from unittest.mock import Mock

import pytest
from PySide6.QtCore import SIGNAL
from PySide6.QtWidgets import QApplication

import engine
from engine.files import disk
from engine.solvers.solve import solve_single
from gui.shell.storage import recent_files, remember_file
from tests.support import case
from tests.window.planner import keys, press


def hold(monitor, gate):
    while not gate.wait(0.005):
        monitor.step()


@pytest.fixture
def small(new_planner):
    return new_planner(case("pooling"))


@pytest.fixture
def gate(monkeypatch):
    """Reports are held up until this is set. They are scenario files, which are quick to write."""
    gate = threading.Event()

    def write_report(result, path, sections, numbers, monitor):
        hold(monitor, gate)
        engine.save(result.scenario, path)

    monkeypatch.setattr("engine.workbook.report.write_report", write_report)
    yield gate
    gate.set()


def export_before_the_answer(planner, gate, name="report.json"):
    def solve(scenario, monitor):
        hold(monitor, gate)
        return solve_single(scenario, monitor)

    planner.monkeypatch.setattr("gui.state.solver.solve_single", solve)
    planner.document.edit("Edit", planner.scenario.with_values({"economics.price": 333}))
    planner.document.history.setClean()
    planner.window.import_export.export_report(planner.folder / name)
    return planner.folder / name


def said(planner):
    return planner.space.banner.text.text()


@pytest.mark.slow
def test_a_second_export_waits_for_the_first(small, gate):
    small.window.import_export.export_report(small.folder / "report.json")
    template = small.will_choose_file("list.xlsx")
    small.window.import_export.save_template()
    gate.set()
    small.until(lambda: "Saved “list.xlsx”" in said(small))
    assert "Saved “report.json”" in said(small) and template.exists()
    assert engine.load(small.folder / "report.json") == small.scenario


@pytest.mark.slow
@pytest.mark.parametrize("solved", [True, False])
def test_closing_finishes_an_export_unless_told_otherwise(small, gate, solved):
    path = small.folder / "report.json"
    if solved:
        small.window.import_export.export_report(path)
    else:
        export_before_the_answer(small, gate)
    seen = small.when_asked("Keep working")
    assert not small.window.close() and "report.json" in seen[0]
    small.when_asked(lambda _: gate.set())
    assert small.window.close() and engine.load(path) == small.scenario


@pytest.mark.slow
def test_an_export_can_be_abandoned_on_closing(small, gate):
    path = export_before_the_answer(small, gate)
    seen = small.when_asked("Close without")
    assert small.window.close() and seen and not path.exists()


@pytest.mark.slow
def test_waiting_exports_outlive_their_scenario(small, gate):
    paths = [export_before_the_answer(small, gate, name) for name in ("a.json", "b.json")]
    small.window.files.start_empty()
    gate.set()
    small.qtbot.waitUntil(lambda: "Saved “b.json”" in said(small))
    assert [engine.load(path).economics.price for path in paths] == [333, 333]


@pytest.mark.slow
@pytest.mark.parametrize("solved", [True, False])
def test_a_cancelled_export_says_so(small, gate, solved):
    if solved:
        small.window.import_export.export_report(small.folder / "report.json")
    else:
        export_before_the_answer(small, gate)
    press(small.window.activity, "Cancel")
    small.qtbot.waitUntil(lambda: "“report.json” was not written" in said(small))
    assert small.window.close()


@pytest.mark.slow
def test_saving_over_another_windows_work_asks_first(new_planner, tmp_path):
    path = tmp_path / "plan.depotwise"
    engine.save(case("pooling"), path)
    first, second = new_planner(), new_planner()
    for planner, price in ((first, 301), (second, 302)):
        planner.window.files.open(path)
        planner.until(lambda planner=planner: planner.document.path)
        planner.document.edit("Edit", planner.scenario.with_values({"economics.price": price}))
    assert first.window.files.save() and first.window.files.save()
    seen = second.when_asked("Cancel")
    assert not second.window.files.save() and "another window" in seen[0]
    assert engine.load(path).economics.price == 301
    second.when_asked("Replace")
    assert second.window.files.save()
    own = first.will_choose_file("mine.depotwise")
    first.when_asked("Save under another name")
    assert first.window.files.save()
    assert [engine.load(file).economics.price for file in (own, path)] == [301, 302]


@pytest.mark.slow
def test_reopening_the_open_file_keeps_what_is_saved_on_the_way(small):
    path = small.will_choose_file("plan.depotwise")
    small.window.files.save()
    small.document.edit("Edit", small.scenario.with_values({"economics.price": 333}))
    small.when_asked("Save")
    small.window.files.open(path)
    small.until(lambda: not small.document.history.count())
    assert small.scenario.economics.price == 333


@pytest.mark.slow
@pytest.mark.parametrize("may_ask", [True, False])
def test_shutting_windows_down_asks_and_keeps_a_copy(small, may_ask):
    assert QApplication.instance().receivers(SIGNAL("commitDataRequest(QSessionManager&)"))
    small.document.edit("Edit", small.scenario.with_values({"economics.price": 333}))
    session = Mock(allowsInteraction=lambda: may_ask)
    seen = small.when_asked("Cancel")
    small.window.prepare_for_shutdown(session)
    assert bool(seen) == session.cancel.called == may_ask
    assert engine.load(small.window.recovery.copy.file).economics.price == 333


def lock_files(monkeypatch):
    def locked(*_):
        raise PermissionError

    monkeypatch.setattr(disk, "_open_shared", locked)


def test_a_locked_file_can_be_retried_and_stays_in_recent(small):
    path = small.folder / "plan.depotwise"
    engine.save(small.scenario, path)
    remember_file(path)
    with pytest.MonkeyPatch.context() as excel:
        lock_files(excel)
        seen = small.when_asked("Cancel")
        small.window.files.open(path)
        small.until(lambda: seen)
        assert recent_files() == [path]
        small.when_asked(lambda box: (excel.undo(), press(box, "Retry")))
        small.window.files.open(path)
        small.until(lambda: small.document.path == path)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "kept"), [("deleted.json", False), ("drive/plan.json", True)])
def test_recent_forgets_a_deleted_file_but_not_an_absent_drive(small, name, kept):
    remember_file(small.folder / name)
    seen = small.when_asked("OK")
    small.window.files.open(small.folder / name)
    small.until(lambda: seen)
    assert bool(recent_files()) == kept


@pytest.mark.slow
def test_a_locked_store_list_can_be_retried(small):
    small.will_choose_file("stores.csv").write_text("name,x,y,demand,sd\nA,0,0,9,1\nB,9,9,7,1\n")

    def retry(dialog):
        small.until(lambda: not dialog.runner.busy)
        excel.undo()
        press(dialog, "Retry")
        small.until(dialog.confirm.isEnabled)
        press(dialog, "Import")

    with pytest.MonkeyPatch.context() as excel:
        lock_files(excel)
        small.when_asked(retry)
        small.space.map.setFocus()
        keys("Ctrl+I")
    assert small.scenario.retailers["mean"].tolist() == [9, 7]
