"""A setting's choices as the report shows them. Cells may also hold the codes of scenario files."""

from typing import Any

from engine.model.settings import describe


def word_for(key: str, value: Any) -> Any:
    """Any value but a choice is returned as it is."""
    word = describe(key).choices.get(value)
    # A comma would split it in two in a drop-down.
    return value if word is None else word.replace(",", "")


def choice_in(key: str, cell: Any) -> Any:
    """The choice that a cell names, or else the cell. Like Excel, this ignores capitals."""
    if isinstance(cell, str):
        for choice in describe(key).choices:
            if cell.casefold() in (word_for(key, choice).casefold(), choice):
                return choice
    return cell


def is_choice(key: str, choice: str, cell: str = "") -> str:
    """The formula for whether a cell, by default the setting's own, names this choice."""
    cell = cell or describe(key).excel_name
    return f'OR({cell}="{word_for(key, choice)}",{cell}="{choice}")'


def as_code(key: str, cell: str) -> str:
    """The formula for the code of the choice in a cell."""
    formula = cell
    for choice in describe(key).choices:
        formula = f'IF({cell}="{word_for(key, choice)}","{choice}",{formula})'
    return formula
