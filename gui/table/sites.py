"""The planner's own sites: buildings that they could rent, or already have."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from engine.arrays import Ints, Point
from engine.presentation.numbers import Numbers
from engine.presentation.text import printable
from engine.presentation.wording import plural
from engine.scenario.edits.places import with_new_site
from engine.scenario.scenario import Scenario
from engine.scenario.schema import SITE_COLUMNS
from engine.solvers.notices.vocabulary import vocabulary
from gui.state.solver import Solver
from gui.table.base.cells import Heading
from gui.table.base.listing import DeclaredModel, ListView
from gui.table.base.sheet import Changes
from gui.widgets.basics import STRETCH, Text, action, ask, column, row, tool
from gui.widgets.guard import guarded
from gui.widgets.town_search import TownDialog

_RANKED = "after the sites that keep your rules. A site too small or not available has none."
_SEASON_RESULTS = {
    "rank": Heading("Rank", f"By profit, {_RANKED}"),
    "profit": Heading(
        "Profit", "With this site as the only warehouse, after its opening cost.", "money"
    ),
    "loss": Heading("Vs a new warehouse", "The profit here, less that at the best site.", "gain"),
}
_YEARLY_RESULTS = {
    "rank": Heading("Rank", f"From the cheapest, {_RANKED}"),
    "profit": Heading("Yearly cost", "With this site as the only warehouse.", "money"),
    "loss": Heading("Saving on a new site", "The cost at the best site, less that here.", "gain"),
}


@guarded
class _SiteModel(DeclaredModel):
    noun = "site"

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver, SITE_COLUMNS)
        solver.settled.connect(self.refresh)
        self.refresh()

    @property
    def results(self) -> Mapping[str, Heading]:
        return _YEARLY_RESULTS if self.document.scenario.all_year else _SEASON_RESULTS

    def wanted_keys(self) -> list[str]:
        """Leave out the ids until a file has brought some."""
        has_ids = SITE_COLUMNS["id"].is_stated_by(self.document.scenario.sites)
        return [key for key in super().wanted_keys() if key != "id" or has_ids]

    def entries(self) -> Sequence[Any]:
        return self.document.scenario.sites

    def edited(self, scenario: Scenario, changes: Changes, added: int = 0) -> Scenario:
        return scenario.with_values({"sites": self.changed_entries(scenario.sites, changes, added)})

    def shown(self, line: int, key: str) -> str:
        value, numbers = self.value(line, key), self.document.numbers
        if key == "rank" and value is None and self.value(line, "profit") is not None:
            return "too small" if self.value(line, "available") else "not available"
        if key in self.results:
            return numbers.show(value, self.results[key].kind)
        if value is None:
            if key == "opening_cost" and self.value(line, "existing"):
                return "none (exists)"
            if key == "capacity" and not self.document.scenario.warehouse.capacity:
                return "no limit"
            return super().shown(line, key)
        spellings = {
            "money": numbers.money,
            "unit_money": numbers.unit_money,
            "load_money": numbers.load_money,
            "degrees": numbers.number,
        }
        spell = spellings.get(SITE_COLUMNS[key].kind)
        return printable(spell(value)) if spell else super().shown(line, key)

    def value(self, line: int, key: str) -> Any:
        if key not in self.results:
            return super().value(line, key)
        result, sites = self.solver.result, self.document.scenario.sites
        if result is None or result.scenario.sites != sites:
            return None
        plan = result.own_sites[line]
        if key == "rank":
            return result.site_ranks[line]
        return plan.headline if key == "profit" else plan.profit - result.optimum.profit


class _SiteView(ListView):
    def delete_lines(self, lines: Ints) -> None:
        scenario = self.document.scenario
        if losses := _dependants(scenario, lines, self.document.numbers):
            name = printable(scenario.sites[lines[0]].name)[:60]
            question = f"Delete “{name}”?" if len(lines) == 1 else f"Delete {len(lines)} sites?"
            if ask(self, question, "\n".join(losses), ("Delete", "Cancel")) != "Delete":
                return
        self.document.attempt("Delete sites", lambda s: s.without_sites(lines))


def _dependants(scenario: Scenario, rows: Ints, numbers: Numbers) -> list[str]:
    """Say what would go with these sites, in sentences to show before they are deleted."""
    ids = {scenario.site_ids[row] for row in rows}
    warehouses = scenario.plan.design.sites if scenario.plan else ()
    today, locked, lanes = (
        int(np.isin(sites, rows).sum())
        for sites in (
            scenario.retailers["today"],
            scenario.retailers["locked"],
            scenario.quotes.site,
        )
    )
    kept = sum(site.own_site_id in ids for site in warehouses)
    losses = (
        (today, "retailer", "served from there today will have no source today."),
        (locked, "retailer", "locked to it will be unlocked."),
        (lanes, "quoted lane", "will be deleted."),
        (kept, "warehouse", "of your network will stay in place, at the usual costs."),
    )
    return [f"{plural(count, noun, numbers)} {fate}" for count, noun, fate in losses if count]


class SitesPane(QWidget):
    lanes_wanted = Signal()

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.solver, self.document = solver, solver.document
        self.model = _SiteModel(solver)
        self.view = _SiteView("My sites", self.model)
        self._town = action(self, "Add by town", self._add_town, "town")
        add = action(self, "Add", self._add, "add")
        delete = action(self, "Delete the selected sites", self.view.delete_selected, "delete")
        self.lanes = action(self, "&Quoted lanes", self.lanes_wanted.emit, "truck")
        self._hint = Text("", "muted")
        self._hint.setContentsMargins(12, 6, 12, 6)
        tools = (tool(add, True), tool(self._town, True), tool(delete))
        bar = row(*tools, STRETCH, tool(self.lanes, True), spacing=4, margins=(6, 3, 8, 3))
        self.setLayout(column(bar, self._hint, self.view, spacing=0))
        self.document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        scenario = self.document.scenario
        self._town.setEnabled(scenario.geographic)
        hint = (
            "Have a building in mind? Drag the warehouse on the map to it, or add it here, to "
            f"see what it would {vocabulary(scenario).verb}."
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
