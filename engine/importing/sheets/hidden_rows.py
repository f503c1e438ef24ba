"""Finding the rows that a sheet hides or filters out, which calamine does not report."""

import io
import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from xml.etree import ElementTree

import olefile

_XLSX_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\shidden="(?:1|true)")[^>]*\sr="(\d+)"')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
# The types of three records in an xls file, and the flag of a hidden row, from [MS-XLS].
_BOUND_SHEET, _ROW, _END, _ZERO_HEIGHT = 0x85, 0x208, 0x0A, 0x20


def in_xlsx(xml: bytes) -> list[int]:
    """Return the numbers of the hidden rows in one worksheet's XML, counted from 1."""
    if b'hidden="1' not in xml and b'hidden="t' not in xml:
        return []
    return list(map(int, _XLSX_ROW.findall(xml)))


def in_ods(xml: bytes, sheet: str, height: int) -> list[int]:
    """Return the numbers of a sheet's hidden rows, up to row `height`, from an ods's content."""
    if not re.search(rb':visibility="(?:collapse|filter)"', xml):
        return []
    hidden: list[int] = []
    rows = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag == f"{_TABLE}table-row":
            first, rows = rows + 1, rows + int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                hidden += range(first, min(rows, height) + 1)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            if element.get(f"{_TABLE}name") == sheet:
                return hidden
            hidden, rows = [], 0
    return []


def in_xls(data: bytes, sheet_index: int) -> list[int]:
    """Return the numbers of the hidden rows of one sheet in an xls file, counted from 1."""
    stream = _workbook_stream(data)
    sheets = [body for kind, body in _records(stream, 0) if kind == _BOUND_SHEET]
    if sheet_index >= len(sheets):
        return []
    records = _records(stream, int.from_bytes(sheets[sheet_index][:4], "little"))
    rows = (struct.unpack_from("<H10xB", body) for kind, body in records if kind == _ROW)
    return [row + 1 for row, flags in rows if flags & _ZERO_HEIGHT]


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Yield the type and body of each record, from byte `start` to the end of that section."""
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        if kind == _END:
            return
        yield kind, stream[start + 4 : start + 4 + size]
        start += 4 + size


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
