"""The retailers as rows and columns, sorted and filtered, with the shown plan's results."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal

from engine.model.arrays import Ints
from engine.model.checks import check_column
from engine.model.demand import DISTRIBUTIONS
from engine.model.edits import with_new_retailers
from engine.model.kinds import PlanKind
from engine.model.payoffs import contributions
from engine.model.retailers import OVERRIDES, file_keys
from engine.model.scenario import Scenario
from engine.model.settings import RETAILER_FIELDS
from engine.presentation.numbers import Kind
from engine.presentation.text import printable
from gui.state.solver import Solver
from gui.table.sheet import Changes, SheetModel
from gui.widgets.basics import tip
from gui.widgets.grids import ACROSS, LEFT, RIGHT, Role
from gui.widgets.guard import guarded
from gui.widgets.local_numbers import typed_angle, typed_number
from gui.widgets.theme import colour

RESULTS: Mapping[str, tuple[str, Kind, str]] = {
    "source": ("Warehouse", "units", "The number of its warehouse; empty if it is shipped direct."),
    "order": (
        "Order",
        "units",
        "Its own order if shipped direct; else what a warehouse expects to deliver.",
    ),
    "distance": (
        "Distance",
        "distance",
        "From its warehouse, or from the supplier if shipped direct.",
    ),
    "freight": ("Freight", "money", "The cost of the lane that ends here."),
    "profit": (
        "Profit",
        "money",
        "Its part of the plan's profit. A warehouse's costs are shared by demand.",
    ),
}
_SUMMED = ("mean", "order", "freight", "profit")


def parse_cell(key: str, text: str) -> Any:
    """A typed value for a retailer's key. Raises `ValueError` with the reason if it is refused."""
    value: Any = text
    try:
        if key in OVERRIDES and not text.strip():
            return np.nan
        if key != "name":
            value = typed_angle(text) if key in ("lat", "lon") else typed_number(text)
        for reason in check_column(key, [value]).values():
            raise ValueError(reason)
    except ValueError as reason:
        raise ValueError(f"{RETAILER_FIELDS[key][0]} {reason}.") from None
    return value


