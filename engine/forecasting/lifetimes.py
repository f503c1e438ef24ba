"""Telling from sales alone that a store has opened or closed, as it could be told at the time."""

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.forecasting.cycles import cycle_of, ratio

# A store has opened if this many periods without a sale are followed by as many that mostly sell.
_OPENING_RUN = 8
_MOSTLY = 0.75
# A store has closed once it has missed so many of the periods in which it would usually sell.
_MISSED_SALES = 12
_MISSED_DAYS = 28
# Idle periods added to its record, so that a few early sales do not pass for a habit.
_CAUTION = 8
# The shorter runs that show an opening and a closure in `trading`.
_SHORT_OPENING = 4
_MISSED_MONTHS = 3
_MOST_WEEKS, _MONTHS = 53, 12
# A new store is underrated if its share of the estimate is under this much of its share of sales.
_FAIR_SHARE = 2 / 3


def openings(units: Floats, length: int = _OPENING_RUN) -> tuple[Ints, Ints]:
    """Return the first period of each store that opened after zeros, and the origin that shows it.

    Both are 0 for the other stores.
    """
    selling = units > 0
    first = selling.argmax(axis=0)
    known = first + length
    run = np.minimum(first + np.arange(length)[:, None], len(units) - 1)
    opened = np.take_along_axis(selling, run, axis=0).sum(axis=0) >= _MOSTLY * length
    opened &= (first >= length) & (known <= len(units))
    opened &= ((units == 0) & (np.arange(len(units))[:, None] < first)).any(axis=0)
    return np.where(opened, first, 0), np.where(opened, known, 0)


def underrated(units: Floats, estimates: Floats) -> Flags:
    """Tell which stores began to sell late, and have estimates that the zeros before hold down.

    Where stores often sell nothing, a late first sale is no sign of an opening.
    """
    selling, periods = units > 0, np.arange(len(units))[:, None]
    since = (periods >= selling.argmax(axis=0)) & selling.any(axis=0)
    is_regular = selling.sum(axis=0) >= _MOSTLY * since.sum(axis=0)
    is_late = ((units == 0) & ~since).sum(axis=0) >= _SHORT_OPENING
    sold = np.where(selling, units, 0)
    share = ratio(sold.sum(axis=0), sold.sum(axis=1) @ since)
    is_low = estimates < _FAIR_SHARE * share * np.nansum(estimates)
    return is_late & is_regular & is_low & (selling.sum() >= _MOSTLY * since.sum())


def closures(units: Floats, cycle: float | None, missed: int | None = None) -> Flags:
    """Tell for each origin (rows) which stores (columns) seem to have closed.

    Such a store has missed many of the periods in which it would usually sell, and has been idle
    for over twice as long as ever before. Periods in which no store sold do not count.
    """
    closed = np.zeros((len(units) + 1, units.shape[1]), dtype=bool)
    idle, longest, sales, age = np.zeros((4, units.shape[1]))
    missed = missed or (_MISSED_DAYS if cycle in (None, cycle_of("day")) else _MISSED_SALES)
    for period, selling in enumerate(units > 0):
        if selling.any():
            longest = np.where(selling & (sales > 0), np.maximum(longest, idle), longest)
            sales += selling
            age += sales > 0
            idle = np.where(selling, 0, idle + 1)
        unusual = idle * sales >= missed * (age - idle + _CAUTION)
        closed[period + 1] = unusual & (idle > 2 * longest) & (sales > 0)
    return closed


def trading(units: Floats, cycle: float | None, year: int) -> Flags:
    """Tell for each period (rows) which stores (columns) had opened, and have not closed since.

    `year` is the number of periods in a year. An average over it is slower than a forecast to
    follow a change, so shorter runs count here for a store that sells in most weeks or months.
    """
    first, closed = openings(units)[0], closures(units, cycle)[-1]
    selling = units > 0
    sales = selling.sum(axis=0)
    span = len(units) - selling.argmax(axis=0) - selling[::-1].argmax(axis=0)
    regular = (sales >= _SHORT_OPENING) & (sales >= _MOSTLY * span)
    if year <= _MOST_WEEKS:
        first = np.maximum(first, regular * openings(units, _SHORT_OPENING)[0])
    if year <= _MONTHS:
        closed |= regular & closures(units, cycle, _MISSED_MONTHS)[-1]
    return (np.arange(len(units))[:, None] >= first) & ~closed
