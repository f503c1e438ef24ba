"""Each option under each named what-if, and the most that choosing it could cost.

An option keeps its sites and its sources, while its orders and stock follow the what-if. Only if
it would then use a lost site or break a rule are its retailers sourced again, among its own sites.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.analysis.outages import seconds_each
from engine.analysis.seasons import refitted
from engine.arrays import Floats
from engine.monitor import UNWATCHED, Monitor
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.scenario.edits.named_what_ifs import lost_sites, obstacle, with_changes
from engine.scenario.scenario import Scenario
from engine.scenario.schema.what_ifs import WhatIf
from engine.scenario.tables.design import DIRECT
from engine.solvers.network.sourcing import resourced
from engine.solvers.options.pricing import Option, asking, with_scenario
from engine.solvers.result import Result
from engine.solvers.rule_checks import broken_rule

_OF_DEMAND = ("scale.demand", "scale.spread")


@dataclass(frozen=True, eq=False)
class Choice:
    """A network that could be chosen: one of the result's plans, one of its options, or both."""

    plan: Plan
    kind: PlanKind | None
    option: Option | None


@dataclass(frozen=True)
class Outcome:
    """How one choice does in one case."""

    # It is None if no sources among the choice's own sites keep the rules.
    profit: float | None
    sourced_again: bool = False
    # Whether any search for sources proved its answer.
    proved: bool = True


@dataclass(frozen=True, eq=False)
class Regrets:
    """The outcome of each choice in each case. Case 0 is the study as it is.

    A choice that breaks a rule as the study stands is there for comparison, and is never the best.
    """

    result: Result
    choices: tuple[Choice, ...]
    # The what-ifs that apply, which are the cases from 1 on, and those that do not, with why.
    what_ifs: tuple[WhatIf, ...]
    left_out: tuple[tuple[WhatIf, str], ...]
    # A row for each choice, with an outcome for each case.
    outcomes: tuple[tuple[Outcome, ...], ...]

    @property
    def recommended(self) -> int:
        """The row of the plan that leads the answer."""
        return [choice.kind for choice in self.choices].index(self.result.leader)

    @cached_property
    def _profits(self) -> Floats:
        """The profits of choices × cases, with minus infinity where a rule is broken."""
        profits = np.array([[each.profit for each in row] for row in self.outcomes], dtype=float)
        profits[[choice.plan.broken_rule is not None for choice in self.choices]] = np.nan
        return np.where(np.isnan(profits), -np.inf, profits)

    def best(self, case: int) -> int | None:
        """The row of the best choice in a case, or None if none of them keeps the rules there."""
        row = int(self._profits[:, case].argmax())
        return row if np.isfinite(self._profits[row, case]) else None

    def regret(self, row: int, case: int) -> float:
        """How far a choice falls behind the best in a case. That is infinite if only it fails."""
        if (best := self.best(case)) is None:
            return 0.0
        behind = float(self._profits[best, case] - self._profits[row, case])
        return behind if behind > self.choices[row].plan.rounding else 0.0

    def lead(self, row: int, other: int, case: int) -> float:
        """How far one choice is ahead of another in a case. One that fails is infinitely behind."""
        ours, theirs = self.outcomes[row][case].profit, self.outcomes[other][case].profit
        if ours is None or theirs is None:
            return -np.inf if ours is None else np.inf
        return ours - theirs if abs(ours - theirs) > self.choices[row].plan.rounding else 0.0

    def worst_case(self, row: int) -> int:
        return max(range(len(self.what_ifs) + 1), key=lambda case: self.regret(row, case))

    def worst_regret(self, row: int) -> float | None:
        """The most that a choice could cost. It is None if it breaks a rule or can fail."""
        worst = self.regret(row, self.worst_case(row))
        return worst if np.isfinite(worst) and not self.choices[row].plan.broken_rule else None

    def to_dict(self) -> dict[str, object]:
        """The `what_ifs` object of the JSON result."""
        return {
            "names": [what_if.name for what_if in self.what_ifs],
            "left_out": [{"name": each.name, "reason": why} for each, why in self.left_out],
            "options": [self._choice_dict(row) for row in range(len(self.choices))],
        }

    def _choice_dict(self, row: int) -> dict[str, object]:
        def figures(outcome: Outcome) -> dict[str, object]:
            cost = {"cost": outcome.profit and -outcome.profit} if all_year else {}
            return {**cost, "profit": outcome.profit, "sourced_again": outcome.sourced_again}

        choice, all_year = self.choices[row], self.result.scenario.all_year
        as_it_is, *others = map(figures, self.outcomes[row])
        return {
            **({} if choice.kind is None else {"plan": choice.kind.value}),
            **({} if choice.option is None else choice.option.key.contents()),
            "broken_rule": choice.plan.broken_rule,
            "as_it_is": as_it_is,
            "under": others,
            "worst_regret": self.worst_regret(row),
        }


