"""Matching the stores that a history or a demand sheet names to the rows of the store list."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.errors import all_of, some_of
from engine.importing.choices import Question, Remark
from engine.importing.demand.entries import store_labels
from engine.importing.groups import where
from engine.importing.headings.vocabulary import is_total
from engine.importing.records import BadCells, Records
from engine.importing.roles.table_roles import Roles
from engine.importing.tables.table import Coded
from engine.importing.tally import NOT_STORES, TOTALS
from engine.names import NameIndex, name_key


def matched(
    records: Records, roles: Roles, listed: Sequence[NameIndex]
) -> tuple[Records, BadCells]:
    """Give each record its store's row in the list, which is `listed` by name and then by id.

    Also returns the faults of the list's rows that a name fits equally well.
    """
    origin = "demand sheet" if roles.is_list else "history"
    column = next(iter(roles.of(*(("id", "name") if len(listed) > 1 else ("name", "id")))), None)
    stores = store_labels(roles, column)
    records = _without_totals(records, roles, stores, column, listed)
    labels = [stores.labels[code] for code in np.unique(stores.codes[records.used])]
    labels, names = list(filter(None, labels)), listed[0].names
    fits = max(
        ({label: rows for label in labels if (rows := own.rows(label))} for own in listed),
        key=lambda fits: len({rows[0] for rows in fits.values()}),
    )
    if not fits:
        some = some_of(list(filter(None, names))[:4])
        text = f"No store of the {origin} ({some_of(labels)}) is in the list ({some})."
        raise Question(text, "columns", "name" if roles.is_list else "history_name")
    twice: BadCells = {
        (row, None): f"'{names[row]}' is in the list twice, so its sales cannot be told apart"
        for rows in fits.values()
        for row in (rows if len(rows) > 1 else ())
    }
    row_of = {label: rows[-1] for label, rows in fits.items()}
    of_label = np.array([row_of.get(label, -1) for label in stores.labels], dtype=np.intp)
    records = replace(records, stores=of_label[stores.codes]).noting(*_spellings(row_of, origin))
    unlisted = [label for label in labels if label not in fits]
    faults = {"": "is empty"}
    if roles.is_list:  # where demand is stated, none of it may go astray
        faults |= {label: f"'{label[:60]}' is not in the store list" for label in unlisted}
    elif unlisted:
        text = f"In the history but not in the list, so left out: {some_of(unlisted, 8)}."
        records = records.noting(Remark(text))
    codes = {code: faults[label] for code, label in enumerate(stores.labels) if label in faults}
    records = records.refusing_labels(codes, stores.codes, column)
    return records.leaving_out(records.stores < 0, "of a store that is not in the list"), twice


def _without_totals(
    records: Records, roles: Roles, stores: Coded, column: int | None, listed: Sequence[NameIndex]
) -> Records:
    """Leave out totals, repeated headings and remarks. A store of the list is never a total."""
    heading = None if column is None else roles.table.headings[column]

    def is_no_store(label: str) -> bool:
        return label == heading != "" or (is_total(label) and not any(label in n for n in listed))

    records = records.leaving_out(where(stores, is_no_store), TOTALS)
    nameless, empty = ~where(stores, bool), np.isnan(records.units)
    if records.periods is None:
        is_remark = empty & ~where(records.products, bool)
        return records.leaving_out(is_remark & ~where(stores, listed[0].__contains__), NOT_STORES)
    timeless = ~where(records.periods, bool)
    totals = {"periods": nameless, "stores": timeless, None: nameless & timeless}[roles.across]
    return records.leaving_out(totals, TOTALS).leaving_out(nameless & empty, "with no quantity")


def _spellings(row_of: dict[str, int], origin: str) -> list[Remark]:
    """Doubt names that differ by more than their capitals, but count for one store of the list."""
    spellings: dict[int, dict[str, str]] = defaultdict(dict)
    for label, row in row_of.items():
        spellings[row].setdefault(name_key(label), f"'{label[:60]}'")
    if not (joined := [all_of(own.values()) for own in spellings.values() if len(own) > 1]):
        return []
    text = (
        f"The {origin} has spellings that were taken as one store: {some_of(joined)}. If they "
        "are different stores, give each a row in the list."
    )
    return [Remark(text, doubt=True)]
