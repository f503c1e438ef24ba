"""Pasting lanes that find their ends by name. A long list is read in the background."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from engine.errors import InputError
from engine.importing.lanes import LaneDraft, read_lanes
from engine.importing.sheets.source import Source
from engine.monitor import UNWATCHED, Monitor
from engine.presentation.text import revived, split_cells, tab_separated
from engine.presentation.wording import plural
from engine.scenario.scenario import Scenario
from engine.scenario.tables.quotes import Quotes
from gui.state.document import Document, plain_faults
from gui.state.tasks import Runner
from gui.table.lanes.model import same_names
from gui.widgets.basics import ask

_FIGURE_ANSWERS = {"Quoted costs": "cost", "Road distances": "distance"}
# In characters: about a thousand lanes, which are read before anyone could notice.
_LONGEST_AT_ONCE = 30_000

# The draft, and all the lanes with it taken in; None while it has to ask what its figures are.
_Reading = tuple[LaneDraft, Quotes | None]


class LanePasting(QObject):
    remarked = Signal(str)

    def __init__(self, owner: QWidget, document: Document) -> None:
        super().__init__(owner)
        self._owner, self._document, self.runner = owner, document, Runner(self)
        self.runner.cancelled.connect(lambda: self.remarked.emit("Nothing was pasted."))

    def start(self, text: str, figure: str | None = None) -> None:
        before = self._document.scenario
        read, take = partial(_read, text, before, figure), partial(self._take, text, before)
        if len(text) > _LONGEST_AT_ONCE:
            self.remarked.emit("Reading the lanes…")
            self.runner.start("Pasting lanes", read, take, self._refuse)
            return
        try:
            take(read(UNWATCHED))
        except InputError as error:
            self._refuse(error)

    def _take(self, text: str, before: Scenario, reading: _Reading) -> None:
        (draft, quotes), now = reading, self._document.scenario
        if not _same_lanes_and_ends(before, now):
            self._refuse(InputError.at("", "The scenario changed meanwhile. Paste again."))
        elif quotes is None:
            self.remarked.emit("")
            question, answers = draft.questions[0].text, (*_FIGURE_ANSWERS, "Cancel")
            answer = ask(self._owner, "What are these figures?", question, answers)
            if answer in _FIGURE_ANSWERS:
                self.start(text, _FIGURE_ANSWERS[answer])
        elif self._document.attempt("Paste lanes", lambda s: s.with_quotes(quotes)):
            pasted = plural(len(draft.quotes or ()), "lane", self._document.numbers)
            self.remarked.emit(" ".join([f"Pasted {pasted}.", *(own.text for own in draft.notes)]))

    def _refuse(self, error: Exception) -> None:
        self.remarked.emit("")
        if isinstance(error, InputError):
            self._document.refused.emit(f"Nothing was pasted. {plain_faults(error)}")


def _read(text: str, scenario: Scenario, figure: str | None, monitor: Monitor) -> _Reading:
    if "\t" in text:
        text = tab_separated([revived(cell) for cell in line] for line in split_cells(text))
    draft = read_lanes(Source.pasted(text), scenario, figure)
    monitor.step()
    if draft.questions and draft.questions[0].topic == "figure":
        return draft, None
    quotes = draft.added_to(scenario).quotes
    monitor.step()
    return draft, quotes


def _same_lanes_and_ends(old: Scenario, new: Scenario) -> bool:
    same_unit = old.distance.unit == new.distance.unit
    return old is new or (same_unit and same_names(old, new) and old.quotes == new.quotes)
