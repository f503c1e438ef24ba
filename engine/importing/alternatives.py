"""The other answers that a planner could give to Who, Where, How many and When."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from engine.importing.answers import GROUPS, HOW_MANY, TOPICS, WHEN, WHERE, WHO, table_for
from engine.importing.assembly.grouping import GROUP_FIELDS
from engine.importing.choices import Choices, TableKind
from engine.importing.draft import Draft
from engine.importing.headings.fields import COORDINATE_FIELDS, FIELDS
from engine.importing.roles.dated_columns import COUNT_ROWS
from engine.importing.roles.weighing import weigh
from engine.importing.tables.table import ONE_EACH, FileTable

# The fields that place a store, from the finest to the coarsest. Each beats those after it.
_PLACES = (*COORDINATE_FIELDS, "address", "postcode", "city", "region", "country")
_COLUMNS_OFFERED = 60


@dataclass(frozen=True)
class Alternative:
    """Another answer to a question: the `columns` that it gives to fields, and other `changes`."""

    question: str
    label: str
    columns: Mapping[str, str] = field(default_factory=dict)
    changes: Mapping[str, Any] = field(default_factory=dict)

    def applied_to(self, choices: Choices) -> Choices:
        """Put this in place of the earlier answer, and of any other use of its columns."""
        taken = set(self.columns.values()) - {""}
        # The column "group" is only a label, unlike the choice of that name.
        answered = set(TOPICS.get(self.question, ())) - {"group"}
        kept = {
            key: name
            for key, name in choices.columns.items()
            if key not in answered and name not in taken
        }
        return replace(choices, columns={**kept, **self.columns}, **self.changes)


def alternatives(draft: Draft, question: str) -> list[Alternative]:
    """List the answers that a question could have, the likeliest first."""
    table = table_for(draft, question)
    if table is None:
        return []
    shown = range(min(len(table.columns), _COLUMNS_OFFERED))
    columns = [own for own in shown if table.sample(own) and table.headings[own] != ONE_EACH]
    offer = {WHO: _who, WHERE: _where, HOW_MANY: _how_many, WHEN: _when}[question]
    return offer(draft, table, columns)


def _who(draft: Draft, table: FileTable, columns: list[int]) -> list[Alternative]:
    found = []
    if draft.kind in (TableKind.ORDER_LINES, TableKind.LONG_HISTORY):
        groups = ["place", *(key for key, own in GROUP_FIELDS.items() if own[0] in draft.columns)]
        found = [Alternative(WHO, f"Each {GROUPS[key]}", {}, {"group": key}) for key in groups]
    return found + [
        Alternative(WHO, table.title(own), {"name": table.name_of(own)}, {"group": None})
        for own in _likeliest_first(table, "name", columns)
    ]


def _where(draft: Draft, table: FileTable, columns: list[int]) -> list[Alternative]:
    ranked = {key: weigh(table, key) for key in _PLACES}
    found = []
    for first, second in (("lat", "lon"), ("x", "y")):
        for (_, one), (_, other) in zip(ranked.pop(first), ranked.pop(second), strict=False):
            pair = {first: table.name_of(one), second: table.name_of(other)}
            found.append(Alternative(WHERE, f"{table.title(one)} and {table.title(other)}", pair))
    uses = {own: key for key, candidates in ranked.items() for _, own in candidates}
    taken = [*uses, *(draft.columns.get(key) for key in ("period", "status", "product"))]
    uses |= {own: "city" for own in columns if own not in taken and not table.numeric(own)}
    for own, key in uses.items():
        chosen = dict.fromkeys(_PLACES[: _PLACES.index(key)], "") | {key: table.name_of(own)}
        found.append(Alternative(WHERE, f"{table.title(own)} as {FIELDS[key].lower()}", chosen))
    return found


def _how_many(draft: Draft, table: FileTable, columns: list[int]) -> list[Alternative]:
    has_lines = draft.kind in (TableKind.ORDER_LINES, TableKind.LONG_HISTORY)
    key = "history_units" if draft.has_own_history else "units" if has_lines else "mean"
    changes: dict[str, Any] = {"product_columns": []} if draft.reading.product_columns else {}
    if draft.kind is TableKind.WIDE_HISTORY:  # one of its periods makes it a list
        changes = {"kind": TableKind.STORE_LIST, "period": None, "season": 1}
    found = [
        Alternative(HOW_MANY, table.title(own), {key: table.name_of(own)}, changes)
        for own in _likeliest_first(table, "units", columns)
        if table.numeric(own)
    ]
    if key != "mean":
        found.append(Alternative(HOW_MANY, "A count of the rows", {key: COUNT_ROWS}))
    return found


def _when(draft: Draft, table: FileTable, columns: list[int]) -> list[Alternative]:
    key = "history_period" if draft.has_own_history else "period"
    changes: dict[str, Any] = {"day_first": None, "swap_dates": None, "lead": 0}
    has_lines = draft.kind in (TableKind.ORDER_LINES, TableKind.LONG_HISTORY)
    if not has_lines and not draft.has_own_history:
        changes["kind"] = TableKind.ORDER_LINES
    amounts = [
        own.position for use in TOPICS[HOW_MANY] for own in draft.reading.columns.get(use, ())
    ]
    found = [
        Alternative(WHEN, table.title(own), {key: table.name_of(own)}, changes)
        for own in _likeliest_first(table, "period", columns)
        if own not in amounts and len(set(table.sample(own))) > 1
    ]
    if has_lines:
        undated = {"kind": TableKind.ORDER_LINES, "period": None, "season": 1}
        found.append(Alternative(WHEN, "No dates: add the rows up", {key: ""}, undated))
    return found


def _likeliest_first(table: FileTable, role: str, columns: list[int]) -> list[int]:
    return list(
        dict.fromkeys([*(own for _, own in weigh(table, role) if own in columns), *columns])
    )
