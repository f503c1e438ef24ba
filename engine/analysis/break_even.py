"""How far an input can move before the baseline and the best other plan change places."""

from dataclasses import asdict, dataclass

import numpy as np

from engine.analysis.seasons import fit_is_due, reestimated
from engine.analysis.sweep import boundary
from engine.errors import InputError
from engine.monitor import UNWATCHED, Monitor
from engine.plans.kinds import PlanKind
from engine.scenario.edits.what_if import varied
from engine.scenario.scenario import Scenario
from engine.scenario.settings import INHERITED, LEVERS, Lever, Setting, present_value, studied
from engine.solvers.result import Result, most_profitable
from engine.solvers.solve import single_plans
from engine.solvers.verdict import Verdict

# The break-evens that planners ask for first. The others follow in the order of the settings.
_FIRST = (
    "warehouse.opening_cost",
    "demand.correlation",
    "shift.correlation",
    "freight.inbound.rate",
    "freight.direct.rate",
    "freight.outbound.rate",
)
# Steps towards the end of a range: fine near the present value, and even further out.
_LADDER = np.unique(np.r_[np.geomspace(1e-6, 1, 25), np.linspace(0.1, 1, 10)])
# A flip at the step between two covers never settles, so the history is fitted only this often.
_MOST_FITS = 3


@dataclass(frozen=True)
class BreakEven:
    """The nearest values `below` and `above` an input's value `now` at which the winner changes.

    Either is None if the winner stays the same all the way to `low`, or to `high`.
    """

    key: str
    now: float
    low: float
    high: float
    below: float | None
    above: float | None


@dataclass(frozen=True)
class Swing:
    """The challenger's advantage with one input lowered, and raised."""

    key: str
    lowered: float
    raised: float


@dataclass(frozen=True)
class Sensitivity:
    """The break-evens and the swings of a scenario's inputs."""

    scenario: Scenario
    challenger_wins: bool
    # What the challenger earns over the baseline, or None if every other plan breaks a rule.
    advantage: float | None
    break_evens: tuple[BreakEven, ...]
    # The widest swing comes first.
    swings: tuple[Swing, ...]
    # Why the baseline serves only for comparison, if it breaks a rule.
    baseline_broken_rule: str | None = None
    baseline: PlanKind = PlanKind.DIRECT
    # The levers that some product could not follow for the whole of their swing.
    shortened: tuple[str, ...] = ()
    challenger: PlanKind = PlanKind.WAREHOUSE
    # Whether the kept network is too stale for a verdict at the present inputs.
    stale: bool = False

    def to_dict(self) -> dict[str, object]:
        """The `break_even` object of the JSON result."""
        return {
            "baseline": self.baseline.value,
            "advantage": self.advantage,
            "inputs": [asdict(point) for point in self.break_evens],
            "swings": [asdict(swing) for swing in self.swings],
        }


def advantage(result: Result, rival: PlanKind | None = None) -> float | None:
    """What a plan earns over the baseline: by default the challenger, if there is one."""
    rival = rival or result.challenger
    if rival is None:
        return None
    return result.plans[rival].profit - result.plans[result.baseline].profit


def is_direct_or_warehouse(scenario: Scenario) -> bool:
    """Whether the only choice is direct or one warehouse, with no kept or today's network."""
    return scenario.plan is None and not scenario.retailers.has("today")


def _wins(result: Result, rival: PlanKind | None) -> bool:
    """Whether the rival earns more than the baseline, even if the baseline breaks a rule."""
    rival = rival or result.challenger
    return rival is not None and rival == most_profitable(
        {key: result.plans[key] for key in (result.baseline, rival)}
    )


