"""The strip for messages. It always has the same height, so a message moves nothing."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy, QWidget

from gui.widgets.basics import Text, action, ask, button, clear, row, tool, with_role
from gui.widgets.guard import guarded


@guarded
class Banner(QFrame):
    """A message of up to two lines with things to do about it, or else a standing hint."""

    def __init__(self, hint: str) -> None:
        super().__init__()
        self._hint, self.message = hint, ""
        self.text = Text(hint)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.text.installEventFilter(self)
        self._read_all = button("Read all", lambda: ask(self, self.message, ""))
        self._status, self._buttons = row(), row()
        self._close = tool(action(self, "Dismiss", self.dismiss, "close"))
        parts = (self.text, self._read_all, self._status, self._buttons, self._close)
        self.setLayout(row(*parts, margins=(10, 0, 4, 0), grow=0))
        self.dismiss()

    def add_status(self, widget: QWidget) -> None:
        """Add a widget that may come and go. It takes its room from the text, not the buttons."""
        self._status.addWidget(widget)

    def announce(self, text: str, buttons: Sequence[QPushButton] = (), role: str = "info") -> None:
        self.message = text
        clear(self._buttons)
        for each in buttons:
            self._buttons.addWidget(each)
        self._close.setVisible(bool(text))
        with_role(self.text, "" if text else "muted").setText(text.replace("\n", " ") or self._hint)
        with_role(self, role)
        self._fit()

    def dismiss(self) -> None:
        self.announce("", role="hint")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.FontChange):
            self._fit()
        return False

    def _fit(self) -> None:
        metrics = self.text.fontMetrics()
        two_lines = metrics.size(0, "A\nA").height()
        self.text.setFixedHeight(two_lines)
        self.setFixedHeight(two_lines + 6)
        needed = metrics.boundingRect(self.text.rect(), Qt.TextFlag.TextWordWrap, self.text.text())
        cut = needed.height() > two_lines
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop if cut else Qt.AlignmentFlag.AlignVCenter)
        self._read_all.setVisible(cut and bool(self.message))
