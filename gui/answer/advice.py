"""The warnings that one click can answer."""

from functools import partial

from PySide6.QtWidgets import QWidget

from engine.solvers.result import Notice, Remedy
from gui.state.document import Document
from gui.widgets.basics import column
from gui.widgets.note import Message, Note


def notice_message(notice: Notice, document: Document) -> Message:
    """A notice in the planner's numbers, with a button for its remedy."""
    text = notice.spelled(document.numbers.money)
    role = "info" if notice.key == "samples" else "warning"
    if notice.remedy is None:
        return Message(text, role)
    return Message(text, role, notice.remedy.label, partial(apply_remedy, notice.remedy, document))


def apply_remedy(remedy: Remedy, document: Document) -> None:
    document.attempt(remedy.label, lambda scenario: scenario.with_values(remedy.changes))


class Advice(QWidget):
    """Lists the warnings that have a remedy.

    Each cause keeps its own note, so that a new answer does not take the focus off a button.
    """

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.notes: dict[str, Note] = {}
        self._layout = column()
        self.setLayout(self._layout)

    def show_notices(self, notices: list[Notice]) -> None:
        messages = {notice.key: notice_message(notice, self._document) for notice in notices}
        for key in messages:
            if key not in self.notes:
                self.notes[key] = Note()
                self._layout.addWidget(self.notes[key])
        for key, note in self.notes.items():
            note.say(messages.get(key, Message()))
        self.setVisible(bool(messages))
