"""The engine's own figure for each formula of the two tables, by the key of its column.

They are stored beside the formulas, for viewers that do not calculate.
"""

from engine.plans.kinds import PlanKind
from engine.plans.payoffs import contributions
from engine.plans.plan import Plan
from engine.solvers.result import Result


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
        assortment = problem.assortment
        unit_freight = assortment.unit_freight(problem.lanes.direct())
        columns |= {
            "variance": problem.demand.sd[0] ** 2,
            "least_order": problem.demand.floor[0],
            "ratio": assortment.newsvendor.critical_ratio(unit_freight)[0],
            "chance": assortment.newsvendor.stockout_chance(problem.demand, problem.direct.order)[
                0
            ],
            "short": problem.direct.short[0],
        }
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
    unit_freight = problem.assortment.unit_freight(problem.lanes.inbound_to([plan.premises[index]]))
    return warehouse_totals(plan, index) | {
        "sd": warehouse.sd,
        "least_order": float(operation.pools.floor[0, index]),
        "distance": warehouse.inbound_distance,
        "ratio": problem.assortment.newsvendor.critical_ratio(unit_freight).item(),
        "chance": warehouse.stockout_chance,
        "out": warehouse.retailer_count * warehouse.stockout_chance,
    }
