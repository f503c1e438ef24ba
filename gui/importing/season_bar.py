"""The import dialog's question about the season, under the table's kind."""

from PySide6.QtWidgets import QFrame

from engine.importing.choices import Choices
from engine.importing.draft import Draft
from engine.presentation.history import season_sentence
from engine.scenario.schema.history import History
from gui.widgets.basics import Text, row, with_role
from gui.widgets.season_fields import SeasonFields


class SeasonBar(QFrame):
    """Asks for the season. It stands out until it is touched, but never holds up the import."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("note")
        self.fields, self.statement = SeasonFields(self), Text()
        self.fields.start.setMinimumContentsLength(11)
        self.fields.method.setMinimumContentsLength(11)
        self._history: History | None = None
        self._answered = False
        layout = row(margins=(8, 5, 8, 5))
        for control in self.fields.controls.values():
            layout.addWidget(Text(control.accessibleName(), wrap=False))
            layout.addWidget(control)
            layout.addSpacing(8)
        layout.addWidget(self.statement, 1)
        self.setLayout(layout)
        self.fields.changed.connect(self._note_answer)
        self.hide()

    def show_state(self, draft: Draft, choices: Choices) -> None:
        """A season that was refused leaves no history, but must stay in reach."""
        if draft.past is not None and draft.past.periods:
            self._history = draft.past.for_season(choices)
        elif not any(own.topic in self.fields.controls for own in draft.questions):
            self._history = None
        self.setVisible(self._history is not None)
        if self._history is None:
            return
        history = self._history.model_copy(
            update={key: getattr(choices, key) for key in self.fields.controls}
        )
        self.fields.show_season(history)
        question = "" if self._answered else " Is that how long one order must last?"
        role = "muted" if self._answered else "warning"
        with_role(self, role)
        with_role(self.statement, f"on_{role}").say(season_sentence(history) + question)

    def topics(self) -> set[str]:
        return set() if self.isHidden() else set(self.fields.controls)

    def _note_answer(self) -> None:
        self._answered = True
