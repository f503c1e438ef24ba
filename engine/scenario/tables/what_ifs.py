"""Finding the product, site or supplier that a what-if names, and following it through edits."""

from collections.abc import Callable
from typing import TypeVar

from engine.names import name_key
from engine.scenario.schema import Settings
from engine.scenario.schema.what_ifs import Change, WhatIf

Edited = TypeVar("Edited", bound=Settings)


def rows_named(settings: Settings, table: str, name: str) -> list[int]:
    """Return the rows of a list that have this name, whatever its capitals."""
    wanted = name_key(name)
    return [row for row, own in enumerate(getattr(settings, table)) if name_key(own.name) == wanted]


def with_each_change(settings: Settings, edit: Callable[[Change], Change]) -> tuple[WhatIf, ...]:
    """Return the what-ifs with an edit made to each of their changes."""
    return tuple(
        what_if.model_copy(update={"changes": tuple(map(edit, what_if.changes))})
        for what_if in settings.what_ifs
    )


def followed(before: Settings, after: Edited, same_products: bool = True) -> Edited:
    """Return edited settings whose what-ifs follow a renamed owner, and give up a deleted one.

    Without `same_products`, a new name in a product's row is that of another product.
    """

    def follow(change: Change) -> Change:
        table = change.table
        if not table or change.orphaned or len(rows := rows_named(before, table, change.of)) != 1:
            return change
        if len(namesakes := rows_named(after, table, change.of)) == 1:
            return change
        old, new = getattr(before, table), getattr(after, table)
        if not namesakes and len(new) >= len(old) and (same_products or table != "products"):
            name = new[rows[0]].name
            if not rows_named(before, table, name) and rows_named(after, table, name) == rows:
                return change.model_copy(update={"of": name})
        return change.model_copy(update={"orphaned": True})

    if not after.what_ifs:
        return after
    return after.model_copy(update={"what_ifs": with_each_change(after, follow)})
