"""A line with words on the left and a figure on the right. The words give way to the figure."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from gui.widgets.grids import LEFT, RIGHT
from gui.widgets.number_line import whole_or_hashes

_GAP = 8


def paint_figure(painter: QPainter, line: QRectF, figure: str) -> QRectF:
    """Paint a figure at the right of a line, and return the part that is left for words."""
    metrics = painter.fontMetrics()
    shown = whole_or_hashes(figure, metrics, line.width())
    painter.drawText(line, int(RIGHT), shown)
    return line.adjusted(0, 0, -metrics.horizontalAdvance(shown) - _GAP, 0)


def paint_words(painter: QPainter, line: QRectF, words: str) -> int:
    """Paint words at the left of a line, shortened to fit, and return their width."""
    metrics = painter.fontMetrics()
    shown = metrics.elidedText(words, Qt.TextElideMode.ElideRight, int(line.width()))
    painter.drawText(line, int(LEFT), shown)
    return metrics.horizontalAdvance(shown)
