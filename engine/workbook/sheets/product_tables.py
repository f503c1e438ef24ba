"""Writing the tables of a report with listed products, and what must stay true of them."""

from collections.abc import Mapping

from engine.monitor import Monitor
from engine.presentation.numbers import Numbers
from engine.scenario.schema import PRODUCT_COLUMNS, axis_keys
from engine.workbook.formulas.model import shapes_in_use, total
from engine.workbook.formulas.plan_sheets import (
    RETAILERS,
    WAREHOUSES,
    counted,
    of_plan,
    plan_column,
    plan_rows,
)
from engine.workbook.formulas.product_sheets import (
    DEMAND,
    INBOUND,
    PRODUCTS,
    RESULTS,
    STOCK,
    ProductSheets,
)
from engine.workbook.formulas.stored_values import direct_values
from engine.workbook.formulas.table_checks import check_deliveries, has_figures, rest_is_totals
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.checks import ENTRIES, PRODUCT_KEYS, Checks, address, near, no_repeats
from engine.workbook.layout.columns import Columns
from engine.workbook.sheets.demand import add_demand
from engine.workbook.sheets.inputs import NO_STOCK, SHAPE_CHANGED
from engine.workbook.sheets.products import add_products, add_retailers, offer_choices
from engine.workbook.sheets.results import add_results
from engine.workbook.sheets.sourcing_columns import check_sources
from engine.workbook.sheets.stock import add_stock
from engine.workbook.sheets.warehouses import add_sites, write_warehouses

_NOTES = {
    PRODUCTS: "An empty cell means the value on the Inputs sheet.",
    DEMAND: "The two numbers say whose demand a row is; the names are labels. The Direct columns "
    "apply in every plan that ships the row direct.",
    STOCK: "Each warehouse's order of each product. One that always goes direct has none.",
    RESULTS: "Each product under each plan. Products share a lane's charge by expected load.",
}
_YEARLY_NOTES = _NOTES | {
    STOCK: "Each warehouse's stock of each product, in units. One that goes direct has none.",
    INBOUND: "Each warehouse's inbound freight on each product. One that goes direct has none.",
}
_OR_REOPEN = "or open this workbook in Depotwise."


def write_product_tables(
    book: Book,
    pages: Mapping[str, Sheet],
    sheets: ProductSheets,
    checks: Checks,
    numbers: Numbers,
    monitor: Monitor,
) -> None:
    scenario, direct = sheets.scenario, direct_values(sheets.result.problem)
    add_sites(sheets, numbers)
    add_products(sheets)
    add_retailers(sheets)
    count = f"COUNTIFS({counted(sheets.products)})"
    product_count = address(*checks.helper(count, len(scenario.products)))
    add_demand(sheets, direct, product_count)
    add_stock(sheets, numbers)
    add_results(sheets, direct)
    notes = _YEARLY_NOTES if scenario.all_year else _NOTES
    for table in (sheets.products, sheets.retailers, sheets.demand, sheets.stock, sheets.results):
        sheet = pages[table.sheet_name]
        if table.top:
            table.introduce(book, sheet, notes[table.sheet_name])
        table.write(book, sheet, monitor if table is sheets.demand else monitor.quiet())
    for table, first in (
        (sheets.demand, "yearly_mean" if scenario.all_year else "order"),
        (sheets.stock, "mean"),
        (sheets.results, "profit"),
    ):
        checks.strike_if_spoiled(pages[table.sheet_name], table.cells_from(first))
    offer_choices(pages[PRODUCTS], sheets.products)
    checks.record(ENTRIES + PRODUCTS, len(scenario.products))
    if scenario.format > 2:
        keys = [key for key in PRODUCT_COLUMNS if key in sheets.products.columns]
        checks.record(PRODUCT_KEYS, " ".join(keys))
    checks.record(ENTRIES + RETAILERS, len(scenario.retailers))
    check_sources(checks, sheets)
    check_deliveries(checks, sheets)
    _check_inputs(checks, sheets)
    write_warehouses(book, pages[WAREHOUSES], sheets, checks, numbers)
    _check_figures(checks, sheets, product_count)


def _is_whole(table: Columns, needed: tuple[str, ...]) -> list[str]:
    return [
        *(rest_is_totals(table, key, by_name=True) for key in needed),
        no_repeats(table.whole("key")),
        *has_figures(table, counted(table)),
    ]


def _check_inputs(checks: Checks, sheets: ProductSheets) -> None:
    products, retailers, demand = sheets.products, sheets.retailers, sheets.demand
    checks.require(
        _is_whole(products, ("number", "size")),
        f"a row on {PRODUCTS} lacks its own No., a listed supplier or its formulas, or has a "
        f"value that cannot be used. Correct it, {_OR_REOPEN}",
    )
    if sheets.has_stock:
        listed, shape = counted(products), products.whole("used.distribution")
        priced = (f'COUNTIFS({listed},{shape},"{name}")' for name in shapes_in_use(sheets.scenario))
        checks.require([f"{total(priced)}=COUNTIFS({listed})"], SHAPE_CHANGED)
    else:
        checks.require([f"SUM({products.whole('used.unit_cost')})=0"], NO_STOCK)
    # A total that was filled across the No. column has the highest, and no demand.
    beyond = f'{retailers.whole("number")},">"&MAX({demand.whole("retailer")})'
    checks.require(
        [
            *_is_whole(retailers, ("number", *axis_keys(sheets.geographic))),
            f"COUNTIFS({counted(retailers)},{beyond})=0",
        ],
        f"a row on {RETAILERS} lacks its own No., a place, its formulas or rows on {DEMAND}. "
        f"Complete it, {_OR_REOPEN}",
    )
    checks.require(
        _is_whole(demand, ("retailer", "product", "mean")),
        f"a row on {DEMAND} is incomplete, is there twice, or has the No. of a retailer or "
        f"product that is not listed. Correct it, {_OR_REOPEN}",
    )


def _check_figures(checks: Checks, sheets: ProductSheets, product_count: str) -> None:
    """Each plan must have every product once on Results, and once for each warehouse on Stock."""
    all_numbers = f"SUMIFS({sheets.products.whole('number')},{counted(sheets.products)})"
    for table in (sheets.stock, sheets.results):
        conditions = []
        for kind in sheets.plans if table is sheets.results else sheets.with_warehouses:
            times, served = 1, {}
            if table is sheets.stock:
                times = len(sheets.plans[kind].warehouses)
                served = {plan_column(kind, "source"): '">0"'}
            conditions += [
                *has_figures(table, plan_rows(table, kind)),
                f"COUNTIFS({plan_rows(table, kind)})={times}*{product_count}",
                f"{of_plan(table, kind, 'product')}={times}*{all_numbers}",
                near(of_plan(table, kind, "mean"), sheets.of_demand(sheets.priced("mean"), served)),
            ]
        checks.require(
            conditions,
            f"a product's row on {table.sheet_name} is missing, repeated or in error. Undo that, "
            f"{_OR_REOPEN}",
        )
