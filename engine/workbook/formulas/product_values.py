"""The engine's own figures for the tables of a report with listed products.

Each has a row for each product and a column for each stock point.
"""

import numpy as np

from engine.arrays import Floats
from engine.costing.freight.tariff import Lanes
from engine.costing.stock.newsvendor import Demand
from engine.plans.assortment import Assortment, Season
from engine.plans.plan import Plan
from engine.plans.problem import Problem
from engine.scenario.tables.design import DIRECT
from engine.workbook.sheets.sourcing_columns import warehouse_numbers

Figures = dict[str, Floats]


def direct_values(problem: Problem) -> Figures:
    """Of each retailer's own stock."""
    assortment, lanes = problem.assortment, problem.lanes.direct()
    values = _season(assortment, problem.demand, lanes, problem.direct)
    bypassing = values["load"] * ~assortment.pooled[:, None]
    return values | {"bypass_charge": _supplier_charges(assortment, lanes, bypassing)}


def delivery_values(plan: Plan, direct: Figures) -> Figures:
    """Of each retailer, under a plan with warehouses."""
    served, lanes = ~plan.stocked_at_retailer, plan.outbound
    load = direct["load"] * served
    charge = np.where(plan.assignment == DIRECT, direct["charge"], direct["bypass_charge"])
    return {
        "source": served * np.array(warehouse_numbers(plan), dtype=np.float64),
        "direct_charge": charge,
        "delivery_charge": _shared(lanes.charge, load, load.sum(axis=0)),
        "delivery_freight": lanes.per_load * load,
    }


def stock_values(plan: Plan) -> Figures:
    """Of each warehouse."""
    operation, assortment = plan.operation, plan.problem.assortment
    assert operation is not None
    values = _season(assortment, operation.pools, operation.inbound, operation.season)
    return values | {
        "freight": values["charge"] + values["load_freight"],
        "margin": assortment.newsvendor.outcome(values["mean"], values["order"], values["short"]),
        "handling": values["load"] * [each.handling_cost for each in plan.premises],
        "out": plan.served * values["chance"],
    }


def result_values(plan: Plan, direct: Figures) -> Figures:
    """Over all stock points, so with one figure for each product."""
    costs, accounts = plan.problem.assortment.newsvendor, plan.products
    mean, order, short = plan.problem.total_demand, plan.product_orders, plan.product_shorts
    direct_freight = direct["load_freight"] * plan.stocked_at_retailer
    inbound = outbound = 0 * direct_freight
    if plan.operation is None:
        direct_freight += direct["charge"]
    else:
        deliveries, inbound = delivery_values(plan, direct), stock_values(plan)["freight"]
        direct_freight += deliveries["direct_charge"]
        outbound = deliveries["delivery_charge"] + deliveries["delivery_freight"]
    return {
        "mean": mean,
        "order": order,
        "short": short,
        "revenue": costs.price[:, 0] * mean,
        "salvage": costs.salvage[:, 0] * (order - mean + short),
        "purchase": costs.unit_cost[:, 0] * order,
        "shortage": costs.shortage_cost[:, 0] * short,
        "direct_freight": direct_freight.sum(axis=1),
        "inbound_freight": inbound.sum(axis=1),
        "outbound_freight": outbound.sum(axis=1),
        "handling": accounts.handling,
        "lane_charges": accounts.lane_charges,
        "profit": accounts.profit,
    }


def _season(assortment: Assortment, demand: Demand, lanes: Lanes, season: Season) -> Figures:
    load, unit_freight = assortment.size * demand.mean, assortment.unit_freight(lanes)
    return {
        "mean": demand.mean,
        "sd": demand.sd,
        "load": load,
        "least_order": demand.floor,
        "distance": lanes.distance[assortment.supplier],
        "ratio": assortment.newsvendor.critical_ratio(unit_freight),
        "order": season.order,
        "chance": assortment.newsvendor.stockout_chance(demand, season.order),
        "short": season.short,
        "load_freight": unit_freight * season.order,
        "charge": _supplier_charges(assortment, lanes, load),
    }


def _supplier_charges(assortment: Assortment, lanes: Lanes, load: Floats) -> Floats:
    charge = np.broadcast_to(lanes.charge, lanes.distance.shape)[assortment.supplier]
    return _shared(charge, load, assortment.supplies.dot(load)[assortment.supplier])


def _shared(charge: Floats | float, load: Floats, lane_load: Floats) -> Floats:
    return charge * load / np.where(lane_load > 0, lane_load, 1)
