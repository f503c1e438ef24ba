"""Choosing a supplier from a menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from engine.scenario.scenario import Scenario
from gui.widgets.basics import action


def list_suppliers(menu: QMenu, scenario: Scenario, choose: Callable[[int], object]) -> None:
    """Fill a menu with the suppliers' names. `choose` is given the row of the one picked."""
    menu.clear()
    for row, supplier in enumerate(scenario.suppliers):
        name = supplier.name[:60].replace("&", "&&") or f"Supplier {row + 1}"
        menu.addAction(action(menu, name, partial(choose, row)))
