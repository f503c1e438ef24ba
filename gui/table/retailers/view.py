"""The table of retailers, whose selection is shared with the map."""

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QGuiApplication

from engine.arrays import Flags, Ints
from engine.presentation.text import split_cells, tab_separated
from gui.table.base import clipboard
from gui.table.base.sheet_view import SheetView
from gui.table.retailers.model import RetailerModel
from gui.widgets.cell_text import width_for

# Qt slows down sharply with many separate ranges. Beyond this the rows are only tinted.
_MOST_RANGES = 300
_Select = QItemSelectionModel.SelectionFlag


class RetailerView(SheetView):
    # The clipboard holds a whole store list, which is a job for the import dialog.
    list_pasted = Signal(str)

    def __init__(self, model: RetailerModel) -> None:
        super().__init__("Retailers", model)
        self.retailers = model
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        self.allow_sorting()
        self._syncing = False
        # As they were before the lines were last rearranged.
        self._old_ids, self._old_keys = model.ids[:0], model.keys[:0]
        self._old_cell = (0, 0)
        self._old_selection = self.selected_cells()
        self.selectionModel().selectionChanged.connect(self._share_selection)
        self.document.selection_changed.connect(self._show_selection)
        model.modelAboutToBeReset.connect(self._remember)
        model.modelReset.connect(self._restore)
        self._restore()

    def selected_lines(self) -> Ints:
        """The lines of those selected retailers that the filter shows."""
        return np.flatnonzero(np.isin(self.retailers.rows, self.document.selection))

    def selected_flags(self) -> Flags:
        flags = super().selected_flags()
        if not flags.any():  # there may be too many ranges to give to Qt
            flags[self.selected_lines()] = True
        return flags

    def delete_lines(self, lines: Ints) -> None:
        self.document.select(self.retailers.rows[lines])
        self.document.delete_selected()

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        block, no_retailers = split_cells(text), not len(self.document.scenario.retailers)
        if clipboard.is_store_list(block) or (text.strip() and no_retailers):
            # The importer reads CSV, so the quote marks that Excel left bare must be escaped.
            self.list_pasted.emit(tab_separated(block) if "\t" in text else text)
        else:
            super().paste()

    def _share_selection(self) -> None:
        if not self._syncing:
            lines = [self.retailers.rows[rows.start : rows.stop] for rows, _ in self.ranges()]
            self._syncing = True
            self.document.select(np.concatenate(lines) if lines else [])
            self._syncing = False

    def _show_selection(self) -> None:
        if self._syncing:
            return
        lines = self.selected_lines()
        self._mark([(lines, 0, len(self.retailers.keys) - 1)])
        if len(lines):
            first = self.retailers.index(int(lines[0]), 0)
            self.selectionModel().setCurrentIndex(first, _Select.NoUpdate)

    def _mark(self, parts: list[tuple[Ints, int, int]]) -> None:
        """Select each part's lines, from its first column to its last."""
        model, selection = self.retailers, QItemSelection()
        runs = [
            (run, left, right)
            for lines, left, right in parts
            for run in np.split(lines, np.flatnonzero(np.diff(lines) > 1)[:_MOST_RANGES] + 1)
            if len(run)
        ]
        if len(runs) <= _MOST_RANGES:
            for run, left, right in runs:
                selection.select(model.index(int(run[0]), left), model.index(int(run[-1]), right))
        self._syncing = True
        self.selectionModel().select(selection, _Select.ClearAndSelect)
        self._syncing = False

    def _remember(self) -> None:
        self._old_ids, self._old_keys = self.retailers.ids, self.retailers.keys
        self._old_cell = (self.currentIndex().row(), self.currentIndex().column())
        whole = not self.ranges() or self.selects_lines()
        self._old_selection = {} if whole else self.selected_cells()

    def _restore(self) -> None:
        """The current cell and the selected ones stay with their retailers, wherever those went."""
        model = self.retailers
        widest = str(max(len(model.rows), 99))
        self.verticalHeader().setFixedWidth(width_for(widest, self.fontMetrics()))
        line, column = self._old_cell
        if line >= 0:
            same = self._lines_now(np.arange(len(self._old_ids))[line : line + 1])
            line = int(same[0]) if len(same) else min(line, len(model.rows) - 1)
            if self._old_keys and self._old_keys[column] in model.keys:
                column = model.keys.index(self._old_keys[column])
            self.selectionModel().setCurrentIndex(model.index(line, column), _Select.NoUpdate)
        lines = self.selected_lines()
        parts = [
            (np.intersect1d(self._lines_now(self._old_selection[key]), lines), column, column)
            for column, key in enumerate(model.keys)
            if key in self._old_selection
        ]
        self._mark(parts or [(lines, 0, len(model.keys) - 1)])

    def _lines_now(self, old_lines: Ints) -> Ints:
        return np.flatnonzero(np.isin(self.retailers.ids, self._old_ids[old_lines]))
