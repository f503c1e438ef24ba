"""The Retailers sheet: each retailer's inputs, and its figures under every plan."""

import numpy as np

from engine.costing.stock.policy import ProductCells, StockPoint
from engine.monitor import Monitor
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.scenario.schema import RETAILER_COLUMNS
from engine.scenario.tables.retailers import Retailers
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import (
    PlanSheets,
    add_counted,
    direct_column,
    plan_column,
    store_column,
)
from engine.workbook.formulas.stored_values import retailer_values, store_values
from engine.workbook.formulas.table_checks import check_retailers
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.checks import TOTAL_DEMAND, Checks
from engine.workbook.layout.columns import Column, Columns, hide_idle, input_column
from engine.workbook.sheets.history import add_history_numbers
from engine.workbook.sheets.lanes import Lane, lane, only_supplier, quote_cells, quote_column
from engine.workbook.sheets.sourcing_columns import add_assignment, add_sources, check_sources
from engine.workbook.sheets.suppliers import NUMBER_HEADER

# The heading and style of those of a plan's columns that differ from a warehouse's.
_LOOKS = {"distance": ("distance", "distance"), "freight": ("freight", "cents")}


def write_retailers(
    book: Book, sheet: Sheet, sheets: PlanSheets, checks: Checks, monitor: Monitor
) -> None:
    table, retailers = sheets.retailers, sheets.scenario.retailers
    _add_inputs(sheets)
    _add_direct(sheets)
    add_store_stock(sheets, table, sheets.product)
    for kind in sheets.with_warehouses:
        _add_deliveries(sheets, kind)
    add_history_numbers(table, sheets.scenario)
    table.write(book, sheet, monitor)
    total_demand = float(retailers["mean"].sum())
    checks.record(TOTAL_DEMAND, total_demand)
    check_sources(checks, sheets)
    check_retailers(checks, sheets, total_demand)
    checks.strike_if_spoiled(sheet, table.cells_from(sheets.derived_keys[0]))


def add_labels(table: Columns, retailers: Retailers) -> None:
    for key in retailers.labels:
        width = 12 if key == "id" else 18
        table[key] = input_column(RETAILER_COLUMNS[key], retailers[key].tolist(), width)


def _add_inputs(sheets: PlanSheets) -> None:
    table, retailers = sheets.retailers, sheets.scenario.retailers
    for key in sheets.retailer_keys:
        width = 30 if key == "name" else 12
        table[key] = input_column(RETAILER_COLUMNS[key], retailers[key].tolist(), width)
    hide_idle(table, RETAILER_COLUMNS, sheets.scenario)
    add_labels(table, retailers)
    add_sources(sheets)
    if sheets.sourced:
        table["number"] = Column(NUMBER_HEADER, range(1, len(retailers) + 1), ("input",), width=8)
    needed = (*sheets.coordinates(table), table["mean"], *[table["sd"]] * sheets.has_stock)
    add_counted(table, f"COUNT({','.join(needed)})={len(needed)}")


def _add_direct(sheets: PlanSheets) -> None:
    table, values = sheets.retailers, retailer_values(sheets.result, PlanKind.DIRECT)
    for key, formula in sheets.derived_formulas(table, sheets.product).items():
        heading, style = sheets.looks[key]
        table[key] = Column(heading, values[key], (style,), formula)
    if sheets.scenario.quotes:
        cells, formula = _direct_quotes(sheets), _direct_lane(sheets).cost()
        table[direct_column("quote")] = quote_column("Direct: quoted cost", cells, formula)
    for part, formula in _direct_formulas(sheets).items():
        table[direct_column(part)] = _part(sheets, "Direct", part, values[part], formula)


def add_store_stock(sheets: PlanSheets, table: Columns, product: ProductCells) -> None:
    """Add the stock that a store keeps behind a warehouse, which is the same in every plan."""
    point, values = StockPoint.STORE, store_values(sheets.result.problem)
    cell = sheets.stock_cells(table, point, store_column)
    for key, formula in sheets.stock_formulas(point, product, cell).items():
        (heading, style), cells = sheets.looks[key], values[key].T.ravel().tolist()
        heading = f"Behind a warehouse: {heading.lower()}"
        table[store_column(key)] = Column(heading, cells, (style,), formula, 21)


def _direct_lane(sheets: PlanSheets) -> Lane:
    number = sheets.retailers.if_planned("number")
    return lane(sheets, supplier=only_supplier(sheets), retailer=number)


