"""Starting sites for rules so tight that random moves might never meet them.

The choice is narrowed to the retailers' own places, which makes it a covering problem.
"""

import numpy as np

from engine.arrays import Flags, Floats, Ints, blocks
from engine.solvers.network.common.clock import Clock
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.programs import (
    MOST_SOURCED_LANES,
    Program,
    fewest_covering,
    solve_program,
)
from engine.solvers.network.common.rules import FREE, MOST_LANES, Rules, sites_and_sources
from engine.solvers.network.free.layout import Layout, priced_layout


def covering_sites(pricing: Pricing, most: int, clock: Clock) -> Floats | None:
    """Find new sites that reach everyone together with the kept ones, at most `most` in all.

    Return None if there is no need for a cover, or if none was found.
    """
    rules = pricing.rules
    if rules.limit == np.inf or rules.allow_direct or not _can_be_tabled(rules):
        return None
    sites, candidates = _places(rules, np.arange(rules.kept))
    reaches, kept = _reaches(pricing, sites, candidates), candidates != FREE
    cover: Ints | None = _greedy_cover(reaches, rules.kept, most)
    if cover is None:
        cover, _ = fewest_covering(reaches, kept, clock)
    if cover is None or len(cover) > most:
        return None
    return sites[:, cover[~kept[cover]]]


def any_layout(pricing: Pricing, least: int, most: int, clock: Clock) -> Layout | None:
    """Ask HiGHS for any layout that keeps every rule, capacities included, whatever it costs."""
    rules = pricing.rules
    if not _can_be_tabled(rules):
        return None
    sites, candidates = _places(rules, np.r_[np.arange(rules.kept), rules.closable])
    reaches, rows = _reaches(pricing, sites, candidates), np.arange(rules.problem.size)
    if reaches.sum() > MOST_SOURCED_LANES:
        return None
    program = Program.of_rules(rules, candidates, reaches, least, most)
    choices, _ = solve_program(program, clock, 0.5)
    if choices is None:
        return None
    used, assignment = sites_and_sources(choices)
    return priced_layout(pricing, rows, sites[:, used], candidates[used], assignment)


def _can_be_tabled(rules: Rules) -> bool:
    return not rules.restricted and rules.problem.size**2 <= MOST_LANES


def _places(rules: Rules, own: Ints) -> tuple[Floats, Ints]:
    """Return the vectors and candidates of these own sites, and of a free site at each retailer."""
    sites = np.hstack([rules.listed[:, own], rules.problem.vectors])
    return sites, np.r_[own, np.full(rules.problem.size, FREE)]


def _reaches(pricing: Pricing, sites: Floats, candidates: Ints) -> Flags:
    """Tell which sites (rows) may deliver to which retailers (columns)."""
    rows = np.arange(pricing.problem.size)
    return np.vstack(
        [
            ~pricing.is_penalised(pricing.delivery_table(sites[:, some], candidates[some], rows))
            for some in blocks(len(candidates), len(rows))
        ]
    )


def _greedy_cover(reaches: Flags, kept: int, most: int) -> Ints | None:
    """Take the kept sites, and then always the one that reaches most of the unreached retailers."""
    cover, unreached = list(range(kept)), ~reaches[:kept].any(axis=0)
    gains = reaches[:, unreached].sum(axis=1)
    while unreached.any() and len(cover) < most:
        cover.append(int(gains.argmax()))
        reached = unreached & reaches[cover[-1]]
        gains -= reaches[:, reached].sum(axis=1)
        unreached &= ~reached
    return None if unreached.any() else np.array(cover, dtype=np.intp)
