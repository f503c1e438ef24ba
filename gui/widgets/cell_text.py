"""Drawing a cell's text so that no part of a figure can be taken for the whole."""

import re

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics, QPainter

# The room on either side of a cell's text.
MARGIN = 4
_FIGURE = re.compile(r"\d+(?:[.,\xa0'’]\d+)*[kMB%]?")


def width_for(text: str, metrics: QFontMetrics) -> int:
    return metrics.horizontalAdvance(text) + 2 * MARGIN + 2


def draw_text(painter: QPainter, cell: QRect, visible: QRect, text: str, side: int) -> None:
    """Draw a cell's text. If it does not fit, cut it before a figure and never within one."""
    metrics, room = painter.fontMetrics(), cell.adjusted(MARGIN, 0, -MARGIN - 1, 0)
    room.setLeft(max(room.left(), visible.left()))
    room.setRight(min(room.right(), visible.right()))
    if metrics.horizontalAdvance(text) > room.width():
        text = _shortened(text, metrics, room.width())
    if room.width() > 0:
        painter.drawText(room, side, text)


def _shortened(text: str, metrics: QFontMetrics, width: int) -> str:
    kept = len(metrics.elidedText(text, Qt.TextElideMode.ElideRight, width).removesuffix("…"))
    for figure in _FIGURE.finditer(text):
        if figure.start() < kept < figure.end():
            kept = figure.start()
    return text if kept == len(text) else f"{text[:kept]}…"
