"""Work on a background thread. Workers get a snapshot, and never touch a widget."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from engine.errors import Cancelled, InputError, WriteError
from engine.monitor import Monitor

Work = Callable[[Monitor], Any]


@dataclass(eq=False)
class _Run:
    done: Callable[[Any], None]
    failed: Callable[[Exception], None]
    stop: threading.Event = field(default_factory=threading.Event)
    percent: int = -1


class Runner(QObject):
    """Owns one running task. Starting another drops it, so a late answer never arrives.

    A run that is not dropped ends in exactly one of `done`, `failed` or `cancelled`. An unexpected
    exception is also raised again on the GUI thread, where it is logged and shown.
    """

    changed = Signal()
    cancelled = Signal()
    _posted = Signal(object, object)

    def __init__(self, parent: QObject, polls: bool = True) -> None:
        """`polls` says whether this runner's tasks ask their monitor if they should stop."""
        super().__init__(parent)
        self._polls = polls
        # What the window says of the run; nothing for work that need not be shown.
        self.label = ""
        self.progress: float | None = None
        self._run: _Run | None = None
        self._threads: dict[threading.Thread, _Run] = {}
        self._posted.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._run is not None

    def start(
        self,
        label: str,
        work: Work,
        done: Callable[[Any], None],
        failed: Callable[[Exception], None],
    ) -> None:
        self.drop()
        self._run = run = _Run(done, failed)
        self.label, self.progress = label, None
        thread = threading.Thread(target=self._work, args=(run, work), name=f"Depotwise: {label}")
        self._threads = {t: r for t, r in self._threads.items() if t.is_alive()} | {thread: run}
        thread.start()
        self.changed.emit()

    def wait_for(self, work: Work) -> Any:
        """Do some work and return its result, with the window still painting but taking no input.

        Raises
        ------
        Exception
            Whatever the work raised, or `Cancelled` if the window was closed meanwhile.
        """
        loop, outcome = QEventLoop(), Future[Any]()

        def note_outcome(monitor: Monitor) -> None:
            try:
                outcome.set_result(work(monitor))
            except Exception as error:
                outcome.set_exception(error)

        self.start("", note_outcome, lambda _: None, lambda _: None)
        self.changed.connect(loop.quit)
        QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        while self.busy:
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        QGuiApplication.restoreOverrideCursor()
        self.changed.disconnect(loop.quit)
        if not outcome.done():
            raise Cancelled
        return outcome.result()

    def post(self, call: Callable[[], None]) -> None:
        """Have something called on the GUI thread, unless the run is dropped. Workers call this."""
        self._posted.emit(self._threads.get(threading.current_thread()), call)

    def is_dropped(self) -> bool:
        """Whether nobody waits for this worker's answer any more. Workers call this."""
        return self._threads.get(threading.current_thread()) is not self._run

    def stop(self) -> None:
        """Ask the task to end. It may still deliver what it has, unless it never polls."""
        if self._run is None:
            return
        self._run.stop.set()
        if not self._polls:
            self.drop()
            self.cancelled.emit()

    def drop(self) -> None:
        if self._run is not None:
            self._run.stop.set()
            self._run = None
            self.changed.emit()

    def shut_down(self) -> None:
        self.drop()
        for thread in self._threads:
            thread.join()

    def retire(self, heir: QObject | None) -> None:
        """Drop the task without waiting for it. `heir` keeps the runner until its threads end."""
        self.drop()
        self.setParent(heir)
        watch = QTimer(self, interval=100)
        watch.timeout.connect(self._leave_if_idle)
        watch.start()

    def _leave_if_idle(self) -> None:
        if not any(thread.is_alive() for thread in self._threads):
            self._threads = {}
            self.deleteLater()

    def _work(self, run: _Run, work: Work) -> None:
        def progress(share: float) -> None:
            if int(100 * share) != run.percent:
                run.percent = int(100 * share)
                self.post(partial(self._show_progress, share))

        outcome: Callable[[], None]
        try:
            outcome = partial(run.done, work(Monitor(progress, run.stop.is_set)))
        except Cancelled:
            outcome = self.cancelled.emit
        except Exception as error:
            outcome = partial(_fail, run, error)
        self.post(partial(self._finish, outcome))

    def _receive(self, run: _Run | None, call: Callable[[], None]) -> None:
        if run is not None and run is self._run:
            call()

    def _show_progress(self, share: float) -> None:
        self.progress = share
        self.changed.emit()

    def _finish(self, outcome: Callable[[], None]) -> None:
        self._run = None
        try:
            outcome()
        finally:
            self.changed.emit()


def _fail(run: _Run, error: Exception) -> None:
    run.failed(error)
    if not isinstance(error, InputError | WriteError):
        raise error


def shut_down_all(owner: QObject) -> None:
    """Ask every task under `owner` to stop, and wait until each has."""
    runners = list(owner.findChildren(Runner))
    for runner in runners:
        runner.drop()
    for runner in runners:
        runner.shut_down()
