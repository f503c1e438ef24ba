"""The import dialog's controls for the reader's `Choices`."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from engine.importing.choices import Choices, TableKind
from engine.importing.draft import Draft
from engine.importing.headings.fields import CATALOGUE_FIELDS, DEMAND_FIELDS, FIELDS, HISTORY_FIELDS
from engine.importing.locating.repairs import REPAIRS
from engine.importing.sheets.delimited import ENCODINGS
from engine.importing.sheets.source import Source
from engine.importing.tables.table import FileTable
from gui.importing.linked_choices import column_key, column_options
from gui.widgets.basics import (
    STRETCH,
    Choice,
    Fold,
    Scroller,
    button,
    column,
    tip,
    unfold,
    with_role,
)
from gui.widgets.local_numbers import typed_number

_HISTORIES = (TableKind.LONG_HISTORY, TableKind.WIDE_HISTORY)
_AUTOMATIC: dict[Any, str] = {None: "Automatic"}


class Options(Scroller):
    # Fields of `Choices` with their new values.
    changed = Signal(object)
    column_chosen = Signal(str, str)
    history_wanted = Signal()
    products_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.controls: dict[str, Any] = {}
        self._forms: dict[str, QFormLayout] = {}
        self._folds: dict[str, Fold] = {}
        self.history = button("Estimate from a sales history…", self.history_wanted.emit)
        self.products = button("Add a file of products…", self.products_wanted.emit)
        self._add_demand()
        self._add_products()
        self._add_places()
        self._add_file()
        self.fill(column(*self._folds.values(), STRETCH, spacing=0, margins=(8, 4, 8, 4)))
        self.show_products(None, None, Draft())
        self.show_state(None, None, Draft(), Choices())

    def _add_demand(self) -> None:
        demand = self._group("Demand", True)
        self._line(
            demand,
            "mean",
            "Demand in units",
            "if the list has none",
            "The demand of each store that has none in the table.",
        )
        self._line(
            demand,
            "cv",
            "Deviation in %",
            "if the list has none",
            "How far a season's sales typically stray from what is expected. With 20%, two "
            "seasons in three are within a fifth of it.",
        )
        demand.addRow(self.history)
        self._choice(demand, "history_sheet", "History sheet", {})
        for field, label in HISTORY_FIELDS.items():
            self._column(demand, field, field, f"{label} column")
        self._choice(
            demand, "day_first", "Dates", _AUTOMATIC | {True: "Day first", False: "Month first"}
        )
        self._choice(demand, "gaps_are_zero", "A gap means", {False: "Not known", True: "No sales"})

    def _add_products(self) -> None:
        products = self._group("Products", False)
        self._choice(products, "demand_sheet", "Demand sheet", {})
        for field in DEMAND_FIELDS:
            self._column(products, f"demand_{field}", field, FIELDS[field])
        products.addRow(self.products)
        self._choice(products, "products_sheet", "Products sheet", {})
        for field, label in CATALOGUE_FIELDS.items():
            self._column(products, field, field, label)

    def show_products(self, source: Source | None, products: Source | None, draft: Draft) -> None:
        demand, catalogue = draft.demand_sheet or Draft(), draft.catalogue
        listed = catalogue.table if catalogue else None
        for topic, origin, table in (
            ("demand_sheet", source, demand.table),
            ("products_sheet", products or source, listed),
        ):
            names = origin.sheet_names if origin else []
            sheets = {"": "None"} | {name: name for name in names}
            self.controls[topic].offer(sheets, table.sheet.name if table else "")
            self._show(topic, len(names) > 1)
        for field in DEMAND_FIELDS:
            self._offer_columns(f"demand_{field}", demand.table, demand.columns.get(field))
        for field in CATALOGUE_FIELDS:
            used = catalogue.columns.get(field.removeprefix("product_")) if catalogue else None
            self._offer_columns(field, listed, used)
        self.products.setText(
            "Remove the file of products" if products else "Add a file of products…"
        )

    def _add_places(self) -> None:
        places = self._group("Places", False)
        self._line(
            places,
            "country",
            "Country",
            "if the list has none",
            "For towns and postcodes that name no country.",
        )
        self._choice(places, "repair", "Coordinates", {None: "As typed"} | REPAIRS)
        self._switch(places, "fill_from_towns", "Place the rest by town")
        self._choice(places, "sites_sheet", "Sites sheet", {})

    def _add_file(self) -> None:
        file = self._group("File", False)
        self._choice(file, "sheet", "Sheet", {})
        self._switch(file, "skip_hidden_rows", "Leave out hidden rows")
        self._choice(
            file,
            "header_row",
            "Headings are in",
            _AUTOMATIC | {0: "No row"} | {n: f"Row {n}" for n in range(1, 101)},
        )
        self._choice(
            file,
            "decimal",
            "Decimal mark",
            _AUTOMATIC | {".": "Point: 1,234.5", ",": "Comma: 1.234,5"},
        )
        self._choice(
            file,
            "separator",
            "Separator",
            _AUTOMATIC | {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Space"},
        )
        self._choice(file, "encoding", "Encoding", _AUTOMATIC | {name: name for name in ENCODINGS})

    def show_state(
        self, source: Source | None, history: Source | None, draft: Draft, choices: Choices
    ) -> None:
        for topic, origin, table in (
            ("sheet", source, draft.table),
            ("history_sheet", history, draft.history),
        ):
            names = origin.sheet_names if origin else []
            options: dict[Any, str] = {} if table else {None: "Choose…"}
            options |= {name: name for name in names}
            self.controls[topic].offer(
                options, table.sheet.name if table else getattr(choices, topic)
            )
            self._show(topic, len(names) > 1)
        sheets = {name: name for name in (source.sheet_names if source else [])}
        self.controls["sites_sheet"].offer(
            {"": "None"} | sheets, choices.sites_sheet or draft.sites_sheet
        )
        self._show("sites_sheet", len(sheets) > 1)
        for topic in ("separator", "encoding"):
            self._show(topic, source is not None and not source.is_workbook)
        for field in HISTORY_FIELDS:
            blank = "None: add them up" if field == "history_product" else "Automatic"
            self._offer_columns(field, draft.history, draft.history_columns.get(field), blank)
            self._show(field, history is not None)
        is_list = draft.kind is TableKind.STORE_LIST
        asked = {question.topic for question in draft.questions}
        self._show("mean", is_list or "mean" in asked or choices.mean is not None)
        self._show("day_first", history is not None or not is_list)
        self._show("gaps_are_zero", history is not None or draft.kind in _HISTORIES)
        self.history.setVisible(is_list or history is not None)
        hides = any(table and table.sheet.hidden_rows for table in (draft.table, draft.history))
        self._show("skip_hidden_rows", hides or choices.skip_hidden_rows)
        self.controls["skip_hidden_rows"].setChecked(choices.skip_hidden_rows)
        self.history.setText(
            "Remove the sales history" if history else "Estimate from a sales history…"
        )
        self.controls["repair"].pick(choices.repair)
        self.controls["fill_from_towns"].setChecked(choices.fill_from_towns)
        for topic in ("mean", "cv", "country"):
            with_role(self.controls[topic], "invalid" if topic in asked else "")
        for topic in asked & self.topics():
            self.reveal(topic, focus=False)

    def topics(self) -> set[str]:
        """Return the topics whose controls apply to this table."""
        return {t for t, control in self.controls.items() if self._forms[t].isRowVisible(control)}

    def reveal(self, topic: str, focus: bool = True) -> None:
        control = self.controls[topic]
        unfold(self._folds.values(), control)
        self.body.adjustSize()
        self.ensureWidgetVisible(control)
        if focus:
            control.setFocus()

    def _group(self, title: str, is_open: bool) -> QFormLayout:
        form = QFormLayout()
        form.setContentsMargins(4, 0, 0, 6)
        form.setSpacing(4)
        self._folds[title] = Fold(title, form, is_open)
        return form

    def _add(self, form: QFormLayout, topic: str, label: str, control: QWidget) -> Any:
        if label:
            control.setAccessibleName(label)
        form.addRow(label, control)
        self.controls[topic], self._forms[topic] = control, form
        return control

    def _show(self, topic: str, shown: bool) -> None:
        self._forms[topic].setRowVisible(self.controls[topic], shown)

    def _choice(self, form: QFormLayout, topic: str, label: str, options: dict[Any, str]) -> None:
        choice = self._add(form, topic, label, Choice(label, options))
        choice.activated.connect(lambda: self.changed.emit({topic: choice.key}))

    def _switch(self, form: QFormLayout, topic: str, label: str) -> None:
        box = self._add(form, topic, "", QCheckBox(label))
        box.clicked.connect(lambda on: self.changed.emit({topic: on}))

    def _column(self, form: QFormLayout, topic: str, field: str, label: str) -> None:
        choice = self._add(form, topic, label, Choice(label))
        choice.activated.connect(lambda: self.column_chosen.emit(field, choice.key))

    def _offer_columns(
        self, topic: str, table: FileTable | None, used: int | None, blank: str = "Not used"
    ) -> None:
        self.controls[topic].offer(column_options(table, blank), column_key(used))
        self._show(topic, table is not None)

    def _line(self, form: QFormLayout, topic: str, label: str, hint: str, meaning: str) -> None:
        line = self._add(form, topic, label, QLineEdit(placeholderText=hint))
        line.setToolTip(tip(meaning))
        line.textEdited.connect(
            lambda text: self.changed.emit({topic: _typed(topic, text.strip())})
        )


def _typed(topic: str, text: str) -> Any:
    """A half-typed number counts as none, so that the reader goes on asking for it."""
    if topic == "country":
        return text or None
    try:
        return typed_number(text.rstrip("% ")) / (100 if topic == "cv" else 1)
    except ValueError:
        return None
