"""Every setting of the scenario, in groups, with the rare ones folded away."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QCursor, QShowEvent
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from engine.presentation.wording import plural
from engine.scenario.edits.places import with_supplier_at
from engine.scenario.edits.products import products_of, with_new_products
from engine.scenario.edits.units import in_unit
from engine.scenario.samples import samples_in_use
from engine.scenario.scenario import Scenario
from engine.scenario.schema.declaration import Group
from engine.scenario.settings import GROUPS, Setting
from engine.scenario.tables.periods import periods_text
from engine.solvers.notices.vocabulary import vocabulary
from gui.answer.advice import notice_message
from gui.inputs.checklist import Checklist
from gui.inputs.fields import TextField
from gui.inputs.kind import KindSwitch
from gui.inputs.refusals import Refusals
from gui.inputs.row import WIDEST_LABEL, Row
from gui.inputs.season import Season
from gui.inputs.steps import SEASON, SUPPLIER
from gui.inputs.truck import TruckDialog
from gui.state.document import Document
from gui.state.solver import Solver
from gui.widgets.basics import STRETCH, Fold, Scroller, Text, action, button, column, tool, unfold
from gui.widgets.guard import guarded
from gui.widgets.note import Message, Note
from gui.widgets.supplier_menu import list_suppliers
from gui.widgets.town_search import TownDialog

_INDEPENDENCE = (
    "0 flatters the warehouse, because stores tend to sell well at the same time. For 45 real "
    "stores it was 0.72: their total swung five times as much as 0 would predict."
)
_FREE_WAREHOUSE = "0 flatters the warehouse. Enter its rent, staff and fitting out for the {}."
_OPENING_COST = "warehouse.opening_cost"


class _Suppliers(QWidget):
    """The foot of the Supplier group: who supplies what, and moving a supplier to a town."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.listing, self._hint = Text(), Text("", "muted")
        self._move_only = button("Move the supplier to a town…", self.ask_place)
        self._move_any, self.menu = button("Move a supplier to a town"), QMenu(self)
        self._move_any.setMenu(self.menu)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.setLayout(column(self.listing, self._hint, self._move_only, self._move_any, spacing=4))
        document.changed.connect(self._display)
        self._display()

    def ask_place(self) -> None:
        """Ask for the town of the only supplier."""
        self._move(0)

    def _display(self) -> None:
        scenario = self.document.scenario
        several = len(scenario.suppliers) > 1
        lines = [
            f"{supplier.name}: {plural(len(products_of(scenario, row)), 'product')}"
            for row, supplier in enumerate(scenario.suppliers)
        ]
        self.listing.say("\n".join(lines) if several else "")
        self._hint.say("Drag a supplier on the map to move it." if several else "")
        self._move_only.setVisible(scenario.geographic and not several)
        self._move_any.setVisible(scenario.geographic and several)

    def _fill_menu(self) -> None:
        list_suppliers(self.menu, self.document.scenario, self._move)

    def _move(self, row: int) -> None:
        town = TownDialog(self, "Move the supplier").chosen()
        if town is not None:
            self.document.attempt("Move supplier", lambda s: with_supplier_at(s, town.point, row))


