"""The import dialog's files, read on a worker thread."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from engine.errors import Fault, InputError
from engine.importing.alternatives import Alternative, alternatives
from engine.importing.answers import TOPICS, Answer, answers, reconciliation
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.draft import Draft
from engine.importing.sheets.source import Source
from engine.monitor import Monitor
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.scenario.merge.records import Merged, Mode
from engine.scenario.scenario import Scenario
from gui.importing.import_modes import Target
from gui.importing.marked import Marked, marked_tables

Load = Callable[[Monitor], Source]
# The part of the progress bar that opening the files fills.
_OPENING = 0.5


class File:
    """A file that is opened when it is first needed, and kept for every later reading."""

    def __init__(self, load: Load) -> None:
        self._load = load
        self._source: Source | None = None

    def source(self, monitor: Monitor) -> Source:
        if self._source is None:
            self._source = self._load(monitor)
        return self._source


@dataclass(frozen=True)
class Trial:
    """The files as read by one set of choices, with all that the dialog shows of them."""

    source: Source
    history: Source | None
    products: Source | None
    draft: Draft
    tables: list[Marked]
    sketch: Scenario | None
    faults: list[Fault]
    answers: list[Answer]
    alternatives: dict[str, list[Alternative]]
    account: Section
    # What Import would give, or why it is refused. None while the draft is not ready.
    outcome: Merged | InputError | None


@dataclass(frozen=True)
class Files:
    """The dialog's files. Workers take turns, as a dropped one may still be inside a workbook."""

    table: File
    history: File | None = None
    products: File | None = None
    _turn: threading.Lock = field(default_factory=threading.Lock)

    def remembered(
        self, choices: Choices, target: Target, monitor: Monitor
    ) -> tuple[Choices, bool]:
        with self._turn:
            source, history, _ = self._opened(monitor)
            return target.remembered(choices, source, history)

    def read(self, choices: Choices, target: Target, numbers: Numbers, monitor: Monitor) -> Trial:
        with self._turn:
            source, history, products = self._opened(monitor)
            stores, sales = source, history
            if target.mode is Mode.UPDATE:
                stores, sales = target.to_update(choices, source, history)
            choices = target.completed(choices, stores, sales)
            draft = read_stores(stores, choices, sales, monitor.part(_OPENING, 1), products)
            try:
                outcome: Merged | InputError | None = target.merged(draft)
            except InputError as error:
                outcome = error
            return Trial(
                source,
                history,
                products,
                draft,
                marked_tables(draft),
                draft.sketch(outcome.scenario if isinstance(outcome, Merged) else None),
                draft.faults(),
                answers(draft, numbers),
                {question: alternatives(draft, question) for question in TOPICS},
                reconciliation(draft, numbers, all_year=target.demand_days is not None),
                outcome,
            )

    def _opened(self, monitor: Monitor) -> tuple[Source, Source | None, Source | None]:
        monitor.step()
        opening = monitor.part(0, _OPENING)
        source = self.table.source(opening)
        history, products = (
            file.source(opening) if file else None for file in (self.history, self.products)
        )
        return source, history, products
