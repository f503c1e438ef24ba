"""A setting's choices as the report shows them. Cells may also hold the codes of scenario files."""

import json
from collections.abc import Mapping
from typing import Any

from engine.scenario.settings import SETTINGS, describe


def word_for(key: str, value: Any) -> Any:
    """Return the report's word for a setting's choice. Any other value is returned as it is."""
    word = describe(key).choices.get(value)
    # A comma would split it in two in a drop-down.
    return value if word is None else word.replace(",", "")


def all_words() -> str:
    """Return every choice's word as JSON, which lets a report reopen after a rewording."""
    return json.dumps(
        {
            key: {word_for(key, choice): choice for choice in setting.choices}
            for key, setting in SETTINGS.items()
            if setting.choices
        }
    )


def choice_in(key: str, cell: Any, exported: Mapping[str, Mapping[str, Any]]) -> Any:
    """The choice that a cell names, or else the cell. Like Excel, this ignores capitals.

    `exported` holds `all_words` as they were when the report was written.
    """
    if not isinstance(cell, str):
        return cell
    meanings = {word.casefold(): choice for word, choice in exported.get(key, {}).items()}
    for choice in describe(key).choices:
        for word in (word_for(key, choice), str(choice)):
            meanings.setdefault(word.casefold(), choice)
    return meanings.get(cell.casefold(), cell)


def is_choice(key: str, choice: str | bool, cell: str = "") -> str:
    """The formula for whether a cell, by default the setting's own, names this choice."""
    cell = cell or describe(key).excel_name
    return f'OR({cell}="{word_for(key, choice)}",{cell}="{choice}")'


def as_code(key: str, cell: str) -> str:
    """The formula for the code of the choice in a cell."""
    formula = cell
    for choice in describe(key).choices:
        formula = f'IF({cell}="{word_for(key, choice)}","{choice}",{formula})'
    return formula
