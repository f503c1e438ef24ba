"""The sales history of a report, joined again to its retailers and products by their numbers."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from engine.errors import Fault, InputError
from engine.importing.cells.values import text_of
from engine.scenario.contents.past_sales import read_history, series_text
from engine.scenario.schema.formats import Contents
from engine.scenario.tables.retailers import DEMAND_KEYS
from engine.workbook.layout.checks import RECORD
from engine.workbook.reopen.reader import FilledTable, Reader
from engine.workbook.reopen.totals import total_rows
from engine.workbook.sheets.history import HISTORY, HISTORY_HEADERS, period_headers

# The retailers that carry each number. A row that was copied in Excel repeats one.
Owners = Mapping[Any, Sequence[Contents]]


def read_past(reader: Reader, owners: Owners, products: Sequence[float]) -> Contents:
    """Give the retailers their `past`, and return any `history` and `reading` of the scenario.

    `products` holds the numbers of those listed. Deleting the sheet removes the history.
    """
    has_sheet = HISTORY in reader.source.sheet_names
    try:
        recorded = dict(json.loads(reader.history_text or "{}"))
        reading = {"reading": recorded.pop("reading")} if "reading" in recorded else {}
        if not recorded or not has_sheet:
            return reading
        for number, in_file in dict(recorded.pop("in_file", {})).items():
            for retailer in owners.get(int(number), ()):
                retailer["in_file"] = in_file
        history = read_history(recorded)
    except (ValueError, TypeError, InputError):
        if not has_sheet:
            return {}
        message = f"is damaged. Delete the sheet '{HISTORY}' to open the rest."
        raise InputError.at(f"sheet '{RECORD}'", message) from None
    periods = {f"period {n}": header for n, header in enumerate(period_headers(history), 1)}
    needed = ["retailer", *(["product"] if products else []), *DEMAND_KEYS, *periods]
    table = reader.table(HISTORY, HISTORY_HEADERS | periods, "retailer", needed)
    totals = total_rows(table.rows, "mean", ("retailer",))
    for row, cells in table.rows.items():
        retailers = owners.get(cells["retailer"], ()) if "retailer" in cells else ()
        named = [each for each in retailers if each["name"] == text_of(cells.get("name", ""))]
        is_deleted = not retailers or (products and cells.get("product") not in products)
        if is_deleted or (row in totals and not named):
            continue
        retailer = (named or retailers)[0]
        past = retailer.setdefault("past", [None] * max(len(products), 1))
        place = products.index(cells["product"]) if products else 0
        if past[place] is not None:
            raise InputError([Fault(table.cell(row, "retailer"), "is there twice")])
        past[place] = _entry(reader, table, row, list(periods))
    if not products:
        for retailer in (each for same in owners.values() for each in same if "past" in each):
            (retailer["past"],) = retailer["past"]
    rows = [int(number) - 1 for number in products or [1]]
    return reading | {"history": history.of_products(rows).contents()}


def _entry(reader: Reader, table: FilledTable, row: int, periods: Sequence[str]) -> Contents:
    def figure(key: str) -> float:
        cell = table.rows[row].get(key, math.nan)
        if type(cell) not in (int, float):
            path = f"{HISTORY} {row} {key}"
            reader.cells[path] = table.cell(row, key)
            cell = reader.number(path, cell)
        return float(cell)

    estimates = {key: figure(key) for key in DEMAND_KEYS}
    known = {key: value for key, value in estimates.items() if not math.isnan(value)}
    return known | {"units": series_text(np.array([figure(key) for key in periods]))}
