"""A network under construction, or a region of one, and what it earns."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, blocks
from engine.plans.warehousing import by_warehouse
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.common.capacity import assign_within
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.rule_checks import exceeds


@dataclass(frozen=True, eq=False)
class Layout:
    """The search's working copy of a network, or of a region of one.

    Attributes
    ----------
    rows, assignment
        The retailers that it covers, and each one's warehouse or DIRECT.
    sites, candidates
        Each warehouse's vector, and its candidate or FREE.
    values
        What each warehouse earns with its retailers, less any penalties.
    profit
        The values plus those of the direct retailers. It omits the part that no design changes.
    """

    rows: Ints
    sites: Floats
    candidates: Ints
    assignment: Ints
    values: Floats
    profit: float

    @property
    def count(self) -> int:
        return len(self.candidates)

    def members(self, warehouse: int) -> Ints:
        return self.rows[self.assignment == warehouse]


def priced_layout(
    pricing: Pricing, rows: Ints, sites: Floats, candidates: Ints, assignment: Ints
) -> Layout:
    """Make a layout with its true profit, less a penalty for each rule that it breaks."""
    warehousing, count = pricing.warehousing, len(candidates)
    served = assignment != DIRECT
    members, homes = rows[served], assignment[served]
    pools = warehousing.pools(by_warehouse(warehousing.pool_terms.take(rows, 1), assignment, count))
    deliveries = pricing.deliveries(sites, candidates, homes, members)
    values = pricing.at(sites, candidates).earnings(pools) - np.bincount(homes, deliveries, count)
    if pricing.rules.capacitated:
        loads = by_warehouse(warehousing.load[None, rows], assignment, count)[0]
        values = values - pricing.overload_penalty(loads, candidates)
    profit = float(values.sum() + pricing.problem.direct_value[rows[~served]].sum())
    return Layout(rows, sites, candidates, assignment, values, profit)


def unserved_retailers(pricing: Pricing, layout: Layout) -> Ints:
    """Return the retailers that are served from too far, against a lock, or beyond a capacity."""
    rules = pricing.rules
    if rules.limit == np.inf and not rules.has_locks and not rules.capacitated:
        return layout.rows[:0]
    served = layout.assignment != DIRECT
    rows, homes = layout.rows[served], layout.assignment[served]
    broken = pricing.is_penalised(pricing.deliveries(layout.sites, layout.candidates, homes, rows))
    loads, capacities = pricing.warehousing.load[rows], rules.capacity[layout.candidates]
    held = by_warehouse(loads[None], homes, layout.count)[0]
    for full in np.flatnonzero(exceeds(held, capacities)):
        broken[homes == full] |= exceeds(np.cumsum(loads[homes == full]), capacities[full])
    return rows[broken]


def assign(
    pricing: Pricing,
    rows: Ints,
    sites: Floats,
    candidates: Ints,
    slopes: Floats,
    weight: float = 1.0,
) -> Ints:
    """Give each retailer its best source with room, and each warehouse at least one retailer.

    `slopes` comes from `PricedSites.slopes`. If `rows` is a sample, each stands for `weight`
    retailers.
    """
    count = len(candidates)
    if not count:
        return np.full(len(rows), DIRECT)
    assignment, costs = _cheapest_sources(pricing, rows, sites, candidates, slopes, weight)
    sizes = np.bincount(assignment + 1, minlength=count + 1)
    sizes[0] = len(rows) + count  # direct shipping may give up its last retailer
    # An empty warehouse takes the retailer that minds least, from a source that can spare one.
    for empty in (sizes[1:] == 0).nonzero()[0]:
        site, candidate = sites[:, [empty]], candidates[[empty]]
        regret = pricing.serving_costs(site, candidate, slopes[:, [empty]], rows)[0] - costs
        regret += pricing.overload_penalty(pricing.warehousing.load[rows], candidate)
        regret[sizes[assignment + 1] < 2] = np.inf
        moved = regret.argmin()
        sizes[assignment[moved] + 1] -= 1
        assignment[moved], sizes[empty + 1] = empty, 1
    return assignment


def _cheapest_sources(
    pricing: Pricing, rows: Ints, sites: Floats, candidates: Ints, slopes: Floats, weight: float
) -> tuple[Ints, Floats]:
    """Return each retailer's cheapest source with room, and its cost from there."""
    count, costs = len(candidates), pricing.direct_costs(rows)
    tables = (
        (some, pricing.serving_costs(sites, candidates, slopes, rows[some]))
        for some in blocks(len(rows), count // 4)
    )
    if pricing.rules.capacitated:
        table = np.vstack([np.hstack([part for _, part in tables]), costs])
        capacities = np.r_[pricing.rules.capacity[candidates], np.inf]
        sources = assign_within(table, weight * pricing.warehousing.load[rows], capacities)
        return np.where(sources == count, DIRECT, sources), table[sources, np.arange(len(rows))]
    assignment = np.full(len(rows), DIRECT)
    for some, table in tables:
        lowest = table.min(axis=0)
        assignment[some] = np.where(lowest <= costs[some], table.argmin(axis=0), DIRECT)
        costs[some] = np.minimum(lowest, costs[some])
    return assignment, costs
