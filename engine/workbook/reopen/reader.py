"""Reading the cells of one of our reports."""

import json
import math
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.importing.cells.values import Unusable, parse_number, text_of, why_not_a_number
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from engine.importing.tables.table import letter
from engine.scenario.schema import TABLES, TableColumn, TableColumns
from engine.scenario.schema.formats import Contents
from engine.scenario.schema.key_paths import assign
from engine.scenario.settings import Setting, describe, product_figure
from engine.workbook.formulas.plan_sheets import RETAILERS
from engine.workbook.layout.checks import (
    ENTRIES,
    FITTED_FOR,
    HISTORY_PART,
    PRODUCT_KEYS,
    RECORD,
    SAMPLE,
    SAVED_PART,
    SOURCING,
    TOTAL_DEMAND,
    WORDS,
)
from engine.workbook.layout.choice_words import choice_in
from engine.workbook.reopen.totals import Row, total_rows
from engine.workbook.sheets.inputs import INPUTS, KEY_HEADER, VALUE_HEADER
from engine.workbook.sheets.suppliers import NUMBER_HEADER

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class FilledTable(NamedTuple):
    """The filled cells of a sheet's table. `rows` has each row under its number on the sheet."""

    sheet: str
    columns: dict[str, int]
    rows: dict[int, Row]

    def cell(self, row: int, key: str) -> str:
        column = letter(self.columns[key]) if key in self.columns else "row "
        return f"{self.sheet}!{column}{row} ({key})"


def recorded(text: str) -> Contents:
    """Read JSON from the hidden record."""
    try:
        contents = json.loads(text or "{}")
    except ValueError:
        contents = None
    if not isinstance(contents, dict):
        raise InputError.at(f"sheet '{RECORD}'", "is damaged. Undo the change to it.")
    return contents


def in_order(table: FilledTable, rows: list[int]) -> list[int]:
    """Sort rows by their No., so that sorting a sheet changes nothing. Those with none go last."""

    def rank(row: int) -> float:
        number = table.rows[row].get("number")
        return number if isinstance(number, (int, float)) else math.inf

    return sorted(rows, key=rank)


