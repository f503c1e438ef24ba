"""What every analysis page does: run in the background, and say when it is out of date."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.errors import InputError
from engine.monitor import Monitor
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.solvers.result import Result
from gui.analysis.section_view import SectionView
from gui.state.document import plain_faults
from gui.state.solver import Solver
from gui.state.tasks import Runner
from gui.widgets.basics import STRETCH, Text, button, column, holder, row, with_role
from gui.widgets.guard import guarded
from gui.widgets.note import Note

Job = Callable[[Monitor], Section]


@guarded
class AnalysisPage(QWidget):
    """The base of the analysis pages. One runs when first shown, and after that when asked."""

    title = ""
    # What the page is for, shown until it has something better.
    purpose = ""

    def __init__(self, solver: Solver, *controls: Any, low: bool = False) -> None:
        super().__init__()
        self.solver, self.document = solver, solver.document
        self.section: Section | None = None
        self.runner, self.view, self.status = Runner(self), SectionView(low), Text("", "muted")
        self.run_button = button("Run", self.run, "primary")
        self._result: Result | None = None
        # Whether a run is due, and whether one was asked for that waits for the answer.
        self._wanted, self._waiting = True, False
        parts = (*controls, self.run_button, self.status if low else STRETCH)
        self._bar = holder(row(*parts, margins=(12, 6, 12, 0), grow=len(parts) - 1))
        self._low = low
        # For a doubt about what a control holds.
        self.query = Note()
        strip = column(self.query, *([] if low else [self.status]), margins=(12, 4, 12, 0))
        self.setLayout(column(self._bar, strip, self.view, spacing=0, grow=2))
        self.view.retailers_picked.connect(self._pick)
        self.runner.cancelled.connect(lambda: self._say("Stopped.", "muted"))
        self.document.replaced.connect(self._forget)
        self.document.changed.connect(self._note_edit)
        self.document.amended.connect(self._note_edit)
        solver.settled.connect(self._run_if_wanted)
        self._forget()

    def job(self, result: Result, numbers: Numbers) -> Job | None:
        """The work for the controls as they stand; None if there is nothing to do yet.

        Raises `ValueError` with a reason if a control holds something unusable.
        """
        raise NotImplementedError

    def follows_edits(self) -> bool:
        """Whether the page is quick enough to run again by itself after an edit."""
        return False

    def starts_unasked(self) -> bool:
        """Whether the page runs when it is first shown, rather than waiting for its button."""
        return True

    @property
    def current(self) -> bool:
        return self._result is not None and self.document.is_current(self._result.scenario)

    def run(self) -> None:
        result, numbers = self.solver.finished, self.document.numbers
        self._wanted = self._waiting = result is None
        if result is None:
            empty = not len(self.document.scenario.retailers)
            outdated = "" if self.section is None else "Out of date. "
            waiting = f"{outdated}Waiting for the answer…"
            self._say(
                "Add some retailers first." if empty else waiting,
                "warning" if self.section else "muted",
            )
            return
        try:
            job = self.job(result, numbers)
        except ValueError as error:
            self._fail(error)
            return
        if job is None:
            self._say(self.purpose, "muted")
            return
        self._say("Working…", "muted")
        show = partial(self._show, result=result, numbers=numbers)
        self.runner.start(self.title, partial(_unless_cancelled, job), show, self._fail)

    def showEvent(self, event: QShowEvent) -> None:
        self._run_if_wanted()

    def _run_if_wanted(self) -> None:
        if self._wanted and self.isVisible() and (self._waiting or self.starts_unasked()):
            self.run()

    def _show(self, section: Section, result: Result, numbers: Numbers) -> None:
        self.section, self._result = section, result
        self.view.show_section(section, numbers)
        self.run_button.setText("Run again")
        self._note_edit()

    def _fail(self, error: Exception) -> None:
        self._say(plain_faults(error) if isinstance(error, InputError) else str(error), "error")

    def _note_edit(self) -> None:
        self._wanted = self._wanted or (self.follows_edits() and not self.current)
        if self._result is not None:
            self._say(
                "" if self.current else "Out of date: the inputs have changed since this was run.",
                "warning",
            )

    def _forget(self) -> None:
        self.runner.shut_down()
        if self.section is not None:
            self.view.show_section(Section(""), Numbers())
        self.section, self._result, self._wanted = None, None, True
        self._waiting = False
        self.run_button.setText("Run")
        self._say(self.purpose, "muted")

    def _say(self, text: str, role: str) -> None:
        with_role(self.status, role).say(text)
        self._bar.setVisible(bool(text) or not self._low)

    def _pick(self, rows: list[int]) -> None:
        if self._result is not None:
            ids = self._result.scenario.retailers.ids[rows]
            self.document.select(self.document.scenario.retailers.rows_of(ids))


def _unless_cancelled(job: Job, monitor: Monitor) -> Section:
    """Run a job, and raise `Cancelled` after a Cancel even if the job never noticed it."""
    section = job(monitor)
    monitor.step()
    return section
