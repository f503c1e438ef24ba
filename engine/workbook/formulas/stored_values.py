"""The engine's own figure for each formula of the report's tables, by the key of its column.

They are stored beside the formulas, for viewers that do not calculate.
"""

import numpy as np

from engine.arrays import Floats
from engine.costing.freight.tariff import Lanes
from engine.costing.stock.policy import Demand, Stock
from engine.plans.assortment import Assortment, Season
from engine.plans.kinds import PlanKind
from engine.plans.payoffs import contributions
from engine.plans.plan import Plan
from engine.plans.problem import Problem
from engine.scenario.tables.design import DIRECT
from engine.solvers.result import Result
from engine.workbook.sheets.sourcing_columns import warehouse_numbers

# The figures of a table by the keys of their columns.
Figures = dict[str, Floats]


def stock_figures(assortment: Assortment, lanes: Lanes, stock: Stock) -> Figures:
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


def _derived(demand: Demand) -> Figures:
    return {"yearly_mean": demand.mean, "yearly_sd": demand.sd, "variance": demand.sd**2}


def store_values(problem: Problem) -> Figures:
    """The figures of the stock that each store would keep behind a warehouse, if any."""
    stock = problem.policy.store_stock(problem.demand)
    if stock is None:
        return {}
    return stock_figures(problem.assortment, problem.lanes.direct(), stock)


def retailer_values(result: Result, kind: PlanKind) -> dict[str, list[float]]:
    """Each retailer's figures under a plan, with those of its stock if the plan is direct."""
    problem, plan = result.problem, result.plans[kind]
    columns = {
        "order": plan.orders,
        "distance": plan.distances,
        "freight": plan.freight,
        "profit": problem.policy.objective.sign * contributions(problem, plan),
    }
    if kind is PlanKind.DIRECT:
        stock = stock_figures(problem.assortment, problem.lanes.direct(), problem.direct)
        columns |= {key: rows[0] for key, rows in (stock | _derived(problem.demand)).items()}
    return {key: values.tolist() for key, values in columns.items()}


def warehouse_totals(plan: Plan, index: int) -> dict[str, float]:
    """A warehouse's figures for all its products together."""
    warehouse, operation = plan.warehouses[index], plan.operation
    assert operation is not None
    return {
        "count": warehouse.retailer_count,
        "mean": warehouse.mean,
        "order": warehouse.order,
        "short": warehouse.short,
        "freight": warehouse.inbound_freight,
        "opening": warehouse.opening_cost,
        "net": plan.problem.policy.objective.sign * float(operation.net[index]),
    }


def warehouse_values(result: Result, plan: Plan, index: int) -> dict[str, float]:
    """A warehouse's figures in a scenario that lists no products."""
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


def direct_values(problem: Problem) -> Figures:
    """The figures of each retailer's stock of each product, when it is shipped direct."""
    assortment, lanes = problem.assortment, problem.lanes.direct()
    values = _season(assortment, lanes, problem.direct)
    bypassing = values["load"] * ~assortment.pooled[:, None]
    freight = 0 * bypassing
    if problem.bypass is not None:
        freight = _season(assortment, lanes, problem.bypass)["load_freight"]
    charge = _supplier_charges(assortment, lanes, bypassing)
    return values | _derived(problem.demand) | {"bypass_charge": charge, "bypass_freight": freight}


def delivery_values(plan: Plan, direct: Figures) -> Figures:
    """The source and the freight of each retailer's products, under a plan with warehouses."""
    served, lanes = ~plan.stocked_at_retailer, plan.outbound
    load = direct["load"] * served
    is_direct = plan.assignment == DIRECT
    return {
        "source": served * np.array(warehouse_numbers(plan), dtype=np.float64),
        "last_leg": np.where(served, plan.distances, direct["distance"]),
        "direct_charge": np.where(is_direct, direct["charge"], direct["bypass_charge"]),
        "direct_freight": np.where(is_direct, direct["load_freight"], direct["bypass_freight"]),
        "delivery_charge": _shared(lanes.fee, load, load.sum(axis=0)),
        "delivery_freight": lanes.average_cost(load.sum(axis=0)) * load,
    }


def stock_values(plan: Plan) -> Figures:
    """The figures of each warehouse's stock of each product."""
    operation, assortment = plan.operation, plan.problem.assortment
    assert operation is not None
    values = _season(assortment, operation.inbound, operation.season)
    return values | {
        "freight": values["charge"] + values["load_freight"],
        "margin": assortment.policy.objective.sign * assortment.policy.margin(operation.season),
        "handling": values["load"] * [each.handling_cost for each in plan.premises],
        "out": plan.served * values["chance"],
    }


def result_values(plan: Plan, direct: Figures) -> Figures:
    """Each product's figures, added up over all of a plan's stock points."""
    policy, accounts = plan.problem.policy, plan.products
    mean, order, short = plan.problem.total_demand, plan.product_orders, plan.product_shorts
    direct_freight = direct["load_freight"] + direct["charge"]
    inbound = outbound = 0 * direct_freight
    if plan.operation is not None:
        deliveries, inbound = delivery_values(plan, direct), stock_values(plan)["freight"]
        direct_freight = deliveries["direct_freight"] + deliveries["direct_charge"]
        outbound = deliveries["delivery_charge"] + deliveries["delivery_freight"]
    return {
        "mean": mean,
        "order": order,
        "short": short,
        **dict(zip(policy.lines, policy.amounts(plan.holdings), strict=True)),
        "direct_freight": direct_freight.sum(axis=1),
        "inbound_freight": inbound.sum(axis=1),
        "outbound_freight": outbound.sum(axis=1),
        "handling": accounts.handling,
        "lane_charges": accounts.lane_charges,
        "profit": policy.objective.sign * accounts.profit,
    } | _held(plan)


def _held(plan: Plan) -> Figures:
    """Each product's average stock, and its demand at cost, when restocking all year."""
    if not plan.problem.scenario.all_year:
        return {}
    policy = plan.problem.assortment.restocking
    units = policy.total_units(plan.holdings).sum(axis=0)
    cost, demand = policy.unit_cost[:, 0], plan.problem.total_demand
    return {"stock_units": units, "stock_value": cost * units, "demand_value": cost * demand}


def _season(assortment: Assortment, lanes: Lanes, season: Season) -> Figures:
    load = assortment.size * season.demand.mean
    shipped = assortment.policy.shipped(season.demand, season.order)
    average = lanes.average_cost(assortment.loads(shipped))[assortment.supplier]
    return stock_figures(assortment, lanes, season) | {
        "load": load,
        "distance": lanes.distance[assortment.supplier],
        "load_freight": assortment.size * average * shipped,
        "charge": _supplier_charges(assortment, lanes, load),
    }


def _supplier_charges(assortment: Assortment, lanes: Lanes, load: Floats) -> Floats:
    charge = lanes.fee[assortment.supplier]
    return _shared(charge, load, assortment.supplies.dot(load)[assortment.supplier])


def _shared(charge: Floats, load: Floats, lane_load: Floats) -> Floats:
    return charge * load / np.where(lane_load > 0, lane_load, 1)
