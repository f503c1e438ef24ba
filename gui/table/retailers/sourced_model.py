"""The retailers' table with the columns that say where each is served from."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal

from engine.arrays import Flags
from engine.errors import InputError
from engine.plans.plan import Plan
from engine.plans.quote_use import quoted_arrivals
from engine.presentation.wording import plural
from engine.scenario.scenario import Scenario
from engine.scenario.tables.retailers import SOURCES, TEXT_KEYS
from gui.network.reshaping import report
from gui.state.solver import Solver
from gui.table.base.cells import Heading, read_tick
from gui.table.base.sheet import Changes
from gui.table.retailers.model import RetailerModel
from gui.table.retailers.sourcing import DIRECT_NAME, Sourcing
from gui.widgets.basics import tip
from gui.widgets.grids import Role
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

_SOURCING_KEYS = ("today", "source", "locked")
_HEADINGS = {
    "source": Heading(
        "Source",
        "Its warehouse in the plan shown, or Direct. Choose, type or paste another to move it.",
    ),
    "locked": Heading("Locked", "Tick to keep this source in every new plan."),
}
_QUOTED = {
    "distance": "The road distance from the Lanes table, not an estimate.",
    "freight": "Uses a quoted cost from the Lanes table, not your freight rate.",
}


@guarded
class SourcedModel(RetailerModel):
    # What the latest edit did that the table does not show, or nothing.
    remarked = Signal(str)
    tick_boxes, names = ("locked",), ("today", "source")
    texts = (*TEXT_KEYS, *names)

    def __init__(self, solver: Solver) -> None:
        self._sourcing: Sourcing | None = None
        self._sourced_plan: Plan | None = None
        self._quoted: dict[str, Flags] = {}
        # How many retailers the latest edit gave another source.
        self._moved = 0
        super().__init__(solver)

    @property
    def sourcing(self) -> Sourcing:
        scenario, plan, old = self.document.scenario, self.solver.plan, self._sourcing
        resting = self.document.shown is not scenario
        if old and old.scenario is scenario and (resting or plan is self._sourced_plan):
            return old
        design = plan.design if plan else None
        trailing = plan is None or plan.problem.scenario is not scenario
        if trailing and scenario.plan and self.solver.shows_kept:
            design = scenario.plan.design
        self._sourcing, self._sourced_plan = Sourcing(scenario, design, self.numbers), plan
        return self._sourcing

    def heading_of(self, key: str) -> Heading:
        return _HEADINGS.get(key) or super().heading_of(key)

    def needed_keys(self) -> list[str]:
        return [key for key in super().needed_keys() if key not in _SOURCING_KEYS]

    def is_heading(self, row: Sequence[str], first_key: str) -> bool:
        if first_key in _SOURCING_KEYS:  # a site may well be called Warehouse or North
            return row[0].strip().casefold() == first_key
        return super().is_heading(row, first_key)

    def options(self, key: str) -> list[str]:
        if key == "today":
            return ["", *self.sourcing.own_names.labels]
        return self.sourcing.names.labels if key == "source" else []

    def why_locked(self, key: str) -> str:
        if key != "source":
            return super().why_locked(key)
        if not self.sourcing.known:
            return "There is no plan to change yet."
        if self.product is not None and self.scenario.products[self.product].direct:
            return "This product always goes direct. To move retailers, choose All products."
        return ""

    def parse(self, key: str, text: str) -> Any:
        if key == "today":
            return self.sourcing.own_names.label(text) if text.strip() else ""
        if key == "locked":
            with self.refusing(key):
                return read_tick(text)
        return self.sourcing.names.label(text) if key == "source" else super().parse(key, text)

    def column(self, key: str) -> Any:
        if key != "source":
            return getattr(self.sourcing, key) if key in SOURCES else super().column(key)
        if self.product is not None and self.scenario.products[self.product].direct:
            return np.full(len(self.scenario.retailers), DIRECT_NAME, dtype=object)
        return self.sourcing.sources if self.sourcing.known else None

    def edited(self, scenario: Scenario, changes: Changes, added: int = 0) -> Scenario:
        rows = np.r_[self.rows, len(scenario.retailers) + np.arange(added)]
        plain = {key: change for key, change in changes.items() if key not in _SOURCING_KEYS}
        scenario, sourcing = super().edited(scenario, plain, added), self.sourcing
        if "today" in changes:
            lines, labels = changes["today"]
            scenario = sourcing.with_today(scenario, rows[lines], labels)
        lines, values = changes.get("locked", (rows[:0], []))
        ticks, ticked = rows[lines], np.array(values, dtype=bool)
        if not ticked.all():
            freed = scenario.retailers.edited(ticks[~ticked], {"locked": np.nan})
            scenario = scenario.with_retailers(freed)
        if ("source" in changes or ticked.any()) and (reason := self.why_locked("source")):
            raise InputError.at("", reason)
        if "source" in changes:
            lines, labels = changes["source"]
            scenario, self._moved = sourcing.moved(scenario, rows[lines], labels)
            if self._moved and scenario.plan:
                sourcing = Sourcing(scenario, scenario.plan.design, self.numbers)
        return sourcing.with_locks(scenario, ticks[ticked])

    def attempt(self, label: str, change: Callable[[Scenario], Scenario]) -> bool:
        before, from_kept = self.sourcing, self.solver.shows_kept
        self._moved = 0
        if not super().attempt(label, change):
            return False
        if self.document.scenario.plan is not before.scenario.plan:
            if self._moved:
                deed = f"Moved {plural(self._moved, 'retailer', self.numbers)}."
            elif len(self.document.scenario.sites) > len(before.scenario.sites):
                deed = "Locked. The warehouse is now one of My sites."
            else:
                return True
            report(self.solver, before.scenario, before.design, deed, from_kept)
        return True

    def cell(self, line: int, column: int, role: int) -> Any:
        key, row = self.keys[column], self.rows[line]
        if key not in _SOURCING_KEYS:
            plain = super().cell(line, column, role)
            if key in self._quoted and self._quoted[key][row]:
                if role == Role.DisplayRole:
                    return f"✓ {plain}"
                if role == Role.ForegroundRole:
                    return colour("accent")
                if role == Role.ToolTipRole:
                    return tip(_QUOTED[key])
            return plain
        if key == "locked":
            lock = self.sourcing.locks[row]
            if role == Role.CheckStateRole:
                return Qt.CheckState.Checked if lock else Qt.CheckState.Unchecked
            if role == Role.ToolTipRole and lock:
                return tip(f"Locked to {lock}.")
        elif role in (Role.DisplayRole, Role.EditRole, Role.ToolTipRole):
            text = "" if (values := self.column(key)) is None else values[row]
            if role == Role.ToolTipRole:
                return tip(text or "Not stated, so it counts as Direct.")
            return text
        if role in (Role.TextAlignmentRole, Role.BackgroundRole, Role.ForegroundRole):
            return super().cell(line, column, role)
        return None

    def _wanted_keys(self) -> list[str]:
        keys, retailers = super()._wanted_keys(), self.scenario.retailers
        sourcing = ["today"] if retailers.has("today") else []
        if self.scenario.network.warehouses is not None or any(map(retailers.has, SOURCES)):
            sourcing += ["source", "locked"]
        first_result = keys.index(next(iter(self.results)))
        keys = [*keys[:first_result], *sourcing, *keys[first_result:]]
        # In a table this wide, degrees give way to demand and profit.
        last = ("lat", "lon") if sourcing or retailers.labels else ()
        return sorted(keys, key=lambda key: key in last)

    def _read_results(self) -> None:
        super()._read_results()
        self._quoted = {}
        if self._results and (plan := self.solver.plan) is not None:
            quoted = quoted_arrivals(plan, self.product)
            self._quoted = {"freight": quoted.cost, "distance": quoted.distance}

    def _start_afresh(self) -> None:
        self._quoted = {}
        super()._start_afresh()

    def _follow_document(self) -> None:
        old, new = self.scenario, self.document.scenario
        if old.retailers.ids is not new.retailers.ids:
            self._quoted = {}
        super()._follow_document()
        lost = len(old.quotes) - len(new.quotes)
        if lost > 0 and len(new.retailers) < len(old.retailers):
            lanes = plural(lost, "quoted lane", self.numbers)
            self.remarked.emit(f"{lanes} went with the deleted retailers. Undo brings all back.")
        else:
            self.remarked.emit("")
