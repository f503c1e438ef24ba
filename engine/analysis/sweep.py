"""What-if: solve again for each value of one input."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from engine.errors import InputError
from engine.model.edits import varied
from engine.model.scenario import Scenario
from engine.model.settings import SCALES, describe
from engine.monitor import UNWATCHED, Monitor
from engine.solvers.result import Result
from engine.solvers.solve import single_plans, solve_watched

MAX_POINTS = 1_001


@dataclass(frozen=True)
class SweepPoint:
    value: float
    # None where every plan breaks a rule.
    recommended: str | None
    profits: Mapping[str, float]
    fill_rates: Mapping[str, float | None]
    fulfilment: Mapping[str, float | None]


@dataclass(frozen=True)
class Crossing:
    value: float
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Sweep:
    scenario: Scenario
    key: str
    points: tuple[SweepPoint, ...]
    crossings: tuple[Crossing, ...]


def stepped(start: float, stop: float, step: float) -> list[float]:
    """From `start` to `stop`, both included. Counted in decimals, so 0.1 + 0.2 is 0.3."""
    first, last, size = (Decimal(repr(float(number))) for number in (start, stop, step))
    if not all(number.is_finite() for number in (first, last, size)) or size == 0:
        raise InputError.at("the range to vary", "needs finite numbers, and a step other than 0")
    if (last - first) * size < 0:
        raise InputError.at(
            "the range to vary", f"a step of {step:g} never leads from {start:g} to {stop:g}"
        )
    steps = (last - first) / size
    if steps > MAX_POINTS - 1:
        raise InputError.at(
            "the range to vary", f"has over {MAX_POINTS:,} values. Use a larger step."
        )
    count = int((steps - Decimal("1e-9")).to_integral_value("ROUND_CEILING"))
    return [*(float(first + index * size) for index in range(count)), float(last)]


def evenly(start: float, stop: float, count: int) -> list[float]:
    if start == stop:
        raise InputError.at("the range to vary", "needs two different ends")
    return [float(f"{start + (stop - start) * index / (count - 1):.12g}") for index in range(count)]


def suggested_range(scenario: Scenario, key: str) -> tuple[float, float]:
    """A range around the present value that the scenario's other values allow."""
    if key in SCALES:
        return 0.25, 2.0
    economics = scenario.economics
    price, cost, salvage = economics.price, economics.unit_cost, economics.salvage
    now = scenario.value(key) or 0.0
    special = {
        "service.level": (0.0, 0.95),
        "demand.correlation": (0.0, 1.0),
        "distance.road_factor": (now / 2, now * 1.5),
        "economics.price": ((price + cost) / 2, price * 1.5),
        "economics.unit_cost": (max(0.0, (cost + salvage) / 2), (price + cost) / 2),
        "economics.salvage": (min(0.0, 2 * salvage), salvage + 0.9 * (cost - salvage)),
        "economics.shortage_cost": (cost, 2 * max(price, now)),
    }
    demand = float(scenario.retailers["mean"].sum())
    typical = {"money": 0.02 * price * demand, "rate": 1.0}.get(describe(key).kind, price)
    low, high = special.get(key, (0.0, 2 * now or float(f"{typical:.1g}") or 1.0))
    return float(f"{low:.6g}"), float(f"{high:.6g}")


def sweep(
    scenario: Scenario,
    key: str,
    values: Sequence[float],
    monitor: Monitor = UNWATCHED,
    each: Callable[[float, Result], None] | None = None,
) -> Sweep:
    """Solve at each value. Whole results are too large to keep, so they only go to `each`."""
    if not describe(key).applies(scenario):
        raise InputError.at(key, "has no effect with this scenario's other settings")
    for value in (min(values), max(values)):
        varied(scenario, key, value)  # refuse a bad range before any work is done
    points = []
    for index, value in enumerate(values):
        monitor.step(index / len(values))
        result = solve_watched(varied(scenario, key, value), monitor.quiet())
        plans = result.plans.items()
        points.append(
            SweepPoint(
                value,
                result.advised,
                {name: plan.profit for name, plan in plans},
                {name: plan.fill_rate for name, plan in plans},
                {name: plan.fulfilment for name, plan in plans},
            )
        )
        if each is not None:
            each(value, result)
    crossings = [
        crossing
        for first, second in itertools.pairwise(points)
        for crossing in _crossings(scenario, key, first, second, monitor)
    ]
    return Sweep(scenario, key, tuple(points), tuple(crossings))


def boundary(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    """The first value at which a condition no longer holds, by bisection, to about eight digits."""
    for _ in range(60):
        middle = (inside + outside) / 2
        if abs(outside - inside) <= 1e-8 * abs(middle):
            break
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return outside


def _crossings(
    scenario: Scenario, key: str, first: SweepPoint, second: SweepPoint, monitor: Monitor
) -> Iterator[Crossing]:
    """The changes of winner between two values. A third plan may win part of the way."""
    if first.recommended == second.recommended:
        return
    # A network search is too slow to bisect, so its change is marked at the first value seen.
    if "network" in first.profits or "network" in second.profits or describe(key).kind == "whole":
        yield Crossing(second.value, first.recommended, second.recommended)
        return

    def winner_at(value: float) -> str | None:
        return single_plans(varied(scenario, key, value), monitor.quiet()).advised

    def still_wins(value: float) -> bool:
        return winner_at(value) == winner

    value, winner = first.value, first.recommended
    for _ in first.profits:
        value = boundary(still_wins, value, second.value)
        before, winner = winner, winner_at(value)
        if winner != before:
            yield Crossing(value, before, winner)
        if winner == second.recommended:
            return
