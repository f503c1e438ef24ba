"""One plan in the list of plans: a radio button that shows its place and its profit or cost."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QSizePolicy

from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.text import printable
from engine.presentation.wording import capitalised
from gui.answer.lettering import paint_figure, paint_words
from gui.widgets.basics import tip
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

_TICK_WIDTH = 20


class Gain(NamedTuple):
    """How a plan compares with the baseline, and the name of the colour to show that in."""

    text: str = ""
    colour: str = "muted"


_BREAKS_A_RULE = Gain("Breaks a rule", "bad")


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
        self.profit = self._where = self._broken_rule = ""
        self._remarks: Sequence[str] = ()
        self._gain = Gain()
        self._best = False

    def describe(
        self,
        where: str,
        profit: str,
        gain: Gain | None,
        remarks: Sequence[str],
        best: bool,
        broken_rule: str | None = None,
    ) -> None:
        """Set the card's text. A plan that breaks a rule says so in place of its gain."""
        self._where, self.profit, self._remarks = printable(where), profit, remarks
        self._gain = _BREAKS_A_RULE if broken_rule else gain or Gain()
        self._broken_rule = capitalised(broken_rule or "")
        self._best = best and not broken_rule
        verdict = "Recommended" if self._best else self._broken_rule
        facts = [fact for fact in (where, profit, self._gain.text, *remarks, verdict) if fact]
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
            for number, (text, name) in enumerate(self._further_lines, 2):
                painter.setPen(colour(name))
                paint_words(painter, line.translated(0, number * line.height()), text)
            self._paint_name_and_profit(painter, line)

    @property
    def _further_lines(self) -> list[tuple[str, str]]:
        """The text and the colour of each line below the two that every card has."""
        lines = (*((text, "muted") for text in self._remarks), (self._broken_rule, "bad"))
        return [(text, name) for text, name in lines if text]

    @property
    def _line_count(self) -> int:
        return 2 + len(self._further_lines)

    def _paint_frame(self, painter: QPainter, frame: QRectF) -> None:
        outline = "accent_soft" if self.isChecked() else "line"
        painter.setPen(colour("accent" if self.hasFocus() else outline))
        painter.setBrush(colour("accent_soft" if self.isChecked() else "surface"))
        painter.drawRoundedRect(frame, 5, 5)
        painter.fillRect(QRectF(6, 7, 3, self.height() - 14), colour(self.kind))

    def _paint_place_and_gain(self, painter: QPainter, line: QRectF) -> None:
        painter.setPen(colour(self._gain.colour))
        rest = paint_figure(painter, line, self._gain.text)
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
