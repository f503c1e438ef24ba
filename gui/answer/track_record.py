"""A warning beside the answer, when past sales did not bear out such promises."""

from functools import partial

from PySide6.QtCore import QTimer, Signal

from engine.analysis.backtest import Backtest, backtest_again
from engine.analysis.restock_backtest import RestockBacktest
from engine.presentation.analyses import backtest_warnings
from gui.state.solver import Solver
from gui.state.tasks import Runner
from gui.widgets.note import Message, Note

# The planner's next drag or edit often follows at once, and should have the processor to itself.
_PAUSE_MS = 400


class TrackRecord(Note):
    """Back-tests each settled answer in the background, and gives way to any drag or edit."""

    details_wanted = Signal()

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self._solver, self.runner = solver, Runner(self)
        self.tested: Backtest | RestockBacktest | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._run)
        solver.settled.connect(self._pause.start)
        solver.document.previewed.connect(self._give_way)
        solver.document.changed.connect(self._outdate)
        solver.document.replaced.connect(self._outdate)

    def _give_way(self) -> None:
        """Put the back-test off. It still runs later, even if the drag is called off."""
        self.runner.drop()
        self._pause.start()

    def _outdate(self) -> None:
        self._give_way()
        self.say(Message())

    def _run(self) -> None:
        result, earlier = self._solver.finished, self.tested
        if result is None or result.scenario.history is None or self.window().isHidden():
            return
        # Too short a history is for the back-test's own page to explain.
        self.runner.start("", partial(backtest_again, earlier, result), self._show, lambda _: None)

    def _show(self, tested: Backtest | RestockBacktest) -> None:
        self.tested = tested
        text = " ".join(backtest_warnings(tested, self._solver.document.numbers)[:2])
        self.say(Message(text, "warning", "See the back-test", self.details_wanted.emit))
