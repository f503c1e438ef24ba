"""The products' table with its tools."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from engine.arrays import Ints
from engine.presentation.text import printable
from engine.scenario.edits.products import with_new_products, without_products
from gui.state.solver import Solver
from gui.table.base.listing import ListView
from gui.table.products.model import ProductModel
from gui.widgets.basics import STRETCH, Text, action, button, column, row, tip, tool


class _ProductView(ListView):
    def delete_lines(self, lines: Ints) -> None:
        self.document.attempt("Delete products", lambda s: without_products(s, lines.tolist()))


class ProductsPane(QWidget):
    # The planner wants to enter the demand for the product in this row.
    demand_wanted = Signal(int)

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.document = solver.document
        self.model = ProductModel(solver)
        self.view = _ProductView("Products", self.model)
        self.setFocusProxy(self.view)
        self.add = action(self, "Add a p&roduct", self._add, "add")
        self.add.setIconText("Add")
        self.delete = action(
            self, "Delete the selected products", self.view.delete_selected, "delete"
        )
        self.all_columns = QCheckBox("All columns")
        self.all_columns.setToolTip(
            tip("Show every figure that a product can have of its own, such as its service level.")
        )
        self.all_columns.toggled.connect(self.model.show_all_columns)
        self.hint = Text("", "muted")
        self.enter_demand = button(
            "Enter its demand", lambda: self.demand_wanted.emit(self._without_demand()[-1])
        )
        tools = (tool(self.add, True), tool(self.delete))
        parts = (*tools, self.hint, self.enter_demand, STRETCH, self.all_columns)
        bar = row(*parts, spacing=4, margins=(6, 3, 8, 3))
        bar.setStretchFactor(self.hint, 100)
        self.hint.setContentsMargins(8, 0, 0, 0)
        self.setLayout(column(bar, self.view, spacing=0, grow=1))
        self.all_columns.toggled.connect(self._refresh)
        self.document.changed.connect(self._refresh)
        self._refresh()

    def _add(self) -> None:
        if self.document.attempt("Add product", with_new_products):
            self.view.setCurrentIndex(self.model.index(self.model.rowCount() - 1, 0))
            self.view.setFocus()

    def _without_demand(self) -> list[int]:
        retailers = self.document.scenario.retailers
        if not (self.document.scenario.products and len(retailers)):
            return []
        return [int(row) for row in np.flatnonzero(~retailers.means.any(axis=1))]

    def _refresh(self) -> None:
        unsold = self._without_demand()
        self.enter_demand.setVisible(bool(unsold))
        if unsold:
            name = printable(self.document.scenario.products[unsold[-1]].name)[:30]
            self.hint.say(f"“{name}” has no demand yet. It goes in the Retailers tab.")
        elif self.model.shows_samples:
            self.hint.say("Figures in blue are still our samples. Type your own.")
        else:
            self.hint.say("Figures in grey italics come from the inputs.")
