"""The head of the Demand group: how demand is estimated from a history."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.analysis.seasons import Reestimate, reestimated
from engine.errors import InputError
from engine.presentation.history import demand_sentence
from engine.presentation.numbers import spelled
from gui.inputs.fields import AlignedText, whole
from gui.inputs.row import WIDEST_LABEL
from gui.state.document import Document
from gui.state.tasks import Runner
from gui.widgets.basics import Text, column, holder, row
from gui.widgets.season_fields import SeasonFields


class Season(QWidget):
    """Says what a history's demand is for, and lets a season be changed on a worker thread."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.fields = document, SeasonFields(self)
        self.runner = Runner(self, polls=False)
        self.statement, self.refusal = Text("", "muted"), Text("", "error")
        self.doubts = Text("", "warning")
        # What the running estimate is for, and the scenario that it started from.
        self._wanted: dict[str, Any] = {}
        self._basis = document.scenario
        # Its widest value would push its label out of line.
        self.fields.length.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        whole(self.fields.start)
        whole(self.fields.method)
        lines = [
            row(AlignedText(control.accessibleName(), WIDEST_LABEL), control, spacing=4, grow=1)
            for control in self.fields.controls.values()
        ]
        self._controls = holder(column(*lines, spacing=4))
        self.setLayout(column(self._controls, self.refusal, self.statement, self.doubts, spacing=4))
        self.fields.changed.connect(self._change)
        self.runner.cancelled.connect(self._display)
        document.replaced.connect(self.runner.drop)
        document.changed.connect(self._follow)
        document.refitted.connect(self._show_doubts)
        self._display()

    def _change(self, wanted: dict[str, Any]) -> None:
        self._wanted, self._basis = wanted, self.document.scenario
        estimate = partial(reestimated, self._basis, wanted)
        self.runner.start("Estimating demand", lambda _: estimate(), self._adopt, self._refuse)

    def _follow(self) -> None:
        """Carry an estimate on through an edit, but drop it if the edit changed the history."""
        scenario = self.document.scenario
        if self.runner.busy and scenario.history == self._basis.history and not scenario.all_year:
            self._change(self._wanted)
        else:
            self.runner.drop()
            self._display()

    def _adopt(self, found: Reestimate) -> None:
        self.document.edit("Change the season", found.scenario)
        self._show_doubts(found)

    def _show_doubts(self, found: Reestimate) -> None:
        self.doubts.say(spelled("\n".join(found.doubts), self.document.numbers))

    def _refuse(self, error: Exception) -> None:
        self._display()
        if isinstance(error, InputError):
            reason = error.faults[0].message.rstrip(".")
            self.refusal.say(f"The season was not changed: {reason[:1].lower()}{reason[1:]}.")

    def _display(self) -> None:
        scenario, history = self.document.scenario, self.document.scenario.history
        self.setVisible(history is not None)
        self.refusal.say("")
        self.doubts.say("")
        if history is not None:
            self.fields.show_season(history)
            self._controls.setVisible(not scenario.all_year)
            self.statement.say(demand_sentence(scenario))
