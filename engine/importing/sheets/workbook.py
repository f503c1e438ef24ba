"""Reading a workbook's sheets with calamine."""

import io
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from engine.errors import InputError
from engine.importing.choices import Remark
from engine.importing.sheets.delimited import as_utf8, guess_encoding
from engine.importing.sheets.ods_scan import scan_ods
from engine.importing.sheets.sheet import Scan, Sheet
from engine.importing.sheets.xls_scan import Records
from engine.importing.sheets.xlsx_scan import Package

_ZIP, _OLD_EXCEL = SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# An encrypted xlsx or xlsb has a stream of this name. An encrypted xls has a FilePass record
# just after its first record.
_ENCRYPTED_PACKAGE = "EncryptedPackage".encode("utf-16-le")
_FILE_PASS = re.compile(rb"\x09\x08\x10\0\0\x06\x05\0.{12}(\x86\0\0\0)?\x2f\0", re.DOTALL)


class Workbook:
    """An open xlsx, xlsm, xlsb, xls or ods file. Only one thread at a time may use it."""

    def __init__(self, name: str, data: bytes) -> None:
        self._name, self._data = name, data
        self._package: Package | None = None
        with self._unreadable_as_input_error():
            self._package = Package(data) if data.startswith(_ZIP) else None
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self._records = Records(data)
        self.has_code_page = self._records.predates_unicode
        sheets = [
            sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
        ]
        self.sheet_names = [sheet.name for sheet in sheets]
        self.hidden_sheets = [s.name for s in sheets if s.visible != SheetVisibleEnum.Visible]
        if not sheets:
            raise InputError.at(name, "has no worksheet")

    def sheet(self, name: str, encoding: str | None) -> Sheet:
        """Read a sheet, and mark the cells that hold an error or a formula with no value."""
        with self._unreadable_as_input_error():
            scan = self._package.scan(name) if self._package else None
            parsed = self._parsed(name)
            rows: list[list[Any]] = parsed.to_python(skip_empty_area=False)
            unusable, hidden = scan or self._scan_xls_or_ods(name, len(rows))
        notes = self._recode(rows, encoding) if self.has_code_page else []
        for (row, column), cell in unusable.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = cell
        return Sheet(name, rows, "", notes, hidden, merged=parsed.merged_cell_ranges or ())

    def _parsed(self, name: str) -> CalamineSheet:
        try:
            return self._book.get_sheet_by_name(name)
        except CalamineError:
            if self._package is None:
                raise
            # Some programs state a range that cannot be, such as A0:D4. Excel ignores it.
            mended = io.BytesIO(self._package.without_stated_range(name))
            return CalamineWorkbook.from_filelike(mended).get_sheet_by_name(name)

    def _scan_xls_or_ods(self, name: str, height: int) -> Scan:
        with suppress(struct.error, ParseError):  # calamine forgives more, and has read the cells
            if self._package is None:
                return self._records.scan(self._book.sheet_names.index(name))
            return scan_ods(self._package.ods_content(), name, height)
        return Scan({}, [])

    def _recode(self, rows: list[list[Any]], encoding: str | None) -> list[Remark]:
        """Decode an old xls file's text afresh, if its code page is chosen or has to be guessed."""
        stated, notes = self._records.stated_encoding, list[Remark]()
        texts = list(dict.fromkeys(c for row in rows for c in row if isinstance(c, str)))
        if (stated and not encoding) or all(map(str.isascii, texts)):
            return notes
        with suppress(LookupError):  # Python lacks a few rare code pages
            stored = [text.encode(stated or "latin-1", "replace") for text in texts]
            encoding = encoding or guess_encoding(b"\n".join(stored), notes)
            decoded = (as_utf8(own, encoding, notes).decode() for own in stored)
            recoded = dict(zip(texts, decoded, strict=True))
            for row in rows:
                row[:] = [recoded.get(cell, cell) for cell in row]
        return notes

    def _has_password(self) -> bool:
        """Look for signs of encryption, which calamine only reports when it is given a path."""
        if self._data.startswith(_OLD_EXCEL):
            return _ENCRYPTED_PACKAGE in self._data or bool(_FILE_PASS.search(self._data))
        return self._package is not None and self._package.is_encrypted

    @contextmanager
    def _unreadable_as_input_error(self) -> Iterator[None]:
        """Turn any failure to read the workbook into a message for the planner.

        A damaged workbook can fail anywhere in zip, XML or calamine, even as a Rust panic.
        """
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:
            message = (
                "is protected by a password. Open it in Excel and save a copy without one."
                if self._has_password() or "password" in f"{error!r}".lower()
                else "is damaged, or is not a workbook. Open it in Excel and save a copy as xlsx."
            )
            raise InputError.at(self._name, message) from error
