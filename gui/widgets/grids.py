"""What all our tables share."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPalette
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from engine.importing.cells.values import is_number
from engine.presentation.blocks import Table
from engine.presentation.numbers import Numbers
from engine.presentation.text import inert, printable, tab_separated
from gui.widgets.cell_text import draw_text, width_for
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ACROSS = Qt.Orientation.Horizontal
ROOT = QModelIndex()


@guarded
class _Header(QHeaderView):
    """Qt's own header asks the model about every selected cell, which stalls on long tables."""

    def paintSection(self, painter: QPainter, rect: QRect, index: int) -> None:
        model = self.model()
        text = str(model.headerData(index, ACROSS, Role.DisplayRole) or "")
        if self.isSortIndicatorShown() and self.sortIndicatorSection() == index:
            text += " ↑" if self.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder else " ↓"
        painter.fillRect(rect, colour("window"))
        painter.setPen(colour("line"))
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        painter.setPen(model.headerData(index, ACROSS, Role.ForegroundRole) or colour("muted"))
        side = model.headerData(index, ACROSS, Role.TextAlignmentRole) or LEFT
        lines = text.split("\n")
        height = self.fontMetrics().height()
        top = rect.top() + (rect.height() - height * len(lines)) // 2
        for number, line in enumerate(lines):
            cell = QRect(rect.left(), top + number * height, rect.width(), height)
            draw_text(painter, cell, self.viewport().rect(), line, int(side))

    def sectionSizeFromContents(self, index: int) -> QSize:
        text = str(self.model().headerData(index, ACROSS, Role.DisplayRole) or " ")
        return self.fontMetrics().size(0, text) + QSize(14, 8)


@guarded
class GridModel(QAbstractTableModel):
    """Answers Qt's questions about children and invalid cells, which a flat table has none of."""

    def line_count(self) -> int:
        raise NotImplementedError

    def column_count(self) -> int:
        raise NotImplementedError

    def cell(self, line: int, column: int, role: int) -> Any:
        raise NotImplementedError

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.line_count()

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.column_count()

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        return self.cell(index.row(), index.column(), role) if index.isValid() else None


@guarded
class CellEditor(QStyledItemDelegate):
    def __init__(self, grid: "Grid") -> None:
        super().__init__(grid)
        self._grid = grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        grid, look = self._grid, QStyleOptionViewItem(option)
        self.initStyleOption(look, index)
        text, look.text = look.text, ""
        grid.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, look, painter, grid)
        if not text:
            return
        side, needed = look.displayAlignment, width_for(text, look.fontMetrics)
        if needed > grid.columnWidth(index.column()) and (side == RIGHT or is_number(text)):
            grid.make_room(index.column(), needed)
        selected = look.state & QStyle.StateFlag.State_Selected
        ink = QPalette.ColorRole.HighlightedText if selected else QPalette.ColorRole.Text
        painter.save()
        painter.setFont(look.font)
        painter.setPen(look.palette.color(ink))
        draw_text(painter, look.rect, grid.viewport().rect(), text, int(side))
        painter.restore()

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt calls this again whenever a new answer repaints the table, in the middle of typing.
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            super().setEditorData(editor, index)


@guarded
class Grid(QTableView):
    """A table whose columns widen to hold the figures that come into view."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setHorizontalHeader(_Header(ACROSS, self))
        self.horizontalHeader().setResizeContentsPrecision(60)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        self.setItemDelegate(CellEditor(self))
        self.setTabKeyNavigation(False)
        self._wanted_widths: dict[int, int] = {}
        self._widening = QTimer(self, singleShot=True)
        self._widening.timeout.connect(self._widen)

    def make_room(self, column: int, width: int) -> None:
        """Widen a column once the painting is over."""
        if width > max(self.columnWidth(column), self._wanted_widths.get(column, 0)):
            self._wanted_widths[column] = width
            self._widening.start(0)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:  # other figures are now cut by the edges
            self.viewport().update()
            self.horizontalHeader().viewport().update()

    def _widen(self) -> None:
        if QGuiApplication.mouseButtons() and self.horizontalHeader().underMouse():
            self._widening.start(100)  # not while the planner drags a column's edge
            return
        widths, self._wanted_widths = self._wanted_widths, {}
        for column, width in widths.items():
            self.setColumnWidth(column, max(width, self.columnWidth(column)))

    def ranges(self) -> list[tuple[range, range]]:
        """The selected rows and columns. Listing single indexes would be too slow."""
        selection = self.selectionModel().selection()
        parts = [selection.at(part) for part in range(selection.count())]
        return [(range(p.top(), p.bottom() + 1), range(p.left(), p.right() + 1)) for p in parts]


def copy_cells(rows: Sequence[Sequence[Any]], numbers: Numbers) -> None:
    """Put cells on the clipboard for Excel, with no name able to run as a formula."""

    def text(cell: Any) -> str:
        if cell is None or cell != cell:
            return ""
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        return inert(cell) if isinstance(cell, str) else numbers.exact(cell)

    QGuiApplication.clipboard().setText(tab_separated([text(cell) for cell in row] for row in rows))


@guarded
class _BlockModel(GridModel):
    table = Table("", [], [], [])
    numbers = Numbers()

    def line_count(self) -> int:
        return len(self.table.rows)

    def column_count(self) -> int:
        return len(self.table.headers)

    def cell(self, line: int, column: int, role: int) -> Any:
        if role == Role.DisplayRole:
            return printable(
                self.numbers.show(self.table.rows[line][column], self.table.kind(line, column))
            )
        return self.headerData(column, ACROSS, role) if role == Role.TextAlignmentRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != ACROSS or section >= len(self.table.headers):
            return None
        if role == Role.TextAlignmentRole:
            return LEFT if self.table.is_text(section) else RIGHT
        return self.table.headers[section] if role == Role.DisplayRole else None


@guarded
class BlockGrid(Grid):
    """Shows a `Table`. Ctrl+C copies the selected rows, or all of them, under their headings."""

    retailers_picked = Signal(list)

    def __init__(self) -> None:
        super().__init__("")
        self._model = _BlockModel(self)
        self.setModel(self._model)
        self.verticalHeader().hide()
        self.setShowGrid(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.selectionModel().selectionChanged.connect(self._picked)

    @property
    def table(self) -> Table:
        return self._model.table

    def show_table(self, table: Table, numbers: Numbers) -> None:
        self._model.beginResetModel()
        self._model.table, self._model.numbers = table, numbers
        self._model.endResetModel()
        self.setAccessibleName(table.title)
        self.resizeColumnsToContents()
        for column in range(len(table.headers)):
            self.setColumnWidth(column, min(self.columnWidth(column) + 8, 300))

    def fit_rows(self, most: int) -> None:
        rows = min(len(self.table.rows), most) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 14)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        rows = [self.table.rows[row] for row in self._selected_rows()] or self.table.rows
        copy_cells([self.table.headers, *rows], self._model.numbers)

    def _selected_rows(self) -> list[int]:
        return sorted({row for rows, _ in self.ranges() for row in rows})

    def _picked(self) -> None:
        if self.table.retailers and self.hasFocus():
            self.retailers_picked.emit([self.table.retailers[row] for row in self._selected_rows()])
