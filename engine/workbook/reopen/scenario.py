"""The scenario inside one of our reports, with whatever was edited in Excel."""

from pathlib import Path

from engine.analysis.seasons import reestimated
from engine.errors import Fault, InputError
from engine.importing.sheets.source import Source
from engine.scenario.scenario import Scenario
from engine.scenario.schema import SITE_COLUMNS
from engine.scenario.schema.formats import Contents
from engine.workbook.formulas.plan_sheets import RETAILERS, SITES
from engine.workbook.formulas.product_sheets import PRODUCTS
from engine.workbook.layout.columns import headings_of
from engine.workbook.reopen.history import read_past
from engine.workbook.reopen.products import RETAILER_HEADERS, read_products, read_suppliers
from engine.workbook.reopen.reader import Reader, recorded
from engine.workbook.reopen.sourcing import read_sourcing
from engine.workbook.sheets.history import HISTORY, HISTORY_NUMBER_HEADER
from engine.workbook.sheets.inputs import INPUTS, fit_record
from engine.workbook.sheets.suppliers import SUPPLIERS


class NotAReport(InputError):
    """A workbook that Depotwise did not write. It may be a store list to import."""


def read_report(path: Path) -> Scenario:
    source = Source.open(path)
    reader = Reader(source)
    data = reader.settings() if {INPUTS, RETAILERS} <= set(source.sheet_names) else None
    if data is None:
        raise NotAReport.at(
            str(path), "is not a Depotwise report. If it is a store list, import it."
        )
    suppliers = read_suppliers(reader) if SUPPLIERS in reader.exported_entries else {}
    if suppliers:
        data["suppliers"] = list(suppliers.values())
    if PRODUCTS in reader.exported_entries:
        data |= read_products(reader, list(suppliers), data["samples"])
    else:
        data |= _read_retailers(reader)
    if SITES in source.sheet_names:
        data["sites"] = reader.rows(SITES, "sites", headings_of(SITE_COLUMNS), "opening_cost")
    read_sourcing(reader, data, list(suppliers))
    data |= recorded(reader.saved_text)
    faults = reader.faults
    try:
        scenario = Scenario.from_dict(data)
    except InputError as error:
        # A lane whose end was refused would be refused again for lacking it.
        found = [each for each in error.faults if not (faults and each.table == "lanes")]
        faults = {fault.place: fault.message for fault in found} | faults
    if faults:
        raise InputError(Fault(reader.cell_of(key), message) for key, message in faults.items())
    if scenario.history and fit_record(scenario) != reader.fit_record:
        return reestimated(scenario).scenario  # as after the same edit in the window
    return scenario


def _read_retailers(reader: Reader) -> Contents:
    """Read the retailers of a report that has a single product, with their history."""
    headers = RETAILER_HEADERS | {"history": HISTORY_NUMBER_HEADER}
    retailers = reader.rows(RETAILERS, "retailers", headers, "mean")
    owners: dict[float | None, list[Contents]] = {}
    for retailer in retailers:
        owners.setdefault(retailer.pop("history", None), []).append(retailer)
    if reader.history_text and HISTORY in reader.source.sheet_names and list(owners) == [None]:
        message = f"has lost its column '{HISTORY_NUMBER_HEADER}'. Undo that, or delete {HISTORY}."
        raise InputError.at(f"sheet '{RETAILERS}'", message)
    return {"retailers": retailers, **read_past(reader, owners, [])}
