"""A workbook with Depotwise's look, in which text stays text and numbers keep every digit."""

import io
import math
import re
import textwrap
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any
from unicodedata import east_asian_width

import xlsxwriter
from xlsxwriter.worksheet import CellFormulaTuple, Worksheet

from engine.files.disk import write_bytes
from engine.monitor import UNWATCHED, Monitor
from engine.presentation.numbers import NOISE, Numbers
from engine.presentation.palette import LIGHT
from engine.presentation.text import printable, unbroken
from engine.version import VERSION

# Every system has this font or one with the same widths, so a page is laid out alike in all.
_FONT: dict[str, Any] = {"font_name": "Arial", "font_size": 10}
_ROW_PIXELS = 20
# The height of one line of wrapped text.
LINE_POINTS = 13.5
# How many letters of ordinary text fit in one unit of a column's width.
_LETTERS_IN_A_UNIT = 1.12
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": LIGHT.accent},
    "lead": {"bold": True, "font_size": 13},
    "heading": {"bold": True, "font_size": 12, "font_color": LIGHT.accent},
    "header": {
        "bold": True,
        "font_color": "#ffffff",
        "bg_color": LIGHT.accent,
        "text_wrap": True,
        "valign": "vcenter",
    },
    "input": {
        "font_color": "#0000ff",
        "bg_color": "#fff9e5",
        "border": 1,
        "border_color": LIGHT.line,
    },
    "muted": {"font_color": LIGHT.muted},
    "warning": {"font_color": LIGHT.caution},
    "alert": {"font_color": LIGHT.bad, "bold": True},
    "bold": {"bold": True},
    "ruled": {"bottom": 1, "bottom_color": LIGHT.line},
    "winner": {"bg_color": LIGHT.accent_soft},
    "wrap": {"text_wrap": True, "valign": "top"},
    "shrink": {"shrink": True},
    "middle": {"valign": "vcenter"},
    "left": {"align": "left"},
    "centre": {"align": "center"},
    "indent": {"align": "left", "indent": 1},
    "right": {"align": "right"},
    "typed": {"num_format": "@"},
    "units": {"num_format": "#,##0"},
    "fine": {"num_format": "#,##0.0"},
    "percent": {"num_format": "0.0%"},
    "points": {"num_format": '0.0" points"'},
    "coordinate": {"num_format": "0.0000"},
    "rounded": {"num_format": "#,##0.00"},
    "under_a_tenth": {"num_format": '"<0.1"'},
    "under_a_hundredth": {"num_format": '"<0.01"'},
    "number": {},
    "text": {},
}
# For each style that rounds a quantity: the least that it shows, and the style for anything less.
_TOO_SMALL = {"fine": (0.05, "under_a_tenth"), "rounded": (0.005, "under_a_hundredth")}
_ANCHOR = re.compile(r"<xdr:twoCellAnchor\b[^>]*>(.*?)</xdr:twoCellAnchor>", re.DOTALL)
_FAR_CORNER = re.compile(r"<xdr:to>.*?</xdr:to>", re.DOTALL)
_SIZE = re.compile(r'<a:ext (cx="\d+" cy="\d+")/>')


def units_style(value: float) -> str:
    """The style in which a fixed quantity reads as it does in the window."""
    if abs(value) >= 100 or abs(value - round(value)) <= NOISE:
        return "units"
    least, smaller = _TOO_SMALL["fine"]
    return smaller if 0 < value < least else "fine"


def lines_needed(text: str, width: float, size: float = 10) -> int:
    """Estimate the lines that a text wraps to, in columns of this width and a font of this size."""
    doubled = "".join(each * (1 + (east_asian_width(each) in "WF")) for each in text)
    letters = int(width * _LETTERS_IN_A_UNIT * _FONT["font_size"] / size)
    return max(1, len(textwrap.wrap(doubled, letters)))


