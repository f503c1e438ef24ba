"""Cutting delimited text into cells.

numpy cuts well-formed text without making a string of each cell, which a million rows have no room
for. The standard `csv` module cuts everything else.
"""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Flags, Ints
from engine.errors import InputError
from engine.importing.sheets.grid import Grid
from engine.monitor import Monitor

MAX_ROWS = 5_000_000
MAX_CELLS = 60_000_000
_BYTES_AT_ONCE = 250_000
_ROWS_AT_ONCE = 500
_QUOTE, _FEED, _RETURN, _DASH = b'"\n\r-'
_FIGURE = re.compile(r"\s*-?\d[\d.,]*\s*")


def split_cells(data: bytes, separator: str, monitor: Monitor) -> Grid:
    """Cut UTF-8 text, which must have no NULs, into a grid of cells."""
    if len(data) > MAX_ROWS and data.count(b"\n") > MAX_ROWS:
        _check_size(MAX_ROWS + 1, 0)
    grid = _split_well_formed(data, separator, monitor)
    if grid is not None:
        return grid
    try:
        return _pack(_rows(data, separator, True, monitor), separator)
    except csv.Error:
        return _pack(_rows(data, separator, False, monitor), separator)


def csv_rows(lines: Iterable[str], separator: str, strict: bool) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _split_well_formed(data: bytes, separator: str, monitor: Monitor) -> Grid | None:
    """Cut the text with numpy. Return None if a row spans lines or a quote is inside a cell."""
    if separator == " " or not separator.isascii():
        return None
    bounds, lasts, filled = [np.array([-1], np.int32)], [np.array([0])], [np.zeros(0, bool)]
    start = cells = 0
    while start < len(data):
        monitor.step(start / len(data))
        end = data.find(b"\n", start + _BYTES_AT_ONCE) + 1 or len(data)
        piece = data[start:end]
        text = np.frombuffer(piece if piece.endswith(b"\n") else piece + b"\n", np.uint8)
        is_bound = (text == ord(separator)) | (text == _FEED)
        if b"\r" in piece and (text[np.flatnonzero(text == _RETURN) + 1] != _FEED).any():
            return None
        ends = np.flatnonzero(is_bound)
        if b'"' in piece:
            quotes = np.flatnonzero(text == _QUOTE)
            enclosed = np.searchsorted(quotes, ends) % 2 == 1
            if (text[ends[enclosed]] == _FEED).any() or not _enclose_cells(text, quotes, is_bound):
                return None
            ends = ends[~enclosed]
        last = np.flatnonzero(text[ends] == _FEED)
        filled.append(_filled(text, is_bound, ends[last], separator))
        bounds.append((ends + start).astype(np.int32))
        lasts.append(last + cells + 1)
        start, cells = end, cells + len(ends)
        _check_size(0, cells)
    return Grid(data, np.concatenate(bounds), np.concatenate(lasts), np.concatenate(filled), True)


def _enclose_cells(text: NDArray[np.uint8], quotes: Ints, is_bound: Flags) -> bool:
    """Say whether every pair of quotes encloses a whole cell.

    A doubled quote counts as closing and opening again. The text must end with a line feed.
    """
    before, after = quotes[::2] - 1, quotes[1::2] + 1
    opens = is_bound[before] | (text[before] == _QUOTE)
    closes = is_bound[after] | (text[after] == _QUOTE) | (text[after] == _RETURN)
    return bool(opens.all() and closes.all())


def _filled(text: NDArray[np.uint8], is_bound: Flags, row_ends: Ints, separator: str) -> Flags:
    """Find the rows that hold more than blanks, quotes, or the rules of a table drawn with bars."""
    content = (text > _QUOTE) & ~is_bound
    if separator == "|":
        content &= text != _DASH
    return np.asarray(np.logical_or.reduceat(content, np.r_[0, row_ends[:-1] + 1]))


def _rows(data: bytes, separator: str, strict: bool, monitor: Monitor) -> Iterator[list[str]]:
    """Yield the rows as `csv` reads them, and refuse a quote that swallows the following lines.

    Other stray quotes, as in "Joe's" Mart, are harmless.
    """
    stream = io.BytesIO(data)
    reader = csv_rows(io.TextIOWrapper(stream, "utf-8", newline=""), separator, strict)
    line = width = 0
    try:
        for count, row in enumerate(reader):
            if count % _ROWS_AT_ONCE == 0:
                monitor.step(stream.tell() / len(data))
            if reader.line_num == line + 1:
                width = len(row) or width
            elif not strict or any(_holds_rows(cell, separator, width) for cell in row):
                break
            line = reader.line_num
            yield row or [""]
        else:
            return
    except csv.Error:
        if strict:
            raise
    raise InputError.at(f"line {line + 1}", 'a quote (") opens here and is not closed properly')


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Say whether a cell of several lines is really rows between two unrelated quotes."""
    if width < 2 or separator == " " or cell.count(separator) < width - 1:
        return False
    lines = [line.split(separator) for line in re.split(r"[\r\n]+", cell)]
    if len(lines) < 2 or not any(map(_FIGURE.fullmatch, itertools.chain(*lines))):
        return False
    as_wide = cell.count(separator) >= (len(lines) - 1) * (width - 1)
    return as_wide or any(len(line) >= max(width - 1, 3) for line in lines[1:-1])


def _pack(rows: Iterator[list[str]], separator: str) -> Grid:
    """Store rows of text as a grid."""
    packed, widths = io.BytesIO(), [0]
    bounds, filled = [np.array([-1], np.int32)], [np.zeros(0, bool)]
    cells = 0
    while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
        piece = ("\0".join(map("\0".join, batch)) + "\0").encode()
        text = np.frombuffer(piece, np.uint8)
        ends = np.flatnonzero(text == 0)
        widths += map(len, batch)
        filled.append(
            _filled(text, text == 0, ends[np.cumsum(widths[-len(batch) :]) - 1], separator)
        )
        bounds.append((ends + packed.tell()).astype(np.int32))
        packed.write(piece)
        cells += len(ends)
        _check_size(len(widths) - 1, cells)
    return Grid(
        packed.getvalue(), np.concatenate(bounds), np.cumsum(widths), np.concatenate(filled), False
    )


def _check_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        limit = f"{MAX_ROWS:,} rows" if rows > MAX_ROWS else f"{MAX_CELLS:,} cells"
        advice = "Export a shorter time, or totals by week."
        raise InputError.at("", f"The file has more than the limit of {limit}. {advice}")