class Reader:
    """Turns cells into a scenario's keys, and remembers the way back for error messages."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.faults: dict[str, str] = {}
        self.cells: dict[str, str] = {}
        self._tables: dict[str, tuple[FilledTable, list[int]]] = {}
        # Reports of the first release have no record of what was exported.
        record = source.sheet(RECORD, Choices()).rows[1:] if RECORD in source.sheet_names else []
        self._exported = {
            row[0]: row[1] for row in record if row[0] not in ("", SAMPLE, HISTORY_PART, SAVED_PART)
        }
        samples = [text_of(row[1]).partition("=") for row in record if row[0] == SAMPLE]
        self._samples = {key: value for key, _, value in samples}
        self.history_text, self.saved_text = (
            "".join(text_of(row[1]) for row in record if row[0] == key)
            for key in (HISTORY_PART, SAVED_PART)
        )
        self.sourcing_text = "".join(text_of(row[SOURCING]) for row in record if row[SOURCING:])
        # How many entries each numbered table had.
        self.exported_entries: dict[str, int] = {
            key.removeprefix(ENTRIES): self._exported.pop(key)
            for key in list(self._exported)
            if str(key).startswith(ENTRIES)
        }
        self._words: dict[str, dict[str, Any]] = {}
        with suppress(ValueError):  # without them, today's words and the codes still serve
            self._words = json.loads(text_of(self._exported.pop(WORDS, "{}")))
        self.product_keys = text_of(self._exported.pop(PRODUCT_KEYS, "")).split()
        self.fit_record = text_of(self._exported.pop(FITTED_FOR, ""))
        self._format = 1
        self._demand = self._exported.pop(TOTAL_DEMAND, None)

    def settings(self) -> Contents | None:
        rows = self.source.sheet(INPUTS, Choices()).rows
        header = next((row for row in rows if KEY_HEADER in row and VALUE_HEADER in row), None)
        if header is None:
            return None
        key_column, value_column = header.index(KEY_HEADER), header.index(VALUE_HEADER)
        data: Contents = {}
        edited = set()
        for number, row in enumerate(rows, 1):
            key = text_of(row[key_column]) if len(row) > key_column and row is not header else ""
            if not key:
                continue
            if key in self.cells:
                self.faults[key] = "is there twice. Delete the copy."
            self.cells[key] = f"{INPUTS}!{letter(value_column)}{number} ({key})"
            assign(data, key, self._setting(key, row[value_column], describe(key)))
            now, then = (
                choice_in(key, cell, self._words)
                for cell in (row[value_column], self._exported.get(key))
            )
            if not _same(now, then):
                edited.add(key)
        data["samples"] = [
            key for key in self._samples if key not in edited and product_figure(key) is None
        ]
        for key in self._exported:
            if key not in self.cells:
                self.faults[key] = f"has lost its row '{describe(key).label}'"
        if self._exported:
            data.setdefault("format", 1)
        if isinstance(data.get("format"), int | float):
            self._format = max(int(data["format"]), 1)
        return data if "format" in data else None

    @property
    def all_year(self) -> bool:
        return "restocking.demand_days" in self._exported

    def required(self, columns: TableColumns) -> list[str]:
        """Return the keys of those columns that every report of this one's format has."""
        return [key for key, each in columns.items() if each.since <= self._format]

    def product_samples(self, products: Mapping[float, Contents]) -> list[str]:
        """The keys of the samples that these products, under their numbers, still hold."""
        rows, keys = {number: row for row, number in enumerate(products)}, []
        for key, exported in self._samples.items():
            if (own := product_figure(key)) and (number := own[0] + 1) in products:
                value = products[number].get(own[1])
                # Earlier releases did not record the value.
                if isinstance(value, int | float) and exported in ("", f"{value:.12g}"):
                    keys.append(f"products.{rows[number]}.{own[1]}")
        return keys

    def table(
        self, sheet: str, headers: Mapping[str, str], amount: str, needed: Collection[str] = ()
    ) -> FilledTable:
        """Read a sheet's table, which must still have the `needed` columns.

        Its row of headings is found by those of `name` and `amount`.
        """
        if sheet not in self.source.sheet_names:
            raise InputError.at(f"sheet '{sheet}'", "is missing. Undo its deletion or renaming.")
        rows = self.source.sheet(sheet, Choices()).rows
        headings = [index for index, row in enumerate(rows) if headers["name"] in row]
        top = next((i for i in headings if headers[amount] in rows[i]), min(headings, default=0))
        found = rows[top] if headings else ()
        columns = {key: found.index(label) for key, label in headers.items() if label in found}
        for key in ("name", *needed):
            if key not in columns:
                raise InputError.at(f"sheet '{sheet}'", f"has lost its heading '{headers[key]}'")
        filled: dict[int, Row] = {}
        for number, row in enumerate(rows, 1):
            cells = {key: row[c] for key, c in columns.items() if c < len(row) and row[c] != ""}
            # Above the headings stand titles, and entries if the headings were sorted with them.
            if (cells and number > top + 1) or any(type(c) in (int, float) for c in cells.values()):
                filled[number] = cells
        return FilledTable(sheet, columns, filled)

    def rows(
        self, sheet: str, list_key: str, headers: Mapping[str, str], amount: str
    ) -> list[Contents]:
        """A table's entries, without its totals, which add up the column `amount`."""
        table = self.table(sheet, {**headers, "number": NUMBER_HEADER}, amount)
        exported = self._demand if sheet == RETAILERS else None
        totals = total_rows(table.rows, amount, exported=exported)
        kept = [row for row in table.rows if row not in totals]
        return self.entries(table, list_key, in_order(table, kept), headers)

    def entries(
        self, table: FilledTable, list_key: str, rows: list[int], keys: Collection[str]
    ) -> list[Contents]:
        """Read these rows and columns of a table as the list that a scenario has under a key."""
        self._tables[list_key] = (table, rows)
        columns = TABLES.get(list_key, {})
        return [
            {"name": ""}
            | {
                key: self._in_column(f"{list_key}[{index}].{key}", cell, key, columns.get(key))
                for key, cell in table.rows[row].items()
                if key in keys
            }
            for index, row in enumerate(rows)
        ]

    def rows_of(self, list_key: str) -> list[int]:
        """Where the `entries` of a list stand on their sheet."""
        return self._tables[list_key][1]

    def refuse(self, cell: str, message: str) -> None:
        """Note a fault in a cell that has no key in the scenario."""
        self.cells[cell], self.faults[cell] = cell, message

    def cell_of(self, key: str) -> str:
        match = re.fullmatch(r"([\w.]+)\[(\d+)\](?:\.(\w+))?", key)
        if key in self.cells or match is None or match[1] not in self._tables:
            return self.cells.get(key, f"{INPUTS} ({key})")
        table, rows = self._tables[match[1]]
        return table.cell(rows[int(match[2])], match[3] or "name")

    def number(self, key: str, cell: Any) -> float:
        """Read a number. NaN stands for an empty cell, and for one that is noted as a fault."""
        if isinstance(cell, str):
            with suppress(ValueError):
                return parse_number(cell) if cell.strip() else math.nan
        self.faults[key] = why_not_a_number(cell)
        return math.nan

    def figure(self, key: str, cell: Any) -> Any:
        """Read a number. None stands for an empty cell, and for one that is noted as a fault."""
        if type(cell) in (int, float, bool):  # the scenario's checks refuse a truth value
            return cell
        if isinstance(cell, str):
            if cell.strip() in ("", "auto"):
                return cell.strip() or None
            with suppress(ValueError):
                return parse_number(cell)
        self.faults[key] = why_not_a_number(cell)
        return None

    def _text(self, key: str, cell: Any) -> Any:
        if isinstance(cell, Unusable):
            return self.figure(key, cell)  # which notes why the cell cannot be read
        return cell if isinstance(cell, str) else text_of(cell)

    def _setting(self, key: str, cell: Any, setting: Setting) -> Any:
        if setting.choices:
            cell = choice_in(setting.key, cell, self._words)
        if setting.is_flag:
            return _flag(cell)
        if setting.numeric or (isinstance(cell, bool) and key.rpartition(".")[2] != "name"):
            return self.figure(key, cell)
        return self._text(key, cell)

    def _in_column(self, path: str, cell: Any, key: str, column: TableColumn | None) -> Any:
        """Read a cell as its column is declared. An undeclared one holds a name or a number."""
        if column and column.setting:
            return self._setting(path, cell, describe(column.setting))
        if column and column.kind == "flag":
            return _flag(cell)
        is_text = column.kind == "text" if column else key == "name"
        return self._text(path, cell) if is_text else self.figure(path, cell)


def _flag(cell: Any) -> Any:
    """Read yes or no. Any other word is returned as it is, for the scenario's checks to refuse."""
    return cell if isinstance(cell, bool) else _FLAGS.get(text_of(cell).lower(), text_of(cell))


def _same(cell: Any, exported: Any) -> bool:
    """Whether a cell is as exported, given that a spreadsheet may keep only 15 digits."""
    if type(cell) in (int, float) and type(exported) in (int, float):
        return math.isclose(cell, exported, rel_tol=1e-14)
    return bool(cell == exported)