@guarded
class InputsPanel(Scroller):
    """The panel of settings.

    A message stands under its setting, but never moves what the pointer is on. One that would do so
    floats at the panel's edge instead, until the pointer leaves.
    """

    def __init__(self, document: Document, solver: Solver) -> None:
        super().__init__()
        self.document, self.solver = document, solver
        self.setAccessibleName("Inputs")
        self.rows: dict[str, Row] = {}
        self.folds: dict[str, Fold] = {}
        self.suppliers, self.season = _Suppliers(document), Season(document)
        self.blanks = Text("", "muted")
        add_product = action(self, "Add another product", self._add_product, "add")
        for group, settings in GROUPS.items():
            rows = column(
                *(self._add_row(s.key) for s in settings), spacing=4, margins=(4, 0, 0, 6)
            )
            if group is Group.SUPPLIER:
                rows.addWidget(self.suppliers)
            elif group is Group.DEMAND:
                rows.insertWidget(0, self.season)
            elif group is Group.PRODUCT:
                rows.insertWidget(0, self.blanks)
                rows.addWidget(tool(add_product, True), alignment=Qt.AlignmentFlag.AlignLeft)
            self.folds[group.value] = Fold(group.value, rows, group.starts_open)
        self._refusals = Refusals({key: row.field for key, row in self.rows.items()})
        self.checklist = Checklist(document, self.reveal)
        show_season = partial(self._bring_up, self.season.fields.length)
        self.checklist.lead_to({SUPPLIER: self._place_supplier, SEASON: show_season})
        self.kind = KindSwitch(document)
        self.kind.setContentsMargins(0, 0, 0, 6)
        parts = (self.kind, self.checklist, *self.folds.values(), STRETCH)
        self.fill(column(*parts, spacing=0, margins=(8, 6, 10, 6)))
        self._tab_through_rates()
        self.body.setMinimumWidth(1)  # or a long number would push the rest out of sight
        self.body.setMaximumWidth(self.fontMetrics().horizontalAdvance(WIDEST_LABEL) * 4)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance(WIDEST_LABEL) * 2 + 44)
        self.floating = Note()
        self.floating.setParent(self)
        self.floating.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        # The first row in sight and its distance from the top, unless the panel is at its start.
        self._anchor: tuple[Row, int] | None = None
        self.verticalScrollBar().valueChanged.connect(self._note_anchor)
        self.verticalScrollBar().rangeChanged.connect(self._return_to_anchor)
        document.replaced.connect(self._forget)
        document.changed.connect(self._display)
        solver.settled.connect(self._show_messages)
        self._display()

    @property
    def has_refused_values(self) -> bool:
        return bool(self._refusals.waiting)

    @property
    def first_field(self) -> QWidget:
        """The topmost setting that is in sight, or else the kind of study."""
        fields = (row.field for row in self.rows.values() if row.isVisible())
        return next(fields, self.kind.buttons[self.kind.all_year])

    def reveal(self, key: str) -> None:
        """Bring a setting into view, ready to type."""
        field = self.rows[key].field
        self._bring_up(field)
        if isinstance(field, TextField):
            field.line.selectAll()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_messages()

    def leaveEvent(self, event: QEvent) -> None:
        self._show_messages()

    def _note_anchor(self) -> None:
        scrolled, self._anchor = self.verticalScrollBar().value(), None
        shown = [row for row in self.rows.values() if row.isVisible()] if scrolled else []
        if in_sight := [row for row in shown if self._top_of(row) >= scrolled]:
            self._anchor = (in_sight[0], self._top_of(in_sight[0]) - scrolled)

    def _return_to_anchor(self) -> None:
        """Scroll so that what is in sight stays put when something above it changes height."""
        if self._anchor is not None and self._anchor[0].isVisible():
            row, offset = self._anchor
            self.verticalScrollBar().setValue(self._top_of(row) - offset)

    def _top_of(self, row: Row) -> int:
        return row.mapTo(self.body, QPoint()).y()

    def _bring_up(self, widget: QWidget) -> None:
        unfold(self.folds.values(), widget)
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # of the opened group
        widget.setFocus()
        self.ensureWidgetVisible(widget)

    def _place_supplier(self) -> None:
        scenario = self.document.scenario
        if len(scenario.suppliers) > 1:
            self._bring_up(self.suppliers)
        elif scenario.geographic:
            self.suppliers.ask_place()
        else:
            self.reveal("supplier.x")

    def _add_row(self, key: str) -> Row:
        row = self.rows[key] = Row(key)
        if row.field.setting.kind == "rate":
            text = f"Work out the {row.field.setting.label.lower()} from the price of a truck"
            row.add_tool(tool(action(row, text, partial(self._ask_truck_price, key), "truck")))
        row.field.edited.connect(partial(self._commit, key))
        if isinstance(row.field, TextField):
            row.field.abandoned.connect(partial(self._abandon, key))
        return row

    def _tab_through_rates(self) -> None:
        """Let Tab go from rate to rate, past the truck buttons, where typing would be lost."""
        fields = [row.field for row in self.rows.values()]
        rates = [field.editor for field in fields if field.setting.kind == "rate"]
        for first, second in pairwise(rates):
            self.setTabOrder(first, second)

    def _commit(self, key: str) -> None:
        field = self.rows[key].field
        if key == "distance.unit":
            self.document.attempt("Convert distances", lambda s: in_unit(s, str(field.value())))
            return
        changed = self._refusals.submit(key, self.document.scenario)
        self.document.attempt(f"Change {field.setting.label.lower()}", lambda _: changed)
        if key in self._refusals.waiting:
            unfold(self.folds.values(), field)
        self._display()

    def _abandon(self, key: str) -> None:
        self._refusals.waiting.pop(key, None)
        self._display()

    def _forget(self) -> None:
        self._refusals.waiting.clear()

    def _display(self) -> None:
        scenario, numbers = self.document.scenario, self.document.numbers
        self._refusals.drop_overtaken(scenario)
        for key, row in self.rows.items():
            shown = _is_shown(row.field.setting, scenario)
            row.setVisible(shown)
            if not shown:
                self._refusals.waiting.pop(key, None)
            elif key not in self._refusals.waiting:
                row.field.display(scenario, numbers)
        self.blanks.say(_about_blanks(scenario))
        self._mark_fields()
        self._show_messages()

    def _mark_fields(self) -> None:
        document = self.document
        samples = () if document.is_only_an_example else samples_in_use(document.scenario)
        for key, row in self.rows.items():
            row.mark(document.scenario, key in self._refusals.waiting, key in samples)
        for group, settings in GROUPS.items():
            count = sum(setting.key in samples for setting in settings)
            remark = {0: "", 1: " · 1 sample"}.get(count, f" · {count} samples")
            title = _title(group, self.document.scenario)
            self.folds[group.value].header.setText(title + remark)
            self.folds[group.value].setVisible(_has_content(group, document.scenario))

    def _messages(self) -> dict[str, Message]:
        scenario, result = self.document.scenario, self.solver.result
        messages = {}
        if scenario.demand.correlation == 0 and len(scenario.retailers) > 1:
            messages["demand.correlation"] = Message(_INDEPENDENCE)
        if scenario.warehouse.opening_cost == 0 and self.checklist.asks_for(_OPENING_COST):
            messages[_OPENING_COST] = Message(_FREE_WAREHOUSE.format(vocabulary(scenario).period))
        # The last answer's warnings stay until the next is known, or they would blink at each edit.
        for notice in result.notices if result else ():
            messages[notice.key] = notice_message(notice, self.document)
        for key in self._refusals.waiting:
            reason = self._refusals.reason(key, scenario)
            messages[key] = Message(f"{reason} The answer still uses the old value.", "error")
        return messages

    def _show_messages(self) -> None:
        if self.isVisible():  # only by then is it known whether the window opens on an example
            self.checklist.display(keep_height=self.underMouse())
        messages, held = self._messages(), []
        for key, row in self.rows.items():
            message = messages.get(key, Message())
            if message != row.note.message and self._is_above_pointer(row):
                row.hold()
                held.append(message)
            elif message.text or not self._is_above_pointer(row):
                row.say(message)
        self._float([message for message in held if message.text])

    def _is_above_pointer(self, row: Row) -> bool:
        if not (self.underMouse() and row.isVisible()):
            return False
        return row.field.mapFromGlobal(QCursor.pos()).y() > row.field.height()

    def _float(self, messages: list[Message]) -> None:
        role = "error" if any(message.role == "error" for message in messages) else "warning"
        self.floating.say(Message("\n\n".join(message.text for message in messages), role))
        if messages:
            width = self.viewport().width() - 12
            height = self.floating.heightForWidth(width)
            top = self.height() - height - 6
            covers_pointer = self.mapFromGlobal(QCursor.pos()).y() > top - 30
            self.floating.setGeometry(6, 6 if covers_pointer else top, width, height)

    def _add_product(self) -> None:
        self.document.attempt("Add product", with_new_products)

    def _ask_truck_price(self, key: str) -> None:
        changes = TruckDialog(self, self.document, key).chosen()
        if changes is not None:
            self._abandon(key)
            label = f"Change {self.rows[key].field.setting.label.lower()}"
            self.document.attempt(label, lambda s: s.with_values(changes))


