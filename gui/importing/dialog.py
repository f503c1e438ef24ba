"""The import dialog: check four answers, correct any guess, then take the table in one step."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QDialog, QFileDialog, QSizePolicy, QTabWidget, QWidget

from engine.errors import InputError, ReadError
from engine.files.scenario_file import TABLE_SUFFIXES
from engine.importing.alternatives import Alternative
from engine.importing.choices import Choices, Remark
from engine.importing.draft import Draft
from engine.importing.sheets.source import Source
from engine.presentation.answer_change import answer_change
from engine.presentation.numbers import spelled
from engine.presentation.wording import plural
from engine.scenario.merge.records import Changes, Merged, Mode
from engine.scenario.schema.history import SEASON_KEYS
from gui.activity import Activity
from gui.importing.background_reader import File, Files, Load, Trial
from gui.importing.import_modes import USUAL, Target, has_own_stores
from gui.importing.linked_choices import assignment, changed
from gui.importing.messages import Message, Messages
from gui.importing.options import Options
from gui.importing.preview import PreviewPane
from gui.importing.questions import Questions
from gui.importing.reconciliation import Reconciliation
from gui.importing.remarks import Remarks
from gui.importing.season_bar import SeasonBar
from gui.state.document import Document, plain_faults
from gui.state.tasks import Runner
from gui.widgets.basics import STRETCH, Choice, Text, button, column, row
from gui.widgets.town_search import settled_towns

TABLES = f"Tables ({' '.join(f'*{suffix}' for suffix in TABLE_SUFFIXES)});;All files (*)"


class ImportDialog(QDialog):
    """Previews a store list. Once accepted, `scenario` has the stores merged into it."""

    def __init__(self, parent: QWidget, document: Document, name: str, load: Load) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import stores from {name}")
        self.document, self._name = document, name
        self.scenario = document.scenario
        self.draft, self.choices = Draft(), USUAL
        # Whether to look up how the scenario's own file was read, before this one is.
        self._recalls = has_own_stores(document) and bool(
            self.scenario.reading or self.scenario.history
        )
        self._mode_is_chosen = False
        # What the import does to the scenario's stores, products and suppliers.
        self.changes: list[str] = []
        self._files = Files(File(load))
        self._merged: Merged | None = None
        self.runner = Runner(self)
        self._typing = QTimer(self, singleShot=True, interval=150)
        self._typing.timeout.connect(self._read)
        self._build()
        self._connect()
        self.resize(
            min(1240, max(parent.width() - 40, 760)), min(720, max(parent.height() - 40, 420))
        )
        self._read()

    def choose(self, changes: dict[str, Any]) -> None:
        self._read_by(changed(self.choices, changes))

    def use_history(self, path: Path | None) -> None:
        self._files = replace(self._files, history=_file(path))
        self._recalls = self._recalls or self.mode.key is Mode.UPDATE
        self.choose({"history_sheet": None})

    def use_products(self, path: Path | None) -> None:
        self._files = replace(self._files, products=_file(path))
        self.choose({"products_sheet": None})

    def summary(self) -> str:
        """Say what is imported, such as "12 retailers and 3 products"."""
        stores = plural(len(self.draft.retailers or ()), "retailer", self.document.numbers)
        count = len(self.draft.products)
        return f"{stores} and {plural(count, 'product')}" if count else stores

    def _build(self) -> None:
        self.preview, self.options, self.reconciliation = PreviewPane(), Options(), Reconciliation()
        self.questions = Questions(self.scenario, self.options)
        self.season = SeasonBar(self.scenario.all_year)
        self.messages, self.notes, self.pages = Messages(), Messages(fills=True), QTabWidget()
        self.update_page = Messages(fills=True)
        self.pages.addTab(self.update_page, "What changes")
        self.pages.addTab(self.preview, "Table")
        self.pages.addTab(self.reconciliation, "Rows and units")
        self.pages.addTab(self.notes, "Notes")
        self.pages.addTab(self.options, "More options")
        self.pages.setTabVisible(0, False)
        # The pages have whatever room the questions and the messages leave.
        self.pages.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.pages.setMinimumHeight(7 * self.fontMetrics().height())
        self.skip = QCheckBox("Skip the rows with problems")
        self.mode = Choice("What to do with the stores", {mode: mode.value for mode in Mode})
        self.mode.setMinimumContentsLength(30)
        self.mode.pick(Mode.REPLACE if has_own_stores(self.document) else Mode.REPLACE_ALL)
        self.confirm = button("Import", self._take)
        self.confirm.setDefault(True)
        activity = Activity(self)
        cancel = button("Cancel", self.reject)
        self._waiting = Text(role="on_warning", wrap=False)
        footer = row(self.mode, self.skip, STRETCH, self._waiting, activity, self.confirm, cancel)
        parts = (self.questions, self.season, self.messages, self.pages, footer)
        self.setLayout(column(*parts, spacing=8, margins=(12, 10, 12, 10), grow=3))
        for widget in (self.skip, activity.cancel):
            widget.hide()
        self.preview.setFocus()

    def _connect(self) -> None:
        self.questions.picked.connect(self._pick)
        self.options.changed.connect(self.choose)
        self.options.column_chosen.connect(self._choose_column)
        self.options.history_wanted.connect(self._toggle_history)
        self.options.products_wanted.connect(self._toggle_products)
        self.season.fields.changed.connect(self.choose)
        self.season.study_changed.connect(lambda: self.choose({}))
        self.preview.grid.assigned.connect(self._assign)
        self.mode.currentIndexChanged.connect(self._follow_mode)
        self.skip.toggled.connect(lambda skip: self.choose({"skip_bad_rows": skip}))
        self.finished.connect(self._typing.stop)
        self.finished.connect(lambda: self.runner.retire(self.parent()))

    def _target(self) -> Target:
        example = self.document.example.scenario if self.document.example else None
        days = self.season.span.key if self.season.kind.all_year else None
        return Target(self.document.scenario, example, self._name, self.mode.key, days)

    def _read_by(self, choices: Choices) -> None:
        """Read the files again by these choices, once the planner has stopped typing."""
        self.choices = choices
        self.runner.drop()
        self.confirm.setEnabled(False)
        self._typing.start()

    def _read(self) -> None:
        self.confirm.setEnabled(False)
        if self._recalls:
            recall = partial(self._files.remembered, self.choices, self._target())
            self.runner.start("Reading", recall, self._offer_update, self._fail)
        else:
            work = partial(self._files.read, self.choices, self._target(), self.document.numbers)
            self.runner.start("Reading", work, self._show, self._fail)

    def _offer_update(self, remembered: tuple[Choices, bool]) -> None:
        """Read the file as the scenario's was, if it fits or the planner asked for an update."""
        choices, fits = remembered
        if fits and not self._mode_is_chosen:
            self.mode.pick(Mode.UPDATE)
            self._typing.stop()
        if self.mode.key is Mode.UPDATE:
            self.choices = choices
        self._recalls = False
        self._read()

    def _follow_mode(self) -> None:
        self._mode_is_chosen, self._recalls = True, self.mode.key is Mode.UPDATE
        if self._target().keeps_stores:
            self.season.kind.show_kind(self.document.scenario.all_year)
        self.choose({})

    def _show(self, trial: Trial) -> None:
        self.draft, numbers = trial.draft, self.document.numbers
        self.questions.show_trial(trial, numbers, self.season.kind.all_year)
        self.options.show_trial(trial, self.choices, self.season.kind.all_year)
        self.season.show_state(trial, not self._target().keeps_stores)
        self.preview.show_tables(trial.tables, numbers)
        self.reconciliation.show_section(trial.account, numbers)
        self.skip.setVisible(self.draft.has_bad_rows)
        self._show_outcome(trial)
        if self._merged and self.mode.key is Mode.UPDATE:
            compare = partial(answer_change, self.document.scenario, self._merged.scenario)
            self.runner.start("Comparing the answers", compare, self._show_move, self._show_move)

    def _show_move(self, move: str | Exception) -> None:
        """Add how the answer moves. If the scenario has no answer, the window says why later."""
        if isinstance(move, str) and move and self._merged:
            self._merged.changes.lead_with(move)
            self._show_changes()

    def _show_outcome(self, trial: Trial) -> None:
        """Say what Import would do, or what stands in its way."""
        numbers, draft, outcome = self.document.numbers, trial.draft, trial.outcome
        remarks = Remarks(
            numbers,
            self.choices,
            self.choose,
            self._control_for,
            self._settle,
            draft.unsettled,
            self._confirm_guess,
        )
        if self.season.kind.all_year:
            # The shape of a history's demand is chosen again once a year is fitted to it.
            moot = (*SEASON_KEYS, "estimate", *(["distribution"] if draft.sales else []))
            remarks = replace(remarks, moot=moot)
        messages = remarks.messages(draft, trial.faults, outcome is not None)
        if isinstance(outcome, InputError):
            messages.insert(0, Message(plain_faults(outcome, 5), "error"))
        self._merged = outcome if isinstance(outcome, Merged) and not draft.fallbacks else None
        messages = self._show_changes() + messages
        self.messages.show_messages([own for own in messages if own.role])
        self.notes.show_messages([own for own in messages if not own.role])
        self.pages.setTabText(self.pages.indexOf(self.notes), f"Notes ({len(self.notes.shown)})")
        self._waiting.say("Confirm or change each guess first." if draft.fallbacks else "")
        label = f"Import {self.summary()}" if self._merged else "Import"
        self.confirm.setText("Update the scenario" if self.mode.key is Mode.UPDATE else label)
        self.confirm.setEnabled(self._merged is not None)

    def _show_changes(self) -> list[Message]:
        """Give an update's changes a page of their own. Return those to show among the messages."""
        changes = self._merged.changes if self._merged else Changes()
        numbers = self.document.numbers
        self.changes = [spelled(text, numbers) for text in changes.sentences]
        doubts = [Message(spelled(text, numbers), "warning") for text in changes.doubts]
        rest = changes.sentences[len(changes.headlines) :]
        told = [spelled(text, numbers) for text in rest if text not in changes.doubts]
        news = [Message(spelled(" ".join(changes.headlines), numbers), "info")]
        has_page, had_page = bool(told) and self.mode.key is Mode.UPDATE, self.pages.isTabVisible(0)
        self.update_page.show_messages(
            [own for own in (*news, *map(Message, told)) if own.text and has_page]
        )
        self.pages.setTabVisible(0, has_page)
        if has_page and not had_page:
            self.pages.setCurrentIndex(0)
        return doubts if has_page or not told else [*doubts, Message(" ".join(told), "info")]

    def _fail(self, error: Exception) -> None:
        self.draft = Draft()
        self.confirm.setText("Import")
        self._waiting.hide()
        offers: dict[str, Callable[[], None]] = {}
        if isinstance(error, ReadError):
            offers["Retry"] = self._read
        if self._files.history:
            offers["Remove the sales history"] = self._toggle_history
        if self._files.products:
            offers["Remove the file of products"] = self._toggle_products
        text = spelled(str(error), self.document.numbers)
        self.messages.show_messages([Message(text, "error", offers)])

    def _control_for(self, remark: Remark) -> Callable[[], None] | None:
        """Return a function that leads to the control which answers a remark, if it has one."""
        is_column = remark.topic == "columns"
        topic = remark.answer if is_column else remark.topic
        if (is_column or topic == "group") and (card := self.questions.card_for(topic)):
            return partial(self._reveal, card.source)
        topic = "product" if topic == "history_product" else topic
        if self.season.applies(topic):
            return partial(self._reveal, self.season.fields.controls[topic])
        if self.options.applies(topic) and not (is_column and topic == "cv"):
            return partial(self._reveal, self.options.controls[topic])
        return None

    def _reveal(self, control: QWidget) -> None:
        if self.options.isAncestorOf(control):
            self.pages.setCurrentWidget(self.options)
            self.options.ensureWidgetVisible(control)
        control.setFocus()
        if isinstance(control, Choice):
            control.showPopup()

    def _pick(self, alternative: Alternative) -> None:
        self._read_by(alternative.applied_to(self.choices))

    def _confirm_guess(self, guess: Remark) -> None:
        self._read_by(self.draft.reading.confirming(guess, self.choices))

    def _choose_column(self, field: str, name: str) -> None:
        is_of_history = field == "product" and self.draft.has_own_history
        field = "history_product" if is_of_history else field
        self._pick(Alternative("", "", {field: name}))

    def _assign(self, column_index: int, field: str) -> None:
        self.choose(assignment(self.preview.grid.shown, self.choices, column_index, field))

    def _settle(self) -> None:
        places = {text: town.point for text, town in settled_towns(self, self.draft.unsettled)}
        self.choose({"places": {**self.choices.places, **places}})

    def _toggle_history(self) -> None:
        self.use_history(None if self._files.history else self._ask_for("Sales history"))

    def _toggle_products(self) -> None:
        self.use_products(None if self._files.products else self._ask_for("Products"))

    def _ask_for(self, title: str) -> Path | None:
        name = QFileDialog.getOpenFileName(self, title, "", TABLES)[0]
        return Path(name) if name else None

    def _take(self) -> None:
        if self._merged is not None:
            self.scenario = self._merged.scenario
            self.accept()


def _file(path: Path | None) -> File | None:
    return File(partial(Source.open, path)) if path else None
