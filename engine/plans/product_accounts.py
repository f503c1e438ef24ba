"""A plan's results, product by product."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from engine.arrays import TINY, Flags, Floats, Ints
from engine.costing.freight.tariff import Lanes
from engine.plans.problem import Problem
from engine.scenario.tables.design import DIRECT

if TYPE_CHECKING:
    from engine.plans.plan import Plan


class ProductAccounts(NamedTuple):
    """One figure for each product. A lane's charge is shared out by expected load."""

    margin: Floats
    load_freight: Floats
    lane_charges: Floats
    # The lanes in use, for all products together.
    lane_count: int
    handling: Floats

    @property
    def profit(self) -> Floats:
        """Before the fixed and opening costs, which belong to no product."""
        return self.margin - self.load_freight - self.lane_charges - self.handling


class _Leg(NamedTuple):
    """Lanes with a column for each end, and the products on them.

    `lane` gives the row of `lanes` that each product takes. `units` pay the freight on load.
    """

    lanes: Lanes
    lane: Ints
    mean: Floats
    units: Floats
    carried: Flags

    def total(self, figures: Floats | Flags) -> Floats:
        """Each lane's sum of a figure over its products."""
        takes = self.lane == np.arange(len(self.lanes.distance))[:, None]
        return takes.astype(np.float64).dot(figures)

    @property
    def charge(self) -> Floats:
        """The charge of each product's lane."""
        return np.broadcast_to(self.lanes.charge, self.lanes.distance.shape)[self.lane]

    def load_freight(self, size: Floats) -> Floats:
        return (self.lanes.per_load[self.lane] * self.units).sum(axis=1) * size[:, 0]


def product_accounts(plan: "Plan") -> ProductAccounts:
    problem, size = plan.problem, plan.problem.assortment.size
    legs = [_direct_leg(problem, plan.stocked_at_retailer)]
    if plan.operation is not None:
        pools, order = plan.operation.pools, plan.operation.season.order
        legs += _warehouse_legs(plan, pools.mean, order, ~plan.stocked_at_retailer)
    load_freight, charges = np.zeros((2, problem.assortment.count))
    lane_count = 0
    for leg in legs:
        weights = (size * leg.mean + TINY) * leg.carried
        lane_weights = leg.total(weights)
        charges += (leg.charge * weights / (lane_weights[leg.lane] + TINY**2)).sum(axis=1)
        load_freight += leg.load_freight(size)
        lane_count += int(np.count_nonzero(lane_weights))
    totals = (problem.total_demand, plan.product_orders, plan.product_shorts)
    margin = problem.assortment.newsvendor.outcome(*(each[:, None] for each in totals))[:, 0]
    pooled = problem.demand.mean[:, :0] if plan.operation is None else plan.operation.pools.mean
    return ProductAccounts(margin, load_freight, charges, lane_count, _handling(plan, pooled))


def warehouse_gains(plan: "Plan") -> Floats:
    """What each product earns by going through the warehouses rather than direct.

    The design and the other products' routes stay as they are, so this is the change in the
    plan's profit when that one product is switched. It can be negative.
    """
    problem, assortment = plan.problem, plan.problem.assortment
    if plan.operation is None:
        return np.zeros(assortment.count)
    served = np.broadcast_to(plan.assignment != DIRECT, problem.demand.mean.shape)
    groups = [np.flatnonzero(plan.assignment == index) for index in range(len(plan.premises))]
    pools = problem.warehousing_of(problem.demand).pools_of(groups)
    pooled, direct = assortment.season(pools, plan.operation.inbound), problem.direct
    outcome = assortment.newsvendor.outcome
    gains = outcome(pools.mean, pooled.order, pooled.short).sum(axis=1) - _handling(
        plan, pools.mean
    )
    gains -= (outcome(problem.demand.mean, direct.order, direct.short) * served).sum(axis=1)
    for leg in _warehouse_legs(plan, pools.mean, pooled.order, served):
        gains -= _added_freight(leg, assortment.size, assortment.pooled)
    return gains + _added_freight(_direct_leg(problem, served), assortment.size, ~assortment.pooled)


def _handling(plan: "Plan", pooled: Floats) -> Floats:
    costs = [premises.handling_cost for premises in plan.premises]
    return plan.problem.assortment.size[:, 0] * pooled.dot(costs)


def _added_freight(leg: _Leg, size: Floats, on_leg: Flags) -> Floats:
    """What each product adds to a leg that carries the others of those now `on_leg`."""
    present = leg.carried & on_leg[:, None]
    alone = leg.carried & (leg.total(present)[leg.lane] == present)
    return leg.load_freight(size) + (leg.charge * alone).sum(axis=1)


def _direct_leg(problem: Problem, shipped: Flags) -> _Leg:
    assortment, mean = problem.assortment, problem.demand.mean
    orders, carried = problem.direct.order * shipped, assortment.carried(mean) & shipped
    return _Leg(problem.lanes.direct(), assortment.supplier, mean, orders, carried)


def _warehouse_legs(plan: "Plan", pooled: Floats, orders: Floats, delivered: Flags) -> list[_Leg]:
    """The inbound and the outbound lanes."""
    assert plan.operation is not None
    assortment, mean = plan.problem.assortment, plan.problem.demand.mean
    distance, charge, per_load = plan.outbound
    outbound, one_lane = Lanes(distance[None], charge, per_load[None]), 0 * assortment.supplier
    return [
        _Leg(
            plan.operation.inbound, assortment.supplier, pooled, orders, assortment.carried(pooled)
        ),
        _Leg(outbound, one_lane, mean, mean * delivered, assortment.carried(mean) & delivered),
    ]
