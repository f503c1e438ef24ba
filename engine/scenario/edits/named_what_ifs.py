"""Making a scenario's named what-ifs, and making their changes to it."""

from collections.abc import Sequence

from engine.errors import InputError
from engine.names import name_key
from engine.scenario.edits.what_if import varied
from engine.scenario.scenario import Scenario
from engine.scenario.schema.base import MAX_MAGNITUDE
from engine.scenario.schema.what_ifs import (
    MAX_CHANGES,
    MAX_NAME,
    MAX_WHAT_IFS,
    NAMED_TABLES,
    SITE_LOST,
    Change,
    WhatIf,
)
from engine.scenario.settings import (
    SITE_INPUTS,
    Setting,
    describe,
    is_multiplier,
    present_value,
    scaled_group,
    studied,
)
from engine.scenario.tables.groups import group_rows
from engine.scenario.tables.what_ifs import rows_named


def subjects(scenario: Scenario) -> dict[str, str]:
    """Return a label for each thing that a what-if can change, under its key for `inputs_of`."""
    return {"": "The whole study"} | {
        f"{table}.{row}": f"{NAMED_TABLES[table].capitalize()}: {entry.name}"
        for table in ("products", "sites")
        for row, entry in enumerate(getattr(scenario, table))
    }


def inputs_of(scenario: Scenario, subject: str) -> list[Setting]:
    """Return the inputs of one of the `subjects`. Those of demand come first."""
    table, _, row = subject.partition(".")
    if table == "sites":
        return [describe(f"{subject}.{key}", scenario) for key in SITE_INPUTS]
    inputs = studied(scenario, int(row) if table else None)
    return sorted(inputs, key=lambda setting: not setting.key.startswith("scale.demand"))


def change_of(scenario: Scenario, key: str, value: float = 0.0, scaled: bool = False) -> Change:
    """Make the change that sets one of `inputs_of` to a value, or multiplies it if `scaled`.

    Raises
    ------
    InputError
        If the input cannot be changed in that way, or its owner has a namesake.
    """
    if not abs(value) <= MAX_MAGNITUDE:
        raise InputError.at("", f"The value must be a number of at most {MAX_MAGNITUDE:,.0f}.")
    table, _, rest = key.partition(".")
    owner = ""
    if table in NAMED_TABLES:
        row, figure = rest.split(".")
        key, owner = f"{table}.{figure}", getattr(scenario, table)[int(row)].name
    if key == SITE_LOST:
        value, scaled = 0.0, False
    change = Change(key=key, of=owner, value=value, scaled=scaled or is_multiplier(key))
    input_of(scenario, change)
    return change


def with_what_if(
    scenario: Scenario, name: str, changes: Sequence[Change], row: int | None = None
) -> Scenario:
    """Add a what-if, or replace the one in `row`.

    Raises
    ------
    InputError
        If it lacks a name of its own, or its changes cannot be made. One that no longer applied
        may still be replaced, so that it can be mended a step at a time.
    """
    name, entries = name.strip(), [each.contents() for each in scenario.what_ifs]
    row = len(entries) if row is None else row
    others = [each.name for index, each in enumerate(scenario.what_ifs) if index != row]
    if not 0 < len(name) <= MAX_NAME:
        raise InputError.at("", f"A what-if needs a name, of at most {MAX_NAME} characters.")
    if name_key(name) in map(name_key, others):
        raise InputError.at("", f"There is a what-if called '{name}' already.")
    if not 0 < len(changes) <= MAX_CHANGES:
        raise InputError.at("", f"A what-if needs from 1 to {MAX_CHANGES} changes.")
    if len(others) >= MAX_WHAT_IFS:
        raise InputError.at("", f"A study can keep at most {MAX_WHAT_IFS} what-ifs.")
    if row == len(entries) or not obstacle(scenario, scenario.what_ifs[row]):
        with_changes(scenario, changes)
    entries[row : row + 1] = [{"name": name, "changes": [each.contents() for each in changes]}]
    return scenario.with_values({"what_ifs": entries})


