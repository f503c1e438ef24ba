"""Menu entries that shape the plan, for the map and the tables alike."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QInputDialog, QLineEdit, QMenu, QWidget

from engine.arrays import Ints
from engine.plans.plan import Plan, Warehouse
from engine.presentation import wording
from engine.presentation.text import printable
from engine.scenario.edits.places import with_site
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import DIRECT
from engine.solvers import shaping
from gui.network.reshaping import refuse_locked, reshape
from gui.state.solver import Solver
from gui.widgets.basics import action, menu_text


class RetailerActions(QObject):
    """Move, lock and unlock the selected retailers, in the plan that is shown."""

    def __init__(self, solver: Solver, parent: QWidget) -> None:
        super().__init__(parent)
        self.solver, self.document = solver, solver.document
        self.sources = QMenu("Ser&ve from", parent)
        self.sources.aboutToShow.connect(self._list_sources)
        self.lock = action(parent, "&Lock to the present source", self._lock)
        self.unlock = action(parent, "U&nlock", self._unlock)
        self.entries: list[QAction] = [self.sources.menuAction(), self.lock, self.unlock]
        for signal in (self.document.selection_changed, self.document.changed, solver.updated):
            signal.connect(self._enable)
        self._enable()

    @property
    def heading(self) -> str:
        """A menu heading that says which retailers the entries act on."""
        return menu_text(self._named(self.document.selection))

    def _enable(self) -> None:
        locks = self.document.scenario.retailers["locked"][self.document.selection]
        priced = self.solver.plan is not None
        self.sources.menuAction().setEnabled(priced and len(locks) > 0)
        self.lock.setEnabled(priced and bool(np.isnan(locks).any()))
        self.unlock.setEnabled(not np.isnan(locks).all())

    def _list_sources(self) -> None:
        self.sources.clear()
        plan, rows = self.solver.plan, self.document.selection
        if plan is None:
            return
        present = np.unique(plan.assignment[rows]).tolist()

        def offer(text: str, name: str, source: int) -> None:
            move = partial(self._move, plan, rows, name, source, own_site=False)
            entry = self.sources.addAction(menu_text(text), move)
            entry.setCheckable(True)
            entry.setChecked(present == [source])
            entry.setEnabled(present != [source])

        offer("Direct from the supplier", "direct shipping", DIRECT)
        for index, warehouse in enumerate(plan.warehouses):
            number, name = warehouse.number, _name(self.solver, warehouse)
            offer(f"{number}. {name}", f"warehouse {number} ({name})", index)
        self.sources.addSeparator()
        in_use = {warehouse.site for warehouse in plan.warehouses}
        for row, site in enumerate(self.document.scenario.sites):
            if row not in in_use:
                move = partial(self._move, plan, rows, site.name, row, own_site=True)
                self.sources.addAction(menu_text(f"{site.name} (opens it)"), move)

    def _move(self, shown: Plan, rows: Ints, name: str, source: int, own_site: bool) -> None:
        def change(plan: Plan) -> Scenario:
            scenario = plan.problem.scenario
            if own_site:
                refuse_locked(scenario, rows, source)
                return shaping.with_own_source(scenario, plan.design, rows, source)
            site = DIRECT if source == DIRECT else plan.premises[source].own_site
            refuse_locked(scenario, rows, site)
            return shaping.with_source(scenario, plan.design, rows, source)

        deed = f"Moved {self._named(rows)} to {name}."
        reshape(self.solver, shown.design, "Change source", deed, change)

    def _lock(self) -> None:
        shown, rows = self.solver.plan, self.document.selection
        if shown is None:
            return
        names = [_name(self.solver, warehouse) for warehouse in shown.warehouses]
        deed = f"Locked {self._named(rows)}: no search will change the source."
        reshape(
            self.solver,
            shown.design,
            "Lock source",
            deed,
            lambda plan: shaping.locked(plan.problem.scenario, plan.design, rows, names),
        )

    def _unlock(self) -> None:
        rows = self.document.selection
        self.document.attempt(
            "Unlock source",
            lambda s: s.with_retailers(s.retailers.edited(rows, {"locked": np.nan})),
        )

    def _named(self, rows: Ints) -> str:
        if len(rows) == 1:
            return printable(self.document.scenario.retailers["name"][rows[0]])[:60]
        return wording.plural(len(rows), "retailer", self.document.numbers)


class WarehouseActions(QObject):
    """Rename, pin and close the warehouse that they are aimed at."""

    def __init__(self, solver: Solver, parent: QWidget) -> None:
        super().__init__(parent)
        self.solver, self.document, self._owner = solver, solver.document, parent
        self.rename = action(parent, "Rename…", lambda: self._rename(*self._target))
        self.pin = action(parent, "Pin", lambda: self._pin(*self._target))
        self.pin.setToolTip("Every search keeps a pinned warehouse where it is")
        self.close = action(parent, "Close", lambda: self._close(*self._target))
        self.close.setToolTip("Its retailers go to the warehouses that deliver cheapest")
        self.entries = [self.rename, self.pin, self.close]
        self.aim_at_none()

    def aim(self, plan: Plan, index: int) -> None:
        self._target = (plan, index)
        row = plan.premises[index].own_site
        site = None if row is None else plan.problem.scenario.sites[row]
        for entry in self.entries:
            entry.setEnabled(True)
        # A free site's name is stored in the kept network, which an option is not.
        self.rename.setEnabled(site is not None or self.solver.option is None)
        self.pin.setText("Unpin" if site and site.pinned else "Pin")
        self.pin.setEnabled(not (site and site.existing))

    def aim_at_none(self) -> None:
        for entry in self.entries:
            entry.setEnabled(False)

    def _rename(self, shown: Plan, index: int) -> None:
        old = _name(self.solver, shown.warehouses[index])
        typed, accepted = QInputDialog.getText(
            self._owner, "Rename the warehouse", "Name", QLineEdit.EchoMode.Normal, old
        )
        if accepted and (name := typed.strip()):
            self.document.attempt(
                "Rename warehouse", lambda s: shaping.renamed(s, shown.design, index, name)
            )

    def _pin(self, shown: Plan, index: int) -> None:
        row = shown.design.sites[index].premises(self.document.scenario).own_site
        name = _name(self.solver, shown.warehouses[index])
        if row is not None:
            pinned = not self.document.scenario.sites[row].pinned
            label = "Pin warehouse" if pinned else "Unpin warehouse"
            self.document.attempt(label, lambda s: with_site(s, row, pinned=pinned))
            return
        reshape(
            self.solver,
            shown.design,
            "Pin warehouse",
            f"Pinned warehouse {shown.design.numbers[index]} ({name}).",
            lambda plan: shaping.pinned(plan.problem.scenario, plan.design, index, name),
        )

    def _close(self, shown: Plan, index: int) -> None:
        warehouse = shown.warehouses[index]
        deed = f"Closed warehouse {warehouse.number} ({_name(self.solver, warehouse)})."
        close = partial(shaping.closed, index=index)
        reshape(self.solver, shown.design, "Close warehouse", deed, close)


def _name(solver: Solver, warehouse: Warehouse) -> str:
    return wording.site_name(solver.document.scenario, warehouse, solver.document.numbers)
