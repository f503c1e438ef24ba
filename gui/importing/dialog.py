"""The import dialog: see how a table was read, correct the guesses, then take it in one step."""

import threading
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QDialog, QFileDialog, QWidget

from engine.errors import Fault, InputError, ReadError
from engine.files.scenario_file import TABLE_SUFFIXES
from engine.importing.answers import reconciliation
from engine.importing.choices import Choices
from engine.importing.draft import Draft
from engine.importing.sheets.source import Source
from engine.presentation.network_map import Scene
from engine.presentation.numbers import spelled
from engine.presentation.wording import plural
from engine.scenario.merge.records import Merged, Mode
from engine.scenario.scenario import Scenario
from gui.activity import Activity
from gui.importing.background_reader import File, Files, Load, Reading
from gui.importing.import_modes import has_own_stores, merged_into_document
from gui.importing.linked_choices import assignment, changed
from gui.importing.messages import Message, Messages
from gui.importing.options import Options
from gui.importing.preview import PreviewPane
from gui.importing.reconciliation import Reconciliation
from gui.importing.remarks import Remarks
from gui.importing.season_bar import SeasonBar
from gui.importing.table_bar import TableBar
from gui.map.canvas import MapCanvas
from gui.state.document import Document, plain_faults
from gui.state.tasks import Runner
from gui.widgets.basics import STRETCH, Choice, Text, button, column, panel, row
from gui.widgets.theme import theme
from gui.widgets.town_search import settled_towns

TABLES = f"Tables ({' '.join(f'*{suffix}' for suffix in TABLE_SUFFIXES)});;All files (*)"


