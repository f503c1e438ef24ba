"""How one answer in the import dialog changes the reader's other choices."""

from dataclasses import replace
from typing import Any

from engine.importing.choices import Choices, TableKind
from engine.importing.headings.fields import CATALOGUE_FIELDS, DEMAND_FIELDS, HISTORY_FIELDS
from engine.importing.tables.table import FileTable, letter
from gui.importing.marked import ONE_PRODUCT, Marked

_COLUMNS_OFFERED = 200
_FIELDS_OF_SHEET = {
    "products_sheet": CATALOGUE_FIELDS,
    "demand_sheet": DEMAND_FIELDS,
    "history_sheet": HISTORY_FIELDS,
}


def changed(choices: Choices, changes: dict[str, Any]) -> Choices:
    """Apply changes to the choices, forgetting the columns of a table that was replaced."""
    if {"sheet", "header_row", "separator", "kind"} & set(changes):
        choices = replace(choices, columns={}, product_columns=None)
    if {"sheet", "kind"} & set(changes):
        choices = replace(choices, kind=None, group=None)
    if changes.get("kind") is TableKind.STORE_LIST:
        choices = replace(choices, period=None, season=1)
    if "period" in changes:  # the same lead in other periods would be another date
        choices = replace(choices, lead=0)
    stale = {field for topic in changes for field in _FIELDS_OF_SHEET.get(topic, ())}
    kept = {field: name for field, name in choices.columns.items() if field not in stale}
    return replace(replace(choices, columns=kept), **changes)


def assignment(marked: Marked, choices: Choices, column: int, field: str) -> dict[str, Any]:
    """Return the changes that give a column of a table to a field, or to none."""
    freed = {marked.fields[column]: ""} if column in marked.fields else {}
    freed.pop(ONE_PRODUCT, None)
    name = column_key(column)
    columns = {**choices.columns, **freed}
    products = [column_key(own) for own, use in marked.fields.items() if use == ONE_PRODUCT]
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


def column_key(column: int | None) -> str:
    """Return the name by which `Choices` knows a column, whatever its heading."""
    return "" if column is None else f"#{column + 1}"


def column_options(table: FileTable | None, blank: str) -> dict[str, str]:
    headings = table.headings[:_COLUMNS_OFFERED] if table else []
    return {"": blank} | {column_key(n): own or letter(n) for n, own in enumerate(headings)}
