"""The engine's own figure for each formula of the two tables, by the key of its column.

They are stored beside the formulas, for viewers that do not calculate.
"""

from engine.arrays import Floats
from engine.costing.freight.tariff import Lanes
from engine.costing.stock.policy import Stock
from engine.plans.assortment import Assortment
from engine.plans.kinds import PlanKind
from engine.plans.payoffs import contributions
from engine.plans.plan import Plan
from engine.solvers.result import Result


def stock_figures(assortment: Assortment, lanes: Lanes, stock: Stock) -> dict[str, Floats]:
    """The figures of any stock, with a row for each product and a column for each stock point."""
    return {
        "mean": stock.demand.mean,
        "sd": stock.demand.sd,
        "least_order": stock.demand.floor,
        **assortment.policy.working_values(stock, assortment.unit_freight(lanes)),
        "order": stock.order,
        "chance": assortment.policy.stockout_chance(stock),
        "short": stock.short,
    }


def retailer_values(result: Result, kind: PlanKind) -> dict[str, list[float]]:
    """For each retailer under a plan. Shipping direct has the figures of its stock too."""
    problem, plan = result.problem, result.plans[kind]
    columns = {
        "order": plan.orders,
        "distance": plan.distances,
        "freight": plan.freight,
        "profit": contributions(problem, plan),
    }
    if kind is PlanKind.DIRECT:
        stock = stock_figures(problem.assortment, problem.lanes.direct(), problem.direct)
        columns |= {key: figures[0] for key, figures in stock.items()}
        columns["variance"] = problem.demand.sd[0] ** 2
    return {key: values.tolist() for key, values in columns.items()}


def warehouse_totals(plan: Plan, index: int) -> dict[str, float]:
    """For all products together."""
    warehouse, operation = plan.warehouses[index], plan.operation
    assert operation is not None
    return {
        "count": warehouse.retailer_count,
        "mean": warehouse.mean,
        "order": warehouse.order,
        "short": warehouse.short,
        "freight": warehouse.inbound_freight,
        "opening": warehouse.opening_cost,
        "net": float(operation.net[index]),
    }


def warehouse_values(result: Result, plan: Plan, index: int) -> dict[str, float]:
    """For a scenario that lists no products."""
    problem, warehouse, operation = result.problem, plan.warehouses[index], plan.operation
    assert operation is not None
    stock = stock_figures(problem.assortment, operation.inbound, operation.season)
    return {
        **{key: float(figures[0, index]) for key, figures in stock.items()},
        **warehouse_totals(plan, index),
        "distance": warehouse.inbound_distance,
        "chance": warehouse.stockout_chance,
        "out": warehouse.retailer_count * warehouse.stockout_chance,
    }
