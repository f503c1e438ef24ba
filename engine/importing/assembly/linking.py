"""Giving each record its store, whether its row has the place or only names a store of the list."""

from collections import Counter
from dataclasses import replace

import numpy as np

from engine.importing.assembly.layout import Layout
from engine.importing.assembly.stores import FoundStores
from engine.importing.cells.values import is_number, parse_number
from engine.importing.choices import Choices, Question
from engine.importing.demand.matching import matched
from engine.importing.groups import gather
from engine.importing.headings.fields import PLACE_FIELDS
from engine.importing.records import BadCells, Records
from engine.importing.roles.columns import find_columns
from engine.importing.roles.history_layout import history_roles
from engine.importing.roles.row_kinds import names_of
from engine.importing.roles.subtotals import subtotal_rows
from engine.importing.roles.table_roles import Roles
from engine.importing.sheets.grid import spread
from engine.importing.tables.finding import find_table
from engine.importing.tables.table import FileTable
from engine.importing.tally import NOT_STORES
from engine.names import NameIndex, loose_key


def own_records(records: Records, roles: Roles, found: FoundStores) -> Records:
    """Give the records of the table of stores the stores of their rows."""
    if not roles.is_list and roles.figures and records.periods is None:
        totals = subtotal_rows(roles.table, roles.figures[0], names_of(roles.table, roles.columns))
        records = records.leaving_out(np.isin(records.rows, list(totals)), NOT_STORES)
    return _at_stores(replace(records, stores=records.rows), found)


def listed_records(
    records: Records, roles: Roles, listed: list[NameIndex], found: FoundStores
) -> tuple[Records, BadCells]:
    """Give another table's records the stores that they name. Also return the list's faults."""
    records, twice = matched(records, roles, listed)
    return _at_stores(records, found), twice


def _at_stores(records: Records, found: FoundStores) -> Records:
    """Replace each record's row in the table of stores by that row's store."""
    for reason, rows in found.left_out.items():
        if rows.any():
            records = records.leaving_out(np.append(rows, False)[records.stores], reason)
    return replace(records, stores=np.append(found.stores.of_row, -1)[records.stores])


def second_table(layout: Layout, found: FoundStores) -> tuple[Roles, list[NameIndex]] | None:
    """Return the history or demand sheet beside a list, and the list's names and ids to match."""
    roles, history = layout.stores, layout.history
    if history is None and layout.demand is None:
        return None
    is_store = ~np.any([own for why, own in found.left_out.items() if why in found.rows.others], 0)
    labels = [names_of(roles.table, roles.columns), *map(roles.table.texts, roles.of("id"))]
    labels = [np.where(is_store, np.array(own, dtype=object), "").tolist() for own in labels]
    if history is None:
        return (layout.demand, list(map(NameIndex, labels))) if layout.demand else None
    if not (keys := _keys(labels)):
        raise Question("The list names no stores to match with the history.", "columns", "name")
    if history.header_row and loose_key(history.headings[0]) in keys:  # and so is no heading
        history = find_table(history.sheet, 0, history=True)
    labels[0], history = _told_apart(roles, labels[0], history, layout.choices)
    return history_roles(history, layout.choices, _keys(labels)), list(map(NameIndex, labels))


def _keys(labels: list[list[str]]) -> set[str]:
    return {loose_key(text) for own in labels for text in own} - {""}


def _told_apart(
    roles: Roles, names: list[str], history: FileTable, choices: Choices
) -> tuple[list[str], FileTable]:
    """Add its place to each name that stores share, both in the list and in the history."""
    shared = {key for key, count in Counter(map(loose_key, names)).items() if key and count > 1}
    if not shared:
        return names, history
    store = history_roles(history, choices, _keys([names])).columns.get("name")
    columns = find_columns(history, Choices()).columns
    fields = [field for field in PLACE_FIELDS if field in columns and field in roles.columns]
    if store is None or not fields:
        return names, history
    listed = list(map(roles.table.texts, roles.of(*fields)))
    for count in range(1, len(fields) + 1):  # as few as will do, since spellings may differ
        placed = _with_places(names, listed[:count], shared)
        if len(set(placed) - {""}) == len(
            {own for own in zip(names, *listed, strict=True) if own[0]}
        ):
            break
    own_columns = [store, *(columns[field] for field in fields[:count])]
    groups = gather([history.coded(column).codes for column in own_columns])
    labels, *places = map(history.only(groups.first_rows).texts, own_columns)
    cells = list(history.columns)
    cells[store] = spread(_with_places(labels, places, shared), groups.of_row)
    return placed, replace(history, columns=cells)


def _with_places(names: list[str], places: list[list[str]], shared: set[str]) -> list[str]:
    def plain(text: str) -> str:  # the same for 53.8 and 53,80
        return f"{parse_number(text, '.'):.8g}" if is_number(text) else text

    return [
        f"{name} ({', '.join(map(plain, place))})" if loose_key(name) in shared else name
        for name, *place in zip(names, *places, strict=True)
    ]
