"""What the editable tables' models share: reading, parsing and changing cells."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from PySide6.QtCore import Qt

from engine.arrays import Ints
from engine.importing.cells.values import is_number
from engine.importing.headings.vocabulary import recognise
from engine.scenario.scenario import Scenario
from engine.scenario.schema import TableColumns
from gui.state.solver import Solver
from gui.table.base.cells import Heading
from gui.widgets.basics import tip
from gui.widgets.grids import ACROSS, LEFT, RIGHT, GridModel, Index, Role
from gui.widgets.guard import guarded

# Cells of a table: for each column's key, the lines in order.
Cells = Mapping[str, Ints]
# For each column's key, some lines and a value for each.
Changes = Mapping[str, tuple[Ints, Sequence[Any]]]


@guarded
class SheetModel(GridModel):
    # What one line is, and the scenario's own columns for such lines.
    noun: str
    declared: TableColumns
    texts: Collection[str]
    tick_boxes: Collection[str] = ()
    # The columns whose options are names, which may be typed as well as chosen.
    names: Collection[str] = ()

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.solver, self.document = solver, solver.document
        self.keys: list[str] = []

    @property
    def results(self) -> Mapping[str, Heading]:
        """The columns that are worked out and not typed. They may follow the kind of study."""
        return {}

    def heading_of(self, key: str) -> Heading:
        if key in self.results:
            return self.results[key]
        column = self.declared[key]
        return Heading(column.in_window, column.help_for(self.document.scenario))

    def heading(self, key: str) -> str:
        return str(self.headerData(self.keys.index(key), ACROSS))

    def alignment(self, key: str) -> Qt.AlignmentFlag:
        return LEFT if key in self.texts or key in self.tick_boxes else RIGHT

    def needed_keys(self) -> list[str]:
        """Return the columns that a paste must fill before it may add a line."""
        raise NotImplementedError

    def options(self, key: str) -> list[str]:
        """What a cell offers to choose from, if it is not typed freely."""
        return []

    def why_locked(self, key: str) -> str:
        """Why a column that is usually typed cannot be changed just now, if so."""
        return ""

    def is_heading(self, row: Sequence[str], first_key: str) -> bool:
        """Whether the first row of a block pasted from this column on is to be left out."""
        if first_key == "name":
            return are_headings(row)
        return not is_number(row[0]) and bool(recognise(row[0])[0])

    def parse(self, key: str, text: str) -> Any:
        """Read the text typed into a cell. Raises `ValueError` with the reason if it is refused."""
        raise NotImplementedError

    @contextmanager
    def refusing(self, key: str, advice: str = "") -> Iterator[None]:
        """Turn the reason for which a cell is refused into a sentence about its column."""
        try:
            yield
        except ValueError as reason:
            raise ValueError(f"{self.heading(key)} {reason}.{advice}") from None

    def values(self, key: str, lines: Ints) -> list[Any]:
        """Return a column's values in these lines. None or NaN stands for an empty cell."""
        raise NotImplementedError

    def edited(self, scenario: Scenario, changes: Changes, added: int = 0) -> Scenario:
        """The scenario with `added` more lines at the end, and then these changes."""
        raise NotImplementedError

    def change(self, label: str, changes: Changes) -> bool:
        return self.attempt(label, lambda scenario: self.edited(scenario, changes))

    def attempt(self, label: str, change: Callable[[Scenario], Scenario]) -> bool:
        """Every edit of cells passes through here."""
        return self.document.attempt(label, change)

    def fill(self, label: str, cells: Cells, text: str) -> bool:
        """Give one typed value to those of the cells that take one."""
        try:
            changes = {
                key: (lines, [self.parse(key, text)] * len(lines))
                for key, lines in cells.items()
                if key not in self.results
            }
        except ValueError as reason:
            self.document.refused.emit(str(reason))
            return False
        return self.change(label, changes)

    def column_count(self) -> int:
        return len(self.keys)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != ACROSS or section >= len(self.keys):
            return None
        key = self.keys[section]
        label, meaning, _ = self.heading_of(key)
        if role == Role.TextAlignmentRole:
            return self.alignment(key)
        if role == Role.ToolTipRole:
            return tip(meaning)
        return label if role == Role.DisplayRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        key = self.keys[index.column()] if index.isValid() else None
        if key in self.tick_boxes:
            return super().flags(index) | Qt.ItemFlag.ItemIsUserCheckable
        if key is not None and key not in self.results and not self.why_locked(key):
            return super().flags(index) | Qt.ItemFlag.ItemIsEditable
        return super().flags(index)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if not index.isValid():
            return False
        key, lines = self.keys[index.column()], np.array([index.row()])
        if role == Role.CheckStateRole:
            ticked = Qt.CheckState(value) == Qt.CheckState.Checked
            return self.change(f"Edit {self.noun}", {key: (lines, [ticked])})
        if value == self.data(index, Role.EditRole):
            return True  # the text has 15 digits, and must not round a value that was left alone
        return self.fill(f"Edit {self.heading(key).lower()}", {key: lines}, value)


def are_headings(row: Sequence[str]) -> bool:
    return not any(map(is_number, row)) and sum(bool(recognise(cell)[0]) for cell in row) > 1


def lines_of(cells: Cells) -> Ints:
    """The lines that hold any of these cells."""
    return np.unique(np.concatenate([np.zeros(0, dtype=np.intp), *cells.values()]))


def is_aligned(cells: Cells) -> bool:
    """Whether every column has the same lines, so that the cells close up into a block."""
    count = len(lines_of(cells))
    return all(len(lines) == count for lines in cells.values())
