"""What the reader has to say: questions, faults and doubts, and then routine notes, folded."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtWidgets import QSizePolicy, QWidget

from gui.widgets.basics import Fold, Scroller, Text, button, clear, column, row
from gui.widgets.guard import guarded

_MOST_LINES = 11


class Message(NamedTuple):
    """One thing that the reader has to say, with the label of a button in `offer`.

    `role` is "error" or "warning", or empty for a routine note.
    """

    text: str
    role: str = ""
    offer: str = ""
    call: Callable[[], None] | None = None


@guarded
class Messages(Scroller):
    """The list of messages. It grows with them up to a limit, and the table has the rest."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: Sequence[Message] = ()
        self._urgent, self._routine = column(spacing=4), column(spacing=4)
        self.notes = Fold("", self._routine, False)
        self.fill(column(self._urgent, self.notes, spacing=2, margins=(8, 6, 8, 4)))
        self.body.installEventFilter(self)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.show_messages([])

    def show_messages(self, messages: Sequence[Message]) -> None:
        self.shown = messages
        clear(self._urgent)
        clear(self._routine)
        for text, role, offer, call in messages:
            words, line = Text(text, role), QWidget()
            words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            line.setLayout(row(words, *([button(offer, call)] if offer else []), grow=0))
            (self._urgent if role else self._routine).addWidget(line)
        self.notes.header.setText(f"Routine notes ({self._routine.count()})")
        self.notes.setVisible(self._routine.count() > 0)
        self.setVisible(bool(messages))

    def sizeHint(self) -> QSize:
        wrapped = self.body.heightForWidth(self.viewport().width())
        needed = wrapped if wrapped > 0 else self.body.sizeHint().height()
        return QSize(200, min(needed, _MOST_LINES * self.fontMetrics().height()))

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self.updateGeometry()
        return super().eventFilter(watched, event)
