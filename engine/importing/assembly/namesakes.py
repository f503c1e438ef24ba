"""A history beside a store list: the same table again, or one whose places tell namesakes apart."""

from collections import Counter
from dataclasses import replace

import numpy as np

from engine.importing.assembly.gathering import gather
from engine.importing.cells.values import parse_number
from engine.importing.choices import Choices
from engine.importing.draft import Draft
from engine.importing.headings.fields import PLACE_FIELDS
from engine.importing.roles.columns import find_columns
from engine.importing.roles.history_layout import Long, PeriodsAcross
from engine.importing.roles.interpretation import read_roles
from engine.importing.tables.table import FileTable
from engine.names import loose_key


def is_same_table(table: FileTable, other: FileTable) -> bool:
    return (table.headings, len(table)) == (other.headings, len(other)) and all(
        own.labels == theirs.labels and np.array_equal(own.codes, theirs.codes)
        for own, theirs in ((table.coded(c), other.coded(c)) for c in range(len(table.columns)))
    )


def told_apart(table: FileTable, draft: Draft, choices: Choices, names: list[str]) -> list[str]:
    """The names to match by. A shared one gains its place, here and in the draft's history."""
    counts = Counter(map(loose_key, names))
    shared = {key for key, count in counts.items() if key and count > 1}
    if (history := draft.history) is None or not shared:
        return names
    layout = read_roles(history, choices, set(counts) - {""}).layout
    columns = find_columns(history, Choices(), [], [])
    fields = [field for field in PLACE_FIELDS if field in columns and field in draft.columns]
    if not isinstance(layout, Long | PeriodsAcross) or not fields:
        return names
    listed = [table.texts(draft.columns[field]) for field in fields]
    for count in range(1, len(fields) + 1):  # as few as will do, since spellings may differ
        placed = _with_places(names, listed[:count], shared)
        if len(set(placed)) == len(set(zip(names, *listed, strict=True))):
            break
    own = [layout.store, *(columns[field] for field in fields[:count])]
    groups = gather([history.coded(column).codes for column in own])
    labels, *places = map(history.only(groups.first_rows).texts, own)
    cells = list(history.columns)
    cells[layout.store] = np.array(_with_places(labels, places, shared))[groups.of_row].tolist()
    draft.history = replace(history, columns=cells)
    return placed


def _with_places(names: list[str], places: list[list[str]], shared: set[str]) -> list[str]:
    return [
        f"{name} ({', '.join(map(_plain, place))})" if loose_key(name) in shared else name
        for name, *place in zip(names, *places, strict=True)
    ]


def _plain(text: str) -> str:
    """The same for 53.8 and 53,80."""
    try:
        return f"{parse_number(text, '.'):.8g}"
    except ValueError:
        return text
