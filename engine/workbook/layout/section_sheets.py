"""Any `Section` as a sheet: its sentences, native charts and tables."""

from dataclasses import replace
from typing import Any

from engine.presentation.blocks import Chart, Section, Table
from engine.workbook.layout.book import LINE_POINTS, Book, Sheet, lines_needed, units_style
from engine.workbook.layout.charts import add_chart
from engine.workbook.layout.printing import print_one_page

CHART_DATA = "Chart data"
FIXED = "These are fixed values from the time of export."
ROWS_ON_A_PAGE = 25
# The widest tables that are printed upright, and the same for a long list, which gains most by it.
_UPRIGHT_WIDTH, _UPRIGHT_LIST_WIDTH = 130, 150
# Longer text wraps.
_WIDEST = 46
_CHART_SIZE, _CHART_ROWS, _CHART_LETTERS = (480, 335), 17, 78


def _is_beside(section: Section, widths: list[float]) -> bool:
    """Whether a lone chart stands beside a narrow table, whose headings can then stay in view."""
    return len(section.tables) == len(section.charts) == 1 and sum(widths) < 110


def _text_side(table: Table, column: int) -> str:
    """Text that follows a column of figures is indented, so as not to run into them."""
    return "indent" if column and not table.is_text(column - 1) else "left"


class SectionSheets:
    """Writes sections as sheets. The charts' numbers all go on one hidden sheet."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._data: list[tuple[str, list[Any]]] = []

    def add(self, section: Section, note: str = "", one_page: bool = False) -> Sheet:
        book = self.book
        taken = book.workbook.get_worksheet_by_name(section.title) is not None
        count = max([len(table.headers) for table in section.tables] + [2])
        widths = [self._width(section, column) for column in range(count)]
        # Upright, a page holds two rows of charts whole, or more of a narrow list.
        is_long = any(len(table.rows) > ROWS_ON_A_PAGE for table in section.tables)
        is_narrow = sum(widths) <= (_UPRIGHT_LIST_WIDTH if is_long else _UPRIGHT_WIDTH)
        upright = len(section.charts) > 2 if section.charts else is_narrow
        sheet = book.sheet(f"{section.title} as exported" if taken else section.title, not upright)
        least = 138 if section.charts else 100
        if _is_beside(section, widths):
            least = max(least, round(sum(widths)) + _CHART_LETTERS)
        widths += [15] * max(0, round((least - sum(widths)) / 15))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        span = (len(widths) - 1, sum(widths))
        sheet.put(0, 0, section.title, book.style("title"))
        row = 1
        for styles, lines in (
            ((), section.sentences),
            (("warning",), section.warnings),
            (("muted",), [note]),
        ):
            for line in filter(None, lines):
                row = book.paragraph(sheet, row, span, line, *styles)
        row += 1
        row = self._charts(sheet, row, section, widths[:count])
        for table in section.tables:
            row = self._table(sheet, row, table, widths) + 1
        if one_page:
            print_one_page(sheet, widths)
        return sheet

    def finish(self) -> None:
        if not self._data:
            return
        sheet = self.book.sheet(CHART_DATA)
        sheet.hide()
        for column, (header, values) in enumerate(self._data):
            sheet.put(0, column, header)
            for row, value in enumerate(values, 1):
                sheet.put(row, column, value)

    def _charts(self, sheet: Sheet, row: int, section: Section, widths: list[float]) -> int:
        """Draw the charts across columns of these widths. Returns the row where tables start."""
        if _is_beside(section, widths):
            self._chart(sheet, section.charts[0], (row + 2, len(widths)), 15)
            if len(section.tables[0].rows) > ROWS_ON_A_PAGE:
                sheet.freeze_panes(row + 2, 0)
            return row
        for index, chart in enumerate(section.charts):
            down, across = divmod(index, 2)
            self._chart(sheet, chart, (row + down * _CHART_ROWS, 0), across * (_CHART_SIZE[0] + 8))
        if section.charts:
            row += (len(section.charts) + 1) // 2 * _CHART_ROWS + 1
        return row

    def _chart(self, sheet: Sheet, chart: Chart, corner: tuple[int, int], offset: float) -> None:
        if chart.base:  # Excel's bars start from 0
            series = [replace(s, y=[(y or 0) - chart.base for y in s.y]) for s in chart.series]
            chart = replace(chart, series=series, y_label="Change in the advantage", y_kind="gain")
        cells = []
        for line in chart.series:
            column = len(self._data)
            self._data += [
                (f"{chart.title}: {chart.x_label or 'label'}", list(line.x)),
                (line.name, list(line.y)),
            ]
            x, y = ([CHART_DATA, 1, at, len(line.x), at] for at in (column, column + 1))
            cells.append((x, y))
        add_chart(self.book, sheet, chart, cells, corner, _CHART_SIZE, offset)

    def _table(self, sheet: Sheet, top: int, table: Table, widths: list[float]) -> int:
        book = self.book
        sheet.put(top, 0, table.title, book.style("heading"))
        sheet.set_row(top + 1, 32)
        is_list = (
            not table.by_row
            and all(table.headers)
            and len({h.lower() for h in table.headers}) == len(table.headers)
        )
        if is_list:
            book.table(
                sheet,
                top + 1,
                len(table.rows),
                table.headers,
                [book.style(kind) for kind in table.kinds],
            )
        for column, header in enumerate(table.headers):
            over_figures = "centre" if is_list else "right"  # clear of the filter's button
            side = _text_side(table, column) if table.is_text(column) else over_figures
            sheet.put(top + 1, column, header, book.style("header", side))
        for index, cells in enumerate(table.rows):
            lines = 1
            for column, value in enumerate(cells):
                is_text = table.is_text(column) or (is_list and not column)
                side = _text_side(table, column) if is_text else "right"
                kind = table.kind(index, column)
                digits = units_style(value) if kind == "units" and value is not None else kind
                is_long = isinstance(value, str) and len(value) > widths[column]
                look = ("" if is_list else "ruled", side, "wrap" * is_long, "middle")
                sheet.put(top + 2 + index, column, value, book.style(digits, *look))
                if is_long:
                    lines = max(lines, lines_needed(value, widths[column] - 2))
            if lines > 1:
                sheet.set_row(top + 2 + index, 2 + LINE_POINTS * lines)
        return top + 2 + len(table.rows)

    def _width(self, section: Section, column: int) -> float:
        widths = [15.0]
        for table in section.tables:
            cells = [row[column] for row in table.rows if column < len(row)]
            widths += [len(cell) + 2 for cell in cells if isinstance(cell, str)]
            if cells:
                widths.append(self.book.width_for(cells, "gain"))
        return min(max(widths), _WIDEST)
