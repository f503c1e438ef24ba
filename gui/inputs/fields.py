"""One editor for each kind of setting."""

import operator

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.presentation.numbers import Numbers
from engine.scenario.scenario import Scenario
from engine.scenario.schema import MAX_WAREHOUSES
from engine.scenario.schema.declaration import Value
from engine.scenario.settings import Setting
from gui.widgets.basics import Choice, Line, Spin, Text, column, row
from gui.widgets.guard import guarded
from gui.widgets.local_numbers import typed_angle, typed_number
from gui.widgets.number_line import NumberLine

_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
# The settings that a history gives, with more digits than are worth reading.
_MEASURED = ("demand.correlation", "restocking.error_growth")


@guarded
class AlignedText(Text):
    """A line editor as wide as the text `model`, or wider if a long number needs the room."""

    def __init__(self, text: str, model: str, role: str = "", wrap: bool = True) -> None:
        super().__init__(text, role, wrap)
        self._model = model
        # Pixels of that width that are left to a neighbour.
        self.spared = 0
        self.setMinimumWidth(0)
        policy = self.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Maximum)
        self.setSizePolicy(policy)

    def sizeHint(self) -> QSize:
        aligned = QSize(self.fontMetrics().horizontalAdvance(self._model) - self.spared, 0)
        return aligned.expandedTo(self.minimumSizeHint())


def whole(choice: Choice) -> Choice:
    """Keep a choice as wide as its longest option. The label beside it wraps to make room."""
    choice.setMinimumContentsLength(0)
    choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
    return choice


class Field(QWidget):
    edited = Signal()

    def __init__(self, setting: Setting) -> None:
        super().__init__()
        self.setting = setting

    def value(self) -> Value:
        """What the editor holds. Raises `ValueError` with a reason if that is no value at all."""
        raise NotImplementedError

    def display(self, scenario: Scenario, numbers: Numbers) -> None:
        raise NotImplementedError

    @property
    def editor(self) -> QWidget:
        return self.focusProxy() or self


@guarded
class TextField(Field):
    abandoned = Signal()

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.line = NumberLine() if setting.numeric else Line()
        self.line.setAccessibleName(setting.label)
        self.line.setPlaceholderText(setting.blank)
        self.line.editingFinished.connect(self._finished)
        self.setFocusProxy(self.line)
        self.line.returnPressed.connect(self._insist)
        self._unit = AlignedText("", "$/unit/km", "muted", wrap=False)
        self.setLayout(row(self.line, self._unit, spacing=4, grow=0))

    def value(self) -> Value:
        text, setting = self.line.text(), self.setting
        if not setting.numeric:
            return text
        if setting.blank and not text.strip():
            return None
        if setting.key.endswith((".lat", ".lon")):
            return typed_angle(text)
        if setting.kind == "percent":
            share = float(f"{typed_number(text.rstrip('% ')) / 100:.15g}")
            _check_share(share, setting)
            return share
        return typed_number(text)

    def display(self, scenario: Scenario, numbers: Numbers) -> None:
        setting, value = self.setting, scenario.value(self.setting.key)
        if setting.numeric and value is not None:
            may_be_derived = setting.kind == "rate" or setting.key in _MEASURED
            digits = 4 if may_be_derived and len(f"{value:.12g}") > 9 else 7
            value = numbers.number(value * 100 if setting.kind == "percent" else value, digits)
        if self.line.text() != (value or "") or self.line.isModified():
            self.line.setText(value or "")
            self.line.setCursorPosition(0 if not self.line.hasFocus() else len(value or ""))
        yearly = "/year" if setting.per_period and scenario.all_year else ""
        self._unit.setText(setting.unit(scenario) + yearly)
        self._unit.setVisible(setting.numeric)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.line.setModified(False)
            self.abandoned.emit()
        else:
            super().keyPressEvent(event)

    def _insist(self) -> None:
        """Let Enter submit a refused value again. Qt sends `editingFinished` next."""
        if self.line.property("role") == "invalid":
            self.line.setModified(True)

    def _finished(self) -> None:
        if self.line.isModified():
            self.line.setModified(False)
            self.edited.emit()


class ChoiceField(Field):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.choice = whole(Choice(setting.label, setting.choices))
        self.choice.activated.connect(self.edited)
        self.setFocusProxy(self.choice)
        self.setLayout(row(self.choice))

    def value(self) -> Value:
        return self.choice.key

    def display(self, scenario: Scenario, numbers: Numbers) -> None:
        options = self.setting.choices_for(scenario)
        self.choice.offer(options, scenario.value(self.setting.key))


class CountField(Field):
    """The number of warehouses: one, the best number, or an exact one."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.choice = whole(
            Choice(setting.label, {None: "One at most", "auto": "Best number", "exact": "Exactly"})
        )
        self.count = Spin(0, MAX_WAREHOUSES)
        self.count.setAccessibleName("Exact number of warehouses")
        self.count.setValue(2)
        self.choice.activated.connect(self.edited)
        self.count.valueChanged.connect(self.edited)
        self.setFocusProxy(self.choice)
        self.setLayout(column(self.choice, self.count, spacing=4))

    def value(self) -> Value:
        return self.count.value() if self.choice.key == "exact" else self.choice.key

    def display(self, scenario: Scenario, numbers: Numbers) -> None:
        wanted = scenario.network.warehouses
        self.choice.pick("exact" if isinstance(wanted, int) else wanted)
        self.count.setVisible(isinstance(wanted, int))
        if isinstance(wanted, int):
            with QSignalBlocker(self.count):
                self.count.setValue(wanted)


def _check_share(share: float, setting: Setting) -> None:
    """Refuse a percentage out of range here, since the scenario would speak of a fraction."""
    limits = setting.limits.items()
    if not all(getattr(operator, bound)(share, limit) for bound, limit in limits):
        allowed = " and ".join(f"{_BOUNDS[bound]} {limit:.0%}" for bound, limit in limits)
        raise ValueError(f"must be {allowed}")


def field_for(setting: Setting) -> Field:
    if setting.key == "network.warehouses":
        return CountField(setting)
    return ChoiceField(setting) if setting.choices else TextField(setting)
