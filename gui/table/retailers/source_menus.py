"""The menus that move, lock and filter retailers by their sources."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from engine.scenario.edits.places import with_new_site
from engine.scenario.scenario import Scenario
from engine.scenario.tables.groups import group_names
from gui.network.actions import RetailerActions
from gui.table.base.ordering import natural
from gui.table.retailers.view import RetailerView
from gui.widgets.basics import action, menu_text
from gui.widgets.town_search import TownDialog

_MOST_ENTRIES = 200


class SourceMenus:
    def __init__(self, parent: QWidget, view: RetailerView, search: QLineEdit) -> None:
        self._view, self._model, self._search = view, view.retailers, search
        self.today = _menu("Set today's s&ource", parent, self._offer_today)
        self.filters = _menu("Show only", parent, self._offer_filters)
        # Those that act on the selection.
        self.actions = [
            *RetailerActions(self._model.solver, parent).entries,
            self.today.menuAction(),
        ]

    def _offer_today(self, menu: QMenu) -> None:
        if not len(self._view.selected_lines()):
            menu.addAction("Select some retailers first").setEnabled(False)
            return
        for name in filter(None, self._model.options("today")):
            _add(menu, name, partial(self._serve_from, name))
        menu.addSeparator()
        if self._model.scenario.geographic:
            _add(menu, "A new site, by town…", self._serve_from_town)
        if self._model.scenario.retailers.has("today"):
            _add(menu, "Not stated", partial(self._serve_from, ""))

    def _serve_from(self, name: str) -> None:
        """Move the selected retailers, then deselect them, as their rings would hide the map."""
        if self._model.fill("Set today's source", {"today": self._view.selected_lines()}, name):
            self._model.document.select([])

    def _serve_from_town(self) -> None:
        town = TownDialog(self._view, "Where is today's warehouse?").chosen()
        if town is None:
            return
        rows = self._model.rows[self._view.selected_lines()]

        def served(scenario: Scenario) -> Scenario:
            retailers = scenario.retailers.edited(rows, {"today": len(scenario.sites)})
            return with_new_site(scenario, town.point, town.label).with_retailers(retailers)

        if self._model.document.attempt("Set today's source", served):
            self._model.document.select([])

    def _select_group(self, name: str) -> None:
        """Show a group and select it, so that the map rings it and it is ready to be changed."""
        self._search.setText(name)
        self._model.document.select(self._model.rows)

    def _offer_filters(self, menu: QMenu) -> None:
        _add(menu, "All retailers", self._search.clear)
        if groups := group_names(self._model.scenario.retailers):
            part = menu.addMenu(self._model.heading("group"))
            for name in groups[:_MOST_ENTRIES]:
                _add(part, name, partial(self._select_group, name))
        for key in ("source", "today", "region", "town"):
            if key in self._model.keys and (values := self._model.column(key)) is not None:
                part = menu.addMenu(self._model.heading(key))
                names, counts = np.unique(values[values != ""], return_counts=True)
                commonest = np.argsort(-counts, kind="stable")[:_MOST_ENTRIES]
                for name in sorted(names[commonest], key=natural):
                    _add(part, name, partial(self._search.setText, f"{part.title()}: {name}"))


def _menu(title: str, parent: QWidget, fill: Callable[[QMenu], None]) -> QMenu:
    """A menu that is filled afresh whenever it opens."""
    menu = QMenu(title, parent)
    menu.aboutToShow.connect(menu.clear)
    menu.aboutToShow.connect(lambda: fill(menu))
    return menu


def _add(menu: QMenu, text: str, call: Callable[[], object]) -> None:
    menu.addAction(action(menu, menu_text(text), call))
