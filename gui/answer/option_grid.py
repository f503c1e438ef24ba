"""A table of plans and options, in which choosing a line shows it on the map."""

from collections.abc import Sequence
from dataclasses import replace

from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.presentation.advice import endorsed
from engine.presentation.answer import main_plans
from engine.presentation.blocks import Table
from engine.presentation.options import is_advised
from engine.solvers.options.pricing import Option
from engine.solvers.result import Result
from gui.state.solver import Solver
from gui.widgets.grids import BlockGrid

# What a line stands for: one of the answer's own plans, or an option.
Entry = PlanKind | Option


def plans_beside_options(result: Result) -> list[PlanKind]:
    """Return the answer's plans that head a list of the options by number of warehouses.

    The advised plan is left out if it is one of those options, unless it is the baseline.
    """
    options = result.options.by_count if result.options else ()
    kinds = [result.baseline, result.leader, PlanKind.NETWORK]
    listed = [option.plan.design for option in options if option.plan]

    def is_listed(kind: PlanKind) -> bool:
        if kind is result.advised:
            return any(is_advised(result, option) for option in options)
        return result.plans[kind].design in listed

    main = [
        kind for kind in main_plans(result) if kind in kinds and _as_listed(result, kind) is kind
    ]
    return [kind for kind in main if kind is result.baseline or not is_listed(kind)]


def _as_listed(result: Result, kind: PlanKind) -> PlanKind:
    """A network without a warehouse shares the line of direct shipping, where that leads."""
    is_direct = kind is PlanKind.NETWORK and not result.plans[kind].premises
    return PlanKind.DIRECT if is_direct and result.leader is PlanKind.DIRECT else kind


def plan_of(result: Result, entry: Entry) -> Plan | None:
    return entry.plan if isinstance(entry, Option) else result.plans[entry]


class OptionGrid(BlockGrid):
    """The advised line has a tick, and the selected line is the one on the map."""

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self._solver = solver
        self.setAccessibleName("Options")
        # For each line, what it stands for and what a click on it shows.
        self.entries: Sequence[Entry] = ()
        self._targets: list[Entry] = []
        self._filling = False
        self.setSelectionMode(BlockGrid.SelectionMode.SingleSelection)
        self.selectionModel().selectionChanged.connect(self._choose)

    def show_entries(self, result: Result, entries: Sequence[Entry], table: Table) -> None:
        """Show a table that has a line for each of the entries."""
        solver, advised = self._solver, endorsed(result)
        self.entries, self._targets = entries, list(entries)
        for line, entry in enumerate(entries):
            is_new = advised not in entries
            if advised and is_new and isinstance(entry, Option) and is_advised(result, entry):
                self._targets[line] = advised
        rows = [
            [f"{name} ✓" if target is advised else name, *cells]
            for target, (name, *cells) in zip(self._targets, table.rows, strict=True)
        ]
        plans = [plan_of(result, entry) for entry in entries]
        faulty = [line for line, plan in enumerate(plans) if plan is None or plan.broken_rule]
        table, self._filling = replace(table, rows=rows), True
        if table != self.table:
            scrolled = self.verticalScrollBar().value()
            self.show_table(table, solver.document.numbers, faulty)
            self.verticalScrollBar().setValue(scrolled)
        lines = [line for line, each in enumerate(self._targets) if self._is_shown(result, each)]
        if not lines:
            self.clearSelection()
        elif not set(self.selected_rows()) & set(lines):
            self.selectRow(lines[0])
        self._filling = False

    def _is_shown(self, result: Result, entry: Entry) -> bool:
        solver = self._solver
        if not isinstance(entry, Option):
            return solver.option is None and entry is _as_listed(result, solver.plan_kind)
        if solver.option is not None:
            return entry.key == solver.option.key
        return entry.plan is not None and entry.plan.design == result.plans[solver.plan_kind].design

    def _choose(self) -> None:
        if self._filling or not (lines := self.selected_rows()):
            return
        if isinstance(target := self._targets[lines[0]], Option):
            self._solver.choose_option(target.key)
        else:
            self._solver.choose_plan(target)
