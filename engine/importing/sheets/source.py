"""A file or pasted text, as sheets of cells. The kind is told from the contents, not the name."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.errors import InputError, suggestion
from engine.files.disk import read_bytes
from engine.importing.choices import Choices, Question, Remark
from engine.importing.sheets import delimited
from engine.importing.sheets.sheet import Sheet
from engine.importing.sheets.xlsx_scan import Package

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Source:
    """Keeps what it has parsed, so that a change of choices does not read the file again."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.is_workbook = data.startswith((_ZIP, _OLD_EXCEL))
        self._data = data
        self._sheets: dict[str | tuple[str | None, str | None], Sheet] = {}
        self.sheet_names = [""]
        self.hidden_sheets: list[str] = []
        if self.is_workbook:
            self._open_workbook()
        elif re.match(rb"(\xef\xbb\xbf)?\s*(<[?!a-zA-Z]|%PDF|\{\s*\")", data):
            message = (
                "is a web page, PDF, XML or JSON file, not a table. Save it from Excel as xlsx."
            )
            raise InputError.at(name, message)

    @classmethod
    def open(cls, path: Path) -> "Source":
        return cls(path.name, read_bytes(path))

    @classmethod
    def pasted(cls, text: str) -> "Source":
        return cls("Pasted rows", text.encode(errors="replace"))

    def sheet(self, name: str, choices: Choices) -> Sheet:
        key = name if self.is_workbook else (choices.encoding, choices.separator)
        if key not in self._sheets:
            self._sheets[key] = (
                self._read_sheet(name) if self.is_workbook else self._read_text(choices)
            )
        return self._sheets[key]

    def sheet_named(self, wanted: str, topic: str) -> str:
        for name in self.sheet_names:
            if name.casefold() == wanted.casefold():
                return name
        raise Question(
            f"There is no sheet '{wanted}'. {suggestion(wanted, self.sheet_names)}", topic
        )

    def _read_text(self, choices: Choices) -> Sheet:
        notes: list[Remark] = []
        text = delimited.decode(self._data, choices.encoding, notes)
        rows, separator = delimited.split_rows(text, choices.separator)
        return Sheet("", rows, separator, notes)

    def _open_workbook(self) -> None:
        with _unreadable_as_input_error(self.name):
            self._package = Package(self._data) if self._data.startswith(_ZIP) else None
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(self._data))
        sheets = [
            sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
        ]
        self.sheet_names = [sheet.name for sheet in sheets]
        self.hidden_sheets = [s.name for s in sheets if s.visible != SheetVisibleEnum.Visible]
        if not sheets:
            raise InputError.at(self.name, "has no worksheet")

    def _read_sheet(self, name: str) -> Sheet:
        with _unreadable_as_input_error(self.name):
            unusable = self._package.unusable_cells(name) if self._package else {}
            rows: list[list[Any]] = self._book.get_sheet_by_name(name).to_python(
                skip_empty_area=False
            )
        for (row, column), cell in unusable.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = cell
        return Sheet(name, rows)


@contextmanager
def _unreadable_as_input_error(name: str) -> Iterator[None]:
    """A damaged workbook can fail anywhere in zip, XML or calamine, even as a Rust panic."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        protected = "password" in f"{type(error).__name__} {error}".lower()
        reason = "is protected by a password" if protected else "is damaged, or is not a workbook"
        raise InputError.at(name, f"{reason}. Open it in Excel and save a copy as xlsx.") from error
