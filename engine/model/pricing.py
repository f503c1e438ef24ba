"""What a given plan earns. The searches, the map, the report and the tests all price here."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from engine.model.arrays import Floats, Ints, Point
from engine.model.newsvendor import shortfall
from engine.model.plan import DIRECT, Breakdown, Depot, Plan, Warehouse
from engine.model.problem import EVERYONE, Problem

# Dividing by less demand than this could overflow.
_NO_DEMAND = 1e-100


def price_direct(problem: Problem, **labels: Any) -> Plan:
    lanes = problem.direct
    assignment = np.full(problem.size, DIRECT, dtype=np.intp)
    legs = (lanes.order, lanes.distance, lanes.freight)
    return _assemble(problem, (), assignment, EVERYONE, legs, labels)


def price_warehouse(problem: Problem, depot: Depot, **labels: Any) -> Plan:
    """One warehouse that serves every retailer. `labels` are passed on to `Plan`."""
    warehouse, distances = _stock(problem, depot, EVERYONE)
    legs = (problem.mean, distances, problem.outbound_cost(distances))
    return _assemble(problem, (warehouse,), np.zeros(problem.size, np.intp), None, legs, labels)


def price_at_retailer(problem: Problem, row: int, **labels: Any) -> Plan:
    return price_warehouse(problem, retailer_depot(problem, row), retailer=row, **labels)


def retailer_depot(problem: Problem, row: int) -> Depot:
    retailers, costs = problem.scenario.retailers, problem.scenario.warehouse
    return Depot(retailers.point(row), costs.at_retailer, retailers["name"][row])


def own_depot(problem: Problem, index: int) -> Depot:
    site = problem.scenario.sites[index]
    return Depot(site.point, problem.opening_cost_of(site), site.name)


def price_network(
    problem: Problem, depots: Sequence[Depot], assignment: Ints, **labels: Any
) -> Plan:
    """Any mix of warehouses and direct shipping."""
    lanes = problem.direct
    orders, distances, freight = lanes.order.copy(), lanes.distance.copy(), lanes.freight.copy()
    warehouses = []
    for index, depot in enumerate(depots):
        members = np.flatnonzero(assignment == index)
        warehouse, reach = _stock(problem, depot, members)
        warehouses.append(warehouse)
        orders[members], distances[members] = problem.mean[members], reach
        freight[members] = problem.outbound_cost(reach, members)
    direct = np.flatnonzero(assignment == DIRECT)
    legs = (orders, distances, freight)
    return _assemble(problem, tuple(warehouses), assignment, direct, legs, labels)


def reprice(problem: Problem, plan: Plan, moved: Mapping[int, Point] | None = None) -> Plan:
    """A plan's sites and assignment under other inputs, or with some warehouses `moved`."""
    depots = [
        Depot((moved or {}).get(index, warehouse.point), warehouse.opening_cost, warehouse.name)
        for index, warehouse in enumerate(plan.warehouses)
    ]
    if len(depots) == 1 and DIRECT not in plan.assignment:
        return price_warehouse(problem, depots[0])
    return price_network(problem, depots, plan.assignment)


def _stock(problem: Problem, depot: Depot, members: Any) -> tuple[Warehouse, Floats]:
    site = problem.vector(depot.point)
    distances = problem.geometry.from_site(site, problem.vectors[:, members])
    inbound = float(problem.geometry.between(site, problem.supplier))
    pool = problem.pool(members)
    order = problem.warehouse_order(pool, inbound) if depot.order is None else depot.order
    short, chance = shortfall(pool, order)
    warehouse = Warehouse(
        point=depot.point,
        name=depot.name,
        opening_cost=depot.opening_cost,
        order=float(order),
        retailer_count=len(distances),
        mean=float(pool.mean),
        sd=float(pool.sd),
        short=float(short),
        stockout_chance=float(chance),
        inbound_distance=inbound,
        inbound_freight=float(problem.inbound_cost(order, inbound)),
    )
    return warehouse, distances


def _assemble(
    problem: Problem,
    warehouses: tuple[Warehouse, ...],
    assignment: Ints,
    direct: Any,
    legs: tuple[Floats, Floats, Floats],
    labels: dict[str, Any],
) -> Plan:
    """Total a plan. `direct` indexes the retailers shipped direct, or is None if none are."""
    order = sum(warehouse.order for warehouse in warehouses)
    short = sum(warehouse.short for warehouse in warehouses)
    chances = sum(w.stockout_chance * w.retailer_count for w in warehouses)
    stocked = [warehouse for warehouse in warehouses if warehouse.mean > _NO_DEMAND]
    ratios = sum(w.order / w.mean * w.retailer_count for w in stocked)
    ratio_count = sum(warehouse.retailer_count for warehouse in stocked)
    direct_order = direct_freight = 0.0
    if direct is not None:
        lanes, mean = problem.direct, problem.mean[direct]
        orders, selling = lanes.order[direct], mean > _NO_DEMAND
        direct_order, direct_freight = float(orders.sum()), float(lanes.freight[direct].sum())
        short += float(lanes.short[direct].sum())
        chances += float(lanes.stockout_chance[direct].sum())
        ratios += float(np.divide(orders, mean, out=np.zeros(len(mean)), where=selling).sum())
        ratio_count += int(np.count_nonzero(selling))
    demand = float(problem.pool().mean)
    revenue, salvage, purchase, shortage = problem.newsvendor.terms(
        demand, order + direct_order, short
    )
    breakdown = Breakdown(
        revenue=revenue,
        salvage=salvage,
        purchase=purchase,
        shortage=shortage,
        direct_freight=direct_freight,
        inbound_freight=sum((warehouse.inbound_freight for warehouse in warehouses), 0.0),
        outbound_freight=float(legs[2].sum()) - direct_freight if warehouses else 0.0,
        fixed=problem.unavoidable_cost,
        opening=sum((warehouse.opening_cost for warehouse in warehouses), 0.0),
    )
    return Plan(
        breakdown,
        warehouses,
        assignment,
        *legs,
        total_order=order + direct_order,
        short=short,
        fulfilment=ratios / ratio_count if ratio_count else None,
        fill_rate=max(0.0, 1 - short / demand) if demand > _NO_DEMAND else None,
        stockout_chance=chances / problem.size,
        **labels,
    )
