"""Whether any network among the listed sites keeps the rules, and if none does, why not."""

import numpy as np

from engine.arrays import Ints
from engine.solvers.network.common.clock import Clock
from engine.solvers.network.common.programs import (
    MOST_SOURCED_LANES,
    Program,
    fewest_covering,
    solve_program,
    whole_bound,
)
from engine.solvers.network.common.refusals import Cause, Refusal
from engine.solvers.network.listed.cost_table import CostTable
from engine.solvers.network.listed.local_search import LocalSearch
from engine.solvers.rule_checks import exceeds

# A call to HiGHS that another may have to follow gets this share of the time that is left.
_TIME_SHARE = 0.7


def obstacle_in_table(table: CostTable) -> Refusal | None:
    """Look for a retailer that nothing may serve, or for too little room in all the sites."""
    stranded = np.flatnonzero(np.isinf(table.direct) & np.isinf(table.delivery).all(axis=0))
    if len(stranded) and table.rules.limit < np.inf:
        cause = Cause.NO_ROOM_IN_REACH if table.capacitated else Cause.OUT_OF_REACH
        return Refusal(cause, tuple(stranded.tolist()))
    if exceeds(table.needed_load, room := table.capacity.sum()):
        return Refusal(Cause.SITES_TOO_SMALL, needed=table.needed_load, available=room)
    return None


def find_any(table: CostTable, found: LocalSearch, clock: Clock) -> Refusal | None:
    """Give `found` a network that keeps the rules and return None, or else say why there is none.

    A cover of the retailers by the fewest sites is tried first, as it is the smaller program. HiGHS
    then gets all the rules.
    """
    kept, needy = np.arange(table.site_count) < table.kept, np.isinf(table.direct)
    allowed = np.isfinite(table.delivery)
    fewest = table.fewest_to_hold(np.arange(table.site_count), kept)
    if needy.any() and not allowed[:, needy].all():
        cover, bound = fewest_covering(allowed[:, needy], kept, clock)
        fewest = max(fewest, int(max(bound, 0)))
        if cover is not None and len(cover) <= table.most:
            found.descend(found.with_sources(_filled_up(table, cover)))
        if found.best is not None:
            return None
        if fewest > table.most and not table.capacitated:
            return wrong_count(table, fewest)
    if allowed.sum() > MOST_SOURCED_LANES:
        return wrong_count(table, fewest) if fewest > table.most else Refusal(Cause.NOT_FOUND)
    if fewest <= table.most:
        choices, bound = solve_program(
            _rules_program(table, 0.0, table.least, table.most), clock, _TIME_SHARE
        )
        if choices is not None:
            found.descend(found.record(table.from_choices(choices)))
        if found.best is not None or bound < np.inf:
            return None if found.best is not None else Refusal(Cause.NOT_FOUND)
    return _nearest_request(table, fewest, clock)


def wrong_count(table: CostTable, nearest: int) -> Refusal:
    """Refuse the number asked for. `nearest` is the nearest number that is not ruled out."""
    idle = len(table.rules.idle)
    if nearest <= table.most:
        return Refusal(Cause.TOO_MANY_WAREHOUSES, (), nearest + idle, available=table.least + idle)
    if not table.rules.restricted:
        # One more warehouse, standing anywhere, may do what the listed ones cannot.
        nearest = table.most + 1
    return Refusal(Cause.TOO_FEW_WAREHOUSES, (), nearest + idle, available=table.most + idle)


def no_count_works(table: CostTable) -> Refusal:
    """Refuse a request that no number of the listed sites can meet."""
    if table.rules.restricted:
        return Refusal(Cause.NO_COUNT_WORKS)
    return wrong_count(table, table.most + 1)


def _nearest_request(table: CostTable, fewest: int, clock: Clock) -> Refusal:
    """Refuse a request that is proved impossible, with the nearest number that is not ruled out."""
    if table.rules.changes is not None:
        return Refusal(Cause.NONE_WITHIN_CHANGES)
    more = _rules_program(table, 1.0, max(fewest, table.most + 1), table.site_count)
    _, least = (
        solve_program(more, clock, _TIME_SHARE) if more.least <= more.most else (None, np.inf)
    )
    if least < np.inf:
        return wrong_count(table, max(more.least, int(whole_bound(max(least, 0)))))
    _, most = solve_program(_rules_program(table, -1.0, 0, table.least), clock)
    if most < np.inf:
        return wrong_count(table, min(table.least - 1, int(-whole_bound(max(most, -table.least)))))
    return no_count_works(table)


def _rules_program(table: CostTable, opening: float, least: int, most: int) -> Program:
    """State the rules alone, with this cost on each open site."""
    candidates = np.arange(table.site_count)
    program = Program.of_rules(table.rules, candidates, np.isfinite(table.delivery), least, most)
    return program._replace(fixed=program.fixed + opening)


def _filled_up(table: CostTable, sites: Ints) -> Ints:
    """Add the sites that reach most retailers, until there are as many as the rules ask."""
    ranks = np.argsort(-np.isfinite(table.delivery).sum(axis=1), kind="stable")
    return np.r_[sites, ranks[~np.isin(ranks, sites)][: max(table.least - len(sites), 0)]]
