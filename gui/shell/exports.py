"""Writes exports one after another. Each is written, or the planner hears that it was not."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, QUrl, Signal
from PySide6.QtGui import QDesktopServices

from engine.errors import some_of
from engine.monitor import Monitor
from gui.shell.files import Files
from gui.state.tasks import Runner
from gui.widgets.banner import Banner
from gui.widgets.basics import ask, button

_STAY, _ABANDON = "Keep working", "Close without it"


@dataclass(eq=False)
class Export:
    path: Path
    # None while the export waits for the answer that it is to report.
    write: Callable[[Path, Monitor], None] | None
    choose_path: Callable[[], Path | None]
    remark: str = ""


class Exports(QObject):
    emptied = Signal()

    def __init__(self, files: Files, banner: Banner) -> None:
        super().__init__(files)
        self._files, self._banner = files, banner
        self._runner = Runner(self)
        self._queue: list[Export] = []
        self._current: Export | None = None
        # What became of each export since the queue was last empty, so that none hides another.
        self._outcomes: list[str] = []
        self._runner.cancelled.connect(self._cancelled)

    def add(self, export: Export) -> None:
        self._queue.append(export)
        self.advance()

    def advance(self) -> None:
        """Start the first export that is ready, unless one is being written."""
        if self._current is None:
            self._current = next((export for export in self._queue if export.write), None)
            if self._current is not None:
                self._start(self._current)

    def give_up(self, export: Export, reason: str = "") -> None:
        self._end(export, f"“{export.path.name}” was not written{reason}.", written=False)

    def may_close(self) -> bool:
        """Wait for the exports that are under way. False if the planner would rather stay."""
        if not self._queue:
            return True
        names = some_of([f"“{export.path.name}”" for export in self._queue])
        answer = ask(
            self._files.window,
            f"Still exporting {names}.",
            "Depotwise will close as soon as that is done.",
            (_ABANDON, _STAY),
            until=self.emptied,
        )
        return answer != _STAY

    def _start(self, export: Export) -> None:
        path, write = export.path, export.write
        assert write is not None

        def done(_: object) -> None:
            self._end(export, f"Saved “{path.name}”. {export.remark}".strip(), written=True)

        def write_to(target: Path | None) -> bool:
            if target is not None:
                export.path = target
                self._start(export)
            return target is not None

        def failed(error: Exception) -> None:
            if not self._files.after_failure(
                error, lambda: write_to(path), lambda: write_to(export.choose_path())
            ):
                self.give_up(export)

        self._runner.start("Exporting", lambda monitor: write(path, monitor), done, failed)

    def _cancelled(self) -> None:
        if self._current is not None:
            self.give_up(self._current, ", because you cancelled it")

    def _end(self, export: Export, outcome: str, written: bool) -> None:
        self._queue.remove(export)
        if export is self._current:
            self._current = None
        self._outcomes.append(outcome)
        text = " ".join(self._outcomes)
        if written:
            url = QUrl.fromLocalFile(str(export.path))
            label = "Open it" if len(self._outcomes) == 1 else "Open the last"
            show = button(label, lambda: QDesktopServices.openUrl(url), "primary")
            self._banner.announce(text, [show])
        else:
            self._banner.announce(text, role="warning")
        self.advance()
        if not self._queue:
            self._outcomes.clear()
            self.emptied.emit()
