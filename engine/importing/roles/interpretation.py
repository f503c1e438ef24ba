"""Deciding what a table is, and then what each of its columns gives."""

from dataclasses import dataclass, field, replace

from engine.importing.choices import Choices, Question, Remark, TableKind
from engine.importing.headings.fields import FIELDS, HISTORY_FIELDS, PLACE_FIELDS
from engine.importing.roles import dated_columns, table_kinds
from engine.importing.roles.columns import chosen_columns, find_columns
from engine.importing.roles.history_layout import (
    Layout,
    Long,
    PeriodsAcross,
    StoresAcross,
    find_layout,
)
from engine.importing.roles.status_words import undoes_sales
from engine.importing.roles.weighing import close_rivals, either, weigh
from engine.importing.tables.table import FileTable

# The fields of a store list that a table of sales has no use for.
_NOT_OF_SALES = ("mean", "sd", "cv", "role")


@dataclass
class Roles:
    """`columns` has the column of each of `FIELDS` that the table gives."""

    kind: TableKind
    columns: dict[str, int] = field(default_factory=dict)
    # The columns that together give a row's date, coarsest first. Order lines may have none.
    period: list[int] = field(default_factory=list)
    # None for a store list, for undated order lines, and while a question stands in the way.
    layout: Layout | None = None
    notes: list[Remark] = field(default_factory=list)
    questions: list[Remark] = field(default_factory=list)


def read_roles(
    table: FileTable, choices: Choices, store_keys: frozenset[str] | set[str] = frozenset()
) -> Roles:
    """With `store_keys` the table is the history of a list that has those stores.

    Raises `Question` only if the choices name a column or a field that does not exist.
    """
    chosen = chosen_columns(table, choices, HISTORY_FIELDS)
    if store_keys:
        return _of_history(table, choices, chosen, set(store_keys))
    listed = Roles(TableKind.STORE_LIST)
    listed.columns = find_columns(table, choices, listed.notes, listed.questions)
    if choices.kind is TableKind.STORE_LIST:
        return listed
    if "product" in listed.columns:
        chosen.setdefault("history_product", listed.columns["product"])
    if choices.kind is TableKind.WIDE_HISTORY or (
        choices.kind is None and table_kinds.is_wide(table, choices, listed.columns)
    ):
        return _of_wide_history(table, choices, chosen)
    if choices.kind is None and {"sd", "cv"} & set(listed.columns):
        return listed
    lines = _of_lines(table, choices, chosen)
    lines.kind = choices.kind or table_kinds.kind_of(table, choices, lines.columns, lines.period)
    if lines.kind is TableKind.STORE_LIST:
        return listed
    if lines.kind is TableKind.LONG_HISTORY and not lines.period:
        lines.questions.append(dated_columns.NO_PERIOD)
    if lines.kind is TableKind.ORDER_LINES:
        if not choices.kind:
            lines.notes += table_kinds.zero_doubts(table, lines.columns, lines.period)
        table_kinds.drop_roaming_buyers(table, choices, lines.columns)
    store = _store_column(lines.columns)
    if store is not None and lines.period and "units" in lines.columns:
        lines.layout = Long(store, lines.period, lines.columns["units"])
    return lines


def _of_history(
    table: FileTable, choices: Choices, chosen: dict[str, int], keys: set[str]
) -> Roles:
    roles = Roles(TableKind.WIDE_HISTORY)
    try:
        layout = roles.layout = find_layout(table, chosen, keys, choices.kind)
    except Question as question:
        roles.kind, layout = choices.kind or TableKind.LONG_HISTORY, None
        roles.questions.append(question.remark)
    for key in ("name", "units", "product"):
        if f"history_{key}" in chosen:
            roles.columns[key] = chosen[f"history_{key}"]
    if isinstance(layout, Long | StoresAcross):
        roles.period = layout.period
    if isinstance(layout, Long):
        roles.notes += dated_columns.money_doubts(table, layout.units, "history_units")
        _add_line_columns(table, choices, roles)
        roles.kind = choices.kind or table_kinds.dated_kind(table, roles.columns, roles.period)
        if roles.kind is TableKind.ORDER_LINES and not choices.kind:
            roles.notes += table_kinds.zero_doubts(table, roles.columns, roles.period)
    return roles


