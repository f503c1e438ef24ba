"""Typing in retailers one after another: a town, a demand, and on to the next."""

from itertools import pairwise
from typing import Any

from PySide6.QtWidgets import QBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from engine.presentation.text import printable
from engine.presentation.wording import per_days, plural
from engine.scenario.edits.places import with_new_retailers
from engine.scenario.scenario import Scenario
from engine.scenario.schema import RETAILER_COLUMNS
from engine.scenario.tables.retailers import DEMAND_KEYS
from gui.state.document import Document
from gui.table.base.cells import parse_cell
from gui.widgets.basics import Text, column, row, tip
from gui.widgets.guard import guarded
from gui.widgets.town_search import TownDialog

# The deviation of a retailer for which none is typed, as a share of its demand.
_USUAL_SPREAD = 0.2
_SPREAD_HINT = f"Empty: {_USUAL_SPREAD:.0%} of demand"
_PROMPT = "Type a town and press Enter, then its demand and Enter. Go on with the next town."


@guarded
class EntryDialog(TownDialog):
    """Adds retailers to a scenario with one product, each as an undo step of its own."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Add retailers by town", _PROMPT)
        self._document = document
        hints = _hints(document)
        self.fields = {key: QLineEdit() for key in hints}
        self.added, self.error = Text("", "good"), Text("", "error")
        labelled: list[QBoxLayout] = []
        for key, field in self.fields.items():
            label = RETAILER_COLUMNS[key].in_window
            field.setAccessibleName(label)
            field.setPlaceholderText(hints[key])
            field.setToolTip(tip(RETAILER_COLUMNS[key].help_for(document.scenario)))
            labelled.append(column(Text(label, wrap=False), field, spacing=2))
        layout = self.layout()
        assert isinstance(layout, QVBoxLayout)
        layout.insertLayout(layout.count() - 1, column(row(*labelled), self.added, self.error))
        for first, second in pairwise([self.search, self._list, *self.fields.values(), self._use]):
            self.setTabOrder(first, second)
        for button in self.findChildren(QPushButton):
            button.setText("Add" if button is self._use else "Done")
        self.setMinimumWidth(3 * self.fontMetrics().horizontalAdvance(_SPREAD_HINT + "00000"))

    def accept(self) -> None:
        """Add the retailer, and stay open for the next."""
        if not self._towns:
            self.search.setFocus()
        elif not self.fields["mean"].text().strip():
            self.fields["mean"].setFocus()
        elif (typed := self._typed()) is not None:
            self._add(typed)

    def _typed(self) -> dict[str, Any] | None:
        typed = {}
        for key, field in self.fields.items():
            try:
                if text := field.text().strip():
                    typed[key] = parse_cell(key, text)
            except ValueError as reason:
                self.error.say(str(reason))
                field.selectAll()
                field.setFocus()
                return None
        return typed

    def _add(self, typed: dict[str, Any]) -> None:
        town, document = self._towns[self._list.currentRow()], self._document
        spread = _USUAL_SPREAD if "sd" in self.fields else 0.0
        values = {"name": town.name, "sd": round(spread * typed["mean"], 6), **typed}

        def change(scenario: Scenario) -> Scenario:
            more = with_new_retailers(scenario, town.point)
            return more.with_retailers(more.retailers.edited([len(scenario.retailers)], values))

        if not document.add("Add retailer", change):
            return
        numbers = document.numbers
        demand = " ± ".join(
            numbers.number(values[key]) for key in DEMAND_KEYS if key in self.fields
        )
        count = plural(len(document.scenario.retailers), "retailer", numbers)
        self.added.say(f"Added {printable(town.label)}, with demand {demand}. You have {count}.")
        self.error.say("")
        for field in (*self.fields.values(), self.search):
            field.clear()
        self.search.setFocus()


def _hints(document: Document) -> dict[str, str]:
    """Return the text for each empty field. A study of freight alone asks for no deviation."""
    scenario, restocking = document.scenario, document.scenario.restocking
    when = per_days(restocking.demand_days, document.numbers) if restocking else "in the season"
    hints = {"mean": f"Units {when}", "sd": _SPREAD_HINT, "name": "Empty: the town's"}
    return {key: hint for key, hint in hints.items() if RETAILER_COLUMNS[key].applies(scenario)}
