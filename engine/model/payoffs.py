"""Who earns what. The wholesale price moves money between the parties and changes no total."""

from dataclasses import dataclass

import numpy as np

from engine.model.arrays import Floats
from engine.model.plan import DIRECT, Plan, Warehouse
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
    costs = problem.newsvendor
    served = (costs.price - wholesale_price) * problem.mean - plan.freight
    direct = problem.direct_profit - (wholesale_price - costs.unit_cost) * plan.orders
    retailers = np.where(plan.assignment == DIRECT, direct, served) - problem.fixed_cost
    return Payoffs(plan.profit - float(retailers.sum()), retailers)


def contributions(problem: Problem, plan: Plan) -> Floats:
    """Each retailer's part of the profit, before the supplier's fixed cost.

    A warehouse's margin, inbound freight and opening cost are shared among its retailers in
    proportion to their expected demand, or equally if they expect none.
    """
    parts = problem.direct_profit.copy()
    for index, warehouse in enumerate(plan.warehouses):
        members = plan.assignment == index
        if warehouse.mean > 0:
            share = problem.mean[members] / warehouse.mean
        else:
            share = np.full(warehouse.retailer_count, 1 / max(warehouse.retailer_count, 1))
        parts[members] = warehouse_net(problem, warehouse) * share - plan.freight[members]
    return parts - problem.fixed_cost


def warehouse_net(problem: Problem, warehouse: Warehouse) -> float:
    """What a warehouse earns before its deliveries."""
    margin = problem.newsvendor.outcome(warehouse.mean, warehouse.order, warehouse.short)
    return float(margin - warehouse.inbound_freight - warehouse.opening_cost)
