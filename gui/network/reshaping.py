"""Edits of the plan that is shown, such as a move to a town, and what to say of their cost."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QMenu

from engine.analysis.shore import Move, free_sites, nearest_town
from engine.arrays import Floats, Ints
from engine.errors import InputError, some_of
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.presentation.numbers import Numbers
from engine.presentation.options import option_label
from engine.presentation.shore import town_offer
from engine.scenario.scenario import Scenario
from engine.scenario.tables.design import Design
from engine.solvers.rule_checks import broken_rule
from engine.solvers.shaping import adopted
from gui.state.solver import Solver


def reshape(
    solver: Solver, design: Design, label: str, deed: str, change: Callable[[Plan], Scenario]
) -> bool:
    """Make one undo step of `change`, which is given the design at the present prices.

    `deed` is a sentence on what was done. What that costs is added to it.
    """
    document = solver.document
    old, before = document.scenario, _priced(document.scenario, design)
    from_kept = solver.shows_kept
    if not document.attempt(label, lambda _: change(before)) or document.scenario is old:
        return False
    report(solver, old, before.design, deed, from_kept)
    return True


def report(solver: Solver, old: Scenario, design: Design, deed: str, from_kept: bool) -> None:
    """Say what the latest edit did to `design`, which was shown for the `old` scenario."""
    document = solver.document
    kept, sentences = document.scenario.plan, [deed]
    if kept is not None and kept is not old.plan:
        solver.choose_plan(PlanKind.NETWORK)
        after = _priced(document.scenario, kept.design)
        sentences += _consequences(_priced(old, design), after, document.numbers)
        if old.plan is not None and not from_kept:
            sentences.append("This plan replaces the network you had; Undo brings that back.")
    document.reported.emit(" ".join(sentences))


def adopt_shown(solver: Solver) -> None:
    """Make the option on the map the document's network, as one undo step."""
    document, option, result = solver.document, solver.option, solver.result
    if option is None or result is None or result.scenario is not document.scenario:
        return
    label = option_label(option).lower()
    if document.attempt(f"Adopt the option with {label}", lambda s: adopted(s, option)):
        solver.choose_plan(PlanKind.NETWORK)
        rule = "“Most sites opened or closed”" if option.count is None else "“Number of warehouses”"
        document.reported.emit(f"Adopted the option with {label}. {rule} now asks for it.")


def refuse_locked(scenario: Scenario, rows: Ints, source: int | Floats | None) -> None:
    """Raise `InputError` if any of these retailers is locked to another source.

    `source` is an own site's row, DIRECT, or None for a warehouse that is at no own site. It may
    also be an array with one for each retailer, and NaN in place of None.
    """
    locks = scenario.retailers["locked"][rows]
    held = rows[~np.isnan(locks) & (locks != source)]
    if len(held):
        names = some_of(scenario.retailers["name"][held].tolist())
        raise InputError.at("", f"Nothing was moved. Unlock {names} first.")


def _priced(scenario: Scenario, design: Design) -> Plan:
    return price(Problem(scenario), design.fitted(scenario))


def _consequences(before: Plan, after: Plan, numbers: Numbers) -> list[str]:
    gain, sentences = after.profit - before.profit, []
    label, sign = after.problem.policy.objective
    if abs(gain) > after.rounding:
        sentences.append(
            f"{label} {'rises' if sign * gain > 0 else 'falls'} by {numbers.money(abs(gain))}, "
            f"to {numbers.money(after.headline)}."
        )
    else:
        sentences.append(f"{label} stays the same.")
    if (rule := broken_rule(after, PlanKind.NETWORK)) is not None:
        sentences.append(f"The network breaks a rule: {rule}.")
    return sentences


def offer_town(menu: QMenu, solver: Solver, index: int) -> None:
    """Add the move to the menu of one of the shown plan's warehouses, if its site is free."""
    result = solver.finished and solver.shown
    if result is not None and index in free_sites(result.plans[solver.plan_kind]):
        move = nearest_town(result, solver.plan_kind, index)
        label = town_offer(move, solver.document.numbers).replace("&", "&&")
        menu.addAction(label, lambda: move_to_town(move, solver))


def move_to_town(move: Move, solver: Solver) -> None:
    if solver.document.attempt("Move warehouse to a town", move.made):
        solver.choose_plan(move.shown_kind)
