"""Numbers are shown whole or not at all, because 1.250.000 cut short reads as 250.000."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QFontMetrics, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QStyle, QStyleOptionFrame, QToolTip

from gui.widgets.basics import Line, tip
from gui.widgets.guard import guarded

TOO_WIDE = "###"
# QLineEdit keeps two pixels on each side of its text, and more for the cursor.
_INNER_MARGINS = 7


def whole_or_hashes(number: str, metrics: QFontMetrics, room: float) -> str:
    """Return the number if it fits the room, and otherwise hashes, as Excel shows."""
    return number if metrics.horizontalAdvance(number) <= room else TOO_WIDE


@guarded
class NumberLine(Line):
    """A line edit that asks for the room its number needs, or else shows hashes and a tooltip."""

    def __init__(self) -> None:
        super().__init__()
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
        self.textChanged.connect(self.updateGeometry)

    @property
    def shown_text(self) -> str:
        typing = self.hasFocus() and self.isModified()
        fits = self.width() >= self._width_for(self.text())
        return self.text() if fits or typing or not self.text() else TOO_WIDE

    def sizeHint(self) -> QSize:
        width = max(map(self._width_for, (self.text(), self.placeholderText(), "000,000")))
        return QSize(width, super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.shown_text == TOO_WIDE:
            QToolTip.showText(event.globalPos(), tip(self.text()), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.shown_text == self.text():
            super().paintEvent(event)
            return
        with QPainter(self) as painter:
            panel = QStyle.PrimitiveElement.PE_PanelLineEdit
            self.style().drawPrimitive(panel, self._frame(), painter, self)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, TOO_WIDE)

    def _frame(self) -> QStyleOptionFrame:
        frame = QStyleOptionFrame()
        self.initStyleOption(frame)
        return frame

    def _width_for(self, text: str) -> int:
        content = self.fontMetrics().size(0, text) + QSize(_INNER_MARGINS, 0)
        kind = QStyle.ContentsType.CT_LineEdit
        return self.style().sizeFromContents(kind, self._frame(), content, self).width()
