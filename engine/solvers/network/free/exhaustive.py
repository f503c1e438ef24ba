"""For a handful of retailers, trying every partition is quicker than searching."""

from collections.abc import Callable

import numpy as np

from engine.scenario.tables.design import DIRECT
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.rules import FREE, Rules
from engine.solvers.network.free.layout import Layout, priced_layout
from engine.solvers.single.warehouse import locate

MOST_RETAILERS = 10


def suits(rules: Rules) -> bool:
    """Whether every partition can be tried.

    The retailers must be few, and no rule may tie one group's site to another's.
    """
    unruled = not (rules.restricted or rules.own_rows or rules.has_locks) and rules.limit == np.inf
    return unruled and rules.problem.size <= MOST_RETAILERS


def best_partitions(pricing: Pricing, give_up: Callable[[], bool]) -> dict[int, Layout]:
    """Return the best layout for each number of warehouses, or none if `give_up` says so first.

    This is dynamic programming over sets of retailers, each held as a bit mask:

        best(S, k) = max over G of value(G) + best(S − G, k − 1)

    G is any subset of S that holds its first retailer, and value(G) is what one warehouse earns
    with G at its best site.
    """
    rules, problem, size = pricing.rules, pricing.problem, pricing.problem.size
    rows, masks = np.arange(size), np.arange(2**size)
    holds = (masks[:, None] >> rows) & 1 == 1
    sites = np.zeros((len(problem.vectors), len(masks)))
    values = np.zeros(len(masks))
    best = np.full((len(masks), size + 1), -np.inf)
    best[0, 0] = 0.0
    first_group = np.zeros(best.shape, dtype=np.intp)
    for mask in masks[1:]:
        if give_up():
            return {}
        members = rows[holds[mask]]
        sites[:, mask] = locate(problem, members).vector
        values[mask] = priced_layout(
            pricing, members, sites[:, [mask]], np.array([FREE]), 0 * members
        ).profit
        groups = masks[(masks & mask == masks) & holds[:, members[0]]]
        options = values[groups, None] + best[mask ^ groups, :-1]
        best[mask, 1:], first_group[mask, 1:] = options.max(axis=0), groups[options.argmax(axis=0)]

    shipped_direct = (
        ~holds @ problem.direct_value
        if rules.allow_direct
        else np.where(masks == masks[-1], 0, -np.inf)
    )
    layouts = {}
    for count in range(rules.least, size + 1):
        rest, assignment, chosen = (
            int((best[:, count] + shipped_direct).argmax()),
            np.full(size, DIRECT),
            [],
        )
        for index in range(count):
            chosen.append(first_group[rest, count - index])
            assignment[holds[chosen[-1]]] = index
            rest ^= chosen[-1]
        layouts[count] = priced_layout(
            pricing, rows, sites[:, chosen], np.full(count, FREE), assignment
        )
    return layouts
