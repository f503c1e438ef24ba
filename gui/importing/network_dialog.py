"""The small dialog that previews a table of sites or of lanes before it is taken."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from engine.errors import ReadError
from engine.importing.choices import Choices, Remark
from engine.importing.sheets.source import Source
from engine.monitor import Monitor
from engine.presentation.numbers import spelled
from engine.presentation.wording import plural
from engine.scenario.scenario import Scenario
from engine.scenario.tables.quotes import FIGURES
from gui.importing.background_reader import File, Load
from gui.importing.linked_choices import changed, column_key
from gui.importing.messages import Message, Messages
from gui.importing.network_tables import Outcome, lanes_outcome, sites_outcome
from gui.importing.preview import PreviewPane
from gui.importing.remarks import Remarks
from gui.state.document import Document
from gui.state.tasks import Runner
from gui.widgets.basics import STRETCH, Choice, button, column, row
from gui.widgets.town_search import settled_towns

_READERS: dict[str, Callable[[Source, Scenario, Choices], Outcome]] = {
    "site": sites_outcome,
    "lane": lanes_outcome,
}
# The controls that appear once the reader has asked about their topic.
_ANSWERS: dict[str, dict[Any, str]] = {
    "figure": {
        None: "The figures are…",
        "cost": "Costs per unit of load",
        "distance": "Road distances",
    },
    "decimal": {None: "The decimal mark is…", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"},
    "sheet": {None: "The sheet is…"},
}


class NetworkDialog(QDialog):
    """Previews a table of sites or of lanes, as `noun` says.

    Once the dialog is accepted, `outcome` has the scenario with them taken in.
    """

    def __init__(
        self, parent: QWidget, document: Document, noun: str, name: str, load: Load
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {noun}s from {name}")
        self.document, self.noun, self.choices = document, noun, Choices()
        self.outcome: Outcome | None = None
        self._confirmed: list[Remark] = []
        self._file, self._turn, self.runner = File(load), threading.Lock(), Runner(self)
        self.preview, self.messages = PreviewPane(), Messages()
        self.controls = {topic: Choice(own[None], own) for topic, own in _ANSWERS.items()}
        for topic, control in self.controls.items():
            control.setMinimumContentsLength(19)
            control.hide()
            control.activated.connect(
                lambda _, key=topic: self.choose({key: self.controls[key].key})
            )
        self.skip = QCheckBox(f"Skip the {noun}s with problems")
        self.skip.hide()
        self.skip.toggled.connect(lambda skip: self.choose({"skip_bad_rows": skip}))
        self.confirm = button("Import", self.accept)
        self.confirm.setDefault(True)
        footer = row(self.skip, STRETCH, self.confirm, button("Cancel", self.reject))
        parts = (row(*self.controls.values(), STRETCH), self.preview, self.messages, footer)
        self.setLayout(column(*parts, spacing=8, margins=(12, 8, 12, 10), grow=1))
        self.preview.grid.assigned.connect(self._assign)
        self.finished.connect(lambda: self.runner.retire(self.parent()))
        self.resize(780, 480)
        self._read()

    def choose(self, changes: dict[str, Any]) -> None:
        self.choices = changed(self.choices, changes)
        self._read()

    def summary(self) -> str:
        return plural(self.outcome.count if self.outcome else 0, self.noun, self.document.numbers)

    def _read(self) -> None:
        scenario, choices = self.document.scenario, self.choices

        def read(monitor: Monitor) -> tuple[Source, Outcome]:
            with self._turn:
                source = self._file.source(monitor)
                return source, _READERS[self.noun](source, scenario, choices)

        self.confirm.setEnabled(False)
        self.runner.start("Reading", read, self._show, self._fail)

    def _show(self, reading: tuple[Source, Outcome]) -> None:
        source, outcome = reading
        self.outcome, numbers, table = outcome, self.document.numbers, outcome.marked.table
        sheets = _ANSWERS["sheet"] | {name: name for name in source.sheet_names}
        self.controls["sheet"].offer(sheets, table.sheet.name if table else None)
        asked = {question.topic for question in outcome.read.questions}
        for topic in self.controls.keys() & (asked | ({"sheet"} if len(sheets) > 2 else set())):
            self.controls[topic].show()
        self.preview.show_tables([outcome.marked], numbers)
        self.skip.setVisible(bool(outcome.faults))
        self._show_remarks(outcome)

    def _show_remarks(self, outcome: Outcome) -> None:
        """Say what Import would do. It waits until every guess is confirmed."""
        remarks = Remarks(
            self.document.numbers,
            self.choices,
            self.choose,
            self._control_for,
            self._settle,
            outcome.unsettled,
            self._confirm_guess,
            confirmed=self._confirmed,
        )
        told = [Message("\n".join(outcome.changes), "info")] if outcome.changes else []
        ready = outcome.scenario is not None
        self.messages.show_messages(told + remarks.messages(outcome.read, outcome.faults, ready))
        guesses = (note for note in outcome.read.notes if note.is_fallback)
        self.confirm.setEnabled(ready and all(note in self._confirmed for note in guesses))
        self.confirm.setText(f"Import {self.summary()}" if ready else "Import")

    def _confirm_guess(self, guess: Remark) -> None:
        self._confirmed.append(guess)
        self._read()

    def _fail(self, error: Exception) -> None:
        retry = {"Retry": self._read} if isinstance(error, ReadError) else {}
        text = spelled(str(error), self.document.numbers)
        self.messages.show_messages([Message(text, "error", retry)])

    def _control_for(self, remark: Remark) -> Callable[[], None] | None:
        return self.controls[remark.topic].showPopup if remark.topic in self.controls else None

    def _assign(self, index: int, field: str) -> None:
        if self.outcome is not None and self.outcome.is_matrix:  # all its figures are of one kind
            if field in FIGURES:
                self.controls["figure"].pick(field)
                self.choose({"figure": field})
            return
        fields = self.preview.grid.shown.fields
        columns = {**self.choices.columns, **({fields[index]: ""} if index in fields else {})}
        if field:
            columns[field] = column_key(index)
        self.choices = replace(self.choices, columns=columns)
        self._read()

    def _settle(self) -> None:
        assert self.outcome is not None
        towns = settled_towns(self, self.outcome.unsettled)
        self.choose({"places": {**self.choices.places, **{text: own.point for text, own in towns}}})
