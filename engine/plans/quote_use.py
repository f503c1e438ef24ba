"""Which quoted lanes a plan uses."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints
from engine.plans.plan import Plan
from engine.scenario.tables.quotes import NO_END


class QuotedArrivals(NamedTuple):
    """For each retailer, whether a lane that it is served by has this figure quoted."""

    cost: Flags
    distance: Flags


def lanes_in_use(plan: Plan, product: int | None = None) -> Flags:
    """For each of the scenario's quoted lanes, whether it carries this product, or any."""
    used = np.zeros(len(plan.problem.scenario.quotes), dtype=bool)
    used[rows_in_use(plan, product)] = True
    return used


def rows_in_use(plan: Plan, product: int | None = None) -> Ints:
    """The rows of the quoted lanes that carry this product, or any, in the table's order.

    A result holds a plan for each own site, so only the lanes of the plan's sites are looked at.
    """
    problem, scenario = plan.problem, plan.problem.scenario
    assortment = problem.assortment
    # Each table has a spare last entry, which is the one that NO_END and DIRECT look up.
    direct = np.zeros((len(scenario.suppliers) + 1, problem.size + 1), dtype=bool)
    inbound = np.zeros((len(scenario.suppliers) + 1, len(scenario.sites) + 1), dtype=bool)
    delivered = np.zeros(problem.size, dtype=bool)
    sites = np.array([*(_row(each.own_site) for each in plan.premises), NO_END])[plan.assignment]
    carried = np.broadcast_to(assortment.carried(problem.demand.mean), problem.demand.mean.shape)
    for row, supplier in enumerate(assortment.supplier.tolist()):
        if product in (None, row):
            pooled = carried[row] & ~plan.stocked_at_retailer[row] & (sites != NO_END)
            direct[supplier, :-1] |= carried[row] & plan.stocked_at_retailer[row]
            inbound[supplier, sites[pooled]] = True
            delivered |= pooled
    rows = scenario.quotes.rows_at(np.unique(np.append(sites, NO_END)).tolist())
    quotes = scenario.quotes.take(rows)
    source = np.append(np.where(delivered, sites, NO_END), NO_END)[quotes.retailer]
    outbound = (source == quotes.site) & (source != NO_END)
    return rows[
        direct[quotes.supplier, quotes.retailer] | inbound[quotes.supplier, quotes.site] | outbound
    ]


def quoted_arrivals(plan: Plan, product: int | None = None) -> QuotedArrivals:
    quotes = plan.problem.scenario.quotes
    flags = np.zeros((2, plan.problem.size), dtype=bool)
    if quotes:
        arriving = lanes_in_use(plan, product) & (quotes.retailer != NO_END)
        for own, figures in zip(flags, (quotes.cost, quotes.distance), strict=True):
            own[quotes.retailer[arriving & ~np.isnan(figures)]] = True
    return QuotedArrivals(*flags)


def _row(own_site: int | None) -> int:
    return NO_END if own_site is None else own_site
