"""The planner's own sites: buildings that they could rent, or already have."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.model.arrays import Ints, Point
from engine.model.edits import with_new_site
from engine.model.scenario import Scenario
from engine.model.schema import point_keys
from engine.model.settings import RETAILER_FIELDS
from engine.presentation.numbers import Kind
from engine.presentation.text import printable
from gui.state.solver import Solver
from gui.table.model import parse_cell
from gui.table.sheet import Changes, SheetModel, lines_of
from gui.table.sheet_view import SheetView
from gui.widgets.basics import STRETCH, Text, action, column, row, tip, tool
from gui.widgets.grids import ACROSS, LEFT, RIGHT, Index, Role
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
    "pinned": (
        "Pinned",
        "Not open yet, but every network must use it, and pays its opening cost.",
    ),
    "rank": ("Rank", "Among your sites, by profit."),
    "profit": ("Profit", "With this site as the only warehouse, after its opening cost."),
    "loss": ("Against best", "Against a new warehouse at the best site."),
}
_TICK_BOXES = ("existing", "pinned")
_RESULTS = ("rank", "profit", "loss")
_KINDS: dict[str, Kind] = {"opening_cost": "money", "profit": "money", "loss": "gain"}
_YES_OR_NO = {
    "yes": True,
    "true": True,
    "1": True,
    "no": False,
    "false": False,
    "0": False,
    "": False,
}


@guarded
class _SiteModel(SheetModel):
    noun, results = "site", _RESULTS

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self._count = 0
        self.document.changed.connect(self.refresh)
        solver.settled.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        scenario = self.document.scenario
        keys = [
            "name",
            *point_keys((0, 0), scenario.geographic),
            "opening_cost",
            *_TICK_BOXES,
            *_RESULTS,
        ]
        if (len(scenario.sites), keys) != (self._count, self.keys):
            self.beginResetModel()
            self._count, self.keys = len(scenario.sites), keys
            self.endResetModel()
        elif self._count:
            self.dataChanged.emit(self.index(0, 0), self.index(self._count - 1, len(keys) - 1))

    def line_count(self) -> int:
        return self._count

    def needed_keys(self) -> list[str]:
        return list(point_keys((0, 0), self.document.scenario.geographic))

    def parse(self, key: str, text: str) -> Any:
        if key in _TICK_BOXES:
            if (ticked := _YES_OR_NO.get(text.strip().casefold())) is None:
                raise ValueError(f"{self.heading(key)} must be yes or no.")
            return ticked
        if key != "opening_cost":
            return parse_cell(key, text)
        try:
            return typed_number(text) if text.strip() else None
        except ValueError as reason:
            raise ValueError(f"Opening cost {reason}.") from None

    def values(self, key: str, lines: Ints) -> list[Any]:
        return [self._value(line, key) for line in lines]

    def edited(self, scenario: Scenario, changes: Changes, added: int = 0) -> Scenario:
        sites = [site.to_dict() for site in scenario.sites]
        sites += [{"name": f"Site {len(sites) + number + 1}"} for number in range(added)]
        for key, (lines, values) in changes.items():
            for line, value in zip(lines, values, strict=True):
                sites[line][key] = value
        return scenario.with_values({"sites": sites})

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        if index.isValid() and self.keys[index.column()] in _TICK_BOXES:
            return flags & ~Qt.ItemFlag.ItemIsEditable | Qt.ItemFlag.ItemIsUserCheckable
        return flags

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != ACROSS or section >= len(self.keys):
            return None
        label, meaning = _HEADINGS[self.keys[section]]
        if role == Role.TextAlignmentRole:
            return LEFT if self.keys[section] in ("name", *_TICK_BOXES) else RIGHT
        if role == Role.ToolTipRole:
            return tip(meaning)
        return label if role == Role.DisplayRole else None

    def cell(self, line: int, column: int, role: int) -> Any:
        key = self.keys[column]
        if role == Role.TextAlignmentRole:
            return self.headerData(column, ACROSS, role)
        if line >= len(self.document.scenario.sites):
            return None
        if role == Role.ForegroundRole and key in _RESULTS:
            return colour("muted")
        if key in _TICK_BOXES:
            state = Qt.CheckState.Checked if self._value(line, key) else Qt.CheckState.Unchecked
            return state if role == Role.CheckStateRole else None
        if role == Role.EditRole:
            value = self._value(line, key)
            if value is None:
                return ""
            return value if key == "name" else self.document.numbers.exact(value)
        return self._shown(line, key) if role == Role.DisplayRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role != Role.CheckStateRole or not index.isValid():
            return super().setData(index, value, role)
        key = self.keys[index.column()]
        ticked = Qt.CheckState(value) == Qt.CheckState.Checked
        return self.change("Edit site", {key: (np.array([index.row()]), [ticked])})

    def _shown(self, line: int, key: str) -> str:
        value = self._value(line, key)
        if key == "opening_cost" and value is None:
            return "none (exists)" if self._value(line, "existing") else "as usual"
        return printable(self.document.numbers.show(value, _KINDS.get(key, "number")))

    def _value(self, line: int, key: str) -> Any:
        result, sites = self.solver.result, self.document.scenario.sites
        if key not in _RESULTS:
            return getattr(sites[line], key)
        if result is None or result.scenario.sites != sites:
            return None
        profit = result.own_sites[line].profit
        if key == "rank":
            return 1 + sum(plan.profit > profit for plan in result.own_sites)
        return profit if key == "profit" else profit - result.optimum.profit


class _SiteView(SheetView):
    def selects_lines(self) -> bool:
        """This table has no line numbers to click, so a name stands for its site."""
        return list(self.selected_cells()) == ["name"] or super().selects_lines()

    def delete_lines(self, lines: Ints) -> None:
        self.document.attempt(
            "Delete sites",
            lambda s: s.without_sites(lines),
        )


class SitesPane(QWidget):
    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.solver, self.document = solver, solver.document
        self.model = _SiteModel(solver)
        self.view = _SiteView("My sites", self.model)
        self.view.verticalHeader().hide()
        self.model.modelReset.connect(self._fit_columns)
        self._fit_columns()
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

    def _fit_columns(self) -> None:
        for index, key in enumerate(self.model.keys):
            heading = self.view.horizontalHeader().sectionSizeHint(index) + 6
            self.view.setColumnWidth(index, 170 if key == "name" else max(heading, 52))

    def _refresh(self) -> None:
        scenario = self.document.scenario
        self._town.setEnabled(scenario.geographic)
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
        self.view.delete_lines(lines_of(self.view.selected_cells()))
