"""Proofs that a request for a network is impossible, which need no search and no table of sites."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints
from engine.costing.geometry.plane import Squared
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.common.refusals import Cause, Refusal
from engine.solvers.network.common.rules import FREE, Rules, fewest_to_hold, greatest_room
from engine.solvers.rule_checks import ROUNDING, exceeds, reachable


class LeastCount(NamedTuple):
    """A number of warehouses below which there is no plan, and the refusal for asking for fewer."""

    warehouses: int
    refusal: Refusal | None = None


def plain_obstacle(rules: Rules) -> Refusal | None:
    """Look for rules that contradict each other. Neither search starts if there are any."""
    return (
        _locked_to_unavailable(rules)
        or _wrong_count(rules)
        or _too_many_changes(rules)
        or _impossible_lock(rules)
        or _out_of_reach(rules)
        or _locked_over_capacity(rules)
        or _too_heavy(rules)
    )


def fewest_needed(rules: Rules) -> LeastCount:
    """Count the warehouses that the capacities and the longest delivery call for, at any sites."""
    if rules.allow_direct:
        return LeastCount(0)
    for_load, for_distance = _needed_for_load(rules), _needed_for_distance(rules)
    if for_load.warehouses != for_distance.warehouses:
        return max(for_load, for_distance, key=lambda need: need.warehouses)
    far_apart = for_distance.refusal and for_distance.refusal.cause is Cause.TOO_FAR_APART
    return for_distance if far_apart else for_load


def count_to_offer(rules: Rules, needed: int) -> int | None:
    """Return the number to ask for, idle sites included, or None if so many cannot be opened."""
    return needed + len(rules.idle) if needed <= rules.most else None


def _rows(chosen: Flags) -> tuple[int, ...]:
    return tuple(np.flatnonzero(chosen).tolist())


def _wrong_count(rules: Rules) -> Refusal | None:
    wanted, idle = rules.count_range[0], len(rules.idle)
    if wanted < rules.kept:
        return Refusal(Cause.FEWER_THAN_KEPT, needed=rules.kept + idle)
    if wanted < rules.least:
        return Refusal(Cause.ONLY_IDLE_SITES if idle else Cause.NO_SOURCE, needed=idle + 1)
    if wanted > rules.servable:
        return Refusal(Cause.TOO_FEW_RETAILERS, needed=wanted, available=rules.servable)
    if wanted > rules.most:
        return Refusal(Cause.TOO_FEW_SITES, needed=wanted + idle, available=rules.most + idle)
    return None


def _too_many_changes(rules: Rules) -> Refusal | None:
    limit = rules.problem.scenario.change_limit
    left = max(map(rules.changes_left, rules.counts), default=0)
    return (
        None if limit is None or left >= 0 else Refusal(Cause.CHANGES_FORCED, needed=limit - left)
    )


def _locked_to_unavailable(rules: Rules) -> Refusal | None:
    closed = [row for row, site in enumerate(rules.problem.scenario.sites) if not site.available]
    locked = _rows(np.isin(rules.locked, closed))
    return Refusal(Cause.LOCKED_TO_UNAVAILABLE, locked) if locked else None


def _impossible_lock(rules: Rules) -> Refusal | None:
    locked = rules.locked
    if not rules.allow_direct and (direct := _rows(locked == DIRECT)):
        return Refusal(Cause.LOCKED_TO_DIRECT, direct)
    too_far = np.zeros(len(locked), dtype=bool)
    for site in np.unique(locked[locked >= 0]).astype(int).tolist():
        too_far |= (locked == site) & ~reachable(rules.problem, site)
    return Refusal(Cause.LOCKED_TOO_FAR, _rows(too_far)) if too_far.any() else None


def _out_of_reach(rules: Rules) -> Refusal | None:
    only_kept = rules.count == rules.kept
    at_own_sites = rules.problem.scenario.network.candidates == "sites" or only_kept
    if rules.limit == np.inf or rules.allow_direct or not at_own_sites:
        return None
    unreached = _unreached(rules, rules.own_rows[: rules.kept if only_kept else None])
    return Refusal(Cause.OUT_OF_REACH, _rows(unreached)) if unreached.any() else None


def _unreached(rules: Rules, own_sites: list[int]) -> Flags:
    """Tell which retailers none of these own sites may serve."""
    unreached = np.ones(rules.problem.size, dtype=bool)
    for site in own_sites:
        unreached &= ~reachable(rules.problem, site)
    return unreached


def _locked_over_capacity(rules: Rules) -> Refusal | None:
    for site in range(rules.kept):
        locked = rules.locked == rules.own_rows[site]
        load, room = rules.problem.warehousing.load[locked].sum(), rules.capacity[site]
        if exceeds(load, room):
            cause = Cause.LOCKED_OVER_CAPACITY
            return Refusal(cause, _rows(locked), needed=load, available=room, site=site)
    return None


def _too_heavy(rules: Rules) -> Refusal | None:
    """Refuse if retailers that are too large for every warehouse make the request impossible."""
    load = rules.problem.warehousing.load
    largest = rules.capacity[: FREE if rules.restricted else None].max(initial=0.0)
    heavy = exceeds(load, largest)
    if not rules.allow_direct and heavy.any():
        return Refusal(Cause.TOO_HEAVY, _rows(heavy), needed=load.max(), available=largest)
    if len(fitting := _rows(~heavy)) < (rules.count or 0):
        nearest = len(fitting) + len(rules.idle) or None
        return Refusal(Cause.TOO_FEW_FIT, (), nearest, available=largest, witnesses=fitting)
    return None


def _needed_for_load(rules: Rules) -> LeastCount:
    """Count the largest warehouses that it takes to hold everyone's load."""
    new = np.full(0 if rules.restricted else rules.most, rules.capacity[FREE])
    capacities, load = np.r_[rules.capacity[:FREE], new], rules.problem.warehousing.load.sum()
    kept = np.arange(len(capacities)) < rules.kept
    needed = fewest_to_hold(load, capacities, kept)
    room = greatest_room(capacities, kept)[rules.count_range[1] - rules.kept]
    nearest = count_to_offer(rules, needed)
    return LeastCount(
        needed, Refusal(Cause.TOO_LITTLE_ROOM, (), nearest, needed=load, available=room)
    )


