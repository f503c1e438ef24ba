"""Pages that need no run of their own, because they show parts of the answer."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtGui import QShowEvent

from engine.presentation import answer
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.presentation.options import option_label
from engine.solvers.result import Result
from gui.analysis.section_view import SectionView
from gui.state.solver import Solver
from gui.widgets.guard import guarded

Describe = Callable[[Result, Numbers], Section | None]
_MOST_PLANS_WITH_PLACES = 4


@guarded
class LivePage(SectionView):
    """A page that follows the answer while it is in view, except during a drag."""

    def __init__(self, solver: Solver, describe: Describe, low: bool) -> None:
        super().__init__(low)
        self._solver, self._describe = solver, describe
        solver.updated.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        result, document = self._solver.shown, self._solver.document
        if self.isVisible() and document.shown is document.scenario:
            section = self._describe(result, document.numbers) if result else None
            if section and (option := self._solver.option) and not self._low:
                remark = f"This page shows the option with {option_label(option).lower()}."
                section = replace(section, sentences=[remark, *section.sentences])
            self.show_section(section or Section("", ["There is no answer yet."]), document.numbers)


def details(result: Result, numbers: Numbers) -> Section:
    """The Details page. With many plans it drops their places, so that the columns fit."""
    section = answer.details_section(result, numbers)
    plans, *others = section.tables
    if len(plans.headers) - 1 > _MOST_PLANS_WITH_PLACES:
        plans = replace(plans, rows=plans.rows[1:], kinds=plans.kinds[1:])
    return replace(section, tables=[plans, *others])


def network_charts(result: Result, numbers: Numbers) -> Section | None:
    if result.network is None:
        return Section("", ["Choose one of the options to see its charts."])
    return replace(answer.network_section(result, numbers), sentences=(), tables=())


def q_search_curve(result: Result, numbers: Numbers) -> Section | None:
    return answer.q_search_section(result, numbers) if result.q_search else None
