"""What the tables of the sites, the suppliers, the products and the lanes share."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt

from engine.arrays import Ints
from engine.errors import InputError
from engine.names import name_key
from engine.scenario.schema import AXES, TableColumns, for_map, for_study
from gui.state.solver import Solver
from gui.table.base.cells import as_stored, as_typed, cell_text, parse_cell, read_cell
from gui.table.base.sheet import Changes, SheetModel, lines_of
from gui.table.base.sheet_view import SheetView
from gui.widgets.basics import tip
from gui.widgets.grids import ACROSS, Role
from gui.widgets.guard import guarded
from gui.widgets.theme import colour


@guarded
class ListModel(SheetModel):
    """A line for each entry of one of the scenario's lists, in the scenario's order."""

    _count = 0

    def entries(self) -> Sequence[Any]:
        raise NotImplementedError

    def wanted_keys(self) -> list[str]:
        raise NotImplementedError

    def value(self, line: int, key: str) -> Any:
        """Return a cell's value as it is edited and copied. None stands for an empty cell."""
        raise NotImplementedError

    def shown(self, line: int, key: str) -> str:
        raise NotImplementedError

    def refresh(self) -> None:
        count, keys = len(self.entries()), self.wanted_keys()
        if (count, keys) != (self._count, self.keys):
            self.beginResetModel()
            self._count, self.keys = count, keys
            self.endResetModel()
        elif count:
            self.headerDataChanged.emit(ACROSS, 0, len(keys) - 1)
            self.dataChanged.emit(self.index(0, 0), self.index(count - 1, len(keys) - 1))

    def line_count(self) -> int:
        return self._count

    def values(self, key: str, lines: Ints) -> list[Any]:
        return [self.value(line, key) for line in lines]

    def cell(self, line: int, column: int, role: int) -> Any:
        key = self.keys[column]
        if role == Role.TextAlignmentRole:
            return self.alignment(key)
        if line >= len(self.entries()):
            return None
        if role == Role.ForegroundRole and key in self.results:
            return colour("muted")
        if key in self.tick_boxes:
            state = Qt.CheckState.Checked if self.value(line, key) else Qt.CheckState.Unchecked
            return state if role == Role.CheckStateRole else None
        if role == Role.EditRole:
            value = self.value(line, key)
            if value is None:
                return ""
            return value if isinstance(value, str) else self.document.numbers.exact(value)
        if role == Role.ToolTipRole and key in self.texts:
            return tip(self.shown(line, key))
        return self.shown(line, key) if role == Role.DisplayRole else None


class DeclaredModel(ListModel):
    """A list whose inputs are shown, read and changed as their declarations say."""

    def __init__(self, solver: Solver, columns: TableColumns) -> None:
        super().__init__(solver)
        self.declared = columns
        self.tick_boxes = [key for key, each in columns.items() if each.kind == "flag"]
        self.texts = [key for key, each in columns.items() if each.kind in ("text", "reference")]
        self.document.changed.connect(self.refresh)

    def wanted_keys(self) -> list[str]:
        scenario = self.document.scenario
        return [*for_study(for_map(self.declared, scenario.geographic), scenario), *self.results]

    def needed_keys(self) -> list[str]:
        return [key for key in self.wanted_keys() if key in AXES]

    def options(self, key: str) -> list[str]:
        choices = self.declared[key].choices if key in self.declared else {}
        return ["", *choices.values()] if choices else []

    def parse(self, key: str, text: str) -> Any:
        if key in ("name", *AXES):
            return parse_cell(key, text)
        with self.refusing(key):
            return read_cell(self.declared[key], text)

    def value(self, line: int, key: str) -> Any:
        return as_typed(self.declared[key], getattr(self.entries()[line], key))

    def shown(self, line: int, key: str) -> str:
        return cell_text(self.declared[key], self.value(line, key), self.document.numbers)

    def stored(self, key: str, value: Any) -> Any:
        return as_stored(self.declared[key], value)

    def changed_entries(self, entries: Sequence[Any], changes: Changes, added: int) -> list[Any]:
        """Return the entries as a file holds them, with `added` numbered ones and the changes."""
        contents = [entry.contents() for entry in entries]
        numbers = range(len(entries) + 1, len(entries) + added + 1)
        contents += [{"name": f"{self.noun.title()} {number}"} for number in numbers]
        for key, (lines, values) in changes.items():
            for line, value in zip(lines, values, strict=True):
                contents[line][key] = self.stored(key, value)
        return contents


class NamedModel(DeclaredModel):
    """A list whose entries are chosen by name, so that each needs a name of its own."""

    def parse(self, key: str, text: str) -> Any:
        if key == "name" and not text.strip():
            raise ValueError(f"A {self.noun} needs a name.")
        return super().parse(key, text.strip())

    def changed_entries(self, entries: Sequence[Any], changes: Changes, added: int) -> list[Any]:
        contents = super().changed_entries(entries, changes, added)
        if "name" in changes:
            counts = Counter(name_key(entry["name"]) for entry in contents)
            for name in changes["name"][1]:
                if counts[name_key(name)] > 1:
                    raise InputError.at("", f"Two {self.noun}s cannot both be called “{name}”.")
        return contents


class ListView(SheetView):
    def __init__(self, name: str, model: ListModel) -> None:
        super().__init__(name, model)
        self.verticalHeader().hide()

    def selects_lines(self) -> bool:
        """This table has no line numbers to click, so a name stands for its line."""
        return list(self.selected_cells()) == ["name"] or super().selects_lines()

    def delete_selected(self) -> None:
        if len(lines := lines_of(self.selected_cells())):
            self.delete_lines(lines)
