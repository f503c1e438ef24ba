"""The Warehouses sheet: a row for each warehouse of each plan."""

from engine.costing.stock.policy import StockPoint
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.numbers import Numbers
from engine.presentation.wording import site_name
from engine.scenario.scenario import Scenario
from engine.scenario.schema import RETAILER_COLUMNS, axis_keys
from engine.scenario.tables.design import Premises
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import PlanSheets, of_plan
from engine.workbook.formulas.product_sheets import ProductSheets
from engine.workbook.formulas.stored_values import warehouse_totals, warehouse_values
from engine.workbook.formulas.table_checks import check_warehouses
from engine.workbook.layout.book import Book, Sheet
from engine.workbook.layout.checks import Checks
from engine.workbook.layout.columns import Column, Columns
from engine.workbook.sheets.lanes import Lane, inbound_cells, lane, only_supplier, quote_column
from engine.workbook.sheets.suppliers import NUMBER_HEADER

# The columns from which a network reopens, beside its coordinates.
WAREHOUSE_HEADERS = {
    "plan": "Plan",
    "number": NUMBER_HEADER,
    "site": "At site No.",
    "retailer": "At retailer No.",
    "name": "Your name for it",
}
_SITES_ARE_FIXED = (
    "Sites are fixed values. After changing an input, open this workbook in Depotwise to move them."
)


def write_warehouses(
    book: Book, sheet: Sheet, sheets: PlanSheets, checks: Checks, numbers: Numbers
) -> None:
    table = sheets.warehouses
    table.introduce(book, sheet, _SITES_ARE_FIXED)
    if not isinstance(sheets, ProductSheets):  # whose other tables needed the sites first
        add_sites(sheets, numbers)
    _add_figures(sheets)
    if sheets.sourced:
        _add_premises(sheets)
        _add_loading(sheets)
    table.write(book, sheet)
    check_warehouses(checks, sheets)
    checks.strike_if_spoiled(sheet, table.cells_from("count"))


def add_sites(sheets: PlanSheets, numbers: Numbers) -> None:
    table, rows = sheets.warehouses, sheets.warehouse_rows
    names = [site_name(sheets.scenario, row.warehouse, numbers) for row in rows]
    table["plan"] = Column(
        WAREHOUSE_HEADERS["plan"], [PLAN_NAMES[row.kind] for row in rows], (), width=19
    )
    table["number"] = Column(NUMBER_HEADER, [row.number for row in rows], ("centre",), width=7)
    table["where"] = Column("Where", names, (), width=34)
    for axis, key in enumerate(axis_keys(sheets.geographic)):
        values = [row.warehouse.point[axis] for row in rows]
        table[key] = Column(RETAILER_COLUMNS[key].in_report, values, ("coordinate",))


def _add_premises(sheets: PlanSheets) -> None:
    table = sheets.warehouses
    placed = [(sheets.plans[row.kind], row.position) for row in sheets.warehouse_rows]
    premises = [plan.premises[position] for plan, position in placed]
    for key, rows in (
        ("site", [each.own_site for each in premises]),
        ("retailer", [each.retailer for each in premises]),
    ):
        numbers = [None if row is None else row + 1 for row in rows]
        table[key] = Column(WAREHOUSE_HEADERS[key], numbers, ("centre",), width=10)
    names = [plan.design.sites[position].name for plan, position in placed]
    table["name"] = Column(WAREHOUSE_HEADERS["name"], names, ("typed",), width=20)


def _add_loading(sheets: PlanSheets) -> None:
    table, rows = sheets.warehouses, sheets.warehouse_rows
    warehouses = [row.warehouse for row in rows]
    load: str | list[str] = table["mean"]
    if isinstance(sheets, ProductSheets):
        load = [of_plan(sheets.stock, r.kind, "load", number=table["number"]) for r in rows]
    table["load"] = Column("Load", [each.load for each in warehouses], ("fine",), load)
    capacities = ["" if each.capacity is None else each.capacity for each in warehouses]
    capacity = _site_term(sheets, "capacity", f.own_or("capacity", '""'))
    table["capacity"] = Column("Capacity", capacities, ("fine",), capacity)
    uses = [each.load / each.capacity if each.capacity else "" for each in warehouses]
    use = f.use_of_capacity(table["load"], table["capacity"])
    table["use"] = Column("Capacity used", uses, ("percent",), use)
    costs = [sheets.plans[row.kind].premises[row.position].handling_cost for row in rows]
    cost = _site_term(sheets, "handling_cost", "handling_cost")
    table["handling_cost"] = Column("Handling per unit of load", costs, ("number",), cost)
    handling = f.handling(table["handling_cost"], table["load"])
    table["handling"] = Column("Handling", [w.handling for w in warehouses], ("cents",), handling)


