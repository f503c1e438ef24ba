"""The import dialog's files, read on a worker thread."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from engine.errors import Fault
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.draft import Draft
from engine.importing.sheets.source import Source
from engine.monitor import Monitor
from engine.scenario.scenario import Scenario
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
class Reading:
    source: Source
    history: Source | None
    products: Source | None
    draft: Draft
    tables: list[Marked]
    sketch: Scenario | None
    faults: list[Fault]


@dataclass(frozen=True)
class Files:
    table: File
    history: File | None = None
    products: File | None = None

    def read(self, choices: Choices, turn: threading.Lock, monitor: Monitor) -> Reading:
        """Workers take turns: one that was dropped may still be inside the same workbook."""
        with turn:
            monitor.step()
            opening = monitor.part(0, _OPENING)
            source = self.table.source(opening)
            history, products = (
                file.source(opening) if file else None for file in (self.history, self.products)
            )
            draft = read_stores(source, choices, history, monitor.part(_OPENING, 1), products)
            tables = marked_tables(draft, choices)
            return Reading(source, history, products, draft, tables, draft.sketch(), draft.faults())
