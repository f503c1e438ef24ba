"""The stock of a plan that is restocked all year, in words and tables."""

from typing import Any

import numpy as np

from engine.arrays import Ints
from engine.plans.kinds import PLAN_NAMES
from engine.plans.levels import retailer_levels, warehouse_levels
from engine.plans.measures import MEASURES
from engine.plans.plan import Plan
from engine.presentation.blocks import Section, Table
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import retailer_name, warehouse_names
from engine.solvers.result import Result

FREIGHT_ONLY = "With no unit cost, this is a study of freight and buildings alone."
_LEVELS_MEANING = (
    "At each interval, order what brings the stock on hand and on order up to the level. The "
    "levels are for average demand: where sales rise and fall through the year, keep the safety "
    "stock and move the rest with your forecast."
)
_ORDER_DAY = (
    "A warehouse's level assumes that it orders on its shops' day, just after them, with their "
    "orders already taken off its stock."
)


def stock_held(plan: Plan, numbers: Numbers) -> str:
    """A plan's average stock in words such as "$412,000 of stock (21 days)", if it is priced."""
    if not MEASURES["stock_days"].applies(plan.problem.scenario):
        return ""
    value, days = (MEASURES[key].value(plan) for key in ("stock_value", "stock_days"))
    if value is None or days is None:
        return ""
    return f"{numbers.money(value)} of stock ({numbers.days(round(days, 0 if days >= 10 else 1))})"


def stock_sentence(plan: Plan, numbers: Numbers) -> str:
    """What stock a plan holds, or that the study leaves stock out."""
    if plan.problem.scenario.freight_only:
        return FREIGHT_ONLY
    held = stock_held(plan, numbers)
    return held and f"On average the plan holds {held}."


def levels_meaning(plan: Plan) -> str:
    """Say how to use a plan's order-up-to levels."""
    supplies_shops = plan.warehouses and plan.problem.stores is not None
    return f"{_LEVELS_MEANING} {_ORDER_DAY}" if supplies_shops else _LEVELS_MEANING


def levels_section(result: Result, numbers: Numbers) -> Section | None:
    """How to restock under the advised plan. It is None unless a year's stock is studied."""
    scenario = result.scenario
    if not scenario.all_year or scenario.freight_only or result.advised is None:
        return None
    sentence = (
        f"To carry out the plan “{PLAN_NAMES[result.advised]}”. {levels_meaning(result.best)}"
    )
    return Section("What to do", [sentence], [levels_table(result.best, numbers)])


def levels_table(plan: Plan, numbers: Numbers) -> Table:
    """A row for each product at each stock point, with the warehouses first."""
    scenario, warehouses = plan.problem.scenario, warehouse_names(plan, numbers)
    level, safety_stock, every_days = np.concatenate(
        [warehouse_levels(plan), retailer_levels(plan)], axis=2
    )
    points, products = np.nonzero(~np.isnan(level.T))
    names = [*warehouses, *map(retailer_name, scenario.retailers["name"].tolist())]
    # The sources are numbered with the warehouses first, and then each product's supplier.
    sources = [*warehouses, *(scenario.suppliers[p.supplier].name for p in scenario.product_terms)]
    source = np.tile(len(warehouses) + np.arange(len(level))[:, None], len(names))
    np.copyto(source[:, len(warehouses) :], plan.assignment, where=~plan.stocked_at_retailer)
    columns: dict[str, tuple[Kind, Any]] = {
        "Stock point": ("text", _picked(names, points)),
        "Kind": ("text", np.where(points < len(warehouses), "Warehouse", "Retailer")),
    }
    if scenario.products:
        columns["Product"] = ("text", _picked([p.name for p in scenario.products], products))
    columns |= {
        "Supplied from": ("text", _picked(sources, source[products, points])),
        "Order every (days)": ("number", every_days[products, points]),
        "Order up to": ("units", level[products, points]),
        "Of which safety stock": ("units", safety_stock[products, points]),
    }
    rows = list(zip(*(cells.tolist() for _, cells in columns.values()), strict=True))
    return Table("How to restock", list(columns), rows, [kind for kind, _ in columns.values()])


def _picked(names: list[str], indexes: Ints) -> np.ndarray[Any, Any]:
    return np.array(names, dtype=object)[indexes]
