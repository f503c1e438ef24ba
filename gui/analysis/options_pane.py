"""The options in full, under the map."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.presentation import options
from engine.solvers.result import Result
from gui.answer.option_grid import OptionGrid, plans_beside_options
from gui.network.reshaping import adopt_shown
from gui.state.solver import Solver
from gui.widgets.basics import Text, button, column, holder, row, tip, with_role
from gui.widgets.guard import guarded
from gui.widgets.tabs import offer, second_row

_REACH = "network.reach"
_TITLES = ("By warehouses", "By changes")
_MOVES = "Why? > Details lists the retailers that the selected option moves."
# More notes than this would leave no room for the table, so they are left to a tooltip.
_MOST_NOTES = 4


@guarded
class OptionsPane(QWidget):
    """The options by number of warehouses and by number of changes."""

    def __init__(self, solver: Solver, reveal: Callable[[str], None]) -> None:
        super().__init__()
        self.solver, self.document = solver, solver.document
        self.by_count, self.by_changes = OptionGrid(solver), OptionGrid(solver)
        self.least_change, self.notes = Text("", "heading"), Text()
        self.notes.setContentsMargins(8, 2, 8, 4)
        self.least_change.setContentsMargins(8, 2, 8, 0)
        self.changes = holder(column(self.least_change, self.by_changes, spacing=2, grow=1))
        pages = dict(zip(_TITLES, (self.by_count, self.changes), strict=True))
        self.tabs = second_row("Options", pages)
        reach = button("Demand within…", lambda: reveal(_REACH))
        self.adopt = button("Adopt", self._adopt, "primary")
        reach.setToolTip("Give a distance, to see the share of demand within it for every plan")
        self.adopt.setToolTip("Make the option on the map your network")
        tools = row(reach, self.adopt, margins=(0, 3, 8, 2))
        self.tabs.setCornerWidget(holder(tools))
        self.setLayout(column(self.tabs, self.notes, spacing=0, grow=0))
        self.tabs.currentChanged.connect(lambda: self._refresh())
        solver.updated.connect(self._refresh)
        solver.options.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _adopt(self) -> None:
        self.tabs.setFocus()  # the button is about to be disabled
        adopt_shown(self.solver)

    def _refresh(self) -> None:
        result = self.solver.result
        if not self.isVisible() or self.document.shown is not self.document.scenario:
            return
        self.tabs.setVisible(result is not None)
        self.adopt.setEnabled(self.solver.option is not None)
        if result is None:
            self.notes.say("")
        else:
            self._show(result)

    def _show(self, result: Result) -> None:
        numbers, kinds, found = self.document.numbers, plans_beside_options(result), result.options
        table = options.options_table(result, numbers, kinds)
        self.by_count.show_entries(result, [*kinds, *(found.by_count if found else ())], table)
        table = options.changes_table(result, numbers)
        self.by_changes.show_entries(result, found.by_changes if found else (), table)
        self.least_change.say(options.least_change_sentence(result, numbers))
        offer(self.tabs, self.changes, result.scenario.has_today)
        for index, title in enumerate(_TITLES):
            self.tabs.setTabText(index, options.list_title(title, result, by_changes=bool(index)))
        self._show_notes(result)

    def _show_notes(self, result: Result) -> None:
        """Show the notes of the list that is in front."""
        by_changes = self.tabs.currentWidget() is self.changes
        table = (self.by_changes if by_changes else self.by_count).table
        notes = options.options_notes(result, self.document.numbers, by_changes)
        hints = [options.gap_meaning(table), _MOVES if by_changes and table.rows else ""]
        # While they are being found, the answer panel says so, and this room is for the table.
        busy = self.solver.options.at_work or self.solver.searching
        with_role(self.notes, "warning" if result.needs_options else "muted")
        self.notes.say("" if busy else " ".join(filter(None, [*notes[:_MOST_NOTES], *hints])))
        self.notes.setToolTip(tip("\n".join(notes)) if len(notes) > _MOST_NOTES else "")
