"""The options in brief, for the answer panel."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.plans.measures import within_reach
from engine.presentation.blocks import Table
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.options import (
    binding_rule,
    exempt_sentence,
    least_change_sentence,
    left_out_sentence,
    option_label,
    option_sites,
    plan_label,
)
from engine.presentation.wording import baseline_name
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.options.pricing import Option
from engine.solvers.result import Result
from gui.answer.option_grid import Entry, OptionGrid, plan_of, plans_beside_options
from gui.network.reshaping import adopt_shown
from gui.state.solver import Solver
from gui.widgets.basics import Text, column
from gui.widgets.note import Message, Note


class OptionList(QWidget):
    """A line for each number of warehouses. The panel puts `state` under the plans."""

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self._solver = solver
        self.grid, self.least_change = OptionGrid(solver), Text()
        self.grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.shown, self.state = Note(), Note()
        self.rule, self.exempt = Text("", "heading"), Text("", "muted")
        self.left_out = Text("", "muted")
        parts = (self.rule, self.grid, self.left_out, self.shown, self.exempt, self.least_change)
        self.setLayout(column(*parts, spacing=4))
        solver.updated.connect(self._refresh)
        solver.options.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        solver, result = self._solver, self._solver.result
        if solver.document.shown is not solver.document.scenario:
            return  # pricing every option would slow a drag
        self.state.say(options_state(solver))
        listed = result is not None and (result.network is not None or result.options is not None)
        self.setVisible(listed)
        if result is None or not listed:
            return
        numbers = solver.document.numbers
        # With one warehouse at most, the answer's own plans have their cards.
        entries: list[Entry] = [*plans_beside_options(result)] if result.network else []
        entries += result.options.by_count if result.options else ()
        self.grid.show_entries(result, entries, _in_brief(result, entries, numbers))
        self.grid.fit_rows(len(entries))
        rule = binding_rule(result, by_changes=False)
        self.rule.say(f"Options {rule}" if rule else "")
        self.left_out.say(left_out_sentence(result))
        self.exempt.say(exempt_sentence(result, by_changes=False))
        self.least_change.say(least_change_sentence(result, numbers))
        text = ""
        if (option := solver.option) is not None:
            text = f"On the map: {option_label(option).lower()} ({option_sites(option, numbers)})."
        self.shown.say(Message(text, "info", "Adopt this option", lambda: adopt_shown(solver)))


def options_state(solver: Solver) -> Message:
    """Say why the options are not all there, with the button that finds them."""
    result, finder = solver.result, solver.options
    if result is None or not result.needs_options or (solver.searching and not result.options):
        return Message()
    outdated = result.options is not None and result.options.outdated
    if finder.at_work or solver.searching:
        return Message(f"{'Out of date. ' if outdated else ''}Finding the options…")
    if finder.trouble:
        return Message(finder.trouble, "error", "Try again", finder.find)
    if outdated:
        return Message("The options are out of date.", "warning", "Find them again", finder.find)
    if result.options is None and result.network is None:
        return Message("What about more warehouses?", "muted", "Find the options", finder.find)
    return Message("Some options have not been found.", "muted", "Find the options", finder.find)


def _in_brief(result: Result, entries: list[Entry], numbers: Numbers) -> Table:
    baseline, reach = result.plans[result.baseline], result.scenario.network.reach
    against = vocabulary(result.scenario).against(baseline_name(result.baseline).short)
    headers, rows = ["Options", against], list[list[Any]]()
    kinds: list[Kind] = ["text", "gain"]
    if reach is not None:
        headers, kinds = [*headers, f"Within {numbers.distance(reach)}"], [*kinds, "percent"]
    for entry in entries:
        name = option_label(entry) if isinstance(entry, Option) else plan_label(result, entry)
        plan = plan_of(result, entry)
        gain: float | str | None = None
        if plan is None:
            assert isinstance(entry, Option)
            gain = option_sites(entry, numbers)
        elif plan.broken_rule:
            gain = "Breaks a rule"
        elif plan is not baseline:
            gain = plan.profit - baseline.profit
        share = [] if reach is None else [plan and within_reach(plan)]
        rows.append([name, gain, *share])
    return Table("Options", headers, rows, kinds)
