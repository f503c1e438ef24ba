"""The way to each kind of data. One that is not in use yet says how to start."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from gui.shell.workspace import Workspace
from gui.widgets.basics import action, button

_NO_PRODUCTS = "There is one product so far. Each that you add has its own figures and demand."
_NO_SUPPLIERS = "Each product has one supplier, so a second supplier needs a second product."
_NO_HISTORY = (
    "There is no sales history yet. Import each store's sales by period, or its order lines, to "
    "forecast demand and back-test the plans."
)
_TODAY = (
    "Today's network is where each retailer is served from now. Select those that share a "
    "source and set it, and every plan shows its saving against today."
)


class DataMenu:
    def __init__(self, workspace: Workspace, import_stores: Callable[[], None]) -> None:
        self._space, self._import_stores = workspace, import_stores

    def entries(self) -> list[QAction | None]:
        space = self._space
        entry = partial(action, space)
        return [
            entry("&Retailers", partial(space.bring_up, space.retailers)),
            entry("&My sites", partial(space.bring_up, space.sites)),
            None,
            entry("&Products", partial(self._show_with_products, space.products, _NO_PRODUCTS)),
            entry("&Suppliers", partial(self._show_with_products, space.suppliers, _NO_SUPPLIERS)),
            entry("Sales &history", partial(self.show_with_history, space.demand)),
            space.sites.lanes,
            entry("&Today's network", self._show_today),
        ]

    def show_with_history(self, page: QWidget, lack: str = _NO_HISTORY) -> None:
        if self._space.document.scenario.history is None:
            start = button("Import sales…", self._import_stores, "primary")
            self._space.banner.announce(lack, [start])
        else:
            self._space.bring_up(page)

    def _show_with_products(self, page: QWidget, lack: str) -> None:
        space = self._space
        if space.tables.isTabVisible(space.tables.indexOf(page)):
            space.bring_up(page)
        else:
            space.banner.announce(lack, [button("Add a product", self._add_product, "primary")])

    def _add_product(self) -> None:
        self._space.banner.dismiss()
        self._space.products.add.trigger()

    def _show_today(self) -> None:
        space, document = self._space, self._space.document
        space.bring_up(space.retailers)
        if not len(document.scenario.retailers):
            space.banner.announce("Add some retailers first.")
            return
        if not len(document.selection) and not document.scenario.retailers.has("today"):
            space.retailers.view.selectAll()
        source = button("Set today's source ", role="primary")
        source.setMenu(space.retailers.sources.today)
        space.banner.announce(_TODAY, [source])
