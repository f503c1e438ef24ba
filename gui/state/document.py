"""The one scenario that every view shows, with its undo history and selection."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from engine.analysis.seasons import fit_is_due, reestimated
from engine.arrays import Ints
from engine.errors import Cancelled, Fault, InputError
from engine.files import examples
from engine.presentation.numbers import Numbers
from engine.presentation.wording import capitalised
from engine.scenario.edits.starting import as_samples
from engine.scenario.scenario import Scenario
from engine.scenario.schema import TABLES, Place, Product
from engine.scenario.settings import describe
from gui.state.tasks import Runner
from gui.widgets.guard import guarded
from gui.widgets.local_numbers import local_numbers

_UNDO_STEPS = 300


class Example(NamedTuple):
    """A built-in scenario as the window opens it, with its figures marked as samples."""

    name: str
    scenario: Scenario

    @classmethod
    def named(cls, name: str) -> "Example":
        return cls(name, as_samples(examples.example(name)))

    @property
    def from_paper(self) -> bool:
        return self.name in examples.PAPER_EXAMPLES


@dataclass(eq=False)
class UndoStep:
    """A place in the undo history. A search puts what it finds into the scenario."""

    scenario: Scenario


@guarded
class _Edit(QUndoCommand):
    """Scenarios are immutable and share unchanged columns, so two snapshots make any command."""

    def __init__(
        self, label: str, adopt: Callable[[UndoStep], None], before: UndoStep, after: UndoStep
    ) -> None:
        super().__init__(label)
        self._adopt, self._before, self._after = adopt, before, after

    def redo(self) -> None:
        self._adopt(self._after)

    def undo(self) -> None:
        self._adopt(self._before)


class Document(QObject):
    # Another scenario took this one's place: a file was opened, or the retailers were all replaced.
    replaced = Signal()
    changed = Signal()
    # The planner is making a new step, with this before and after. `changed` follows.
    editing = Signal(UndoStep, UndoStep)
    # Only the kept plan or the options changed, by a search, so no gesture need be given up.
    amended = Signal()
    previewed = Signal()
    selection_changed = Signal()
    # An edit was not possible, for this reason.
    refused = Signal(str)
    # What the latest edit did, and what that costs.
    reported = Signal(str)
    # What the latest edit brought in. That stays true through later edits, until it is undone.
    imported = Signal(str)
    # The latest edit had demand estimated again, with this `Reestimate`.
    refitted = Signal(object)

    def __init__(self, scenario: Scenario, parent: QObject) -> None:
        super().__init__(parent)
        self.step = UndoStep(scenario)
        # What is on screen: the scenario, or where a drag would take it.
        self.shown = scenario
        self.path: Path | None = None
        # Of that file as this window last read or wrote it, to notice another writer.
        self.fingerprint = ""
        # The example as it was opened, until the planner saves it or imports their own stores.
        self.example: Example | None = None
        self.selection: Ints = np.zeros(0, dtype=np.intp)
        self.history = QUndoStack(self)
        self.history.setUndoLimit(_UNDO_STEPS)
        self._fitter = Runner(self)
        # The step that the file was opened as, until the planner saves.
        self._opened: UndoStep | None = None

    @property
    def scenario(self) -> Scenario:
        return self.step.scenario

    @property
    def title(self) -> str:
        return self.path.stem if self.path else self.scenario.name or "Untitled"

    @property
    def is_only_an_example(self) -> bool:
        """While its stores and inputs are all ours, there is no need to mark the samples."""
        if self.example is None:
            return False
        ours, now = self.example.scenario, self.scenario
        same_stores = list(now.retailers["name"]) == list(ours.retailers["name"])
        return same_stores and now.samples == ours.samples

    @property
    def numbers(self) -> Numbers:
        return local_numbers().of(self.scenario)

    def reset(
        self, scenario: Scenario, path: Path | None = None, example: Example | None = None
    ) -> None:
        self.path, self.example = path, example
        self.history.clear()
        self._opened = UndoStep(scenario)
        self._adopt(self._opened, fresh=True)

    def is_current(self, scenario: Scenario | None) -> bool:
        """Whether this is the document's scenario, but for any options that were found since."""
        ours = self.scenario
        if scenario is None or scenario.options is ours.options:
            return scenario is ours
        return scenario.plan is ours.plan and scenario.with_options(ours.options) == ours

    def note_saved(self, scenario: Scenario) -> None:
        self._opened = None
        self.history.setClean()
        if not self.is_current(scenario):  # a search found a better network meanwhile
            self.history.resetClean()

    def edit(self, label: str, scenario: Scenario) -> None:
        """Make this scenario the document's as one undo step, unless nothing changes."""
        if scenario == self.scenario:
            self.preview(None)
        else:
            self.push(label, UndoStep(scenario))

    def push(self, label: str, step: UndoStep) -> None:
        self.editing.emit(self.step, step)
        self.history.push(_Edit(label, self._adopt, self.step, step))

    def amend(self, scenario: Scenario) -> None:
        """Keep what a search found, as part of the step that asked for it.

        A better network for work that the planner has saved leaves the file unsaved. Options never
        do, and nor does the search that opening a file starts.
        """
        if scenario is self.scenario:
            return
        matters = self.step is not self._opened and scenario.plan is not self.scenario.plan
        self.step.scenario = self.shown = scenario
        if matters and self.path is not None and self.history.isClean():
            self.history.resetClean()
        self.amended.emit()

    def attempt(self, label: str, change: Callable[[Scenario], Scenario]) -> bool:
        """Make a change as one undo step and return True, or signal why it was refused.

        If the change outdates the demand that a history gave, as a new lead time does, that is
        estimated again in the same step.
        """
        try:
            changed = change(self.scenario)
            if fit_is_due(self.scenario, changed):
                return self._refit(label, changed)
        except InputError as error:
            self.preview(None)
            self.refused.emit(plain_faults(error, scenario=self.scenario))
            return False
        self.edit(label, changed)
        return True

    def preview(self, scenario: Scenario | None) -> None:
        """Show a scenario without keeping it. None goes back to the kept one."""
        if scenario is not None:
            self.shown = scenario
            self.previewed.emit()
        elif self.shown is not self.scenario:
            self.shown = self.scenario
            self.changed.emit()

    def select(self, rows: Ints | range | list[int]) -> None:
        chosen = np.unique(np.asarray(rows, dtype=np.intp))
        if not np.array_equal(chosen, self.selection):
            self.selection = chosen
            self.selection_changed.emit()

    def add(self, label: str, change: Callable[[Scenario], Scenario]) -> bool:
        """Attempt an edit that appends retailers, and select them."""
        count = len(self.scenario.retailers)
        added = self.attempt(label, change)
        if added:
            self.select(range(count, len(self.scenario.retailers)))
        return added

    def delete_selected(self) -> None:
        rows = self.selection
        self.attempt("Delete retailers", lambda s: s.with_retailers(s.retailers.without(rows)))

    def duplicate_selected(self) -> None:
        copies = self.scenario.retailers.take(self.selection)
        self.add("Duplicate retailers", lambda s: s.with_retailers(s.retailers.extended(copies)))

    def _refit(self, label: str, scenario: Scenario) -> bool:
        """Wait for the new estimate, so that nothing is solved or saved with the old one."""
        try:
            found = self._fitter.wait_for(lambda monitor: reestimated(scenario, monitor=monitor))
        except Cancelled:
            return False
        self.edit(label, found.scenario)
        self.refitted.emit(found)
        return True

    def _adopt(self, step: UndoStep, fresh: bool = False) -> None:
        scenario = step.scenario
        old, new = self.scenario.retailers, scenario.retailers
        if fresh:
            self.selection = self.selection[:0]
        elif old.ids is not new.ids:
            self.selection = new.rows_of(old.ids[self.selection])
            fresh = len(new) > 1 and not len(new.rows_of(old.ids))
        fresh = fresh or scenario.geographic != self.scenario.geographic
        self.step, self.shown = step, scenario
        if fresh:
            self.replaced.emit()
        self.changed.emit()


