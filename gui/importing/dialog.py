"""The import dialog: see how a list was read, correct the guesses, then take it in one step."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QDialog, QFileDialog, QWidget

from engine.errors import InputError, ReadError
from engine.files.scenario_file import TABLE_SUFFIXES
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices, Remark
from engine.importing.draft import Draft
from engine.importing.locating.repairs import REPAIRS
from engine.importing.sheets.source import Source
from engine.model.scenario import Scenario
from engine.monitor import Monitor
from engine.presentation.network_map import Scene
from engine.presentation.wording import plural
from gui.activity import Activity
from gui.importing.choosing import assignment, changed
from gui.importing.options import Options
from gui.importing.preview import Preview
from gui.map.canvas import MapCanvas
from gui.state.document import Document, plain_faults
from gui.state.starting import base_for_import
from gui.state.tasks import Runner
from gui.widgets.basics import STRETCH, Choice, Scroller, Text, button, clear, column, panel, row
from gui.widgets.theme import theme
from gui.widgets.town_search import TownDialog

TABLES = f"Store lists ({' '.join(f'*{suffix}' for suffix in TABLE_SUFFIXES)});;All files (*)"
_FAULTS_LISTED = 30


class ImportDialog(QDialog):
    """Once accepted, `scenario` is the document's scenario with the stores taken in."""

    def __init__(
        self, parent: QWidget, document: Document, name: str, load: Callable[[], Source]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import stores from {name}")
        self.document, self._name = document, name
        self.scenario = document.scenario
        self.draft, self.choices = Draft(), Choices()
        if document.example is None and len(self.scenario.retailers):
            self.choices = Choices(known_suppliers=[own.name for own in self.scenario.suppliers])
        # What the import does to the scenario's products and suppliers.
        self.changes: list[str] = []
        self._load_products: Callable[[], Source] | None = None
        self._load = cache(load)
        self._load_history: Callable[[], Source] | None = None
        self.runner = Runner(self)
        self._typing = QTimer(self, singleShot=True, interval=150)
        self._typing.timeout.connect(self._read)
        self._build()
        self.resize(
            min(1120, max(parent.width() - 40, 760)), min(660, max(parent.height() - 40, 420))
        )
        self.finished.connect(self.runner.shut_down)
        self.finished.connect(self._typing.stop)
        self.runner.cancelled.connect(self.reject)
        self._read()

    def choose(self, changes: dict[str, Any]) -> None:
        self.choices = changed(self.choices, changes)
        self.runner.drop()
        self.confirm.setEnabled(False)
        self._typing.start()

    def use_history(self, path: Path | None) -> None:
        self._load_history = cache(partial(Source.open, path)) if path else None
        self.choose({"history_sheet": None})

    def use_products(self, path: Path | None) -> None:
        self._load_products = cache(partial(Source.open, path)) if path else None
        self.choose({"products_sheet": None})

    def _build(self) -> None:
        self.preview, self.options = Preview(), Options()
        self.map = MapCanvas(Scene(self.scenario, palette=theme().palette), plain=True)
        self.map.setAccessibleName("Map of the stores")
        self.map.setFixedHeight(190)
        self._no_map = Text("The map appears once the stores can be placed.", "muted")
        self._messages, messages = column(spacing=4), Scroller()
        messages.fill(column(self._messages, STRETCH, margins=(8, 6, 8, 6)))
        messages.setFixedHeight(170)
        self.only_bad, self.skip = QCheckBox("Show only rows with problems"), QCheckBox()
        own = len(self.scenario.retailers) > 0 and self.document.example is None
        modes = {
            "keep": "Replace the retailers",
            "new": "Replace the retailers and the supplier",
            "append": "Add to the retailers",
        }
        self.mode = Choice("What to do with the stores", modes)
        self.mode.setMinimumContentsLength(30)
        self.mode.pick("keep" if own else "new")
        self.confirm = button("Import", self._take)
        self.confirm.setDefault(True)
        hint = Text("Click a column's heading to change what it is used for.", "muted")
        left = column(row(hint, self.only_bad, grow=0), self.preview, messages, grow=1)
        right = panel(column(self.map, self._no_map, self.options, spacing=0, grow=2))
        right.setFixedWidth(self.fontMetrics().horizontalAdvance("Periods in a season") * 2 + 90)
        footer = row(
            self.mode,
            self.skip,
            STRETCH,
            Activity(self),
            self.confirm,
            button("Cancel", self.reject),
        )
        self.setLayout(
            column(
                row(left, right, spacing=10, grow=0),
                footer,
                spacing=10,
                margins=(12, 10, 12, 10),
                grow=0,
            )
        )
        for widget in (self.map, self.only_bad, self.skip):
            widget.hide()
        self._no_map.setContentsMargins(12, 8, 12, 8)
        self.options.changed.connect(self.choose)
        self.options.history_wanted.connect(self._toggle_history)
        self.options.products_wanted.connect(self._toggle_products)
        self.mode.currentIndexChanged.connect(lambda: self._list_messages(self.draft))
        self.options.column_chosen.connect(
            lambda field, name: self.choose({"columns": {**self.choices.columns, field: name}})
        )
        self.preview.assigned.connect(self._assign)
        self.only_bad.toggled.connect(lambda only: self.preview.show_draft(self.draft, only))
        self.skip.toggled.connect(lambda skip: self.choose({"skip_bad_rows": skip}))

    def _read(self) -> None:
        load, others, choices = self._load, (self._load_history, self._load_products), self.choices

        def work(
            monitor: Monitor,
        ) -> tuple[Source, Source | None, Source | None, Draft, Scenario | None]:
            source = load()
            history, products = (other() if other else None for other in others)
            draft = read_stores(source, choices, history, monitor, products)
            return source, history, products, draft, draft.sketch()

        self.confirm.setEnabled(False)
        self.runner.start("Reading", work, lambda found: self._show(*found), self._fail)

    def _show(
        self,
        source: Source,
        history: Source | None,
        products: Source | None,
        draft: Draft,
        sketch: Scenario | None,
    ) -> None:
        self.draft = draft
        self.preview.show_draft(draft, self.only_bad.isChecked())
        self.options.show_products(source, products, draft)
        self.options.show_state(source, history, draft, self.choices)
        self.map.setVisible(sketch is not None)
        self._no_map.setVisible(sketch is None)
        if sketch is not None:
            unit = {"distance.unit": self.document.scenario.distance.unit}
            self.map.show_scene(scenario=sketch.with_values(unit), numbers=self.document.numbers)
            self.map.fit()
        self.only_bad.setVisible(bool(draft.bad))
        self.skip.setVisible(bool(draft.bad or draft.bad_history))
        self.skip.setText(
            f"Skip the {plural(len(draft.bad_rows) + len(draft.bad_history), 'row')} with problems"
        )
        ready = draft.retailers is not None
        self.confirm.setEnabled(ready)
        self.confirm.setText(f"Import {self.summary()}" if ready else "Import")
        self._list_messages(draft)

    def summary(self) -> str:
        """What is imported, such as "12 retailers and 3 products"."""
        stores = plural(len(self.draft.retailers or ()), "retailer", self.document.numbers)
        count = len(self.draft.products)
        return f"{stores} and {plural(count, 'product')}" if count else stores

    def _list_changes(self) -> None:
        mode = self.mode.key
        try:
            self.changes = self.draft.merged_with(
                self._base(), mode == "append", mode != "new"
            ).changes
        except InputError as error:
            self._say(plain_faults(error, 5), "error")
            return
        for change in self.changes:
            self._say(change, "warning")

    def _list_messages(self, draft: Draft) -> None:
        clear(self._messages)
        if draft.retailers is not None:
            self._list_changes()
        for question in draft.questions:
            self._tell(question, "error")
        if draft.unsettled:
            text = (
                f"{plural(len(draft.unsettled), 'place')} could not be found, or could be more "
                "than one town."
            )
            self._say(text, "error", "Settle them…", self._settle)
        for note in (note for note in draft.notes if note.offers_mending):
            self._tell(note, "warning")
        faults = draft.faults()
        if faults:
            lines = [str(fault) for fault in faults[:_FAULTS_LISTED]]
            if (more := len(faults) - _FAULTS_LISTED) > 0:
                lines.append(f"… and {more:,} more, all marked in the table.")
            self._say(
                "\n".join(lines),
                "muted" if self.skip.isChecked() and not draft.bad_products else "error",
            )
        for note in (note for note in draft.notes if not note.offers_mending):
            self._tell(note, "")

    def _tell(self, remark: Remark, role: str) -> None:
        topic, answer = remark.topic, remark.answer
        if topic == "repair" and answer:
            self._say(remark.text, role, REPAIRS[answer], lambda: self.choose({"repair": answer}))
        elif topic == "fill_from_towns":
            self._say(remark.text, role, "Place them by town", lambda: self.choose({topic: True}))
        elif topic == "columns" and answer.startswith(("product_", "history_product")):
            control = answer if answer in self.options.controls else "product_name"
            self._say(remark.text, role, "Change", lambda: self.options.reveal(control))
        elif topic in self.options.controls:
            self._say(
                remark.text,
                role,
                "Enter it" if role else "Change",
                lambda: self.options.reveal(topic),
            )
        elif topic in ("columns", "product_columns") and not answer.startswith("history"):
            self._say(f"{remark.text} Click a column's heading to say what it is.", role)
        else:
            self._say(remark.text, role)

    def _say(
        self, text: str, role: str, offer: str = "", call: Callable[[], None] | None = None
    ) -> None:
        line = QWidget()
        line.setLayout(row(Text(text, role), *([button(offer, call)] if offer else []), grow=0))
        self._messages.addWidget(line)

    def _fail(self, error: Exception) -> None:
        clear(self._messages)
        self._say(str(error), "error", "Retry" if isinstance(error, ReadError) else "", self._read)
        if self._load_history is not None:
            self._say(
                "Nothing was changed.",
                "",
                "Remove the sales history",
                lambda: self.use_history(None),
            )
        if self._load_products is not None:
            self._say("", "", "Remove the file of products", lambda: self.use_products(None))

    def _assign(self, column_index: int, field: str) -> None:
        self.choose(assignment(self.draft, self.choices, column_index, field))

    def _settle(self) -> None:
        places = dict(self.choices.places)
        for number, (text, towns) in enumerate(self.draft.unsettled.items(), 1):
            town = TownDialog(
                self,
                f"Place {number} of {len(self.draft.unsettled)}",
                f"Which town is “{text}”?",
                towns,
            ).chosen()
            if town is None:
                break
            places[text] = town.point
        self.choose({"places": places})

    def _toggle_history(self) -> None:
        self.use_history(None if self._load_history else self._ask_for("Sales history"))

    def _toggle_products(self) -> None:
        self.use_products(None if self._load_products else self._ask_for("Products"))

    def _ask_for(self, title: str) -> Path | None:
        kinds = TABLES.replace("Store lists", "Tables")
        name = QFileDialog.getOpenFileName(self, title, "", kinds)[0]
        return Path(name) if name else None

    def _base(self) -> Scenario:
        base = self.document.scenario
        if self.mode.key == "append":
            return base
        example = self.document.example.scenario if self.document.example else None
        base = base_for_import(base, example, self.draft.geographic, self.draft.unit)
        if not base.name or (example is not None and base.name == example.name):
            return base.with_values({"name": Path(self._name).stem})
        return base

    def _take(self) -> None:
        try:
            if self.mode.key == "append":
                self.scenario = self.draft.appended_to(self._base())
            else:
                self.scenario = self.draft.replacing(self._base(), self.mode.key == "keep")
        except InputError as error:
            clear(self._messages)
            self._say(plain_faults(error, 5), "error")
            return
        self.accept()
