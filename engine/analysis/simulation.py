"""Risk: simulated seasons, with the same demand for every plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.analysis.stocks import Stocks
from engine.arrays import Floats
from engine.costing.demand.distribution import Sampler
from engine.costing.stock.policy import Analysis
from engine.errors import InputError
from engine.monitor import UNWATCHED, Monitor
from engine.plans.kinds import PlanKind
from engine.plans.problem import Problem
from engine.solvers.result import Result

DEFAULT_SEASONS = 10_000
MAX_SEASONS = 1_000_000
# Seasons are drawn a few at a time, so that they stay in the cache and memory is bounded.
_DRAWS_AT_ONCE = 40_000


@dataclass(frozen=True)
class Risk:
    """How one plan did over the simulated seasons."""

    profits: Floats
    # The paper's M2 (direct) or M4 (warehouse) in the median season, or None if demand is often
    # close to 0. A mean would not settle, because the ratio has no bound there.
    order_to_demand: float | None
    beats_direct_chance: float
    beats_baseline_chance: float

    def summary(self) -> dict[str, float | None]:
        low, high = np.percentile(self.profits, [5, 95])
        return {
            "mean": float(self.profits.mean()),
            "sd": float(self.profits.std(ddof=1)),
            "p05": float(low),
            "p95": float(high),
            "loss_chance": float((self.profits < 0).mean()),
            "beats_direct_chance": self.beats_direct_chance,
            "beats_baseline_chance": self.beats_baseline_chance,
            "order_to_demand": self.order_to_demand,
        }


@dataclass(frozen=True)
class Simulation:
    result: Result
    seasons: int
    plans: Mapping[PlanKind, Risk]
    warnings: tuple[str, ...]


def simulate(result: Result, seasons: int, monitor: Monitor = UNWATCHED) -> Simulation:
    """Draw demand as the model assumes it, negative values included, from the scenario's seed."""
    result.scenario.policy.require(Analysis.RISK)
    if not 2 <= seasons <= MAX_SEASONS:
        raise InputError.at(
            "seasons to simulate", f"must be from 2 to {MAX_SEASONS:,}, not {seasons:,}"
        )
    problem, count = result.problem, result.problem.assortment.count
    random = np.random.default_rng(result.scenario.search.seed)
    # The expected costs that do not depend on the season's demand come first.
    profits = {
        kind: np.full(seasons, plan.profit - plan.breakdown.stock_margin)
        for kind, plan in result.plans.items()
    }
    ratios = {kind: np.zeros(seasons) for kind in result.plans}
    selling = dict.fromkeys(result.plans, 0.0)
    for product in range(count):
        stocks = {
            kind: Stocks(problem, plan, product, seasons) for kind, plan in result.plans.items()
        }
        part = monitor.part(product / count, (product + 1) / count)
        _meet_demand(problem, product, list(stocks.values()), random, part)
        for kind, stock in stocks.items():
            profits[kind] += stock.profits
            ratios[kind] += stock.ratios
            selling[kind] += stock.selling
    direct, baseline = (
        profits[kind] + result.plans[kind].rounding for kind in (PlanKind.DIRECT, result.baseline)
    )
    mean, sd, _ = problem.demand
    has_ratio = not any(
        family.is_often_nil(mean[product], sd[product]).any()
        for product, family in enumerate(problem.assortment.families)
    )
    risks = {
        kind: Risk(
            profits[kind],
            float(np.median(ratios[kind]) / selling[kind]) if selling[kind] and has_ratio else None,
            float((profits[kind] > direct).mean()),
            float((profits[kind] > baseline).mean()),
        )
        for kind in result.plans
    }
    return Simulation(result, seasons, risks, (*_negative_demand(problem), *_drift(result, risks)))


def sampler_of(problem: Problem, product: int) -> Sampler:
    (mean, sd, _), assortment = problem.demand, problem.assortment
    correlation = float(assortment.correlation[product, 0])
    return assortment.families[product].sampler(mean[product], sd[product], correlation)


def draw_demand(sampler: Sampler, random: np.random.Generator, out: Floats) -> Floats:
    """A product's demand with one season to a row, in the memory of `out` if possible.

    Scaling a season's mean draw and its departures from that mean separately gives any
    common correlation, a negative one included.
    """
    correlation = sampler.correlation
    random.standard_normal(out=out)
    if correlation:
        own = math.sqrt(1 - correlation)
        common = math.sqrt(max(0.0, 1 + (out.shape[1] - 1) * correlation))
        shift = (common - own) * out.mean(axis=1, keepdims=True)
        out *= own
        out += shift
    return sampler.draw(out)


def _meet_demand(
    problem: Problem,
    product: int,
    stocks: Sequence[Stocks],
    random: np.random.Generator,
    monitor: Monitor,
) -> None:
    """Draw one product's seasons, the same for each plan's stocks."""
    seasons = len(stocks[0].profits)
    # One matrix product gives the total demand, and each plan's outbound freight on it.
    linear = np.column_stack([np.ones(problem.size), *(stock.unit_freight for stock in stocks)])
    sums = np.empty((seasons, linear.shape[1]))
    batch = max(1, _DRAWS_AT_ONCE // problem.size)
    buffer, spare = np.empty((2, min(batch, seasons), problem.size))
    sampler = sampler_of(problem, product)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for start in range(0, seasons, batch):
            monitor.step(start / seasons)
            some = slice(start, min(start + batch, seasons))
            demand = draw_demand(sampler, random, buffer[: some.stop - start])
            np.matmul(demand, linear, out=sums[some])
            for stock in stocks:
                stock.meet(some, demand, spare[: len(demand)])
        for column, stock in enumerate(stocks, 1):
            stock.finish(sums[:, 0], sums[:, column])


def _drift(result: Result, risks: Mapping[PlanKind, Risk]) -> tuple[str, ...]:
    """Warn if a mean misses its expected profit by more than chance, and by enough to matter."""
    if all(family.adds_up for family in result.problem.assortment.families):
        return ()
    for kind, risk in risks.items():
        plan = result.plans[kind]
        by_chance = 4 * risk.profits.std() / math.sqrt(len(risk.profits))
        missed = risk.profits.mean() - plan.profit
        if plan.warehouses and abs(missed) > max(by_chance, 0.01 * abs(plan.profit)):
            return (
                f"A warehouse earns {'more' if missed > 0 else 'less'} here on average than its "
                "expected profit. That figure takes a total of lumpy demands to have the same "
                "kind of shape as its parts, which is only roughly so.",
            )
    return ()


def _negative_demand(problem: Problem) -> tuple[str, ...]:
    mean, sd, _ = problem.demand
    share = float(problem.assortment.distribution.negative_chance(mean, sd).mean())
    if share < 0.001:
        return ()
    return (
        f"About {share:.1%} of the drawn demands are negative, because some deviations are large "
        "beside their means. The model counts them as returns, so bad seasons look worse here "
        "than they can be.",
    )
