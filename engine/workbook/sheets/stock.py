"""The Stock sheet: a row for each product in each warehouse of each plan."""

import numpy as np

from engine.costing.stock.policy import StockPoint
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.numbers import Numbers
from engine.presentation.wording import site_name
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import of_plan, plan_column
from engine.workbook.formulas.product_sheets import ProductSheets, figure, row_of, step
from engine.workbook.formulas.stored_values import stock_values
from engine.workbook.layout.columns import Column, Columns
from engine.workbook.sheets.demand import DEMAND_HEADERS, supply_columns, supply_formulas
from engine.workbook.sheets.lanes import Lane, inbound_cells, lane, quote_column

_STEPS = {
    "load": "Expected load",
    "margin": "Margin",
    "out": "Retailers expected to run out",
    "handling": "Handling",
}


def add_every_product(sheets: ProductSheets, table: Columns, times: int) -> None:
    """Add the columns that list the products, so many `times` over."""
    names = [product.name for product in sheets.scenario.products]
    numbers = list(range(1, len(names) + 1)) * times
    table["product_name"] = Column(DEMAND_HEADERS["product_name"], names * times, (), width=24)
    table["product"] = Column(DEMAND_HEADERS["product"], numbers, ("units",), width=10)
    rows = np.array(numbers) + sheets.products.top + 1
    table["product_row"] = step("Row of product", rows, row_of(sheets.products, table["product"]))


def add_stock(sheets: ProductSheets, numbers: Numbers) -> None:
    table, products = sheets.stock, sheets.scenario.product_terms
    rows = [row for row in sheets.warehouse_rows for _ in products]
    names = [site_name(sheets.scenario, row.warehouse, numbers) for row in sheets.warehouse_rows]
    table["plan"] = Column("Plan", [PLAN_NAMES[row.kind] for row in rows], (), width=19)
    table["number"] = Column("Warehouse No.", [row.number for row in rows], ("centre",))
    table["where"] = Column("Where", [name for name in names for _ in products], (), width=38)
    add_every_product(sheets, table, len(names))
    pool = [key for key in sheets.pool_keys if key != "least_order"]
    figures = (*pool, *supply_columns(sheets, StockPoint.WAREHOUSE), "freight")
    wanted = {"margin": sheets.has_stock, "out": sheets.has_shortages, "handling": sheets.sourced}
    steps = {key: heading for key, heading in _STEPS.items() if wanted.get(key, True)}
    table.plan(*figures, *steps)
    suppliers = [product.supplier + 1 for product in products] * len(names)
    table["supplier"] = step("Supplier", suppliers, sheets.of_product(table, "supplier"))
    if sheets.scenario.quotes:
        cells = inbound_cells(sheets)[sheets.result.problem.assortment.supplier].T
        costs = [_inbound_lane(sheets, row.kind).cost() for row in rows]
        table["quote"] = quote_column("Quoted cost", cells, costs)
    values = [stock_values(sheets.plans[kind]) for kind in sheets.with_warehouses]
    formulas = {kind: _formulas(sheets, kind) for kind in sheets.with_warehouses}
    for key in (*figures, *steps):
        column = np.hstack([each[key] for each in values]).T
        by_row = [formulas[row.kind][key] for row in rows]
        if key in steps:
            table[key] = step(steps[key], column, by_row)
        else:
            table[key] = figure(*sheets.looks[key], column, by_row)


def _inbound_lane(sheets: ProductSheets, kind: PlanKind) -> Lane:
    if not sheets.scenario.quotes:
        return lane(sheets)
    site = sheets.of_warehouses(kind, "site", sheets.stock["number"])
    return lane(sheets, supplier=sheets.stock["supplier"], site=site)


def _formulas(sheets: ProductSheets, kind: PlanKind) -> dict[str, str]:
    """The formula of each column in a plan's rows. An empty formula leaves the engine's value."""
    table, product = sheets.stock, sheets.product_in(sheets.stock)
    number, point = table["number"], StockPoint.WAREHOUSE
    served = {"product": table["product"], plan_column(kind, "source"): number}
    site = sheets.site_of(kind, number)
    measured = f.distance(sheets.supplier_in(table), site, sheets.geographic)
    route = sheets.route("inbound", table["distance"], table.if_planned("quote"))
    lane_load = of_plan(table, kind, "load", number=number, supplier=table["supplier"])
    formulas = supply_formulas(sheets, table, point, route, lane_load) | {
        **sheets.pool_formulas(table, product, lambda column: sheets.of_demand(column, served)),
        "distance": _inbound_lane(sheets, kind).distance(measured),
        "load": f"{sheets.of_product(table, 'size')}*{table['mean']}",
        "freight": f.total([table["load_freight"], table["charge"]]),
        "margin": sheets.margin(point, product, sheets.stock_cells(table, point)),
    }
    if sheets.has_shortages:
        selling = sheets.demand_rows(served | {"mean": '">0"'})
        formulas["out"] = f.retailers_out(f"COUNTIFS({selling})", table["chance"])
    if sheets.sourced:
        cost = sheets.of_warehouses(kind, "handling_cost", number)
        formulas["handling"] = f.handling(cost, table["load"])
    if kind is PlanKind.WAREHOUSE and sheets.result.q_search is not None:
        formulas["order"] = ""  # one of Q-search's steps, which no formula gives
    return formulas
