"""Proofs that a request is impossible which need no table of sites."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Ints
from engine.costing.geometry.plane import Squared
from engine.solvers.network.common.rules import FREE, Rules
from engine.solvers.notices.inputs import some_names
from engine.solvers.result import NetworkOutcome
from engine.solvers.rule_checks import ROUNDING, exceeds, reachable


class Need(NamedTuple):
    """A number of warehouses below which there is no plan, the cause, and who goes unserved."""

    warehouses: int
    cause: str = ""
    rows: tuple[int, ...] = ()


def too_heavy(rules: Rules) -> NetworkOutcome | None:
    """Retailers that no number of warehouses has the capacity for."""
    problem, load = rules.problem, rules.problem.warehousing.load
    for site in range(rules.kept):
        locked = np.flatnonzero(rules.locked == rules.own_rows[site])
        if exceeds(load[locked].sum(), rules.capacity[site]):
            reason = (
                f"The retailers locked to {rules.premises[site].name} need a capacity of "
                f"{load[locked].sum():,.6g}, and it has {rules.capacity[site]:,.6g}."
            )
            return NetworkOutcome(None, obstacle=reason, unreachable=tuple(locked.tolist()))
    largest = rules.capacity[: FREE if rules.restricted else None].max(initial=0.0)
    heavy = np.flatnonzero(exceeds(load, largest))
    if rules.allow_direct and (fitting := len(load) - len(heavy)) < (rules.count or 0):
        nearest = fitting + len(rules.idle)
        reason = (
            f"Each warehouse must serve a retailer, and only {fitting} fit within a capacity of "
            f"{largest:,.6g}. Raise a capacity, or ask for fewer warehouses."
        )
        return NetworkOutcome(None, obstacle=reason, nearest_count=nearest or None)
    if rules.allow_direct or not len(heavy):
        return None
    reason = (
        f"No warehouse has the capacity for {some_names(problem, heavy, 10)}: the largest "
        f"holds {largest:,.6g}, and {load[heavy].max():,.6g} is needed. "
        "Raise a capacity, or allow direct shipping."
    )
    return NetworkOutcome(None, obstacle=reason, unreachable=tuple(heavy.tolist()))


def fewest_needed(rules: Rules, asked: int) -> Need:
    """The cause is told for a request of at most `asked` warehouses."""
    if rules.allow_direct:
        return Need(0)
    return max(_for_capacity(rules, asked), _for_distance(rules, asked))


def too_few(rules: Rules, need: Need) -> NetworkOutcome:
    if need.warehouses > rules.most:
        reason = (
            f"{need.cause} That takes more warehouses than can be opened. "
            "Ease that rule, or allow direct shipping."
        )
        return NetworkOutcome(None, obstacle=reason, unreachable=need.rows)
    nearest = need.warehouses + len(rules.idle)
    reason = f"{need.cause} It takes at least {nearest} warehouses."
    return NetworkOutcome(None, obstacle=reason, unreachable=need.rows, nearest_count=nearest)


def _for_capacity(rules: Rules, asked: int) -> Need:
    new = np.full(0 if rules.restricted else rules.most, rules.capacity[FREE])
    others = -np.sort(-np.r_[rules.capacity[rules.kept : FREE], new])
    room = np.cumsum(np.r_[rules.capacity[: rules.kept].sum(), others])
    load = rules.problem.warehousing.load.sum()
    cause = (
        f"The retailers need a capacity of {load:,.6g}, and the warehouses asked for hold at most "
        f"{room[asked - rules.kept]:,.6g}."
    )
    return Need(rules.kept + int(exceeds(load, room).sum()), cause)


def _for_distance(rules: Rules, asked: int) -> Need:
    """Retailers so far apart that each needs a warehouse to itself."""
    problem = rules.problem
    if rules.limit == np.inf:
        return Need(0)
    # A quoted distance may be shorter than the map's, so it proves nothing about the map.
    unreached = np.ones(problem.size, dtype=bool)
    for site in rules.own_rows[: None if problem.scenario.quotes else rules.kept]:
        unreached &= ~reachable(problem, site)
    rows = np.flatnonzero(unreached)
    # Two deliveries end to end span twice the distance, which squared is four times.
    span = rules.limit * (4 if isinstance(problem.geometry, Squared) else 2) * (1 + ROUNDING)
    sweeps = [rows[np.argsort(way * axis[rows])] for axis in problem.vectors for way in (1, -1)]
    apart = max((_apart(rules, sweep, span) for sweep in sweeps), key=len)
    names, unit = some_names(problem, np.sort(apart), 10), problem.scenario.distance.unit
    delivery = f"the longest delivery of {rules.limit:,.6g} {unit}"
    if len(apart) == 1:
        cause = f"No warehouse that stays open reaches {names} within {delivery}."
    else:
        beyond = ", and from the sites that stay open," if rules.kept else ""
        cause = (
            f"With {delivery}, {names} are too far from each other{beyond} to share a warehouse."
        )
    # Those with the fewest neighbours are the ones to do without.
    places = problem.vectors
    neighbours = [(problem.geometry.from_site(places[:, k], places) <= span).sum() for k in apart]
    loneliest = apart[np.argsort(neighbours, kind="stable")]
    surplus = loneliest[: max(rules.kept + len(apart) - asked, 0)]
    return Need(rules.kept + len(apart), cause, tuple(sorted(surplus.tolist())))


def _apart(rules: Rules, rows: Ints, span: float) -> Ints:
    """Each of these retailers in turn that is over `span` from all those taken before."""
    geometry, places = rules.problem.geometry, rules.problem.vectors
    taken: list[int] = []
    while len(rows) and len(taken) <= rules.most:
        taken.append(rows[0])
        rows = rows[exceeds(geometry.from_site(places[:, rows[0]], places.take(rows, 1)), span)]
    return np.array(taken, dtype=np.intp)
