"""One past season: what each plan would have ordered, promised and really earned."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.analysis.past_seasons import PastSeason
from engine.analysis.stocks import Stocks
from engine.arrays import Floats
from engine.plans.flows import fill_rate
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.plans.warehousing import by_warehouse
from engine.solvers.result import Result

# Demand within this share of the stock is met: sums of the same units differ in their last digits.
_ROUNDING = 1e-9


class Outcome(NamedTuple):
    """How a season ends. `in_stock` is the share of retailers whose source of stock lasts."""

    profit: float
    fill_rate: float
    in_stock: float


class Replay(NamedTuple):
    order: float
    promised: Outcome
    real: Outcome


def replay(result: Result, season: PastSeason) -> dict[PlanKind, Replay]:
    """Replay each plan at today's prices, for the retailers and products that can be tested.

    These bear only their share of the opening costs, or a thin history would count against
    every warehouse.
    """
    tested, coverage = season.tested, season.coverage(result.scenario)
    rows = np.flatnonzero(tested.any(axis=0))
    mean, sd, sold = (
        np.where(tested, figures, 0.0)[:, rows] for figures in (season.mean, season.sd, season.sold)
    )
    scenario = result.scenario
    terms = tuple(
        product.model_copy(update={"correlation": correlation})
        for product, correlation in zip(
            scenario.product_terms, season.correlation.tolist(), strict=True
        )
    )
    retailers = scenario.retailers.with_sales(None).take(rows).with_demand(mean, sd)
    new_rows = np.full(len(scenario.retailers), -1)
    new_rows[rows] = np.arange(len(rows))
    quotes = scenario.quotes.renumbered("retailer", new_rows)
    then = {"retailers": retailers, "product_terms": terms, "quotes": quotes}
    problem = Problem(scenario.model_copy(update=then))
    replays = {}
    for kind, today in result.plans.items():
        plan = price(problem, today.design)
        breakdown = replace(plan.breakdown, opening=coverage * today.breakdown.opening)
        plan = replace(plan, breakdown=breakdown)
        filled = 1.0 if plan.fill_rate is None else plan.fill_rate
        promised = Outcome(plan.profit, filled, 1 - plan.stockout_chance)
        replays[kind] = Replay(plan.total_order, promised, _scored(plan, sold))
    return replays


def _scored(plan: Plan, sold: Floats) -> Outcome:
    """What a plan's orders really achieved against the units sold."""
    profit, short = plan.profit - plan.breakdown.stock_margin, 0.0
    for product, demand in enumerate(sold[:, None]):
        stocks = Stocks(plan.problem, plan, product, 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            stocks.meet(slice(None), demand, np.empty_like(demand))
            stocks.finish(demand.sum(axis=1), demand @ stocks.unit_freight)
        profit += stocks.profits.item()
        short += stocks.short.item()
    filled = fill_rate(short, float(sold.sum()))
    return Outcome(profit, 1.0 if filled is None else filled, _in_stock(plan, sold))


def _in_stock(plan: Plan, sold: Floats) -> float:
    """The share of retailers whose stock lasted, among those that `stockout_chance` counts."""
    problem, sold = plan.problem, sold * (1 - _ROUNDING)
    own = plan.stocked_at_retailer & problem.assortment.carried(problem.demand.mean)
    out, count = float((own & (sold > problem.direct.order)).sum()), float(own.sum())
    if plan.operation is not None:
        pooled = by_warehouse(sold * ~plan.stocked_at_retailer, plan.assignment, len(plan.premises))
        out += float(plan.served[pooled > plan.operation.season.order].sum())
        count += float(plan.served.sum())
    return 1 - out / max(count, 1.0)
