"""The tables that a draft was read from, each with its columns' uses and its bad cells."""

from collections import ChainMap
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import takewhile

from engine.importing.choices import Choices, TableKind
from engine.importing.draft import Draft
from engine.importing.headings.fields import (
    DEMAND_FIELDS,
    FIELDS,
    HISTORY_FIELDS,
    LIST_FIELDS,
    PLACE_FIELDS,
)
from engine.importing.roles.dated_columns import COUNT_ROWS
from engine.importing.roles.history_layout import PeriodsAcross, StoresAcross
from engine.importing.roles.interpretation import read_roles
from engine.importing.tables.table import ONE_EACH, FileTable

# Stands for a field where a column gives one product's demand, which any number of columns may.
ONE_PRODUCT = "one_product"
_LIST_USES = (
    {key: FIELDS[key] for key in takewhile(lambda key: key != "city", LIST_FIELDS)}
    | {ONE_PRODUCT: "One product's demand"}
    | LIST_FIELDS
)
_OF_STORES = ("name", "id", "product", *PLACE_FIELDS)
_OF_LINES = ("units", "period", *_OF_STORES, "status", "returned", "origin", "today", "locked")


@dataclass(frozen=True)
class Marked:
    title: str = ""
    table: FileTable | None = None
    # The field of each column in use, and the fields on offer with their labels.
    fields: Mapping[int, str] = field(default_factory=dict)
    uses: Mapping[str, str] = field(default_factory=dict)
    bad: Mapping[tuple[int, int | None], str] = field(default_factory=dict)
    ignored: Collection[int] = ()
    # The label of a column that has no field.
    unassigned: str = "Not used"

    def rank(self, column: int) -> int:
        """Columns in use come in the order of `uses`, and the others after them."""
        key, keys = self.fields.get(column), list(self.uses)
        return keys.index(key) if key in keys else len(keys) + (key is None)

    def label(self, column: int) -> str:
        key = self.fields.get(column)
        return self.unassigned if key is None else self.uses.get(key) or FIELDS[key]


def marked_tables(draft: Draft, choices: Choices) -> list[Marked]:
    if draft.table is None:
        return []
    fields = _by_column(draft.columns)
    for own in draft.product_columns.values():
        fields |= {column: ONE_PRODUCT if key == "mean" else key for key, column in own.items()}
    if draft.kind is not TableKind.STORE_LIST:
        fields |= _time_fields(draft.table, replace(choices, kind=draft.kind))
        keys = (
            (*_OF_STORES, "period", "today", "locked")
            if draft.kind is TableKind.WIDE_HISTORY
            else _OF_LINES
        )
        uses, both = (
            {key: FIELDS[key] for key in keys},
            ChainMap(draft.bad, draft.bad_history_cells),
        )
        return [Marked("Table", draft.table, fields, uses, both, draft.ignored)]
    tables = [Marked("Stores", draft.table, fields, _LIST_USES, draft.bad, draft.ignored)]
    if draft.history is not None:
        fields, bad = _by_column(draft.history_columns), draft.bad_history_cells
        rest = "Not used" if "history_units" in draft.history_columns else "Automatic"
        tables.append(Marked("Sales history", draft.history, fields, HISTORY_FIELDS, bad, (), rest))
    if (sheet := draft.demand_sheet) is not None:
        fields, uses = _by_column(sheet.columns), {key: FIELDS[key] for key in DEMAND_FIELDS}
        tables.append(Marked("Demand", sheet.table, fields, uses, sheet.bad, sheet.ignored))
    return tables


def _time_fields(table: FileTable, choices: Choices) -> dict[int, str]:
    """Dates, and the units of a wide history, may each take several columns."""
    columns = {key: ONE_EACH if own == COUNT_ROWS else own for key, own in choices.columns.items()}
    roles = read_roles(table, replace(choices, columns=columns))
    fields = dict.fromkeys(roles.period, "period")
    if isinstance(roles.layout, PeriodsAcross | StoresAcross):
        fields |= dict.fromkeys(roles.layout.figures, "units")
    if isinstance(roles.layout, PeriodsAcross) and roles.layout.year is not None:
        fields[roles.layout.year] = "period"
    return fields


def _by_column(columns: Mapping[str, int]) -> dict[int, str]:
    """Return each column's field. A column that gives several fields goes by the first."""
    return {column: key for key, column in reversed(list(columns.items()))}
