"""Proves that a bundle is whole: it opens the window and does each main job once."""

import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

import engine
import resources
from engine.forecasting import forecast
from engine.importing.sheets.source import Source
from engine.places.postcodes import postcode_point
from engine.plans.kinds import PlanKind
from engine.workbook.template import write_template
from gui.importing.dialog import ImportDialog
from gui.shell.window import MainWindow
from gui.state.tasks import shut_down_all
from gui.widgets.theme import icon
from resources.licences import licence_text

_PATIENCE_S = 90


def self_check(folder: Path | None) -> int:
    """Try the program from end to end, and return the exit code.

    It leaves its files, a screenshot and self-check.txt in `folder`.
    """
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
    # The report must be compared with a scenario that no search is still adding to.
    solver.options.find()
    _wait(lambda: not solver.options.at_work, "the options were not found")
    _expect(document.scenario.options is not None, "no options were kept")
    yield "imported a workbook, and solved it with Q-search, as a network and for its options"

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

    _expect(postcode_point("10115", "DE") is not None, "the postcodes are missing")
    quarters = np.tile([[10.0, 20.0], [30.0, 60.0], [20.0, 40.0], [40.0, 80.0]], (8, 1))
    year = forecast(quarters, season=4)
    _expect(not year.fell_back and np.allclose(year.mean, [100, 200], rtol=0.05), "no forecast")
    yield "found a postcode and made a forecast"

    prove_network()
    yield "proved a network with HiGHS"


def prove_network() -> None:
    """Ask for a network that needs HiGHS, to show that HiGHS works in this build."""
    rules = {"candidates": "retailers", "allow_direct": False, "max_distance": 600, "warehouses": 1}
    scenario = engine.example("us").with_values({f"network.{k}": v for k, v in rules.items()})
    refused = engine.solve(scenario).network
    fewest = None if refused is None else refused.nearest_count
    _expect(fewest is not None, "the fewest warehouses were not found")
    changes = {"network.warehouses": fewest, "search.time_limit": _PATIENCE_S}
    plan = engine.solve(scenario.with_values(changes)).plans.get(PlanKind.NETWORK)
    _expect(plan is not None and plan.status == "proved", "the network was not proved")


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
