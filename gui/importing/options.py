"""The import dialog's controls for the reader's `Choices`."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from engine.importing.answers import HOW_MANY, WHEN, WHO
from engine.importing.choices import Choices, TableKind
from engine.importing.draft import MarkedTable
from engine.importing.headings.fields import CATALOGUE_FIELDS, DEMAND_FIELDS, FIELDS
from engine.importing.locating.repairs import REPAIRS
from engine.importing.reading import Ground
from engine.importing.sheets.delimited import ENCODINGS
from gui.importing.background_reader import Trial
from gui.importing.linked_choices import column_key, column_options
from gui.widgets.basics import (
    STRETCH,
    Choice,
    Scroller,
    Text,
    button,
    column,
    holder,
    row,
    tip,
    with_role,
)
from gui.widgets.local_numbers import typed_number

_HISTORIES = (TableKind.LONG_HISTORY, TableKind.WIDE_HISTORY)
_AUTOMATIC: dict[Any, str] = {None: "Automatic"}
_KINDS = {
    TableKind.STORE_LIST: "A store list",
    TableKind.ORDER_LINES: "Order lines or shipments",
    TableKind.LONG_HISTORY: "A history: row per store and period",
    TableKind.WIDE_HISTORY: "A history: stores against periods",
}
_PERIODS = _AUTOMATIC | {"day": "Day", "week": "Week", "month": "Month", "quarter": "Quarter"}


class Options(Scroller):
    """The page of rare options. It also runs the usual ones, which stand `beside` a question."""

    # Fields of `Choices` with their new values. Qt would turn a `dict`'s enums into text.
    changed = Signal(object)
    column_chosen = Signal(str, str)
    history_wanted = Signal()
    products_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.controls: dict[str, Any] = {}
        self._forms: dict[str, QFormLayout] = {}
        self._pages: list[QWidget] = []
        self.history = button("Estimate from a sales history…", self.history_wanted.emit)
        self.products = button("Add a file of products…", self.products_wanted.emit)
        self.beside = {question: holder(_form()) for question in (WHO, HOW_MANY, WHEN)}
        self._add_usual(*(own.layout() for own in self.beside.values()))
        self._add_file()
        self._add_places()
        self._add_history()
        self._add_products()
        self.fill(groups := row(spacing=24, margins=(10, 8, 10, 8)))
        for page in self._pages:
            groups.addWidget(page, 1)
        for topic in ("product", "mean", "cv", "period"):
            self._show(topic, False)

    def _add_usual(self, who: Any, how_many: Any, when: Any) -> None:
        who.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        self._choice(who, "kind", "The table is", {None: "Not read yet"})
        self._column(how_many, "product", "product", "Products")
        self._line(
            how_many,
            "mean",
            "Demand in units",
            "if none is given",
            "The demand of each store that has none in the table.",
        )
        self._line(
            how_many,
            "cv",
            "Deviation in %",
            "such as 20",
            "How far sales typically stray from what is expected. With 20%, they are within a "
            "fifth of it two times in three.",
        )
        self._choice(when, "period", "Add up by", _PERIODS)
        when.addRow(self.history)

    def _add_history(self) -> None:
        history = self._group("Dates and history")
        self._dates = self._pages[-1]
        self._choice(history, "history_sheet", "Sheet", {})
        self._column(history, "history_name", "history_name", "Store column")
        self._choice(
            history, "day_first", "Dates", _AUTOMATIC | {True: "Day first", False: "Month first"}
        )
        self._switch(history, "swap_dates", "Swap back converted dates")
        self._choice(
            history, "gaps_are_zero", "A gap means", {False: "Not known", True: "No sales"}
        )

    def _add_products(self) -> None:
        products = self._group("Products")
        self._choice(products, "demand_sheet", "Demand sheet", {})
        for field in DEMAND_FIELDS:
            self._column(products, f"demand_{field}", field, FIELDS[field])
        products.addRow(self.products)
        self._choice(products, "products_sheet", "Products sheet", {})
        for field, label in CATALOGUE_FIELDS.items():
            self._column(products, field, field, label)

    def _add_places(self) -> None:
        places = self._group("Places")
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
        file = self._group("File")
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

    def show_trial(self, trial: Trial, choices: Choices, all_year: bool) -> None:
        """Show the choices as they stand, and only the controls that apply to these files."""
        draft, tables = trial.draft, trial.draft.tables
        self._show_sheets(trial, choices)
        self._show_usual(trial, choices, all_year)
        self._show("separator", not trial.source.is_workbook)
        self._show(
            "encoding", any(own and own.has_code_page for own in (trial.source, trial.history))
        )
        self._offer_columns("history_name", "history_name", tables.get("history"), "Automatic")
        for field in DEMAND_FIELDS:
            self._offer_columns(f"demand_{field}", field, tables.get("demand"))
        for field in CATALOGUE_FIELDS:
            self._offer_columns(field, field, tables.get("products"))
        self._show("day_first", trial.history is not None or draft.kind is not TableKind.STORE_LIST)
        self._show("swap_dates", choices.swap_dates is not None)
        self._show("gaps_are_zero", trial.history is not None or draft.kind in _HISTORIES)
        self._dates.setVisible(self.applies("day_first"))
        hides = any(own.table.sheet.hidden_rows for own in tables.values())
        self._show("skip_hidden_rows", hides or choices.skip_hidden_rows)
        for topic in ("skip_hidden_rows", "fill_from_towns", "swap_dates"):
            self.controls[topic].setChecked(bool(getattr(choices, topic)))
        for topic in (
            "repair",
            "header_row",
            "decimal",
            "separator",
            "encoding",
            "day_first",
            "gaps_are_zero",
        ):
            self.controls[topic].pick(getattr(choices, topic))
        self.products.setText(
            "Remove the file of products" if trial.products else "Add a file of products…"
        )

    def _show_usual(self, trial: Trial, choices: Choices, all_year: bool) -> None:
        draft, is_list = trial.draft, trial.draft.kind is TableKind.STORE_LIST
        kind = draft.kind if draft.table is not None else choices.kind
        self.controls["kind"].offer(_KINDS if kind else {None: "Not read yet"} | _KINDS, kind)
        self._show_product(trial)
        length = draft.past.length if draft.past and not choices.period else None
        automatic = {None: f"{_PERIODS[length]} (automatic)"} if length else {}
        self.controls["period"].offer(_PERIODS | automatic, choices.period)
        asked = {question.topic for question in draft.questions}
        is_dated = draft.tally.span is not None and not draft.choices.extending
        self._show("period", is_dated or "period" in asked)
        lacks_deviation = draft.past is None and not draft.reading.columns.keys() & {"sd", "cv"}
        offered = {"cv"} if all_year and lacks_deviation and not draft.choices.updating else set()
        for topic in ("mean", "cv"):
            is_needed = topic in asked | offered or (is_list and draft.has_bad_rows)
            is_typed = bool(self.controls[topic].text()) or self.controls[topic].hasFocus()
            self._show(topic, is_needed or is_typed)
        for topic in ("mean", "cv", "country"):
            with_role(self.controls[topic], "invalid" if topic in asked else "")
        self.history.setVisible(is_list or trial.history is not None)
        self.history.setText(
            "Remove the sales history" if trial.history else "Estimate from a sales history…"
        )

    def _show_product(self, trial: Trial) -> None:
        """Offer the columns that could name products: those that give nothing else for certain."""
        draft = trial.draft
        is_long = draft.kind in (TableKind.ORDER_LINES, TableKind.LONG_HISTORY)
        self._show("product", is_long or draft.has_own_history)
        if not self.applies("product"):
            return
        marked, guessed = trial.tables[draft.has_own_history], draft.reading.grounds
        taken = {
            column_key(index): field
            for index, field in marked.fields.items()
            if field != "product_id" and guessed.get(field) is not Ground.FALLBACK
        }
        used = next((key for key, field in taken.items() if field.endswith("product")), "")
        options = column_options(marked.table, "All together")
        free = {key: own for key, own in options.items() if key == used or key not in taken}
        self.controls["product"].offer(free, used)

    def _show_sheets(self, trial: Trial, choices: Choices) -> None:
        for topic, key, origin in (
            ("sheet", "stores", trial.source),
            ("history_sheet", "history", trial.history),
            ("sites_sheet", "sites", trial.source),
            ("demand_sheet", "demand", trial.source),
            ("products_sheet", "products", trial.products or trial.source),
        ):
            names, used = origin.sheet_names if origin else [], trial.draft.tables.get(key)
            blank: dict[Any, str] = {"": "None"}
            if key in ("stores", "history"):
                blank = {} if used else {None: "Choose…"}
            name = used.table.sheet.name if used else getattr(choices, topic)
            self.controls[topic].offer(blank | {own: own for own in names}, name)
            self._show(topic, len(names) > 1)

    def applies(self, topic: str) -> bool:
        """Say whether a topic has a control that applies to these files."""
        return topic in self.controls and self._forms[topic].isRowVisible(self.controls[topic])

    def _group(self, title: str) -> QFormLayout:
        form = _form()
        self._pages.append(holder(column(Text(title, "heading"), form, STRETCH, spacing=4)))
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
        self, topic: str, field: str, read: MarkedTable | None, blank: str = "Not used"
    ) -> None:
        if read is not None:
            used = column_key(read.columns.get(field))
            self.controls[topic].offer(column_options(read.table, blank), used)
        self._show(topic, read is not None)

    def _line(self, form: QFormLayout, topic: str, label: str, hint: str, meaning: str) -> None:
        line = self._add(form, topic, label, QLineEdit(placeholderText=hint))
        line.setToolTip(tip(meaning))
        line.textEdited.connect(
            lambda text: self.changed.emit({topic: _typed(topic, text.strip())})
        )


def _form() -> QFormLayout:
    form = QFormLayout()
    form.setContentsMargins(0, 0, 0, 0)
    form.setSpacing(4)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return form


def _typed(topic: str, text: str) -> Any:
    """Read what was typed. Half a number counts as none, so that the reader goes on asking."""
    if topic == "country":
        return text or None
    try:
        return typed_number(text.rstrip("% ")) / (100 if topic == "cv" else 1)
    except ValueError:
        return None
