"""The Products sheet, and the Retailers sheet of a report with listed products."""

from typing import Any

import numpy as np

from engine.plans.kinds import PLAN_NAMES
from engine.scenario.samples import samples_of_product
from engine.scenario.schema import (
    PRODUCT_COLUMNS,
    PRODUCT_SETTINGS,
    RETAILER_COLUMNS,
    SUPPLIER_COLUMNS,
    TableColumn,
    axis_keys,
    beyond_place,
    for_study,
)
from engine.scenario.settings import describe
from engine.scenario.tables.retailers import DEMAND_KEYS
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import add_counted, plan_column
from engine.workbook.formulas.product_sheets import ProductSheets, figure, step
from engine.workbook.layout.book import Sheet
from engine.workbook.layout.choice_words import as_code, is_choice, word_for
from engine.workbook.layout.columns import (
    Column,
    Columns,
    headings_of,
    hide_idle,
    input_column,
    kept_columns,
)
from engine.workbook.sheets.lanes import quote_cells, quote_column
from engine.workbook.sheets.retailers import add_labels, delivery_distance, delivery_lane
from engine.workbook.sheets.sourcing_columns import add_assignment, add_sources
from engine.workbook.sheets.suppliers import add_identity, lead_days, of_supplier

_HEADINGS = headings_of(PRODUCT_COLUMNS)
_FLAGS = [key for key, column in PRODUCT_COLUMNS.items() if column.kind == "flag"]
# The words that each column with a drop-down offers.
_CHOICES = {
    key: [word_for(column.setting, choice) for choice in column.choices]
    for key, column in PRODUCT_COLUMNS.items()
    if column.choices
} | {key: ["yes", "no"] for key in _FLAGS}
# The figures that formulas read, and that an empty cell takes from the Inputs sheet.
_INHERITED_FIGURES = (
    "price",
    "unit_cost",
    "salvage",
    "service_level",
    "correlation",
    "error_growth",
)
_AMOUNTS = ["supplier", *(key for key, column in PRODUCT_COLUMNS.items() if column.is_figure)]


def add_products(sheets: ProductSheets) -> None:
    table, products = sheets.products, sheets.scenario.products
    add_identity(table, _HEADINGS["name"], [product.name for product in products])
    kept = kept_columns(PRODUCT_COLUMNS, sheets.scenario, lambda c: c.is_stated_by(products))
    for key, column in beyond_place(kept).items():
        table[key] = _input(column, [getattr(product, key) for product in products])
    hide_idle(table, kept, sheets.scenario)
    _add_samples(sheets)
    amounts = ",".join(table[key] for key in _AMOUNTS if key in kept)
    usable = [
        f"ISNUMBER({table['number']})",
        f"COUNTA({amounts})=COUNT({amounts})",
        f"{f.own_or(table['size'], '1')}>0",
    ]
    if PRODUCT_COLUMNS["error_growth"].applies(sheets.scenario):
        usable += [f"N({table['error_growth']})>=0", f"N({table['error_growth']})<=1"]
    usable += [_names_a_choice(key, table[key]) for key in _CHOICES if key in kept]
    _add_key(table, f"AND({','.join(usable)})")
    _add_terms_in_use(sheets)


def _input(column: TableColumn, values: list[Any]) -> Column:
    if column.kind == "flag":
        words = ["yes" if value else "no" for value in values]
        return Column(column.in_report, words, ("input", "centre"))
    if column.key == "correlation":
        return Column(column.in_report, values, ("input", "rounded"))
    return input_column(column, [row + 1 for row in values] if column.key == "supplier" else values)


def _add_samples(sheets: ProductSheets) -> None:
    """Add a column that names each product's samples, if any product has one."""
    scenario = sheets.scenario
    texts = [
        ", ".join(_HEADINGS[key] for key in samples_of_product(scenario, row)).capitalize()
        for row in range(len(scenario.products))
    ]
    if any(texts):
        cells, width = [text or None for text in texts], max(16, *map(len, texts))
        sheets.products["samples"] = Column(
            "Our samples, as exported", cells, ("warning", "bold"), width=width
        )


def _names_a_choice(key: str, cell: str) -> str:
    """Return the formula for whether a cell is empty or names one of its column's choices."""
    if setting := PRODUCT_SETTINGS.get(key):
        options = [is_choice(setting, str(choice), cell) for choice in describe(setting).choices]
    else:
        options = [f'{cell}="{word}"' for word in _CHOICES[key]]
    return f'OR({cell}="",{",".join(options)})'


