"""Leaving cancelled lines out, and taking returns and credit notes off the sales."""

import re
from dataclasses import replace

import numpy as np

from engine.arrays import Flags
from engine.errors import some_of
from engine.importing.choices import Choices, Remark
from engine.importing.groups import where
from engine.importing.headings.network_words import YES
from engine.importing.headings.status_words import CANCELLED, plain
from engine.importing.records import Records
from engine.importing.roles.credits import kinds_in, lines_meaning, negative_lines
from engine.importing.roles.table_roles import Roles
from engine.importing.tables.table import Coded

_QUANTITY = re.compile(r"qty|quant|unit|menge|cantidad|pcs")
_YEAR = re.compile(r"\b20\d\d\b")


def with_statuses(records: Records, roles: Roles, choices: Choices) -> Records:
    """Apply the columns that undo a sale. Their table has one record for each row."""
    table = roles.table
    for column in roles.of("status", "document"):
        marks = kinds_in(table, column)
        cancelled = lines_meaning(marks, choices, "cancelled")
        if CANCELLED.search(plain(table.headings[column])):  # as under "Cancelled on"
            cancelled = cancelled | _ticked(marks) | where(marks, _YEAR.search)
        records = _leaving_out(records, roles, column, cancelled, "cancelled")
        returned = lines_meaning(marks, choices, "returned")
        records = _leaving_out(records, roles, column, returned, "returned")
        records = _crediting(records, lines_meaning(marks, choices, "credit"))
    for column in roles.of("amount"):
        records = _crediting(records, negative_lines(table, column))
    for column in roles.of("returned"):
        marks, is_counted = table.coded(column), _QUANTITY.search(plain(table.headings[column]))
        if table.numeric(column) and (is_counted or set(marks.labels) - {"", "0", "1"}):
            numbers = table.read(column, choices.decimal)
            records = records.refusing(numbers.bad, column)
            records = replace(records, returned=np.abs(np.nan_to_num(numbers.values)))
        else:
            returned = _ticked(marks) | lines_meaning(marks, choices, "returned")
            records = _leaving_out(records, roles, column, returned, "returned")
    return records


def returns_notes(records: Records) -> list[Remark]:
    """Say how many units came back among the records in use, if any did."""
    back = (records.returned - np.fmin(records.units, 0))[records.used]
    text = (
        f"Returns were taken off the sales of their period: {back.sum():,.0f} units in "
        f"{np.count_nonzero(back):,} of the rows."
    )
    return [Remark(text)] if back.any() else []


def _ticked(marks: Coded) -> Flags:
    return where(marks, lambda text: plain(text) in YES)


def _crediting(records: Records, rows: Flags) -> Records:
    return replace(records, units=np.where(rows, -np.abs(records.units), records.units))


def _leaving_out(records: Records, roles: Roles, column: int, rows: Flags, reason: str) -> Records:
    if reason == "returned":  # a negative line undoes a sale that has a line of its own
        rows = rows & ~(records.units < 0)
    if not (count := int((rows & records.used).sum())):
        return records
    labels, codes = kinds_in(roles.table, column)
    marks = some_of([f"'{labels[code]}'" for code in np.unique(codes[rows])])
    text = (
        f"Left out {count:,} {reason} {'line' if count == 1 else 'lines'}, where "
        f"{roles.table.title(column)} is {marks}."
    )
    return records.leaving_out(rows, reason).noting(Remark(text))
