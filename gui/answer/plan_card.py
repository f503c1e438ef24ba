"""One plan in the list of plans: a radio button that shows its place and its profit."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from engine.presentation.text import printable
from engine.presentation.wording import PLAN_NAMES
from gui.widgets.basics import tip
from gui.widgets.grids import LEFT, RIGHT
from gui.widgets.guard import guarded
from gui.widgets.theme import colour


@guarded
class PlanCard(QAbstractButton):
    def __init__(self, key: str) -> None:
        super().__init__()
        self.key = key
        self.setCheckable(True)
        self.setAutoExclusive(True)
        self.setAccessibleName(PLAN_NAMES[key])
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.profit = self._where = self._gain = ""
        self._best = False

    def describe(self, where: str, profit: str, gain: str, best: bool) -> None:
        self._where, self.profit, self._gain, self._best = printable(where), profit, gain, best
        self.setAccessibleDescription(f"{where}. {profit}. {gain}")
        self.setToolTip(tip(f"{where}\nClick to show this plan on the map."))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(180, 2 * self.fontMetrics().height() + 13)

    def paintEvent(self, event: QPaintEvent) -> None:
        frame = QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        inner = frame.adjusted(16, 5, -8, -5)
        upper, lower = (
            inner.adjusted(0, 0, 0, -inner.height() / 2),
            inner.adjusted(0, inner.height() / 2, 0, 0),
        )
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(colour({"+": "good", "-": "bad"}.get(self._gain[:1], "muted")))
            painter.drawText(lower, int(RIGHT), self._gain)
            font = self.font()
            font.setWeight(QFont.Weight.DemiBold if self._best else QFont.Weight.Normal)
            painter.setFont(font)
            painter.setPen(colour("ink"))
            painter.drawText(upper, int(LEFT), PLAN_NAMES[self.key] + "  ✓" * self._best)
            painter.drawText(upper, int(RIGHT), self.profit)
