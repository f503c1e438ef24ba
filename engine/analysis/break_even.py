"""How far an input can move before direct shipping and one warehouse change places."""

from dataclasses import asdict, dataclass

import numpy as np

from engine.analysis.sweep import boundary
from engine.errors import InputError
from engine.model.edits import varied
from engine.model.scenario import Scenario
from engine.model.schema import MAX_MAGNITUDE
from engine.model.settings import SCALES, describe
from engine.monitor import UNWATCHED, Monitor
from engine.solvers.result import Result, most_profitable
from engine.solvers.solve import single_plans

SWING = 0.2
# Inputs that are shares move by a fixed amount, since 20% of 0 would be nothing.
SHARE_SWINGS = {"demand.correlation": 0.2, "service.level": 0.1}
_SWUNG = (
    *(f"economics.{key}" for key in ("price", "unit_cost", "salvage", "shortage_cost", "goodwill")),
    *(
        f"freight.{leg}.{part}"
        for leg in ("direct", "inbound", "outbound")
        for part in ("rate", "fixed")
    ),
    "warehouse.opening_cost",
    *SHARE_SWINGS,
    *SCALES,
)
# Steps towards the end of a range: fine near the present value, and even further out.
_LADDER = np.unique(np.r_[np.geomspace(1e-6, 1, 25), np.linspace(0.1, 1, 10)])


@dataclass(frozen=True)
class BreakEven:
    """The nearest flips on either side of `now`, or None for none between `low` and `high`."""

    key: str
    now: float
    low: float
    high: float
    below: float | None
    above: float | None


@dataclass(frozen=True)
class Swing:
    """The warehouse's advantage with one input lowered, and raised."""

    key: str
    lowered: float
    raised: float


@dataclass(frozen=True)
class Sensitivity:
    scenario: Scenario
    warehouse_wins: bool
    # None if every plan with one warehouse breaks a rule.
    advantage: float | None
    break_evens: tuple[BreakEven, ...]
    # The widest swing first.
    swings: tuple[Swing, ...]
    # Why direct shipping serves only for comparison, if it breaks a rule.
    direct_broken_rule: str | None = None

    def to_dict(self) -> dict[str, object]:
        """The `break_even` object of the JSON result."""
        return {
            "advantage": self.advantage,
            "inputs": [asdict(point) for point in self.break_evens],
            "swings": [asdict(swing) for swing in self.swings],
        }


def advantage(result: Result) -> float | None:
    """What the best allowed plan with a warehouse earns over direct shipping, if there is one."""
    if result.challenger is None:
        return None
    return result.plans[result.challenger].profit - result.plans["direct"].profit


def _warehouse_wins(result: Result) -> bool:
    """By profit alone, even if direct shipping is not allowed."""
    rival = result.challenger
    return rival is not None and rival == most_profitable(
        {key: result.plans[key] for key in ("direct", rival)}
    )


def sensitivity(scenario: Scenario, monitor: Monitor = UNWATCHED) -> Sensitivity:
    """Always uses the exact method: Q-search's steps would make the flips jump about."""
    scenario = scenario.with_values({"search.method": "exact"})
    now = single_plans(scenario, monitor.quiet())
    wins, base = _warehouse_wins(now), advantage(now)
    if base is None:
        return Sensitivity(scenario, False, None, (), ())
    ranges = _ranges(scenario)
    break_evens = []
    for index, (key, (low, high)) in enumerate(ranges.items()):
        monitor.step(0.8 * index / len(ranges))
        below, above = (_flip(scenario, key, end, wins, monitor.quiet()) for end in (low, high))
        break_evens.append(BreakEven(key, scenario.value(key), low, high, below, above))
    swings = []
    for index, key in enumerate(key for key in _SWUNG if describe(key).applies(scenario)):
        monitor.step(0.8 + 0.2 * index / len(_SWUNG))
        lowered, raised = (_swung(scenario, key, sign, base, monitor.quiet()) for sign in (-1, 1))
        if max(abs(lowered - base), abs(raised - base)) > 1e-9 * now.best.breakdown.revenue:
            swings.append(Swing(key, lowered, raised))
    swings.sort(key=lambda swing: -np.ptp([swing.lowered, base, swing.raised]))
    broken_rule = now.plans["direct"].broken_rule
    return Sensitivity(scenario, wins, base, tuple(break_evens), tuple(swings), broken_rule)


def _ranges(scenario: Scenario) -> dict[str, tuple[float, float]]:
    economics, freight = scenario.economics, scenario.freight
    rate = max(freight.inbound.rate, freight.direct.rate, freight.outbound.rate) or economics.price
    shortage = "goodwill" if economics.when_out == "lost_sale" else "shortage_cost"
    dearest = max(economics.price, economics.missing_unit_cost)
    return {
        "warehouse.opening_cost": (0.0, MAX_MAGNITUDE),
        "demand.correlation": (-1 / max(len(scenario.retailers) - 1, 1), 1.0),
        **{
            f"freight.{leg}.rate": (0.0, min(1000 * rate, MAX_MAGNITUDE))
            for leg in ("inbound", "direct", "outbound")
        },
        f"economics.{shortage}": (0.0, min(100 * dearest, MAX_MAGNITUDE)),
    }


def _flip(scenario: Scenario, key: str, end: float, wins: bool, monitor: Monitor) -> float | None:
    def unchanged(value: float) -> bool:
        return _warehouse_wins(single_plans(varied(scenario, key, value), monitor)) == wins

    now = previous = scenario.value(key)
    if end == now:
        return None
    for value in (*(now + (end - now) * _LADDER[:-1]).tolist(), end):
        if not unchanged(value):
            return boundary(unchanged, previous, value)
        previous = value
    return None


def _swung(scenario: Scenario, key: str, sign: int, base: float, monitor: Monitor) -> float:
    """The advantage after a swing, which is halved until the scenario can take it."""
    now = 1.0 if key in SCALES else scenario.value(key)
    step = sign * SHARE_SWINGS.get(key, SWING * abs(now))
    for halvings in range(12):
        try:
            changed = varied(scenario, key, now + step / 2**halvings)
        except InputError:
            continue
        found = advantage(single_plans(changed, monitor))
        if found is not None:
            return found
    return base
