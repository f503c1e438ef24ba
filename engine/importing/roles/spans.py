"""Whether stores have a row for most periods between their own first and last."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Ints
from engine.importing.cells.dates import read_date
from engine.importing.cells.periods import period_numbers
from engine.importing.roles.dated_columns import period_labels
from engine.importing.tables.table import FileTable

# A history has a row for at least this share of its stores and periods.
FULL_SHARE = 0.7
_FEWEST_PERIODS = 3


def fill_own_spans(table: FileTable, series: Ints, period: Sequence[int]) -> bool:
    """Say whether the gaps are those of stores that opened late or closed.

    `series` numbers each row's store from 0.
    """
    labels, codes = period_labels(table, period)
    cells = np.unique(series.astype(np.int64) * len(labels) + codes)
    owners, own_labels = np.divmod(cells, len(labels))
    counts = np.bincount(owners)
    if np.median(counts) < _FEWEST_PERIODS:
        return False
    starts = np.cumsum(counts) - counts
    # A store's first and last periods are filled by definition, and so prove nothing.
    filled = np.maximum(counts - 2, 0).sum()
    for ranks in _orders_in_time(labels):
        times = ranks[own_labels]
        spans = np.maximum.reduceat(times, starts) - np.minimum.reduceat(times, starts) + 1
        if filled >= FULL_SHARE * np.maximum(spans - 2, 0).sum():
            return True
    return False


def _orders_in_time(labels: list[str]) -> list[Ints]:
    """Rank the labels in time, with the day first and with the month first."""
    readings = []
    for day_first in (True, False):
        dates = [read_date(label, day_first) for label in labels]
        readings.append([dated.day.toordinal() if dated else 0 for dated in dates])
    fewest_unread = min(days.count(0) for days in readings)
    if 2 * fewest_unread >= len(labels):
        return [np.argsort(np.argsort(period_numbers(labels)))]
    return [
        np.unique(days, return_inverse=True)[1]
        for days in readings
        if days.count(0) == fewest_unread
    ]
