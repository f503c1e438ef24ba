"""The main window. It only connects the parts; each has its own owner."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDragMoveEvent,
    QDropEvent,
    QPaintEvent,
    QSessionManager,
)
from PySide6.QtWidgets import QApplication, QMainWindow

import engine
from gui.activity import Activity
from gui.shell.files import Files, finish_typing
from gui.shell.import_export import ImportExport
from gui.shell.menus import Menus
from gui.shell.recovery import Recovery
from gui.shell.storage import chosen_theme, preferences, recent_files
from gui.shell.workspace import Workspace
from gui.state.document import Document, Example
from gui.state.solver import Solver
from gui.state.starting import in_north_america
from gui.state.tasks import shut_down_all
from gui.widgets.basics import ask, button, column, panel
from gui.widgets.guard import guarded
from gui.widgets.theme import icon, theme

_RESTORE, _DISCARD, _LATER = "Restore", "Discard", "Ask me next time"
# No panel has more levels of nested widgets than this.
_LAYOUT_DEPTH = 8


@guarded
class MainWindow(QMainWindow):
    def __init__(self, example: str | None = None) -> None:
        super().__init__()
        self.setWindowIcon(icon("depotwise"))
        self.setAcceptDrops(True)
        first = Example.named(example or ("us" if in_north_america() else "europe"))
        self.document = document = Document(first.scenario, self)
        document.example = first
        self.solver = Solver(document, self)
        self.workspace = Workspace(self.solver)
        self.setCentralWidget(
            panel(column(self.workspace.banner, self.workspace, spacing=0, grow=1))
        )
        self.files = Files(document, self)
        self.import_export = ImportExport(self.files, self.workspace)
        self.menus = Menus(self, self.import_export)
        self.workspace.route_steps(self.menus.import_stores)
        self.recovery = Recovery(document, self)
        self.activity = Activity(self)
        self.workspace.banner.add_status(self.activity)
        self._painted = False
        # Whether the banner is about the present state alone, and so goes with the next edit.
        self._passing = False
        # The latest import's message, and its place in the undo history.
        self._import_message, self._import_index = "", 0

        document.replaced.connect(self._greet)
        document.changed.connect(self._follow_edit)
        document.refused.connect(self._show_refusal)
        document.reported.connect(self._show_report)
        document.imported.connect(self._show_import)
        document.history.indexChanged.connect(self._follow_undo)
        document.history.cleanChanged.connect(self._show_title)
        self.files.saved.connect(self._follow_save)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.commitDataRequest.connect(
            self.prepare_for_shutdown, Qt.ConnectionType.DirectConnection
        )
        # Last, because under a style sheet every widget that joins a layout is restyled.
        theme().choose(chosen_theme())
        self._restore_layout()

        self._greet()
        self._follow_edit()
        # Solving loads SciPy, which would compete with the window's first painting.
        self._first_solve = QTimer(self, singleShot=True, interval=1)
        self._first_solve.timeout.connect(self._solve_first)
        self.workspace.map.setFocus()

    def offer_recovery(self) -> bool:
        """Ask about work that a killed window left behind. True if it was restored."""
        while (copy := self.recovery.abandoned()) is not None:
            name = f" to “{copy.origin.name}”" if copy.origin else ""
            question = f"Depotwise closed last time with unsaved changes{name}."
            answer = ask(self, question, "Do you want them back?", (_RESTORE, _DISCARD, _LATER))
            if answer == _RESTORE:
                try:
                    self.recovery.restore(copy)
                    return True
                except engine.InputError as error:
                    ask(self, "The changes could not be restored.", str(error))
            elif answer == _DISCARD:
                copy.remove()
            copy.lock.unlock()
            if answer == _LATER:
                break
        return False

    def prepare_for_shutdown(self, session: QSessionManager) -> None:
        """Keep the work safe when Windows logs off, which sends no close event."""
        finish_typing()
        self.recovery.write_now()  # first, since Windows may not wait for an answer
        self._store_layout()
        if session.allowsInteraction():
            if self._may_close():
                self.recovery.write_now()
                session.release()
            else:
                session.cancel()

    def event(self, event: QEvent) -> bool:
        """Finish the layout before painting.

        Qt lays out one level of nested widgets in each turn of its loop. Painting between turns
        would show a panel whose text has grown as crushed, for as long as a worker delays the next.
        """
        if event.type() == QEvent.Type.UpdateRequest:
            for _ in range(_LAYOUT_DEPTH):
                QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            self._first_solve.start()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close():
            event.ignore()
            return
        self._store_layout()
        self._first_solve.stop()
        shut_down_all(self)
        self.solver.shut_down()
        self.recovery.close()
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        _accept_as_copy(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        _accept_as_copy(event)

    def dropEvent(self, event: QDropEvent) -> None:
        if (path := _accept_as_copy(event)) is not None:
            # Explorer stays frozen until this returns, so any dialog must come afterwards.
            QTimer.singleShot(0, self, lambda: self.files.open(path))

    def _solve_first(self) -> None:
        if self.solver.result is None and not self.solver.runner.busy:
            self.solver.solve()

    def _may_close(self) -> bool:
        return self.import_export.exports.may_close() and self.files.may_discard()

    def _store_layout(self) -> None:
        settings = preferences()
        settings.setValue("geometry", self.saveGeometry())
        if self.workspace.count() == 3:
            settings.setValue("columns", self.workspace.saveState())
        settings.setValue("rows", self.workspace.plan.saveState())
        folds = self.workspace.inputs.folds
        settings.setValue(
            "unfolded", "|".join(title for title, fold in folds.items() if fold.header.isChecked())
        )

    def _restore_layout(self) -> None:
        settings, screen = preferences(), self.screen().availableGeometry()
        self.resize(min(1440, screen.width()), min(880, screen.height() - 30))
        for key, restore in (
            ("geometry", self.restoreGeometry),
            ("columns", self.workspace.restoreState),
            ("rows", self.workspace.plan.restoreState),
        ):
            if isinstance(state := settings.value(key), QByteArray):
                restore(state)
        if settings.contains("unfolded"):
            for title, fold in self.workspace.inputs.folds.items():
                fold.header.setChecked(title in str(settings.value("unfolded")).split("|"))

    def _greet(self) -> None:
        banner, document = self.workspace.banner, self.document
        stores = button("Import stores…", self.import_export.choose_and_import, "primary")
        self._passing = not len(document.scenario.retailers)
        if self._passing:
            text = (
                "Import a store list, paste one from Excel, or double-click the map to add a "
                "retailer."
            )
            buttons = [stores, button("Get a template…", self.import_export.save_template)]
            if document.scenario.geographic:
                buttons.insert(1, button("Add by town…", self.workspace.retailers.add_town.trigger))
            banner.announce(text, buttons)
        elif document.example is not None:
            buttons = [stores, button("Start empty", self.files.choose_and_start_empty)]
            if recent_files():
                buttons.append(button("Open recent "))
                buttons[-1].setMenu(self.menus.recent)
            banner.announce(
                "This is one of the paper's networks, rebuilt."
                if document.example.from_paper
                else "This is an example, with invented demand. Try dragging a retailer.",
                buttons,
            )
        else:
            banner.dismiss()

    def _follow_edit(self) -> None:
        if self._passing and len(self.document.scenario.retailers):
            self._passing = False
            self.workspace.banner.dismiss()
        self.menus.export.setEnabled(len(self.document.scenario.retailers) > 0)
        self._show_title()

    def _follow_undo(self, index: int) -> None:
        if index < self._import_index:
            self._import_index = 0
            if self.workspace.banner.message == self._import_message:
                self._greet()

    def _follow_save(self) -> None:
        self._show_title()
        if self.workspace.inputs.has_refused_values:
            self._show_refusal(
                "Saved, but without the value that is marked in red among the inputs."
            )

    def _show_refusal(self, reason: str) -> None:
        self._passing = True
        self.workspace.banner.announce(reason, role="warning")

    def _show_report(self, text: str) -> None:
        self._passing = True
        self.workspace.banner.announce(text)

    def _show_import(self, text: str) -> None:
        self._passing = False
        self._import_message, self._import_index = text, self.document.history.index()
        self.workspace.banner.announce(text)

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] - Depotwise")
        self.setWindowModified(not self.document.history.isClean())


def _accept_as_copy(event: QDropEvent) -> Path | None:
    """Accept a dragged file as a copy and return its path, or else refuse the drag.

    With Shift held the proposed action is a move, after which Explorer deletes the file. Qt's own
    fields would accept that too, so the style sheet stops them from taking drops.
    """
    files = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
    if not files or not event.possibleActions() & Qt.DropAction.CopyAction:
        event.ignore()
        return None
    event.setDropAction(Qt.DropAction.CopyAction)
    event.accept()
    return Path(files[0])