def _title(group: Group, scenario: Scenario) -> str:
    if group is Group.DEMAND and not scenario.all_year and (history := scenario.history):
        return f"{group.value} for {periods_text(history, history.season)}"
    counts = {Group.PRODUCT: len(scenario.products), Group.SUPPLIER: len(scenario.suppliers)}
    return f"{group.value}s" if counts.get(group, 1) > 1 else group.value


def _has_content(group: Group, scenario: Scenario) -> bool:
    """Whether a group has anything to show. All but Restocking always have."""
    return group is not Group.RESTOCKING or any(_is_shown(s, scenario) for s in GROUPS[group])


def _about_blanks(scenario: Scenario) -> str:
    if not scenario.products:
        return ""
    if any(_is_shown(setting, scenario) for setting in GROUPS[Group.PRODUCT]):
        return "The figures in this panel serve where a product's cell is blank."
    return "Each product has its own figures, in the Products table."


def _is_shown(setting: Setting, scenario: Scenario) -> bool:
    """Whether a setting has a row now. A choice with only one option has none.

    Nor has the supplier, once there are several.
    """
    if setting.key.startswith("supplier.") and len(scenario.suppliers) > 1:
        return False
    return (
        setting.applies(scenario)
        and setting.shown(scenario)
        and len(setting.choices_for(scenario)) != 1
    )
