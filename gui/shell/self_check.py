"""Proves that a bundle is whole: it opens the window and does each main job once."""

import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

import engine
import resources
from engine.importing.sheets.source import Source
from engine.model.kinds import PlanKind
from engine.workbook.template import write_template
from gui.importing.dialog import ImportDialog
from gui.shell.window import MainWindow
from gui.state.tasks import shut_down_all
from gui.widgets.theme import icon
from resources.licences import licence_text

_PATIENCE_S = 90


def self_check(folder: Path | None) -> int:
    """Leaves its files, a screenshot and self-check.txt in `folder`. Returns the exit code."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ["DEPOTWISE_HOME"] = scratch  # keep away from the user's preferences
        folder = folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        lines: list[str] = []
        failures: list[BaseException] = []
        sys.excepthook = lambda _kind, error, _trace: failures.append(error)
        window = MainWindow("us")
        try:
            lines.extend(f"ok: {step}" for step in _steps(window, folder))
        except Exception as error:
            failures.append(error)
        shut_down_all(window)
        window.recovery.close()
        lines += ["".join(traceback.format_exception(error)) for error in failures]
        lines.append(f"Self-check {'FAILED' if failures else 'passed'}.\n")
        (folder / "self-check.txt").write_text("\n".join(lines), encoding="utf-8")
        if sys.stdout is not None:
            sys.stdout.write("\n".join(lines).encode("ascii", "replace").decode())
    return 1 if failures else 0


def _steps(window: MainWindow, folder: Path) -> Iterator[str]:
    document, solver = window.document, window.solver
    window.show()
    _wait(lambda: solver.finished is not None, "the example was not solved")
    _expect(solver.result is not None and solver.result.optimum.upper_bound is not None, "no proof")
    _expect(window.fontMetrics().inFont("A"), "there is no font, so all text is boxes")
    _expect(not icon("open").pixmap(16).isNull(), "the icons do not load")
    _expect(
        (resources.manual_folder() / "guide.md").exists() and "numpy" in licence_text(),
        "help is missing",
    )
    _expect(window.grab().save(str(folder / "window.png")), "no screenshot")
    yield "opened the window and solved the example"

    stores = folder / "Magasins à importer.xlsx"
    write_template(stores)
    dialog = ImportDialog(window, document, stores.name, partial(Source.open, stores))
    dialog.show()
    _wait(dialog.confirm.isEnabled, "the workbook was not read")
    dialog.confirm.click()
    changes = {"search.method": "q-search", "network.warehouses": 2, "search.time_limit": 1}
    document.edit("Import stores", dialog.scenario.with_values(changes))
    _wait(
        lambda: solver.finished is not None and PlanKind.NETWORK in solver.finished.plans,
        "the stores were not solved",
    )
    yield "imported a workbook, and solved it with Q-search and as a network"

    report = folder / "Rapport d'été.xlsx"
    report.unlink(missing_ok=True)
    window.import_export.export_report(report)
    _wait(report.exists, "the report was not written")
    _expect(engine.load(report) == document.scenario, "the report does not reopen as it was")
    yield "exported a report and reopened it"

    for kind, start in (("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")):
        picture = window.workspace.map.picture(kind)
        _expect(picture.startswith(start), f"the {kind} picture is wrong")
        (folder / f"map.{kind}").write_bytes(picture)
    yield "exported the map as PNG, PDF and SVG"


def _expect(condition: bool, complaint: str) -> None:
    if not condition:
        raise RuntimeError(complaint)


def _wait(condition: Callable[[], bool], complaint: str) -> None:
    deadline = time.monotonic() + _PATIENCE_S
    while not condition():
        _expect(time.monotonic() < deadline, complaint)
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.AllEvents)
        time.sleep(0.01)
    QApplication.processEvents()
