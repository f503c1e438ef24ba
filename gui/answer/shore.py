"""Warns of warehouses in water, each with a button that takes it ashore."""

from functools import partial

from engine.analysis.shore import Move, sites_in_water
from engine.places.water import Water
from engine.presentation.shore import move_label, water_warning
from gui.network.reshaping import move_to_town
from gui.state.solver import Solver
from gui.state.tasks import Runner
from gui.widgets.note import Message, Notes


class ShoreNotes(Notes):
    """Looks for warehouses in water in the background, once an answer is complete."""

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.solver, self.runner = solver, Runner(self)
        solver.updated.connect(self._check)
        solver.document.changed.connect(self._wait)
        solver.document.previewed.connect(self._wait)

    def _wait(self) -> None:
        self.runner.drop()
        self.setEnabled(False)

    def _check(self) -> None:
        self._wait()
        result = self.solver.finished and self.solver.shown
        if result is not None and result.scenario.geographic:
            work = partial(sites_in_water, result, self.solver.plan_kind)
            self.runner.start("", work, self._show, lambda _: self.hide())
        else:
            self.hide()

    def _show(self, found: list[tuple[Water, Move]]) -> None:
        self.setEnabled(True)
        self.say({place: self._message(*each) for place, each in enumerate(found)})

    def _message(self, water: Water, move: Move) -> Message:
        text = water_warning(water, move, self.solver.document.numbers)
        if move.own_site and self.solver.plan_kind is move.shown_kind:
            return Message(text, "info")
        return Message(text, "warning", move_label(move), partial(move_to_town, move, self.solver))
