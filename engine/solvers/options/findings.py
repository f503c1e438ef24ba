"""What the searches for options have found so far. Each search's findings serve all the others."""

from dataclasses import replace
from typing import NamedTuple

from engine.plans.changes import site_changes
from engine.plans.plan import Plan
from engine.scenario.tables.design import Design
from engine.scenario.tables.kept_options import Request
from engine.solvers.outcome import NetworkOutcome


class _Known(NamedTuple):
    plan: Plan
    # The narrowest request that the plan meets.
    request: Request


def includes(wide: Request, narrow: Request) -> bool:
    """Whether every network that meets the `narrow` request also meets the `wide` one.

    >>> includes(Request("auto", 2), Request(3, 1)), includes(Request(3, 1), Request(3, None))
    (True, False)
    """
    if wide.warehouses not in ("auto", narrow.warehouses):
        return False
    return wide.max_changes is None or (
        narrow.max_changes is not None and narrow.max_changes <= wide.max_changes
    )


class Findings:
    """The plans that keep the scenario's other rules, and the outcome of each request's search.

    A plan counts for every request that it meets, and a bound for every request that its own
    includes. So more changes never do worse, and no option is beaten by a plan found for another.
    """

    def __init__(self) -> None:
        self._known: list[_Known] = []
        self._searched: dict[Request, NetworkOutcome] = {}

    def add_plan(self, plan: Plan) -> None:
        self._known.append(_Known(plan, Request(len(plan.premises), site_changes(plan))))

    def add_search(self, request: Request, outcome: NetworkOutcome) -> None:
        self._searched[request] = outcome
        if outcome.plan is not None:
            self.add_plan(outcome.plan)

    def best(self, request: Request) -> Plan | None:
        """Return the best plan that meets a request. Of plans that tie, it changes the least."""
        known = [each for each in self._known if includes(request, each.request)]
        if not known:
            return None
        top = max((each.plan for each in known), key=lambda plan: plan.profit)
        level = [each for each in known if each.plan.profit >= top.profit - top.rounding]
        return min(level, key=lambda each: each.request.max_changes or 0).plan

    def outcome(self, request: Request) -> NetworkOutcome | None:
        """Return all that is known of a request, or None if it still needs a search.

        It needs none of its own if the search for a wider request chose a plan that meets it.
        """
        wider = {key: found for key, found in self._searched.items() if includes(key, request)}
        own = wider.get(request) or next(
            (found for found in wider.values() if _meets(found.plan, request)), None
        )
        if own is None or (plan := self.best(request)) is None:
            return own
        bounds = [found.bound for found in wider.values() if found.bound is not None]
        bound = max(min(bounds), plan.profit) if bounds else None
        status = own.plan.status if own.plan and own.plan.status != "proved" else "best_found"
        outcome = NetworkOutcome(replace(plan, status=status, gap=0.0), own.curve, bound=bound)
        if bound is not None and outcome.is_reached_by(plan):
            return replace(outcome, plan=plan.proved(bound - plan.profit))
        return outcome

    def starts(self, request: Request) -> list[Design]:
        """Return the best designs for a request, and for one warehouse more or fewer."""
        counts = [request.warehouses]
        if isinstance(request.warehouses, int):
            counts += [request.warehouses - 1, request.warehouses + 1]
        plans = (self.best(request._replace(warehouses=count)) for count in counts)
        return [plan.design for plan in plans if plan is not None]


def _meets(plan: Plan | None, request: Request) -> bool:
    return plan is not None and includes(request, Request(len(plan.premises), site_changes(plan)))
