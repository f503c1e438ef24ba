"""What each stock point of a plan orders up to, when it is restocked all year."""

from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Flags, Floats
from engine.costing.stock.policy import Stock
from engine.plans.flows import Flows


class Levels(NamedTuple):
    """Each array has a row for each product and a column for each warehouse or each retailer.

    A figure is NaN where the place keeps no stock of the product.
    """

    level: Floats
    safety_stock: Floats
    every_days: Floats

    def to_rows(self) -> list[dict[str, Any]]:
        """Return an object for each place, with a list over the products under each key."""
        columns = [np.where(np.isnan(each), None, each).T.tolist() for each in self]  # type: ignore[call-overload]
        return [dict(zip(self._fields, place, strict=True)) for place in zip(*columns, strict=True)]


def warehouse_levels(plan: Flows) -> Levels:
    if plan.operation is None:
        return Levels(*np.zeros((len(Levels._fields), plan.problem.assortment.count, 0)))
    return Levels(*_figures(plan, plan.operation.season))


def retailer_levels(plan: Flows) -> Levels:
    """Return the levels of the retailers that are shipped direct, and of the stores with stock."""
    stores = plan.problem.stores
    served = np.nan if stores is None else _figures(plan, stores)
    return Levels(*np.where(plan.stocked_at_retailer, _figures(plan, plan.problem.direct), served))


def _figures(plan: Flows, stock: Stock) -> Floats:
    policy = plan.problem.assortment.restocking
    interval = np.broadcast_to(policy.cycles[stock.point].interval, stock.order.shape)
    held: Flags = (stock.demand.mean > 0) | (stock.order > 0)
    return np.where(held, [stock.order, policy.units(stock).safety_stock, interval], np.nan)
