"""A plan's results, product by product."""

from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Flags, Floats, Ints
from engine.costing.freight.tariff import Lanes
from engine.costing.stock.policy import Stock, StockPoint
from engine.plans.flows import Flows
from engine.plans.problem import Problem
from engine.scenario.tables.design import DIRECT


class ProductAccounts(NamedTuple):
    """One figure for each product. A lane's fee is shared out by expected load."""

    margin: Floats
    load_freight: Floats
    lane_charges: Floats
    # The lanes in use, for all products together.
    lane_count: int
    handling: Floats

    @property
    def profit(self) -> Floats:
        """The profit before fixed and opening costs, which belong to no product."""
        return self.margin - self.load_freight - self.lane_charges - self.handling


class _Leg(NamedTuple):
    """The lanes of one leg. Each array has a row for each product and a column for each lane end.

    `lane` numbers the lane that each product takes, so products with the same number share one.
    """

    lanes: Lanes
    lane: Ints
    expected_load: Floats
    shipped_load: Floats
    carried: Flags

    def on_its_lane(self, figures: Floats | Flags) -> Floats:
        """For each product, the sum of a figure over all the products that share its lane."""
        takes = self.lane == np.arange(self.lane.max() + 1)[:, None]
        return takes.astype(np.float64).dot(figures)[self.lane]

    def added_freight(self, on_leg: Flags) -> Floats:
        """What each product adds to the leg, given the other products that are now `on_leg`."""
        present = self.carried & on_leg[:, None]
        load = self.shipped_load * on_leg[:, None]
        others, shared = self.on_its_lane(load) - load, self.on_its_lane(present) > present
        with_it = self.lanes.cost(others + self.shipped_load, shared | self.carried)
        return (with_it - self.lanes.cost(others, shared)).sum(axis=1)


def product_accounts(plan: Flows) -> ProductAccounts:
    problem, policy = plan.problem, plan.problem.policy
    legs, pooled = [_direct_leg(problem, plan.stocked_at_retailer)], problem.demand.mean[:, :0]
    if plan.operation is not None:
        legs += _warehouse_legs(plan, plan.operation.season, ~plan.stocked_at_retailer)
        pooled = plan.operation.pools.mean
    load_freight, charges = np.zeros((2, problem.assortment.count))
    lane_count = 0
    for leg in legs:
        weights = (leg.expected_load + TINY) * leg.carried
        lane_weights = leg.on_its_lane(weights)
        charges += (leg.lanes.fee * weights / (lane_weights + TINY**2)).sum(axis=1)
        average = leg.lanes.average_cost(leg.on_its_lane(leg.shipped_load))
        load_freight += (average * leg.shipped_load).sum(axis=1)
        _, one_of_each_lane = np.unique(leg.lane, return_index=True)
        lane_count += int(np.count_nonzero(lane_weights[one_of_each_lane]))
    margin = np.dot([line.sign for line in policy.lines.values()], policy.amounts(plan.holdings))
    return ProductAccounts(margin, load_freight, charges, lane_count, _handling(plan, pooled))


def warehouse_gains(plan: Flows) -> Floats:
    """What each product earns by going through the warehouses rather than direct.

    The design and the other products' routes stay as they are, so this is the change in the
    plan's profit when that one product is switched. It can be negative.
    """
    problem, assortment, policy = plan.problem, plan.problem.assortment, plan.problem.policy
    if plan.operation is None:
        return np.zeros(assortment.count)
    served = np.broadcast_to(plan.assignment != DIRECT, problem.demand.mean.shape)
    groups = [np.flatnonzero(plan.assignment == index) for index in range(len(plan.premises))]
    pools = problem.warehousing_of(problem.demand).pools_of(groups)
    pooled = assortment.season(StockPoint.WAREHOUSE, pools, plan.operation.inbound)
    at_retailers = -policy.margin(problem.direct)
    if (stores := policy.store_stock(problem.demand)) is not None:
        at_retailers += policy.margin(stores)
    gains = policy.margin(pooled).sum(axis=1) - _handling(plan, pools.mean)
    gains += (at_retailers * served).sum(axis=1)
    for leg in _warehouse_legs(plan, pooled, served):
        gains -= leg.added_freight(assortment.pooled)
    return gains + _direct_leg(problem, served).added_freight(~assortment.pooled)


def _handling(plan: Flows, pooled: Floats) -> Floats:
    costs = [premises.handling_cost for premises in plan.premises]
    return plan.problem.assortment.size[:, 0] * pooled.dot(costs)


def _supply_leg(problem: Problem, lanes: Lanes, stock: Stock, taken: Flags | bool) -> _Leg:
    """The lanes from the suppliers to a stock, for the part of it that is `taken` this way."""
    assortment, mean = problem.assortment, stock.demand.mean
    size, shipped = assortment.size, problem.policy.shipped(stock.demand, stock.order) * taken
    lane, carried = assortment.supplier, assortment.carried(mean) & taken
    return _Leg(lanes[lane], lane, size * mean, size * shipped, carried)


def _direct_leg(problem: Problem, taken: Flags) -> _Leg:
    return _supply_leg(problem, problem.lanes.direct(), problem.direct, taken)


def _warehouse_legs(plan: Flows, stock: Stock, delivered: Flags) -> list[_Leg]:
    """The inbound and the outbound leg. All products share a retailer's one outbound lane."""
    assert plan.operation is not None
    assortment, mean = plan.problem.assortment, plan.problem.demand.mean
    load, carried = assortment.size * mean, assortment.carried(mean) & delivered
    return [
        _supply_leg(plan.problem, plan.operation.inbound, stock, True),
        _Leg(plan.outbound, 0 * assortment.supplier, load, load * delivered, carried),
    ]
