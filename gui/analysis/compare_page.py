"""The study beside another file."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog

import engine
from engine.analysis.compare import compare
from engine.monitor import Monitor
from engine.presentation import analyses
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.solvers.result import Result
from engine.solvers.solve import solve_watched
from gui.analysis.page import AnalysisPage, Job
from gui.analysis.pages import OPENABLE
from gui.state.solver import Solver
from gui.widgets.basics import button


class ComparePage(AnalysisPage):
    title = "Compare"
    purpose = "Shows what differs from another saved study or report, and what that changes."

    def __init__(self, solver: Solver) -> None:
        self._other: Path | None = None
        super().__init__(solver, button("Compare with a file…", self._choose_file))

    def job(self, result: Result, numbers: Numbers) -> Job | None:
        if (path := self._other) is None:
            return None

        def work(monitor: Monitor) -> Section:
            other = solve_watched(engine.load(path), monitor)
            return analyses.comparison_section(compare(other, result), path.stem, numbers)

        return work

    def compare_with(self, path: Path) -> None:
        self._other = path
        self.run()

    def _choose_file(self) -> None:
        folder = self.document.path.parent if self.document.path else ""
        name, _ = QFileDialog.getOpenFileName(self, "Compare with", str(folder), OPENABLE)
        if name:
            self.compare_with(Path(name))