def plain_fault(fault: Fault, scenario: Scenario | None = None) -> str:
    """A fault as a sentence, with labels in place of keys. `scenario` supplies the names."""
    sentence = f"{_subject(fault, scenario)} {fault.message}".strip().rstrip(".")
    return f"{capitalised(sentence)}."


def plain_faults(error: InputError, most: int = 3, scenario: Scenario | None = None) -> str:
    """An error's first faults, one to a line."""
    return "\n".join(plain_fault(fault, scenario) for fault in error.faults[:most])


def _subject(fault: Fault, scenario: Scenario | None) -> str:
    table, row, key = fault.table, fault.row, fault.key
    if row is None or not key or "." in key:
        return describe(fault.place).label
    column = TABLES.get(table, {}).get(key)
    # A product's name is headed Product, and "Product of product 2" would say nothing.
    label = "Name" if key == "name" else column.label if column else key
    products, suppliers = (scenario.products, scenario.suppliers) if scenario else ((), ())
    if fault.product is not None:
        return f"{label} of {_entry('product', fault.product, products)}"
    if table == "products" and not fault.name:
        return f"{label} of {_entry('product', row, products)}"
    if table == "suppliers":
        return f"{label} of {_entry('supplier', row, suppliers)}"
    return label


def _entry(noun: str, row: int, entries: Sequence[Product | Place]) -> str:
    return f"'{entries[row].name[:60]}'" if row < len(entries) else f"{noun} {row + 1}"
