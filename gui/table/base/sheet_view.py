"""An editable table with the keys that Excel users expect."""

import numpy as np
from PySide6.QtCore import QEvent, QItemSelectionModel, QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QLineEdit,
    QStyleOptionViewItem,
    QToolTip,
    QWidget,
)

from engine.arrays import Flags, Ints
from engine.presentation.text import revived, split_cells
from gui.table.base import clipboard
from gui.table.base.sheet import Cells, SheetModel, is_aligned, lines_of
from gui.widgets.basics import Choice, name_line, tip, with_role
from gui.widgets.grids import CellEditor, Grid, Index, copy_cells
from gui.widgets.guard import guarded

_TABS = {Qt.Key.Key_Tab: 1, Qt.Key.Key_Backtab: -1}
_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)
_MOST_CHOICES = 500
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


@guarded
class _Editor(CellEditor):
    """Ends an edit as Excel does, and keeps a refused value in its cell with the reason."""

    def __init__(self, view: "SheetView") -> None:
        super().__init__(view)
        self._view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        sheet = self._view.sheet
        key = sheet.keys[index.column()]
        if not (options := sheet.options(key)):
            return super().createEditor(parent, option, index)
        if key in sheet.names and (self._view.typed_over or len(options) > _MOST_CHOICES):
            return name_line(options, parent)
        choice = Choice(sheet.heading(key), dict(enumerate(options)))
        choice.setParent(parent)
        choice.setMinimumWidth(choice.view().sizeHintForColumn(0) + 40)
        choice.activated.connect(lambda: self.commitData.emit(choice))
        if key in sheet.names:
            choice.activated.connect(lambda: self.closeEditor.emit(choice))
            QTimer.singleShot(0, choice, choice.showPopup)
        return choice

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        view, pressed = self._view, event.type() == QEvent.Type.KeyPress
        sideways = _SIDEWAYS if view.typed_over else ()
        leaving = (*_ENTER, *_TABS, Qt.Key.Key_Up, Qt.Key.Key_Down, *sideways)
        if not (
            pressed
            and isinstance(event, QKeyEvent)
            and event.key() in leaving
            and isinstance(editor, QLineEdit)
        ):
            return super().eventFilter(editor, event)
        text = editor.text()
        try:
            view.sheet.parse(view.sheet.keys[view.currentIndex().column()], text)
        except ValueError as reason:
            with_role(editor, "invalid").selectAll()
            QToolTip.showText(
                editor.mapToGlobal(editor.rect().bottomLeft()), tip(str(reason)), editor
            )
            view.document.refused.emit(str(reason))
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
class SheetView(Grid):
    def __init__(self, name: str, model: SheetModel) -> None:
        super().__init__(name)
        self.sheet, self.document = model, model.document
        self.setModel(model)
        self.setItemDelegate(_Editor(self))
        # Whether typing began the edit, rather than F2 or a double click. Then arrows end it.
        self.typed_over = False
        # The cell that a run of Tabs has reached, and the column that Enter goes back to.
        self._tabbed = (-1, -1, 0)
        self.doubleClicked.connect(lambda: setattr(self, "typed_over", False))
        self.doubleClicked.connect(self._explain_lock)
        self._fitted_keys: list[str] = []
        model.modelReset.connect(self._follow_columns)
        for signal in (model.dataChanged, model.headerDataChanged):
            signal.connect(self.refit_soon)
        self.document.replaced.connect(self._forget_widths)
        self.document.changed.connect(self._follow_columns)
        self._follow_columns()

    def allow_sorting(self) -> None:
        header = self.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self.refit_soon)
        self.setSortingEnabled(True)

    def main_columns(self) -> int:
        keys = self.sheet.keys
        last = max((n for n, key in enumerate(keys) if key in self.sheet.results), default=None)
        return len(keys) if last is None else last + 1

    def selected_flags(self) -> Flags:
        """Whether each cell is selected, by line and column."""
        flags = np.zeros((self.sheet.rowCount(), self.sheet.columnCount()), dtype=bool)
        for lines, columns in self.ranges():
            flags[lines.start : lines.stop, columns.start : columns.stop] = True
        return flags

    def selected_cells(self) -> Cells:
        return self._cells(self.selected_flags())

    def selects_lines(self) -> bool:
        """Whether the selection stands for whole lines, and not for some of their cells."""
        flags = self.selected_flags()
        return bool((flags.any(axis=1) == flags.all(axis=1)).all())

    def delete_lines(self, lines: Ints) -> None:
        raise NotImplementedError

    def copy(self) -> None:
        cells = self.selected_cells()
        if not is_aligned(cells):
            self.document.refused.emit(
                "Nothing was copied. Select the same columns on every selected line."
            )
        elif cells:
            columns = [self.sheet.values(key, lines) for key, lines in cells.items()]
            copy_cells(list(zip(*columns, strict=True)), self.document.numbers)

    def paste(self) -> None:
        block, cells = split_cells(QGuiApplication.clipboard().text()), self.selected_cells()
        if not block or not self.isVisible():
            return
        if len(block) == len(block[0]) == 1 and cells:
            self.fill(revived(block[0][0]))
        else:
            self.sheet.attempt("Paste", lambda _: clipboard.pasted(self.sheet, block, cells))

    def fill(self, text: str) -> None:
        """Give one value to every selected cell. A whole line takes it in the current column."""
        flags = self.selected_flags()
        whole = flags.all(axis=1)
        flags[whole] = False
        flags[whole, max(self.currentIndex().column(), 0)] = True
        self.sheet.fill("Set selected cells", self._cells(flags), text)

    def fill_down(self) -> None:
        """In each column, the first selected cell's value goes to the other selected cells."""
        changes = {
            key: (lines, self.sheet.values(key, lines[:1]) * len(lines))
            for key, lines in self.selected_cells().items()
            if key not in self.sheet.results
        }
        self.sheet.change("Fill down", changes)

    def _follow_columns(self) -> None:
        if self._fitted_keys == self.sheet.keys:
            self.refit_soon()
        else:
            self._fitted_keys = self.sheet.keys
            self.fit_columns()

    def _forget_widths(self) -> None:
        self._fitted_keys = []

    def _cells(self, flags: Flags) -> Cells:
        columns = zip(self.sheet.keys, flags.T, strict=True)
        return {key: np.flatnonzero(column) for key, column in columns if column.any()}

    def _delete(self) -> None:
        cells = self.selected_cells()
        if self.selects_lines():
            self.delete_lines(lines_of(cells))
        else:
            self.sheet.fill("Clear cells", cells, "")

    def _explain_lock(self) -> None:
        index = self.currentIndex()
        if index.isValid() and (reason := self.sheet.why_locked(self.sheet.keys[index.column()])):
            self.document.refused.emit(reason)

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
        elif event.key() == Qt.Key.Key_Delete:
            self._delete()
        elif event.key() in (*_ENTER, *_TABS):
            self._walk(_TABS.get(Qt.Key(event.key()), 0))
        else:
            if event.key() == Qt.Key.Key_F2 or (event.text() and event.text().isprintable()):
                self._explain_lock()
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab walks the cells, and leaves the table after the last column."""
        beside = self.currentIndex().siblingAtColumn(
            self.currentIndex().column() + (1 if forward else -1)
        )
        return not (self.hasFocus() and beside.isValid()) and QWidget.focusNextPrevChild(
            self, forward
        )
