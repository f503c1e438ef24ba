"""A message, with the button that settles it if there is one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtWidgets import QFrame, QWidget

from gui.widgets.basics import STRETCH, Text, button, column, row, with_role


@dataclass(frozen=True)
class Message:
    """A text in one of the style's roles. An `offer` labels a button that calls `accept`."""

    text: str = ""
    role: str = "muted"
    offer: str = ""
    accept: Callable[[], object] = field(default=lambda: None, compare=False)


class Note(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("note")
        self.message, self.text = Message(), Text()
        self.button = button("", lambda: self.message.accept())
        self._layout = column(self.text, row(self.button, STRETCH), spacing=4)
        self.setLayout(self._layout)
        self.hide()

    def say(self, message: Message) -> None:
        """Show a message, or nothing at all if it has no text."""
        self.message = message
        with_role(self, message.role)
        padding = 0 if message.role == "muted" else 6
        self._layout.setContentsMargins(padding, padding, padding, padding)
        with_role(self.text, f"on_{message.role}").say(message.text)
        self.button.setText(message.offer.replace("&", "&&"))
        self.button.setVisible(bool(message.offer))
        self.setVisible(bool(message.text))


class Notes(QWidget):
    """A column of messages.

    Each key keeps its own note, so that a new answer does not take the focus off a button.
    """

    def __init__(self) -> None:
        super().__init__()
        self.notes: dict[Any, Note] = {}
        self._layout = column()
        self.setLayout(self._layout)
        self.hide()

    def say(self, messages: Mapping[Any, Message]) -> None:
        for key in messages:
            if key not in self.notes:
                self.notes[key] = Note()
                self._layout.addWidget(self.notes[key])
        for key, note in self.notes.items():
            note.say(messages.get(key, Message()))
        self.setVisible(bool(messages))
