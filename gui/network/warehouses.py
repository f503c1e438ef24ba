"""The table of a network's warehouses. Choosing one selects its retailers."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.errors import some_of
from engine.plans.kinds import PLAN_NAMES
from engine.plans.plan import Plan
from engine.presentation import wording
from engine.presentation.options import option_label
from engine.presentation.warehouse_list import warehouse_list
from engine.solvers.rule_checks import exceeds
from gui.network.actions import WarehouseActions
from gui.state.solver import Solver
from gui.widgets.basics import STRETCH, Text, action, column, row, tool
from gui.widgets.grids import BlockGrid
from gui.widgets.guard import guarded


@guarded
class WarehousesPane(QWidget):
    """Lists the warehouses of the plan that is shown, with the tools to shape them."""

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.solver, self.document = solver, solver.document
        self._plan: Plan | None = None
        self.grid, self._title = BlockGrid(), Text("", "muted", wrap=False)
        self.grid.setAccessibleName("Warehouses")
        self.grid.setSelectionMode(BlockGrid.SelectionMode.SingleSelection)
        self.shaping = WarehouseActions(solver, self)
        self.search = action(self, "Search again", solver.search)
        self.grid.addActions([*self.shaping.entries, self.search])
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        tools = [tool(each, True) for each in self.grid.actions()]
        bar = row(*tools, STRETCH, self._title, spacing=4, margins=(6, 3, 10, 3))
        self.overload = Text("", "error")
        self.setLayout(column(bar, self.overload, self.grid, spacing=0, grow=2))
        self._filling = False
        self.grid.selectionModel().selectionChanged.connect(self._select_retailers)
        self.grid.doubleClicked.connect(lambda: self.shaping.rename.trigger())
        solver.updated.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _chosen(self) -> int | None:
        rows = self.grid.selectionModel().selectedRows()
        return rows[0].row() if rows else None

    def _refresh(self) -> None:
        if not self.isVisible() or self.document.shown is not self.document.scenario:
            return
        index, old, plan = self._chosen(), self._plan, self.solver.plan
        number = None if old is None or index is None else old.design.numbers[index]
        scrolled, kind = self.grid.verticalScrollBar().value(), self.solver.plan_kind
        self._plan, self._filling = plan, True
        self._list(plan)
        if plan is not None and number in plan.design.numbers:
            self.grid.selectRow(plan.design.numbers.index(number))
        self.grid.verticalScrollBar().setValue(scrolled)
        self._filling = False
        name = option_label(option) if (option := self.solver.option) else PLAN_NAMES[kind]
        self._title.say("" if self.solver.shows_kept else f"Shown: {name}")
        self.search.setEnabled(not self.solver.searching)
        self._aim()

    def _list(self, plan: Plan | None) -> None:
        numbers, over = self.document.numbers, {}
        if plan is not None:
            over = {
                row: wording.site_name(plan.problem.scenario, warehouse, numbers)
                for row, warehouse in enumerate(plan.warehouses)
                if warehouse.capacity is not None and exceeds(warehouse.load, warehouse.capacity)
            }
        self.grid.show_table(warehouse_list(plan, numbers), numbers, faulty=over)
        self.overload.say(f"Over capacity: {some_of(list(over.values()))}." if over else "")

    def _aim(self) -> None:
        index = self._chosen()
        if self._plan is None or index is None or not self.solver.plan_kind.mixes_sources:
            self.shaping.aim_at_none()
        else:
            self.shaping.aim(self._plan, index)

    def _select_retailers(self) -> None:
        self._aim()
        index = self._chosen()
        if not self._filling and index is not None and (plan := self.solver.plan) is not None:
            self.document.select(np.flatnonzero(plan.assignment == index))
