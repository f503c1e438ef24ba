"""The tables as they were read, with each column's use and every bad cell marked."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QMenu, QTabBar, QWidget

from engine.importing.cells.values import text_of
from engine.importing.tables.table import letter
from engine.presentation.numbers import Numbers, spelled
from engine.presentation.text import printable
from gui.importing.marked import Marked
from gui.widgets.basics import Text, column, row, tip
from gui.widgets.grids import ACROSS, Grid, GridModel, Role
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

_COLUMNS_FITTED = 60
# So many fit on the screen in any order.
_FEW_COLUMNS = 8


@guarded
class _PreviewModel(GridModel):
    marked = Marked()
    numbers = Numbers()
    # The table's rows and columns, in the order shown.
    lines: Sequence[int] = ()
    columns: Sequence[int] = ()

    def line_count(self) -> int:
        return len(self.lines)

    def column_count(self) -> int:
        return len(self.columns)

    def cell(self, line: int, column: int, role: int) -> Any:
        marked, line, column = self.marked, self.lines[line], self.columns[column]
        assert marked.table is not None
        if role == Role.DisplayRole:
            return printable(text_of(marked.table.columns[column][line])[:200])
        ignored = line in marked.ignored
        if role == Role.ForegroundRole:
            return colour("muted") if ignored or column not in marked.fields else None
        why = marked.bad.get((line, column)) or marked.bad.get((line, None))
        if role == Role.ToolTipRole and (why or ignored):
            return tip(spelled(why, self.numbers) if why else "Skipped: this row is not a store.")
        if role == Role.BackgroundRole:
            return colour("bad_soft") if why else colour("window") if ignored else None
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        table, shown = self.marked.table, self.columns if orientation == ACROSS else self.lines
        if table is None or not 0 <= section < len(shown):
            return None
        index = shown[section]
        if orientation != ACROSS:
            return str(table.numbers[index]) if role == Role.DisplayRole else None
        if role == Role.DisplayRole:
            heading = printable(table.headings[index])[:30] or letter(index)
            return f"{self.marked.label(index)} ▾\n{heading}"
        in_use = index in self.marked.fields
        return colour("accent") if role == Role.ForegroundRole and in_use else None


class Preview(Grid):
    # A column, and the field that the planner gave it; "" for none.
    assigned = Signal(int, str)

    def __init__(self) -> None:
        super().__init__("Preview of the table. Press the menu key to say what a column is.")
        self._model = _PreviewModel(self)
        self.setModel(self._model)
        self.horizontalHeader().setSectionsClickable(True)
        self.setSelectionMode(Grid.SelectionMode.SingleSelection)
        self.horizontalHeader().sectionClicked.connect(self._ask)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(
            lambda: self._ask(max(self.currentIndex().column(), 0))
        )

    @property
    def shown(self) -> Marked:
        return self._model.marked

    def show_table(
        self, marked: Marked, numbers: Numbers, only_bad: bool, used_first: bool
    ) -> None:
        model, table = self._model, marked.table
        model.beginResetModel()
        model.marked, model.numbers = marked, numbers
        model.lines = range(len(table or ()))
        if only_bad and marked.bad:
            model.lines = sorted({line for line, _ in marked.bad})
        model.columns = range(len(table.columns) if table else 0)
        if used_first:
            model.columns = sorted(model.columns, key=marked.rank)
        model.endResetModel()
        for section in range(min(model.columnCount(), _COLUMNS_FITTED)):
            self.resizeColumnToContents(section)
            self.setColumnWidth(section, min(self.columnWidth(section) + 8, 190))

    def _ask(self, section: int) -> None:
        if section >= len(self._model.columns):
            return
        menu, index = QMenu(self), self._model.columns[section]
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for field, label in {"": "Not used", **self.shown.uses}.items():
            option = menu.addAction(label, partial(self.assigned.emit, index, field))
            option.setCheckable(True)
            option.setChecked(field == self.shown.fields.get(index, ""))
        menu.popup(self.viewport().mapToGlobal(QPoint(self.columnViewportPosition(section), 0)))


class PreviewPane(QWidget):
    """Shows one table at a time. In a wide one the columns in use come first, to be seen."""

    def __init__(self) -> None:
        super().__init__()
        self.grid, self.tabs = Preview(), QTabBar()
        self.setFocusProxy(self.grid)
        self.tabs.setAccessibleName("Table shown")
        self.tabs.setDrawBase(False)
        self.only_bad = QCheckBox("Only rows with problems")
        self.used_first = QCheckBox("Used columns first")
        self.used_first.setChecked(True)
        hint = Text("Click a column's heading to change what it is used for.", "muted", wrap=False)
        tools = row(self.tabs, hint, self.used_first, self.only_bad, spacing=12, grow=1)
        tools.setContentsMargins(8, 4, 8, 0)
        self.setLayout(column(tools, self.grid, spacing=2, grow=1))
        self._tables: list[Marked] = []
        self.show_tables([], Numbers())
        for signal in (self.tabs.currentChanged, self.only_bad.toggled, self.used_first.toggled):
            signal.connect(self._show)

    def show_tables(self, tables: list[Marked], numbers: Numbers) -> None:
        before = [marked.title for marked in self._tables]
        self._tables, self._numbers = tables, numbers
        if before != [marked.title for marked in self._tables]:
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for marked in self._tables:
                self.tabs.addTab(marked.title)
            faulty = (tab for tab, marked in enumerate(self._tables) if marked.bad)
            self.tabs.setCurrentIndex(next(faulty, 0))
            self.tabs.blockSignals(False)
        for tab, marked in enumerate(self._tables):
            self.tabs.setTabText(tab, marked.title + (" (has problems)" if marked.bad else ""))
        self.tabs.setVisible(len(self._tables) > 1)
        self._show()

    def _show(self) -> None:
        marked = self._tables[self.tabs.currentIndex()] if self._tables else Marked()
        count = len(marked.table.columns) if marked.table else 0
        is_wide = count > max(_FEW_COLUMNS, len(marked.fields))
        self.used_first.setVisible(is_wide)
        self.only_bad.setVisible(bool(marked.bad))
        used_first = is_wide and self.used_first.isChecked()
        self.grid.show_table(marked, self._numbers, self.only_bad.isChecked(), used_first)
