"""The study's named what-ifs, with each option under each of them."""

from engine.analysis.regret import regrets
from engine.presentation import analyses
from engine.presentation.numbers import Numbers
from engine.presentation.text import printable
from engine.scenario.edits.named_what_ifs import without_what_if
from engine.solvers.result import Result
from gui.analysis.page import AnalysisPage, Job
from gui.analysis.what_if_form import WhatIfForm
from gui.state.solver import Solver
from gui.widgets.basics import Choice, button


class WhatIfsPage(AnalysisPage):
    title = "My what-ifs"
    purpose = (
        "Does the choice hold if things change? Add a what-if, such as 20% more demand in the "
        "West, to see every option under it. What-ifs are saved with the study."
    )

    def __init__(self, solver: Solver) -> None:
        self.chosen = Choice("What-if to edit or delete")
        self.chosen.setMinimumContentsLength(18)
        self._for_one = (self.chosen, button("Edit…", self._edit), button("Delete", self._delete))
        super().__init__(solver, button("Add a what-if…", self._add), *self._for_one)
        self.document.changed.connect(self._offer)
        solver.options.changed.connect(self._follow_options)
        self._offer()

    def follows_edits(self) -> bool:
        return True

    def job(self, result: Result, numbers: Numbers) -> Job | None:
        if not result.scenario.what_ifs:
            return None
        return lambda monitor: analyses.regret_section(regrets(result, monitor), numbers)

    def _offer(self) -> None:
        what_ifs = self.document.scenario.what_ifs
        self.chosen.offer(dict(enumerate(printable(w.name) for w in what_ifs)), self.chosen.key)
        for control in (*self._for_one, self.run_button):
            control.setVisible(bool(what_ifs))
        if not what_ifs and self.section is not None:
            self._forget()

    def _follow_options(self) -> None:
        """Run again once a search for options has ended, as the table has a line for each."""
        if not self.solver.options.at_work:
            self._wanted = True
            self._run_if_wanted()

    def _add(self) -> None:
        if WhatIfForm(self, self.document).run():
            self.chosen.pick(len(self.document.scenario.what_ifs) - 1)

    def _edit(self) -> None:
        WhatIfForm(self, self.document, self.chosen.key).run()

    def _delete(self) -> None:
        self.document.attempt("Delete what-if", lambda s: without_what_if(s, self.chosen.key))
