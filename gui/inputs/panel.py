"""Every setting of the scenario, in groups, with the rare ones folded away."""

from functools import partial

from PySide6.QtWidgets import QGridLayout

from engine.errors import Fault, InputError
from engine.model.edits import in_unit, with_supplier_at
from engine.model.scenario import Scenario
from engine.model.schema import axis_keys
from engine.model.settings import describe
from gui.inputs.fields import Field, TextField, field_for
from gui.state.document import Document, plain_fault
from gui.state.solver import Solver
from gui.widgets.basics import STRETCH, Fold, Scroller, Text, button, column, tip, unfold, with_role
from gui.widgets.town_search import TownDialog

# Title, whether it starts open, and its settings.
_GROUPS = (
    (
        "Product",
        True,
        "economics.price economics.unit_cost economics.salvage economics.when_out "
        "economics.shortage_cost economics.goodwill",
    ),
    ("Demand", True, "service.level demand.correlation"),
    (
        "Freight",
        True,
        "freight.mode freight.direct.rate freight.inbound.rate freight.outbound.rate",
    ),
    (
        "Warehouses",
        True,
        "warehouse.opening_cost network.warehouses network.candidates network.allow_direct "
        "network.max_distance",
    ),
    (
        "Supplier",
        False,
        "supplier.name supplier.lat supplier.lon supplier.x supplier.y economics.wholesale_price",
    ),
    (
        "Fees and fixed costs",
        False,
        "freight.direct.fixed freight.inbound.fixed freight.outbound.fixed "
        "warehouse.opening_cost_at_retailer economics.supplier_fixed_cost "
        "economics.retailer_fixed_cost",
    ),
    (
        "Name, units and distances",
        False,
        "name currency distance.unit distance.road_factor distance.metric",
    ),
    ("Advanced", False, "service.floor search.method search.q_step search.time_limit search.seed"),
)
_INDEPENDENCE = (
    "0 flatters the warehouse, because stores tend to have good seasons together. For 45 real "
    "stores it was 0.72: their total swung five times as much as 0 would predict."
)


class _Row:
    def __init__(self, key: str, grid: QGridLayout) -> None:
        setting, place = describe(key), grid.rowCount()
        self.field: Field = field_for(setting)
        self.label = Text(setting.label)
        self.label.setBuddy(self.field)
        self.label.setFixedWidth(
            self.label.fontMetrics().horizontalAdvance("Demand correlation") + 4
        )
        self.message = Text()
        for widget in (self.label, self.field):
            widget.setToolTip(tip(setting.help))
        grid.addWidget(self.label, place, 0)
        grid.addWidget(self.field, place, 1)
        grid.addWidget(self.message, place + 1, 0, 1, 2)


class InputsPanel(Scroller):
    """Refused values stay in their fields and are tried again with each later edit.

    That lets a planner lower the price below the cost and then lower the cost, in either order.
    """

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self.document, self.solver = document, solver
        self.setAccessibleName("Inputs")
        self.rows: dict[str, _Row] = {}
        self.folds: dict[str, Fold] = {}
        self._pending: set[str] = set()
        self._errors: dict[str, str] = {}
        self._town = button("Move the supplier to a town…", self._move_supplier)
        for title, is_open, keys in _GROUPS:
            grid = QGridLayout()
            grid.setContentsMargins(4, 0, 0, 6)
            grid.setSpacing(4)
            for key in keys.split():
                field = self.rows.setdefault(key, _Row(key, grid)).field
                field.edited.connect(partial(self._commit, key))
                if isinstance(field, TextField):
                    field.abandoned.connect(self._revert)
            if title == "Supplier":
                grid.addWidget(self._town, grid.rowCount(), 0, 1, 2)
            self.folds[title] = Fold(title, grid, is_open)
        self.fill(column(*self.folds.values(), STRETCH, spacing=0, margins=(8, 6, 10, 6)))
        self.body.setMaximumWidth(420)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("Demand correlation") * 2 + 50)
        document.changed.connect(self._revert)
        solver.settled.connect(self._show_messages)
        self._revert()

    @property
    def has_refused_values(self) -> bool:
        return bool(self._errors)

    def reveal(self, key: str) -> None:
        """Bring a setting into view, ready to type."""
        field = self.rows[key].field
        unfold(self.folds.values(), field)
        field.setFocus()
        self.ensureWidgetVisible(field)

    def _commit(self, key: str) -> None:
        scenario, field = self.document.scenario, self.rows[key].field
        if key == "distance.unit":
            self.document.attempt("Convert distances", lambda s: in_unit(s, field.value()))
            return
        self._pending.add(key)
        changes, faults = {}, []
        for pending in self._pending:
            try:
                changes[pending] = self.rows[pending].field.value()
            except ValueError as reason:
                faults.append(Fault(pending, str(reason)))
        try:
            changed = scenario.with_values(changes)
        except InputError as error:
            faults += error.faults
        if faults and not self._commit_alone(key, changes, faults):
            self._errors = {
                f.place if f.place in self._pending else key: plain_fault(f) for f in faults
            }
            self._show_messages()
        elif not faults:
            self.document.edit(f"Change {field.setting.label.lower()}", changed)
            self._revert()

    def _commit_alone(self, key: str, changes: dict[str, object], faults: list[Fault]) -> bool:
        """A good value need not wait for another field's bad one, unless the two are related."""
        related = any(fault.place.split(".")[0] == key.split(".")[0] for fault in faults)
        if related or key not in changes or len(self._pending) == 1:
            return False
        label = f"Change {describe(key).label.lower()}"
        return self.document.attempt(label, lambda s: s.with_values({key: changes[key]}))

    def _revert(self) -> None:
        scenario, numbers = self.document.scenario, self.document.numbers
        self._pending, self._errors = set(), {}
        for key, entry in self.rows.items():
            shown = _is_shown(key, scenario)
            entry.label.setVisible(shown)
            entry.field.setVisible(shown)
            if shown:
                entry.field.display(scenario, numbers)
        self._town.setVisible(scenario.geographic)
        self._show_messages()

    def _show_messages(self) -> None:
        scenario, result = self.document.scenario, self.solver.result
        messages = {}
        if scenario.demand.correlation == 0 and len(scenario.retailers) > 1:
            messages["demand.correlation"] = (_INDEPENDENCE, "muted")
        if result is not None and result.scenario is scenario:
            messages |= {notice.key: (notice.text, "warning") for notice in result.notices}
        messages |= {
            key: (f"{text} The answer still uses the old value.", "error")
            for key, text in self._errors.items()
        }
        for key, entry in self.rows.items():
            text, role = messages.get(key, ("", ""))
            with_role(entry.message, role).say(text)
            entry.field.mark(role == "error")
            if role == "error":
                unfold(self.folds.values(), entry.field)

    def _move_supplier(self) -> None:
        town = TownDialog(self, "Move the supplier").chosen()
        if town is not None:
            self.document.attempt("Move supplier", lambda s: with_supplier_at(s, town.point))


def _is_shown(key: str, scenario: Scenario) -> bool:
    if key in (f"supplier.{axis}" for axis in axis_keys(not scenario.geographic)):
        return False
    if key.startswith("network.") and key != "network.warehouses":
        return scenario.network.warehouses is not None
    return describe(key).applies(scenario)
