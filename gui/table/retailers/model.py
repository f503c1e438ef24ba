"""The retailers as rows and columns, sorted and filtered, with the shown plan's results."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont

from engine.arrays import Ints
from engine.costing.demand import DISTRIBUTIONS
from engine.errors import InputError, some_of
from engine.importing.headings.vocabulary import recognise
from engine.plans.kinds import PlanKind
from engine.presentation.wording import per_days
from engine.scenario.edits.places import with_new_retailers
from engine.scenario.scenario import Scenario
from engine.scenario.schema import RETAILER_COLUMNS
from engine.scenario.tables.groups import group_rows
from engine.scenario.tables.retailers import DEMAND_KEYS, LABELS, OVERRIDES, TEXT_KEYS, file_keys
from gui.state.solver import Solver
from gui.table.base.cells import Heading, cell_text, parse_cell
from gui.table.base.ordering import carried_over, natural, product_names, same_product
from gui.table.base.sheet import Changes, SheetModel
from gui.table.retailers.results import result_headings, retailer_results
from gui.widgets.basics import tip
from gui.widgets.grids import ACROSS, Role
from gui.widgets.guard import guarded
from gui.widgets.theme import colour

# Products share lanes and fixed costs, so a retailer has these only for all of them together.
_SHARED_RESULTS = ("freight", "profit")
_SUMMED = ("mean", "order", "level", "freight", "profit")
_TYPED_OVER = (
    "Your own figure, which stays when demand is estimated again. "
    "Right-click to go back to the history's."
)


def input_keys(scenario: Scenario) -> list[str]:
    """The keys of a retailer's name and numbers, as far as the kind of study has a use for them."""
    keys = file_keys(scenario.geographic)
    return [key for key in keys if RETAILER_COLUMNS[key].applies(scenario)]


def _bold() -> QFont:
    font = QFont()
    font.setBold(True)
    return font


