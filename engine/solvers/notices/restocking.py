"""Warnings about the stock and the inbound trucks of a plan that is restocked all year."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import HALF_A_CENT, Floats
from engine.costing.stock.policy import StockPoint
from engine.errors import some_of
from engine.plans.plan import Plan
from engine.solvers.notices.inputs import some_names
from engine.solvers.notices.products import figure_key, naming
from engine.solvers.result import Notice, Remedy, Result
from engine.solvers.rule_checks import warehouse_label

# The growth of a deviation with time, if periods are independent.
_INDEPENDENT = 0.5
# Up to this service level there is no safety stock.
_EVEN_CHANCE = 0.5


def restocking_notices(result: Result) -> Iterator[Notice]:
    if result.advised is not None:
        yield from _truck_notices(result.best)
    if not result.scenario.freight_only:
        yield from _safety_notices(result)
        if result.advised is not None:
            yield from _slow_mover_notices(result.best)


def empty_truck_costs(plan: Plan) -> Floats:
    """What whole trucks would add in a year to each inbound lane that fills under half of one.

    There is a row for each supplier and a column for each warehouse. A quoted lane adds nothing.
    Where a truck has no price, it is taken to cost what the inbound rate makes of a full one.
    """
    problem, operation = plan.problem, plan.operation
    freight, truck = problem.scenario.freight, problem.scenario.freight.truck
    if operation is None or truck.load is None or freight.mode != "quantity_distance":
        return np.zeros((0, 0))
    load = plan.delivery_loads
    thin = (load > 0) & (load < truck.load / 2)
    if quoted := problem.lanes.inbound_quotes([each.own_site for each in plan.premises]):
        thin &= np.isnan(quoted.cost)
    whole = truck.rate or freight.inbound.rate * truck.load
    unpaid = np.maximum(whole - freight.inbound.rate * load, 0.0)
    return thin * unpaid * operation.inbound.distance * problem.scenario.deliveries("inbound")


def trucks_undo_saving(result: Result) -> bool:
    """Whether the advised plan would trail the baseline, if both paid for whole inbound trucks."""
    if not result.scenario.all_year or result.advised is None:
        return False
    plan, baseline = result.best, result.plans[result.baseline]
    unpaid = empty_truck_costs(plan).sum() - empty_truck_costs(baseline).sum()
    return bool(0 < plan.profit - baseline.profit < unpaid)


def _truck_notices(plan: Plan) -> Iterator[Notice]:
    costs = empty_truck_costs(plan)
    if costs.sum() < HALF_A_CENT:
        return
    indexes = np.flatnonzero(costs.any(axis=0)).tolist()
    yield Notice(
        "freight.inbound.rate",
        f"Deliveries to {some_of([warehouse_label(plan, index) for index in indexes])} fill under "
        "half a truck, so the inbound rate is too kind. Paying for whole trucks would add "
        "{amount} a year to this plan.",
        amount=float(costs.sum()),
    )


def _safety_notices(result: Result) -> Iterator[Notice]:
    """Say if the inputs ask for no safety stock, or if it rests on independent periods."""
    scenario, policy = result.scenario, result.problem.assortment.restocking
    low = np.flatnonzero(policy.service_level <= _EVEN_CHANCE).tolist()
    if not scenario.retailers.sds.any():
        yield Notice(
            "retailers.sd",
            "No retailer has a deviation, so no plan holds safety stock or ever runs out. Fill in "
            "the retailers' Deviation column, or import a sales history.",
        )
    elif low:
        keys = [figure_key(scenario, row, "service_level") for row in low]
        text = (
            f"{naming(scenario, low)}A service level of 50% or less asks for no safety stock, so "
            "about every other delivery comes after the stock has run out."
        )
        yield Notice(keys[0], text, Remedy("Use 95%", dict.fromkeys(keys, 0.95)))
    elif (
        scenario.history is None
        and (policy.error_growth == _INDEPENDENT).any()
        and result.best.breakdown.stock["safety_stock"] >= HALF_A_CENT
    ):
        yield Notice(
            "restocking.error_growth",
            "The deviations assume independent periods. Real ones are often 1.2 to 2.5 times "
            "larger, and the safety stock would then have to be that much larger too. Import a "
            "sales history to measure them.",
        )


def _slow_mover_notices(plan: Plan) -> Iterator[Notice]:
    """Warn of retailers that hold their own stock of something that they seldom sell.

    The sign of that, in any unit, is a deviation over the cover that exceeds the demand.
    """
    problem, products = plan.problem, plan.problem.scenario.products
    policy, slow = problem.assortment.restocking, np.zeros(problem.demand.mean.shape, dtype=bool)
    at_retailer = plan.stocked_at_retailer
    for point, held in ((StockPoint.DIRECT, at_retailer), (StockPoint.STORE, ~at_retailer)):
        if point in policy.cycles and held.any():
            mean, sd = policy.over_cover(point, problem.demand)
            slow |= held & (mean > 0) & (sd > mean)
    if not slow.any():
        return
    which = ""
    if products:
        which = f" of {some_of([products[row].name for row in np.flatnonzero(slow.any(axis=1))])}"
    yield Notice(
        "retailers.mean",
        f"Sales{which} are very slow or uneven at "
        f"{some_names(problem, np.flatnonzero(slow.any(axis=0)))}, where this plan keeps stock. "
        "Such stock can meet a 95% service level and still fill only about 65% of demand.",
    )
