"""A hidden record of what was exported, and the checks that tell what editing has done to it.

Sums and look-ups go by a row's contents, never its position, so most edits do no harm. For the
rest, each sheet states here what must stay true, and the summary shows the first thing that is not.
"""

import json
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.presentation.palette import LIGHT
from engine.workbook.layout.book import Book, Sheet

RECORD = "As exported"
# Beside the inputs, under their keys, the record holds these.
TOTAL_DEMAND, SAMPLE = "total demand", "sample"
# The key of each piece of the history's periods and season, as JSON.
HISTORY_PART = "history"
# The key of each piece of the named what-ifs and the saved options, as JSON.
SAVED_PART = "saved"
# The key of the words for each setting's choices, as JSON.
WORDS = "words"
# With the name of a numbered table, the key for how many entries it had.
ENTRIES = "entries of "
# The key for the keys of the columns on Products. Before format 3, a report had them all.
PRODUCT_KEYS = "columns of Products"
# The key for what the demand of an all-year study was fitted to its history for.
FITTED_FOR = "fitted for"
IS_NUMBER = '">-1E+300"'
# Excel names: the message to show, and whether it means that the figures are wrong.
NOTICE, _SPOILED = "report_notice", "report_spoiled"
_MESSAGE, _PASSES, _HELPER = 4, 5, 7
# The column of `Checks.sourcing`. The first release would refuse it among the keys.
SOURCING = 9
_LETTERS_IN_A_CELL = 30_000


def address(sheet: str, row: int, column: int) -> str:
    return f"'{sheet}'!{xl_rowcol_to_cell(row, column, True, True)}"


def near(formula: str, target: str | float) -> str:
    return f"ABS(({formula})-({target}))<=1E-9*(1+ABS({target}))"


def no_repeats(cells: str) -> str:
    return f"ISERROR(MODE({cells}))"


def empty_or(rows: str, cells: str, *criteria: str) -> str:
    """Whether, in the rows that meet some criteria, each filled cell meets these others."""
    pairs = ",".join(f'{cells},"{criterion}"' for criterion in criteria)
    return f'COUNTIFS({rows},{cells},"<>")=COUNTIFS({rows},{pairs})'


class Checks:
    def __init__(self, book: Book) -> None:
        self.book = book
        # What reopening must know of the sources and the kept plan, as JSON.
        self.sourcing = ""
        self._record: list[tuple[str, Any]] = []
        self._helpers: list[tuple[str, Any]] = []
        self._spoiling: list[tuple[str, str]] = []
        self._outdating: list[tuple[str, str]] = []

    def record(self, key: str, value: Any) -> str:
        """Keep a value as exported. Returns the address of its cell."""
        self._record.append((key, value))
        return address(RECORD, len(self._record), 1)

    def record_json(self, key: str, contents: Any) -> None:
        """Keep plain data of any length, in as many cells as it needs."""
        # A reader may trim spaces from the ends of a cell.
        text = json.dumps(contents, separators=(",", ":")).replace(" ", r"\u0020")
        for start in range(0, len(text), _LETTERS_IN_A_CELL):
            self.record(key, text[start : start + _LETTERS_IN_A_CELL])

    def helper(self, formula: str, value: Any) -> list[Any]:
        """Work something out where no one sees it. Returns its sheet, row and column."""
        self._helpers.append((formula, value))
        return [RECORD, len(self._helpers), _HELPER]

    def require(self, conditions: Sequence[str], fault: str) -> None:
        """Add conditions that must all hold, or else the report says that its figures are wrong."""
        message = f"Do not use these figures: {fault}"
        self._spoiling += [(message, condition) for condition in conditions]

    def require_in_place(self, sheet: str, labels: Sequence[tuple[int, int, str]]) -> None:
        """Formulas refer to these rows by position, so each must keep its label."""
        self.require(
            [f'{address(sheet, row, column)}="{label}"' for row, column, label in labels],
            f"rows of the {sheet} sheet were sorted, renamed or deleted. Undo that.",
        )

    def expect(self, conditions: Sequence[str], message: str) -> None:
        """Add conditions that must all hold, or the report warns that a part is out of date."""
        self._outdating += [(message, condition) for condition in conditions]

    def strike_if_spoiled(self, sheet: Sheet, cells: tuple[int, int, int, int]) -> None:
        if self.book.live:
            look = self.book.workbook.add_format({"font_strikeout": True, "font_color": LIGHT.bad})
            rule = {"type": "formula", "criteria": f"={_SPOILED}", "format": look}
            sheet.conditional_format(*cells, rule)

    def write(self) -> None:
        book, sheet = self.book, self.book.sheet(RECORD)
        sheet.hide()
        for row, cells in enumerate([("Key", "Value"), *self._record]):
            for column, value in enumerate(cells):
                sheet.put(row, column, value)
        sheet.put(1, SOURCING, self.sourcing)
        for row, (formula, value) in enumerate(self._helpers, 1):
            book.calculate(sheet, row, _HELPER, formula, value, None)
        checks = self._spoiling + self._outdating
        for row, (message, condition) in enumerate(checks, 1):
            sheet.put(row, _MESSAGE, message)
            book.calculate(sheet, row, _PASSES, f"IFERROR(IF({condition},1,0),0)", 1, None)

        def first(count: int, column: int) -> str:
            return f"{xl_rowcol_to_cell(1, column)}:{xl_rowcol_to_cell(count, column)}"

        messages, passes = first(len(checks), _MESSAGE), first(len(checks), _PASSES)
        for name, column, formula, value in (
            (NOTICE, _MESSAGE, f'IFERROR(INDEX({messages},MATCH(0,{passes},0))," ")', " "),
            (_SPOILED, _PASSES, f"1-MIN({first(len(self._spoiling), _PASSES)})", 0),
        ):
            book.calculate(sheet, 0, column, formula, value, None)
            book.workbook.define_name(name, f"={address(RECORD, 0, column)}")
