"""The label of each row's period, as the table spells it."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Ints
from engine.importing.cells.dates import without_times
from engine.importing.headings.vocabulary import recognise
from engine.importing.tables.table import Coded, FileTable

_PREFIXES = {"week": "W", "month": "M", "quarter": "Q"}


def period_labels(table: FileTable, columns: Sequence[int]) -> Coded:
    """Each row's period, from one column or from several such as Year and Week."""
    found = Coded([""], np.zeros(len(table), dtype=np.intp))
    for column in columns:
        labels, codes = table.coded(column)
        field = recognise(table.headings[column], history=True)[0]
        if field in _PREFIXES and (len(columns) > 1 or field == "week"):
            labels = [_marked(label, _PREFIXES[field]) for label in labels]
        found = joined(found, recoded(without_times(labels), codes))
    return found


def recoded(labels: Sequence[str], codes: Ints) -> Coded:
    """With equal labels made one."""
    numbers: dict[str, int] = {}
    new = np.array([numbers.setdefault(label, len(numbers)) for label in labels], dtype=np.intp)
    return Coded(list(numbers), new[codes])


def joined(left: Coded, right: Coded) -> Coded:
    """Two labels as one, in the order that the pairs first appear."""
    if left.labels == [""]:
        return right
    pairs = left.codes.astype(np.intp) * len(right.labels) + right.codes
    distinct, first, codes = np.unique(pairs, return_index=True, return_inverse=True)
    order = np.argsort(first)
    parts = (divmod(pair, len(right.labels)) for pair in distinct[order].tolist())
    labels = [f"{left.labels[a]} {right.labels[b]}".strip() for a, b in parts]
    return recoded(labels, np.argsort(order)[codes])


def _marked(label: str, prefix: str) -> str:
    """With the letter that tells week 5 from month 5, if the label is bare figures."""
    if label.isdecimal() and len(label) <= 2:
        return prefix + label
    year, number = label[:4], label[4:].lstrip("-/. ")
    if prefix == "W" and year.isdecimal() and number.isdecimal() and len(number) <= 2:
        return f"{year}-W{number}" if "1900" < year < "2200" else label
    return label
