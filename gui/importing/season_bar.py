"""The import dialog's choice of one season or all year, with what each needs to know."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QWidget

from engine.presentation.history import demand_sentence, season_sentence
from engine.scenario.merge.records import Merged
from engine.scenario.schema.history import History
from engine.scenario.tables.periods import period_days
from gui.importing.background_reader import Trial
from gui.widgets.basics import Choice, Text, holder, row, with_role
from gui.widgets.season_fields import SeasonFields
from gui.widgets.study_kind import STUDY_KINDS, StudyKind

# The days that each figure of a table may cover, if it has no dates.
_SPANS = {
    365: "A year",
    365 / 4: "A quarter",
    365 / 12: "A month",
    28: "Four weeks",
    7: "A week",
    1: "A day",
}


class SeasonBar(QFrame):
    """Asks what the demand is for. The season stands out until it is touched."""

    # The kind of study changed, or the days that the demand covers.
    study_changed = Signal()

    def __init__(self, all_year: bool) -> None:
        super().__init__()
        with_role(self, "panel")
        self.kind, self.span = StudyKind(), Choice("Each figure is for", _SPANS)
        self.kind.show_kind(all_year)
        self.fields, self.statement = SeasonFields(self), Text(" ")
        self.fields.start.setMinimumContentsLength(11)
        self.fields.method.setMinimumContentsLength(11)
        self.fields.length.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 15))
        self._history: History | None = None
        self._answered = False
        self._season = holder(row(*_labelled(*self.fields.controls.values())))
        self._span = holder(row(*_labelled(self.span)))
        parts = (self.kind, self._season, self._span, self.statement)
        self.setLayout(row(*parts, spacing=14, margins=(10, 5, 10, 5), grow=3))
        self.fields.changed.connect(self._note_answer)
        self.kind.chosen.connect(self.study_changed)
        self.span.activated.connect(self.study_changed)
        self._season.hide()
        self._span.hide()

    def show_state(self, trial: Trial, may_switch: bool) -> None:
        """Show what applies. A season that was refused leaves no history, but stays in reach."""
        draft, choices = trial.draft, trial.draft.choices
        if draft.past is not None and draft.past.periods:
            self._history = draft.past.for_season(choices)
        elif not any(own.topic in self.fields.controls for own in draft.questions):
            self._history = None
        self.kind.setEnabled(may_switch)
        is_dated = bool(self._history and period_days(self._history)) or choices.extending
        self._span.setVisible(self.kind.all_year and may_switch and not is_dated)
        history = None if self.kind.all_year or choices.extending else self._history
        self._season.setVisible(history is not None)
        if history is None:
            with_role(self.statement, "muted").say(self._meaning(trial, is_dated or may_switch))
            return
        history = history.model_copy(
            update={key: getattr(choices, key) for key in self.fields.controls}
        )
        self.fields.show_season(history)
        question = "" if self._answered else " Is that how long one order must last?"
        role = "muted" if self._answered else "on_warning"
        with_role(self.statement, role).say(season_sentence(history) + question)

    def _meaning(self, trial: Trial, is_span_known: bool) -> str:
        """Say what the demand is for, where the scenario decides it. Otherwise explain the kind."""
        merged = trial.outcome.scenario if isinstance(trial.outcome, Merged) else None
        if merged and merged.restocking and not is_span_known:
            days = merged.restocking.demand_days
            return f"The table's demand is taken to be for {days:.4g} days, like the scenario's."
        if merged and trial.draft.choices.extending and not merged.all_year:
            return demand_sentence(merged)
        return STUDY_KINDS[self.kind.all_year][1]

    def applies(self, topic: str) -> bool:
        return topic in self.fields.controls and not self._season.isHidden()

    def _note_answer(self) -> None:
        self._answered = True


def _labelled(*controls: QWidget) -> list[QWidget]:
    return [part for own in controls for part in (Text(own.accessibleName(), wrap=False), own)]
