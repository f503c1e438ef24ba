"""Finding what calamine does not report: a sheet's size, unusable cells and hidden rows.

We search the XML with patterns, because a library that parses every cell, such as openpyxl, would
read the whole sheet a second time.
"""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

from engine.errors import InputError
from engine.importing.cells.values import Unusable
from engine.importing.sheets.sheet import Scan, error_cell

MAX_UNPACKED_BYTES = 1_000_000_000
# calamine holds a sheet as one rectangle, so a stray value far away could exhaust memory.
MAX_SHEET_CELLS = 60_000_000

_CELL = re.compile(
    rb'<(?:\w+:)?c\b(?=[^>]*\br="([A-Z]+)(\d+)")([^>]*?)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL
)
_VALUE = re.compile(rb"<(?:\w+:)?v[^>/]*>([^<]*)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_STATED_RANGE = re.compile(rb"<(?:\w+:)?dimension\b[^>]*>(?:</(?:\w+:)?dimension>)?")
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\shidden="(?:1|true)")[^>]*\sr="(\d+)"')
_ODS_MANIFEST = "META-INF/manifest.xml"

_UNCALCULATED = Unusable(
    "=…", "is a formula with no saved value. Open the file in Excel and save it"
)


class Package:
    """The zip inside an xlsx, xlsm or ods file."""

    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES // 10**6:,} MB"
            raise InputError.at("", f"The workbook unpacks to more than the limit of {limit}.")
        self._parts: dict[str, str] = {}
        self._never_calculated = False
        manifest = self._zip.read(_ODS_MANIFEST) if _ODS_MANIFEST in self._zip.namelist() else b""
        self.is_encrypted = b"encryption-data" in manifest
        if {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(self._zip.namelist()):
            self._find_sheets()

    def scan(self, sheet: str) -> Scan | None:
        """Scan a sheet of an xlsx file, and refuse it if it is too large to hold."""
        if sheet not in self._parts:
            return None
        xml = self._zip.read(self._parts[sheet])
        _check_extent(sheet, xml)
        hides = b'hidden="1' in xml or b'hidden="t' in xml
        hidden = list(map(int, _HIDDEN_ROW.findall(xml))) if hides else []
        return Scan(self._unusable_cells(xml), hidden)

    def ods_content(self) -> bytes:
        return self._zip.read("content.xml") if "content.xml" in self._zip.namelist() else b""

    def without_stated_range(self, sheet: str) -> bytes:
        """Return a copy of the workbook in which this sheet does not state its range of cells."""
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
            for part in self._zip.namelist():
                xml = self._zip.read(part)
                mend = part == self._parts.get(sheet)
                archive.writestr(part, _STATED_RANGE.sub(b"", xml, count=1) if mend else xml)
        return copy.getvalue()

    def _unusable_cells(self, xml: bytes) -> dict[tuple[int, int], Unusable]:
        if b't="e"' not in xml and not any(tag in xml for tag in (b"<f>", b"<f ", b":f>", b":f ")):
            return {}
        found, placeholders, calculated = {}, {}, False
        for letters, number, attributes, content in map(re.Match.groups, _CELL.finditer(xml)):
            if b't="e"' not in attributes and not _FORMULA.search(content):
                continue
            cell, value = (int(number) - 1, column_index(letters.decode())), _VALUE.search(content)
            saved = value[1].decode(errors="replace") if value else ""
            if b't="e"' in attributes:
                found[cell] = error_cell(saved)
            elif not saved and b't="str"' not in attributes and b"inlineStr" not in attributes:
                found[cell] = _UNCALCULATED
            elif saved == "0":
                placeholders[cell] = _UNCALCULATED
            else:
                calculated = True
        # Libraries that cannot calculate store 0 for every formula, and ask Excel to redo them.
        return found | placeholders if self._never_calculated and not calculated else found

    def _find_sheets(self) -> None:
        """Note which file in the zip holds each sheet."""
        book = self._zip.read("xl/workbook.xml")
        self._never_calculated = b'fullCalcOnLoad="1"' in book
        links = ElementTree.fromstring(self._zip.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            part = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))[1:]
            if part in self._zip.namelist():
                self._parts[sheet.get("name", "")] = part


def column_index(letters: str) -> int:
    """Return the position of a column from its letters.

    >>> column_index("A"), column_index("AB")
    (0, 27)
    """
    return sum(26**place * (ord(letter) - 64) for place, letter in enumerate(reversed(letters))) - 1


def _check_extent(sheet: str, xml: bytes) -> None:
    """Refuse a sheet whose filled cells span a rectangle that is too large to hold."""
    last = re.search(rb' r="(\d+)"', xml[max(xml.rfind(b"row "), 0) :][:200])
    rows = int(last[1]) if last else 1_048_576
    if rows * 16_384 <= MAX_SHEET_CELLS or not re.search(rb' r="[A-Z]{2}', xml):
        return
    filled = [cell.group(1, 2) for cell in _CELL.finditer(xml) if cell[4]]
    width = 1 + max(map(column_index, {letters.decode() for letters, _ in filled}), default=0)
    if width * max((int(number) for _, number in filled), default=0) > MAX_SHEET_CELLS:
        message = (
            f"spans more than {MAX_SHEET_CELLS:,} cells. Delete stray cells far from the table."
        )
        raise InputError.at(f"sheet '{sheet}'", message)
