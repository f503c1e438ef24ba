"""Moving a free warehouse to a town, from its warning or from its menu."""

from PySide6.QtWidgets import QMenu

from engine.analysis.shore import Move, free_sites, nearest_town
from engine.presentation.shore import town_offer
from gui.state.solver import Solver


def offer_town(menu: QMenu, solver: Solver, index: int) -> None:
    """Add the move to the menu of one of the shown plan's warehouses, if its site is free."""
    result = solver.finished
    if result is not None and index in free_sites(result.plans[solver.plan_kind]):
        move = nearest_town(result, solver.plan_kind, index)
        label = town_offer(move, solver.document.numbers).replace("&", "&&")
        menu.addAction(label, lambda: move_to_town(move, solver))


def move_to_town(move: Move, solver: Solver) -> None:
    if solver.document.attempt("Move warehouse to a town", move.made):
        solver.choose_plan(move.shown_kind)