class _AllDigits(float):
    """XlsxWriter keeps 16 digits, and a float may need 17 to come back the same."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self).upper()


class Sheet(Worksheet):
    def __init__(self) -> None:
        super().__init__()
        # The height in points of each row that was given one.
        self.heights: dict[int, float] = {}

    def set_row(self, row: int, height: float, *others: Any) -> None:
        self.heights[row] = height
        super().set_row(row, height, *others)

    def put_formula(self, row: int, column: int, formula: str, value: Any, style: Any) -> None:
        """Write a table's formula like `write_formula`, but skip the search for newer functions.

        Ours carry their own prefixes, and that search would be a third of a large export's time.
        """
        self.table[row][column] = CellFormulaTuple(formula, style, value)

    @property
    def row_count(self) -> int:
        """The number of rows down to the last that holds a cell or lies under a chart."""
        charts = (row + 1 + chart.height // _ROW_PIXELS for row, _, chart, *_ in self.charts)
        return int(max([(self.dim_rowmax or 0) + 1, *charts]))

    def put(self, row: int, column: int, value: Any, style: Any = None) -> None:
        """Write a value as what it is. Text never becomes a formula, a number or a link."""
        if value is None or value == "" or value != value:
            self.write_blank(row, column, None, style)
        elif isinstance(value, str):
            if value.startswith("<r>") and value.endswith("</r>"):  # or it would pass as raw XML
                styles = [style] if style else []
                self.write_rich_string(row, column, value[0], value[1], value[2:], *styles)
            else:
                self.write_string(row, column, value, style)
        elif isinstance(value, bool):
            self.write_boolean(row, column, value, style)
        else:
            self.write_number(row, column, _AllDigits(value), style)


class Book:
    """A workbook that is being written. Unless it is `live`, values replace its formulas."""

    def __init__(self, title: str, numbers: Numbers, live: bool = True) -> None:
        self._buffer = io.BytesIO()
        options = {"in_memory": True, "use_zip64": True, "default_format_properties": _FONT}
        self.workbook = xlsxwriter.Workbook(self._buffer, options)
        self.workbook.set_properties({"title": title, "comments": f"Made by Depotwise {VERSION}"})
        self.live, self.distance_unit = live, numbers.distance_unit
        self._formats: dict[tuple[str, ...], Any] = {}
        currency, unit = (
            f'"{label.replace(chr(34), "")}"'
            for label in (printable(numbers.currency), numbers.distance_unit)
        )

        def money(digits: str) -> str:
            return f"{currency}{digits}" if numbers.currency_leads else f"{digits}\\ {currency}"

        whole = money("#,##0")
        self._styles: dict[str, dict[str, Any]] = _STYLES | {
            "money": {"num_format": f"{whole};-{whole}"},
            "cents": {"num_format": f"{money('#,##0.00')};-{money('#,##0.00')}"},
            "gain": {"num_format": f"+{whole};-{whole};{whole}"},
            "whole_distance": {"num_format": f"#,##0\\ {unit}"},
            "distance": {"num_format": f"#,##0.0\\ {unit}"},
        }

    def style(self, *names: str) -> Any:
        """One format that combines named styles."""
        if names not in self._formats:
            merged = {
                key: value for name in names if name for key, value in self._styles[name].items()
            }
            self._formats[names] = self.workbook.add_format(merged)
        return self._formats[names]

    def signed(self, digits: str, *names: str) -> Any:
        """The format for a change in a figure of the style `digits`, which shows its sign."""
        name, plain = f"signed {digits}", self.number_format(digits).partition(";")[0]
        self._styles[name] = {"num_format": f"+{plain};-{plain};{plain}"}
        return self.style(name, *names)

    def mark_small(self, sheet: Sheet, cells: tuple[int, int, int, int], *styles: str) -> None:
        """Keep a small quantity in these styles from reading as 0, also after an edit."""
        for least, smaller in (_TOO_SMALL[name] for name in styles if name in _TOO_SMALL):
            rule = {"type": "cell", "criteria": "between", "minimum": NOISE, "maximum": least}
            sheet.conditional_format(*cells, rule | {"format": self.style(smaller)})

    def number_format(self, kind: str) -> str:
        return str(self._styles[kind].get("num_format", "General"))

    def width_for(self, values: Iterable[Any], *styles: str) -> float:
        """The width in which none of the figures among these values shows as ####."""
        figures = (abs(each) for each in values if isinstance(each, (int, float)))
        largest = max(filter(math.isfinite, figures), default=0)
        patterns = [self.number_format(name).partition(";")[0] for name in styles if name]
        pattern = next((each for each in patterns if each != "General"), None)
        if pattern is None:  # Excel drops decimals until the figure fits
            return min(len(f"{largest:.0f}"), 11) + 2
        whole = f"{largest * 100 if '%' in pattern else largest:,.0f}"
        return len(whole) + len(re.sub(r'#,##0|["\\]', "", pattern)) + 2

    def sheet(self, name: str, landscape: bool = True) -> Sheet:
        sheet: Sheet = self.workbook.add_worksheet(name, Sheet)
        sheet.hide_gridlines(2)
        if landscape:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.set_footer("&LDepotwise&C&A&RPage &P of &N")
        return sheet

    def calculate(
        self, sheet: Sheet, row: int, column: int, formula: str, value: Any, style: Any
    ) -> None:
        """Write a formula, with our own result stored for viewers that do not calculate."""
        if self.live:
            sheet.write_formula(row, column, formula, style, "" if value is None else value)
        else:
            sheet.put(row, column, value, style)

    def paragraph(
        self,
        sheet: Sheet,
        row: int,
        span: tuple[int, float],
        text: str,
        *styles: str,
        first: int = 0,
    ) -> int:
        """Write wrapped text over `span`, a last column and a width. Returns the next row."""
        style, (last, width) = self.style(*styles, "wrap"), span
        size = max([_FONT["font_size"], *(_STYLES[name].get("font_size", 0) for name in styles)])
        bold = any(_STYLES[name].get("bold") for name in styles)
        if last > first:
            sheet.merge_range(row, first, row, last, "", style)
        sheet.put(row, first, unbroken(text), style)
        sheet.set_row(row, 2 + 1.3 * size * lines_needed(text, width, size * (1.1 if bold else 1)))
        return row + 1

    def table(
        self,
        sheet: Sheet,
        top: int,
        rows: int,
        headers: Sequence[str],
        styles: Sequence[Any],
        name: str = "",
    ) -> None:
        """An Excel table with filters. Rows that are added to it take the columns' `styles`."""
        columns = [
            {"header": header, "format": style, "header_format": self.style("header", "centre")}
            for header, style in zip(headers, styles, strict=True)
        ]
        options = {"columns": columns, "style": "Table Style Light 1"} | (
            {"name": name} if name else {}
        )
        sheet.add_table(top, 0, top + max(rows, 1), len(headers) - 1, options)

    def save(self, path: Path, monitor: Monitor = UNWATCHED) -> None:
        self.workbook.close()
        monitor.step(1.0)
        data = self._buffer.getvalue()
        write_bytes(path, _with_rigid_pictures(data) if self.workbook.images else data)


def _with_rigid_pictures(workbook: bytes) -> bytes:
    """Keep a workbook's pictures in their true proportions.

    XlsxWriter ties both corners of a picture to cells, so it stretches wherever fonts or the
    screen's scaling widen the columns. It offers no way to tie only one, which the format allows.
    """
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(buffer, "w") as new:
        for entry in old.infolist():
            data = old.read(entry)
            if entry.filename.startswith("xl/drawings/drawing"):
                data = _ANCHOR.sub(_by_one_corner, data.decode()).encode()
            new.writestr(entry, data)
    return buffer.getvalue()


def _by_one_corner(anchor: re.Match[str]) -> str:
    size = _SIZE.search(anchor[1])
    if size is None or "<xdr:pic>" not in anchor[1]:
        return anchor[0]
    inner = _FAR_CORNER.sub(f"<xdr:ext {size[1]}/>", anchor[1])
    return f"<xdr:oneCellAnchor>{inner}</xdr:oneCellAnchor>"