def _direct_quotes(sheets: PlanSheets) -> np.ndarray:
    lanes = sheets.result.problem.lanes
    return quote_cells(lanes.direct_quotes, lanes.supplier_distance.shape)[0, :]


def delivery_lane(sheets: PlanSheets, kind: PlanKind, number: str) -> Lane:
    """Return the lane to a row's retailer from the plan's warehouse of that number."""
    if not sheets.scenario.quotes:
        return lane(sheets)
    site = sheets.of_warehouses(kind, "site", number)
    return lane(sheets, site=site, retailer=sheets.retailers["number"])


def delivery_distance(sheets: PlanSheets, kind: PlanKind, number: str) -> str:
    """Return the formula for the length of a `delivery_lane`."""
    ends = sheets.site_of(kind, number), sheets.coordinates(sheets.retailers)
    return delivery_lane(sheets, kind, number).distance(f.distance(*ends, sheets.geographic))


def _direct_formulas(sheets: PlanSheets) -> dict[str, str]:
    table, product, point = sheets.retailers, sheets.product, StockPoint.DIRECT
    cell = sheets.stock_cells(table, point, direct_column)
    quote = table.if_planned(direct_column("quote"))
    route = sheets.route("direct", cell("distance"), quote, table.__getitem__)
    unit_freight = sheets.tariffs["direct"].marginal_formula(route, "1")
    margin = sheets.margin(point, product, cell)
    measured = f.distance(sheets.supplier, sheets.coordinates(table), sheets.geographic)
    return sheets.stock_formulas(point, product, cell, unit_freight) | {
        "distance": _direct_lane(sheets).distance(measured),
        "freight": sheets.freight("direct", route, sheets.policy.shipped_formula(cell)),
        "profit": f.net(sheets.sign, margin, cell("freight"), _fixed_cost(table)),
    }


def _add_deliveries(sheets: PlanSheets, kind: PlanKind) -> None:
    table, values, name = sheets.retailers, retailer_values(sheets.result, kind), PLAN_NAMES[kind]
    number, plan = add_assignment(sheets, kind), sheets.plans[kind]
    if sheets.scenario.quotes:
        cells = quote_cells(plan.outbound_quotes, plan.assignment.shape)
        cells = np.where(plan.assignment >= 0, cells, _direct_quotes(sheets))
        cost = delivery_lane(sheets, kind, number).cost()
        cost = f.by_source(number, cost, table[direct_column("quote")])
        table[plan_column(kind, "quote")] = quote_column(f"{name}: quoted cost", cells, cost)
    for part, served in _delivery_formulas(sheets, kind, number).items():
        formula = f.by_source(number, served, table[direct_column(part)])
        table[plan_column(kind, part)] = _part(sheets, name, part, values[part], formula)


def _delivery_formulas(sheets: PlanSheets, kind: PlanKind, number: str) -> dict[str, str]:
    """Return a delivery's formulas. `number` is the cell that names its warehouse, if any."""

    def warehouse(column: str) -> str:
        return sheets.of_warehouses(kind, column, number)

    table, point = sheets.retailers, StockPoint.STORE
    mean = table[sheets.priced("mean")]
    in_store = sheets.margin(point, sheets.product, sheets.stock_cells(table, point, store_column))
    share = f.share_of_warehouse(warehouse("net"), mean, warehouse("mean"), warehouse("count"))
    quote = table.if_planned(plan_column(kind, "quote"))
    route = sheets.route("outbound", table[plan_column(kind, "distance")], quote, table.__getitem__)
    costs = table[plan_column(kind, "freight")], _fixed_cost(table)
    formulas = {
        "order": mean,
        "distance": delivery_distance(sheets, kind, number),
        "freight": sheets.freight("outbound", route, mean),
        "profit": f.net(sheets.sign, f.total([share, in_store]), *costs),
    }
    return {key: formulas[key] for key in sheets.delivery_keys}


def _part(
    sheets: PlanSheets, plan_name: str, part: str, values: list[float], formula: str
) -> Column:
    heading, style = (sheets.looks | _LOOKS | {"profit": (sheets.words.noun, "cents")})[part]
    return Column(f"{plan_name}: {heading.lower()}", values, (style,), formula, 15)


def _fixed_cost(table: Columns) -> str:
    return f.own_or(table["fixed_cost"], "retailer_fixed_cost")
