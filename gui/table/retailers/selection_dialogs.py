"""Dialogs that change one column for all the selected retailers."""

from collections.abc import Mapping

from PySide6.QtWidgets import QLineEdit

from engine.scenario.edits.places import with_deviations, with_scaled
from engine.scenario.schema import RETAILER_COLUMNS
from engine.scenario.tables.retailers import DEMAND_KEYS, LABELS, OVERRIDES
from gui.table.base.cells import parse_cell
from gui.table.retailers.model import input_keys
from gui.table.retailers.view import RetailerView
from gui.widgets.basics import Choice, FormDialog, Text, button, row
from gui.widgets.local_numbers import typed_number


class _ColumnDialog(FormDialog):
    def __init__(
        self, view: RetailerView, title: str, verb: str, columns: Mapping[str, str]
    ) -> None:
        super().__init__(view, title)
        self._view = view
        self.column = Choice("Column", columns)
        self.column.setMinimumContentsLength(18)
        self.value, self._error = QLineEdit(), Text("", "error")
        self.value.setAccessibleName("Value")
        self.fill(row(self.column, self.value), self._error, confirm=button(verb, self._confirm))
        self.value.setFocus()

    def _apply(self, key: str, text: str) -> None:
        """Change the selected retailers. Raises `ValueError` if the text is refused."""
        raise NotImplementedError

    def _confirm(self) -> None:
        try:
            self._apply(self.column.key, self.value.text())
        except ValueError as reason:
            self._error.say(str(reason))
            self.adjustSize()
        else:
            self.accept()


def _percentage(text: str) -> float:
    try:
        return typed_number(text.rstrip("% "))
    except ValueError as reason:
        raise ValueError(f"The percentage {reason}.") from None


class SetDialog(_ColumnDialog):
    def __init__(self, view: RetailerView, key: str | None = None) -> None:
        keys = (*input_keys(view.document.scenario), *LABELS)
        columns = {key: RETAILER_COLUMNS[key].in_window for key in keys}
        super().__init__(view, "Set a value for the selected retailers", "Set", columns)
        selected = list(view.selected_cells())
        self.column.pick(
            key or (selected[0] if len(selected) == 1 and selected[0] in keys else "mean")
        )
        self.column.currentIndexChanged.connect(self._hint)
        self._hint()

    def _hint(self) -> None:
        self.value.setPlaceholderText("units, or 20%" if self.column.key == "sd" else "")

    def _apply(self, key: str, text: str) -> None:
        if key == "sd" and text.strip().endswith("%"):
            if (percent := _percentage(text)) < 0:
                raise ValueError("A deviation cannot be negative.")
            model = self._view.retailers
            rows = model.rows[self._view.selected_lines()]
            model.document.attempt(
                "Set deviations", lambda s: with_deviations(s, rows, percent, model.product)
            )
            return
        if locked := self._view.sheet.why_locked(key):
            raise ValueError(locked)
        parse_cell(key, text)
        self._view.sheet.fill("Set selected cells", {key: self._view.selected_lines()}, text)


class PercentageDialog(_ColumnDialog):
    def __init__(self, view: RetailerView) -> None:
        scenario = view.document.scenario
        stated = (*DEMAND_KEYS, *filter(scenario.retailers.has, OVERRIDES))
        keys = [key for key in input_keys(scenario) if key in stated]
        columns = {"both": "Demand and deviation"} | {
            key: RETAILER_COLUMNS[key].in_window for key in keys
        }
        super().__init__(view, "Change the selected retailers by a percentage", "Change", columns)
        self.value.setPlaceholderText("+10% or -5%")
        selected = list(view.selected_cells())
        self.column.pick(selected[0] if len(selected) == 1 else "both")

    def _apply(self, key: str, text: str) -> None:
        if (percent := _percentage(text)) < -100:
            raise ValueError("A figure cannot fall by more than 100%.")
        model, keys = self._view.retailers, DEMAND_KEYS if key == "both" else (key,)
        rows = model.rows[self._view.selected_lines()]
        model.document.attempt(
            "Change by a percentage", lambda s: with_scaled(s, rows, keys, percent, model.product)
        )
