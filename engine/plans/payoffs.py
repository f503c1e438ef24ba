"""Who earns what. The wholesale price moves money between the parties and changes no total."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import EVERYONE, TINY, Floats
from engine.costing.stock.policy import Analysis
from engine.plans.plan import Plan
from engine.plans.problem import Problem
from engine.plans.warehousing import by_warehouse
from engine.scenario.tables.design import DIRECT


@dataclass(frozen=True)
class Payoffs:
    """What all the suppliers earn together, and what each retailer earns."""

    supplier: float
    retailers: Floats


def wholesale_prices(problem: Problem) -> Floats | None:
    """Each product's wholesale price, or None if one lacks it or the policy has no use for it."""
    if Analysis.GAINS not in problem.policy.analyses:
        return None
    prices = problem.assortment.figure("wholesale_price")
    return None if np.isnan(prices).any() else prices


def payoffs(problem: Problem, plan: Plan) -> Payoffs | None:
    """Split a plan's profit, or return None unless every product has a wholesale price.

    A retailer that orders a product for itself buys that order at the wholesale price and bears
    the stock risk. From a warehouse it buys only what it sells. The suppliers earn the rest.
    """
    wholesale = wholesale_prices(problem)
    if wholesale is None:
        return None
    price, unit_cost = map(problem.assortment.figure, ("price", "unit_cost"))
    own = problem.policy.margin(problem.direct) + unit_cost * problem.direct.order
    income = np.where(plan.stocked_at_retailer, own, price * problem.demand.mean)
    margins = (income - wholesale * units_bought(plan)).sum(axis=0)
    retailers = margins - plan.freight - problem.fixed_cost
    return Payoffs(plan.profit - float(retailers.sum()), retailers)


def units_bought(plan: Plan) -> Floats:
    """What each retailer expects to buy of each product."""
    return np.where(plan.stocked_at_retailer, plan.problem.direct.order, plan.problem.demand.mean)


def contributions(problem: Problem, plan: Plan) -> Floats:
    """Each retailer's part of the profit, before the supplier's fixed cost.

    A warehouse's margin on each product is shared among its retailers by their expected demand
    for it, and its other costs by their load. If they expect none, the shares are equal.
    """
    parts, operation = problem.direct_profit - problem.fixed_cost, plan.operation
    if operation is None:
        return parts
    served = np.flatnonzero(plan.assignment != DIRECT)
    homes, season, warehousing = plan.assignment[served], operation.season, problem.warehousing
    margins = problem.policy.margin(season)
    amounts = np.vstack([margins, operation.net - margins.sum(axis=0)])
    weights = np.vstack([warehousing.demand.mean, warehousing.load])[:, served] + TINY
    shares = weights / by_warehouse(weights, homes, len(plan.premises))[:, homes]
    outbound = warehousing.outbound_freight(plan.outbound, EVERYONE)[served]
    parts[served] = (amounts[:, homes] * shares).sum(axis=0) - outbound
    parts[served] += problem.served_profit[served] - problem.fixed_cost[served]
    return parts
