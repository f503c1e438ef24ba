"""Risk: simulated seasons, with the same demand for every plan."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from engine.errors import InputError
from engine.model.arrays import Floats
from engine.model.plan import DIRECT, Plan
from engine.model.problem import Problem
from engine.monitor import UNWATCHED, Monitor
from engine.solvers.result import Result

DEFAULT_SEASONS = 10_000
MAX_SEASONS = 1_000_000
# Seasons are drawn a few at a time, so that they stay in the cache and memory is bounded.
_DRAWS_AT_ONCE = 40_000


@dataclass(frozen=True)
class Risk:
    """One plan over the simulated seasons."""

    profits: Floats
    # The paper's M2 (direct) or M4 (warehouse) in the median season. A mean would not settle,
    # because the ratio has no bound when demand comes close to 0.
    order_to_demand: float | None
    beats_direct_chance: float

    def summary(self) -> dict[str, float | None]:
        low, high = np.percentile(self.profits, [5, 95])
        return {
            "mean": float(self.profits.mean()),
            "sd": float(self.profits.std(ddof=1)),
            "p05": float(low),
            "p95": float(high),
            "loss_chance": float((self.profits < 0).mean()),
            "beats_direct_chance": self.beats_direct_chance,
            "order_to_demand": self.order_to_demand,
        }


@dataclass(frozen=True)
class Simulation:
    result: Result
    seasons: int
    plans: Mapping[str, Risk]
    warnings: tuple[str, ...]


def simulate(result: Result, seasons: int, monitor: Monitor = UNWATCHED) -> Simulation:
    """Draw demand as the model assumes it, negative values included, from the scenario's seed."""
    if not 2 <= seasons <= MAX_SEASONS:
        raise InputError.at(
            "seasons to simulate", f"must be from 2 to {MAX_SEASONS:,}, not {seasons:,}"
        )
    problem = result.problem
    random = np.random.default_rng(result.scenario.search.seed)
    books = {key: _Books(problem, plan, seasons) for key, plan in result.plans.items()}
    # One product gives the total demand, and each plan's outbound freight on it.
    linear = np.column_stack([np.ones(problem.size), *(b.unit_freight for b in books.values())])
    sums = np.empty((seasons, linear.shape[1]))
    batch = max(1, _DRAWS_AT_ONCE // problem.size)
    buffer, spare = np.empty((2, min(batch, seasons), problem.size))
    with np.errstate(divide="ignore", invalid="ignore"):
        for start in range(0, seasons, batch):
            monitor.step(start / seasons)
            some = slice(start, min(start + batch, seasons))
            demand = draw_demand(problem, random, buffer[: some.stop - start])
            np.matmul(demand, linear, out=sums[some])
            for book in books.values():
                book.enter(some, demand, spare[: len(demand)])
        closed = {
            key: book.close(sums[:, 0], sums[:, column])
            for column, (key, book) in enumerate(books.items(), 1)
        }
    direct = closed["direct"][0]
    tie = 1e-11 * result.plans["direct"].breakdown.revenue
    plans = {
        key: Risk(profits, ratio, float((profits > direct + tie).mean()))
        for key, (profits, ratio) in closed.items()
    }
    return Simulation(result, seasons, plans, _warnings(problem))


def draw_demand(problem: Problem, random: np.random.Generator, out: Floats) -> Floats:
    """Fill `out` with one season to a row.

    Scaling a season's mean draw and its departures from that mean separately gives any
    common correlation, a negative one included.
    """
    correlation = problem.scenario.demand.correlation
    random.standard_normal(out=out)
    if correlation:
        own = math.sqrt(1 - correlation)
        common = math.sqrt(max(0.0, 1 + (problem.size - 1) * correlation))
        shift = (common - own) * out.mean(axis=1, keepdims=True)
        out *= own
        out += shift
    out *= problem.sd
    out += problem.mean
    return out


class _Books:
    """One plan's shortages and fulfilment, season by season."""

    def __init__(self, problem: Problem, plan: Plan, seasons: int) -> None:
        self.problem, self.plan = problem, plan
        served = plan.assignment != DIRECT
        per_unit = problem.tariff.per_unit(problem.outbound_rate, plan.distances)
        self.unit_freight = np.where(served, per_unit, 0.0)
        self.short, self.ratios = np.zeros((2, seasons))
        # Stock points: each retailer shipped direct, then each warehouse.
        self.direct = np.flatnonzero(~served)
        self.grouped = np.argsort(plan.assignment, kind="stable")[len(self.direct) :]
        sizes = [warehouse.retailer_count for warehouse in plan.warehouses]
        self.starts = np.cumsum([0, *sizes[:-1]])
        self.orders = np.array([warehouse.order for warehouse in plan.warehouses])
        self.weights = np.array([w.retailer_count * (w.mean > 0) for w in plan.warehouses], float)
        self.direct_orders = plan.orders[self.direct]
        self.direct_weights = (problem.mean[self.direct] > 0).astype(np.float64)
        self.pools_everyone = len(sizes) == 1 and not len(self.direct)

    def enter(self, some: slice, demand: Floats, spare: Floats) -> None:
        if self.pools_everyone:
            return  # total demand is all that it needs
        if len(self.orders):
            pooled = np.add.reduceat(demand.take(self.grouped, 1), self.starts, axis=1)
            self._stock(some, pooled, self.orders, self.weights, np.empty_like(pooled))
            demand, spare = demand.take(self.direct, 1), spare[:, : len(self.direct)]
        self._stock(some, demand, self.direct_orders, self.direct_weights, spare)

    def _stock(
        self, some: slice, demand: Floats, orders: Floats, weights: Floats, spare: Floats
    ) -> None:
        self.short[some] += np.maximum(demand, orders, out=spare).sum(axis=1) - orders.sum()
        if not weights.all():
            demand = np.where(weights > 0, demand, 1.0)
        self.ratios[some] += np.divide(orders, demand, out=spare) @ weights

    def close(self, demand: Floats, delivered: Floats) -> tuple[Floats, float | None]:
        plan, costs = self.plan, self.plan.breakdown
        if self.pools_everyone:
            column = demand[:, None]
            self._stock(slice(None), column, self.orders, self.weights, np.empty_like(column))
        # Outbound freight is paid on what is sold; the plan priced it on expected demand.
        freight = costs.freight + delivered - self.unit_freight @ self.problem.mean
        margin = self.problem.newsvendor.outcome(demand, plan.total_order, self.short)
        counted = self.weights.sum() + self.direct_weights.sum()
        ratio = float(np.median(self.ratios) / counted) if counted else None
        return margin - freight - costs.fixed - costs.opening, ratio


def _warnings(problem: Problem) -> tuple[str, ...]:
    uncertain = problem.sd > 0
    chances = scipy.special.ndtr(-problem.mean[uncertain] / problem.sd[uncertain])
    share = float(chances.sum()) / problem.size
    if share < 0.001:
        return ()
    return (
        f"About {share:.1%} of the drawn demands are negative, because some deviations are large "
        "beside their means. The model counts them as returns, so bad seasons look worse here "
        "than they can be.",
    )