@guarded
class RetailerModel(SheetModel):
    """The table of retailers. `rows` maps its lines to the scenario's rows, and `ids` to ids.

    As in Excel, sorting and filtering happen when asked for; an edited line stays where it is.
    """

    totals_changed = Signal()
    product_changed = Signal()
    noun, declared, texts = "retailer", RETAILER_COLUMNS, TEXT_KEYS

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.scenario, self.numbers = self.document.scenario, self.document.numbers
        self.rows: Ints = np.arange(len(self.scenario.retailers))
        self.ids = self.scenario.retailers.ids
        self._order = self.rows
        self._results: dict[str, Any] = {}
        self._all_overrides = False
        # The row of the product whose demand is shown, or None for all together.
        self.product: int | None = None
        self._selected = np.zeros(len(self.rows), dtype=bool)
        self.document.replaced.connect(self._start_afresh)
        self.document.changed.connect(self._follow_document)
        self.document.selection_changed.connect(self._follow_selection)
        solver.updated.connect(self._follow_results)
        self._follow_document()

    @property
    def results(self) -> Mapping[str, Heading]:
        return result_headings(self.scenario)

    def heading_of(self, key: str) -> Heading:
        heading, restocking = super().heading_of(key), self.scenario.restocking
        if key == "order" and not self._shipped_direct():
            return heading._replace(label="To deliver")
        if key == "mean" and restocking is not None:
            return heading._replace(
                label=f"Demand {per_days(restocking.demand_days, self.numbers)}"
            )
        return heading

    def line_count(self) -> int:
        return len(self.rows)

    def needed_keys(self) -> list[str]:
        return [key for key in self.keys if key not in (*TEXT_KEYS, *OVERRIDES, *self.results)]

    def is_heading(self, row: Sequence[str], first_key: str) -> bool:
        if first_key in LABELS:  # a region may well be called North
            return recognise(row[0])[0] == ("city" if first_key == "town" else first_key)
        return super().is_heading(row, first_key)

    def why_locked(self, key: str) -> str:
        if key in DEMAND_KEYS and self.product is None and len(self.scenario.products) > 1:
            return (
                "This demand is for all products together. "
                "To change it, choose one product above the table."
            )
        return ""

    def parse(self, key: str, text: str) -> Any:
        return parse_cell(key, text)

    def values(self, key: str, lines: Ints) -> list[Any]:
        values = self.column(key)
        return [None] * len(lines) if values is None else values[self.rows[lines]].tolist()

    def edited(self, scenario: Scenario, changes: Changes, added: int = 0) -> Scenario:
        for reason in filter(None, map(self.why_locked, changes)):
            raise InputError.at("", reason)
        rows = np.r_[self.rows, len(scenario.retailers) + np.arange(added)]
        if added:
            scenario = with_new_retailers(scenario, scenario.supplier.point, [""] * added)
        retailers = scenario.retailers
        if added:  # no demand is made up for the products that are out of sight
            retailers = retailers.edited(rows[-added:], dict.fromkeys(DEMAND_KEYS, 0.0))
        for key, (lines, values) in changes.items():
            retailers = retailers.edited(rows[lines], {key: values}, self.product)
        return scenario.with_retailers(retailers)

    def column(self, key: str) -> Any:
        """Every retailer's value, or None for a result that is not known yet."""
        if key in DEMAND_KEYS and self.product is not None:
            return self.scenario.retailers.columns[key][self.product]
        return self._results.get(key) if key in self.results else self.scenario.retailers[key]

    def cell(self, line: int, column: int, role: int) -> Any:
        key, row = self.keys[column], self.rows[line]
        if role in (Role.DisplayRole, Role.EditRole):
            values = self.column(key)
            if values is None or values[row] != values[row]:
                return ""
            if role == Role.EditRole:
                return values[row] if key in TEXT_KEYS else self.numbers.exact(values[row])
            return self._shown(key, values[row])
        if role == Role.TextAlignmentRole:
            return self.alignment(key)
        if role == Role.ForegroundRole and (key in self.results or self.why_locked(key)):
            return colour("muted")
        if role in (Role.FontRole, Role.ForegroundRole) and self._is_typed_over(key, row):
            return _bold() if role == Role.FontRole else colour("accent")
        if role == Role.ToolTipRole and self._is_typed_over(key, row):
            return tip(_TYPED_OVER)
        if role in (Role.BackgroundRole, Role.ToolTipRole):
            if key == "sd" and (rough := self._rough_products(row)):
                which = f" ({some_of(rough, 5)})" if self.why_locked(key) else ""
                advice = tip(
                    f"Over half the demand{which}, "
                    "so the model's figures for this retailer are rough."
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
        return super().headerData(section, orientation, role)

    def totals(self) -> list[str]:
        shown, count = (
            self.numbers.fixed(n) for n in (len(self.rows), len(self.scenario.retailers))
        )
        totals = {"name": f"Total of {count}" if shown == count else f"{shown} of {count} shown"}
        for key in _SUMMED:
            if key in self.keys and (values := self.column(key)) is not None:
                totals[key] = self._shown(key, float(np.nansum(values[self.rows])))
        return [totals.get(key, "") for key in self.keys]

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        values = self.column(self.keys[column]) if 0 <= column < len(self.keys) else None
        if values is None:
            ranks = np.arange(len(self.scenario.retailers))
        elif self.keys[column] in self.texts:
            keys = [natural(name) for name in values]
            ranks = np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.intp)
        else:
            ranks = np.argsort(values, kind="stable")
        descending = values is not None and order == Qt.SortOrder.DescendingOrder
        self._order = ranks[::-1] if descending else ranks
        self._rearrange(self._order[np.isin(self._order, self.rows)])

    def filter(self, text: str) -> None:
        """Show the lines with this text in any text column, or exactly as in "Region: North".

        The name of a group shows that group alone, so that "West" does not find Westland.
        """
        columns = {
            self.heading(key).casefold(): values
            for key in self.keys
            if key in self.texts and (values := self.column(key)) is not None
        }
        text = text.strip().casefold()
        heading, colon, exact = (part.strip() for part in text.partition(":"))
        if len(group := group_rows(self.scenario.retailers, text)):
            wanted = np.isin(np.arange(len(self.scenario.retailers)), group)
        elif colon and heading in columns:
            wanted = np.array([own.strip().casefold() == exact for own in columns[heading]], bool)
        else:
            found = [[text in own.casefold() for own in values] for values in columns.values()]
            wanted = np.logical_or.reduce(np.array(found, dtype=bool))
        self._rearrange(self._order[wanted[self._order]])

    def show_overrides(self, shown: bool) -> None:
        self._all_overrides = shown
        self._rearrange(self.rows)

    def show_product(self, product: int | None) -> None:
        self.product = product
        self._read_results()
        self._rearrange(self.rows)
        self.product_changed.emit()

    def _shipped_direct(self) -> bool:
        always = self.product is not None and self.scenario.products[self.product].direct
        return always or self.solver.plan_kind is PlanKind.DIRECT

    def _is_typed_over(self, key: str, row: int) -> bool:
        if key not in DEMAND_KEYS:
            return False
        flags = self.scenario.retailers.typed_over[key][:, row]
        return bool(flags.any() if self.product is None else flags[self.product])

    def _rough_products(self, row: int) -> list[str]:
        """Name the shown products whose demand at this retailer the model describes poorly.

        All year that depends on the cover and not on these figures, so only a notice can say it.
        """
        if self.scenario.all_year:
            return []
        means, sds = self.scenario.retailers.means[:, row], self.scenario.retailers.sds[:, row]
        return [
            terms.name
            for product, terms in enumerate(self.scenario.product_terms)
            if self.product in (None, product)
            and DISTRIBUTIONS[terms.distribution].is_rough(means[product], sds[product])
        ]

    def _shown(self, key: str, value: Any) -> str:
        if key in self.results:
            return self.numbers.show(value, self.results[key].kind)
        if self.why_locked(key):
            return self.numbers.units(value)
        return cell_text(RETAILER_COLUMNS[key], value, self.numbers)

    def _wanted_keys(self) -> list[str]:
        retailers = self.scenario.retailers
        inputs = [
            key
            for key in input_keys(self.scenario)
            if key not in OVERRIDES or self._all_overrides or retailers.has(key)
        ]
        hidden = () if self.product is None else _SHARED_RESULTS
        name, *figures = inputs
        results = (key for key in self.results if key not in hidden)
        return [name, *retailers.labels, *figures, *results]

    def _rearrange(self, rows: Ints) -> None:
        self.beginResetModel()
        self.rows, self.keys = rows, self._wanted_keys()
        self.ids = self.scenario.retailers.ids[rows]
        self._mark_selected()
        self.endResetModel()
        self.totals_changed.emit()

    def _start_afresh(self) -> None:
        self.scenario, self._results = self.document.scenario, {}
        self.product = None
        self._order = np.arange(len(self.scenario.retailers))
        self._rearrange(self._order)

    def _follow_document(self) -> None:
        old, new = self.scenario.retailers, self.document.scenario.retailers
        before, after = product_names(self.scenario), product_names(self.document.scenario)
        if self.scenario.all_year != self.document.scenario.all_year:
            self._results = {}
        self.scenario, self.numbers = self.document.scenario, self.document.numbers
        if before != after:
            self.product, self._results = same_product(self.product, before, after), {}
        if not np.array_equal(old.ids, new.ids):
            self._results = {}
            if np.array_equal(self._order, np.arange(len(old))):
                self._order = np.arange(len(new))
            else:
                self._order = carried_over(old.ids[self._order], new.ids)
            hidden = new.rows_of(np.delete(old.ids, self.rows))
            self._rearrange(self._order[~np.isin(self._order, hidden)])
        elif self.keys != self._wanted_keys():
            self._rearrange(self.rows)
        else:
            self._repaint()
        self.product_changed.emit()

    def _follow_results(self) -> None:
        if self.document.shown is not self.document.scenario:
            return  # the table rests during a drag
        self._read_results()
        self.headerDataChanged.emit(ACROSS, 0, len(self.keys) - 1)
        self._repaint()

    def _read_results(self) -> None:
        plan, self._results = self.solver.plan, {}
        if (
            plan is not None
            and len(plan.orders) == len(self._order)
            and plan.problem.scenario.all_year == self.scenario.all_year
            and product_names(plan.problem.scenario) == product_names(self.scenario)
        ):
            self._results = retailer_results(plan, self.product)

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
