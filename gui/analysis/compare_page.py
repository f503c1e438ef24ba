"""The scenario beside a named snapshot of itself, or beside another file."""

import itertools
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QLineEdit

import engine
from engine.analysis.compare import compare
from engine.monitor import Monitor
from engine.presentation import analyses
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.presentation.text import printable
from engine.solvers.result import Result
from engine.solvers.solve import solve_watched
from gui.analysis.page import AnalysisPage, Job
from gui.analysis.pages import OPENABLE
from gui.state.solver import Solver
from gui.widgets.basics import Choice, button


class ComparePage(AnalysisPage):
    title = "Compare"
    purpose = (
        "Keep a snapshot, change some inputs, and see here what changed. Or compare with another "
        "file. Snapshots last until you close Depotwise."
    )

    def __init__(self, solver: Solver) -> None:
        self._others: dict[str, Result | Path] = {}
        self.name, self.other = QLineEdit(), Choice("Compare with")
        self.name.setAccessibleName("Name of the next snapshot")
        self.name.setPlaceholderText("Snapshot's name")
        self.name.setMaxLength(40)
        self.other.setMinimumContentsLength(12)
        self.snapshot = button("Keep a snapshot", self._keep_snapshot)
        self._remove = button("Remove", self._remove_other)
        from_file = button("Compare with a file…", self._choose_file)
        super().__init__(solver, self.name, self.snapshot, from_file, self.other, self._remove)
        self.name.returnPressed.connect(self._keep_snapshot)
        self.other.activated.connect(self.run)
        self._offer(None)

    def follows_edits(self) -> bool:
        return isinstance(self._others.get(self.other.key), Result)

    def job(self, result: Result, numbers: Numbers) -> Job | None:
        name = self.other.key
        if name is None:
            return None
        other = self._others[name]

        def work(monitor: Monitor) -> Section:
            solved = (
                solve_watched(engine.load(other), monitor) if isinstance(other, Path) else other
            )
            return analyses.comparison_section(compare(solved, result), name, numbers)

        return work

    def compare_with(self, other: Result | Path, name: str = "") -> None:
        """Add a result to compare with. If its name is taken, it gets a number as well."""
        stem = name or (other.stem if isinstance(other, Path) else "Snapshot")
        names = itertools.chain([stem], (f"{stem} {number}" for number in itertools.count(2)))
        name = next(each for each in names if self._others.get(each, other) is other)
        self._others[name] = other
        self._offer(name)
        self.run()

    def _offer(self, chosen: str | None) -> None:
        self.other.offer({name: printable(name) for name in self._others}, chosen)
        for control in (self.other, self._remove):
            control.setVisible(bool(self._others))

    def _keep_snapshot(self) -> None:
        if self.solver.finished is None:
            self._say("There is no finished answer to keep yet.", "warning")
            return
        self.compare_with(self.solver.finished, self.name.text().strip())
        self.name.clear()

    def _remove_other(self) -> None:
        del self._others[self.other.key]
        self._offer(None)
        self._forget()
        self.run()

    def _choose_file(self) -> None:
        folder = self.document.path.parent if self.document.path else ""
        name, _ = QFileDialog.getOpenFileName(self, "Compare with", str(folder), OPENABLE)
        if name:
            self.compare_with(Path(name))
