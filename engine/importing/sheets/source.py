"""Opening a file or pasted text as sheets of cells. Its contents tell its kind, not its name."""

import re
import threading
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from engine.errors import InputError, suggestion
from engine.files.disk import read_bytes
from engine.importing.choices import Choices, Question, Remark
from engine.importing.sheets import delimited
from engine.importing.sheets.sheet import Sheet
from engine.importing.sheets.workbook import SIGNATURES, Workbook
from engine.monitor import UNWATCHED, Monitor

_WEB_PAGE = re.compile(
    r"MIME-Version:|From: <Saved by|<.*?(?<=<)(?:html|table|!doctype html)\b|<(?:html|table)\b",
    re.IGNORECASE | re.DOTALL,
)
_OTHER_DOCUMENT = re.compile(r'<[?!a-zA-Z]|%PDF|\{\s*"')


class Source:
    """A file or pasted text that gives its sheets on request, to any thread.

    It keeps what it has parsed, so that a change of choices does not read the file again.
    """

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.is_workbook = data.startswith(SIGNATURES)
        self._data = data
        self._sheets: dict[tuple[str | None, str | None], Sheet] = {}
        self._reading = threading.Lock()
        self.sheet_names = [""]
        self.hidden_sheets: list[str] = []
        # Whether an encoding applies to it, as to a text file or a very old xls file.
        self.has_code_page = True
        if self.is_workbook:
            self._book = Workbook(name, data)
            self.sheet_names, self.hidden_sheets = self._book.sheet_names, self._book.hidden_sheets
            self.has_code_page = self._book.has_code_page
        else:
            _refuse_documents(name, data)

    @classmethod
    def open(cls, path: Path, monitor: Monitor | None = None) -> "Source":
        """Open a file. With a `monitor` its sheets are parsed now, and otherwise on first use."""
        source = cls(path.name, read_bytes(path))
        if monitor is not None:
            source.parse(Choices(), monitor)
        return source

    @classmethod
    def pasted(cls, text: str) -> "Source":
        return cls("Pasted rows", text.encode(errors="replace"))

    @property
    def shown_sheets(self) -> list[str]:
        return [name for name in self.sheet_names if name not in self.hidden_sheets]

    def parse(self, choices: Choices, monitor: Monitor) -> None:
        """Parse the visible sheets ahead of their use, with progress and a chance to cancel."""
        names = self.shown_sheets
        for done, name in enumerate(names):
            with suppress(InputError):  # reported if the sheet is asked for
                self.sheet(name, choices, monitor.part(done / len(names), (done + 1) / len(names)))

    def sheet(self, name: str, choices: Choices, monitor: Monitor = UNWATCHED) -> Sheet:
        encoding = choices.encoding if self.has_code_page else None
        key = encoding, name if self.is_workbook else choices.separator
        with self._reading:
            if key not in self._sheets:
                monitor.step(0.0)
                if self.is_workbook:
                    self._sheets[key] = self._book.sheet(name, encoding)
                else:
                    # Each way of reading a long text takes much memory, so few are kept.
                    self._sheets = {k: s for k, s in self._sheets.items() if k == (None, None)}
                    self._sheets[key] = self._read_text(choices, monitor)
            sheet = self._sheets[key]
        return replace(sheet, skips_hidden_rows=True) if choices.skip_hidden_rows else sheet

    def sheet_named(self, wanted: str, topic: str) -> str:
        """Find a sheet whatever its capitals, or ask the planner about it under `topic`."""
        for name in self.sheet_names:
            if name.casefold() == wanted.casefold():
                return name
        raise Question(
            f"There is no sheet '{wanted}'. {suggestion(wanted, self.sheet_names)}", topic
        )

    def _read_text(self, choices: Choices, monitor: Monitor) -> Sheet:
        notes: list[Remark] = []
        text = delimited.as_utf8(self._data, choices.encoding, notes)
        rows, separator = delimited.split_rows(text, choices.separator, monitor)
        return Sheet("", rows, separator, notes)


def _refuse_documents(name: str, data: bytes) -> None:
    """Refuse web pages and other documents, which would otherwise be read as delimited text."""
    start = data[:4000].decode(delimited.unicode_encoding(data) or "utf-8", "replace")
    start = start.lstrip("\ufeff \t\r\n")
    if _WEB_PAGE.match(start):
        raise InputError.at(
            name, "is a web page, not a workbook. Open it in Excel and save a copy as xlsx."
        )
    if _OTHER_DOCUMENT.match(start):
        message = "is a web page, PDF, XML or JSON file, not a table. Save it from Excel as xlsx."
        raise InputError.at(name, message)
