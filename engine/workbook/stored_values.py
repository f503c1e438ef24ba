"""The engine's own figure for each formula of the two tables, by the key of its column.

They are stored beside the formulas, for viewers that do not calculate.
"""

import numpy as np

from engine.model.kinds import PlanKind
from engine.model.payoffs import contributions, warehouse_net
from engine.model.plan import Plan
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
        scenario, lanes = result.scenario, problem.direct
        rates = scenario.retailers.or_default("direct_rate", scenario.freight.direct.rate)
        ratio = problem.newsvendor.critical_ratio(problem.tariff.per_unit(rates, lanes.distance))
        columns |= {
            "variance": problem.sd**2,
            "least_order": problem.floor,
            "ratio": np.broadcast_to(ratio, rates.shape),
            "chance": lanes.stockout_chance,
            "short": lanes.short,
        }
    return {key: values.tolist() for key, values in columns.items()}


def warehouse_values(result: Result, plan: Plan, index: int) -> dict[str, float]:
    problem, warehouse = result.problem, plan.warehouses[index]
    rate = result.scenario.freight.inbound.rate
    freight_per_unit = problem.tariff.per_unit(rate, warehouse.inbound_distance)
    return {
        "count": warehouse.retailer_count,
        "mean": warehouse.mean,
        "sd": warehouse.sd,
        "least_order": float(problem.pool(plan.assignment == index).floor),
        "distance": warehouse.inbound_distance,
        "ratio": float(problem.newsvendor.critical_ratio(freight_per_unit)),
        "order": warehouse.order,
        "chance": warehouse.stockout_chance,
        "short": warehouse.short,
        "freight": warehouse.inbound_freight,
        "opening": warehouse.opening_cost,
        "net": warehouse_net(problem, warehouse),
        "out": warehouse.retailer_count * warehouse.stockout_chance,
    }
