"""The cycles in which demand repeats, and what earlier cycles say of each period."""

import numpy as np

from engine.arrays import Floats

_YEAR_DAYS = 365.2425
_CYCLES = {"day": 7.0, "week": _YEAR_DAYS / 7, "month": 12.0, "quarter": 4.0}
_REMEMBERED_CYCLES = 10
# What a cycle counts for beside the one after it.
_FADING = 0.8
# What a period counts for in a store's size, beside the one after it.
_SIZE_FADING = 0.9
# This keeps a divisor from 0. It is below `TINY`, which a long gap could fade a real figure past.
_LEAST_EXPOSURE = 1e-300


def cycle_of(length: str | None) -> float | None:
    """Return the number of periods in which sales may repeat, or None for an unknown period.

    That is a week for "day", and a year for "week", "month" or "quarter".
    """
    return _CYCLES.get(length or "")


def cycles_to_try(cycle: float | None) -> list[float]:
    """List the cycles to try. Days also repeat yearly, and unknown periods may have any cycle."""
    if cycle is None:
        return sorted(_CYCLES.values())
    if cycle == _CYCLES["day"]:
        return [cycle, 52 * cycle]
    return [cycle] if cycle >= 2 else []


def ratio(top: Floats, bottom: Floats) -> Floats:
    """Divide, and give NaN where `bottom` is not positive."""
    return top / np.where(bottom > 0, bottom, np.nan)


def earlier_cycles(units: Floats, cycle: float, count: int = _REMEMBERED_CYCLES) -> Floats:
    """Return each period's average over the same period of earlier cycles, to a cycle past the end.

        pattern_t = Σ 0.8^b · units[t − round((b + 1)·cycle)] / Σ 0.8^b,   b = 0 … count − 1

    Each lag is rounded by itself, so three years back is 157 weeks and not 156: years of 53 weeks
    do not make the pattern drift.

    >>> earlier_cycles(np.array([[9.0], [0.0], [18.0], [0.0]]), 2)[4:, 0].round(6).tolist()
    [14.0, 0.0]
    """
    seen = ~np.isnan(units)
    known = np.where(seen, units, 0)
    total, weight = np.zeros((2, len(units) + round(cycle), units.shape[1]))
    for back in range(count):
        lag = round((back + 1) * cycle)
        if (rows := len(total) - lag) > 0:
            total[lag:] += _FADING**back * known[:rows]
            weight[lag:] += _FADING**back * seen[:rows]
    return ratio(total, weight)


def shared_pattern(units: Floats) -> Floats:
    """Return one column that moves as the stores' total would if none opened, closed or had a gap.

    Each period's figure is its sales over the summed sizes of the stores that were present. A
    store's size is its recent sales over the recent pattern.
    """
    seen = ~np.isnan(units)
    known = np.maximum(np.where(seen, units, 0), 0)
    pattern = np.ones(len(units))
    sold, exposure = np.zeros((2, units.shape[1]))
    for period, (row, present) in enumerate(zip(known, seen, strict=True)):
        sizes = present * sold / np.maximum(exposure, _LEAST_EXPOSURE)
        if (expected := sizes.sum()) > 0:
            # A store's first sale would pass for growth, unless sales are too sparse to tell.
            sparse = np.count_nonzero(row) < np.count_nonzero(present) / 2
            pattern[period] = (row.sum() if sparse else row[sizes > 0].sum()) / expected
        elif period:
            pattern[period] = pattern[period - 1] or 1
        sold = _SIZE_FADING * sold + row
        exposure = _SIZE_FADING * exposure + present * pattern[period]
    return pattern[:, None]


def sums_ahead(pattern: Floats, cycle: int, lead: int, season: int) -> Floats:
    """Sum a pattern over each origin's season, by repeating the one cycle that is known there."""
    origins = len(pattern) - cycle + 1
    running = np.zeros((len(pattern) + 1, pattern.shape[1]))
    np.cumsum(np.nan_to_num(pattern), axis=0, out=running[1:])

    def first(periods: int) -> Floats:
        whole, rest = divmod(periods, cycle)
        start = running[:origins]
        return whole * (running[cycle:] - start) + running[rest : rest + origins] - start

    return first(lead + season) - first(lead)
