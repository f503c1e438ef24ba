"""The table of retailers, with the keys that Excel users expect."""

import numpy as np
from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    Qt,
    Signal,
)
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QLineEdit,
    QToolTip,
    QWidget,
)

from engine.model.arrays import Ints
from engine.presentation.text import revived
from gui.table import clipboard
from gui.table.model import RESULTS, RetailerModel, parse_cell
from gui.widgets.basics import tip, with_role
from gui.widgets.grids import CellEditor, Grid, copy_cells
from gui.widgets.guard import guarded

# Qt slows down sharply with many separate ranges. Beyond this the rows are only tinted.
_MOST_RANGES = 300
_TABS = {Qt.Key.Key_Tab: 1, Qt.Key.Key_Backtab: -1}
_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


@guarded
class _Editor(CellEditor):
    """Ends an edit as Excel does, and keeps a refused value in its cell with the reason."""

    def __init__(self, view: "RetailerView") -> None:
        super().__init__(view)
        self._view = view

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        view, pressed = self._view, event.type() == QEvent.Type.KeyPress
        leaving = (*_ENTER, *_TABS, Qt.Key.Key_Up, Qt.Key.Key_Down, *_SIDEWAYS * view.typed_over)
        if not (
            pressed
            and isinstance(event, QKeyEvent)
            and event.key() in leaving
            and isinstance(editor, QLineEdit)
        ):
            return super().eventFilter(editor, event)
        text = editor.text()
        try:
            parse_cell(view.retailers.keys[view.currentIndex().column()], text)
        except ValueError as reason:
            with_role(editor, "invalid").selectAll()
            QToolTip.showText(
                editor.mapToGlobal(editor.rect().bottomLeft()), tip(str(reason)), editor
            )
            view.retailers.document.refused.emit(str(reason))
            return True
        QToolTip.hideText()
        fill = event.key() in _ENTER and event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if not fill:
            self.commitData.emit(editor)
        self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        if fill:
            view.fill(text)
        else:
            view.keyPressEvent(event)
        return True


