"""Apply a move to the warehouses around it, so that its cost does not grow with the network."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.free.layout import Layout, priced_layout
from engine.solvers.network.free.moves import Move, Moves
from engine.solvers.network.free.settle import Settler

# A rough result this close to the old one, as a share of the region's freight, may still win.
_PROMISING = 1e-3
# Restricted or limited sites hardly move in the rough pass, which then says too little.
_PROMISING_IF_CONSTRAINED = 0.05
# A move takes in from 4 to 8 warehouses around each site that it touches, and a transfer 5.
_NEIGHBOURS = (4, 9)
_TRANSFER_NEIGHBOURS = 5
# A region takes in at least this many of the nearest retailers that are shipped direct.
_DIRECT_NEARBY = 1_000
# A gain within this share of the profit, plus this amount, is only rounding.
_ROUNDING_SHARE, _ROUNDING_AMOUNT = 1e-11, 1e-9


def try_move(
    moves: Moves, settler: Settler, wanted: Move, forced: bool = False, roughly: bool = False
) -> Layout | None:
    """Make a move, let its region settle, and return the whole layout.

    Return None if that is no better, unless the move is `forced`. With `roughly`, the sites are not
    taken all the way to their optimum. The result is None too if the limit on changes bars it.
    """
    if (move := moves.within_changes(wanted)) is None:
        return None
    rules, whole = moves.rules, moves.layout
    touched = np.hstack([whole.sites[:, move.close], move.sites])
    reach = int(moves.random.integers(*_NEIGHBOURS))
    inside = np.unique(np.r_[move.close, *(moves.nearest(site)[:reach] for site in touched.T)])
    before = _region_around(moves, inside, touched)
    kept = _without(inside, move.close)
    if len(kept) + move.sites.shape[1] > len(before.rows):
        inside = np.arange(whole.count)
        before, kept = whole, _without(inside, move.close)
    new_sites, new_candidates = rules.snap(move.sites, np.delete(whole.candidates, move.close))
    after = settler.rough(
        before.rows,
        np.hstack([whole.sites[:, kept], new_sites]),
        np.r_[whole.candidates[kept], new_candidates],
        np.hstack([moves.sums[:, kept], moves.likely_sums(new_sites)]),
    )
    constrained = rules.restricted or rules.limit < np.inf
    leeway = (_PROMISING_IF_CONSTRAINED if constrained else _PROMISING) + 1 / len(before.rows) ** 2
    if not forced and after.profit < before.profit - leeway * _outbound_freight(moves, before):
        return None
    if constrained or not roughly:
        after = settler.exact(after, np.delete(whole.candidates, inside))
    return _with_region(moves, inside, after) if forced or is_better(after, before) else None


def try_transfer(moves: Moves, settler: Settler, forced: bool = False) -> Layout | None:
    """Send a few retailers of one region to another source, and return the whole layout.

    Return None if that does not pay once the region has settled, unless it is `forced`.
    """
    whole = moves.layout
    centre = whole.sites[:, [moves.random.integers(whole.count)]]
    inside = np.sort(moves.nearest(centre[:, 0])[:_TRANSFER_NEIGHBOURS])
    before = _region_around(moves, inside, centre)
    changed = priced_layout(
        moves.pricing, before.rows, before.sites, before.candidates, moves.transferred(before)
    )
    after = changed if forced else settler.exact(changed, np.delete(whole.candidates, inside))
    return _with_region(moves, inside, after) if forced or is_better(after, before) else None


def is_better(new: Layout, old: Layout) -> bool:
    return new.profit > old.profit + _ROUNDING_SHARE * abs(old.profit) + _ROUNDING_AMOUNT


def _without(warehouses: Ints, others: Ints) -> Ints:
    """Leave `others` out of some warehouses. For so few, `np.setdiff1d` is many times slower."""
    return warehouses[(warehouses[:, None] != others).all(axis=1)]


def _region_around(moves: Moves, inside: Ints, touched: Floats) -> Layout:
    """Cut out these warehouses with their retailers, and the direct retailers near `touched`."""
    whole, problem = moves.layout, moves.problem
    local = np.full(whole.count + 1, DIRECT)
    local[inside] = np.arange(len(inside))
    included = local[whole.assignment] != DIRECT
    direct = np.flatnonzero(whole.assignment == DIRECT)
    most = _DIRECT_NEARBY + 2 * problem.size // (whole.count + 1)
    if len(direct) > most:
        distances = problem.geometry.table(touched, problem.vectors.take(direct, 1)).min(axis=0)
        direct = direct[np.argpartition(distances, most)[:most]]
    included[direct] = True
    rows, values = np.flatnonzero(included), whole.values[inside]
    profit = float(values.sum() + problem.direct_value[direct].sum())
    sites, candidates = whole.sites[:, inside], whole.candidates[inside]
    return Layout(rows, sites, candidates, local[whole.assignment[rows]], values, profit)


def _with_region(moves: Moves, inside: Ints, after: Layout) -> Layout:
    """Return the whole layout, with the warehouses `inside` replaced by the region `after`."""
    whole = moves.layout
    outside = _without(np.arange(whole.count), inside)
    renumbered = np.full(whole.count + 1, DIRECT)
    renumbered[outside] = np.arange(len(outside))
    assignment = renumbered[whole.assignment]
    assignment[after.rows] = np.where(
        after.assignment == DIRECT, DIRECT, after.assignment + len(outside)
    )
    values = np.r_[whole.values[outside], after.values]
    direct = moves.problem.direct_value[assignment == DIRECT].sum()
    return Layout(
        whole.rows,
        np.hstack([whole.sites[:, outside], after.sites]),
        np.r_[whole.candidates[outside], after.candidates],
        assignment,
        values,
        float(values.sum() + direct),
    )


def _outbound_freight(moves: Moves, region: Layout) -> float:
    """Return a region's outbound freight by distance, as a scale for what better sites can save."""
    problem = moves.problem
    served = region.assignment != DIRECT
    members, sites = region.rows[served], region.sites.take(region.assignment[served], 1)
    outbound = problem.warehousing.pull[members] @ problem.geometry.between(
        sites, problem.vectors.take(members, 1)
    )
    return float(outbound)
