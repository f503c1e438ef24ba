"""Deciding what the table of stores is, and then what each of its columns gives."""

from engine.importing.choices import Choices, TableKind
from engine.importing.headings.fields import HISTORY_FIELDS
from engine.importing.roles import table_kinds
from engine.importing.roles.columns import chosen_columns, find_columns
from engine.importing.roles.dated_columns import NO_PERIOD, with_period, with_units
from engine.importing.roles.filling import filled_down
from engine.importing.roles.history_layout import with_periods_across
from engine.importing.roles.line_columns import line_doubts, with_line_columns
from engine.importing.roles.table_roles import Roles
from engine.importing.tables.table import FileTable

# The fields of a store list that a table of sales has no use for.
_NOT_OF_SALES = dict.fromkeys(("mean", "sd", "cv", "role"), "")


def read_roles(table: FileTable, choices: Choices) -> Roles:
    """Decide whether a table is a store list, a wide or long history, or order lines.

    Raises a `Question` only if the choices name a column or a field that does not exist.
    """
    listed = find_columns(table, choices)
    if choices.kind is TableKind.STORE_LIST:
        return listed
    if choices.kind is TableKind.WIDE_HISTORY or (
        choices.kind is None and table_kinds.is_wide(listed, choices)
    ):
        stores = _stores_of(listed, choices, TableKind.WIDE_HISTORY)
        return with_periods_across(stores, _chosen(table, choices, "history_units", "units"))
    if choices.kind is None and listed.of("sd", "cv") and not choices.answers("period"):
        return listed
    lines = _as_lines(listed, choices)
    kind = choices.kind or table_kinds.kind_of(lines, choices)
    if kind is TableKind.STORE_LIST:
        return listed.adding(*table_kinds.list_doubts(lines))
    lines = lines.adding(*line_doubts(lines, "units", choices), kind=kind)
    if kind is TableKind.LONG_HISTORY:
        return lines if lines.period else lines.adding(NO_PERIOD)
    lines = lines.adding(*table_kinds.zero_doubts(lines))
    return lines.without(*table_kinds.roaming_buyers(lines, choices))


def _as_lines(listed: Roles, choices: Choices) -> Roles:
    """Find the columns that a table would have if each of its rows were a sale."""
    table, roles = listed.table, _stores_of(listed, choices, TableKind.ORDER_LINES)
    if "" not in (choices.columns.get("period"), choices.columns.get("history_period")):
        chosen = _chosen(table, choices, "period", "history_period")
        roles = with_period(roles, chosen, roles.spare, "period")
    chosen = _chosen(table, choices, "units", "mean", "history_units")
    roles = with_units(roles, chosen, roles.spare, "units")
    return filled_down(with_line_columns(roles, choices))


def _stores_of(listed: Roles, choices: Choices, kind: TableKind) -> Roles:
    """Find the columns that name and place the stores of a table of sales, and its products."""
    chosen = chosen_columns(listed.table, choices, HISTORY_FIELDS)
    found = {
        "name": chosen.get("history_name"),
        "product": chosen.get("history_product", listed.columns.get("product")),
    }
    columns = {
        key: f"#{column + 1}"
        for key, column in found.items()
        if column is not None and key not in choices.columns
    }
    return find_columns(listed.table, choices.with_columns(**columns, **_NOT_OF_SALES), kind=kind)


def _chosen(table: FileTable, choices: Choices, *fields: str) -> int | None:
    """Return the column that the planner chose under the first of these fields that has one."""
    names = filter(None, map(choices.columns.get, fields))
    return next(map(table.column_named, names), None)
