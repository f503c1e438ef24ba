"""The small chart of why the plans differ. Qt paints it, so that it can follow a drag."""

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from engine.presentation.blocks import Chart
from engine.presentation.numbers import Numbers
from gui.answer.lettering import paint_figure, paint_words
from gui.widgets.guard import guarded
from gui.widgets.theme import colour


@guarded
class Bars(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Why the plans differ")
        self.lines: list[tuple[str, float, str]] = []

    def show_chart(self, chart: Chart, numbers: Numbers) -> None:
        (series,) = chart.series
        self.lines = [
            (name, value or 0.0, numbers.show(value, chart.y_kind))
            for name, value in zip(series.x, series.y, strict=True)
        ]
        self.setAccessibleDescription(", ".join(f"{name} {text}" for name, _, text in self.lines))
        self.updateGeometry()
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(180, max(len(self.lines), 4) * (self.fontMetrics().height() + 7))

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.lines:
            return
        metrics = self.fontMetrics()
        step = metrics.height() + 7
        left = max(metrics.horizontalAdvance(name) for name, _, _ in self.lines) + 10
        right = (
            self.width() - max(metrics.horizontalAdvance(text) for _, _, text in self.lines) - 10
        )
        low, high = (pick(0.0, *(value for _, value, _ in self.lines)) for pick in (min, max))
        scale = max(right - left, 0) / (high - low or 1)
        zero = left - low * scale
        with QPainter(self) as painter:
            for index, (name, value, text) in enumerate(self.lines):
                line = QRectF(0, index * step, self.width(), step)
                painter.setPen(colour("ink"))
                paint_words(painter, paint_figure(painter, line, text), name)
                bar = QRectF(zero, line.top() + 5, value * scale, step - 10).normalized()
                painter.fillRect(bar, colour("good" if value >= 0 else "bad"))
            if right > left:  # or the axis would strike through a figure
                painter.fillRect(QRectF(zero, 0, 1, len(self.lines) * step), colour("muted"))
            painter.fillRect(
                QRectF(0, (len(self.lines) - 1) * step, self.width(), 1), colour("line")
            )
