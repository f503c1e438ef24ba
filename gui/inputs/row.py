"""One setting in the panel: its label, its editor, and room for a message beneath."""

from PySide6.QtWidgets import QWidget

from engine.scenario.scenario import Scenario
from engine.scenario.settings import describe
from gui.inputs.fields import AlignedText, field_for
from gui.widgets.basics import column, row, tip, with_role
from gui.widgets.note import Message, Note

WIDEST_LABEL = "Demand correlation "
_SAMPLE = "This is still our sample. Type your own figure, or the same one to confirm it."
_GAP, _TOOL_SIDE = 4, 20
_UNLIMITED = 16_777_215  # QWIDGETSIZE_MAX, which PySide does not export


class Row(QWidget):
    def __init__(self, key: str) -> None:
        super().__init__()
        setting = describe(key)
        self.field = field_for(setting)
        self.label = AlignedText(setting.label, WIDEST_LABEL)
        self.label.setBuddy(self.field)
        self.note, self._slot = Note(), QWidget()
        self.message = self.note.text
        self._slot.setLayout(column(self.note, margins=(0, 4, 0, 0)))
        self._slot.hide()
        self._line = row(self.label, self.field, spacing=_GAP, grow=1)
        self.setLayout(column(self._line, self._slot, spacing=0))

    def add_tool(self, tool: QWidget) -> None:
        """Put a small button before the editor, in room that the label gives up."""
        tool.setFixedSize(_TOOL_SIDE, _TOOL_SIDE)
        tool.setStyleSheet("QToolButton { padding: 0; }")
        self.label.spared = _TOOL_SIDE + _GAP
        self._line.insertWidget(1, tool)

    def mark(self, scenario: Scenario, is_refused: bool, is_sample: bool) -> None:
        editor, meaning = self.field.editor, self.field.setting.help_for(scenario)
        role = "sample" if is_sample else ""
        with_role(editor, "invalid" if is_refused else role)
        explanation = f"{meaning}\n{_SAMPLE}" if is_sample else meaning
        editor.setAccessibleDescription(explanation)
        self.setToolTip(tip(explanation))

    def say(self, message: Message) -> None:
        self.note.say(message)
        self._slot.setMinimumHeight(0)
        self._slot.setMaximumHeight(_UNLIMITED)
        self._slot.setVisible(bool(message.text))

    def hold(self) -> None:
        """Take down an outdated message, but keep the height, so that nothing below moves."""
        self._slot.setFixedHeight(self._slot.height())
        self.note.say(Message())
