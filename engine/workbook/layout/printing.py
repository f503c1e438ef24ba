"""What of a report is printed: one page for each sheet of the brief, and none of the data."""

from collections.abc import Sequence

from engine.workbook.layout.book import Sheet

# The points across and down a page within its margins, on whichever of A4 and Letter has fewer.
_UPRIGHT, _LANDSCAPE = (523, 698), (720, 501)
# At this scale the text is still 6 points.
_LEAST_SCALE = 0.6
_POINTS_IN_A_PIXEL, _ROW_POINTS = 0.75, 15


def print_one_page(sheet: Sheet, widths: Sequence[float]) -> None:
    """Fit a sheet on a page. If it would be too small to read, cut it and say so at the top."""
    across, down = _UPRIGHT if sheet.orientation else _LANDSCAPE
    width = _POINTS_IN_A_PIXEL * sum(7 * each + 5 for each in widths)
    rows, used, printed = sheet.row_count, 0.0, 0
    # A sheet that is cut keeps the size that its width allows.
    room = down / min(1.0, across / width)
    for row in range(rows):
        used += sheet.heights.get(row, _ROW_POINTS)
        printed += used <= room
    if used <= down / _LEAST_SCALE:
        printed = rows
    if printed < rows:
        sheet.set_header(
            f"&CThis page has the first {printed:,} of the sheet's {rows:,} rows. "
            "The rest are in the workbook."
        )
    # With no limit on the pages down, clearing the print area prints a long list legibly.
    sheet.fit_to_pages(1, 0 if printed < rows else 1)
    sheet.print_area(0, 0, printed - 1, len(widths) - 1)


def leave_unprinted(sheet: Sheet) -> None:
    """Give a sheet a print area of one empty cell.

    No setting takes a visible sheet out of a print job. But LibreOffice skips every empty page,
    and Excel those at the end of the job, so such sheets must come after all the others.
    """
    beyond = (sheet.dim_colmax or 0) + 50
    sheet.print_area(0, beyond, 0, beyond)
