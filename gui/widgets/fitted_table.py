"""A table whose columns fit their font and contents, and whose first column stays in sight."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, QTimer
from PySide6.QtGui import (
    QFontMetrics,
    QGuiApplication,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QHeaderView, QTableView

from gui.widgets.cell_text import MARGIN, draw_text, width_for
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ACROSS = Qt.Orientation.Horizontal

# The width of a column of words, in digits: at most, and at least when room is short.
_LONGEST_WORDS, _SHORTEST_WORDS = 40, 8
_REFIT_DELAY_MS = 100
# Widths are measured on this many of the first rows, and on about as many from the rest.
_FIRST_LINES, _SPREAD_LINES = 30, 30


@dataclass
class Need:
    """A column's width in pixels: `full` shows everything, and `least` cuts words but no figure."""

    full: int
    least: int


def sampled_lines(count: int) -> list[int]:
    """Choose the rows to measure: the first screenful, and a few from all through the rest."""
    spread = range(count - 1, 0, -max(count // _SPREAD_LINES, 1))
    return sorted({*range(min(count, _FIRST_LINES)), *spread})


def in_two_lines(heading: str) -> str:
    """Break a heading at the space nearest its middle."""
    spaces = [place for place, letter in enumerate(heading) if letter == " "]
    if "\n" in heading or not spaces:
        return heading
    place = min(spaces, key=lambda place: max(place, len(heading) - place - 1))
    return f"{heading[:place]}\n{heading[place + 1 :]}"


def shared_out(needs: Sequence[Need], room: int, air: int) -> list[int]:
    """Share out a table's width among its columns.

    The widest words are cut first, but only if that brings every column into the room. Where there
    is room to spare, each column gets up to `air` more than it needs.
    """
    if needs and (spare := room - sum(need.full for need in needs)) >= 0:
        return [need.full + min(air, spare // len(needs)) for need in needs]
    for cap in range(max((need.full for need in needs), default=0), 0, -1):
        widths = [max(min(need.full, cap), need.least) for need in needs]
        if sum(widths) <= room:
            return widths
    return [need.full for need in needs]


@guarded
class _Header(QHeaderView):
    """A header that paints itself, because Qt's asks about every selected cell and so stalls."""

    def __init__(self, table: "FittedTable") -> None:
        super().__init__(ACROSS, table)
        self._table, self.wraps = table, False

    def text(self, index: int) -> str:
        text = str(self.model().headerData(index, ACROSS, Role.DisplayRole) or "")
        text = in_two_lines(text) if self.wraps else text
        if self.isSortIndicatorShown() and self.sortIndicatorSection() == index:
            text += " ↑" if self.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder else " ↓"
        return text

    def paintSection(self, painter: QPainter, rect: QRect, index: int) -> None:
        model, visible = self.model(), self.viewport().rect()
        visible.setLeft(self._table.left_edge(index))
        painter.setFont(self.font())
        painter.fillRect(rect, colour("window"))
        painter.setPen(colour("line"))
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        painter.setPen(model.headerData(index, ACROSS, Role.ForegroundRole) or colour("muted"))
        side = model.headerData(index, ACROSS, Role.TextAlignmentRole) or LEFT
        lines = self.text(index).split("\n")
        if self._table.is_veiled(index):
            rect, side = rect.intersected(visible), Qt.AlignmentFlag.AlignCenter
            painter.drawText(rect, side, "›" if rect.right() == visible.right() else "‹")
            return
        height = self.fontMetrics().height()
        top = rect.top() + (rect.height() - height * len(lines)) // 2
        for number, line in enumerate(lines):
            cell = QRect(rect.left(), top + number * height, rect.width(), height)
            draw_text(painter, cell, visible, line, int(side))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if width := self._table.frozen_width():
            with QPainter(self.viewport()) as painter:
                self.paintSection(painter, QRect(0, 0, width, self.height()), 0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._table.thaw_under(event)
        if not self._table.unveil_under(event):
            super().mousePressEvent(event)

    def sectionSizeFromContents(self, index: int) -> QSize:
        metrics, lines = self.fontMetrics(), self.text(index).split("\n")
        width = max(width_for(line, metrics) for line in lines)
        return QSize(width, metrics.height() * len(lines) + 2 * MARGIN)


@guarded
class FittedTable(QTableView):
    """A table that fits its columns to their contents.

    Once fitted, columns only grow, so that they keep still. One that the planner has dragged is
    left alone.
    """

    # The width, in digits, below which the first column's words are never cut.
    shortest_name = 20

    def __init__(self) -> None:
        super().__init__()
        self._header = _Header(self)
        self.setHorizontalHeader(self._header)
        self._header.setResizeContentsPrecision(60)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        # For each column, what its cells need. Empty unless the table has been fitted.
        self._needs: list[Need] = []
        self._dragged: set[int] = set()
        self._resizing = False
        self._wanted_widths: dict[int, int] = {}
        self._widening = QTimer(self, singleShot=True)
        self._widening.timeout.connect(self._widen)
        self._refit = QTimer(self, singleShot=True, interval=_REFIT_DELAY_MS)
        self._refit.timeout.connect(self._follow_contents)
        self._header.sectionResized.connect(self._note_drag)
        self._fit_lines()

    def main_columns(self) -> int:
        """How many of the columns should be in sight without scrolling."""
        return self.model().columnCount()

    def fit_columns(self) -> None:
        """Fit the widths anew, after the columns or their contents have changed."""
        self._needs = [Need(0, 0) for _ in range(self.model().columnCount())]
        self._dragged, self._wanted_widths = set(), {}
        self._measure()

    def refit_soon(self) -> None:
        if not self._refit.isActive():
            self._refit.start()

    def make_room(self, column: int, width: int) -> None:
        """Widen a column once the painting is over."""
        if width > max(self.columnWidth(column), self._wanted_widths.get(column, 0)):
            self._wanted_widths[column] = width
            self._widening.start(0)

    def frozen_width(self) -> int:
        """Return the first column's width while others are scrolled under it, and otherwise 0."""
        return self._width_to_freeze() if self.horizontalOffset() else 0

    def left_edge(self, column: int) -> int:
        """Return the x at which a column's text is cut. The frozen column is drawn again, uncut."""
        frozen = self.frozen_width()
        return -self.horizontalOffset() if frozen and not column else frozen

    def is_veiled(self, column: int) -> bool:
        """Whether an edge of the view leaves too little of a column to read.

        Such a column is drawn as an empty strip under an arrow, in place of "$…" or a bare "…".
        """
        left, width = self.columnViewportPosition(column), self.columnWidth(column)
        frozen, edge = self.frozen_width(), self.viewport().width()
        in_sight = min(left + width, edge) - max(left, frozen)
        if in_sight >= width or (frozen and not column) or width > edge - self._width_to_freeze():
            return False
        fitted = column < len(self._needs)
        return in_sight < (self._headed_need(column).least if fitted else width)

    def unveil_under(self, event: QMouseEvent) -> bool:
        """Scroll a veiled column into view if the click was on one, and tell whether it was."""
        column = self.columnAt(round(event.position().x()))
        if column < 0 or not self.is_veiled(column):
            return False
        left = self.columnViewportPosition(column)
        beyond = left + self.columnWidth(column) - self.viewport().width()
        shift = beyond if beyond > 0 else left - self.frozen_width()
        self.horizontalScrollBar().setValue(self.horizontalOffset() + shift)
        return True

    def thaw_under(self, event: QMouseEvent) -> None:
        """Scroll back if a click is on the frozen column, so that it misses any under it."""
        if event.position().x() < self.frozen_width():
            self.horizontalScrollBar().setValue(0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.thaw_under(event)
        if not self.unveil_under(event):
            super().mousePressEvent(event)

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        super().scrollTo(index, hint)
        hidden = self.frozen_width() - self.columnViewportPosition(index.column())
        if index.column() > 0 and hidden > 0:
            self.horizontalScrollBar().setValue(self.horizontalOffset() - hidden)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:  # other figures are now cut by the edges
            self.viewport().update()
            self._header.viewport().update()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow_contents()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.arrange_columns()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit_lines()
            if self._needs:
                self._header.setFont(self.font())
                self.fit_columns()

    def arrange_columns(self) -> None:
        """Set the widths. When room is short, headings take two lines, then words are cut."""
        if self._resizing or not self._needs or len(self._needs) != self._header.count():
            return
        room = self.maximumViewportSize().width() - self.verticalScrollBar().sizeHint().width()
        count = self.main_columns()
        self._header.wraps = False
        self._header.wraps = sum(need.full for need in self._headed_needs()[:count]) > room
        needs = self._headed_needs()
        widths = shared_out(needs[:count], room, self.fontMetrics().horizontalAdvance("00"))
        widths += [need.full for need in needs[count:]]
        self._resizing = True
        for column, width in enumerate(widths):
            if column not in self._dragged:
                self.setColumnWidth(column, width)
        sizes = map(self._header.sectionSizeFromContents, range(len(widths)))
        self._header.setFixedHeight(max(size.height() for size in sizes))
        self.updateGeometries()
        self._resizing = False

    def _headed_needs(self) -> list[Need]:
        return [self._headed_need(column) for column in range(len(self._needs))]

    def _headed_need(self, column: int) -> Need:
        if column in self._dragged:
            return Need(self.columnWidth(column), self.columnWidth(column))
        need, heading = self._needs[column], self._header.sectionSizeFromContents(column).width()
        return Need(max(need.full, heading), max(need.least, heading))

    def _follow_contents(self) -> None:
        if self.isVisible() and len(self._needs) == self._header.count():
            self._measure()

    def _measure(self) -> None:
        model, digit = self.model(), self.fontMetrics().horizontalAdvance("0")
        lines = sampled_lines(model.rowCount())
        for column, need in enumerate(self._needs):
            full = least = max((self._cell_width(model.index(n, column)) for n in lines), default=0)
            if self._holds_words(column):
                full = min(full, digit * _LONGEST_WORDS)
                least = min(full, digit * (_SHORTEST_WORDS if column else self.shortest_name))
            need.full, need.least = max(need.full, full), max(need.least, least)
        self.arrange_columns()

    def _cell_width(self, index: QModelIndex) -> int:
        font = index.data(Role.FontRole)
        metrics = QFontMetrics(font.resolve(self.font())) if font else self.fontMetrics()
        return width_for(str(index.data() or ""), metrics)

    def _holds_words(self, column: int) -> bool:
        return bool(self.model().headerData(column, ACROSS, Role.TextAlignmentRole) == LEFT)

    def _width_to_freeze(self) -> int:
        width = self.columnWidth(0)
        return width if self._needs and self._holds_words(0) and 2 * width < self.width() else 0

    def _fit_lines(self) -> None:
        height = self.fontMetrics().height() + MARGIN
        self.verticalHeader().setMinimumSectionSize(height)
        self.verticalHeader().setDefaultSectionSize(height)

    def _note_drag(self, column: int) -> None:
        if not self._resizing:
            self._dragged.add(column)

    def _widen(self) -> None:
        if QGuiApplication.mouseButtons() and self._header.underMouse():
            self._widening.start(100)  # not while the planner drags a column's edge
            return
        widths, self._wanted_widths = self._wanted_widths, {}
        self._resizing = True
        for column, width in widths.items():
            self.setColumnWidth(column, max(width, self.columnWidth(column)))
            for need in self._needs[column : column + 1]:
                need.full, need.least = max(need.full, width), max(need.least, width)
        self._resizing = False
        self.arrange_columns()
