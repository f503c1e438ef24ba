"""Who earns what. The wholesale price moves money between the parties and changes no total."""

from dataclasses import dataclass

import numpy as np

from engine.model.arrays import Floats
from engine.model.design import DIRECT
from engine.model.plan import Plan
from engine.model.problem import Problem


@dataclass(frozen=True)
class Payoffs:
    supplier: float
    retailers: Floats


def payoffs(problem: Problem, plan: Plan, wholesale_price: float) -> Payoffs:
    """Split a plan's profit.

    A retailer shipped direct buys its order at the wholesale price and bears the stock risk.
    One served by a warehouse buys only what it sells. The supplier earns the rest.
    """
    costs = problem.assortment.newsvendor
    served = (costs.price - wholesale_price)[:, 0].dot(problem.demand.mean) - plan.freight
    markup = (wholesale_price - costs.unit_cost)[:, 0].dot(problem.direct.order)
    direct = problem.direct_profit - markup
    retailers = np.where(plan.assignment == DIRECT, direct, served) - problem.fixed_cost
    return Payoffs(plan.profit - float(retailers.sum()), retailers)


def contributions(problem: Problem, plan: Plan) -> Floats:
    """Each retailer's part of the profit, before the supplier's fixed cost.

    A warehouse's margin, inbound freight and opening cost are shared among its retailers in
    proportion to their expected demand, or equally if they expect none.
    """
    parts = problem.direct_profit.copy()
    nets = plan.operation.net if plan.operation else np.zeros(0)
    for index, warehouse in enumerate(plan.warehouses):
        members = plan.assignment == index
        if warehouse.mean > 0:
            share = problem.demand.mean[:, members].sum(axis=0) / warehouse.mean
        else:
            share = np.full(warehouse.retailer_count, 1 / max(warehouse.retailer_count, 1))
        parts[members] = nets[index] * share - plan.freight[members]
    return parts - problem.fixed_cost
