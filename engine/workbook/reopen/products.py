"""The suppliers, products and demand of a report, joined again by their numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

from engine.errors import Fault, InputError
from engine.scenario.contents.checks import count_faults
from engine.scenario.schema import AXES, PRODUCT_COLUMNS, RETAILER_COLUMNS, SUPPLIER_COLUMNS
from engine.scenario.schema.formats import Contents
from engine.scenario.tables.retailers import DEMAND_KEYS, SOURCES
from engine.workbook.formulas.plan_sheets import RETAILERS
from engine.workbook.formulas.product_sheets import DEMAND, PRODUCTS
from engine.workbook.layout.columns import headings_of
from engine.workbook.reopen.history import read_past
from engine.workbook.reopen.reader import Reader
from engine.workbook.reopen.totals import total_rows
from engine.workbook.sheets.demand import DEMAND_HEADERS
from engine.workbook.sheets.suppliers import NUMBER_HEADER, SUPPLIERS

# Today's sources and the locks are read later, with the sites that they name.
RETAILER_HEADERS = {
    key: each.in_report for key, each in RETAILER_COLUMNS.items() if key not in SOURCES
}
# With several products, demand has a sheet of its own.
_WITHOUT_DEMAND = {key: each for key, each in RETAILER_HEADERS.items() if key not in DEMAND_KEYS}

# A table's entries under their numbers, in that order.
Numbered = dict[float, Contents]


def read_suppliers(reader: Reader) -> Numbered:
    return _numbered(reader, SUPPLIERS, headings_of(SUPPLIER_COLUMNS), AXES)


def read_products(reader: Reader, suppliers: Sequence[float], samples: list[str]) -> Contents:
    """The scenario's products and retailers, and its `samples` with those of the products.

    `suppliers` holds the suppliers' numbers.
    """
    needed = [key for key in PRODUCT_COLUMNS if key in reader.product_keys]
    needed = needed or reader.required(PRODUCT_COLUMNS)
    products = _numbered(reader, PRODUCTS, headings_of(PRODUCT_COLUMNS), ("number",), needed)
    retailers = _numbered(reader, RETAILERS, _WITHOUT_DEMAND, AXES)
    if faults := list(count_faults(len(retailers), len(products))):
        raise InputError(faults)
    for index, product in enumerate(products.values()):
        number = product.pop("supplier", 1)
        if number in suppliers:
            product["supplier"] = suppliers.index(number)
        else:
            message = f"is not a No. on the {SUPPLIERS} sheet"
            reader.faults.setdefault(f"products[{index}].supplier", message)
    _read_demand(reader, retailers, products)
    history = read_past(reader, {number: [each] for number, each in retailers.items()}, [*products])
    return {
        "products": list(products.values()),
        "retailers": list(retailers.values()),
        "samples": samples + reader.product_samples(products),
        **history,
    }


def _numbered(
    reader: Reader,
    sheet: str,
    headers: Mapping[str, str],
    place: Sequence[str],
    needed: Sequence[str] = (),
) -> Numbered:
    headers = {**headers, "number": NUMBER_HEADER}
    table = reader.table(sheet, headers, "number", (*needed, "number"))
    totals = total_rows(table.rows, "number", place)
    rows: dict[float, int] = {}
    faults = []
    for row, cells in table.rows.items():
        number: Any = cells.get("number")
        if row in totals and not _was_exported(reader, sheet, number):
            continue
        if type(number) not in (int, float) or number in rows:
            faults.append(Fault(table.cell(row, "number"), "needs a number that no other row has"))
        else:
            rows[number] = row
    if faults or not rows:
        raise InputError(faults or [Fault(f"sheet '{sheet}'", "has no rows left")])
    entries = reader.entries(
        table, sheet.lower(), [rows[number] for number in sorted(rows)], headers
    )
    return {entry.pop("number"): entry for entry in entries}


def _read_demand(reader: Reader, retailers: Numbered, products: Numbered) -> None:
    """Give each retailer its demand, which is 0 for a product that it has no row for."""
    # A study of freight alone hides the deviation, so a row that is added there lacks one.
    empty = {"mean": "", "sd": 0 if reader.all_year else ""}
    table = reader.table(DEMAND, DEMAND_HEADERS, "mean", needed=DEMAND_HEADERS)
    owners = {"retailer": (RETAILERS, retailers), "product": (PRODUCTS, products)}
    positions = {key: {n: i for i, n in enumerate(listed)} for key, (_, listed) in owners.items()}
    entries, seen, faults = list(retailers.values()), set(), []
    for entry in entries:
        entry |= {key: [0.0] * len(products) for key in DEMAND_KEYS}
    totals = total_rows(table.rows, "mean", tuple(owners))
    for row, cells in table.rows.items():
        if missing := [key for key in owners if cells.get(key) not in positions[key]]:
            # A total is no fault, and a deleted retailer or product takes its demand with it.
            faults += [
                Fault(table.cell(row, key), f"is not a No. on the {owners[key][0]} sheet")
                for key in missing
                if row not in totals and not _was_exported(reader, owners[key][0], cells.get(key))
            ]
            continue
        retailer, product = (positions[key][cells[key]] for key in owners)
        if (retailer, product) in seen:
            faults.append(Fault(table.cell(row, "product"), "is there twice for this retailer"))
        seen.add((retailer, product))
        for key in DEMAND_KEYS:
            path = f"retailers[{retailer}].{key}[{product}]"
            reader.cells[path] = table.cell(row, key)
            entries[retailer][key][product] = reader.figure(path, cells.get(key, empty[key]))
    if faults:
        raise InputError(faults)
    for side, (sheet, listed) in enumerate(owners.values()):
        for index in sorted(set(range(len(listed))) - {pair[side] for pair in seen}):
            message = f"has no row on the {DEMAND} sheet. Add one, or delete this row."
            reader.faults[f"{sheet.lower()}[{index}].number"] = message


def _was_exported(reader: Reader, sheet: str, number: Any) -> bool:
    is_whole = type(number) in (int, float) and number % 1 == 0
    return is_whole and 1 <= number <= reader.exported_entries[sheet]
