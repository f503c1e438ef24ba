"""Cancelled and returned lines."""

import re
from collections.abc import Mapping

import numpy as np

from engine.arrays import Flags
from engine.errors import some_of
from engine.importing.choices import Choices, Remark
from engine.importing.demand.ledger import Ledger
from engine.importing.roles.status_words import CANCELLED, RETURN, RETURNED, plain

_QUALIFIED = re.compile(r"\b(?:not?|non|nicht|un|part\w*|teil\w*)\b")
_YES = re.compile(r"^(?:yes|y|true|1|x|ja|j|wahr|oui|vrai|si|sim|tak|да|是)$")
_QUANTITY = re.compile(r"qty|quant|unit|menge|cantidad|pcs")


def settle_statuses(ledger: Ledger, columns: Mapping[str, int], choices: Choices) -> None:
    """Leave cancelled lines out, and take returns off. The ledger has an entry for each row."""
    table = ledger.table
    if (column := columns.get("status")) is not None:
        heading = plain(table.headings[column])
        cancelled = _YES if CANCELLED.search(heading) else CANCELLED
        _leave_out(ledger, column, _matching(ledger, column, cancelled), "cancelled")
        _leave_out(ledger, column, _matching(ledger, column, RETURNED), "returned")
        back = _matching(ledger, column, RETURN)
        ledger.units = np.where(back, -np.abs(ledger.units), ledger.units)
    if (column := columns.get("returned")) is not None:
        counted = _QUANTITY.search(plain(table.headings[column]))
        if table.numeric(column) and (counted or set(table.coded(column).labels) - {"", "0", "1"}):
            numbers = table.read(column, choices.decimal)
            ledger.refuse(numbers.bad, column)
            ledger.returned = np.abs(np.nan_to_num(numbers.values))
        else:
            flagged = _matching(ledger, column, _YES) | _matching(ledger, column, RETURNED)
            _leave_out(ledger, column, flagged, "returned")


def note_returns(ledger: Ledger) -> None:
    back = (ledger.returned - np.fmin(ledger.units, 0))[ledger.used]
    if back.any():
        text = (
            f"Returns were taken off the sales of their period: {back.sum():,.0f} units in "
            f"{np.count_nonzero(back):,} of the rows."
        )
        ledger.draft.notes.append(Remark(text))


def _matching(ledger: Ledger, column: int, pattern: re.Pattern[str]) -> Flags:
    labels, codes = ledger.table.coded(column)
    found = [bool(pattern.search(t) and not _QUALIFIED.search(t)) for t in map(plain, labels)]
    return np.array(found, dtype=bool)[codes]


def _leave_out(ledger: Ledger, column: int, rows: Flags, reason: str) -> None:
    if reason == "returned":  # a negative line undoes a sale that has a line of its own
        rows = rows & ~(ledger.units < 0)
    if count := ledger.leave_out(rows, reason):
        labels, codes = ledger.table.coded(column)
        marks = some_of([f"'{labels[code]}'" for code in np.unique(codes[rows])])
        text = (
            f"Left out {count:,} {reason} {'line' if count == 1 else 'lines'}, where "
            f"{ledger.table.title(column)} is {marks}."
        )
        ledger.draft.notes.append(Remark(text))
