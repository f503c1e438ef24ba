"""One plan in the list of plans: a radio button that shows its place and its profit."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.text import printable
from gui.answer.lettering import paint_figure, paint_words
from gui.widgets.basics import tip
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

_TICK_WIDTH = 20
_BREAKS_A_RULE = "Breaks a rule"


@guarded
class PlanCard(QAbstractButton):
    def __init__(self, kind: PlanKind) -> None:
        super().__init__()
        self.kind = kind
        self.setCheckable(True)
        self.setAutoExclusive(True)
        self.setAccessibleName(PLAN_NAMES[kind])
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.profit = self._where = self._gain = self._broken_rule = ""
        self._best = False

    def describe(
        self, where: str, profit: str, gain: str, best: bool, broken_rule: str | None = None
    ) -> None:
        """Set the card's text. A plan that breaks a rule says so in place of its gain."""
        self._where, self.profit = printable(where), profit
        self._gain = _BREAKS_A_RULE if broken_rule else gain
        self._broken_rule = broken_rule[0].upper() + broken_rule[1:] if broken_rule else ""
        self._best = best and not broken_rule
        verdict = "Recommended" if self._best else self._broken_rule
        facts = [fact for fact in (where, profit, self._gain, verdict) if fact]
        self.setAccessibleDescription(". ".join(facts))
        self.setToolTip(tip("\n".join([*facts, "Click to show this plan on the map."])))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(180, self._line_count * self.fontMetrics().height() + 13)

    def paintEvent(self, event: QPaintEvent) -> None:
        frame = QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        line = frame.adjusted(16, 5, -8, -5)
        line.setHeight(line.height() / self._line_count)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_frame(painter, frame)
            self._paint_place_and_gain(painter, line.translated(0, line.height()))
            painter.setPen(colour("bad"))
            paint_words(painter, line.translated(0, 2 * line.height()), self._broken_rule)
            self._paint_name_and_profit(painter, line)

    @property
    def _line_count(self) -> int:
        return 3 if self._broken_rule else 2

    def _paint_frame(self, painter: QPainter, frame: QRectF) -> None:
        outline = "accent_soft" if self.isChecked() else "line"
        painter.setPen(colour("accent" if self.hasFocus() else outline))
        painter.setBrush(colour("accent_soft" if self.isChecked() else "surface"))
        painter.drawRoundedRect(frame, 5, 5)
        painter.fillRect(QRectF(6, 7, 3, self.height() - 14), colour(self.kind))

    def _paint_place_and_gain(self, painter: QPainter, line: QRectF) -> None:
        gain_colour = {"+": "good", "-": "bad"}.get(self._gain[:1], "muted")
        painter.setPen(colour("bad" if self._broken_rule else gain_colour))
        rest = paint_figure(painter, line, self._gain)
        painter.setPen(colour("muted"))
        paint_words(painter, rest, self._where)

    def _paint_name_and_profit(self, painter: QPainter, line: QRectF) -> None:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold if self._best else QFont.Weight.Normal)
        painter.setFont(font)
        painter.setPen(colour("muted" if self._broken_rule else "ink"))
        rest = paint_figure(painter, line, self.profit)
        tick = _TICK_WIDTH if self._best else 0
        width = paint_words(painter, rest.adjusted(0, 0, -tick, 0), PLAN_NAMES[self.kind])
        if self._best and rest.width() >= tick:  # It is drawn, because not every font has a tick.
            start = QPointF(line.left() + width + 8, line.center().y() + 1)
            painter.setPen(QPen(colour("ink"), 1.6))
            painter.drawPolyline([start, start + QPointF(3, 3), start + QPointF(9, -4)])
