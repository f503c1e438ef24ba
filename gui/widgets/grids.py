"""What all our tables share."""

from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QRect,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QGuiApplication,
    QHelpEvent,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QPalette,
)
from PySide6.QtWidgets import (
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QToolTip,
    QWidget,
)

from engine.importing.cells.values import is_number
from engine.presentation.blocks import Table
from engine.presentation.numbers import Numbers
from engine.presentation.text import inert, printable, tab_separated
from gui.widgets.basics import tip
from gui.widgets.cell_text import MARGIN, draw_text, width_for
from gui.widgets.fitted_table import ACROSS, LEFT, RIGHT, FittedTable, Index, Role
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

__all__ = [
    "ACROSS",
    "LEFT",
    "RIGHT",
    "ROOT",
    "BlockGrid",
    "CellEditor",
    "Grid",
    "GridModel",
    "Index",
    "Role",
    "copy_cells",
]

ROOT = QModelIndex()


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
        if grid.is_veiled(index.column()):
            painter.fillRect(look.rect, colour("window"))
            return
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
        visible = grid.viewport().rect()
        visible.setLeft(grid.left_edge(index.column()))
        draw_text(painter, look.rect, visible, text, int(side))
        painter.restore()

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt calls this again whenever a new answer repaints the table, in the middle of typing.
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            super().setEditorData(editor, index)


@guarded
class Grid(FittedTable):
    """A table that never shows part of a figure, and tells in a tooltip the words that it cuts."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setItemDelegate(CellEditor(self))
        self.setTabKeyNavigation(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not (width := self.frozen_width()) or (first := self.rowAt(0)) < 0:
            return
        look, last = QStyleOptionViewItem(), self.rowAt(self.viewport().height())
        self.initViewItemOption(look)
        with QPainter(self.viewport()) as painter:
            painter.setPen(colour("line"))
            for line in range(first, last + 1 if last >= 0 else self.model().rowCount()):
                cell = QRect(0, self.rowViewportPosition(line), width, self.rowHeight(line))
                index, look.rect = self.model().index(line, 0), cell
                painter.fillRect(cell, colour("surface"))
                self.itemDelegate().paint(painter, look, index)
                painter.drawLine(cell.topRight(), cell.bottomRight())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            index = self.indexAt(event.pos())
            frozen = event.pos().x() < self.frozen_width()
            index = index.siblingAtColumn(0) if frozen else index
            text = str(index.data() or "")
            cut = width_for(text, self.fontMetrics()) > self.columnWidth(index.column())
            if text and (frozen or cut):
                QToolTip.showText(event.globalPos(), tip(text), self)
                return True
        return super().viewportEvent(event)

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
    faulty: Collection[int] = ()

    def line_count(self) -> int:
        return len(self.table.rows)

    def column_count(self) -> int:
        return len(self.table.headers)

    def cell(self, line: int, column: int, role: int) -> Any:
        if role == Role.DisplayRole:
            return printable(
                self.numbers.show(self.table.rows[line][column], self.table.kind(line, column))
            )
        if role == Role.ForegroundRole and line in self.faulty:
            return colour("bad")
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
    shortest_name = 28
    _most_rows: int | None = None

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

    def show_table(self, table: Table, numbers: Numbers, faulty: Collection[int] = ()) -> None:
        """Show a table, with its `faulty` rows in red."""
        self._model.beginResetModel()
        self._model.faulty = faulty
        self._model.table, self._model.numbers = table, numbers
        self._model.endResetModel()
        self.setAccessibleName(table.title)
        self.fit_columns()

    def fit_rows(self, most: int) -> None:
        """Be just tall enough for this many rows, whatever the headings come to need."""
        self._most_rows = most
        rows = min(len(self.table.rows), most) * self.verticalHeader().defaultSectionSize()
        scrolls = self.horizontalScrollBarPolicy() != Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        bar = self.horizontalScrollBar().sizeHint().height() if scrolls else 0
        self.setFixedHeight(rows + self.horizontalHeader().minimumHeight() + bar + MARGIN)

    def arrange_columns(self) -> None:
        super().arrange_columns()
        if self._most_rows is not None:
            self.fit_rows(self._most_rows)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        rows = [self.table.rows[row] for row in self.selected_rows()] or self.table.rows
        copy_cells([self.table.headers, *rows], self._model.numbers)

    def selected_rows(self) -> list[int]:
        return sorted({row for rows, _ in self.ranges() for row in rows})

    def _picked(self) -> None:
        if self.table.retailers and self.hasFocus():
            self.retailers_picked.emit([self.table.retailers[row] for row in self.selected_rows()])
