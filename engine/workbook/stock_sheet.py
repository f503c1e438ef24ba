"""The Stock sheet: a row for each product in each warehouse of each plan."""

import numpy as np

from engine.model.kinds import PlanKind
from engine.model.schema import axis_keys
from engine.presentation.numbers import Numbers
from engine.presentation.wording import PLAN_NAMES, site_name
from engine.workbook import formulas as f
from engine.workbook.columns import Column, Columns
from engine.workbook.demand_sheet import DEMAND_HEADERS, SEASON, season_formulas
from engine.workbook.plan_sheets import plan_column
from engine.workbook.product_sheets import ProductSheets, figure, row_of, step
from engine.workbook.product_values import stock_values

_FIGURES = {
    "mean": ("Demand", "fine"),
    "sd": ("Pooled deviation", "fine"),
    **SEASON,
    "freight": ("Inbound freight", "cents"),
}
_STEPS = {"load": "Expected load", "margin": "Margin", "out": "Retailers expected to run out"}


def add_every_product(sheets: ProductSheets, table: Columns, times: int) -> None:
    """The columns that list the products, so many times over."""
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
    table.plan(*_FIGURES, *_STEPS)
    suppliers = [product.supplier + 1 for product in products] * len(names)
    table["supplier"] = step("Supplier", suppliers, sheets.of_product(table, "supplier"))
    values = [stock_values(sheets.plans[kind]) for kind in sheets.with_warehouses]
    formulas = {kind: _formulas(sheets, kind) for kind in sheets.with_warehouses}
    for key in (*_FIGURES, *_STEPS):
        column = np.hstack([each[key] for each in values]).T
        by_row = [formulas[row.kind][key] for row in rows]
        if key in _STEPS:
            table[key] = step(_STEPS[key], column, by_row)
        else:
            table[key] = figure(*_FIGURES[key], column, by_row)


def _formulas(sheets: ProductSheets, kind: PlanKind) -> dict[str, str]:
    """An empty one leaves a fixed value."""
    table, product = sheets.stock, sheets.product_in(sheets.stock)
    number, demand = table["number"], f.Demand(table["mean"], table["sd"])
    served = {"product": table["product"], plan_column(kind, "source"): number}

    def summed(column: str) -> str:
        return sheets.of_demand(column, served)

    site = (sheets.of_warehouses(kind, axis, number) for axis in axis_keys(sheets.geographic))
    charge = f.lane_charge("inbound_fixed", "inbound_rate", table["distance"])
    lane_load = sheets.of_plan(table, kind, "load", number=number, supplier=table["supplier"])
    selling = sheets.demand_rows(served | {"mean": '">0"'})
    formulas = season_formulas(sheets, table, "inbound_rate") | {
        "mean": summed("mean"),
        "sd": f.pooled_sd(product, summed("variance"), summed("sd")),
        "least_order": f.pooled_least_order(product, demand, summed("least_order")),
        "distance": f.distance(product.supplier, f.Coordinates(*site), sheets.geographic),
        "load": f"{sheets.of_product(table, 'size')}*{demand.mean}",
        "charge": f.share_of_charge(charge, table["load"], lane_load),
        "freight": f.total([table["load_freight"], table["charge"]]),
        "margin": f.margin(product, demand.mean, table["order"], table["short"]),
        "out": f.retailers_out(f"COUNTIFS({selling})", table["chance"]),
    }
    if kind is PlanKind.WAREHOUSE and sheets.result.q_search is not None:
        formulas["order"] = ""  # one of Q-search's steps, which no formula gives
    return formulas
