"""The foot of the Supplier group: who supplies what, and moving a supplier to a town."""

from PySide6.QtWidgets import QMenu, QWidget

from engine.presentation.wording import plural
from engine.scenario.edits.places import with_supplier_at
from engine.scenario.edits.products import products_of
from gui.state.document import Document
from gui.widgets.basics import Text, button, column
from gui.widgets.supplier_menu import list_suppliers
from gui.widgets.town_search import TownDialog


class Suppliers(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.listing, self._hint = Text(), Text("", "muted")
        self._move_only = button("Move the supplier to a town…", self.ask_place)
        self._move_any, self.menu = button("Move a supplier to a town"), QMenu(self)
        self._move_any.setMenu(self.menu)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.setLayout(column(self.listing, self._hint, self._move_only, self._move_any, spacing=4))
        document.changed.connect(self._display)
        self._display()

    def ask_place(self) -> None:
        """Ask for the town of the only supplier."""
        self._move(0)

    def _display(self) -> None:
        scenario = self.document.scenario
        several = len(scenario.suppliers) > 1
        lines = [
            f"{supplier.name}: {plural(len(products_of(scenario, row)), 'product')}"
            for row, supplier in enumerate(scenario.suppliers)
        ]
        self.listing.say("\n".join(lines) if several else "")
        self._hint.say("Drag a supplier on the map to move it." if several else "")
        self._move_only.setVisible(scenario.geographic and not several)
        self._move_any.setVisible(scenario.geographic and several)

    def _fill_menu(self) -> None:
        list_suppliers(self.menu, self.document.scenario, self._move)

    def _move(self, row: int) -> None:
        town = TownDialog(self, "Move the supplier").chosen()
        if town is not None:
            self.document.attempt("Move supplier", lambda s: with_supplier_at(s, town.point, row))
