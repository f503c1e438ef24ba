"""Whether any network among the listed sites keeps the rules, and if none does, why not."""

import numpy as np

from engine.arrays import Flags, Ints
from engine.solvers.network.common.clock import Clock
from engine.solvers.network.common.obstacles import NOT_FOUND, out_of_range
from engine.solvers.network.common.programs import (
    MOST_SOURCED_LANES,
    Program,
    fewest_covering,
    solve_program,
)
from engine.solvers.network.common.shortfall import too_heavy
from engine.solvers.network.listed.cost_table import CostTable
from engine.solvers.network.listed.interchange import Interchange
from engine.solvers.result import NetworkOutcome
from engine.solvers.rule_checks import exceeds


def plain_obstacle(table: CostTable) -> NetworkOutcome | None:
    """What needs no search: a retailer that nothing can serve, or too little room in all."""
    rules, needy = table.rules, np.isinf(table.direct)
    if (impossible := too_heavy(rules)) is not None:
        return impossible
    stranded = np.flatnonzero(needy & np.isinf(table.delivery).all(axis=0))
    if len(stranded) and rules.limit < np.inf:
        lead = "No allowed site with the capacity is" if table.capacitated else "No allowed site is"
        return out_of_range(rules, stranded, lead)
    if exceeds(needed := table.needed_load, room := table.capacity.sum()):
        reason = (
            f"All the sites together have a capacity of {room:,.6g}, and {needed:,.6g} is needed. "
            "Add a site, raise a capacity, or allow direct shipping."
        )
        return NetworkOutcome(None, obstacle=reason)
    return None


def find_any(table: CostTable, found: Interchange, clock: Clock) -> NetworkOutcome | None:
    """Give `found` a network that keeps the rules, or say why there is none."""
    kept, needy = np.arange(table.site_count) < table.kept, np.isinf(table.direct)
    allowed = np.isfinite(table.delivery)
    fewest = table.fewest_to_hold(np.arange(table.site_count), kept)
    if needy.any() and not allowed[:, needy].all():
        cover, bound = fewest_covering(allowed[:, needy], kept, clock)
        fewest = max(fewest, int(max(bound, 0)))
        if cover is not None and len(cover) <= table.most:
            found.descend(found.sourced(_filled_up(table, cover)))
        if found.best is not None:
            return None
        if fewest > table.most and not table.capacitated:
            return wrong_count(table, fewest)
    if allowed.sum() > MOST_SOURCED_LANES:
        return wrong_count(table, fewest) if fewest > table.most else NOT_FOUND
    if fewest <= table.most:
        choices, bound = solve_program(_any(table, kept, 0.0, table.least, table.most), clock, 0.7)
        if choices is not None:
            found.descend(found.record(table.from_choices(choices)))
        if found.best is not None or bound < np.inf:
            return None if found.best is not None else NOT_FOUND
    return _nearest_request(table, kept, fewest, clock)


def wrong_count(table: CostTable, nearest: int) -> NetworkOutcome:
    """`nearest` is the least number that could work if it is more than was asked, or the most."""
    rules, idle = table.rules, len(table.rules.idle)
    causes = [
        ("the longest delivery", rules.limit < np.inf),
        ("the capacities", table.capacitated),
        ("the locks", rules.has_locks),
    ]
    cause = " and ".join(name for name, applies in causes if applies) or "your rules"
    if nearest > table.most:
        if not rules.restricted:  # one more, standing anywhere, may do what the listed ones cannot
            nearest = table.most + 1
        reason = (
            f"With {cause}, {table.most + idle} cannot serve everyone. "
            f"It takes at least {nearest + idle} warehouses."
        )
    else:
        reason = (
            f"With {cause}, some of {table.least + idle} would serve nobody. "
            f"Ask for at most {nearest + idle} warehouses."
        )
    return NetworkOutcome(None, obstacle=reason, nearest_count=nearest + idle)


def no_count_works(table: CostTable) -> NetworkOutcome:
    if not table.rules.restricted:
        return wrong_count(table, table.most + 1)
    reason = (
        "No number of warehouses can give every retailer one source within the capacities, the "
        "locks and the longest delivery. Ease one of them, add a site, or allow direct shipping."
    )
    return NetworkOutcome(None, obstacle=reason)


def _nearest_request(table: CostTable, kept: Flags, fewest: int, clock: Clock) -> NetworkOutcome:
    """For a request that is proved impossible."""
    more = _any(table, kept, 1.0, max(fewest, table.most + 1), table.site_count)
    _, least = solve_program(more, clock, 0.7) if more.least <= more.most else (None, np.inf)
    if least < np.inf:
        return wrong_count(table, max(more.least, int(np.ceil(max(least, 0) - 1e-6))))
    _, most = solve_program(_any(table, kept, -1.0, 0, table.least), clock)
    if most < np.inf:
        return wrong_count(table, min(table.least - 1, int(min(-most, table.least) + 1e-6)))
    return no_count_works(table)


def _any(table: CostTable, kept: Flags, opening: float, least: int, most: int) -> Program:
    """The rules alone, with this cost on each open site."""
    lanes, direct = (
        np.where(np.isfinite(costs), 0.0, np.inf) for costs in (table.delivery, table.direct)
    )
    return Program(
        np.full(len(kept), opening), lanes, direct, table.load, table.capacity, kept, least, most
    )


def _filled_up(table: CostTable, sites: Ints) -> Ints:
    """With more sites, those that reach most first, up to the least number allowed."""
    ranks = np.argsort(-np.isfinite(table.delivery).sum(axis=1), kind="stable")
    return np.r_[sites, ranks[~np.isin(ranks, sites)][: max(table.least - len(sites), 0)]]
