"""Entering a freight rate as a carrier quotes it: so much for a truck over a distance."""

from PySide6.QtWidgets import QGridLayout, QWidget

from engine.costing.freight.tariff import TARIFFS, truck_rate
from engine.errors import Fault, InputError
from engine.scenario.settings import describe, distance_unit, load_unit
from gui.state.document import Document, plain_faults
from gui.widgets.basics import FormDialog, Text, button, with_role
from gui.widgets.local_numbers import typed_number
from gui.widgets.number_line import NumberLine

_LOAD = "freight.truck.load"
_CAVEATS = {
    "quantity_distance": "Give what a truck usually carries. A part load pays its share.",
    "quantity": "Freight is not charged by distance here, so give the price of a usual trip. "
    "A part load pays its share.",
    "distance": "Freight is charged by distance alone here: each shipment pays for one truck, "
    "whatever it carries.",
}


class TruckDialog(FormDialog):
    """Works out a rate from a truck's price. `rate` is None while the figures give none."""

    def __init__(self, parent: QWidget, document: Document, key: str) -> None:
        super().__init__(parent, f"{describe(key).label} from a truck's price")
        self._scenario = scenario = document.scenario
        self._numbers, self._setting = document.numbers, describe(key)
        self.rate: float | None = None
        tariff, grid, load = TARIFFS[scenario.freight.mode], QGridLayout(), load_unit(scenario)
        self.lines: dict[str, NumberLine] = {}
        for name, label, unit, counts in (
            ("price", "Price of a truck", scenario.currency, True),
            ("distance", "For a distance of", distance_unit(scenario), tariff.by_distance),
            ("capacity", "Capacity of a truck", _in_loads(load), tariff.by_quantity),
        ):
            if counts:
                line = self.lines[name] = NumberLine()
                line.setAccessibleName(label)
                line.textChanged.connect(self._work_out)
                cells = (Text(label, wrap=False), line, Text(unit, "muted", wrap=False))
                for place, cell in enumerate(cells):
                    grid.addWidget(cell, len(self.lines), place)
        self.outcome = Text("", "heading")
        self.outcome.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self._use = button("Use this rate", self.accept)
        caveat = Text(f"{self._setting.help} {_CAVEATS[scenario.freight.mode]}", "muted")
        self.fill(caveat, grid, self.outcome, confirm=self._use)
        self.setMinimumWidth(380)
        self._work_out()

    def chosen(self) -> dict[str, float] | None:
        """Run the dialog, and return the settings to change unless it was cancelled.

        The truck's capacity also fills in “A truck carries”, if the study uses that and has none.
        """
        if not self.run() or self.rate is None:
            return None
        changes, scenario = {self._setting.key: self.rate}, self._scenario
        if describe(_LOAD).applies(scenario) and scenario.value(_LOAD) is None:
            changes[_LOAD] = typed_number(self.lines["capacity"].text())
        return changes

    def _work_out(self) -> None:
        self.rate, role, text = None, "muted", "The rate shows here once every figure is in."
        if all(line.text().strip() for line in self.lines.values()):
            try:
                self.rate = self._checked_rate()
            except InputError as error:
                role, text = "error", plain_faults(error)
            else:
                setting, figure = self._setting, self._numbers.number(self.rate, 4)
                role, text = "heading", f"{setting.label}: {figure} {setting.unit(self._scenario)}"
        with_role(self.outcome, role).say(text)
        self._use.setEnabled(self.rate is not None)

    def _checked_rate(self) -> float:
        figures = {"distance": 1.0, "capacity": 1.0}
        for name, line in self.lines.items():
            try:
                figures[name] = typed_number(line.text())
            except ValueError as reason:
                raise InputError([Fault(name, str(reason))]) from None
        rate = truck_rate(self._scenario.freight.mode, **figures)
        self._scenario.with_values({self._setting.key: rate})  # refuses one beyond the limits
        return rate


def _in_loads(load: str) -> str:
    """Name the unit of load. The planner's own word stays as typed, since "kg" has no plural."""
    return {"unit": "units", "load": "units of load", "pallet": "pallets"}.get(load, load)
