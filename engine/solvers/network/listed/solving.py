"""The steps of the search among listed sites, from a first network to the plan and its bound."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import Ints
from engine.plans.plan import Status
from engine.plans.pricing import price
from engine.scenario.tables.design import Design
from engine.solvers.network.common.clock import Clock
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.refusals import Refusal
from engine.solvers.network.common.rules import MOST_LANES, Rules
from engine.solvers.network.listed import feasibility, subsets
from engine.solvers.network.listed.branching import BranchAndBound
from engine.solvers.network.listed.cost_table import CostTable
from engine.solvers.network.listed.groundwork import Groundwork
from engine.solvers.network.listed.local_search import LocalSearch
from engine.solvers.network.listed.minorant import Minorants
from engine.solvers.outcome import NetworkOutcome

_CURVE_STEPS = 2
# Sites are first chosen greedily on a sample of this many lanes.
_GREEDY_LANES = 300_000


def suits(rules: Rules) -> bool:
    """Whether every warehouse comes from a list, and a table of its lanes fits in memory."""
    listed = rules.restricted or not rules.may_open_new
    return listed and 0 < rules.listed.shape[1] * rules.problem.size <= MOST_LANES


def solve_listed(
    pricing: Pricing,
    starts: Sequence[Design],
    clock: Clock,
    preview: Callable[[NetworkOutcome], None] | None,
    shared: Groundwork | None = None,
) -> NetworkOutcome | Refusal:
    """Return the best network found with its bound, or the reason that there is none.

    A search with `shared` groundwork is for one option, and leaves other numbers to the others.
    """
    groundwork = shared or Groundwork()
    table, minorants = groundwork.table(pricing)
    if (refusal := feasibility.obstacle_in_table(table)) is not None:
        return refusal
    found = LocalSearch(table, minorants, clock)
    if subsets.suits(table):
        return _from_all_subsets(table, found, groundwork.best_by_count(table))

    for network in filter(None, map(table.from_design, starts)):
        if table.least <= len(network.sites) <= table.most:
            found.record(network)
        elif shared is not None:
            found.descend_from_neighbour(network)
    first = found.with_sources(_greedy_sites(table, minorants))
    found.descend(min(first, found.best or first, key=lambda network: network.cost))
    if found.best is None and (refusal := feasibility.find_any(table, found, clock)) is not None:
        return refusal

    def tick() -> None:
        if clock.preview_due() and preview is not None:
            preview(_outcome(table, found, branching.bound, "best_found"))

    branching = BranchAndBound(table, minorants, found, clock, tick)
    curve_steps = _CURVE_STEPS if table.least < table.most and shared is None else 0
    found.survey(curve_steps)
    groundwork.prices = branching.run(groundwork.prices)
    found.survey(curve_steps)
    return _outcome(table, found, branching.bound, clock.status)


def _greedy_sites(table: CostTable, minorants: Minorants) -> Ints:
    """Choose the first sites: the kept ones, and then one after another the one that saves most.

    Under a limit on changes, today's sites are taken first.
    """
    everywhere, rules = np.arange(table.site_count), table.rules
    step = max(1, table.site_count * table.size // _GREEDY_LANES)
    costs = minorants.at(
        everywhere, table.pricing.even_pools(table.site_count, max(table.least, 3))
    )
    lanes, direct = costs.linear[:, ::step], table.direct[::step]
    barred = 10 * np.abs(lanes[np.isfinite(lanes)]).max(initial=1) + 10 * costs.fixed.max()
    lanes, sites = np.minimum(lanes, barred), list(range(table.kept))
    paying = np.minimum(lanes[: table.kept].min(axis=0, initial=barred), direct)

    while len(sites) < table.most:
        savings = step * np.maximum(paying - lanes, 0.0).sum(axis=1) - costs.fixed
        if costs.variance is not None:  # as if it took an even share of the risk
            savings -= np.sqrt(costs.variance.sum(axis=1)) / (2 * np.sqrt(len(sites) + 1))
        savings[sites] = -np.inf
        enough = len(sites) >= table.least and table.capacity[sites].sum() >= table.needed_load
        if len(today := np.setdiff1d(rules.closable, sites)):
            savings[np.setdiff1d(everywhere, today)] = -np.inf
        elif enough and savings.max() <= 0:
            break
        sites.append(int(savings.argmax()))
        paying = np.minimum(paying, lanes[sites[-1]])
    return np.array(sites, dtype=np.intp)


def _from_all_subsets(
    table: CostTable, found: LocalSearch, by_count: dict[int, list[Ints]]
) -> NetworkOutcome | Refusal:
    """Solve a case of a few retailers exactly."""
    for choices in itertools.chain(*by_count.values()):
        found.record_finished(table.from_choices(choices))
    if found.best is not None:
        return _outcome(table, found, found.cost, "proved")
    if not by_count:
        return feasibility.no_count_works(table)
    return feasibility.wrong_count(table, min(by_count, key=lambda count: abs(count - table.most)))


def _outcome(table: CostTable, found: LocalSearch, bound: float, status: Status) -> NetworkOutcome:
    """Price the best network as a plan, and turn the costs and the bound on them into profits."""
    assert found.best is not None
    plan, idle = price(table.problem, table.design(found.best), status), len(table.rules.idle)
    ceiling = plan.profit + found.cost
    curve = found.curve.findings(idle, ceiling)
    return NetworkOutcome(plan, curve, bound=ceiling - bound if np.isfinite(bound) else None)
