"""Starting, opening and saving scenarios, without ever losing one."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

import engine
from engine.analysis.paper import random_network
from engine.errors import Cancelled, InputError, ReadError, WriteError
from engine.files.disk import fingerprint
from engine.files.scenario_file import SCENARIO_SUFFIXES, SUFFIX, TABLE_SUFFIXES
from engine.presentation.text import printable
from engine.scenario.edits.starting import as_samples
from gui.analysis.pages import OPENABLE
from gui.shell.storage import preferences, remember_file
from gui.state.document import Document, Example
from gui.state.starting import empty_scenario
from gui.state.tasks import Runner
from gui.widgets.basics import ask
from gui.widgets.study_kind import STUDY_KINDS

RETRY, RENAME, CANCEL = "Retry", "Choose another name…", "Cancel"
_SAVE, _DISCARD = "Save", "Don't save"
_KEEP_BOTH = "Save under another name…"


def finish_typing() -> None:
    """Commit a value that is still being typed, since a shortcut does not move the focus."""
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
        self._opener, self._saver = Runner(self, polls=False), Runner(self)

    def may_discard(self) -> bool:
        """Offer to save unsaved work. False if the planner would rather stay."""
        finish_typing()
        if self.document.history.isClean():
            return True
        answer = ask(
            self.window,
            f"Save your changes to “{self.document.title}”?",
            "",
            (_SAVE, _DISCARD, CANCEL),
        )
        return self.save() if answer == _SAVE else answer == _DISCARD

    def choose_and_start_empty(self, geographic: bool = True) -> None:
        """Ask whether the new study is of one season or of all year, and start it."""
        kinds = {label: all_year for all_year, (label, _) in STUDY_KINDS.items()}
        meanings = "\n\n".join(f"{label}: {meaning}" for label, meaning in STUDY_KINDS.values())
        answer = ask(self.window, "What are you planning?", meanings, (*kinds, CANCEL))
        if answer in kinds:
            self.start_empty(geographic, kinds[answer])

    def start_empty(self, geographic: bool = True, all_year: bool = False) -> None:
        if self.may_discard():
            self._adopt(empty_scenario(geographic, all_year=all_year))

    def open_example(self, name: str) -> None:
        if self.may_discard():
            example = Example.named(name)
            self._adopt(example.scenario, example=example)

    def start_random(self, size: int, map_size: int, seed: int) -> None:
        if self.may_discard():
            self._opener.start(
                "Generating",
                lambda _: as_samples(random_network(size, map_size, seed)),
                self._adopt,
                partial(self._refuse, "The network could not be made."),
            )

    def choose_and_open(self) -> None:
        path = self.choose("Open", f"{OPENABLE};;All files (*)")
        if path is not None:
            self.open(path)

    def open(self, path: Path) -> None:
        """Open a file. The present scenario stays until the new one has been read."""

        def read(_: object) -> tuple[str, engine.Scenario]:
            return fingerprint(path), engine.load(path)

        def done(found: tuple[str, engine.Scenario]) -> None:
            known, scenario = found
            had_changes = not self.document.history.isClean()
            if not self.may_discard():
                return
            if had_changes and self.document.history.isClean():
                self.open(path)  # the changes may have been saved to this very file
                return
            # A report is never saved over: its scenario goes to a file of its own.
            self._adopt(scenario, None if path.suffix.lower() in TABLE_SUFFIXES else path)
            self.document.fingerprint = known
            remember_file(path)

        if path.suffix.lower() in set(TABLE_SUFFIXES) - {".xlsx", ".xlsm"}:
            self.table_opened.emit(path)
        else:
            self._opener.start("Opening", read, done, partial(self._not_opened, path))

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

    def _not_opened(self, path: Path, error: Exception) -> None:
        from engine.workbook.reopen.scenario import NotAReport

        what = f"“{path.name}” could not be opened."
        if isinstance(error, NotAReport):
            self.table_opened.emit(path)
        elif isinstance(error, ReadError):
            if ask(self.window, what, str(error), (RETRY, CANCEL)) == RETRY:
                self.open(path)
        else:
            # A missing folder may be on a drive that is only disconnected.
            if os.path.isdir(path.parent) and not os.path.exists(path):  # noqa: PTH110, PTH112
                remember_file(path, keep=False)
            self._refuse(what, error)

    def _save_to(self, path: Path) -> bool:
        """Save, but not over what someone else has written meanwhile without asking."""
        if path != self.document.path or fingerprint(path) in ("", self.document.fingerprint):
            return self._write(path)
        answer = ask(
            self.window,
            f"“{path.name}” has been changed by another window or program since you opened it.",
            "If you replace it, those changes are lost.",
            (_KEEP_BOTH, "Replace", CANCEL),
        )
        return self.save_as() if answer == _KEEP_BOTH else answer != CANCEL and self._write(path)

    def _write(self, path: Path) -> bool:
        scenario = self.document.scenario

        def write(_: object) -> str:
            engine.save(scenario, path)
            return fingerprint(path)

        try:
            written = self._saver.wait_for(write)
        except (Cancelled, InputError, WriteError) as error:
            return bool(self.after_failure(error, partial(self._save_to, path), self.save_as))
        self.document.path, self.document.example = path, None
        self.document.fingerprint = written
        self.document.note_saved(scenario)
        remember_file(path)
        self.saved.emit()
        return True

    def _adopt(
        self, scenario: engine.Scenario, path: Path | None = None, example: Example | None = None
    ) -> None:
        self._opener.drop()
        self.document.reset(scenario, path, example)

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