def offer_choices(sheet: Sheet, table: Columns) -> None:
    for key in filter(table.if_planned, _CHOICES):
        top, column, bottom, _ = table.cells_from(key)
        rule = {"validate": "list", "source": _CHOICES[key]}
        sheet.data_validation(top, column, bottom, column, rule)


def _add_terms_in_use(sheets: ProductSheets) -> None:
    """Add each product's figures with the blanks filled in, for other sheets to look up."""
    table, terms = sheets.products, sheets.scenario.product_terms

    def own(key: str) -> str:
        return f.own_or(table[key], f.name_of(PRODUCT_SETTINGS[key]))

    def chosen(key: str) -> str:
        return f'IF({table[key]}="",{f.name_of(PRODUCT_SETTINGS[key])},{table[key]})'

    read = for_study(PRODUCT_COLUMNS, sheets.scenario)
    formulas = {key: own(key) for key in _INHERITED_FIGURES if key in read}
    formulas["size"] = f.own_or(table["size"], "1")
    if "shortage_cost" in read:
        formulas["missing_unit_cost"] = f.missing_unit_cost(
            chosen("when_out"), own("price"), own("goodwill"), own("shortage_cost")
        )
    if "distribution" in read:
        formulas["distribution"] = as_code(PRODUCT_SETTINGS["distribution"], chosen("distribution"))
    for key, formula in formulas.items():
        table[f"used.{key}"] = step(f"In use: {key}", [getattr(t, key) for t in terms], formula)
    pooled = [int(not each.direct) for each in terms]
    table["used.pooled"] = step("In use: pooled", pooled, f'IF({table["direct"]}="yes",0,1)')
    numbers = [each.supplier + 1 for each in terms]
    table["used.supplier"] = step("In use: supplier", numbers, f.own_or(table["supplier"], "1"))
    points = np.array([sheets.scenario.suppliers[each.supplier].point for each in terms])
    for axis, key, values in zip("xy", axis_keys(sheets.geographic), points.T, strict=True):
        place = of_supplier(sheets.suppliers, key, table["used.supplier"])
        table[f"used.{axis}"] = step(f"In use: supplier {key}", values, place)
    if SUPPLIER_COLUMNS["lead_days"].applies(sheets.scenario):
        days = [sheets.scenario.lead_days(each.supplier) for each in terms]
        lead = lead_days(sheets.scenario, table["used.supplier"])
        table["used.lead_days"] = step("In use: lead time", days, lead)


def add_retailers(sheets: ProductSheets) -> None:
    """Add the retailers' columns, except for their demand, which has a sheet of its own."""
    table, retailers = sheets.retailers, sheets.scenario.retailers
    add_identity(table, RETAILER_COLUMNS["name"].in_report, retailers["name"].tolist())
    add_labels(table, retailers)
    for key in sheets.retailer_keys:
        if key not in ("name", *DEMAND_KEYS):
            table[key] = input_column(RETAILER_COLUMNS[key], retailers[key].tolist())
    hide_idle(table, RETAILER_COLUMNS, sheets.scenario)
    add_sources(sheets)
    _add_key(table, f"COUNT({table['number']},{','.join(sheets.coordinates(table))})=3")
    for kind in sheets.with_warehouses:
        plan, name, number = sheets.plans[kind], PLAN_NAMES[kind], add_assignment(sheets, kind)
        if sheets.scenario.quotes:
            cells = quote_cells(plan.outbound_quotes, plan.assignment.shape)
            cells[plan.assignment < 0] = "direct"
            cost = f.by_source(number, delivery_lane(sheets, kind, number).cost(), '"direct"')
            table[plan_column(kind, "quote")] = quote_column(f"{name}: quoted cost", cells, cost)
        table[plan_column(kind, "distance")] = figure(
            f"{name}: from warehouse",
            "distance",
            plan.distances * (plan.assignment >= 0),
            f.by_source(number, delivery_distance(sheets, kind, number), "0"),
        )


def _add_key(table: Columns, is_whole: str) -> None:
    """Add the columns that mark a complete row. Other sheets find only such rows."""
    numbers = table.columns["number"].values
    add_counted(table, is_whole)
    table["key"] = step("Key", numbers, f'IF({table["counted"]}="yes",{table["number"]},"")')
