"""Finds the options in the background, once the answer is complete."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from engine.monitor import Monitor
from engine.solvers.options.search import find_options
from engine.solvers.result import Result
from gui.state.tasks import Runner

# The planner's next drag or edit often follows at once, and should have the processor to itself.
_PAUSE_MS = 900


class OptionFinder(QObject):
    """Searches for the options of a finished answer, and gives way to any drag or edit.

    A study of a network has them found unasked, and a study of one warehouse only on request.
    """

    # A `Result` with the options so far, whose scenario keeps them.
    found = Signal(object)
    # Whether it is at work has changed.
    changed = Signal()
    # Tests turn this off, so that they need not share the processor with the search.
    unasked = True

    def __init__(
        self,
        answer: Callable[[], Result | None],
        prepare: Callable[[Result], Result],
        parent: QObject,
    ) -> None:
        """`answer` gives the finished answer, or None while the options must wait for it.

        `prepare` is called on the worker thread with each result, before that is shown.
        """
        super().__init__(parent)
        self._answer, self._prepare = answer, prepare
        self.runner = Runner(self)
        # Why the last search failed, if it did.
        self.trouble = ""
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.find)

    @property
    def at_work(self) -> bool:
        """Whether a search is running, or only waits for its turn."""
        return self.runner.busy or self._pause.isActive()

    def follow(self, result: Result) -> None:
        """Search in a moment, if this new answer is of a network and lacks its options.

        A planner who cancelled the search for the network does not want further searches.
        """
        network = result.network
        if network is None or (network.plan is not None and network.plan.status == "cancelled"):
            return
        if self.unasked and result.needs_options:
            self._pause.start()
            self.changed.emit()

    def find(self) -> None:
        self._pause.stop()
        self.trouble = ""
        if (result := self._answer()) is None:
            self._pause.start()
        elif result.needs_options:
            self.runner.start("Finding options", partial(self._work, result), self._end, self._fail)
        self.changed.emit()

    def give_way(self) -> None:
        """Put off a search that is under way. It goes on later from the options found so far."""
        if self.at_work:
            self.runner.drop()
            self._pause.start()

    def call_off(self) -> None:
        self._pause.stop()
        self.runner.drop()

    def _work(self, result: Result, monitor: Monitor) -> Result:
        def show(so_far: Result) -> None:
            self.runner.post(partial(self.found.emit, self._prepare(so_far)))

        found = find_options(result, monitor, show)
        # A search that gave way has nothing to show, and must leave the processor to the drag.
        return found if self.runner.is_dropped() else self._prepare(found)

    def _end(self, result: Result) -> None:
        self.found.emit(result)
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.trouble = str(error)
        self.changed.emit()
