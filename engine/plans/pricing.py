"""What a given design earns. The searches, the map, the report and the tests all price here."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from engine.arrays import EVERYONE, Floats, Rows, added
from engine.plans.assortment import Season
from engine.plans.plan import Breakdown, Plan, Status
from engine.plans.problem import Problem
from engine.scenario.tables.design import DIRECT, Design, Premises, Site


class _Arrivals(NamedTuple):
    """What reaches some retailers, over what distance, and the freight on it."""

    units: Floats
    distance: Floats
    freight: Floats


def price_warehouse(
    problem: Problem, site: Site, status: Status = "priced", orders: Floats | None = None
) -> Plan:
    """One warehouse that serves every retailer."""
    return price(problem, Design.single(problem.scenario, site), status, orders)


def price(
    problem: Problem, design: Design, status: Status = "priced", orders: Floats | None = None
) -> Plan:
    """Any mix of warehouses and direct shipping. With no `orders`, each takes its best."""
    design = design.fitted(problem.scenario)
    premises = tuple(site.premises(problem.scenario) for site in design.sites)
    direct, members = _groups(design)
    arrivals = [
        (rows, _deliveries(problem, each, rows))
        for each, rows in zip(premises, members, strict=True)
    ]
    seasons, operation = [], None
    direct_freight = inbound_freight = 0.0
    outbound = [float(delivered.freight.sum()) for _, delivered in arrivals]
    opening = [each.opening_cost for each in premises]
    handling = [
        each.handling_cost and each.handling_cost * float(problem.warehousing.load[rows].sum())
        for each, rows in zip(premises, members, strict=True)
    ]
    if premises:
        warehousing, inbound = problem.warehousing, problem.lanes.inbound_to(premises)
        if not all(occupied := [len(delivered.units) > 0 for _, delivered in arrivals]):
            inbound = inbound._replace(charge=inbound.charges(np.array(occupied)))
        pools = warehousing.pools_of(members)
        operation = warehousing.operate(
            pools, inbound, np.array(outbound), np.array(opening), np.array(handling), orders
        )
        seasons.append(operation.season)
        inbound_freight = float(operation.season.freight.sum())
    if direct is not None:
        season = Season(*(figures[:, direct] for figures in problem.direct))
        seasons.append(season)
        arrivals.append((direct, _direct_shipments(problem, season, direct)))
        direct_freight = float(season.freight.sum())
    merged = _merged(problem, arrivals)
    if premises and problem.bypass is not None:
        served = design.sources != DIRECT
        season = Season(*(figures * served for figures in problem.bypass))
        seasons.append(season)
        units, freight = season.order.sum(axis=0), season.freight.sum(axis=0)
        merged = _Arrivals(merged.units + units, merged.distance, merged.freight + freight)
        direct_freight += float(freight.sum())

    order = reduce(np.add, (season.order.sum(axis=1) for season in seasons))
    short = reduce(np.add, (season.short.sum(axis=1) for season in seasons))
    terms = problem.assortment.newsvendor.terms(problem.total_demand, order, short)
    breakdown = Breakdown(
        *terms,
        direct_freight=direct_freight,
        inbound_freight=inbound_freight,
        outbound_freight=sum(outbound, 0.0),
        fixed=problem.unavoidable_cost,
        opening=sum(opening, 0.0),
        handling=sum(handling, 0.0),
    )
    return Plan(problem, design, premises, operation, breakdown, order, short, *merged, status)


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
    return _Arrivals(problem.warehousing.units[rows], lanes.distance, freight)


def _direct_shipments(problem: Problem, season: Season, rows: Rows) -> _Arrivals:
    distances, mean = problem.lanes.direct_distance[:, rows], problem.demand.mean[:, rows]
    distance = problem.assortment.lane_distance(distances, mean)
    return _Arrivals(added(season.order), distance, added(season.freight))


def _merged(problem: Problem, parts: Sequence[tuple[Rows, _Arrivals]]) -> _Arrivals:
    if len(parts) == 1:
        return parts[0][1]
    merged = np.empty((len(_Arrivals._fields), problem.size))
    for rows, arrivals in parts:
        merged[:, rows] = arrivals
    return _Arrivals(*merged)
