"""Typed values that the scenario has refused, and that wait in their fields."""

from collections.abc import Mapping
from contextlib import suppress

from engine.errors import Fault, InputError
from engine.scenario.edits.prices import with_typed
from engine.scenario.scenario import Scenario
from engine.scenario.schema.declaration import Value
from gui.inputs.fields import Field
from gui.state.document import plain_fault


class Refusals:
    """Keeps typed values that the scenario has refused, and tries them again later.

    A value waits until it is accepted or abandoned, or its setting is changed another way. It is
    tried with each value typed later. That lets a planner lower the price below the cost and then
    lower the cost, in either order.
    """

    def __init__(self, fields: Mapping[str, Field]) -> None:
        self._fields = fields
        # For each waiting key, the value and unit that the typed one was to replace.
        self.waiting: dict[str, tuple[Value, str]] = {}

    def submit(self, key: str, scenario: Scenario) -> Scenario:
        """The scenario with the value typed for `key`, and the waiting ones that now fit."""
        self.waiting[key] = self._standing(key, scenario)
        typed = self._typed()
        if key not in typed:
            return scenario
        for changes in (typed, _related(typed, key), {key: typed[key]}):
            with suppress(InputError):
                changed = with_typed(scenario, changes)
                self.waiting = {k: old for k, old in self.waiting.items() if k not in changes}
                return changed
        return scenario

    def drop_overtaken(self, scenario: Scenario) -> None:
        self.waiting = {
            key: old for key, old in self.waiting.items() if old == self._standing(key, scenario)
        }

    def reason(self, key: str, scenario: Scenario) -> str:
        try:
            value = self._fields[key].value()
        except ValueError as reason:
            return plain_fault(Fault(key, str(reason)))
        together = _faults(scenario, _related(self._typed(), key))
        faults = [f for f in together if f.place == key] or _faults(scenario, {key: value})
        if not faults:
            return "This fits now: press Enter in the field."
        return plain_fault(faults[0], scenario)

    def _typed(self) -> dict[str, Value]:
        typed = {}
        for key in self.waiting:
            with suppress(ValueError):
                typed[key] = self._fields[key].value()
        return typed

    def _standing(self, key: str, scenario: Scenario) -> tuple[Value, str]:
        unit = self._fields[key].setting.unit(scenario)
        return scenario.value(key), unit.removeprefix(scenario.currency)  # that is only a label


def _related(changes: Mapping[str, Value], key: str) -> dict[str, Value]:
    section = key.partition(".")[0]
    return {other: value for other, value in changes.items() if other.partition(".")[0] == section}


def _faults(scenario: Scenario, changes: Mapping[str, Value]) -> list[Fault]:
    try:
        with_typed(scenario, changes)
    except InputError as error:
        return list(error.faults)
    return []
