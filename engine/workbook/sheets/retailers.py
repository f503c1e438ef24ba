"""The Retailers sheet: each retailer's inputs, and its figures under every plan."""

import numpy as np

from engine.costing.freight.tariff import LaneCells
from engine.costing.stock.policy import StockPoint
from engine.monitor import Monitor
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.scenario.schema import RETAILER_COLUMNS
from engine.scenario.tables.retailers import Retailers
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import PlanSheets, add_counted, direct_column, plan_column
from engine.workbook.formulas.stored_values import retailer_values
from engine.workbook.formulas.table_checks import check_retailers
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.checks import TOTAL_DEMAND, Checks
from engine.workbook.layout.columns import Column, Columns, hide_idle, input_column
from engine.workbook.sheets.history import add_history_numbers
from engine.workbook.sheets.lanes import Lane, lane, only_supplier, quote_cells, quote_column
from engine.workbook.sheets.sourcing_columns import add_assignment, add_sources, check_sources
from engine.workbook.sheets.suppliers import NUMBER_HEADER

# The heading and style of those of a plan's columns that differ from a warehouse's.
_LOOKS = {
    "distance": ("distance", "distance"),
    "freight": ("freight", "cents"),
    "profit": ("profit", "cents"),
}
_COLUMNS_ON_A_PAGE = 13


def write_retailers(
    book: Book, sheet: Sheet, sheets: PlanSheets, checks: Checks, monitor: Monitor
) -> None:
    table, retailers = sheets.retailers, sheets.scenario.retailers
    _add_inputs(sheets)
    _add_direct(sheets)
    for kind in sheets.with_warehouses:
        _add_deliveries(sheets, kind)
    add_history_numbers(table, sheets.scenario)
    table.write(book, sheet, monitor)
    sheet.fit_to_pages(len(table.columns) // _COLUMNS_ON_A_PAGE + 1, 0)
    sheet.repeat_columns(0)
    total_demand = float(retailers["mean"].sum())
    checks.record(TOTAL_DEMAND, total_demand)
    check_sources(checks, sheets)
    check_retailers(checks, sheets, total_demand)
    checks.strike_if_spoiled(sheet, table.cells_from("variance"))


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
    needed = (*sheets.coordinates(table), table["mean"], table["sd"])
    add_counted(table, f"COUNT({','.join(needed)})={len(needed)}")


def _add_direct(sheets: PlanSheets) -> None:
    table, values = sheets.retailers, retailer_values(sheets.result, PlanKind.DIRECT)
    least_order = sheets.policy.least_order_formula(sheets.product, table["mean"], table["sd"])
    table["variance"] = Column("Variance", values["variance"], ("units",), f.variance(table["sd"]))
    table["least_order"] = Column("Least order", values["least_order"], ("fine",), least_order)
    if sheets.scenario.quotes:
        cells, formula = _direct_quotes(sheets), _direct_lane(sheets).cost()
        table[direct_column("quote")] = quote_column("Direct: quoted cost", cells, formula)
    for part, formula in _direct_formulas(sheets).items():
        table[direct_column(part)] = _part(sheets, "Direct", part, values[part], formula)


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
    table, product, policy = sheets.retailers, sheets.product, sheets.policy

    def cell(key: str) -> str:
        return table.if_planned(direct_column(key)) or table[key]

    fixed, rate = _own(table, "direct_fixed"), _own(table, "direct_rate")
    route = LaneCells(fixed, rate, cell("distance"), table.if_planned(direct_column("quote")))
    tariff = sheets.tariffs["direct"]
    unit_freight = tariff.marginal_formula(route, "1")
    measured = f.distance(sheets.supplier, sheets.coordinates(table), sheets.geographic)
    return policy.stock_formulas(StockPoint.DIRECT, product, cell, unit_freight) | {
        "distance": _direct_lane(sheets).distance(measured),
        "freight": tariff.cost_formula(route, policy.shipped_formula(cell)),
        "profit": f.net(policy.margin_formula(product, cell), cell("freight"), _fixed_cost(table)),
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

    table = sheets.retailers
    fixed, rate, mean = _own(table, "outbound_fixed"), _own(table, "outbound_rate"), table["mean"]
    share = f.share_of_warehouse(warehouse("net"), mean, warehouse("mean"), warehouse("count"))
    quote = table.if_planned(plan_column(kind, "quote"))
    route = LaneCells(fixed, rate, table[plan_column(kind, "distance")], quote)
    return {
        "order": mean,
        "distance": delivery_distance(sheets, kind, number),
        "freight": sheets.tariffs["outbound"].cost_formula(route, mean),
        "profit": f.net(share, table[plan_column(kind, "freight")], _fixed_cost(table)),
    }


def _part(
    sheets: PlanSheets, plan_name: str, part: str, values: list[float], formula: str
) -> Column:
    heading, style = _LOOKS.get(part) or sheets.looks[part]
    return Column(f"{plan_name}: {heading.lower()}", values, (style,), formula, 15)


def _own(table: Columns, key: str) -> str:
    """The retailer's own value, or else the input of the same name."""
    return f.own_or(table[key], key)


def _fixed_cost(table: Columns) -> str:
    return f.own_or(table["fixed_cost"], "retailer_fixed_cost")