def _needed_for_distance(rules: Rules) -> LeastCount:
    """Count retailers that are so far apart that each needs a new warehouse to itself."""
    problem, places = rules.problem, rules.problem.vectors
    if rules.limit == np.inf:
        return LeastCount(0)
    # A quoted distance may be shorter than the map's, so it proves nothing about the map.
    own_sites = rules.own_rows[: None if problem.scenario.quotes else rules.kept]
    rows = np.flatnonzero(_unreached(rules, own_sites))
    # Two deliveries end to end span twice the distance, which squared is four times.
    span = rules.limit * (4 if isinstance(problem.geometry, Squared) else 2) * (1 + ROUNDING)
    sweeps = [rows[np.argsort(way * axis[rows])] for axis in places for way in (1, -1)]
    apart = max((_far_apart(rules, sweep, span) for sweep in sweeps), key=len)
    needed = rules.kept + len(apart)
    # We report as unserved those with the fewest neighbours, as they are the easiest to do without.
    neighbours = [(problem.geometry.from_site(places[:, k], places) <= span).sum() for k in apart]
    loneliest = apart[np.argsort(neighbours, kind="stable")]
    unserved = loneliest[: max(needed - rules.count_range[1], 0)]
    refusal = Refusal(
        Cause.BEYOND_KEPT_SITES if len(apart) == 1 else Cause.TOO_FAR_APART,
        tuple(sorted(unserved.tolist())),
        count_to_offer(rules, needed),
        witnesses=tuple(sorted(apart.tolist())),
    )
    return LeastCount(needed, refusal)


def _far_apart(rules: Rules, rows: Ints, span: float) -> Ints:
    """Go through these retailers, and take each that is over `span` from all those taken before."""
    geometry, places = rules.problem.geometry, rules.problem.vectors
    taken: list[int] = []
    while len(rows) and len(taken) <= rules.most:
        taken.append(rows[0])
        rows = rows[exceeds(geometry.from_site(places[:, rows[0]], places.take(rows, 1)), span)]
    return np.array(taken, dtype=np.intp)
