"""The planner's own sites: buildings that they could rent, or already have."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

from engine.model.arrays import Point
from engine.model.edits import with_new_site, with_site, with_sites
from engine.model.schema import point_keys
from engine.model.settings import RETAILER_FIELDS
from gui.state.solver import Solver
from gui.table.model import parse_cell
from gui.widgets.basics import STRETCH, Text, action, column, row, tip, tool
from gui.widgets.grids import ACROSS, LEFT, RIGHT, ROOT, Grid, Index, Role
from gui.widgets.guard import guarded
from gui.widgets.local_numbers import typed_number
from gui.widgets.theme import colour
from gui.widgets.town_search import TownDialog

_HEADINGS = {
    **RETAILER_FIELDS,
    "opening_cost": (
        "Opening cost",
        "Empty means the scenario's opening cost, or 0 if the site exists already.",
    ),
    "existing": (
        "Exists",
        "A network of several warehouses always keeps an existing one, where it is.",
    ),
    "rank": ("Rank", "Among your sites, by profit."),
    "profit": ("Profit", "With this site as the only warehouse, after its opening cost."),
    "loss": ("Against best", "Against a new warehouse at the best site."),
}
_RESULTS = ("rank", "profit", "loss")


@guarded
class _SiteModel(QAbstractTableModel):
    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.solver, self.document = solver, solver.document
        self._count = 0
        self.keys: list[str] = []
        self.document.changed.connect(self.refresh)
        solver.settled.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        scenario = self.document.scenario
        keys = [
            "name",
            *point_keys((0, 0), scenario.geographic),
            "opening_cost",
            "existing",
            *_RESULTS,
        ]
        if (len(scenario.sites), keys) != (self._count, self.keys):
            self.beginResetModel()
            self._count, self.keys = len(scenario.sites), keys
            self.endResetModel()
        elif self._count:
            self.dataChanged.emit(self.index(0, 0), self.index(self._count - 1, len(keys) - 1))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.keys)

    def flags(self, index: Index) -> Qt.ItemFlag:
        key, flags = self.keys[index.column()], super().flags(index)
        if key == "existing":
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        return flags if key in _RESULTS else flags | Qt.ItemFlag.ItemIsEditable

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != ACROSS or section >= len(self.keys):
            return None
        label, meaning = _HEADINGS[self.keys[section]]
        if role == Role.TextAlignmentRole:
            return LEFT if self.keys[section] in ("name", "existing") else RIGHT
        if role == Role.ToolTipRole:
            return tip(meaning)
        return label if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        key, numbers, sites = (
            self.keys[index.column()],
            self.document.numbers,
            self.document.scenario.sites,
        )
        if role == Role.TextAlignmentRole or index.row() >= len(sites):
            return self.headerData(index.column(), ACROSS, role)
        if key in _RESULTS:
            if role == Role.ForegroundRole:
                return colour("muted")
            return self._result(index.row(), key) if role == Role.DisplayRole else None
        value = getattr(sites[index.row()], key)
        if key == "existing":
            state = Qt.CheckState.Checked if value else Qt.CheckState.Unchecked
            return state if role == Role.CheckStateRole else None
        if role == Role.EditRole:
            return value if key == "name" else "" if value is None else numbers.exact(value)
        if role == Role.DisplayRole:
            return (
                "as usual"
                if value is None
                else numbers.show(value, "money" if key == "opening_cost" else "number")
            )
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        key = self.keys[index.column()]
        try:
            if key == "existing":
                value = Qt.CheckState(value) == Qt.CheckState.Checked
            elif key == "opening_cost":
                value = typed_number(value) if value.strip() else None
            else:
                value = parse_cell(key, value)
        except ValueError as reason:
            self.document.refused.emit(
                f"Opening cost {reason}." if key == "opening_cost" else str(reason)
            )
            return False
        return self.document.attempt(
            "Edit site", lambda s: with_site(s, index.row(), **{key: value})
        )

    def _result(self, site: int, key: str) -> str:
        result, numbers = self.solver.result, self.document.numbers
        if result is None or result.scenario.sites != self.document.scenario.sites:
            return ""
        profit = result.own_sites[site].profit
        if key == "rank":
            return str(1 + sum(plan.profit > profit for plan in result.own_sites))
        return (
            numbers.money(profit)
            if key == "profit"
            else numbers.money(profit - result.optimum.profit, signed=True)
        )


@guarded
class SitesPane(QWidget):
    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.solver, self.document = solver, solver.document
        self.model, self.view = _SiteModel(solver), Grid("My sites")
        self.view.setModel(self.model)
        self.view.verticalHeader().hide()
        self.view.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().horizontalAdvance("Opening cost") + 12
        )
        self._town = action(self, "Add by town", self._add_town, "town")
        add, delete = (
            action(self, "Add", self._add, "add"),
            action(self, "Delete the selected sites", self._delete, "delete"),
        )
        self._hint = Text("", "muted")
        self._hint.setContentsMargins(12, 6, 12, 6)
        bar = row(
            tool(add, True),
            tool(self._town, True),
            tool(delete),
            STRETCH,
            spacing=4,
            margins=(6, 3, 8, 3),
        )
        self.setLayout(column(bar, self._hint, self.view, spacing=0))
        self.document.changed.connect(self._refresh)
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        cell = self.view.currentIndex()
        editable = cell.isValid() and bool(cell.flags() & Qt.ItemFlag.ItemIsEditable)
        if (
            event.key() == Qt.Key.Key_Delete
            and editable
            and self.model.keys[cell.column()] == "opening_cost"
        ):
            self.model.setData(cell, "")
        elif event.key() == Qt.Key.Key_Delete and cell.column() == 0:
            self._delete()
        elif event.matches(QKeySequence.StandardKey.Paste) and editable:
            self.model.setData(cell, QGuiApplication.clipboard().text().strip())
        else:
            super().keyPressEvent(event)

    def _refresh(self) -> None:
        scenario = self.document.scenario
        self._town.setEnabled(scenario.geographic)
        for index, key in enumerate(self.model.keys):
            if key in ("name", "existing", "rank"):
                self.view.setColumnWidth(index, 190 if key == "name" else 52)
        hint = (
            "Have a building in mind? Drag the warehouse on the map to it, or add it here, to "
            "see what it would earn."
        )
        self._hint.say("" if scenario.sites else hint)

    def _add(self) -> None:
        result, scenario = self.solver.result, self.document.scenario
        self._keep(result.optimum.warehouses[0].point if result else scenario.supplier.point)

    def _add_town(self) -> None:
        town = TownDialog(self, "Add a site").chosen()
        if town is not None:
            self._keep(town.point, town.label)

    def _keep(self, point: Point, name: str = "") -> None:
        self.document.attempt("Add site", lambda s: with_new_site(s, point, name))

    def _delete(self) -> None:
        doomed = {line for lines, _ in self.view.ranges() for line in lines}
        self.document.attempt(
            "Delete sites",
            lambda s: with_sites(s, [site for i, site in enumerate(s.sites) if i not in doomed]),
        )
