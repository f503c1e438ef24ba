"""Sections as plain text for a console, and tables as text for a spreadsheet."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from engine.presentation.blocks import Section, Table
from engine.presentation.numbers import Numbers

_CONSOLE_ROWS = 110
# What a spreadsheet would run as a formula, and the mark that we put before it.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
# A sign that starts a word, before a figure that may have a currency such as $ or R$.
_SIGN = re.compile(r"(?<![^\s(“])[-+](?=(?:\w{0,4}[^\w\s-]{1,2})?\d)")
_TIED_SIGNS = {"-": "\N{NON-BREAKING HYPHEN}", "+": "+\N{WORD JOINER}"}
_QUOTED_CELL = re.compile(r'"((?:[^"]|"")*+)"(?=[\t\r\n]|\Z)')
_PLAIN_CELL = re.compile(r"[^\t\r\n]*")


def section_text(section: Section, numbers: Numbers) -> str:
    title = printable(section.title)
    parts = [f"{title}\n{'=' * _width(title)}"]
    if section.sentences:
        parts.append("\n".join(textwrap.fill(printable(line), 100) for line in section.sentences))
    parts += [_table_text(table, numbers) for table in section.tables]
    return plain_spaces("\n\n".join(parts))


def unbroken(text: str) -> str:
    """Text for Qt or a spreadsheet to wrap, in which no line can end after a sign.

    Both would otherwise break "-$500" after the minus, and a loss would read as a gain.
    `Numbers` ties a currency that follows its amount, and `textwrap` needs no more than that.
    """
    return _SIGN.sub(lambda sign: _TIED_SIGNS[sign[0]], text)


def plain_spaces(text: str) -> str:
    """Text for a console, where a no-break space would only hinder searching and old code pages."""
    return text.replace("\N{NO-BREAK SPACE}", " ")


def printable(text: str) -> str:
    """Text on one line, with no control characters to upset a console or a plot."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)


def inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. `revived` undoes it."""
    return f"'{text}" if _FORMULA.match(text) else text


def revived(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def tab_separated(rows: Iterable[Sequence[str]]) -> str:
    """Clipboard text that Excel and `split_cells` read back whole."""
    return "".join("\t".join(map(_quoted, row)) + "\r\n" for row in rows)


def split_cells(text: str) -> list[list[str]]:
    """The cells of clipboard text, with any blank ones at the end.

    This is not CSV: Excel quotes a cell only if it holds a tab or a line break, and leaves every
    other quote mark as it is.
    """
    if not text:
        return []
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
    rows: list[list[str]] = [[]]
    position = 0
    while position <= len(text):
        cell, end = _cell_at(text, position)
        rows[-1].append(cell)
        if text.startswith("\n", end):
            rows.append([])
        position = end + 1
    return rows


def _quoted(cell: str) -> str:
    needs_quotes = cell.startswith('"') or not _PLAIN_CELL.fullmatch(cell)
    return '"' + cell.replace('"', '""') + '"' if needs_quotes else cell


def _cell_at(text: str, position: int) -> tuple[str, int]:
    """A cell's text, and where it ends."""
    if quoted := _QUOTED_CELL.match(text, position):
        cell = quoted[1].replace('""', '"')
        # With both a tab and a line break between them, the marks belong to two different cells.
        if cell.startswith('"') or ("\t" in cell) != ("\n" in cell):
            return cell, quoted.end()
    plain = _PLAIN_CELL.match(text, position)
    assert plain is not None
    return plain[0], plain.end()


def _table_text(table: Table, numbers: Numbers) -> str:
    lines = [[printable(header) for header in table.headers]]
    for index, row in enumerate(table.rows[:_CONSOLE_ROWS]):
        shown = (numbers.show(cell, table.kind(index, column)) for column, cell in enumerate(row))
        lines.append([printable(cell) for cell in shown])
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    text = [table.title]
    for line in lines:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)]
        cells = (
            cell + gap if table.is_text(column) else gap + cell
            for column, (cell, gap) in enumerate(zip(line, gaps, strict=True))
        )
        text.append(f"  {'  '.join(cells)}".rstrip())
    if len(table.rows) > _CONSOLE_ROWS:
        text.append(
            f"  ... and {len(table.rows) - _CONSOLE_ROWS:,} more. Use --json or --excel for all."
        )
    return "\n".join(text)


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)
