"""A running copy of unsaved work, which outlives the process if that is killed."""

import contextlib
import secrets
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

import engine
from engine.errors import InputError, WriteError
from engine.files.disk import write_bytes
from engine.files.home import data_folder
from engine.files.scenario_file import SUFFIX
from gui.state.document import Document
from gui.state.tasks import Runner

_PAUSE_MS = 1000


class Copy:
    """One window's recovery copy. Its lock tells other windows that this one is still alive."""

    def __init__(self, name: str) -> None:
        self.file = data_folder("recovery") / f"{name}{SUFFIX}"
        self._origin = self.file.with_suffix(".origin")
        self.lock = QLockFile(str(self.file.with_suffix(".lock")))
        self.lock.setStaleLockTime(0)  # stale only once its process has gone

    @property
    def origin(self) -> Path | None:
        """The file that the work belongs to, if it was ever saved."""
        name = self._read_origin()[0]
        return Path(name) if name else None

    @property
    def fingerprint(self) -> str:
        """The fingerprint of the work's own file, as it was when the work began."""
        return self._read_origin()[2]

    def write(self, scenario: engine.Scenario, origin: Path | None, fingerprint: str) -> None:
        write_bytes(self._origin, f"{origin or ''}\n{fingerprint}".encode(errors="replace"))
        engine.save(scenario, self.file)

    def remove(self) -> None:
        for file in (self.file, self._origin):
            with contextlib.suppress(OSError):
                file.unlink(missing_ok=True)

    def _read_origin(self) -> tuple[str, str, str]:
        with contextlib.suppress(OSError, ValueError):
            return self._origin.read_text(encoding="utf-8").partition("\n")
        return "", "", ""


class Recovery(QObject):
    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.copy = Copy(secrets.token_hex(6))
        self.copy.lock.tryLock(0)
        self.runner = Runner(self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._write)
        document.changed.connect(self._schedule)
        document.amended.connect(self._schedule)
        document.history.cleanChanged.connect(self._schedule)

    def abandoned(self) -> Copy | None:
        """The newest copy that a window left behind, locked for this one."""
        files = sorted(
            data_folder("recovery").glob(f"*{SUFFIX}"), key=lambda file: -file.stat().st_mtime
        )
        copies = (Copy(file.stem) for file in files if file != self.copy.file)
        return next((copy for copy in copies if copy.lock.tryLock(0)), None)

    def restore(self, copy: Copy) -> None:
        """Take over a copy. Raises `InputError` if it cannot be read, and then keeps the file."""
        try:
            scenario = engine.load(copy.file)
        except InputError:
            copy.file.replace(copy.file.with_suffix(".damaged"))
            raise
        self.close()
        self.copy = copy
        self.document.reset(scenario, copy.origin)
        self.document.fingerprint = copy.fingerprint
        self.document.history.resetClean()

    def write_now(self) -> None:
        """Bring the copy up to date before returning."""
        document = self.document
        self.runner.shut_down()
        if document.history.isClean():
            self.copy.remove()
            return
        try:
            self.copy.write(document.scenario, document.path, document.fingerprint)
        except WriteError as error:
            self._warn(error)

    def close(self) -> None:
        self._pause.stop()
        self.runner.shut_down()
        self.copy.remove()
        self.copy.lock.unlock()

    def _schedule(self) -> None:
        if not self._pause.isActive():  # so that steady editing cannot put it off for ever
            self._pause.start()

    def _write(self) -> None:
        scenario, origin, copy = self.document.scenario, self.document.path, self.copy
        fingerprint = self.document.fingerprint
        if self.runner.busy:
            self._pause.start()
        elif self.document.history.isClean():
            copy.remove()
        else:
            self.runner.start(
                "", lambda _: copy.write(scenario, origin, fingerprint), lambda _: None, self._warn
            )

    def _warn(self, error: Exception) -> None:
        self.document.refused.emit(f"Your work is not being backed up, so save it often. {error}")
