"""Keeps the answer in step with the document."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from engine.model.kinds import PlanKind
from engine.model.plan import Plan
from engine.model.pricing import price
from engine.model.scenario import Scenario
from engine.monitor import Monitor
from engine.presentation import wording
from engine.presentation.numbers import Numbers
from engine.solvers.network import plan_network
from engine.solvers.result import NetworkOutcome, Result
from engine.solvers.solve import solve_single, with_network
from gui.state.document import Document
from gui.state.tasks import Runner


class Solver(QObject):
    """`result` is the latest answer, which may trail the document by a moment."""

    updated = Signal()
    # The answer for the kept scenario is complete.
    settled = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.result: Result | None = None
        # Why there is no current answer, when it is not just a matter of waiting.
        self.trouble = ""
        self.runner = Runner(self)
        self._chosen: PlanKind | None = None
        self._following = False
        document.replaced.connect(self._forget)
        document.changed.connect(self.solve)
        document.previewed.connect(self._follow)
        self.runner.cancelled.connect(lambda: self._give_up("Stopped before the answer was found."))

    @property
    def finished(self) -> Result | None:
        """The result, if it is complete and for the kept scenario."""
        result = self.result
        current = result is not None and result.scenario is self.document.scenario
        return result if current and not self.runner.busy else None

    @property
    def plan_kind(self) -> PlanKind:
        """The plan that the map and the table show: the planner's choice, or the natural one."""
        if self.result is None:
            return PlanKind.DIRECT
        if self._chosen is not None and self._chosen in self.result.plans:
            return self._chosen
        return PlanKind.NETWORK if PlanKind.NETWORK in self.result.plans else self.result.leader

    @property
    def plan(self) -> Plan | None:
        """That plan, provided it is for the retailers, products and suppliers now on screen."""
        if self.result is None or not _same_rows(self.result.scenario, self.document.shown):
            return None
        return self.result.plans[self.plan_kind]

    def choose_plan(self, kind: PlanKind) -> None:
        self._chosen = kind
        self.updated.emit()

    def solve(self) -> None:
        scenario, self._following = self.document.scenario, False
        self.trouble = ""
        if not len(scenario.retailers):
            self.runner.drop()
            self._publish(None)
            return
        if self.result is not None and self.result.scenario.network != scenario.network:
            self._chosen = None
        work = partial(_solve_fully, scenario, self.result, self)
        self.runner.start("Solving", work, self._settle, lambda error: self._give_up(str(error)))

    def show_meanwhile(self, result: Result) -> None:
        """From the worker: an answer that is still improving."""
        self.runner.post(partial(self._publish, result))

    def _follow(self) -> None:
        """During a drag each solve runs to its end, and the next starts from the newest place."""
        if (self._following and self.runner.busy) or not len(self.document.shown.retailers):
            return
        scenario, self._following = self.document.shown, True

        def done(result: Result) -> None:
            if self.document.shown is not scenario:
                self._follow()
            self._publish(result)

        work = partial(_solve_quickly, scenario, self.result)
        self.runner.start("", work, done, lambda error: self._give_up(str(error)))

    def _publish(self, result: Result | None) -> None:
        self.result = result
        self.updated.emit()

    def _settle(self, result: Result) -> None:
        self._publish(result)
        self.settled.emit()

    def _give_up(self, reason: str) -> None:
        self.trouble = reason
        self._publish(None)

    def _forget(self) -> None:
        self.runner.shut_down()
        self.result = self._chosen = None
        self.updated.emit()


def _solve_quickly(scenario: Scenario, previous: Result | None, monitor: Monitor) -> Result:
    if scenario.search.method != "exact":
        scenario = scenario.with_values({"search.method": "exact"})
    return _with_old_network(solve_single(scenario, monitor), previous)


def _solve_fully(
    scenario: Scenario, previous: Result | None, solver: Solver, monitor: Monitor
) -> Result:
    single = solve_single(scenario, monitor)
    wording.headline(single, Numbers())  # loads the gazetteer here, not on the GUI thread
    if scenario.network.warehouses is None:
        return single
    solver.show_meanwhile(_with_old_network(single, previous))
    outcome = plan_network(
        single.problem,
        single.optimum,
        monitor,
        lambda found: solver.show_meanwhile(with_network(single, found)),
    )
    return with_network(single, outcome)


def _with_old_network(single: Result, previous: Result | None) -> Result:
    """The last network at the new prices, if its rules and its retailers are still the same."""
    if previous is None or PlanKind.NETWORK not in previous.plans:
        return single
    old, new = previous.scenario, single.scenario
    if not _same_rows(old, new) or (old.network, old.warehouse, old.distance) != (
        new.network,
        new.warehouse,
        new.distance,
    ):
        return single
    return with_network(
        single, NetworkOutcome(price(single.problem, previous.plans[PlanKind.NETWORK].design))
    )


def _same_rows(first: Scenario, second: Scenario) -> bool:
    """Whether the figures of a plan for one can be laid over the other."""
    counts = {(len(each.products), len(each.suppliers)) for each in (first, second)}
    if len(counts) > 1:
        return False
    return first.retailers.ids is second.retailers.ids or np.array_equal(
        first.retailers.ids, second.retailers.ids
    )
