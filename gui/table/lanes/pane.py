"""The table of lanes that have a quoted cost or a known road distance, with its tools."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from engine.arrays import Ints
from engine.errors import InputError
from engine.presentation.text import split_cells
from engine.presentation.wording import plural
from engine.scenario.tables.quotes import FIGURES
from gui.state.document import plain_faults
from gui.state.solver import Solver
from gui.table.base.listing import ListView
from gui.table.lanes.model import LaneModel
from gui.table.lanes.pasting import LanePasting
from gui.widgets.basics import (
    STRETCH,
    FormDialog,
    Line,
    Text,
    action,
    button,
    column,
    name_line,
    row,
    tool,
)

_EMPTY = (
    "Have a carrier's quote or a real road distance? Add it here, or paste from Excel: a list "
    "with From, To, Cost and Distance, or a matrix with names along both sides. "
    "Other lanes stay estimated."
)


class LaneDialog(FormDialog):
    def __init__(self, parent: QWidget, model: LaneModel) -> None:
        super().__init__(parent, "Add a lane")
        self._model, self._error, form = model, Text("", "error"), QFormLayout()
        self.fields = {key: name_line(model.options(key)) for key in model.names}
        self.fields |= {key: QLineEdit() for key in FIGURES}
        hints = {"from": "A supplier or one of your sites", "to": "One of your sites or a retailer"}
        for key, field in self.fields.items():
            field.setPlaceholderText(hints.get(key, "Empty: estimated"))
            unit = f" ({model.unit(key)})" if key in FIGURES else ""
            form.addRow(Text(model.heading(key) + unit, wrap=False), field)
            field.setAccessibleName(model.heading(key))
        self.fill(form, self._error, confirm=button("Add", self._add))
        self.setMinimumWidth(420)

    def _add(self) -> None:
        model, line = self._model, np.array([self._model.rowCount()])
        try:
            changes = {
                key: (line, [model.parse(key, field.text())]) for key, field in self.fields.items()
            }
            scenario = model.edited(model.document.scenario, changes, 1)
        except InputError as error:
            self._error.say(plain_faults(error))
        except ValueError as reason:
            self._error.say(str(reason))
        else:
            model.document.edit("Add lane", scenario)
            self.accept()


class _LaneView(ListView):
    def __init__(self, model: LaneModel, remark: Text) -> None:
        super().__init__("Lanes", model)
        self._lanes, self.pasting = model, LanePasting(self, model.document)
        self.pasting.remarked.connect(remark.say)
        self.allow_sorting()

    def selects_lines(self) -> bool:
        """A lane cannot be without an end, so an end stands for its line."""
        return any(key in self._lanes.names for key in self.selected_cells())

    def delete_lines(self, lines: Ints) -> None:
        kept = np.delete(np.arange(len(self.document.scenario.quotes)), self._lanes.rows[lines])
        self.document.attempt("Delete lanes", lambda s: s.with_quotes(s.quotes.take(kept)))

    def paste(self) -> None:
        """Figures go to the selected cells. Whatever has names finds its lanes by them."""
        text = QGuiApplication.clipboard().text()
        if not text.strip() or not self.isVisible():
            return
        block = split_cells(text) if self.ranges() else []
        if block and (len(block[0]) == 1 or self._are_figures(block[-1])):
            super().paste()
        else:
            self.pasting.start(text)

    def _are_figures(self, cells: list[str]) -> bool:
        """A store may have a number for a name, so only two cells count as figures."""
        return len(cells) == len(FIGURES) and next(iter(self.selected_cells())) in FIGURES


class LanesPane(QWidget):
    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.document, self.model = solver.document, LaneModel(solver)
        self.hint, self.count = Text("", "muted"), Text("", "muted", wrap=False)
        self.hint.setContentsMargins(12, 4, 12, 6)
        self.view = _LaneView(self.model, self.hint)
        self.setFocusProxy(self.view)
        self.add = action(self, "Add", self._add, "add")
        paste = action(self, "Paste", self.view.paste, "duplicate")
        delete = action(self, "Delete the selected lanes", self.view.delete_selected, "delete")
        self.used_only, self.search = QCheckBox("Used only"), Line()
        self.search.setAccessibleName("Filter lanes")
        self.search.setPlaceholderText("Filter by name")
        self.search.setClearButtonEnabled(True)
        self.search.setMaximumWidth(150)
        self.search.textChanged.connect(self._filter)
        self.used_only.toggled.connect(self._filter)
        tools = (tool(self.add, True), tool(paste, True), tool(delete))
        views = (self.count, self.used_only, self.search)
        self.bar = row(*tools, STRETCH, *views, spacing=6, margins=(6, 3, 8, 3))
        self.setLayout(column(self.bar, self.hint, self.view, spacing=0, grow=2))
        self.document.replaced.connect(self._show_all)
        self.document.changed.connect(self._follow_edit)
        solver.updated.connect(self._count)
        self._follow_edit()

    def offer_import(self, importing: QAction) -> QAction:
        """Give the menu's entry a button here too."""
        importing.setIconText("Import")
        self.bar.insertWidget(2, tool(importing, True))
        return importing

    def _add(self) -> None:
        if LaneDialog(self, self.model).run():
            self._show_all()
            self.view.setCurrentIndex(self.model.index(self.model.rowCount() - 1, 0))

    def _filter(self) -> None:
        self.view.clearSelection()
        self.model.filter(self.search.text(), self.used_only.isChecked())

    def _show_all(self) -> None:
        self.search.clear()
        self.used_only.setChecked(False)
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def _follow_edit(self) -> None:
        self.hint.say("" if self.document.scenario.quotes else _EMPTY)
        self._count()

    def _count(self) -> None:
        quotes, numbers = self.document.scenario.quotes, self.document.numbers
        used = self.model.used
        in_use = "" if used is None else f", {numbers.fixed(used.sum())} used"
        self.count.say(plural(len(quotes), "lane", numbers) + in_use if quotes else "")
