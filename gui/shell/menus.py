"""The menus and the toolbar."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QLineEdit, QMainWindow, QMenu, QWidget, QWidgetAction

from engine.analysis.past_seasons import NO_HISTORY
from engine.costing.stock.policy import Analysis
from engine.files.examples import EXAMPLES
from gui.analysis.study import RandomNetworkDialog, StudyDialog
from gui.shell import help as help_pages
from gui.shell.data_menu import DataMenu
from gui.shell.import_export import ImportExport
from gui.shell.storage import chosen_theme, preferences, recent_files
from gui.table.base.sheet_view import SheetView
from gui.widgets.basics import Text, action
from gui.widgets.grids import BlockGrid
from gui.widgets.theme import CHOICES, icon, theme

Keys = QKeySequence.StandardKey
_PAGE_KEYS = {
    "Details": "Ctrl+2",
    "Risk": "Ctrl+3",
    "Vary an input": "Ctrl+4",
    "Break-even": "Ctrl+5",
    "Who gains": "Ctrl+6",
    "Compare": "Ctrl+7",
    "Back-test": "Ctrl+9",
}


class Menus:
    def __init__(self, window: QMainWindow, import_export: ImportExport) -> None:
        self.window, self.import_export = window, import_export
        self.files, self.workspace = import_export.files, import_export.workspace
        files, history = self.files, import_export.document.history
        self.open = action(window, "&Open…", files.choose_and_open, "open", Keys.Open)
        self.save = action(window, "&Save", files.save, "save", Keys.Save)
        self.import_stores = action(
            window, "&Import stores…", import_export.choose_and_import, "import", "Ctrl+I"
        )
        self.export = action(
            window, "&Export to Excel…", import_export.choose_and_export, "export", "Ctrl+E"
        )
        self.undo, self.redo = (
            history.createUndoAction(window, "&Undo"),
            history.createRedoAction(window, "&Redo"),
        )
        for each, name, keys in (
            (self.undo, "undo", ["Ctrl+Z"]),
            (self.redo, "redo", ["Ctrl+Y", "Ctrl+Shift+Z"]),
        ):
            each.setIcon(icon(name))
            each.setIconText(name.title())
            each.setShortcuts([QKeySequence(key) for key in keys])
        self.guide = action(
            window, "Planner's &guide", partial(help_pages.show_manual, window), "help", "F1"
        )
        self.recent = QMenu("Open &recent", window)
        self.recent.aboutToShow.connect(self._list_recent)
        self._file_menu()
        self._edit_menu()
        self._data = DataMenu(self.workspace, import_export.choose_and_import)
        self._view_menu()
        self._menu("&Data", *self._data.entries())
        self._analyse_menu()
        self._help_menu()
        self._toolbar()

    def _menu(self, title: str, *entries: QAction | QMenu | None) -> None:
        """Add a menu of these entries, in which None stands for a separator."""
        menu = self.window.menuBar().addMenu(title)
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            else:
                menu.addAction(entry.menuAction() if isinstance(entry, QMenu) else entry)

    def _file_menu(self) -> None:
        window, files = self.window, self.files
        new, examples = QMenu("&New", window), QMenu("E&xamples", window)
        start_empty = files.choose_and_start_empty
        new.addActions(
            [
                action(window, "&Empty…", start_empty, keys=Keys.New),
                action(window, "Empty, on a plain &grid…", partial(start_empty, False)),
                action(window, "&Random network…", self._random_network),
            ]
        )
        examples.addActions(
            [
                action(window, label, partial(files.open_example, name))
                for name, label in EXAMPLES.items()
            ]
        )
        picture = action(
            window, "Save the map as a &picture…", self.import_export.save_picture, "picture"
        )
        self.workspace.map.picture_menu.addAction(picture)
        import_network = self.import_export.choose_and_import_network
        self._menu(
            "&File",
            *(new, self.open, self.recent, examples, None),
            *(self.save, action(window, "Save &as…", files.save_as, keys="Ctrl+Shift+S"), None),
            *(
                self.import_stores,
                action(window, "Import sites…", partial(import_network, "site")),
                self.workspace.lanes.offer_import(
                    action(window, "Import &lanes…", partial(import_network, "lane"))
                ),
                action(window, "Save a store list &template…", self.import_export.save_template),
                None,
            ),
            *(self.export, picture, None, action(window, "&Quit", window.close, keys="Ctrl+Q")),
        )

    def _edit_menu(self) -> None:
        table, window = self.workspace.retailers, self.window
        self.copy = action(window, "&Copy", self._copy, keys=Keys.Copy)
        self.paste = action(window, "&Paste", self._paste, keys=Keys.Paste)
        for each in (self.copy, self.paste):  # the keys go straight to whatever has the focus
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self._menu(
            "&Edit",
            *(
                self.undo,
                self.redo,
                None,
                self.copy,
                self.paste,
                self.workspace.map.copy_picture,
                None,
            ),
            *(table.add, table.add_town, table.duplicate, table.delete, table.set_value),
            *(table.scale, None, *table.sources.actions, None),
            *(self.workspace.products.add, None),
            action(self.window, "&Find a retailer", self._find, keys=Keys.Find),
        )

    def _view_menu(self) -> None:
        window, workspace = self.window, self.workspace
        looks, group = QMenu("&Theme", window), QActionGroup(window)
        for choice, label in CHOICES.items():
            option = group.addAction(action(window, label, partial(_choose_theme, choice)))
            option.setCheckable(True)
            option.setChecked(choice == chosen_theme())
        looks.addActions(group.actions())
        cycle = action(window, "&Next panel", self._next_panel, keys="F6")
        self._menu(
            "&View",
            action(window, "Map", partial(workspace.bring_up, workspace.plan), keys="Ctrl+1"),
            None,
            *workspace.room.switches,
            None,
            workspace.map.zoom_in,
            workspace.map.zoom_out,
            workspace.map.fit,
            None,
            cycle,
            looks,
        )

    def _analyse_menu(self) -> None:
        window, space = self.window, self.workspace
        search = action(window, "Search &again for a network", space.solver.search, keys="F5")
        entries: list[QAction | None] = [search, None]
        for question, pages in space.questions.items():
            heading = _heading(question, window)
            entries += [heading, *(self._page_entry(*page) for page in pages.items()), None]
        ranking = action(
            window, "Retailers as warehouse", partial(space.bring_up, space.ranking), keys="Ctrl+8"
        )
        study = action(window, "The paper's &study…", lambda: StudyDialog(window).show())
        self._menu("&Analyse", *entries, ranking, study)

    def _page_entry(self, title: str, page: QWidget) -> QAction:
        space = self.workspace
        show = partial(space.bring_up, page)
        if page is space.demand:
            show = partial(self._data.show_with_history, page)
        elif page is space.backtest:
            show = partial(self._data.show_with_history, page, NO_HISTORY)
        entry = action(self.window, title, show, keys=_PAGE_KEYS.get(title))

        def follow_policy() -> None:
            lacking = set(Analysis) - space.document.scenario.policy.analyses
            entry.setVisible(title not in {analysis.value for analysis in lacking})
            if page is space.network:
                entry.setEnabled(space.document.scenario.network.warehouses is not None)

        space.document.changed.connect(follow_policy)
        follow_policy()
        return entry

    def _help_menu(self) -> None:
        self._menu(
            "&Help",
            self.guide,
            action(self.window, "&About Depotwise", partial(help_pages.show_about, self.window)),
        )

    def _toolbar(self) -> None:
        bar = self.window.addToolBar("Main tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.toggleViewAction().setVisible(False)
        for group in (
            (self.open, self.save),
            (self.import_stores, self.export),
            (self.undo, self.redo),
        ):
            bar.addActions(list(group))
            bar.addSeparator()
        self.guide.setIconText("Guide")
        bar.addAction(self.guide)
        for each in (self.open, self.import_stores, self.export):
            each.setIconText(each.iconText().rstrip("…"))

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_files():
            self.recent.addAction(
                f"{path.name}  ({path.parent})".replace("&", "&&"), partial(self.files.open, path)
            )
        if self.recent.isEmpty():
            self.recent.addAction("No recent files").setEnabled(False)

    def _random_network(self) -> None:
        values = RandomNetworkDialog(self.window).chosen()
        if values is not None:
            self.files.start_random(*values)

    def _copy(self) -> None:
        focused = self.window.focusWidget()
        if isinstance(focused, SheetView | BlockGrid | QLineEdit):
            focused.copy()
        else:
            self.workspace.retailers.view.copy()

    def _paste(self) -> None:
        focused = self.window.focusWidget()
        if isinstance(focused, SheetView | QLineEdit):
            focused.paste()
        elif not isinstance(focused, BlockGrid):
            self.workspace.retailers.view.paste()

    def _find(self) -> None:
        self.workspace.bring_up(self.workspace.retailers)
        self.workspace.retailers.search.setFocus()

    def _next_panel(self) -> None:
        space, focused = self.workspace, self.window.focusWidget()
        stops: list[tuple[QWidget, QWidget]] = [
            (space.inputs, space.inputs.first_field),
            (space.map, space.map),
            (space.tables, space.tables.currentWidget()),
            (space.answer, space.answer.choice),
        ]
        stops = [stop for stop in stops if stop[1].isVisible()]
        here = next(
            (i for i, (area, _) in enumerate(stops) if focused and area.isAncestorOf(focused)), -1
        )
        if stops:
            stops[(here + 1) % len(stops)][1].setFocus()


def _heading(text: str, parent: QWidget) -> QAction:
    """Add a heading to a menu. Qt's own sections lose their titles under a style sheet."""
    label, heading = Text(text, "heading", wrap=False), QWidgetAction(parent)
    label.setContentsMargins(6, 3, 6, 2)
    heading.setDefaultWidget(label)
    heading.setEnabled(False)
    return heading


def _choose_theme(choice: str) -> None:
    preferences().setValue("theme", choice)
    theme().choose(choice)
