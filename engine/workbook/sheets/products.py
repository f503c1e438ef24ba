"""The Products sheet, and the Retailers sheet of a report with listed products."""

import numpy as np

from engine.plans.kinds import PLAN_NAMES
from engine.scenario.edits.samples import samples_of_product
from engine.scenario.schema import PRODUCT_SETTINGS, axis_keys
from engine.scenario.schema.products import PRODUCT_FIELDS
from engine.scenario.settings import RETAILER_FIELDS, describe
from engine.scenario.tables.retailers import DEMAND_KEYS, file_keys
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import plan_column
from engine.workbook.formulas.product_sheets import ProductSheets, figure, step
from engine.workbook.layout.book import Sheet
from engine.workbook.layout.choice_words import as_code, is_choice, word_for
from engine.workbook.layout.columns import Column, Columns
from engine.workbook.sheets.lanes import quote_cells, quote_column
from engine.workbook.sheets.retailers import add_labels, delivery_lane
from engine.workbook.sheets.sourcing_columns import add_assignment, add_sources
from engine.workbook.sheets.suppliers import add_identity, of_supplier

PRODUCT_HEADERS = (
    {key: heading for key, (heading, _) in PRODUCT_FIELDS.items()}
    | {"supplier": "Supplier No."}
    | {key: describe(setting).label for key, setting in PRODUCT_SETTINGS.items()}
)
_CHOICES = {
    key: [word_for(setting, choice) for choice in describe(setting).choices]
    for key, setting in PRODUCT_SETTINGS.items()
    if not describe(setting).numeric
} | {"direct": ["yes", "no"]}
_AMOUNTS = ["supplier", "size", *(key for key in PRODUCT_SETTINGS if key not in _CHOICES)]


def add_products(sheets: ProductSheets) -> None:
    table, products = sheets.products, sheets.scenario.products
    add_identity(table, PRODUCT_HEADERS["name"], [product.name for product in products])
    for key in ("supplier", "size", "direct", *PRODUCT_SETTINGS):
        values = [getattr(product, key) for product in products]
        if key == "supplier":
            values = [row + 1 for row in values]
        elif key == "direct":
            values = ["yes" if direct else "no" for direct in values]
        elif key in _CHOICES:
            values = [word_for(PRODUCT_SETTINGS[key], value) for value in values]
        style = "percent" if key == "service_level" else ""
        side = "centre" if key in _CHOICES else ""
        width = max([13, *(len(word) + 1 for word in _CHOICES.get(key, ()))])
        table[key] = Column(PRODUCT_HEADERS[key], values, ("input", style, side), width=width)
    _add_samples(sheets)
    amounts = ",".join(table[key] for key in _AMOUNTS)
    usable = [
        f"ISNUMBER({table['number']})",
        f"COUNTA({amounts})=COUNT({amounts})",
        f"{f.own_or(table['size'], '1')}>0",
    ]
    usable += [_names_a_choice(key, table[key]) for key in _CHOICES]
    _add_counted(table, f"AND({','.join(usable)})")
    _add_terms_in_use(sheets)


def _add_samples(sheets: ProductSheets) -> None:
    """A column that names each product's samples, if any product has one."""
    scenario = sheets.scenario
    texts = [
        ", ".join(PRODUCT_HEADERS[key] for key in samples_of_product(scenario, row)).capitalize()
        for row in range(len(scenario.products))
    ]
    if any(texts):
        cells, width = [text or None for text in texts], max(16, *map(len, texts))
        sheets.products["samples"] = Column(
            "Our samples, as exported", cells, ("warning", "bold"), width=width
        )


def _names_a_choice(key: str, cell: str) -> str:
    """Or is empty."""
    if setting := PRODUCT_SETTINGS.get(key):
        options = [is_choice(setting, str(choice), cell) for choice in describe(setting).choices]
    else:
        options = [f'{cell}="{word}"' for word in _CHOICES[key]]
    return f'OR({cell}="",{",".join(options)})'


def offer_choices(sheet: Sheet, table: Columns) -> None:
    last = table.top + len(table.columns["name"].values)
    for key, choices in _CHOICES.items():
        column, rule = table.index(key), {"validate": "list", "source": choices}
        sheet.data_validation(table.top + 1, column, last, column, rule)


def _add_terms_in_use(sheets: ProductSheets) -> None:
    """Each product's figures with the blanks filled in, for the other sheets to look up."""
    table, terms = sheets.products, sheets.scenario.product_terms

    def own(key: str) -> str:
        return f.own_or(table[key], f.name_of(PRODUCT_SETTINGS[key]))

    def chosen(key: str) -> str:
        return f'IF({table[key]}="",{f.name_of(PRODUCT_SETTINGS[key])},{table[key]})'

    formulas = {
        key: own(key) for key in ("price", "unit_cost", "salvage", "service_level", "correlation")
    }
    formulas["size"] = f.own_or(table["size"], "1")
    formulas["missing_unit_cost"] = f.missing_unit_cost(
        chosen("when_out"), own("price"), own("goodwill"), own("shortage_cost")
    )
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


def add_retailers(sheets: ProductSheets) -> None:
    """Without their demand, which has a sheet of its own."""
    table, retailers = sheets.retailers, sheets.scenario.retailers
    add_identity(table, RETAILER_FIELDS["name"][0], retailers["name"].tolist())
    add_labels(table, retailers)
    for key in file_keys(sheets.geographic):
        if key not in ("name", *DEMAND_KEYS):
            table[key] = Column(RETAILER_FIELDS[key][0], retailers[key].tolist(), ("input",))
    add_sources(sheets)
    _add_counted(table, f"COUNT({table['number']},{','.join(sheets.coordinates(table))})=3")
    for kind in sheets.with_warehouses:
        plan, name, number = sheets.plans[kind], PLAN_NAMES[kind], add_assignment(sheets, kind)
        lane = delivery_lane(sheets, kind, number)
        if sheets.scenario.quotes:
            cells = quote_cells(plan.outbound_quotes, plan.assignment.shape)
            cells[plan.assignment < 0] = "direct"
            cost = f.by_source(number, lane.cost(), '"direct"') if number else lane.cost()
            table[plan_column(kind, "quote")] = quote_column(f"{name}: quoted cost", cells, cost)
        axes = axis_keys(sheets.geographic)
        site = f.Coordinates(*(sheets.of_warehouses(kind, axis, number) for axis in axes))
        distance = lane.distance(f.distance(site, sheets.coordinates(table), sheets.geographic))
        table[plan_column(kind, "distance")] = figure(
            f"{name}: from warehouse",
            "distance",
            plan.distances * (plan.assignment >= 0),
            f.by_source(number, distance, "0") if number else distance,
        )


def _add_counted(table: Columns, is_whole: str) -> None:
    """Other sheets find only the rows that are counted."""
    numbers = table.columns["number"].values
    formula = f'IF({is_whole},"yes","no")'
    table["counted"] = Column("Counted", ["yes"] * len(numbers), ("centre",), formula, 11)
    table["key"] = step("Key", numbers, f'IF({table["counted"]}="yes",{table["number"]},"")')
