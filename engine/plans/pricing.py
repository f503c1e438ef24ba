"""What a given design earns. The searches, the map, the report and the tests all price here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import EVERYONE, Floats, Rows, added
from engine.costing.stock.policy import Holdings, Stock, selling
from engine.plans.assortment import Season
from engine.plans.breakdown import Breakdown
from engine.plans.flows import by_product
from engine.plans.plan import Plan, Status
from engine.plans.problem import Problem
from engine.plans.warehousing import Operation
from engine.scenario.tables.design import DIRECT, Design, Premises, Site


class _Arrivals(NamedTuple):
    """What reaches the retailers of some rows, over what distance, and the freight on it."""

    rows: Rows
    units: Floats
    distance: Floats
    freight: Floats


def price_warehouse(
    problem: Problem, site: Site, status: Status = "priced", orders: Floats | None = None
) -> Plan:
    """Price one warehouse that serves every retailer."""
    return price(problem, Design.single(problem.scenario, site), status, orders)


def price(
    problem: Problem, design: Design, status: Status = "priced", orders: Floats | None = None
) -> Plan:
    """Price any mix of warehouses and direct shipping.

    Each warehouse takes its best order, unless `orders` has a column for each.
    """
    design = design.fitted(problem.scenario)
    premises = tuple(site.premises(problem.scenario) for site in design.sites)
    direct, members = _groups(design)
    arrivals = [_deliveries(problem, *pair) for pair in zip(premises, members, strict=True)]
    operation = _operation(problem, premises, arrivals, orders) if premises else None
    shipped_direct = []
    if direct is not None:
        shipped_direct.append(season := problem.direct.at(direct))
        arrivals.append(_direct_shipments(problem, season, direct))
    units, distances, freight = _by_retailer(problem, arrivals)
    if premises and problem.bypass is not None:
        shipped_direct.append(season := problem.bypass.only(design.sources != DIRECT))
        units, freight = units + added(season.order), freight + added(season.freight)
    holdings = _holdings(problem, design, operation, shipped_direct)
    breakdown = _breakdown(problem, holdings, operation, shipped_direct)
    return Plan(
        problem, design, premises, operation, holdings, units, distances, freight, breakdown, status
    )


def _groups(design: Design) -> tuple[Rows | None, list[Rows]]:
    """The retailers shipped direct, if any, and those of each warehouse."""
    if not design.sites:
        return EVERYONE, []
    if len(design.sites) == 1 and design.sources.min() == 0:
        return None, [EVERYONE]
    direct = np.flatnonzero(design.sources == DIRECT)
    members: list[Rows] = [np.flatnonzero(design.sources == k) for k in range(len(design.sites))]
    return direct if len(direct) else None, members


def _deliveries(problem: Problem, premises: Premises, rows: Rows) -> _Arrivals:
    lanes = problem.lanes.outbound_from(premises, rows)
    freight = problem.warehousing.outbound_freight(lanes, rows)
    return _Arrivals(rows, problem.warehousing.units[rows], lanes.distance, freight)


def _direct_shipments(problem: Problem, season: Season, rows: Rows) -> _Arrivals:
    distances = problem.lanes.direct_distance[:, rows]
    distance = problem.assortment.lane_distance(distances, season.demand.mean)
    return _Arrivals(rows, added(season.order), distance, added(season.freight))


def _by_retailer(problem: Problem, parts: Sequence[_Arrivals]) -> Sequence[Floats]:
    """The units, the distance and the freight of every retailer, in the scenario's order."""
    if len(parts) == 1:
        return parts[0][1:]
    merged = np.empty((3, problem.size))
    for part in parts:
        merged[:, part.rows] = part[1:]
    return list(merged)


def _operation(
    problem: Problem,
    premises: Sequence[Premises],
    deliveries: Sequence[_Arrivals],
    orders: Floats | None,
) -> Operation:
    """Stock the warehouses for their deliveries. Nothing is sent to one that serves nobody."""
    warehousing, inbound = problem.warehousing, problem.lanes.inbound_to(premises)
    if not all(occupied := [len(each.units) > 0 for each in deliveries]):
        inbound = inbound.only(np.array(occupied))
    handling = [
        site.handling_cost and site.handling_cost * warehousing.load[each.rows].sum()
        for site, each in zip(premises, deliveries, strict=True)
    ]
    return warehousing.operate(
        warehousing.pools_of([each.rows for each in deliveries]),
        inbound,
        np.array([each.freight.sum() for each in deliveries]),
        np.array([site.opening_cost for site in premises]),
        np.array(handling),
        orders,
    )


def _holdings(
    problem: Problem, design: Design, operation: Operation | None, shipped_direct: Sequence[Season]
) -> Holdings:
    """Gather a plan's stocks, and add up their orders and what their customers find missing."""
    stocks: list[Stock] = [*([] if operation is None else [operation.season]), *shipped_direct]
    if operation is not None and problem.stores is not None:
        served = design.sources != DIRECT
        stocks.append(problem.stores if served.all() else problem.stores.only(served))
    order = by_product([stock.order for stock in stocks])
    short = by_product([stock.short for stock in selling(stocks)])
    return Holdings(stocks, problem.total_demand, order, short)


def _breakdown(
    problem: Problem,
    holdings: Holdings,
    operation: Operation | None,
    shipped_direct: Sequence[Season],
) -> Breakdown:
    inbound = outbound = opening = handling = 0.0
    if operation is not None:
        inbound, outbound = _total(operation.season.freight), _total(operation.outbound_freight)
        opening, handling = _total(operation.opening_cost), _total(operation.handling)
    stock, margin, policy = {}, 0.0, problem.policy
    for (key, line), row in zip(
        policy.lines.items(), policy.amounts(holdings).tolist(), strict=True
    ):
        stock[key] = sum(row)
        margin += line.sign * stock[key]
    return Breakdown(
        stock=stock,
        stock_margin=margin,
        direct_freight=sum([float(season.freight.sum()) for season in shipped_direct], 0.0),
        inbound_freight=inbound,
        outbound_freight=outbound,
        fixed=problem.unavoidable_cost,
        opening=opening,
        handling=handling,
    )


def _total(figures: Floats | float) -> float:
    """Python adds up the few figures of some warehouses faster than NumPy does."""
    return figures if isinstance(figures, float) else sum(figures.ravel().tolist(), 0.0)
