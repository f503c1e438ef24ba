"""Today's sources, the locks, the lanes and the plan of a report, joined again by their numbers."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from engine.importing.cells.values import text_of
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.scenario.schema import AXES, LANE_COLUMNS, RETAILER_COLUMNS
from engine.scenario.schema.formats import Contents
from engine.scenario.tables.quotes import ENDS, FIGURES
from engine.workbook.formulas.plan_sheets import RETAILERS, SITES, WAREHOUSES
from engine.workbook.reopen.reader import FilledTable, Reader, in_order, recorded
from engine.workbook.sheets.lanes import LANE_HEADERS, LANES
from engine.workbook.sheets.sourcing_columns import SOURCE_HEADERS, assignment_header, fingerprint
from engine.workbook.sheets.suppliers import NUMBER_HEADER, SUPPLIERS
from engine.workbook.sheets.warehouses import WAREHOUSE_HEADERS

_NAME = {"name": RETAILER_COLUMNS["name"].in_report}


class _Numbers:
    """Finds the row that a No. of some sheet has in the scenario."""

    def __init__(
        self, reader: Reader, sheet: str, numbers: Sequence[Any], exported: int = 0
    ) -> None:
        self._reader, self._sheet, self._exported = reader, sheet, exported
        self._rows = {number: row for row, number in enumerate(numbers)}
        self._counts = Counter(numbers)

    def is_deleted(self, cell: Any) -> bool:
        return cell not in self._rows and cell in range(1, self._exported + 1)

    def row(self, table: FilledTable, row: int, key: str) -> int | None:
        """Return the row that the No. in a cell refers to, or note a fault and return None."""
        cell = table.rows[row][key]
        if self._counts[cell] == 1:
            return self._rows[cell]
        message = "is the No. of several rows" if self._counts[cell] else "is not a No."
        self._reader.refuse(table.cell(row, key), f"{message} on the {self._sheet} sheet")
        return None


def read_sourcing(reader: Reader, data: Contents, suppliers: Sequence[float]) -> None:
    """Add the sources, lanes and plan to `data`. `suppliers` holds the suppliers' numbers."""
    if not reader.sourcing_text:
        return
    record = recorded(reader.sourcing_text)
    headers = {"number": NUMBER_HEADER} | {key: SOURCE_HEADERS[key] for key in record["sources"]}
    if record.get("numbers"):
        headers["warehouse"] = assignment_header(PlanKind.NETWORK)
    retailers = _columns(reader, RETAILERS, headers)
    sites = _columns(reader, SITES, {"number": NUMBER_HEADER}).rows if "sites" in data else {}
    retailer_numbers = [cells.get("number") for cells in retailers.rows.values()]
    ends = {
        "supplier": _Numbers(reader, SUPPLIERS, suppliers or [1]),
        "site": _Numbers(reader, SITES, [cells.get("number") for cells in sites.values()]),
        "retailer": _Numbers(reader, RETAILERS, retailer_numbers, record["retailers"]),
    }
    for retailer, (row, cells) in zip(data["retailers"], retailers.rows.items(), strict=True):
        for key in SOURCE_HEADERS.keys() & cells.keys():
            is_direct = text_of(cells[key]).lower() == "direct"
            retailer[key] = "direct" if is_direct else ends["site"].row(retailers, row, key)
    if LANES in reader.exported_entries:
        data["lanes"] = _lanes(reader, ends)
    if "found" in record:
        plan = _plan(reader, retailers, ends, record["numbers"])
        is_as_found = not reader.faults and fingerprint(plan) == record["design"]
        data["plan"] = plan | record["found"] if is_as_found else plan


def _columns(reader: Reader, sheet: str, headers: dict[str, str]) -> FilledTable:
    """Read more columns of the entries that came from a sheet, in the scenario's order."""
    table = reader.table(sheet, _NAME | headers, "number", needed=headers)
    rows = {row: table.rows.get(row, {}) for row in reader.rows_of(sheet.lower())}
    return table._replace(rows=rows)


def _lanes(reader: Reader, ends: dict[str, _Numbers]) -> list[Contents]:
    """Read the Lanes sheet, leaving out the lanes of any retailer that was deleted."""
    table = reader.table(LANES, LANE_HEADERS, "cost", (*ENDS, *reader.required(LANE_COLUMNS)))
    rows = [
        row
        for row, cells in table.rows.items()
        if any(key in cells for key in (*ENDS, "to"))  # which a total lacks
        and not ends["retailer"].is_deleted(cells.get("retailer"))
    ]
    rows = in_order(table, rows)
    return [
        {key: entry[key] for key in FIGURES if key in entry}
        | {end: ends[end].row(table, row, end) for end in ENDS if end in table.rows[row]}
        for row, entry in zip(rows, reader.entries(table, "lanes", rows, FIGURES), strict=True)
    ]


def _plan(
    reader: Reader, retailers: FilledTable, ends: dict[str, _Numbers], order: list[int]
) -> Contents:
    """Read the network's warehouses and sources. `order` has their numbers as exported."""
    axes = {key: RETAILER_COLUMNS[key].in_report for key in AXES}
    table = reader.table(WAREHOUSES, WAREHOUSE_HEADERS | axes, "number", needed=WAREHOUSE_HEADERS)
    ranks: dict[Any, int] = {number: rank for rank, number in enumerate(order)}
    network = PLAN_NAMES[PlanKind.NETWORK]
    rows = [row for row, cells in table.rows.items() if cells.get("plan") == network]
    rows.sort(key=lambda row: ranks.get(table.rows[row].get("number"), math.inf))
    warehouses = reader.entries(table, "plan.warehouses", rows, ("name", "number", *AXES))
    for row, warehouse in zip(rows, warehouses, strict=True):
        cells = table.rows[row]
        if "site" in cells:
            warehouse["site"] = ends["site"].row(table, row, "site")
        # One whose retailer was deleted stays where it is.
        if "retailer" in cells and not ends["retailer"].is_deleted(cells["retailer"]):
            warehouse["retailer"] = ends["retailer"].row(table, row, "retailer")
    numbers = _Numbers(reader, WAREHOUSES, [warehouse.get("number") for warehouse in warehouses])
    assignment = [
        numbers.row(retailers, row, "warehouse") if cells.get("warehouse") else None
        for row, cells in retailers.rows.items()
    ]
    return {"warehouses": warehouses, "assignment": assignment}
