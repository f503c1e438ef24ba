"""Finding what calamine does not report of an xls file: errors, hidden rows and the code page."""

import io
import struct
from collections.abc import Iterator
from contextlib import suppress

import olefile

from engine.importing.sheets.sheet import Scan, error_cell

# The types of the records that we read, and the values in them, are from [MS-XLS].
_FORMULA, _END, _CODE_PAGE, _SHEET, _CONSTANT, _ROW = 0x06, 0x0A, 0x42, 0x85, 0x205, 0x208
_ZERO_HEIGHT = 0x20
_EXCEL_5 = b"\x00\x05"
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_CODECS = {10000: "mac_roman", 1200: "latin-1"}


class Records:
    """The records of an xls file. A damaged file has none."""

    def __init__(self, data: bytes) -> None:
        self._stream = _workbook_stream(data)
        # Excel 5 and 95 stored text in a code page, and some exports still imitate them.
        self.predates_unicode = self._stream[4:6] == _EXCEL_5
        pages = (body for kind, body in self._section(0) if kind == _CODE_PAGE)
        page = int.from_bytes(next(pages, b""), "little")
        self.stated_encoding = _CODECS.get(page, f"cp{page}") if page else None

    def scan(self, sheet_index: int) -> Scan:
        found = Scan({}, [])
        sheets = [body for kind, body in self._section(0) if kind == _SHEET]
        if sheet_index >= len(sheets):
            return found
        for kind, body in self._section(int.from_bytes(sheets[sheet_index][:4], "little")):
            if kind == _ROW:
                row, flags = struct.unpack_from("<H10xB", body)
                if flags & _ZERO_HEIGHT:
                    found.hidden_rows.append(row + 1)
            elif (code := _error_code(kind, body)) is not None:
                row, column = struct.unpack_from("<HH", body)
                found.unusable[row, column] = error_cell(_ERRORS.get(code, "#N/A"))
        return found

    def _section(self, start: int) -> Iterator[tuple[int, bytes]]:
        """Yield the type and body of each record, from byte `start` to the end of that section."""
        while start + 4 <= len(self._stream):
            kind, size = struct.unpack_from("<HH", self._stream, start)
            if kind == _END:
                return
            yield kind, self._stream[start + 4 : start + 4 + size]
            start += 4 + size


def _error_code(kind: int, body: bytes) -> int | None:
    """Return the error that a record holds, as a constant or as a formula's result, if any."""
    if kind == _CONSTANT and body[7:8] == b"\x01":
        return body[6]
    if kind == _FORMULA and body[6:7] == b"\x02" and body[12:14] == b"\xff\xff":
        return body[8]
    return None


def _workbook_stream(data: bytes) -> bytes:
    """Take the workbook's records out of an xls file, which is a small file system (OLE).

    A damaged file gives no records. olefile fails on those in many ways, whereas calamine forgives
    more and has already read the cells.
    """
    with suppress(Exception), olefile.OleFileIO(io.BytesIO(data)) as container:
        name = "Workbook" if container.exists("Workbook") else "Book"
        # A damaged file may state any size, and olefile would try to read that much.
        if max(container.root.size, container.get_size(name)) <= len(data):
            return bytes(container.openstream(name).read())
    return b""
