"""The import dialog's controls for the reader's `Choices`."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from engine.importing.choices import Choices
from engine.importing.draft import Draft
from engine.importing.headings.fields import HISTORY_FIELDS
from engine.importing.locating.repairs import REPAIRS
from engine.importing.sheets.delimited import ENCODINGS
from engine.importing.sheets.source import Source
from engine.importing.tables.table import letter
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

_AUTOMATIC: dict[Any, str] = {None: "Automatic"}


class Options(Scroller):
    # Fields of `Choices` with their new values.
    changed = Signal(dict)
    history_column_chosen = Signal(str, str)
    history_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.controls: dict[str, Any] = {}
        self._forms: dict[str, QFormLayout] = {}
        self._folds: dict[str, Fold] = {}
        self.history = button("Estimate from a sales history…", self.history_wanted.emit)
        self._add_demand()
        self._add_places()
        self._add_file()
        self.fill(column(*self._folds.values(), STRETCH, spacing=0, margins=(8, 4, 8, 4)))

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
            self._add(
                demand, field, f"{label} column", Choice(f"History {label.lower()} column")
            ).activated.connect(
                lambda _, field=field: self.history_column_chosen.emit(
                    field, self.controls[field].key
                )
            )
        season = self._add(
            demand,
            "season",
            "Periods in a season",
            QSpinBox(minimum=1, maximum=10_000),
        )
        season.setKeyboardTracking(False)
        season.valueChanged.connect(lambda value: self.changed.emit({"season": value}))
        self._choice(
            demand, "day_first", "Dates", _AUTOMATIC | {True: "Day first", False: "Month first"}
        )
        self._choice(demand, "gaps_are_zero", "A gap means", {False: "Not known", True: "No sales"})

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
        fill = self._add(places, "fill_from_towns", "", QCheckBox("Place the rest by town"))
        fill.clicked.connect(lambda on: self.changed.emit({"fill_from_towns": on}))

    def _add_file(self) -> None:
        file = self._group("File", False)
        self._choice(file, "sheet", "Sheet", {})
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
        for topic in ("separator", "encoding"):
            self._show(topic, source is not None and not source.is_workbook)
        headings = draft.history.headings if draft.history else []
        for field in HISTORY_FIELDS:
            options = {"": "Automatic"} | {
                f"#{n + 1}": heading or letter(n) for n, heading in enumerate(headings[:200])
            }
            self.controls[field].offer(options, f"#{draft.history_columns.get(field, -1) + 1}")
        for topic in (*HISTORY_FIELDS, "season", "day_first", "gaps_are_zero"):
            self._show(topic, history is not None)
        self.history.setText(
            "Remove the sales history" if history else "Estimate from a sales history…"
        )
        self.controls["repair"].pick(choices.repair)
        self.controls["fill_from_towns"].setChecked(choices.fill_from_towns)
        asked = {question.topic for question in draft.questions}
        for topic in ("mean", "cv", "country"):
            with_role(self.controls[topic], "invalid" if topic in asked else "")
        for topic in asked & set(self.controls):
            self.reveal(topic, focus=False)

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