@guarded
class RetailerModel(SheetModel):
    """`rows` maps the table's lines to the scenario's rows, and `ids` to its retailers' ids.

    As in Excel, sorting and filtering happen when asked for; an edited line stays where it is.
    """

    totals_changed = Signal()
    noun, results = "retailer", RESULTS

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.scenario, self.numbers = self.document.scenario, self.document.numbers
        self.rows: Ints = np.arange(len(self.scenario.retailers))
        self.ids = self.scenario.retailers.ids
        self._order, self._filter = self.rows, ""
        self._results: dict[str, Any] = {}
        self._all_overrides = False
        self._selected = np.zeros(len(self.rows), dtype=bool)
        self.document.replaced.connect(self._start_afresh)
        self.document.changed.connect(self._follow_document)
        self.document.selection_changed.connect(self._follow_selection)
        solver.updated.connect(self._follow_results)
        self._follow_document()

    def line_count(self) -> int:
        return len(self.rows)

    def needed_keys(self) -> list[str]:
        return [key for key in self.keys if key not in ("name", *OVERRIDES, *RESULTS)]

    def parse(self, key: str, text: str) -> Any:
        return parse_cell(key, text)

    def values(self, key: str, lines: Ints) -> list[Any]:
        values = self.column(key)
        return [None] * len(lines) if values is None else values[self.rows[lines]].tolist()

    def edited(self, scenario: Scenario, changes: Changes, added: int = 0) -> Scenario:
        rows = np.r_[self.rows, len(scenario.retailers) + np.arange(added)]
        if added:
            scenario = with_new_retailers(scenario, scenario.supplier.point, [""] * added)
        retailers = scenario.retailers
        for key, (lines, values) in changes.items():
            retailers = retailers.edited(rows[lines], {key: values})
        return scenario.with_retailers(retailers)

    def column(self, key: str) -> Any:
        """Every retailer's value, or None for a result that is not known yet."""
        return self._results.get(key) if key in RESULTS else self.scenario.retailers[key]

    def cell(self, line: int, column: int, role: int) -> Any:
        key, row = self.keys[column], self.rows[line]
        if role in (Role.DisplayRole, Role.EditRole):
            values = self.column(key)
            if values is None or values[row] != values[row]:
                return ""
            if role == Role.EditRole:
                return values[row] if key == "name" else self.numbers.exact(values[row])
            return self._shown(key, values[row])
        if role == Role.TextAlignmentRole:
            return LEFT if key == "name" else RIGHT
        if role == Role.ForegroundRole and key in RESULTS:
            return colour("muted")
        if role in (Role.BackgroundRole, Role.ToolTipRole):
            retailers = self.scenario.retailers
            distribution = DISTRIBUTIONS[self.scenario.demand.distribution]
            if key == "sd" and distribution.is_rough(retailers["mean"][row], retailers["sd"][row]):
                advice = tip(
                    "Over half the demand, so the model's figures for this retailer are rough."
                )
                return advice if role == Role.ToolTipRole else colour("caution_soft")
            if role == Role.BackgroundRole and self._selected[row]:
                return colour("window")
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != ACROSS:
            return str(section + 1) if role == Role.DisplayRole else None
        if section >= len(self.keys):
            return None
        key = self.keys[section]
        texts = RESULTS.get(key) or RETAILER_FIELDS[key]
        if (
            key == "order"
            and role == Role.DisplayRole
            and self.solver.plan_kind is not PlanKind.DIRECT
        ):
            return "Delivered"
        if role == Role.TextAlignmentRole:
            return LEFT if key == "name" else RIGHT
        if role == Role.ToolTipRole:
            return tip(texts[-1])
        return texts[0] if role == Role.DisplayRole else None

    def totals(self) -> list[str]:
        shown, count = (
            self.numbers.fixed(n) for n in (len(self.rows), len(self.scenario.retailers))
        )
        totals = {"name": f"Total of {count}" if shown == count else f"{shown} of {count} shown"}
        for key in _SUMMED:
            if (values := self.column(key)) is not None:
                totals[key] = self._shown(key, float(values[self.rows].sum()))
        return [totals.get(key, "") for key in self.keys]

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        values = self.column(self.keys[column]) if 0 <= column < len(self.keys) else None
        if values is None:
            ranks = np.arange(len(self.scenario.retailers))
        elif self.keys[column] == "name":
            keys = [_natural(name) for name in values]
            ranks = np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.intp)
        else:
            ranks = np.argsort(values, kind="stable")
        descending = values is not None and order == Qt.SortOrder.DescendingOrder
        self._order = ranks[::-1] if descending else ranks
        self._rearrange(self._order[np.isin(self._order, self.rows)])

    def filter(self, text: str) -> None:
        self._filter, names = text.strip().casefold(), self.scenario.retailers["name"][self._order]
        wanted = np.array([self._filter in name.casefold() for name in names], dtype=bool)
        self._rearrange(self._order[wanted])

    def show_overrides(self, shown: bool) -> None:
        self._all_overrides = shown
        self._rearrange(self.rows)

    def _shown(self, key: str, value: Any) -> str:
        if key in RESULTS:
            return self.numbers.show(value, RESULTS[key][1])
        if key == "name":
            return printable(value)
        return self.numbers.fixed(value, 4) if key in ("lat", "lon") else self.numbers.number(value)

    def _wanted_keys(self) -> list[str]:
        retailers = self.scenario.retailers
        inputs = [
            k
            for k in file_keys(self.scenario.geographic)
            if k not in OVERRIDES or self._all_overrides or retailers.has(k)
        ]
        return [
            *inputs,
            *(
                key
                for key in RESULTS
                if key != "source" or self.scenario.network.warehouses is not None
            ),
        ]

    def _rearrange(self, rows: Ints) -> None:
        self.beginResetModel()
        self.rows, self.keys = rows, self._wanted_keys()
        self.ids = self.scenario.retailers.ids[rows]
        self._mark_selected()
        self.endResetModel()
        self.totals_changed.emit()

    def _start_afresh(self) -> None:
        self.scenario, self._results, self._filter = self.document.scenario, {}, ""
        self._order = np.arange(len(self.scenario.retailers))
        self._rearrange(self._order)

    def _follow_document(self) -> None:
        old, new = self.scenario.retailers, self.document.scenario.retailers
        self.scenario, self.numbers = self.document.scenario, self.document.numbers
        if not np.array_equal(old.ids, new.ids):
            self._results = {}
            if np.array_equal(self._order, np.arange(len(old))):
                self._order = np.arange(len(new))
            else:
                self._order = _carried_over(old.ids[self._order], new.ids)
            hidden = new.rows_of(np.delete(old.ids, self.rows))
            self._rearrange(self._order[~np.isin(self._order, hidden)])
        elif self.keys != self._wanted_keys():
            self._rearrange(self.rows)
        else:
            self._repaint()

    def _follow_results(self) -> None:
        result, plan = self.solver.result, self.solver.plan
        if self.document.shown is not self.document.scenario:
            return  # the table rests during a drag
        self._results = {}
        if result is not None and plan is not None and len(plan.orders) == len(self._order):
            self._results = {
                "source": np.where(plan.assignment < 0, np.nan, plan.assignment + 1),
                "order": plan.orders,
                "distance": plan.distances,
                "freight": plan.freight,
                "profit": contributions(result.problem, plan),
            }
        self.headerDataChanged.emit(ACROSS, 0, len(self.keys) - 1)
        self._repaint()

    def _follow_selection(self) -> None:
        self._mark_selected()
        self._repaint()

    def _mark_selected(self) -> None:
        self._selected = np.zeros(len(self.scenario.retailers), dtype=bool)
        self._selected[self.document.selection] = True

    def _repaint(self) -> None:
        if len(self.rows):
            self.dataChanged.emit(
                self.index(0, 0),
                self.index(len(self.rows) - 1, len(self.keys) - 1),
                [Role.DisplayRole],
            )
        self.totals_changed.emit()


def _natural(name: str) -> str:
    """A key that sorts "Store 9" before "Store 10"."""
    stem = name.rstrip("0123456789")
    return stem.casefold() + name[len(stem) :].zfill(12)


def _carried_over(ordered_ids: Ints, ids: Ints) -> Ints:
    """The rows of `ids` in an earlier order, with newcomers at the end."""
    ranks = np.argsort(ids)
    kept = ranks[np.searchsorted(ids, ordered_ids[np.isin(ordered_ids, ids)], sorter=ranks)]
    return np.concatenate([kept, np.flatnonzero(~np.isin(ids, ordered_ids))])
