"""Keeps the answer in step with the document, and the network that it finds in the document."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from engine.monitor import Monitor
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.problem import Problem
from engine.presentation import advice
from engine.presentation.numbers import Numbers
from engine.presentation.options import least_change_sentence, option_label
from engine.scenario.scenario import Scenario
from engine.scenario.tables.kept_options import OptionKey
from engine.solvers.network import plan_network
from engine.solvers.notices.gather import for_a_drag
from engine.solvers.options.pricing import Option
from engine.solvers.result import NetworkOutcome, Result
from engine.solvers.solve import needs_search, solve_single, with_network
from gui.state.document import Document, UndoStep
from gui.state.options import OptionFinder
from gui.state.tasks import Runner

# After this long without an edit or a drag, an outdated network is searched for again.
_PAUSE_MS = 700


class Solver(QObject):
    """Solves the document in the background. `result` may trail it by a moment.

    It searches for a network at once when asked to, when a rule of the network is edited, or when
    none is kept. Any other edit reprices the kept network, and a search follows once the edits
    pause, unless the planner shaped that network by hand. Each better network goes into the
    document at once, so that a save or an interruption during a search has the best so far.
    """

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
        # The option on the map, if any, and the answer with that option as its network.
        self.option: Option | None = None
        self.shown: Result | None = None
        self.options = OptionFinder(lambda: None if self.dragging else self.finished, _worded, self)
        self.options.found.connect(self._keep_options)
        self._following = False
        # The step whose search has not ended yet.
        self._asked: UndoStep | None = None
        # Whether the planner holds a mouse button down on the map.
        self.dragging = False
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._search_unasked)
        document.editing.connect(self._note_edit)
        document.replaced.connect(self._forget)
        document.changed.connect(self.solve)
        document.previewed.connect(self._follow)
        self.runner.cancelled.connect(lambda: self._give_up("Stopped before the answer was found."))

    @property
    def finished(self) -> Result | None:
        """The result, if it is complete and for the kept scenario."""
        result = self.result
        current = result is not None and result.scenario is self.document.scenario
        return result if current and not (self.runner.busy or self.searching) else None

    @property
    def searching(self) -> bool:
        """Whether a search is running, or only waits for the edits to pause."""
        return self._asked is self.document.step or self._pause.isActive()

    @property
    def plan_kind(self) -> PlanKind:
        """The plan that the map and the table show: the planner's choice, or the natural one."""
        if self.result is None:
            return PlanKind.DIRECT
        if self.option is not None:
            return PlanKind.NETWORK
        if self._chosen is not None and self._chosen in self.result.plans:
            return self._chosen
        if advice.obstacle(self.result):
            return self.result.leader  # any network that is left over is from earlier rules
        # A planner who asks for a number of warehouses wants to see them, even if they lose.
        counted = self.result.scenario.network.warehouses != "auto"
        if PlanKind.NETWORK in self.result.plans and (
            counted or self.result.advised is not PlanKind.TODAY
        ):
            return PlanKind.NETWORK
        return self.result.leader

    @property
    def plan(self) -> Plan | None:
        """The plan to show, or None if it is for other retailers, products or suppliers."""
        if self.shown is None or not _same_rows(self.shown.scenario, self.document.shown):
            return None
        return self.shown.plans[self.plan_kind]

    @property
    def shows_kept(self) -> bool:
        """Whether the plan that is shown is the network that the document keeps."""
        return self.option is None and self.plan_kind is PlanKind.NETWORK

    def choose_plan(self, kind: PlanKind) -> None:
        self._chosen = kind
        self._publish(self.result)

    def choose_option(self, key: OptionKey) -> None:
        """Show an option in place of the answer's plans, until the next edit or drag."""
        self._publish(self.result, key)

    def search(self) -> None:
        """Look for a better network, starting from the kept one. It is one undo step."""
        scenario = self.document.scenario
        if self.searching or not len(scenario.retailers):
            return
        if scenario.network.warehouses is None:
            scenario = scenario.with_values({"network.warehouses": "auto"})
        self._asked, self._chosen = UndoStep(scenario), None
        self.document.push("Search again", self._asked)

    def solve(self) -> None:
        scenario, self._following = self.document.scenario, False
        self.trouble = ""
        self._pause.stop()
        self.options.call_off()
        self.option, self.shown = None, self.result
        possible = len(scenario.retailers) and scenario.network.warehouses is not None
        searches = possible and (self.searching or needs_search(scenario))
        self._asked = self.document.step if searches else None
        if not len(scenario.retailers):
            self.runner.drop()
            self._publish(None)
            return
        if self.result is not None and _request(self.result.scenario) != _request(scenario):
            self._chosen = None
        work = partial(_search, scenario, self) if searches else partial(_reprice, scenario)
        self.runner.start("Solving", work, self._settle, lambda error: self._give_up(str(error)))

    def shut_down(self) -> None:
        """End the running work, and call off a search that has not begun."""
        self._pause.stop()
        self.options.call_off()
        self.runner.shut_down()

    def show_meanwhile(self, result: Result) -> None:
        """Show an answer that is still improving. The worker thread calls this."""
        self.runner.post(partial(self._keep, result))

    def _search_unasked(self) -> None:
        """Search for the present undo step, so that one Undo takes back edit and search."""
        if self.dragging:
            self._pause.start()
        else:
            self._asked = self.document.step
            self.solve()

    def _note_edit(self, before: UndoStep, after: UndoStep) -> None:
        """Decide whether an edit starts a search, or lets a running one go on.

        A search goes on through an edit, unless the planner shapes the plan by hand.
        """
        old, new = before.scenario, after.scenario
        new_rules = _rules(old) != _rules(new) and old.plan is new.plan
        not_found = self.result is not None and bool(advice.obstacle(self.result))
        more_time = not_found and new.search.time_limit > old.search.time_limit
        if new_rules or more_time or (self._asked is before and not _reshaped(old, new)):
            self._asked = after

    def _follow(self) -> None:
        """Solve during a drag. Each solve runs to its end, and the next takes the newest place."""
        self.options.give_way()
        if (self._following and self.runner.busy) or not len(self.document.shown.retailers):
            return
        scenario, self._following = self.document.shown, True

        def done(result: Result) -> None:
            if self.document.shown is not scenario:
                self._follow()
            self._publish(result)

        work = partial(_solve_quickly, scenario, self.result)
        self.runner.start("", work, done, lambda error: self._give_up(str(error)))

    def _publish(self, result: Result | None, option: OptionKey | None = None) -> None:
        """Show a result, or the option with this key if the result has a plan for it."""
        self.result, self.option, self.shown = result, None, result
        if option is not None and result is not None and result.options is not None:
            for each in result.options.all:
                if each.key == option and each.plan is not None:
                    self.option, self.shown = each, result.showing(each, option_label(each))
        self.updated.emit()

    def _keep_options(self, result: Result) -> None:
        improved = result.scenario.plan is not self.document.scenario.plan
        self.document.amend(result.scenario)
        self._publish(result, None if self.option is None else self.option.key)
        if improved:
            self.settled.emit()

    def _keep(self, result: Result) -> None:
        self.document.amend(result.scenario)
        self._publish(result)

    def _settle(self, result: Result) -> None:
        self._asked = None
        if advice.obstacle(result) and self._chosen is PlanKind.NETWORK:
            self._chosen = None
        if (network := result.network) is not None and network.outdated and not network.shaped:
            self._pause.start()
        else:
            self.options.follow(result)
        self._keep(result)
        self.settled.emit()

    def _give_up(self, reason: str) -> None:
        self.trouble, self._asked = reason, None
        self._publish(None)

    def _forget(self) -> None:
        self.shut_down()
        self._chosen = None
        self._publish(None)


