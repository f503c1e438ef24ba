"""What-if: solve again for each value of one input."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from engine.analysis.variations import Variations
from engine.arrays import HALF_A_CENT
from engine.errors import InputError
from engine.monitor import UNWATCHED, Monitor
from engine.plans.kinds import PlanKind
from engine.plans.measures import MEASURES
from engine.scenario.edits.what_if import varied
from engine.scenario.scenario import Scenario
from engine.scenario.settings import describe
from engine.solvers.result import Result
from engine.solvers.solve import needs_search, single_plans, solve_watched
from engine.solvers.verdict import Verdict

MAX_POINTS = 1_001
# The measures that are followed beside the money, by whether the study is of all year.
_FOLLOWED = {False: ("fill_rate", "order_to_demand"), True: ("stock_value", "stock_days")}


@dataclass(frozen=True)
class SweepPoint:
    """How the plans do at one value of the input."""

    value: float
    # The winner, or None where every plan breaks a rule.
    recommended: PlanKind | None
    baseline: PlanKind
    profits: Mapping[PlanKind, float]
    # Each plan's figure for each of the `_FOLLOWED` measures that apply, by the measure's key.
    measures: Mapping[str, Mapping[PlanKind, float | None]]
    # Why each plan that cannot win at this value is ruled out.
    broken_rules: Mapping[PlanKind, str]
    # Whether the baseline and the best other plan earn about the same.
    level: bool

    def cost_of_ruling_out(self, kind: PlanKind) -> float:
        """How much less the winner earns than a plan that a rule excludes, or else 0."""
        if self.recommended is None or kind not in self.broken_rules:
            return 0.0
        cost = self.profits[kind] - self.profits[self.recommended]
        return cost if cost >= HALF_A_CENT else 0.0

    def gain(self, kind: PlanKind) -> float | None:
        """What a plan earns over the baseline, if there is such a plan at this value."""
        return self.profits[kind] - self.profits[self.baseline] if kind in self.profits else None


@dataclass(frozen=True)
class Crossing:
    """A value of the input at which the winner changes."""

    value: float
    before: PlanKind | None
    after: PlanKind | None


@dataclass(frozen=True)
class Sweep:
    scenario: Scenario
    key: str
    points: tuple[SweepPoint, ...]
    crossings: tuple[Crossing, ...]

    @property
    def reprices_network(self) -> bool:
        return self.scenario.plan is not None and not _searches(self.scenario, self.key)


def stepped(start: float, stop: float, step: float) -> list[float]:
    """The values from `start` to `stop`, both included. They are counted in exact decimals."""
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


def sweep(
    scenario: Scenario,
    key: str,
    values: Sequence[float],
    monitor: Monitor = UNWATCHED,
    each: Callable[[float, Result], None] | None = None,
) -> Sweep:
    """Solve at each value, repricing a kept network.

    Whole results are too large to keep, so they only go to `each`.
    """
    if not describe(key).applies(scenario):
        raise InputError.at(key, "has no effect with this scenario's other settings")
    for value in (min(values), max(values)):
        varied(scenario, key, value)  # refuse a bad range before any work is done
    followed = [name for name in _FOLLOWED[scenario.all_year] if MEASURES[name].applies(scenario)]
    points, variations = [], Variations(scenario, key, monitor)
    for index, value in enumerate(values):
        monitor.step(index / len(values))
        result = solve_watched(variations.at(value), monitor.quiet(), _searches(scenario, key))
        plans = result.plans.items()
        points.append(
            SweepPoint(
                value,
                result.winner,
                result.baseline,
                {kind: plan.profit for kind, plan in plans},
                {
                    name: {kind: MEASURES[name].value(plan) for kind, plan in plans}
                    for name in followed
                },
                {kind: plan.broken_rule for kind, plan in plans if plan.broken_rule},
                result.verdict_by_profit is Verdict.LEVEL,
            )
        )
        if each is not None:
            each(value, result)
    crossings = [
        crossing
        for first, second in itertools.pairwise(points)
        for crossing in _crossings(variations, first, second, monitor)
    ]
    return Sweep(scenario, key, tuple(points), tuple(crossings))


def point_to_dict(value: float, result: Result) -> dict[str, object]:
    """One entry of a sweep's JSON, from what `sweep` gives to `each`."""
    return {"value": value, "result": result.to_dict()}


def boundary(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    """The first value at which a condition no longer holds, by bisection, to about eight digits."""
    for _ in range(60):
        middle = (inside + outside) / 2
        if abs(outside - inside) <= 1e-8 * abs(middle):
            break
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return outside


def _searches(scenario: Scenario, key: str) -> bool:
    """Whether each value needs a search. A kept network suits only its own number of sites."""
    return needs_search(scenario) or key == "network.warehouses"


def _crossings(
    variations: Variations, first: SweepPoint, second: SweepPoint, monitor: Monitor
) -> Iterator[Crossing]:
    """The changes of winner between two values. A third plan may win part of the way."""
    if first.recommended == second.recommended:
        return
    # A network search is too slow to bisect, so its change is marked at the first value seen.
    if _searches(variations.scenario, variations.key) or describe(variations.key).kind == "whole":
        yield Crossing(second.value, first.recommended, second.recommended)
        return

    def winner_at(value: float) -> PlanKind | None:
        return single_plans(variations.at(value), monitor.quiet()).winner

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