def sensitivity(scenario: Scenario, monitor: Monitor = UNWATCHED) -> Sensitivity:
    """Find each input's break-evens, and how far a swing in it moves the challenger's advantage.

    A kept network is repriced, and none is searched for. The exact method is always used, because
    Q-search's steps would make the flips jump about.
    """
    scenario = scenario.with_values({"search.method": "exact"})
    now = single_plans(scenario, monitor.quiet())
    wins, base = _wins(now, None), advantage(now)
    if base is None or now.challenger is None:
        return Sensitivity(scenario, False, None, (), (), baseline=now.baseline)
    # The winner is followed alone, or a third plan could hide its falling behind the baseline.
    rival = now.challenger if wins and not is_direct_or_warehouse(scenario) else None
    ranges = _ranges(scenario)
    break_evens = []
    for index, (key, (low, high)) in enumerate(ranges.items()):
        monitor.step(0.8 * index / len(ranges))
        below, above = (
            _fitted_flip(scenario, key, end, wins, rival, monitor.quiet()) for end in (low, high)
        )
        break_evens.append(BreakEven(key, present_value(scenario, key), low, high, below, above))
    swings, steps = [], _steps(scenario)
    for index, (key, step) in enumerate(steps.items()):
        monitor.step(0.8 + 0.2 * index / len(steps))
        lowered, raised = (
            _swung(scenario, key, way, base, rival, monitor.quiet()) for way in (-step, step)
        )
        if max(abs(lowered - base), abs(raised - base)) > 1e-9 * now.best.breakdown.scale:
            swings.append(Swing(key, lowered, raised))
    swings.sort(key=lambda swing: -np.ptp([swing.lowered, base, swing.raised]))
    broken_rule = now.plans[now.baseline].broken_rule
    shortened = tuple(s.key for s in swings if _is_cut_short(scenario, s.key, steps[s.key]))
    return Sensitivity(
        scenario,
        wins,
        base,
        tuple(break_evens),
        tuple(swings),
        broken_rule,
        now.baseline,
        shortened,
        now.challenger,
        now.verdict is Verdict.STALE,
    )


def _ranges(scenario: Scenario) -> dict[str, tuple[float, float]]:
    ranges = {
        setting.key: setting.break_even(scenario)
        for setting in _inputs(scenario)
        if setting.break_even and present_value(scenario, setting.key) is not None
    }
    # A range with equal ends says that this kind of study has no such break-even.
    ranges = {key: (low, high) for key, (low, high) in ranges.items() if low < high}
    return {key: ranges[key] for key in (*_FIRST, *ranges) if key in ranges}


def _steps(scenario: Scenario) -> dict[str, float]:
    """How far each input swings to either side."""
    steps = {}
    for setting in _inputs(scenario):
        swing, now = setting.swing, present_value(scenario, setting.key)
        if swing is not None and now is not None:
            steps[setting.key] = swing.size if swing.points else swing.size * abs(now)
    return steps


def _inputs(scenario: Scenario) -> list[Setting]:
    """The inputs to vary. A lever on every product replaces a setting that reaches only some."""
    settings = studied(scenario)
    levered = {setting.figure for setting in settings if isinstance(setting, Lever)}
    return [setting for setting in settings if INHERITED.get(setting.key) not in levered]


def _fitted_flip(
    scenario: Scenario, key: str, end: float, wins: bool, rival: PlanKind | None, monitor: Monitor
) -> float | None:
    """Find a flip. While it alters a cover, fit the history there and find the flip again.

    A fit at every value tried would take minutes on a daily history.
    """
    found = _flip(scenario, key, end, wins, rival, monitor)
    fitted, now = scenario, present_value(scenario, key)
    for _ in range(_MOST_FITS):
        if found is None or not fit_is_due(fitted, there := varied(fitted, key, found)):
            break
        fitted = reestimated(there, monitor=monitor).scenario
        again = _flip(varied(fitted, key, now), key, end, wins, rival, monitor)
        found = found if again is None else again
    return found


def _flip(
    scenario: Scenario, key: str, end: float, wins: bool, rival: PlanKind | None, monitor: Monitor
) -> float | None:
    """The first value on the way to `end` at which the winner changes, if there is one."""

    def unchanged(value: float) -> bool:
        return _wins(single_plans(varied(scenario, key, value), monitor), rival) == wins

    now = previous = present_value(scenario, key)
    if end == now:
        return None
    for value in (*(now + (end - now) * _LADDER[:-1]).tolist(), end):
        if not unchanged(value):
            return boundary(unchanged, previous, value)
        previous = value
    return None


def _is_cut_short(scenario: Scenario, key: str, step: float) -> bool:
    """Whether a lever's whole swing would take some product's figure out of its range."""
    try:
        for way in (-step, step) if key in LEVERS else ():
            varied(scenario, key, present_value(scenario, key) + way)
    except InputError:
        return True
    return False


def _swung(
    scenario: Scenario, key: str, step: float, base: float, rival: PlanKind | None, monitor: Monitor
) -> float:
    """The advantage after a swing, which is halved until the scenario can take it."""
    now = present_value(scenario, key) or 0.0
    for halvings in range(12):
        try:
            changed = varied(scenario, key, now + step / 2**halvings)
        except InputError:
            continue
        found = advantage(single_plans(changed, monitor), rival)
        if found is not None:
            return found
    return base