def _solve_quickly(scenario: Scenario, earlier: Result | None, monitor: Monitor) -> Result:
    if scenario.search.method != "exact":
        scenario = scenario.with_values({"search.method": "exact"})
    result = for_a_drag(solve_single(scenario, monitor), earlier)
    advice.warnings(result, Numbers())  # here, so that the GUI thread need not work them out
    advice.endorsed(result)  # which may have to price the options
    return result


def _reprice(scenario: Scenario, monitor: Monitor) -> Result:
    return _worded(solve_single(scenario, monitor))


def _worded(result: Result) -> Result:
    """Work out the warnings, the options and the towns' names, so that the GUI thread need not."""
    least_change_sentence(result, Numbers())
    advice.warnings(result, Numbers())
    advice.headline(result, Numbers())
    return result


def _search(scenario: Scenario, solver: Solver, monitor: Monitor) -> Result:
    single = _reprice(scenario, monitor)
    solver.show_meanwhile(single)

    def kept_in_scenario(found: NetworkOutcome) -> Result:
        result = with_network(single, found)
        return _worded(replace(result, problem=Problem(result.kept_scenario)))

    def show(found: NetworkOutcome) -> None:
        solver.show_meanwhile(kept_in_scenario(found))

    return kept_in_scenario(plan_network(single.problem, single.optimum, monitor, show))


def _request(scenario: Scenario) -> object:
    """What is asked of a network. The reach is left out, because it only adds a figure."""
    return scenario.network.model_copy(update={"reach": None})


def _rules(scenario: Scenario) -> tuple[object, ...]:
    """The inputs whose change starts a search at once: rules, capacities and barred sites."""
    own = [site.capacity for site in scenario.sites if site.capacity is not None]
    barred = sum(not site.available for site in scenario.sites)
    return _request(scenario), scenario.warehouse.capacity, own, barred


def _reshaped(old: Scenario, new: Scenario) -> bool:
    if new.plan is None or old.retailers.ids is not new.retailers.ids:
        return False
    return old.plan is None or old.plan.design != new.plan.design


def _same_rows(first: Scenario, second: Scenario) -> bool:
    """Whether the figures of a plan for one can be laid over the other."""
    counts = {(len(each.products), len(each.suppliers)) for each in (first, second)}
    if len(counts) > 1:
        return False
    return first.retailers.ids is second.retailers.ids or np.array_equal(
        first.retailers.ids, second.retailers.ids
    )
