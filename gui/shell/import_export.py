"""Store lists in; reports, pictures and the template out."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from engine.errors import all_of
from engine.files.disk import write_bytes
from engine.monitor import Monitor
from engine.scenario.merge.records import Mode
from engine.scenario.samples import samples_in_use
from engine.scenario.scenario import Scenario
from engine.solvers.result import Result
from engine.solvers.solve import as_kept, solve_watched
from gui.shell.exports import Export, Exports
from gui.shell.files import Files, finish_typing
from gui.shell.workspace import Workspace

if TYPE_CHECKING:
    from engine.importing.sheets.source import Source

_WORKBOOKS = "Excel workbooks (*.xlsx)"


class _Report:
    """The scenario and its analyses as they stood when the planner asked for a report."""

    def __init__(self, workspace: Workspace, export: Export) -> None:
        self.export = export
        self._step = workspace.document.step
        self._numbers = workspace.document.numbers
        run = [page for page in workspace.analyses if page.section is not None]
        self._sections = [page.section for page in run if page.current and page.section]
        # The title of each outdated page, with that of its section.
        self._outdated = {
            page.title: page.section.title
            for page in run
            if page.section and not page.current and page is not workspace.ranking
        }

    @property
    def scenario(self) -> Scenario:
        """The scenario to report on, with any network that a search has found for it since."""
        return self._step.scenario

    def write(self, result: Result | None, path: Path, monitor: Monitor) -> None:
        from engine.workbook.evidence import with_evidence
        from engine.workbook.report import write_report

        if result is None:
            kept = self.scenario.plan
            outdated = kept is not None and not kept.shaped and not kept.is_for(self.scenario)
            result = as_kept(solve_watched(self.scenario, monitor, search=outdated), monitor)
        sections = with_evidence(result, self._sections, self._numbers, monitor)
        renewed = {section.title for section in sections}
        if left_out := [page for page, title in self._outdated.items() if title not in renewed]:
            self.export.remark = f"Left out, because out of date: {all_of(left_out)}."
        write_report(result, path, sections, self._numbers, monitor)


class ImportExport(QObject):
    """Runs imports and exports. Their modules load on first use, to keep start-up short."""

    def __init__(self, files: Files, workspace: Workspace) -> None:
        super().__init__(files)
        self.files, self.workspace, self.document = files, workspace, files.document
        self.exports = Exports(files, workspace.banner)
        self._waiting: list[_Report] = []
        files.table_opened.connect(self.import_file)
        workspace.retailers.view.list_pasted.connect(self.import_text)
        workspace.solver.updated.connect(self._release_reports)
        self.document.changed.connect(self._release_reports)

    def choose_and_import(self) -> None:
        from gui.importing.dialog import TABLES

        path = self.files.choose("Import stores", TABLES)
        if path is not None:
            self.import_file(path)

    def import_file(self, path: Path) -> None:
        from engine.importing.sheets.source import Source

        self._import(path.name, partial(Source.open, path))

    def import_text(self, text: str) -> None:
        from engine.importing.sheets.source import Source

        self._import("Pasted rows", lambda _: Source.pasted(text))

    def choose_and_import_network(self, noun: str) -> None:
        """Ask for a table of sites or of lanes, as `noun` says, and import it."""
        from engine.importing.sheets.source import Source
        from gui.importing.dialog import TABLES
        from gui.importing.network_dialog import NetworkDialog

        finish_typing()
        if (path := self.files.choose(f"Import {noun}s", TABLES)) is None:
            return
        load = partial(Source.open, path)
        dialog = NetworkDialog(self.files.window, self.document, noun, path.name, load)
        if dialog.exec() and dialog.outcome and dialog.outcome.scenario:
            self.document.edit(f"Import {noun}s", dialog.outcome.scenario)
            told = [f"Imported {dialog.summary()}.", *dialog.outcome.changes]
            self.document.imported.emit(" ".join(told))
        dialog.deleteLater()

    def choose_and_export(self) -> None:
        finish_typing()
        path = self._choose_report_path()
        if path is not None:
            self.export_report(path)

    def export_report(self, path: Path) -> None:
        solver, export = self.workspace.solver, Export(path, None, self._choose_report_path)
        if solver.finished is None:
            self.workspace.banner.announce(
                "The report will be written as soon as the answer is ready."
            )
            if not (solver.runner.busy or solver.searching):
                solver.solve()
        self._waiting.append(_Report(self.workspace, export))
        self.exports.add(export)
        self._release_reports()

    def save_picture(self) -> None:
        kinds, suffixes = "Pictures (*.png *.pdf *.svg)", (".png", ".pdf", ".svg")
        path = self.files.choose_target("Save the map", kinds, suffixes)
        if path is not None:
            kind = path.suffix.lower()
            data = self.workspace.map.picture(kind[1:])
            rename = partial(
                self.files.choose_target, "Save the map", f"Pictures (*{kind})", (kind,)
            )
            self.exports.add(Export(path, lambda target, _: write_bytes(target, data), rename))

    def save_template(self) -> None:
        from engine.workbook.template import write_template

        choose = partial(
            self.files.choose_target,
            "Save a store list template",
            _WORKBOOKS,
            (".xlsx",),
            "Store list",
        )
        if (path := choose()) is not None:
            self.exports.add(Export(path, lambda target, _: write_template(target), choose))

    def _import(self, name: str, load: Callable[[Monitor], "Source"]) -> None:
        from gui.importing.dialog import ImportDialog

        finish_typing()
        dialog = ImportDialog(self.files.window, self.document, name, load)
        if dialog.exec():
            centred = dialog.draft.supplier is None and dialog.scenario.supplier.point not in [
                own.point for own in self.document.scenario.suppliers
            ]
            self.document.example = None
            self.document.edit("Import stores", dialog.scenario)
            is_update = dialog.mode.key is Mode.UPDATE
            lead = f"Updated from {name}." if is_update else f"Imported {dialog.summary()}."
            text = " ".join([lead, *dialog.changes])
            if centred:
                text += " The supplier stands at their centre: drag the square to where it is."
            if samples_in_use(dialog.scenario):
                text += " The inputs marked as samples are not yours yet: enter your own."
            self.document.imported.emit(text)
        dialog.deleteLater()

    def _choose_report_path(self) -> Path | None:
        return self.files.choose_target("Export to Excel", _WORKBOOKS, (".xlsx",))

    def _release_reports(self) -> None:
        """Let the waiting reports be written once their answer is ready.

        A report takes the window's answer, or solves for itself if the window has moved on.
        """
        solver, waiting, self._waiting = self.workspace.solver, self._waiting, []
        for report in waiting:
            if report.scenario is not self.document.scenario:
                report.export.write = partial(report.write, None)
            elif solver.finished is not None:
                report.export.write = partial(report.write, solver.finished)
            elif solver.trouble:
                self.exports.give_up(report.export, ", because there is no answer to report")
            else:
                self._waiting.append(report)
        self.exports.advance()