def _site_term(sheets: PlanSheets, key: str, usual: str) -> str:
    """The formula for a figure of a row's own site, or the `usual` one if it states none."""
    if key not in sheets.sites.columns:
        return usual
    whole, site = sheets.sites.whole, sheets.warehouses["site"]
    return f"IFERROR(AVERAGEIFS({whole(key)},{whole('number')},N({site})),{usual})"


def _own_costs(table: Columns) -> str:
    return f"({f.total(filter(None, [table['opening'], table.if_planned('handling')]))})"


def _inbound_lane(sheets: PlanSheets) -> Lane:
    site = sheets.warehouses.if_planned("site")
    return lane(sheets, supplier=only_supplier(sheets), site=f"N({site})")


def _add_figures(sheets: PlanSheets) -> None:
    table, rows = sheets.warehouses, sheets.warehouse_rows
    if isinstance(sheets, ProductSheets):
        shared, own = {}, [_totals_formulas(sheets, row.kind) for row in rows]
        values = [warehouse_totals(sheets.plans[row.kind], row.position) for row in rows]
    else:
        shared = _shared_formulas(sheets)
        own = [_pool_formulas(sheets, row.kind, shared) for row in rows]
        values = [warehouse_values(sheets.result, sheets.plans[r.kind], r.position) for r in rows]
        if sheets.scenario.quotes:
            cells, cost = inbound_cells(sheets)[0], _inbound_lane(sheets).cost()
            table["quote"] = quote_column("Quoted cost", cells, cost)
    for row, formulas in zip(rows, own, strict=True):
        premises = sheets.plans[row.kind].premises[row.position]
        formulas["count"] = f"COUNTIFS({sheets.served(row.kind, table['number'])})"
        formulas["opening"] = _opening_cost(sheets.scenario, premises)
    for key in sheets.warehouse_figures:
        heading, style = sheets.looks[key]
        formula = [each[key] for each in own] if key in own[0] else shared[key]
        width = 17 if style == "cents" or sheets.scenario.products else 13
        table[key] = Column(heading, [v[key] for v in values], (style,), formula, width)


def _totals_formulas(sheets: ProductSheets, kind: PlanKind) -> dict[str, str]:
    """The formulas for listed products, which add up a warehouse's rows on Stock."""
    table = sheets.warehouses
    summed = {
        key: of_plan(sheets.stock, kind, key, number=table["number"])
        for key in filter(sheets.stock.if_planned, ("mean", "order", "short", "freight", "margin"))
    }
    costs = table["freight"], _own_costs(table)
    return summed | {"net": f.net(sheets.sign, summed.get("margin", ""), *costs)}


def _shared_formulas(sheets: PlanSheets) -> dict[str, str]:
    """The formulas that are the same in every row."""
    table, product, point = sheets.warehouses, sheets.product, StockPoint.WAREHOUSE
    cell = sheets.stock_cells(table, point)
    route = sheets.route("inbound", table["distance"], table.if_planned("quote"))
    unit_freight = sheets.tariffs["inbound"].marginal_formula(route, "1")
    freight = sheets.freight("inbound", route, sheets.policy.shipped_formula(cell))
    margin = sheets.margin(point, product, cell)
    measured = f.distance(sheets.supplier, sheets.coordinates(table), sheets.geographic)
    formulas = sheets.stock_formulas(point, product, cell, unit_freight) | {
        "distance": _inbound_lane(sheets).distance(measured),
        "freight": f.unless_idle(table["count"], freight),
        "net": f.net(sheets.sign, margin, table["freight"], _own_costs(table)),
    }
    if sheets.has_shortages:
        formulas["out"] = f.retailers_out(table["count"], table["chance"])
    return formulas


def _pool_formulas(sheets: PlanSheets, kind: PlanKind, shared: dict[str, str]) -> dict[str, str]:
    """The formulas that depend on the row's plan. An empty formula leaves the engine's value."""
    table = sheets.warehouses
    formulas = sheets.pool_formulas(
        table, sheets.product, lambda key: sheets.delivered(kind, key, table["number"])
    )
    if sheets.result.q_search is not None:  # whose order is a step, which no formula gives
        formulas["order"] = "" if kind is PlanKind.WAREHOUSE else shared["order"]
    return formulas


def _opening_cost(scenario: Scenario, premises: Premises) -> str:
    """The input that gives a warehouse's opening cost, or nothing if its own site sets that."""
    if premises.own_site is not None:
        site = scenario.sites[premises.own_site]
        return "opening_cost" if site.opening_cost is None and not site.existing else ""
    if premises.retailer is not None:
        return f.own_or("opening_cost_at_retailer", "opening_cost")
    return "opening_cost"
