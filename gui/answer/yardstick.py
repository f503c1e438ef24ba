"""Sets the proved best network at the retailers' places beside one whose sites are free."""

from functools import partial

from engine.analysis.at_retailers import AtRetailers, at_retailers, can_compare
from engine.presentation.analyses.at_retailers import at_retailers_text
from engine.scenario.scenario import Scenario
from gui.state.solver import Solver
from gui.state.tasks import Runner
from gui.widgets.note import Message, Note

_OFFER = "A network at the retailers' places can be proved, as a yardstick."


class Yardstick(Note):
    """Offers a comparison with the best network at the retailers' places.

    The planner's network stays as it is until they choose the other.
    """

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self._solver, self.runner = solver, Runner(self)
        # The scenario that the message, or the running comparison, is about.
        self._about: Scenario | None = None
        solver.updated.connect(self._refresh)
        solver.document.changed.connect(self._refresh)
        self.runner.cancelled.connect(self._offer)

    def _refresh(self) -> None:
        solver = self._solver
        if solver.document.is_current(self._about) and not solver.searching:
            return
        self.runner.drop()
        self._about = None
        result = solver.result
        if result is None or solver.searching or not can_compare(result):
            self.say(Message())
        else:
            self._offer()

    def _offer(self) -> None:
        self.say(Message(_OFFER, "muted", "Compare with it", self._compare))

    def _compare(self) -> None:
        if (result := self._solver.finished) is None:
            return
        self._about = result.scenario
        self.say(Message("Finding the best network at the retailers' places…"))
        self.runner.start("Comparing", partial(at_retailers, result), self._show, self._fail)

    def _show(self, compared: AtRetailers) -> None:
        document, outcome = self._solver.document, compared.found.network
        text = at_retailers_text(compared, document.numbers)
        if outcome is None or outcome.plan is None:
            self.say(Message(text, "info"))
            return
        scenario = compared.found.kept_scenario
        take = partial(document.edit, "Use the network at retailers", scenario)
        self.say(Message(text, "info", "Use that network", take))

    def _fail(self, error: Exception) -> None:
        self.say(Message(str(error), "error", "Try again", self._compare))
