"""The top of the import dialog: what the table was taken for, and how its rows are added up."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from engine.importing.choices import Choices, TableKind
from engine.importing.draft import Draft
from gui.importing.linked_choices import column_key, column_options
from gui.widgets.basics import STRETCH, Choice, Text, column, row, with_role

_KINDS = {
    TableKind.STORE_LIST: "A store list",
    TableKind.ORDER_LINES: "Order lines or shipments",
    TableKind.LONG_HISTORY: "A history: row per store and period",
    TableKind.WIDE_HISTORY: "A history: stores against periods",
}
_GROUPS = {"place": "Delivery place", "town": "Town", "postcode": "Postcode", "region": "Region"}
_PERIODS = {None: "Automatic", "day": "Day", "week": "Week", "month": "Month", "quarter": "Quarter"}


def _product_options(draft: Draft, uses: Mapping[int, str]) -> dict[str, str]:
    """List the columns that could name products, which are those that give nothing else."""
    taken = {column_key(index) for index, field in uses.items() if not field.startswith("product")}
    taken.discard(column_key(draft.columns.get("product")))
    options = column_options(draft.table, "All together")
    return {key: heading for key, heading in options.items() if key not in taken}


class TableBar(QWidget):
    """From left to right: the kind of table, its stores, its products, and its time."""

    # Fields of `Choices` with their new values. Qt would turn a `dict`'s enums into text.
    changed = Signal(object)
    column_chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.controls: dict[str, Any] = {}
        self._boxes: dict[str, QWidget] = {}
        self._choice("kind", "This table is", _KINDS, 27)
        self._choice("group", "One retailer for each", _GROUPS, 13)
        products = self._add("product", "Products", Choice("Products"))
        products.setMinimumContentsLength(15)
        products.activated.connect(lambda: self.column_chosen.emit("product", products.key))
        self._choice("period", "Period", _PERIODS, 15)
        self.setLayout(row(*self._boxes.values(), STRETCH, spacing=14))
        self.show_state(Draft(), Choices(), {})

    def show_state(self, draft: Draft, choices: Choices, uses: Mapping[int, str]) -> None:
        dated = draft.kind is not TableKind.STORE_LIST
        known = draft.kind if draft.table is not None else choices.kind
        self.controls["kind"].offer(_KINDS if known else {None: "Not read yet"} | _KINDS, known)
        self.controls["group"].pick(choices.group)
        length = draft.past.length if draft.past and not choices.period else None
        automatic = {None: f"{_PERIODS[length]} (automatic)"} if length else {}
        self.controls["period"].offer(_PERIODS | automatic, choices.period)
        self.controls["product"].offer(
            _product_options(draft, uses), column_key(draft.columns.get("product"))
        )
        in_rows = draft.kind in (TableKind.ORDER_LINES, TableKind.LONG_HISTORY)
        timed = dated or draft.history is not None
        shown = {"group": in_rows, "product": in_rows, "period": timed}
        for topic, applies in shown.items():
            self._boxes[topic].setVisible(applies)

    def topics(self) -> set[str]:
        """Return the topics whose controls apply to this table."""
        return {topic for topic, box in self._boxes.items() if not box.isHidden()}

    def reveal(self, topic: str) -> None:
        control = self.controls[topic]
        control.setFocus()
        if isinstance(control, Choice):
            control.showPopup()

    def _add(self, topic: str, label: str, control: QWidget) -> Any:
        control.setAccessibleName(label)
        caption = with_role(Text(label, wrap=False), "heading" if topic == "kind" else "muted")
        self.controls[topic], self._boxes[topic] = control, QWidget(self)
        self._boxes[topic].setLayout(column(caption, control, spacing=2))
        return control

    def _choice(self, topic: str, label: str, options: dict[Any, str], letters: int) -> None:
        choice = self._add(topic, label, Choice(label, options))
        choice.setMinimumContentsLength(letters)
        choice.activated.connect(lambda: self.changed.emit({topic: choice.key}))
