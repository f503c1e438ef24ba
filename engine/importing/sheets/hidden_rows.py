"""The numbers of the rows that a sheet hides or filters out, which calamine does not tell."""

import io
import re
import struct
from collections.abc import Iterator
from xml.etree import ElementTree

_XLSX_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\shidden="(?:1|true)")[^>]*\sr="(\d+)"')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
# Of an xls file: record types and a row's flag, from [MS-XLS]; sizes, from [MS-CFB].
_BOUND_SHEET, _ROW, _END, _ZERO_HEIGHT = 0x85, 0x208, 0x0A, 0x20
_MINI_SECTOR_BYTES, _SHORTEST_FULL_STREAM = 64, 4096


def in_xlsx(xml: bytes) -> list[int]:
    if b'hidden="1' not in xml and b'hidden="t' not in xml:
        return []
    return list(map(int, _XLSX_ROW.findall(xml)))


def in_ods(xml: bytes, sheet: str, height: int) -> list[int]:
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
    stream = _workbook_stream(data)
    sheets = [body for kind, body in _records(stream, 0) if kind == _BOUND_SHEET]
    if sheet_index >= len(sheets):
        return []
    records = _records(stream, int.from_bytes(sheets[sheet_index][:4], "little"))
    rows = (struct.unpack_from("<H10xB", body) for kind, body in records if kind == _ROW)
    return [row + 1 for row, flags in rows if flags & _ZERO_HEIGHT]


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        if kind == _END:
            return
        yield kind, stream[start + 4 : start + 4 + size]
        start += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    """An xls file is a small file system: chains of sectors, and a directory of streams."""
    shift, directory, mini_links, more = struct.unpack_from("<30xH16xI8xI4xI", data)
    size = 1 << shift
    sectors = [data[start : start + size] for start in range(size, len(data), size)]
    listed = _integers(data[76:512])
    for _ in sectors:
        if more >= len(sectors):
            break
        *further, more = _integers(sectors[more])
        listed += further
    links = _integers(b"".join(sectors[n] for n in listed[: len(sectors)] if n < len(sectors)))
    entries = _chain(sectors, links, directory)
    for name, first, length in struct.iter_unpack("<64s52xII4x", entries):
        if name.decode("utf-16-le", "replace").partition("\0")[0].lower() in ("workbook", "book"):
            if length < _SHORTEST_FULL_STREAM:
                root = _chain(sectors, links, struct.unpack_from("<116xI", entries)[0])
                links = _integers(_chain(sectors, links, mini_links))
                starts = range(0, len(root), _MINI_SECTOR_BYTES)
                sectors = [root[start : start + _MINI_SECTOR_BYTES] for start in starts]
            return _chain(sectors, links, first)[:length]
    return b""


def _chain(sectors: list[bytes], links: list[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < min(len(sectors), len(links)) and len(parts) < len(sectors):
        parts.append(sectors[sector])
        sector = links[sector]
    return b"".join(parts)


def _integers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
