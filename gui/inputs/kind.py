"""The top of the inputs: switching the study between one season and all year."""

from PySide6.QtWidgets import QWidget

from engine.scenario.edits.study_kind import (
    needs_season_length,
    suggested_season_days,
    switched,
)
from engine.scenario.scenario import Scenario
from engine.scenario.schema.base import MAX_DAYS
from gui.state.document import Document
from gui.state.starting import empty_scenario, is_blank
from gui.widgets.basics import STRETCH, FormDialog, Spin, Text, button, row
from gui.widgets.study_kind import STUDY_KINDS, StudyKind

# The question about the season's length, by whether the study is now of all year.
_QUESTIONS = {
    False: "How long is the season that your demand and costs are for? They will be scaled to a "
    "year.",
    True: "How long must the season's one order last? Demand and costs will be scaled to that.",
}


class KindSwitch(StudyKind):
    """Converts the scenario to the other kind of study as one undo step, and says what it did."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        # The all-year study that the present season was made from, and that season's days.
        self._earlier_year: Scenario | None = None
        self._days: int | None = None
        self.chosen.connect(self._switch)
        document.replaced.connect(self._forget)
        document.changed.connect(self._display)
        self._display()

    def _forget(self) -> None:
        self._earlier_year = self._days = None

    def _display(self) -> None:
        self.show_kind(self._document.scenario.all_year)

    def _switch(self, all_year: bool) -> None:
        document, scenario = self._document, self._document.scenario
        label = f"Switch to {STUDY_KINDS[all_year][0].lower()}"
        if is_blank(scenario):
            document.edit(label, empty_scenario(scenario.geographic, all_year=all_year))
        elif not needs_season_length(scenario):
            self._convert(label, None)
        elif (days := SeasonLengthDialog(self, scenario, self._days).chosen()) is not None:
            self._convert(label, days)
        self._display()

    def _convert(self, label: str, days: int | None) -> None:
        before, sentences = self._document.scenario, list[str]()

        def convert(scenario: Scenario) -> Scenario:
            converted = switched(scenario, days, self._earlier_year)
            sentences.extend(converted.sentences)
            return converted.scenario

        if self._document.attempt(label, convert):
            self._days = days or self._days
            self._earlier_year = before if before.all_year else self._earlier_year
            self._document.reported.emit(" ".join(sentences))


class SeasonLengthDialog(FormDialog):
    def __init__(self, parent: QWidget, scenario: Scenario, last_days: int | None) -> None:
        super().__init__(parent, "The season's length")
        self.days = Spin(1, MAX_DAYS)
        self.days.setAccessibleName("Days in the season")
        self.days.setValue(last_days or round(suggested_season_days(scenario)))
        self.days.selectAll()
        answer = row(self.days, Text("days", wrap=False), STRETCH)
        self.fill(
            Text(_QUESTIONS[scenario.all_year]), answer, confirm=button("Switch", self.accept)
        )
        self.setMinimumWidth(340)

    def chosen(self) -> int | None:
        """Run the dialog, and return the days unless it was cancelled."""
        return self.days.value() if self.run() else None
