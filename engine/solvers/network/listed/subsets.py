"""For a handful of retailers, every set of them is priced at every site. That is exact."""

import numpy as np

from engine.arrays import Ints
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.listed.cost_table import CostTable
from engine.solvers.rule_checks import exceeds

MOST_RETAILERS = 10
# The work is a step for each set with each of its subsets, at each site. This is the most allowed.
_MOST_PAIRS = 1_000_000


def suits(table: CostTable) -> bool:
    """Whether there are few enough retailers and sites to price every set at every site."""
    pairs = table.site_count * max(
        3**table.size, 500, 2**table.size * table.problem.assortment.count
    )
    return table.size <= MOST_RETAILERS and pairs <= _MOST_PAIRS


def best_by_count(table: CostTable) -> dict[int, list[Ints]]:
    """Return each retailer's candidate in the best networks, for each number that can work.

    This is dynamic programming over the sites in turn, with each set of retailers as a bit mask:

        best(j, k, S) = min(best(j − 1, k, S), min over G of cost(j, G) + best(j − 1, k − 1, S − G))

    best(j, k, S) is the least cost of serving S from k of the first j sites, or direct. G is any
    subset of S that is not empty. A kept site must take the second option.

    Under a limit on changes, the table also counts how many of the k are today's sites that could
    have closed. There is then a best network for each such count, and the caller judges them.
    """
    size, masks = table.size, np.arange(2**table.size)
    holds = (masks[:, None] >> np.arange(size)) & 1 == 1
    sums = table.warehousing.pool_terms.dot(holds.T)
    wholes, parts = np.nonzero((masks[:, None] & masks == masks) & (masks > 0))
    starts, rests = np.searchsorted(wholes, masks[1:]), wholes ^ parts
    is_today = np.isin(np.arange(table.site_count), table.rules.closable).astype(int)
    best = np.full((min(is_today.sum(), size) + 1, size + 1, len(masks)), np.inf)
    best[0, 0] = np.where(holds, table.direct, 0.0).sum(axis=1)
    stages, pool_costs = [best], []
    for site in range(table.site_count):
        costs = table.stock_costs(np.full(len(masks), site), sums)
        costs += np.where(holds, table.delivery[site], 0.0).sum(axis=1)
        costs[exceeds(holds.dot(table.load), table.capacity[site])] = np.inf
        opened = np.full(best.shape, np.inf)
        for before, after in zip(best, opened[is_today[site] :], strict=False):
            after[1:, 1:] = np.minimum.reduceat(before[:-1, rests] + costs[parts], starts, axis=1)
        best = opened if site < table.kept else np.minimum(best, opened)
        stages.append(best)
        pool_costs.append(costs)

    found: dict[int, list[Ints]] = {}
    for today, total in np.argwhere(np.isfinite(best[..., -1])).tolist():
        choices, count, left = np.full(size, DIRECT), total, masks[-1]
        for site in reversed(range(table.site_count)):
            state = today, count, left
            if site < table.kept or stages[site + 1][state] < stages[site][state]:
                options, today, count = parts[wholes == left], today - is_today[site], count - 1
                costs = stages[site][today, count, left ^ options] + pool_costs[site][options]
                part = options[costs.argmin()]
                choices[holds[part]], left = site, left ^ part
        found.setdefault(total, []).append(choices)
    return found
