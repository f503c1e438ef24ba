"""A list of what the reader has to say, with the buttons that answer it."""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QLayout

from gui.widgets.basics import STRETCH, Scroller, Text, button, clear, column, holder, row
from gui.widgets.guard import guarded

# The list may have this many lines, or a third of its dialog if that is more.
_MOST_LINES = 9


class Message(NamedTuple):
    """One thing that the reader has to say. `offers` has what each button does, by its label.

    `role` is "error", "warning" or "info", or empty for a routine note.
    """

    text: str
    role: str = ""
    offers: Mapping[str, Callable[[], None]] = MappingProxyType({})


@guarded
class Messages(Scroller):
    """A list of messages. Unless it `fills` its place, it grows with them up to a limit."""

    def __init__(self, fills: bool = False) -> None:
        super().__init__()
        self.shown: Sequence[Message] = ()
        self._fills, self._lines = fills, column(spacing=4)
        self.fill(column(self._lines, STRETCH, spacing=0, margins=(8, 6, 8, 6)))
        if not fills:
            self.hide()

    def show_messages(self, messages: Sequence[Message]) -> None:
        self.shown = messages
        clear(self._lines)
        for text, role, offers in messages:
            words = Text(text, role)
            words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            words.setMargin(5 if role == "info" else 0)
            buttons = (button(label, call) for label, call in offers.items())
            line = row(words, *buttons, grow=0)
            # Or its buttons have no height until the list has grown to take it.
            line.setSizeConstraint(QLayout.SizeConstraint.SetMinimumSize)
            self._lines.addWidget(holder(line))
        if not self._fills:
            self.setVisible(bool(messages))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not self._fills and event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            needed = self.body.heightForWidth(self.viewport().width())
            most = max(_MOST_LINES * self.fontMetrics().height(), self.window().height() // 3)
            self.setFixedHeight(min(max(needed, 0), most))
        return super().eventFilter(watched, event)