@guarded
class RetailerView(Grid):
    # The clipboard holds a whole store list, which is a job for the import dialog.
    list_pasted = Signal(str)

    def __init__(self, model: RetailerModel) -> None:
        super().__init__("Retailers")
        self.retailers, self.document = model, model.document
        self.setModel(model)
        self.setItemDelegate(_Editor(self))
        self.horizontalHeader().setSectionsClickable(True)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setSortingEnabled(True)
        # Whether typing began the edit, rather than F2 or a double click. Then arrows end it.
        self.typed_over = False
        # The cell that a run of Tabs has reached, and the column that Enter goes back to.
        self._tabbed = (-1, -1, 0)
        self.doubleClicked.connect(lambda: setattr(self, "typed_over", False))
        self._syncing = False
        self._last_cell = (0, 0)
        self.selectionModel().selectionChanged.connect(self._share_selection)
        self.document.selection_changed.connect(self._show_selection)
        model.modelAboutToBeReset.connect(self._remember_cell)
        model.modelReset.connect(self._restore)
        self._restore()

    def selected_block(self) -> tuple[Ints, list[str]]:
        """The selected retailers' rows in the table's order, and the selected columns' keys."""
        model = self.retailers
        columns = sorted({column for _, columns in self.ranges() for column in columns})
        rows = model.rows[np.isin(model.rows, self.document.selection)]
        return rows, [model.keys[column] for column in columns] or model.keys

    def copy(self) -> None:
        rows, keys = self.selected_block()
        columns = [self.retailers.column(key) for key in keys]
        cells = [
            [None] * len(rows) if values is None else values[rows].tolist() for values in columns
        ]
        copy_cells(list(zip(*cells, strict=True)), self.document.numbers)

    def paste(self) -> None:
        text, model = QGuiApplication.clipboard().text(), self.retailers
        block = clipboard.split_block(text)
        if not block:
            return
        if clipboard.is_store_list(block) or not len(model.scenario.retailers):
            self.list_pasted.emit(text)
        elif not self.isVisible():
            return
        elif len(block) == len(block[0]) == 1 and len(self.document.selection):
            self.fill(revived(block[0][0]))
        else:
            # With nothing selected, the block goes below the last line.
            top = min((rows[0] for rows, _ in self.ranges()), default=len(model.rows))
            left = min((columns[0] for _, columns in self.ranges()), default=0)
            self.document.attempt(
                "Paste", lambda s: clipboard.pasted(s, block, model.rows[top:], model.keys[left:])
            )

    def fill(self, text: str, key: str | None = None) -> None:
        """Give one value to every selected cell, or to one column of the selected retailers."""
        rows, keys = self.selected_block()
        if key is None and keys == self.retailers.keys:
            key = keys[max(self.currentIndex().column(), 0)]
        try:
            changes = {k: parse_cell(k, text) for k in ([key] if key else keys) if k not in RESULTS}
        except ValueError as reason:
            self.document.refused.emit(str(reason))
            return
        self.retailers.set_cells("Set selected cells", rows, changes)

    def fill_down(self) -> None:
        rows, keys = self.selected_block()
        if len(rows) > 1:
            changes = {
                key: self.retailers.column(key)[rows[0]] for key in keys if key not in RESULTS
            }
            self.retailers.set_cells("Fill down", rows, changes)

    def _walk(self, aside: int) -> None:
        """Go along the line after Tab, or down a line after Enter (0)."""
        line, column = self.currentIndex().row(), self.currentIndex().column()
        home = self._tabbed[2] if self._tabbed[:2] == (line, column) else column
        cell = self.model().index(*((line, column + aside) if aside else (line + 1, home)))
        if cell.isValid():
            self._tabbed = (cell.row(), cell.column(), home)
            self.selectionModel().setCurrentIndex(
                cell, QItemSelectionModel.SelectionFlag.ClearAndSelect
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys, control = (
            QKeySequence.StandardKey,
            event.modifiers() == Qt.KeyboardModifier.ControlModifier,
        )
        self.typed_over = bool(event.text())
        if control and event.key() == Qt.Key.Key_D:
            self.fill_down()
        elif event.matches(keys.Copy):
            self.copy()
        elif event.matches(keys.Paste):
            self.paste()
        elif event.key() == Qt.Key.Key_Delete and self.selected_block()[1] == self.retailers.keys:
            self.document.delete_selected()
        elif event.key() == Qt.Key.Key_Delete:
            self.fill("")
        elif event.key() in (*_ENTER, *_TABS):
            self._walk(_TABS.get(Qt.Key(event.key()), 0))
        else:
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab walks the cells, and leaves the table after the last column."""
        beside = self.currentIndex().siblingAtColumn(
            self.currentIndex().column() + (1 if forward else -1)
        )
        return not (self.hasFocus() and beside.isValid()) and QWidget.focusNextPrevChild(
            self, forward
        )

    def _share_selection(self) -> None:
        if not self._syncing:
            lines = [self.retailers.rows[rows.start : rows.stop] for rows, _ in self.ranges()]
            self._syncing = True
            self.document.select(np.concatenate(lines) if lines else [])
            self._syncing = False

    def _show_selection(self, scroll: bool = True) -> None:
        if self._syncing:
            return
        model, flags = self.retailers, QItemSelectionModel.SelectionFlag
        chosen = np.isin(model.rows, self.document.selection)
        edges = np.flatnonzero(np.diff(np.r_[False, chosen, False])).reshape(-1, 2)
        selection = QItemSelection()
        for first, stop in edges.tolist() if len(edges) <= _MOST_RANGES else ():
            selection.select(model.index(first, 0), model.index(stop - 1, len(model.keys) - 1))
        self._syncing = True
        self.selectionModel().select(selection, flags.ClearAndSelect)
        if len(edges) and scroll:
            self.selectionModel().setCurrentIndex(model.index(int(edges[0, 0]), 0), flags.NoUpdate)
        self._syncing = False

    def _remember_cell(self) -> None:
        self._last_cell = (self.currentIndex().row(), self.currentIndex().column())

    def _restore(self) -> None:
        model, metrics = self.retailers, self.fontMetrics()
        for column, key in enumerate(model.keys):
            needed = self.horizontalHeader().sectionSizeHint(column) + 8
            sample = {
                "name": "Salt Lake City Mall",
                "profit": "$99,999,999.",
                "freight": "$99,999,999",
            }.get(key, "-999.99990")
            self.setColumnWidth(column, max(needed, metrics.horizontalAdvance(sample) + 10))
        self.verticalHeader().setFixedWidth(
            metrics.horizontalAdvance(str(max(len(model.rows), 99))) + 18
        )
        line, column = self._last_cell
        cell = model.index(min(line, len(model.rows) - 1), column) if line >= 0 else QModelIndex()
        self.selectionModel().setCurrentIndex(cell, QItemSelectionModel.SelectionFlag.NoUpdate)
        self._show_selection(scroll=False)
