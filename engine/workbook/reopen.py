"""The scenario inside one of our reports, with whatever was edited in Excel."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from engine.errors import Fault, InputError
from engine.importing.cells.values import Unusable, parse_number, text_of, why_not_a_number
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from engine.importing.tables.table import letter
from engine.model.formats import Contents
from engine.model.scenario import Scenario, assign
from engine.model.settings import RETAILER_FIELDS, SITE_FLAGS, SITE_HEADERS, describe
from engine.workbook.checks import RECORD, SAMPLE, TOTAL_DEMAND
from engine.workbook.inputs_sheet import INPUTS, KEY_HEADER, VALUE_HEADER
from engine.workbook.plan_sheets import RETAILERS
from engine.workbook.sites_sheet import SITES
from engine.workbook.totals import total_rows

_RETAILER_HEADERS = {key: label for key, (label, _) in RETAILER_FIELDS.items()}
_SITE_HEADERS = {
    key: _RETAILER_HEADERS[key] for key in ("name", "lat", "lon", "x", "y")
} | SITE_HEADERS


class NotAReport(InputError):
    """A workbook that Depotwise did not write. It may be a store list to import."""


def read_report(path: Path) -> Scenario:
    source = Source.open(path)
    reader = _Reader(source)
    data = reader.settings() if {INPUTS, RETAILERS} <= set(source.sheet_names) else None
    if data is None:
        raise NotAReport.at(
            str(path), "is not a Depotwise report. If it is a store list, import it."
        )
    data["retailers"] = reader.rows(RETAILERS, "retailers", _RETAILER_HEADERS, "mean")
    if SITES in source.sheet_names:
        data["sites"] = reader.rows(SITES, "sites", _SITE_HEADERS, "opening_cost")
    faults = reader.faults
    try:
        scenario = Scenario.from_dict(data)
    except InputError as error:
        faults = {fault.place: fault.message for fault in error.faults} | faults
    if faults:
        raise InputError(Fault(reader.cell_of(key), message) for key, message in faults.items())
    return scenario


class _Reader:
    """Turns cells into a scenario's keys, and remembers the way back for error messages."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.faults: dict[str, str] = {}
        self._cells: dict[str, str] = {}
        self._tables: dict[str, tuple[str, dict[str, int], list[int]]] = {}
        # Reports of the first release have no record of what was exported.
        record = source.sheet(RECORD, Choices()).rows[1:] if RECORD in source.sheet_names else []
        self._exported = {row[0]: row[1] for row in record if row[0] not in ("", SAMPLE)}
        self._samples = [row[1] for row in record if row[0] == SAMPLE]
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
            if key in self._cells:
                self.faults[key] = "is there twice. Delete the copy."
            self._cells[key] = f"{INPUTS}!{letter(value_column)}{number} ({key})"
            assign(data, key, self._value(key, row[value_column], not describe(key).numeric))
            if not _same(row[value_column], self._exported.get(key)):
                edited.add(key)
        data["samples"] = [key for key in self._samples if key not in edited]
        for key in self._exported:
            if key not in self._cells:
                self.faults[key] = f"has lost its row '{describe(key).label}'"
        if self._exported:
            data.setdefault("format", 1)
        return data if "format" in data else None

    def rows(
        self, sheet: str, list_key: str, headers: Mapping[str, str], amount: str
    ) -> list[Contents]:
        """A table's entries, without its totals, which add up the column `amount`."""
        rows = self.source.sheet(sheet, Choices()).rows
        headings = [index for index, row in enumerate(rows) if headers["name"] in row]
        top = next((i for i in headings if headers[amount] in rows[i]), min(headings, default=None))
        if top is None:
            raise InputError.at(f"sheet '{sheet}'", f"has lost its heading '{headers['name']}'")
        columns = {
            key: rows[top].index(label) for key, label in headers.items() if label in rows[top]
        }
        numbers: list[int] = []
        self._tables[list_key] = (sheet, columns, numbers)
        entries: list[Contents] = []
        filled = {}
        for number, row in enumerate(rows, 1):
            cells = {key: row[c] for key, c in columns.items() if c < len(row) and row[c] != ""}
            # Above the headings stand titles, and entries if the headings were sorted with them.
            if (cells and number > top + 1) or any(type(c) in (int, float) for c in cells.values()):
                filled[number] = cells
        exported = self._demand if sheet == RETAILERS else None
        totals = total_rows(list(filled.values()), amount, exported)
        for index, (number, cells) in enumerate(filled.items()):
            if index in totals:
                continue
            path = f"{list_key}[{len(entries)}]"
            entry = {
                key: self._value(f"{path}.{key}", cell, key == "name")
                for key, cell in cells.items()
            }
            entries.append({"name": ""} | entry)
            numbers.append(number)
        return entries

    def cell_of(self, key: str) -> str:
        match = re.fullmatch(r"(retailers|sites)\[(\d+)\]\.(\w+)", key)
        if match is None:
            return self._cells.get(key, f"{INPUTS} ({key})")
        sheet, columns, numbers = self._tables[match[1]]
        column = letter(columns[match[3]]) if match[3] in columns else "row "
        return f"{sheet}!{column}{numbers[int(match[2])]} ({match[3]})"

    def _value(self, key: str, cell: Any, is_text: bool) -> Any:
        if isinstance(cell, bool) and not key.endswith("name"):
            return cell
        if describe(key).is_flag or key.rpartition("].")[2] in SITE_FLAGS:
            return {"true": True, "1": True, "false": False, "0": False}.get(
                text_of(cell).lower(), text_of(cell)
            )
        if type(cell) in (int, float) and not is_text:
            return cell
        if is_text and not isinstance(cell, Unusable):
            return cell if isinstance(cell, str) else text_of(cell)
        if isinstance(cell, str):
            if cell.strip() in ("", "auto"):
                return cell.strip() or None
            try:
                return self._value(key, parse_number(cell), False)
            except ValueError:
                pass
        self.faults[key] = why_not_a_number(cell)
        return None


def _same(cell: Any, exported: Any) -> bool:
    """A spreadsheet may keep only 15 digits of a number."""
    if type(cell) in (int, float) and type(exported) in (int, float):
        return math.isclose(cell, exported, rel_tol=1e-14)
    return bool(cell == exported)
