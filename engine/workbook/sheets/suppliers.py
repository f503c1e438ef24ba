"""The Suppliers sheet, which a report has when its scenario lists products or suppliers."""

from engine.scenario.scenario import Scenario
from engine.scenario.schema import SUPPLIER_COLUMNS, axis_keys, beyond_place, for_map
from engine.workbook.formulas.model import name_of, own_or
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.checks import ENTRIES, IS_NUMBER, Checks, empty_or, no_repeats
from engine.workbook.layout.columns import Column, Columns, hide_idle, input_column, kept_columns

SUPPLIERS, NUMBER_HEADER = "Suppliers", "No."


def lists_suppliers(scenario: Scenario) -> bool:
    """Whether the report has this sheet. If not, Inputs holds the supplier's name and place."""
    further = beyond_place(SUPPLIER_COLUMNS).values()
    return bool(scenario.products or scenario.listed_suppliers) or any(
        column.is_stated_by(scenario.suppliers) for column in further
    )


def add_identity(table: Columns, heading: str, names: list[str]) -> None:
    """Add the name and the No., with which a table that others refer to begins."""
    table["name"] = Column(heading, names, ("input", "typed"), width=26)
    table["number"] = Column(NUMBER_HEADER, range(1, len(names) + 1), ("input",), width=8)


def suppliers_table(scenario: Scenario) -> Columns:
    table, suppliers = Columns(SUPPLIERS, top=3), scenario.suppliers
    add_identity(table, SUPPLIER_COLUMNS["name"].in_report, [each.name for each in suppliers])
    columns = for_map(SUPPLIER_COLUMNS, scenario.geographic)
    for key, column in kept_columns(columns, scenario, lambda c: c.is_stated_by(suppliers)).items():
        if key != "name":
            table[key] = input_column(column, [getattr(each, key) for each in suppliers])
    hide_idle(table, columns, scenario)
    return table


def of_supplier(table: Columns, key: str, number: str) -> str:
    return f"INDEX({table.whole(key)},MATCH({number},{table.whole('number')},0))"


def lead_days(scenario: Scenario, number: str = "") -> str:
    """Return the formula for the lead time of the supplier with this No., or of the first."""
    usual, table = name_of("restocking.supplier_lead_days"), suppliers_table(scenario)
    if not lists_suppliers(scenario):
        return usual
    return own_or(of_supplier(table, "lead_days", number or f"MIN({table.whole('number')})"), usual)


def write_suppliers(book: Book, sheet: Sheet, scenario: Scenario, checks: Checks) -> None:
    table, axes = suppliers_table(scenario), axis_keys(scenario.geographic)
    note = "A product names its supplier by its No."
    if not scenario.products:
        note = "The one product comes from the supplier with the lowest No."
        lowest = f"MIN({table.whole('number')})"
        for key in axes:
            place = of_supplier(table, key, lowest)
            book.workbook.define_name(name_of(f"supplier.{key}"), f"={place}")
    table.introduce(book, sheet, note)
    table.write(book, sheet)
    checks.record(ENTRIES + SUPPLIERS, len(scenario.suppliers))
    numbered = f"{table.whole('number')},{IS_NUMBER}"
    placed = ",".join(f"{table.whole(key)},{IS_NUMBER}" for key in axes)
    checks.require(
        [no_repeats(table.whole("number")), f"COUNTIFS({numbered})=COUNTIFS({numbered},{placed})"],
        f"a row on {SUPPLIERS} lacks a place or repeats a No. Correct it.",
    )
    if SUPPLIER_COLUMNS["lead_days"].applies(scenario):
        checks.require(
            [empty_or(numbered, table.whole("lead_days"), ">=0")],
            f"a lead time on {SUPPLIERS} must be empty, or a number that is at least 0.",
        )
