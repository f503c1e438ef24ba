"""Telling a store list from a history."""

from engine.importing.choices import Choices
from engine.importing.headings.fields import PERIOD_FIELDS, TOWN_FIELDS
from engine.importing.headings.vocabulary import recognise
from engine.importing.roles.columns import complete_locations, find_columns
from engine.importing.tables.table import Table


def store_list_score(table: Table) -> int:
    """How much a sheet looks like a store list."""
    columns = find_columns(table, Choices(), [], [])
    located = bool(complete_locations(columns))
    place = 2 if located and table.header_row else located or any(f in columns for f in TOWN_FIELDS)
    return 2 * place + ("mean" in columns)


def history_score(table: Table) -> int:
    """How much a sheet looks like a history rather than a store list."""
    fields = {recognise(heading, True)[0] for heading in table.headings}
    located = {recognise(heading)[0] for heading in table.headings} & {
        "lat",
        "x",
        "city",
        "postcode",
    }
    numeric = sum(map(table.numeric, range(min(len(table.columns), 12))))
    return bool(fields & set(PERIOD_FIELDS) or numeric > 5) + bool(numeric) + (not located)
