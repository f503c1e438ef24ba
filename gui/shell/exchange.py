"""Store lists in; reports, pictures and the template out."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QDesktopServices

from engine.files.disk import write_bytes
from engine.monitor import Monitor
from engine.presentation.wording import plural
from gui.shell.files import Files, finish_typing
from gui.shell.workspace import Workspace
from gui.state.tasks import Runner, Work
from gui.widgets.basics import button

if TYPE_CHECKING:
    from engine.importing.source import Source

_WORKBOOKS = "Excel workbooks (*.xlsx)"


class Exchange(QObject):
    """The reader and the report are imported when first used, to keep them out of start-up."""

    def __init__(self, files: Files, workspace: Workspace) -> None:
        super().__init__(files)
        self.files, self.workspace, self.document = files, workspace, files.document
        self.runner = Runner(self)
        self._waiting: Path | None = None
        files.table_opened.connect(self.import_file)
        workspace.retailers.view.list_pasted.connect(self.import_text)
        workspace.solver.settled.connect(self._export_if_waiting)
        self.document.replaced.connect(self._stop_waiting)

    def choose_and_import(self) -> None:
        from gui.importing.dialog import TABLES

        path = self.files.choose("Import stores", TABLES)
        if path is not None:
            self.import_file(path)

    def import_file(self, path: Path) -> None:
        from engine.importing.source import Source

        self._import(path.name, partial(Source.open, path))

    def import_text(self, text: str) -> None:
        from engine.importing.source import Source

        self._import("Pasted rows", partial(Source.pasted, text))

    def choose_and_export(self) -> None:
        finish_typing()
        path = self.files.choose_target("Export to Excel", _WORKBOOKS, (".xlsx",))
        if path is not None:
            self.export_report(path)

    def export_report(self, path: Path) -> None:
        solver = self.workspace.solver
        result, numbers = solver.finished, self.document.numbers
        if result is None:
            self._waiting = path
            self.workspace.banner.announce(
                "The report will be written as soon as the answer is ready."
            )
            if not solver.runner.busy:
                solver.solve()
            return
        run = [page for page in self.workspace.analyses if page.section is not None]
        sections = [page.section for page in run if page.current and page.section]
        outdated = [
            page.title for page in run if not page.current and page is not self.workspace.ranking
        ]

        def work(monitor: Monitor) -> None:
            from engine.workbook.report import write_report

            write_report(result, path, sections, numbers, monitor)

        self._write(path, work, self.choose_and_export, outdated)

    def save_picture(self) -> None:
        path = self.files.choose_target(
            "Save the map", "Pictures (*.png *.pdf *.svg)", (".png", ".pdf", ".svg")
        )
        if path is not None:
            data = self.workspace.map.picture(path.suffix[1:].lower())
            self._write(path, lambda _: write_bytes(path, data), self.save_picture)

    def save_template(self) -> None:
        from engine.workbook.template import write_template

        path = self.files.choose_target(
            "Save a store list template", _WORKBOOKS, (".xlsx",), "Store list"
        )
        if path is not None:
            self._write(path, lambda _: write_template(path), self.save_template)

    def _import(self, name: str, load: Callable[[], "Source"]) -> None:
        from gui.importing.dialog import ImportDialog

        finish_typing()
        dialog = ImportDialog(self.files.window, self.document, name, load)
        if dialog.exec():
            unchecked = bool(self.document.example) or not len(self.document.scenario.retailers)
            centred = (
                dialog.draft.supplier is None
                and dialog.scenario.supplier != self.document.scenario.supplier
            )
            self.document.example = None
            self.document.edit("Import stores", dialog.scenario)
            text = (
                "Imported "
                f"{plural(len(dialog.draft.retailers or ()), 'retailer', self.document.numbers)}."
            )
            text += (
                " The supplier stands at their centre: drag the square to where it is." * centred
            )
            text += " The other inputs are only samples: enter your own." * unchecked
            self.workspace.banner.announce(text)
        dialog.deleteLater()

    def _write(
        self, path: Path, work: Work, rename: Callable[[], None], left_out: Sequence[str] = ()
    ) -> None:
        def done(_: object) -> None:
            text = (
                f"Saved “{path.name}”."
                + f" Left out, because out of date: {', '.join(left_out)}." * bool(left_out)
            )
            show = button(
                "Open it",
                lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))),
                "primary",
            )
            self.workspace.banner.announce(text, [show])

        def failed(error: Exception) -> None:
            self.files.after_failure(
                error, partial(self._write, path, work, rename, left_out), rename
            )

        self.runner.start("Exporting", work, done, failed)

    def _export_if_waiting(self) -> None:
        path, self._waiting = self._waiting, None
        if path is not None:
            self.export_report(path)

    def _stop_waiting(self) -> None:
        self._waiting = None