def _of_wide_history(table: FileTable, choices: Choices, chosen: dict[str, int]) -> Roles:
    roles = _stores_of(table, choices, TableKind.WIDE_HISTORY, chosen)
    if (store := _store_column(roles.columns)) is not None:
        chosen.setdefault("history_name", store)
    try:
        roles.layout = find_layout(table, chosen, set(), TableKind.WIDE_HISTORY)
    except Question as question:
        roles.questions.append(question.remark)
    if isinstance(roles.layout, PeriodsAcross):
        spare = [c for c in roles.layout.unused if c not in roles.columns.values()]
        roles.layout = replace(roles.layout, unused=spare)
    return roles


def _of_lines(table: FileTable, choices: Choices, chosen: dict[str, int]) -> Roles:
    roles = _stores_of(table, choices, TableKind.ORDER_LINES, chosen)
    for key, own in (("mean", "units"), ("units", "units"), ("period", "period")):
        if choices.columns.get(key):
            chosen[f"history_{own}"] = table.column_named(choices.columns[key])
    if "" not in (choices.columns.get("period"), choices.columns.get("history_period")):
        roles.period, doubts = dated_columns.find_period(
            table, chosen.get("history_period"), roles.columns.values()
        )
        roles.questions += doubts
    try:
        units = chosen.get("history_units")
        if units is None:
            units = dated_columns.find_units(table, [*roles.columns.values(), *roles.period])
        roles.columns["units"] = units
        roles.notes += dated_columns.money_doubts(table, units, "history_units")
    except Question as question:
        roles.questions.append(question.remark)
    _add_line_columns(table, choices, roles)
    return roles


def _stores_of(
    table: FileTable, choices: Choices, kind: TableKind, chosen: dict[str, int]
) -> Roles:
    """The columns that name and place the stores of a table of sales."""
    columns = {**choices.columns, **dict.fromkeys(_NOT_OF_SALES, "")}
    for key in ("name", "product"):
        if f"history_{key}" in chosen:
            columns.setdefault(key, f"#{chosen[f'history_{key}'] + 1}")
    roles = Roles(kind)
    roles.columns = find_columns(
        table, replace(choices, columns=columns), roles.notes, roles.questions, kind=kind
    )
    return roles


def _add_line_columns(table: FileTable, choices: Choices, roles: Roles) -> None:
    for role in ("status", "returned", "origin", "product_id"):
        # The choice `product_id` is for a table of products.
        if role in choices.columns and role != "product_id":
            if choices.columns[role]:
                roles.columns[role] = table.column_named(choices.columns[role])
        elif found := weigh(table, role, [*roles.columns.values(), *roles.period]):
            roles.columns[role] = found[0].column
            if role in ("status", "returned") and (rivals := close_rivals(table, found)):
                _settle_rivals(table, role, rivals, roles)


def _settle_rivals(table: FileTable, role: str, rivals: list[int], roles: Roles) -> None:
    """Of two statuses, one that undoes no sale changes nothing."""
    if role == "status":
        rivals = [column for column in rivals if undoes_sales(table, column)]
    if len(rivals) == 1:
        roles.columns[role] = rivals[0]
    elif rivals:
        text = f"{FIELDS[role]} could be {either(table, rivals)}."
        roles.questions.append(Remark(text, "columns", role))


def _store_column(columns: dict[str, int]) -> int | None:
    fields = ("name", "id", "city", "postcode", *PLACE_FIELDS)
    return next((columns[key] for key in fields if key in columns), None)
