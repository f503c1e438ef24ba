"""Finding what calamine does not report of an ods file: errors and hidden rows."""

import io
import re
from xml.etree import ElementTree

from engine.importing.sheets.sheet import Scan, error_cell

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def scan_ods(xml: bytes, sheet: str, height: int) -> Scan:
    """Scan one sheet of an ods file's content, up to row `height`."""
    found, rows = Scan({}, []), 0
    if not re.search(rb':visibility="(?:collapse|filter)"|:value-type="error"', xml):
        return found
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag == f"{_TABLE}table-row":
            first, rows = rows, rows + int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                found.hidden_rows.extend(range(first + 1, min(rows, height) + 1))
            column = 0
            for cell in element:
                if cell.get(_VALUE_TYPE) == "error":
                    found.unusable[first, column] = error_cell("".join(cell.itertext()))
                column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            element.clear()
        elif element.tag == f"{_TABLE}table":
            if element.get(f"{_TABLE}name") == sheet:
                return found
            found, rows = Scan({}, []), 0
    return found
