"""Giving each retailer one source, within the sources' capacities."""

import numpy as np

from engine.arrays import TINY, Floats, Ints
from engine.solvers.rule_checks import ROUNDING

# Tolls are raised this many times for each source before the rest is left to single moves.
_RAISES = 12
# Each raise goes a little further than it must, and more so as they go on, or two full sources
# would pass one retailer back and forth.
_OVERSHOOT = 0.02
_IMPROVING_ROUNDS = 30
# Swaps are tried among this many retailers, since every pair is compared.
_SWAPPING = 250
# A swap must save more than this share of the dearest cost, or the saving is only rounding.
_LEAST_SAVING = 1e-12


def assign_within(costs: Floats, loads: Floats, capacities: Floats) -> Ints:
    """Return a cheap source for each retailer, within the capacities where it can.

    This is a heuristic for the generalised assignment problem. Everyone starts at the cheapest
    source, tolls drive retailers from the full ones, and moves and swaps then lower the cost. If
    the capacities are very tight, some may still be exceeded, so the caller must check.

    Parameters
    ----------
    costs
        A row for each source and a column for each retailer, with inf for what is not allowed.
    loads, capacities
        Each retailer's load, and the most that each source can take.

    Examples
    --------
    Both retailers prefer source 0, which holds only one. Moving the first costs 1, and the other 8.

    >>> assign_within(np.array([[1.0, 1.0], [2.0, 9.0]]), np.ones(2), np.ones(2)).tolist()
    [1, 0]
    """
    sources = costs.argmin(axis=0)
    room = capacities * (1 + ROUNDING) - np.bincount(sources, loads, len(costs))
    if room.min() >= 0:
        return sources
    _raise_tolls(costs, loads, sources, room)
    for _ in range(_IMPROVING_ROUNDS):
        shifted = _shift(costs, loads, sources, room)
        if not _swap(costs, loads, sources, room) and not shifted:
            break
    return sources


def _raise_tolls(costs: Floats, loads: Floats, sources: Ints, room: Floats) -> None:
    """Charge the fullest source a toll on load, just high enough to drive off its excess."""
    tolls = np.zeros(len(costs))
    for turn in range(_RAISES * len(costs)):
        full = int(room.argmin())
        if room[full] >= 0:
            return
        members = np.flatnonzero((sources == full) & (loads > 0))
        options = costs[:, members] + tolls[:, None] * loads[members]
        staying = options[full].copy()
        options[full] = np.inf
        with np.errstate(invalid="ignore"):
            regrets = (options.min(axis=0) - staying) / loads[members]
        ranks = np.argsort(regrets)
        leaving = ranks[: np.searchsorted(np.cumsum(loads[members[ranks]]), -room[full]) + 1]
        if not np.isfinite(regrets[leaving[-1]]):
            return
        tolls[full] += max(regrets[leaving[-1]], 0.0) + _OVERSHOOT * tolls[full] * turn / len(costs)
        moved, targets = members[leaving], options[:, leaving].argmin(axis=0)
        sources[moved] = targets
        room[full] += loads[moved].sum()
        room -= np.bincount(targets, loads[moved], len(costs))


def _shift(costs: Floats, loads: Floats, sources: Ints, room: Floats) -> bool:
    """Move retailers into spare room, if that saves money or eases an excess. Tell if any moved."""
    columns = np.arange(len(loads))
    options = np.where(loads <= room[:, None], costs, np.inf)
    options[sources, columns] = np.inf
    targets = options.argmin(axis=0)
    fits = np.isfinite(options[targets, columns])
    savings = np.where(fits, costs[sources, columns], 0) - np.where(
        fits, options[targets, columns], 0
    )
    movers = np.flatnonzero(fits & ((savings > 0) | ((room[sources] < 0) & (loads > 0))))
    moved = False
    for row in movers[np.argsort(-savings[movers] / (loads[movers] + TINY))].tolist():
        source, target = sources[row], targets[row]
        if loads[row] <= room[target] and (savings[row] > 0 or room[source] < 0):
            room[source] += loads[row]
            room[target] -= loads[row]
            sources[row], moved = target, True
    return moved


def _swap(costs: Floats, loads: Floats, sources: Ints, room: Floats) -> bool:
    """Exchange the sources of pairs, if that saves money or eases an excess. Tell if any moved."""
    rows = np.arange(len(loads))
    own = costs[sources, rows]
    if not np.isfinite(own).all():
        return False
    if len(rows) > _SWAPPING:  # those that another source suits best, for their load
        others = costs.copy()
        others[sources, rows] = np.inf
        rows = np.argpartition((others.min(axis=0) - own) / (loads + TINY), _SWAPPING)[:_SWAPPING]
    homes = sources[rows]
    # Entry (a, b): what b's moving to a's source changes, and the load that this adds there.
    change = costs[:, rows][homes] - own[rows]
    added = loads[rows] - loads[rows, None]
    change, fits = change + change.T, added <= np.maximum(room[homes], 0)[:, None]
    eases = (room[homes] < 0)[:, None] & (added < 0) & (homes != homes[:, None])
    saves = change < -_LEAST_SAVING * np.abs(own).max()
    wanted = fits & fits.T & (saves | (eases & np.isfinite(change)))
    first, second = np.nonzero(wanted)
    touched: set[int] = set()
    for pair in np.argsort(change[first, second])[: len(rows)].tolist():
        a, b = first[pair], second[pair]
        if touched.isdisjoint((homes[a], homes[b])):
            touched |= {homes[a], homes[b]}
            room[homes[a]] -= added[a, b]
            room[homes[b]] += added[a, b]
            sources[rows[a]], sources[rows[b]] = homes[b], homes[a]
    return bool(touched)
