"""The planner's own sites: buildings that they could rent, or already have."""

from collections.abc import Collection
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from engine.arrays import Ints, Point
from engine.presentation.numbers import Kind
from engine.presentation.text import printable
from engine.scenario.edits.places import with_new_site
from engine.scenario.scenario import Scenario
from engine.scenario.schema import point_keys
from engine.scenario.settings import RETAILER_FIELDS
from gui.state.solver import Solver
from gui.table.base.dependants import site_dependants
from gui.table.base.listing import ListModel, ListView
from gui.table.base.sheet import Changes
from gui.table.retailers.model import parse_cell
from gui.widgets.basics import STRETCH, Text, action, ask, column, row, tool
from gui.widgets.guard import guarded
from gui.widgets.local_numbers import typed_number
from gui.widgets.town_search import TownDialog

_HEADINGS = {
    **RETAILER_FIELDS,
    "opening_cost": (
        "Opening cost",
        "Empty means the scenario's opening cost, or 0 if the site exists already.",
    ),
    "handling_cost": ("Handling", "The cost for each unit of load. Empty means the scenario's."),
    "capacity": ("Capacity", "The most load in a season. Empty means the scenario's."),
    "existing": (
        "Exists",
        "A network of several warehouses always keeps an existing one, where it is.",
    ),
    "pinned": (
        "Pinned",
        "Not open yet, but every network must use it, and pays its opening cost.",
    ),
    "rank": ("Rank", "By profit, after the sites that keep your rules. A site too small has none."),
    "profit": ("Profit", "With this site as the only warehouse, after its opening cost."),
    "loss": ("Vs best", "Against a new warehouse at the best site."),
}
_TICK_BOXES = ("existing", "pinned")
_FIGURES = ("opening_cost", "handling_cost", "capacity")
_RESULTS = ("rank", "profit", "loss")
_KINDS: dict[str, Kind] = {"opening_cost": "money", "profit": "money", "loss": "gain"}


@guarded
class _SiteModel(ListModel):
    noun, results, headings, tick_boxes = "site", _RESULTS, _HEADINGS, _TICK_BOXES

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.document.changed.connect(self.refresh)
        solver.settled.connect(self.refresh)
        self.refresh()

    def entries(self) -> Collection[Any]:
        return self.document.scenario.sites

    def wanted_keys(self) -> list[str]:
        return ["name", *self.needed_keys(), "opening_cost", *_TICK_BOXES, *_FIGURES[1:], *_RESULTS]

    def needed_keys(self) -> list[str]:
        return list(point_keys((0, 0), self.document.scenario.geographic))

    def parse(self, key: str, text: str) -> Any:
        if key in _TICK_BOXES:
            return self.parse_tick(key, text)
        if key not in _FIGURES:
            return parse_cell(key, text)
        try:
            return typed_number(text) if text.strip() else None
        except ValueError as reason:
            raise ValueError(f"{self.heading(key)} {reason}.") from None

    def edited(self, scenario: Scenario, changes: Changes, added: int = 0) -> Scenario:
        return scenario.with_values({"sites": self.changed_entries(scenario.sites, changes, added)})

    def shown(self, line: int, key: str) -> str:
        value = self.value(line, key)
        if key == "opening_cost" and value is None:
            return "none (exists)" if self.value(line, "existing") else "as usual"
        if key == "capacity" and value is None:
            return "as usual" if self.document.scenario.warehouse.capacity else "no limit"
        if key in _FIGURES and value is None:
            return "as usual"
        if key == "rank" and value is None and self.value(line, "profit") is not None:
            return "too small"
        if key == "handling_cost":
            return self.document.numbers.load_money(value)
        return printable(self.document.numbers.show(value, _KINDS.get(key, "number")))

    def value(self, line: int, key: str) -> Any:
        result, sites = self.solver.result, self.document.scenario.sites
        if key not in _RESULTS:
            return getattr(sites[line], key)
        if result is None or result.scenario.sites != sites:
            return None
        profit = result.own_sites[line].profit
        if key == "rank":
            return result.site_ranks[line]
        return profit if key == "profit" else profit - result.optimum.profit


class _SiteView(ListView):
    def delete_lines(self, lines: Ints) -> None:
        scenario = self.document.scenario
        if losses := site_dependants(scenario, lines, self.document.numbers):
            name = printable(scenario.sites[lines[0]].name)[:60]
            question = f"Delete “{name}”?" if len(lines) == 1 else f"Delete {len(lines)} sites?"
            if ask(self, question, "\n".join(losses), ("Delete", "Cancel")) != "Delete":
                return
        self.document.attempt("Delete sites", lambda s: s.without_sites(lines))


class SitesPane(QWidget):
    lanes_wanted = Signal()

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.solver, self.document = solver, solver.document
        self.model = _SiteModel(solver)
        self.view = _SiteView("My sites", self.model)
        self._town = action(self, "Add by town", self._add_town, "town")
        add, delete = (
            action(self, "Add", self._add, "add"),
            action(self, "Delete the selected sites", self.view.delete_selected, "delete"),
        )
        self.lanes = action(self, "&Quoted lanes", self.lanes_wanted.emit, "truck")
        self._hint = Text("", "muted")
        self._hint.setContentsMargins(12, 6, 12, 6)
        bar = row(
            tool(add, True),
            tool(self._town, True),
            tool(delete),
            STRETCH,
            tool(self.lanes, True),
            spacing=4,
            margins=(6, 3, 8, 3),
        )
        self.setLayout(column(bar, self._hint, self.view, spacing=0))
        self.document.changed.connect(self._refresh)
        self._refresh()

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
