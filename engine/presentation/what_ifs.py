"""A named what-if's changes as sentences, and what a change to the whole study does not reach."""

from engine.errors import InputError, one_of
from engine.presentation.numbers import Numbers
from engine.scenario.edits.named_what_ifs import input_of, obstacle
from engine.scenario.scenario import Scenario
from engine.scenario.schema.what_ifs import SITE_LOST, Change, WhatIf
from engine.scenario.settings import overriding

# What the multipliers act on. Their own labels name the multiplier itself.
_SCALED = {"scale.demand": "All demand", "scale.map": "Every distance"}


def change_sentence(scenario: Scenario, change: Change, numbers: Numbers) -> str:
    """Say what a change does, as in "Demand of West: up 20%.", or why it cannot be made."""
    try:
        setting = input_of(scenario, change)
    except InputError as error:
        return str(error)
    if change.key == SITE_LOST:
        return f"{change.of} cannot be used."
    if not change.scaled:
        return f"{setting.label}: {numbers.setting(scenario, setting.key, change.value)}."
    percent = numbers.number(100 * abs(change.value - 1))
    way = "up" if change.value >= 1 else "down"
    return f"{_SCALED.get(change.key, setting.label)}: {way} {percent}%."


def what_if_sentence(scenario: Scenario, what_if: WhatIf, numbers: Numbers) -> str:
    """Say what all of a what-if's changes do, or why it no longer applies."""
    if reason := obstacle(scenario, what_if):
        return f"It no longer applies. {reason}"
    return " ".join(change_sentence(scenario, change, numbers) for change in what_if.changes)


def own_figures(scenario: Scenario, key: str) -> str:
    """Return a clause on the figures that take the place of a setting, or "" if there are none."""
    cases = overriding(scenario, key)
    return f"where {one_of(cases)}, that is used instead" if cases else ""
