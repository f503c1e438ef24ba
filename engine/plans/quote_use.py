"""Which of a plan's lanes rest on the planner's own quotes, and how many are estimated."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Flags, Ints
from engine.plans.plan import Plan
from engine.scenario.tables.quotes import NO_END, Quotes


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


@dataclass(frozen=True)
class LanesUsed:
    """The number of lanes that carry something, and the quotes for those that have one."""

    count: int
    quotes: Quotes

    @property
    def quoted(self) -> int:
        return int((~np.isnan(self.quotes.cost)).sum())

    @property
    def measured(self) -> int:
        """The number of lanes with a road distance but no quoted cost."""
        return len(self.quotes) - self.quoted

    @property
    def estimated(self) -> int:
        return self.count - len(self.quotes)

    def to_dict(self) -> dict[str, Any]:
        return {"quoted": self.quotes.to_rows(), "estimated": self.estimated}


def lanes_used(plan: Plan) -> LanesUsed:
    problem, assortment = plan.problem, plan.problem.assortment
    quotes, carried = problem.scenario.quotes, assortment.carried(problem.demand.mean)
    direct = assortment.supplies.dot(plan.stocked_at_retailer & carried) > 0
    inbound = assortment.supplies.dot(plan.served) > 0
    outbound = np.asarray((~plan.stocked_at_retailer & carried).any(axis=0))
    return LanesUsed(
        int(direct.sum() + inbound.sum() + outbound.sum()), quotes.take(rows_in_use(plan))
    )
