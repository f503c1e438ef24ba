"""Starting, opening and saving scenarios, without ever losing one."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, QLocale, QObject, QStandardPaths, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

import engine
from engine.analysis.paper import random_network
from engine.errors import InputError, WriteError
from engine.files.scenario_file import SCENARIO_SUFFIXES, SUFFIX, TABLE_SUFFIXES
from engine.model.edits import in_unit, without_assumptions
from engine.presentation.text import printable
from gui.analysis.pages import OPENABLE
from gui.shell.storage import preferences, remember_file
from gui.state.document import Document
from gui.state.tasks import Runner
from gui.widgets.basics import ask

RETRY, RENAME, CANCEL = "Retry", "Choose another name…", "Cancel"


def uses_miles() -> bool:
    return (
        QLocale().measurementSystem() != QLocale.MeasurementSystem.MetricSystem
        or QLocale().name() == "C"
    )


def finish_typing() -> None:
    """A shortcut does not move the focus, so a value that is being typed would be left out."""
    if (focused := QApplication.focusWidget()) is not None:
        focused.clearFocus()
        if focused.isVisible():  # a cell's editor has closed by now
            focused.setFocus()


class Files(QObject):
    # The file is not a scenario, but may be a store list.
    table_opened = Signal(Path)
    saved = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self.document, self.window = document, window
        self._opener, self._saver = Runner(self), Runner(self)

    def may_discard(self) -> bool:
        """Offer to save unsaved work. False if the planner would rather stay."""
        finish_typing()
        if self.document.history.isClean():
            return True
        answer = ask(
            self.window,
            f"Save your changes to “{self.document.title}”?",
            "",
            ("Save", "Don't save", CANCEL),
        )
        return self.save() if answer == "Save" else answer != CANCEL

    def start_empty(self, geographic: bool = True) -> None:
        if self.may_discard():
            middle = (0, 0) if not geographic else (-94.6, 39.1) if uses_miles() else (8.7, 50.1)
            scenario = in_unit(
                engine.Scenario.with_defaults(middle, geographic), "mi" if uses_miles() else "km"
            )
            scenario = without_assumptions(scenario, scenario)
            self._adopt(scenario.with_values({"currency": QLocale().currencySymbol()[:8] or "$"}))

    def open_example(self, name: str) -> None:
        if self.may_discard():
            self._adopt(engine.example(name), is_example=True)

    def start_random(self, size: int, map_size: int, seed: int) -> None:
        if self.may_discard():
            self._opener.start(
                "Generating",
                lambda _: random_network(size, map_size, seed),
                self._adopt,
                partial(self._refuse, "The network could not be made."),
            )

    def choose_and_open(self) -> None:
        path = self.choose("Open", f"{OPENABLE};;All files (*)")
        if path is not None:
            self.open(path)

    def open(self, path: Path) -> None:
        """The present scenario stays until the new one has been read."""

        def failed(error: Exception) -> None:
            from engine.workbook.reopen import NotAReport

            if isinstance(error, NotAReport):
                self.table_opened.emit(path)
            else:
                remember_file(path, keep=False)
                self._refuse(f"“{path.name}” could not be opened.", error)

        def done(scenario: engine.Scenario) -> None:
            if self.may_discard():
                # A report is never saved over: its scenario goes to a file of its own.
                self._adopt(scenario, None if path.suffix.lower() in TABLE_SUFFIXES else path)
                remember_file(path)

        if path.suffix.lower() in set(TABLE_SUFFIXES) - {".xlsx", ".xlsm"}:
            self.table_opened.emit(path)
        else:
            self._opener.start("Opening", lambda _: engine.load(path), done, failed)

    def save(self) -> bool:
        finish_typing()
        return self._save_to(self.document.path) if self.document.path else self.save_as()

    def save_as(self) -> bool:
        finish_typing()
        path = self.choose_target("Save as", f"Depotwise scenarios (*{SUFFIX})", SCENARIO_SUFFIXES)
        return path is not None and self._save_to(path)

    def choose(self, title: str, kinds: str) -> Path | None:
        return self._noted(
            QFileDialog.getOpenFileName(self.window, title, str(self._folder()), kinds)[0]
        )

    def choose_target(
        self, title: str, kinds: str, suffixes: tuple[str, ...], name: str = ""
    ) -> Path | None:
        """A file to write, with the first of `suffixes` added unless it has one of them."""
        stem = "".join(
            " " if letter in '<>:"/\\|?*' else letter
            for letter in printable(name or self.document.title)
        )
        offered = self._folder() / f"{stem.strip(' .')[:80] or 'Untitled'}{suffixes[0]}"
        path = self._noted(QFileDialog.getSaveFileName(self.window, title, str(offered), kinds)[0])
        if path is None or path.suffix.lower() in suffixes:
            return path
        path = path.with_name(path.name + suffixes[0])
        replace = (
            not path.exists()
            or ask(self.window, f"Replace “{path.name}”?", "", ("Replace", CANCEL)) != CANCEL
        )
        return path if replace else None

    def after_failure(
        self, error: Exception, retry: Callable[[], object], rename: Callable[[], object]
    ) -> object:
        """Offer to try a failed write again, or under another name."""
        if isinstance(error, InputError):
            self._refuse("The file was not written.", error)
        if not isinstance(error, WriteError):
            return False
        answer = ask(
            self.window, f"“{error.path.name}” {error.reason}", "", (RETRY, RENAME, CANCEL)
        )
        return retry() if answer == RETRY else rename() if answer == RENAME else False

    def _save_to(self, path: Path) -> bool:
        """Waits for the write, with the window still painting but taking no input."""
        scenario, loop = self.document.scenario, QEventLoop()
        outcome: list[Exception | None] = []

        self._saver.start("", lambda _: engine.save(scenario, path), outcome.append, outcome.append)
        self._saver.changed.connect(loop.quit)
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        self._saver.changed.disconnect(loop.quit)
        if not outcome:  # the window was closed meanwhile
            return False
        if outcome[0] is not None:
            return bool(self.after_failure(outcome[0], partial(self._save_to, path), self.save_as))
        self.document.path, self.document.example = path, None
        self.document.history.setClean()
        remember_file(path)
        self.saved.emit()
        return True

    def _adopt(
        self, scenario: engine.Scenario, path: Path | None = None, is_example: bool = False
    ) -> None:
        self._opener.drop()
        self.document.reset(scenario, path, is_example)

    def _refuse(self, what: str, error: Exception) -> None:
        if isinstance(error, InputError):
            ask(self.window, what, str(error))

    def _folder(self) -> Path:
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        return (
            self.document.path.parent
            if self.document.path
            else Path(str(preferences().value("folder", documents)))
        )

    def _noted(self, name: str) -> Path | None:
        if name:
            preferences().setValue("folder", str(Path(name).parent))
        return Path(name) if name else None
