"""The suppliers: where each is, and which products come from it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtWidgets import QWidget

from engine.arrays import Ints, Point
from engine.errors import all_of, some_of
from engine.presentation.text import printable
from engine.presentation.wording import plural
from engine.scenario.edits.places import with_new_supplier
from engine.scenario.edits.products import products_of, without_supplier
from engine.scenario.scenario import Scenario
from engine.scenario.schema import SUPPLIER_COLUMNS
from gui.state.solver import Solver
from gui.table.base.cells import Heading
from gui.table.base.listing import ListView, NamedModel
from gui.table.base.sheet import Changes
from gui.table.products.model import supplier_labels
from gui.widgets.basics import (
    STRETCH,
    Choice,
    FormDialog,
    Text,
    action,
    ask,
    button,
    column,
    row,
    tool,
)
from gui.widgets.guard import guarded
from gui.widgets.town_search import TownDialog

_RESULTS = {"products": Heading("Products", "Choose each product's supplier in the Products tab.")}


@guarded
class _SupplierModel(NamedModel):
    noun = "supplier"

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver, SUPPLIER_COLUMNS)
        self.texts = [*self.texts, *_RESULTS]
        self.refresh()

    @property
    def results(self) -> Mapping[str, Heading]:
        return _RESULTS

    def entries(self) -> Sequence[Any]:
        return self.document.scenario.suppliers

    def value(self, line: int, key: str) -> Any:
        if key == "products":
            return all_of(_product_names(self.document.scenario, [line])) or "none yet"
        return super().value(line, key)

    def shown(self, line: int, key: str) -> str:
        return printable(self.value(line, key)) if key == "products" else super().shown(line, key)

    def edited(self, scenario: Scenario, changes: Changes, added: int = 0) -> Scenario:
        suppliers = self.changed_entries(scenario.suppliers, changes, added)
        return scenario.with_values({"suppliers": suppliers})


class SuccessorDialog(FormDialog):
    """Asks what becomes of the products of the suppliers that are being deleted."""

    def __init__(
        self, parent: QWidget, scenario: Scenario, rows: Sequence[int], lanes: str
    ) -> None:
        super().__init__(parent, "Delete suppliers")
        products, labels = _product_names(scenario, rows), supplier_labels(scenario)
        fates: dict[int | None, str] = {
            row: f"Get them from {label}" for row, label in enumerate(labels) if row not in rows
        }
        if len(products) < len(scenario.product_terms):
            fates[None] = "Delete them too, with their demand"
        self.fate = Choice("What becomes of the products", fates)
        self.fate.setCurrentIndex(0)
        question = Text(
            f"What becomes of the products from {_some([labels[row] for row in rows])}?\n\n"
            f"{_some(products)}"
        )
        self.fill(question, self.fate, Text(lanes), confirm=button("Delete", self.accept))
        self.setMinimumWidth(380)


class _SupplierView(ListView):
    def delete_lines(self, lines: Ints) -> None:
        scenario, rows, successor = self.document.scenario, lines.tolist(), None
        if len(rows) == len(scenario.suppliers):
            self.document.refused.emit("At least one supplier must stay.")
            return
        count, numbers = int(np.isin(scenario.quotes.supplier, rows).sum()), self.document.numbers
        lanes = f"{plural(count, 'quoted lane', numbers)} will be deleted too." if count else ""
        if _product_names(scenario, rows):
            dialog = SuccessorDialog(self, scenario, rows, lanes)
            if not dialog.run():
                return
            successor = dialog.fate.key
        elif lanes and ask(self, "Delete the suppliers?", lanes, ("Delete", "Cancel")) != "Delete":
            return
        self.document.attempt("Delete suppliers", lambda s: _without(s, rows, successor))


class SuppliersPane(QWidget):
    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.document = solver.document
        self.model = _SupplierModel(solver)
        self.view = _SupplierView("Suppliers", self.model)
        self.setFocusProxy(self.view)
        self.add = action(self, "Add", self._add, "add")
        self.add_town = action(self, "Add by town", self._add_town, "town")
        self.delete = action(
            self, "Delete the selected suppliers", self.view.delete_selected, "delete"
        )
        tools = (tool(self.add, True), tool(self.add_town, True), tool(self.delete))
        bar = row(*tools, STRETCH, spacing=4, margins=(6, 3, 8, 3))
        self.setLayout(column(bar, self.view, spacing=0))
        self.document.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        self.add_town.setEnabled(self.document.scenario.geographic)

    def _add(self) -> None:
        """Add a supplier amid the retailers, where it does not hide the first one on the map."""
        scenario = self.document.scenario
        places = scenario.retailers.points if len(scenario.retailers) else None
        x, y = scenario.supplier.point if places is None else places.mean(axis=0).tolist()
        self._keep((x, y))

    def _add_town(self) -> None:
        town = TownDialog(self, "Add a supplier").chosen()
        if town is not None:
            self._keep(town.point, town.name)

    def _keep(self, point: Point, name: str = "") -> None:
        self.document.attempt("Add supplier", lambda s: with_new_supplier(s, point, name))


def _product_names(scenario: Scenario, suppliers: Sequence[int]) -> list[str]:
    terms = scenario.product_terms
    return [terms[row].name for supplier in suppliers for row in products_of(scenario, supplier)]


def _some(names: Sequence[str]) -> str:
    return printable(some_of(names, 8))


def _without(scenario: Scenario, rows: Sequence[int], successor: int | None) -> Scenario:
    for gone in sorted(rows, reverse=True):
        scenario = without_supplier(scenario, gone, successor)
        if successor is not None and successor > gone:
            successor -= 1
    return scenario