def under(scenario: Scenario, what_if: WhatIf, monitor: Monitor = UNWATCHED) -> Scenario:
    """Return the study as a what-if changes it, with a history fitted to any cover that changed.

    Raises
    ------
    InputError
        If the what-if no longer applies.
    """
    # Demand is scaled last, or the fit would take it for figures typed over, and leave it alone.
    scalings = [each for each in what_if.changes if each.key.startswith(_OF_DEMAND)]
    others = [each for each in what_if.changes if each not in scalings]
    return with_changes(refitted(scenario, with_changes(scenario, others), monitor), scalings)


def regrets(result: Result, monitor: Monitor = UNWATCHED) -> Regrets:
    """Price the baseline, the recommended plan and the options under each of the what-ifs."""
    scenario, choices = result.scenario, _choices(result)
    reasons = [(what_if, obstacle(scenario, what_if)) for what_if in scenario.what_ifs]
    what_ifs = tuple(what_if for what_if, reason in reasons if not reason)
    rows = [[Outcome(choice.plan.profit)] for choice in choices]
    for case, what_if in enumerate(what_ifs):
        part = monitor.part(case / len(what_ifs), (case + 1) / len(what_ifs))
        problem = Problem(under(scenario, what_if, part.quiet()))
        lost, seconds = lost_sites(scenario, what_if), seconds_each(scenario, len(choices))
        for row, choice in enumerate(choices):
            part.step(row / len(choices))
            rows[row].append(_outcome(choice, problem, lost, part.quiet(), seconds))
    monitor.step(1.0)  # a search that was cancelled has returned only its best so far
    left_out = tuple((what_if, reason) for what_if, reason in reasons if reason)
    return Regrets(result, choices, what_ifs, left_out, tuple(map(tuple, rows)))


def _choices(result: Result) -> tuple[Choice, ...]:
    """List the baseline, the options and the answer's other plans. Each network is listed once."""
    choices: dict[object, Choice] = {}
    for new in _candidates(result):
        key = _identity(new.plan)
        old = choices.get(key, new)
        kind = new.kind if new.kind is result.leader else old.kind or new.kind
        # One of the result's plans is judged by the study's own rules, as it is in the answer.
        choices[key] = Choice(
            result.plans[kind] if kind else old.plan, kind, old.option or new.option
        )
    return tuple(choices.values())


def _identity(plan: Plan) -> object:
    """Return a key that is equal for the same sites and sources, in any order of the sites."""
    places = [(each.point, each.own_site, each.retailer) for each in plan.premises]
    ordered = sorted(places, key=str)
    ranks = np.array([*map(ordered.index, places), DIRECT])
    return tuple(ordered), ranks[plan.assignment].tobytes()


def _candidates(result: Result) -> Iterator[Choice]:
    yield Choice(result.plans[result.baseline], result.baseline, None)
    for option in result.options.all if result.options else ():
        if option.plan is not None:
            yield Choice(option.plan, None, option)
    for kind in filter(None, (result.leader, result.challenger)):
        yield Choice(result.plans[kind], kind, None)


def _outcome(
    choice: Choice, problem: Problem, lost: Collection[int], monitor: Monitor, seconds: float
) -> Outcome:
    if choice.kind is None and choice.option is not None:
        problem = with_scenario(problem, asking(problem.scenario, choice.option.request))
    plan = price(problem, choice.plan.design)
    gone = [index for index, each in enumerate(plan.premises) if each.own_site in lost]
    # The rules that today's network must keep include all that a what-if can make a plan break.
    if not gone and (choice.plan.broken_rule or not broken_rule(plan, PlanKind.TODAY)):
        return Outcome(plan.profit)
    found = resourced(plan, gone, monitor, seconds)
    if found.plan is None:
        return Outcome(None, proved=found.proved)
    return Outcome(found.plan.profit, sourced_again=True, proved=found.proved)
