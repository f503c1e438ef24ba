"""Giving the map or the table more room, and giving it back."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolButton, QWidget

from gui.widgets.basics import action, row, tool
from gui.widgets.tabs import turn_to


class RoomButtons(QWidget):
    """Buttons that give the map or the table more room. The answer always stays in sight."""

    def __init__(self, inputs: QWidget, map_pane: QWidget, tables: QWidget) -> None:
        super().__init__()
        self._inputs, self._map, self._tables = inputs, map_pane, tables
        self._large: QWidget | None = None
        self._inputs_tabbed = False
        # Whether the inputs were hidden only for the sake of a large map or table.
        self._inputs_return = False
        self.hide_inputs = self._switch("Hide &inputs", self._toggle_inputs, "no_inputs", "F9")
        self.large_map = self._switch(
            "Large &map", partial(self._toggle, map_pane), "large_map", "F11"
        )
        self.large_table = self._switch(
            "Large ta&ble", partial(self._toggle, tables), "large_table", "F12"
        )
        self.switches = [self.hide_inputs, self.large_map, self.large_table]
        self._buttons = [tool(switch, True) for switch in self.switches]
        self.setLayout(row(*self._buttons, spacing=2, margins=(0, 0, 6, 2)))

    def uncover(self, page: QWidget) -> None:
        """Make sure that the panel which holds a page is not hidden."""
        if page is self._inputs:
            self.hide_inputs.setChecked(False)
            self._toggle_inputs()
        elif any(pane.isHidden() and pane.isAncestorOf(page) for pane in (self._map, self._tables)):
            self._enlarge(None)

    def follow_inputs(self, tabbed: bool) -> None:
        """Offer to hide the inputs only while they are a panel, since a tab takes no room."""
        self._inputs_tabbed = tabbed
        self.hide_inputs.setVisible(not tabbed)
        self._buttons[0].setVisible(not tabbed)
        self._arrange()

    def show_labels(self, wanted: bool) -> None:
        styles = Qt.ToolButtonStyle
        for each in self.findChildren(QToolButton):
            each.setToolButtonStyle(
                styles.ToolButtonTextBesideIcon if wanted else styles.ToolButtonIconOnly
            )

    def _switch(self, text: str, call: Callable[[], None], picture: str, key: str) -> QAction:
        made = action(self, text, call, picture, key)
        made.setCheckable(True)
        made.setIconVisibleInMenu(False)  # or it would take the place of the tick
        return made

    def _toggle_inputs(self) -> None:
        self._inputs_return = False
        self._arrange()

    def _toggle(self, pane: QWidget) -> None:
        self._enlarge(None if pane is self._large else pane)
        turn_to(pane)

    def _enlarge(self, pane: QWidget | None) -> None:
        if self._large is None:
            self._inputs_return = not self.hide_inputs.isChecked()
            self.hide_inputs.setChecked(True)
        elif pane is None and self._inputs_return:
            self.hide_inputs.setChecked(False)
        self._large = pane
        self._arrange()

    def _arrange(self) -> None:
        self.large_map.setChecked(self._large is self._map)
        self.large_table.setChecked(self._large is self._tables)
        self._map.setVisible(self._large is not self._tables)
        self._tables.setVisible(self._large is not self._map)
        if not self._inputs_tabbed:
            self._inputs.setVisible(not self.hide_inputs.isChecked())
