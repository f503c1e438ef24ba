"""The form in which a what-if is named, and its changes are chosen."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.errors import InputError
from engine.presentation.numbers import Numbers
from engine.presentation.text import printable
from engine.presentation.what_ifs import change_sentence
from engine.scenario.edits import named_what_ifs
from engine.scenario.scenario import Scenario
from engine.scenario.schema.what_ifs import MAX_NAME, Change
from engine.scenario.settings import Setting, is_multiplier, present_value
from engine.scenario.tables.groups import group_names
from gui.state.document import Document, plain_faults
from gui.widgets.basics import STRETCH, Choice, FormDialog, Text, action, button, column, row, tool
from gui.widgets.local_numbers import typed_number
from gui.widgets.number_line import NumberLine

_WAYS = {True: "changes by", False: "becomes"}
_NO_GROUPS = (
    "To change the demand of one region, first select its retailers and give them a Group, with "
    "Edit > Set a value for the selection."
)


class ChangeLine(QWidget):
    """One change of a what-if: whose input, which input, and what happens to it."""

    def __init__(self, scenario: Scenario, numbers: Numbers, change: Change | None) -> None:
        super().__init__()
        self._scenario, self._numbers = scenario, numbers
        subjects = named_what_ifs.subjects(scenario)
        self.subject = Choice("Whose input", {k: printable(v) for k, v in subjects.items()})
        self.input, self.way = Choice("Input to change"), Choice("How it changes")
        for choice, letters in ((self.subject, 16), (self.input, 22), (self.way, 10)):
            choice.setMinimumContentsLength(letters)
            choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the value ready to type
        self.value, self._unit = NumberLine(), Text("", "muted", wrap=False)
        self.value.setAccessibleName("Value")
        self.value.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 12))
        self._unit.setMinimumWidth(self.fontMetrics().horizontalAdvance("$/pallet/km"))
        self.remove = action(self, "Remove this change", lambda: None, "delete")
        parts = (self.subject, self.input, self.way, self.value, self._unit)
        self.setLayout(row(*parts, STRETCH, tool(self.remove)))
        self.subject.setVisible(len(subjects) > 1)
        self.subject.activated.connect(lambda: self._offer_inputs(None))
        self.input.activated.connect(lambda: self._offer_ways(True))
        self.way.activated.connect(lambda: self._show_unit())
        self._inputs: dict[str, Setting] = {}
        self._offer_inputs(None)
        if change is not None:
            self._show(change)

    def change(self) -> Change:
        """Return the change as it is entered, or raise `InputError` with the reason."""
        if (setting := self._inputs.get(self.input.key)) is None:
            raise InputError.at("", f"{self.input.currentText()} Choose again, or remove it.")
        if setting.is_flag:
            return named_what_ifs.change_of(self._scenario, setting.key)
        try:
            value = typed_number(self.value.text().rstrip("% "))
        except ValueError as reason:
            raise InputError.at("", f"The value for “{setting.label}” {reason}.") from None
        if self.way.key:
            value += 100
        if self.way.key or setting.kind == "percent":
            value /= 100
        return named_what_ifs.change_of(self._scenario, setting.key, value, self.way.key)

    def _show(self, change: Change) -> None:
        try:
            setting = named_what_ifs.input_of(self._scenario, change)
        except InputError as error:
            # The reason stands in the input's place, so that no other input is taken by mistake.
            self._offer_inputs("", {"": printable(plain_faults(error))})
            return
        self.subject.pick(setting.key.rpartition(".")[0] if change.table else "")
        self._offer_inputs(setting.key, {setting.key: printable(setting.label)})
        self._inputs[setting.key] = setting
        self._offer_ways(change.scaled)
        value = change.value - 1 if change.scaled else change.value
        in_percent = change.scaled or setting.kind == "percent"
        self.value.setText(self._numbers.number(value * 100 if in_percent else value, 12))

    def _offer_inputs(self, key: str | None, more: dict[str, str] | None = None) -> None:
        inputs = named_what_ifs.inputs_of(self._scenario, self.subject.key)
        self._inputs = {setting.key: setting for setting in inputs}
        labels = {setting.key: printable(setting.label) for setting in inputs}
        self.input.offer(labels | (more or {}), key)
        self._offer_ways(True)

    def _offer_ways(self, scaled: bool) -> None:
        setting = self._inputs.get(self.input.key)
        takes_value = setting is not None and not setting.is_flag
        for part in (self.way, self.value, self._unit):
            part.setVisible(takes_value)
        if setting is None or not takes_value:
            return
        ways = dict(_WAYS)
        if is_multiplier(setting.key):
            del ways[False]
        elif not present_value(self._scenario, setting.key):
            del ways[True]
        self.way.offer(ways, scaled)
        self._show_unit()

    def _show_unit(self) -> None:
        setting = self._inputs[self.input.key]
        self._unit.setText("%" if self.way.key else setting.unit(self._scenario))
        self.value.setPlaceholderText("+20 or -5" if self.way.key else "")


class WhatIfForm(FormDialog):
    """Adds a what-if, or changes the one in `place`, as one undo step."""

    def __init__(self, parent: QWidget, document: Document, place: int | None = None) -> None:
        super().__init__(parent, "Add a what-if" if place is None else "Edit the what-if")
        self._document, self._place = document, place
        what_if = None if place is None else document.scenario.what_ifs[place]
        self.name, self.error = QLineEdit(what_if.name if what_if else ""), Text("", "error")
        self.name.setAccessibleName("Name")
        self.name.setPlaceholderText("Leave it empty to name it after its first change")
        self.name.setMaxLength(MAX_NAME)
        self.lines: list[ChangeLine] = []
        self._lines = column()
        another = action(self, "Add another change", lambda: self._add_line(None), "add")
        self.fill(
            Text("What if…", "heading"),
            self._lines,
            row(tool(another, True), STRETCH),
            Text("" if group_names(document.scenario.retailers) else _NO_GROUPS, "muted"),
            row(Text("Name", wrap=False), self.name),
            self.error,
            confirm=button("Add" if what_if is None else "Change", self._confirm),
        )
        for change in what_if.changes if what_if else (None,):
            self._add_line(change)
        self.lines[0].value.setFocus()

    def _add_line(self, change: Change | None) -> None:
        line = ChangeLine(self._document.scenario, self._document.numbers, change)
        line.remove.triggered.connect(partial(self._remove_line, line))
        self.lines.append(line)
        self._lines.addWidget(line)
        line.value.setFocus()

    def _remove_line(self, line: ChangeLine, *_: object) -> None:
        self.lines.remove(line)
        line.hide()
        line.deleteLater()

    def _confirm(self) -> None:
        document, scenario = self._document, self._document.scenario
        try:
            changes = [line.change() for line in self.lines]
            name = self.name.text().strip()
            if changes and not name:
                name = change_sentence(scenario, changes[0], document.numbers)[:-1][:MAX_NAME]
            changed = named_what_ifs.with_what_if(scenario, name, changes, self._place)
        except InputError as error:
            self.error.say(plain_faults(error))
            return
        document.edit("Add what-if" if self._place is None else "Change what-if", changed)
        self.accept()