class ImportDialog(QDialog):
    """Previews a store list. Once accepted, `scenario` has the stores merged into it."""

    def __init__(self, parent: QWidget, document: Document, name: str, load: Load) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import stores from {name}")
        self.document, self._name = document, name
        self.scenario = document.scenario
        self.draft, self.choices = Draft(), Choices(forecast=True, distribution="auto")
        if has_own_stores(document):
            known = [own.name for own in self.scenario.suppliers]
            self.choices = replace(self.choices, known_suppliers=known)
        if document.example is None:
            self.choices = replace(self.choices, known_sites=self.scenario.sites)
        # What the import does to the scenario's stores, products and suppliers.
        self.changes: list[str] = []
        self._files, self._turn = Files(File(load)), threading.Lock()
        self.runner = Runner(self)
        self._typing = QTimer(self, singleShot=True, interval=150)
        self._typing.timeout.connect(self._read)
        self._build()
        self._connect()
        self.resize(
            min(1240, max(parent.width() - 40, 760)), min(720, max(parent.height() - 40, 420))
        )
        self._read()

    def choose(self, changes: dict[str, Any]) -> None:
        self.choices = changed(self.choices, changes)
        self.runner.drop()
        self.confirm.setEnabled(False)
        self._typing.start()

    def use_history(self, path: Path | None) -> None:
        self._files = replace(self._files, history=_file(path))
        self.choose({"history_sheet": None})

    def use_products(self, path: Path | None) -> None:
        self._files = replace(self._files, products=_file(path))
        self.choose({"products_sheet": None})

    def summary(self) -> str:
        """Say what is imported, such as "12 retailers and 3 products"."""
        stores = plural(len(self.draft.retailers or ()), "retailer", self.document.numbers)
        count = len(self.draft.products)
        return f"{stores} and {plural(count, 'product')}" if count else stores

    def _build(self) -> None:
        self.bar, self.preview, self.options = TableBar(), PreviewPane(), Options()
        self.reconciliation, self.messages, self.season = Reconciliation(), Messages(), SeasonBar()
        self.map = MapCanvas(Scene(self.scenario, palette=theme().palette), plain=True)
        self.map.setAccessibleName("Map of the stores")
        self.map.setFixedHeight(190)
        self._no_map = Text("The map appears once the stores can be placed.", "muted")
        self._no_map.setContentsMargins(12, 8, 12, 8)
        self.skip = QCheckBox("Skip the rows with problems")
        self.mode = Choice("What to do with the stores", {mode: mode.value for mode in Mode})
        self.mode.setMinimumContentsLength(30)
        self.mode.pick(Mode.REPLACE if has_own_stores(self.document) else Mode.REPLACE_ALL)
        self.confirm = button("Import", self._take)
        self.confirm.setDefault(True)
        activity = Activity(self)
        left = column(self.preview, self.reconciliation, self.messages, grow=0)
        right = panel(column(self.map, self._no_map, self.options, spacing=0, grow=2))
        right.setFixedWidth(self.fontMetrics().horizontalAdvance("Periods in a season") * 2 + 90)
        middle = row(left, right, spacing=10, grow=0)
        cancel = button("Cancel", self.reject)
        footer = row(self.mode, self.skip, STRETCH, activity, self.confirm, cancel)
        parts = (self.bar, self.season, middle, footer)
        self.setLayout(column(*parts, spacing=8, margins=(12, 8, 12, 10), grow=2))
        for widget in (self.map, self.skip, activity.cancel):
            widget.hide()
        self.preview.setFocus()

    def _connect(self) -> None:
        for controls in (self.bar, self.options):
            controls.changed.connect(self.choose)
            controls.column_chosen.connect(self._choose_column)
        self.season.fields.changed.connect(self.choose)
        self.options.history_wanted.connect(self._toggle_history)
        self.options.products_wanted.connect(self._toggle_products)
        self.preview.grid.assigned.connect(self._assign)
        self.mode.currentIndexChanged.connect(self._follow_mode)
        self.skip.toggled.connect(lambda skip: self.choose({"skip_bad_rows": skip}))
        self.finished.connect(self._typing.stop)
        self.finished.connect(lambda: self.runner.retire(self.parent()))

    def _read(self) -> None:
        self.confirm.setEnabled(False)
        work = partial(self._files.read, self.choices, self._turn)
        self.runner.start("Reading", work, self._show, self._fail)

    def _show(self, reading: Reading) -> None:
        self.draft = draft = reading.draft
        numbers = self.document.numbers
        self.bar.show_state(draft, self.choices, reading.tables[0].fields if reading.tables else {})
        self.season.show_state(draft, self.choices)
        self.preview.show_tables(reading.tables, numbers)
        self.options.show_products(reading.source, reading.products, draft)
        self.options.show_state(reading.source, reading.history, draft, self.choices)
        self.reconciliation.show_section(reconciliation(draft, numbers), numbers)
        self._show_map(reading.sketch)
        self.skip.setVisible(bool(draft.bad or draft.bad_history))
        self._show_outcome(reading.faults)

    def _show_map(self, sketch: Scenario | None) -> None:
        self.map.setVisible(sketch is not None)
        self._no_map.setVisible(sketch is None)
        if sketch is not None:
            unit = {"distance.unit": self.document.scenario.distance.unit}
            self.map.show_scene(scenario=sketch.with_values(unit), numbers=self.document.numbers)
            self.map.fit()

    def _follow_mode(self) -> None:
        """An update needs less of a file, since the scenario has the rest."""
        scenario, mode = self.document.scenario, self.mode.key
        keeps_sites = self.document.example is None or mode in (Mode.ADD, Mode.UPDATE)
        self.choose(
            {
                "updating": scenario if mode is Mode.UPDATE else None,
                "known_sites": scenario.sites if keeps_sites else (),
            }
        )

    def _show_outcome(self, faults: list[Fault]) -> None:
        """Say what Import would do, or what stands in its way."""
        numbers, ready = self.document.numbers, self.draft.retailers is not None
        self.changes, refusals = [], []
        try:
            if ready:
                changes = self._merged().changes.sentences
                self.changes = [spelled(change, numbers) for change in changes]
        except InputError as error:
            ready, refusals = False, [Message(plain_faults(error, 5), "error")]
        topics = self.bar.topics() | self.season.topics() | self.options.topics()
        remarks = Remarks(numbers, topics, self.choose, self._reveal, self._settle)
        outcome = [Message("\n".join(self.changes), "warning")] if self.changes else refusals
        self.messages.show_messages(outcome + remarks.messages(self.draft, faults, self.choices))
        verb = "Update from" if self.mode.key is Mode.UPDATE else "Import"
        self.confirm.setText(f"{verb} {self.summary()}" if ready else "Import")
        self.confirm.setEnabled(ready)

    def _merged(self) -> Merged:
        return merged_into_document(self.draft, self.mode.key, self.document, self._name)

    def _fail(self, error: Exception) -> None:
        self.draft = Draft()
        self.reconciliation.hide()
        self.confirm.setText("Import")
        retry = "Retry" if isinstance(error, ReadError) else ""
        messages = [Message(spelled(str(error), self.document.numbers), "error", retry, self._read)]
        for file, offer, remove in (
            (self._files.history, "Remove the sales history", self._toggle_history),
            (self._files.products, "Remove the file of products", self._toggle_products),
        ):
            if file is not None:
                messages.append(Message("Nothing was changed.", "muted", offer, remove))
        self.messages.show_messages(messages)

    def _reveal(self, topic: str) -> None:
        if topic in self.bar.controls:
            self.bar.reveal(topic)
        elif topic in self.season.topics():
            self.season.fields.controls[topic].setFocus()
        else:
            self.options.reveal(topic)

    def _choose_column(self, field: str, name: str) -> None:
        self.choose({"columns": {**self.choices.columns, field: name}})

    def _assign(self, column_index: int, field: str) -> None:
        self.choose(assignment(self.preview.grid.shown, self.choices, column_index, field))

    def _settle(self) -> None:
        places = {text: town.point for text, town in settled_towns(self, self.draft.unsettled)}
        self.choose({"places": {**self.choices.places, **places}})

    def _toggle_history(self) -> None:
        self.use_history(None if self._files.history else self._ask_for("Sales history"))

    def _toggle_products(self) -> None:
        self.use_products(None if self._files.products else self._ask_for("Products"))

    def _ask_for(self, title: str) -> Path | None:
        name = QFileDialog.getOpenFileName(self, title, "", TABLES)[0]
        return Path(name) if name else None

    def _take(self) -> None:
        try:
            self.scenario = self._merged().scenario
        except InputError as error:
            self.messages.show_messages([Message(plain_faults(error, 5), "error")])
            return
        self.accept()


def _file(path: Path | None) -> File | None:
    return File(partial(Source.open, path)) if path else None
