"""Search for every option of an answer, the most promising first."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from engine.errors import Cancelled
from engine.monitor import UNWATCHED, Monitor
from engine.plans.changes import site_changes, sites_today
from engine.plans.kinds import PlanKind
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.scenario.schema import MAX_WAREHOUSES
from engine.scenario.tables.kept_options import KeptOption, KeptOptions, OptionKey, Request, asking
from engine.solvers.network.listed import Groundwork
from engine.solvers.network.planning import Sharing, numbered, plan_network
from engine.solvers.options.findings import Findings
from engine.solvers.options.pricing import with_scenario
from engine.solvers.outcome import NetworkOutcome
from engine.solvers.result import Result
from engine.solvers.rule_checks import broken_rule
from engine.solvers.solve import with_network

# All the searches together may take this many times the time limit. Pricing comes on top.
_TIME_LIMITS = 2.5
# A search may take this many times an even share of the time left, since most need less.
_EVEN_SHARES = 2.0
# Once that time is spent, each search still gets this share of the time limit.
_LEAST_SHARE = 0.01
# The numbers of warehouses run to at least the first of these, and the second past the best.
_LEAST_TOP, _PAST_THE_BEST = 4, 2
_MOST_COUNTS = 8
# The numbers of changes run from 0 in ones for this many entries, and then in this many steps.
_FIRST_CHANGES, _FURTHER_CHANGES = 8, 4


def find_options(
    result: Result, monitor: Monitor = UNWATCHED, show: Callable[[Result], None] | None = None
) -> Result:
    """Return the result with its options, for a scenario that keeps them and the network.

    If an option beats the result's network under the scenario's own request, it becomes the
    network, unless the planner shaped that one by hand. Kept options are the searches' starts, and
    those that are proved for the present inputs are not searched for again.

    Parameters
    ----------
    monitor
        Cancelling ends the work, and the options found so far are returned.
    show
        It is called with the result so far after each search.

    Examples
    --------
    >>> import engine
    >>> request = {"network.candidates": "retailers", "warehouse.opening_cost": 5000}
    >>> scenario = engine.example("paper-10").with_values(request)
    >>> options = find_options(engine.solve(scenario)).options
    >>> [(option.count, option.plan.status) for option in options.by_count][:2]
    [(1, 'proved'), (2, 'proved')]
    """
    search, done = _OptionSearch(result), 0.0
    with suppress(Cancelled):
        while waiting := search.waiting():
            monitor.step()
            share = (1 - done) / len(waiting)
            search.run(waiting[0], len(waiting), monitor.part(done, done + share))
            monitor.report(done := done + share)
            if show is not None:
                show(search.result())
    monitor.report(1.0)
    return search.result()


def counts_to_list(best: int, today: int) -> list[int]:
    """Choose the numbers of warehouses to list, from the best number and today's.

    A planner who has no warehouse today keeps the first few, and the numbers past the best.

    >>> counts_to_list(1, 0), counts_to_list(12, 0), counts_to_list(12, 3)
    ([1, 2, 3, 4], [1, 2, 3, 4, 11, 12, 13, 14], [2, 3, 4, 10, 11, 12, 13, 14])
    """

    def remoteness(count: int) -> float:
        if today:
            return min(abs(count - best), 2 * abs(count - today))
        return 0 if count <= _LEAST_TOP else top - count

    top = min(max(_LEAST_TOP, best + _PAST_THE_BEST, today), MAX_WAREHOUSES)
    return sorted(sorted(range(1, top + 1), key=remoteness)[:_MOST_COUNTS])


def changes_to_list(most: int) -> list[int]:
    """Choose the numbers of changes to list, up to the `most` that gain anything.

    >>> changes_to_list(3), changes_to_list(47)
    ([0, 1, 2, 3], [0, 1, 2, 3, 4, 5, 6, 7, 17, 27, 37, 47])
    """
    last = min(most, _FIRST_CHANGES - 1)
    steps = range(1, _FURTHER_CHANGES + 1)
    return sorted(
        {*range(last + 1), *(last + (most - last) * k // _FURTHER_CHANGES for k in steps)}
    )


def _was_cancelled(outcome: NetworkOutcome) -> bool:
    return outcome.plan is not None and outcome.plan.status == "cancelled"


class _OptionSearch:
    """The state of one search for all the options."""

    def __init__(self, answer: Result) -> None:
        self._answer, self._scenario = answer, answer.kept_scenario
        self._findings, self._groundwork = Findings(), Groundwork()
        self._time_limit = self._scenario.search.time_limit
        self._deadline = time.perf_counter() + _TIME_LIMITS * self._time_limit
        self._own = Request.of(self._scenario)
        # The best number of warehouses comes from the first, and the most changes from the second.
        self._any_count = self._own._replace(warehouses="auto")
        self._any_changes = self._own._replace(max_changes=None)
        self._take_in(answer)

    def _take_in(self, answer: Result) -> None:
        """Start from the answer's plans and its kept options, and from what they have proved."""
        network, options = answer.network, () if answer.options is None else answer.options.all
        if network and not (network.shaped or network.outdated or _was_cancelled(network)):
            self._findings.add_search(self._own, network)
        for option in options:
            if option.plan and option.plan.status == "proved" and not option.plan.broken_rule:
                self._findings.add_search(option.request, option.outcome)
        problem, kept = self._problem(Request("auto", None)), self._scenario.plan
        for plan in (*answer.plans.values(), *(each.plan for each in options if each.plan)):
            plan = price(problem, numbered(plan, kept.design if kept else None))
            if broken_rule(plan, PlanKind.NETWORK) is None:
                self._findings.add_plan(plan)

    def _problem(self, request: Request) -> Problem:
        return with_scenario(self._answer.problem, asking(self._scenario, request))

    def _keys(self) -> list[OptionKey]:
        """List the options that the findings so far call for, the most promising first."""
        scenario, best = self._scenario, self._findings.best(self._any_count)
        count = 0 if best is None else len(best.premises)
        today = len(sites_today(scenario)) if scenario.has_today else 0
        ranks = {OptionKey(warehouses=k): abs(k - count) for k in counts_to_list(count, today)}
        if scenario.has_today:
            best = self._findings.best(self._any_changes)
            most = 0 if best is None else site_changes(best)
            ranks |= {
                OptionKey(changes=k): 0 if k == most else k + 1 for k in changes_to_list(most)
            }
        return sorted(ranks, key=lambda key: ranks[key])

    def waiting(self) -> list[Request]:
        """List the requests that still need a search, in the order in which to make them."""
        requests = [self._any_count, *([self._any_changes] if self._scenario.has_today else [])]
        requests += [self._own] if self._improves_answer else []
        requests += [key.request(self._scenario) for key in self._keys()]
        return [each for each in dict.fromkeys(requests) if self._findings.outcome(each) is None]

    @property
    def _improves_answer(self) -> bool:
        return self._answer.network is not None and not self._answer.network.shaped

    def run(self, request: Request, waiting: int, monitor: Monitor) -> None:
        """Search for one request, in its share of the time that `waiting` requests have left."""
        left = self._deadline - time.perf_counter()
        share = _EVEN_SHARES * left / (waiting + _EVEN_SHARES - 1)
        seconds = min(max(share, _LEAST_SHARE * self._time_limit), self._time_limit)
        sharing = Sharing(seconds, self._findings.starts(request), self._groundwork)
        found = plan_network(self._problem(request), self._answer.optimum, monitor, None, sharing)
        if found.plan is not None and _was_cancelled(found):
            self._findings.add_plan(found.plan)
            raise Cancelled
        self._findings.add_search(request, found)

    def result(self) -> Result:
        """Return the answer with the options so far. Earlier ones stay until they are replaced."""
        answer, earlier = self._improved_answer(), self._scenario.options
        complete = not self.waiting()
        entries = {} if complete or earlier is None else {e.key: e for e in earlier.entries}
        for key in self._keys():
            if (found := self._findings.outcome(key.request(self._scenario))) is not None:
                entries[key] = self._kept(key, found)
        rising = sorted(entries, key=lambda key: (key.changes is not None, key))
        options = KeptOptions(tuple(entries[key] for key in rising), complete)
        scenario = answer.kept_scenario.with_options(options if entries else None)
        return replace(answer, problem=with_scenario(answer.problem, scenario))

    def _kept(self, key: OptionKey, found: NetworkOutcome) -> KeptOption:
        inputs = key.digest(self._scenario)
        if found.plan is None:
            return KeptOption(key, inputs, infeasible=found.infeasible())
        return KeptOption(key, inputs, found.plan.design, found.plan.status, found.bound)

    def _improved_answer(self) -> Result:
        """Return the answer, with a better network if one was found that meets its request."""
        answer, found = self._answer, self._findings.outcome(self._own)
        if answer.network is None or not self._improves_answer or not found or not found.plan:
            return answer
        old = answer.network.plan
        if old and not answer.network.outdated and found.plan.profit <= old.profit + old.rounding:
            return answer
        plan = replace(found.plan, problem=answer.problem)
        curve = {**found.curve, len(plan.premises): plan.profit}
        return with_network(answer, replace(found, plan=plan, curve=curve))