def without_what_if(scenario: Scenario, row: int) -> Scenario:
    entries = [each.contents() for index, each in enumerate(scenario.what_ifs) if index != row]
    return scenario.with_values({"what_ifs": entries})


def obstacle(scenario: Scenario, what_if: WhatIf) -> str:
    """Say why a what-if does not apply to the scenario as it is now, or return "" if it does."""
    try:
        with_changes(scenario, what_if.changes)
    except InputError as error:
        return error.faults[0].message
    return ""


def input_of(scenario: Scenario, change: Change) -> Setting:
    """Return the input that a change is to.

    Raises
    ------
    InputError
        With a sentence, if the scenario has no such input now.
    """
    setting = describe(change.key_at(_row_of(scenario, change)), scenario)
    group = scaled_group(change.key)
    if group is not None and not len(group_rows(scenario.retailers, group)):
        reason = f"No retailer is in the group '{group}'."
    elif change.key == SITE_LOST:
        return setting
    elif not (setting.help and setting.numeric and setting.studied):
        reason = f"A what-if cannot change '{change.key}'."
    elif not setting.applies(scenario):
        reason = f"{setting.label} has no effect with the study's other settings."
    elif change.scaled and not present_value(scenario, setting.key):
        reason = f"{setting.label} is 0 or empty, so it cannot change by a percentage."
    else:
        return setting
    raise InputError.at("", reason)


def with_changes(scenario: Scenario, changes: Sequence[Change]) -> Scenario:
    """Make some changes to a scenario. A history's demand is not fitted again.

    Raises
    ------
    InputError
        With a sentence, if one of them cannot be made.
    """
    waiting = [(change, input_of(scenario, change)) for change in changes]
    while waiting:
        # A higher unit cost may be allowed only once the price has risen too.
        refused, reasons = [], []
        for change, setting in waiting:
            try:
                scenario = _with_change(scenario, change, setting.key)
            except InputError as error:
                refused.append((change, setting))
                reasons.append(_refusal(setting, error))
        if len(refused) == len(waiting):
            raise InputError.at("", reasons[0])
        waiting = refused
    return scenario


def lost_sites(scenario: Scenario, what_if: WhatIf) -> set[int]:
    """Return the rows of the sites that a what-if takes away."""
    return {_row_of(scenario, change) for change in what_if.changes if change.key == SITE_LOST}


def _with_change(scenario: Scenario, change: Change, key: str) -> Scenario:
    if change.key == SITE_LOST:
        return scenario.with_values({key: False})
    factor = present_value(scenario, key) if change.scaled else 1
    return varied(scenario, key, change.value * factor)


def _refusal(setting: Setting, error: InputError) -> str:
    """Word a fault in a changed scenario, which may lie in another figure than the changed one."""
    fault = error.faults[0]
    if not fault.table and describe(fault.place).label in (setting.label, fault.place):
        return f"{setting.label} {fault.message.rstrip('.')}."
    place = fault.place.replace("[", ".").replace("]", "")
    blamed = "it" if place == setting.key else describe(place).label.lower()
    return f"{setting.label} cannot change so far: {blamed} {fault.message.rstrip('.')}."


def _row_of(scenario: Scenario, change: Change) -> int:
    """Return the row of a change's owner. A change to the whole study has no use for one."""
    if not change.table:
        return 0
    noun, rows = NAMED_TABLES[change.table], rows_named(scenario, change.table, change.of)
    if len(rows) > 1:
        reason = f"Several {change.table} are called '{change.of}'."
    elif not rows:
        reason = f"The study has no {noun} called '{change.of}'."
    elif change.orphaned:
        reason = f"The {noun} called '{change.of}' may be another one now. Choose it again."
    else:
        return rows[0]
    raise InputError.at("", reason)
