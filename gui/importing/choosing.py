"""How one answer in the import dialog changes the reader's other choices."""

from dataclasses import replace
from typing import Any

from engine.importing.choices import Choices
from engine.importing.draft import Draft
from engine.importing.headings.fields import CATALOGUE_FIELDS, DEMAND_FIELDS, HISTORY_FIELDS
from gui.importing.preview import ONE_PRODUCT

_FIELDS_OF_SHEET = {
    "products_sheet": CATALOGUE_FIELDS,
    "demand_sheet": DEMAND_FIELDS,
    "history_sheet": HISTORY_FIELDS,
}


def changed(choices: Choices, changes: dict[str, Any]) -> Choices:
    """Columns that were chosen for one table are forgotten when another takes its place."""
    if {"sheet", "header_row", "separator"} & set(changes):
        choices = replace(choices, columns={}, product_columns=None)
    stale = {field for topic in changes for field in _FIELDS_OF_SHEET.get(topic, ())}
    kept = {field: name for field, name in choices.columns.items() if field not in stale}
    return replace(replace(choices, columns=kept), **changes)


def assignment(draft: Draft, choices: Choices, column: int, field: str) -> dict[str, Any]:
    """The changes that give a column of the store list to a field, or to none."""
    freed = {old: "" for old, own in draft.columns.items() if own == column}
    name = f"#{column + 1}"
    columns = {**choices.columns, **freed}
    products = [f"#{own['mean'] + 1}" for own in draft.product_columns.values()]
    products = list(choices.product_columns or products)
    changes: dict[str, Any] = {"columns": columns}
    if field == ONE_PRODUCT:
        columns["product"], changes["product_columns"] = "", [*products, name]
    elif field in ("mean", "product"):
        changes["product_columns"] = []
    elif name in products:
        changes["product_columns"] = [other for other in products if other != name]
    if field not in ("", ONE_PRODUCT):
        columns[field] = name
    return changes
