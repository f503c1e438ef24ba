"""The table as it was read, with each column's use and every bad cell marked."""

from collections.abc import Sequence
from functools import partial
from itertools import takewhile
from typing import Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu

from engine.importing.cells.values import text_of
from engine.importing.draft import Draft
from engine.importing.headings.fields import FIELDS
from engine.importing.tables.table import letter
from engine.presentation.text import printable
from gui.widgets.basics import tip
from gui.widgets.grids import ACROSS, Grid, GridModel, Role
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

# Stands for a field where a column gives one product's demand, which any number of columns may.
ONE_PRODUCT = "one_product"
_USES = (
    {field: FIELDS[field] for field in takewhile(lambda field: field != "city", FIELDS)}
    | {ONE_PRODUCT: "One product's demand"}
    | FIELDS
)


@guarded
class _PreviewModel(GridModel):
    draft = Draft()
    lines: Sequence[int] = ()

    def field_of(self, column: int) -> str | None:
        for columns in (self.draft.columns, *self.draft.product_columns.values()):
            for field, own in columns.items():
                if own == column:
                    return ONE_PRODUCT if field == "mean" and self.draft.product_columns else field
        return None

    def line_count(self) -> int:
        return len(self.lines)

    def column_count(self) -> int:
        return len(self.draft.table.columns) if self.draft.table else 0

    def cell(self, line: int, column: int, role: int) -> Any:
        draft, line = self.draft, self.lines[line]
        assert draft.table is not None
        if role == Role.DisplayRole:
            return printable(text_of(draft.table.columns[column][line])[:200])
        if role == Role.ForegroundRole:
            return (
                colour("muted") if line in draft.ignored or self.field_of(column) is None else None
            )
        why = draft.bad.get((line, column)) or draft.bad.get((line, None))
        if role == Role.ToolTipRole and (why or line in draft.ignored):
            return tip(why or "Skipped: this row is not a store.")
        if role == Role.BackgroundRole:
            return (
                colour("bad_soft") if why else colour("window") if line in draft.ignored else None
            )
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        table = self.draft.table
        if table is None or section >= (
            len(table.columns) if orientation == ACROSS else len(self.lines)
        ):
            return None
        if orientation != ACROSS:
            return str(table.numbers[self.lines[section]]) if role == Role.DisplayRole else None
        field = self.field_of(section)
        if role == Role.DisplayRole:
            heading = printable(table.headings[section])[:30] or letter(section)
            return f"{_USES[field] if field else 'Not used'} ▾\n{heading}"
        return colour("accent") if role == Role.ForegroundRole and field else None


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

    def show_draft(self, draft: Draft, only_bad: bool) -> None:
        self._model.beginResetModel()
        self._model.draft = draft
        self._model.lines = (
            draft.bad_rows if only_bad and draft.bad else range(len(draft.table or ()))
        )
        self._model.endResetModel()
        for column in range(min(self._model.columnCount(), 60)):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(self.columnWidth(column), 190))

    def _ask(self, column: int) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for field, label in {"": "Not used", **_USES}.items():
            option = menu.addAction(label, partial(self.assigned.emit, column, field))
            option.setCheckable(True)
            option.setChecked(field == (self._model.field_of(column) or ""))
        menu.popup(self.viewport().mapToGlobal(QPoint(self.columnViewportPosition(column), 0)))
