"""The options that a scenario keeps, priced for its inputs as they are now."""

import copy
from dataclasses import dataclass

from engine.plans.plan import Plan
from engine.plans.problem import Problem
from engine.scenario.scenario import Scenario
from engine.scenario.tables.kept_options import KeptOption, OptionKey, Request
from engine.scenario.tables.kept_options import asking as asking
from engine.scenario.tables.kept_plan import KeptPlan
from engine.solvers.outcome import NetworkOutcome, repriced


@dataclass(frozen=True, eq=False)
class Option:
    """The best network found for one request, or the reason that there is none."""

    key: OptionKey
    request: Request
    outcome: NetworkOutcome

    @property
    def count(self) -> int | None:
        return self.key.warehouses

    @property
    def changes(self) -> int | None:
        return self.key.changes

    @property
    def plan(self) -> Plan | None:
        """Its plan. One that is out of date may break a rule."""
        return self.outcome.plan


@dataclass(frozen=True, eq=False)
class Options:
    """The options by number of warehouses and by number of changes, each in rising order."""

    by_count: tuple[Option, ...]
    by_changes: tuple[Option, ...]
    # Whether their search ran to its end, and whether the inputs have changed since.
    complete: bool
    outdated: bool

    @property
    def all(self) -> tuple[Option, ...]:
        return self.by_count + self.by_changes


def priced_options(problem: Problem) -> Options | None:
    """Price the options that the problem's scenario keeps, if it keeps any."""
    scenario = problem.scenario
    if (kept := scenario.options) is None:
        return None
    options = [_priced(problem, entry) for entry in kept.entries]
    by_count = tuple(each for each in options if each.count is not None)
    by_changes = tuple(each for each in options if each.count is None and scenario.has_today)
    today_is_new = kept.complete and scenario.has_today and not by_changes
    outdated = today_is_new or any(each.outcome.outdated for each in options)
    return Options(by_count, by_changes, kept.complete, outdated)


def with_scenario(problem: Problem, scenario: Scenario) -> Problem:
    """Return a problem that shares this one's arrays, for a scenario with the same prices.

    The scenario may differ only in its request and in what it keeps.
    """
    other = copy.copy(problem)
    other.scenario = scenario
    return other


def _priced(problem: Problem, kept: KeptOption) -> Option:
    request = kept.key.request(problem.scenario)
    if kept.design is not None:
        asked = with_scenario(problem, asking(problem.scenario, request))
        plan = KeptPlan(kept.design, kept.inputs, kept.status, bound=kept.bound)
        return Option(kept.key, request, repriced(asked, plan))
    assert kept.infeasible is not None
    current = kept.is_for(problem.scenario)
    outcome = NetworkOutcome(
        None,
        obstacle=kept.infeasible["reason"],
        unreachable=tuple(kept.infeasible["retailers"]) if current else (),
        proved_impossible=current and kept.infeasible["proved"],
        nearest_count=kept.infeasible["nearest_warehouses"],
        kept=True,
        outdated=not current,
    )
    return Option(kept.key, request, outcome)
