"""The Demand sheet: a row for each retailer and product, with its stock when shipped direct."""

from functools import partial

import numpy as np

from engine.costing.freight.tariff import LaneCells
from engine.costing.stock.policy import StockPoint
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.scenario.schema import MAX_RETAILERS, RETAILER_COLUMNS, axis_keys
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import add_counted, plan_column, store_column
from engine.workbook.formulas.product_sheets import ProductSheets, figure, row_of, step
from engine.workbook.formulas.stored_values import Figures, delivery_values
from engine.workbook.layout.columns import Column, Columns, demand_styles, hide_idle
from engine.workbook.sheets.lanes import lane, quote_cells, quote_column
from engine.workbook.sheets.retailers import add_store_stock

DEMAND_HEADERS = {
    "name": "Retailer",
    "product_name": "Product",
    "retailer": "Retailer No.",
    "product": "Product No.",
    "mean": RETAILER_COLUMNS["mean"].in_report,
    "sd": RETAILER_COLUMNS["sd"].in_report,
}
_LAST_ROW = 1_048_576


def supply_columns(sheets: ProductSheets, point: StockPoint) -> tuple[str, ...]:
    """The keys of the figures of a stock point that the suppliers ship to, and of its lane."""
    stock = sheets.stock_keys(point)
    first = ("order", "least_order") if sheets.has_floor else ()
    return tuple(dict.fromkeys((*first, "distance", *stock, "load_freight", "charge")))


def supply_formulas(
    sheets: ProductSheets, table: Columns, point: StockPoint, route: LaneCells, lane_load: str
) -> dict[str, str]:
    """The formulas that a retailer's stock and a warehouse's have in common.

    `lane_load` is the expected load of all the products that share the row's lane.
    """
    size, cell = sheets.of_product(table, "size"), sheets.stock_cells(table, point)
    tariff = sheets.tariffs["direct" if point is StockPoint.DIRECT else "inbound"]
    unit_freight, shipped = (
        tariff.marginal_formula(route, size),
        sheets.policy.shipped_formula(cell),
    )
    return sheets.stock_formulas(point, sheets.product_in(table), cell, unit_freight) | {
        "load_freight": tariff.share_formula(route, f"{size}*{shipped}", lane_load),
        "charge": f.share_of_charge(tariff.fee_formula(route), table["load"], lane_load),
    }


def add_demand(sheets: ProductSheets, direct: Figures, product_count: str) -> None:
    """Fill the Demand table. `product_count` is the cell that counts the products."""
    _add_inputs(sheets)
    yearly = [key for key in sheets.derived_keys if key.startswith("yearly_")]
    sheets.demand.plan(*yearly, *supply_columns(sheets, StockPoint.DIRECT))
    sheets.demand.plan(*map(store_column, sheets.stock_keys(StockPoint.STORE)))
    _add_steps(sheets, direct, product_count)
    add_store_stock(sheets, sheets.demand, sheets.product_in(sheets.demand))
    _add_direct(sheets, direct)
    for kind in sheets.with_warehouses:
        _add_deliveries(sheets, kind, direct)


def _add_inputs(sheets: ProductSheets) -> None:
    table, retailers, products = sheets.demand, sheets.scenario.retailers, sheets.scenario.products
    retailer, product = np.divmod(np.arange(retailers.means.size), len(products))
    names = {
        "name": retailers["name"][retailer].tolist(),
        "product_name": [each.name for each in products] * len(retailers),
    }
    for key, labels in names.items():
        table[key] = Column(DEMAND_HEADERS[key], labels, ("typed",), width=24)
    inputs = {
        "retailer": retailer + 1,
        "product": product + 1,
        "mean": retailers.means.T.ravel(),
        "sd": retailers.sds.T.ravel(),
    }
    for key, values in inputs.items():
        cells = values.tolist()
        table[key] = Column(DEMAND_HEADERS[key], cells, demand_styles(cells), width=11)
    hide_idle(table, RETAILER_COLUMNS, sheets.scenario)
    needed = [table[key] for key in inputs if not table.columns[key].hidden]
    add_counted(table, f"COUNT({','.join(needed)})={len(needed)}")


def _add_steps(sheets: ProductSheets, direct: Figures, product_count: str) -> None:
    table, assortment = sheets.demand, sheets.result.problem.assortment
    retailer, product = (np.array(table.columns[key].values) for key in ("retailer", "product"))
    key = f"{table['product']}*{10 * MAX_RETAILERS}+{table['retailer']}"
    table["key"] = step(
        "Key", product * 10.0 * MAX_RETAILERS + retailer, f'IF({table["counted"]}="yes",{key},"")'
    )
    for name, numbers, other in (
        ("retailer", retailer, sheets.retailers),
        ("product", product, sheets.products),
    ):
        rows = numbers + other.top + 1
        table[f"{name}_row"] = step(f"Row of {name}", rows, row_of(other, table[name]))
    # While a retailer's rows stand together, sums over them need not read the whole sheet.
    nearby = f"COUNTIFS({_same_retailer(table, product_count)})"
    reach = f"IF({nearby}={product_count},{product_count},{_LAST_ROW})"
    table["reach"] = step("Rows to search", np.full(len(retailer), assortment.count), reach)
    for name, values in (("supplier", assortment.supplier + 1), ("pooled", 1 * assortment.pooled)):
        table[name] = step(name.capitalize(), values[product - 1], sheets.of_product(table, name))
    load = f"{sheets.of_product(table, 'size')}*{table[sheets.priced('mean')]}"
    table["load"] = step("Expected load", direct["load"].T, load)
    for key, formula in sheets.derived_formulas(table, sheets.product_in(table)).items():
        heading, style = sheets.looks[key]
        if key == "variance":
            table[key] = step(heading, direct[key].T, formula)
        else:
            heading = "Direct: least order" if key == "least_order" else heading
            table[key] = figure(heading, style, direct[key].T, formula)
    delivered = sheets.result.problem.warehousing.load[retailer - 1]
    table["delivered"] = step("Load of a delivery", delivered, _lane_load(table, pooled="1"))


def _add_direct(sheets: ProductSheets, direct: Figures) -> None:
    table, point = sheets.demand, StockPoint.DIRECT
    place = f.Coordinates(*(_of_retailer(sheets, key) for key in axis_keys(sheets.geographic)))
    supplier = table["supplier"]
    route = lane(sheets, supplier=supplier, retailer=table["retailer"])
    if sheets.scenario.quotes:
        lanes, assortment = sheets.result.problem.lanes, sheets.result.problem.assortment
        cells = quote_cells(lanes.direct_quotes, lanes.supplier_distance.shape)[assortment.supplier]
        table["quote"] = quote_column("Direct: quoted cost", cells.T, route.cost())
    direct_lane = sheets.route(
        "direct", table["distance"], table.if_planned("quote"), partial(_of_retailer, sheets)
    )
    lane_load = _lane_load(table, supplier=supplier)
    formulas = supply_formulas(sheets, table, point, direct_lane, lane_load) | {
        "distance": route.distance(f.distance(sheets.supplier_in(table), place, sheets.geographic)),
    }
    for key, formula in formulas.items():
        heading, style = sheets.looks[key]
        table[key] = figure(f"Direct: {heading.lower()}", style, direct[key].T, formula)
    # Where a warehouse delivers, the lane is left to the products that always go direct, which
    # pay all its charge, and may no longer fill a truck.
    load = f"(1-{table['pooled']})*{table['load']}"
    bypassing = _lane_load(table, supplier=supplier, pooled="0")
    share = f.share_of_charge(sheets.tariffs["direct"].fee_formula(direct_lane), load, bypassing)
    table["bypass_charge"] = step("Lane charge past a warehouse", direct["bypass_charge"].T, share)
    freight = supply_formulas(sheets, table, point, direct_lane, bypassing)["load_freight"]
    freight = f.by_source(table["pooled"], "0", freight)
    table["bypass_freight"] = step("Freight past a warehouse", direct["bypass_freight"].T, freight)


def _add_deliveries(sheets: ProductSheets, kind: PlanKind, direct: Figures) -> None:
    table, name = sheets.demand, PLAN_NAMES[kind]
    values, source = delivery_values(sheets.plans[kind], direct), plan_column(kind, "source")
    number = _of_retailer(sheets, plan_column(kind, "number")) if kind.mixes_sources else "1"
    heading, formula = f"{name}: warehouse (0 is direct)", f"{number}*{table['pooled']}"
    table[source] = figure(heading, "units", values["source"].T, formula)
    distance, load = _of_retailer(sheets, plan_column(kind, "distance")), table["load"]
    quote = _of_retailer(sheets, plan_column(kind, "quote")) if sheets.scenario.quotes else ""
    route = sheets.route("outbound", distance, quote, partial(_of_retailer, sheets))
    tariff = sheets.tariffs["outbound"]
    charge = f.share_of_charge(tariff.fee_formula(route), load, table["delivered"])
    freight = tariff.share_formula(route, load, table["delivered"])
    formulas = {
        "last_leg": f.by_source(table[source], distance, table["distance"]),
        "direct_charge": f.by_source(number, table["bypass_charge"], table["charge"]),
        "direct_freight": f.by_source(number, table["bypass_freight"], table["load_freight"]),
        "delivery_charge": f.by_source(table[source], charge, "0"),
        "delivery_freight": f.by_source(table[source], freight, "0"),
    }
    for key, formula in formulas.items():
        heading = f"{name}: {key.replace('_', ' ')}"
        table[plan_column(kind, key)] = step(heading, values[key].T, formula)


def _of_retailer(sheets: ProductSheets, key: str) -> str:
    return f"INDEX({sheets.retailers.whole(key)},{sheets.demand['retailer_row']})"


def _around(table: Columns, key: str, reach: str) -> str:
    """A column's cells within so many rows of this one."""
    column = table.whole(key)
    return f"INDEX({column},MAX(1,ROW()-{reach})):INDEX({column},MIN({_LAST_ROW},ROW()+{reach}))"


def _same_retailer(table: Columns, reach: str, **criteria: str) -> str:
    criteria |= {"retailer": table["retailer"], "counted": '"yes"'}
    return ",".join(f"{_around(table, key, reach)},{value}" for key, value in criteria.items())


def _lane_load(table: Columns, **criteria: str) -> str:
    """The expected load of those of this retailer's products that meet the criteria."""
    reach = table["reach"]
    return f"SUMIFS({_around(table, 'load', reach)},{_same_retailer(table, reach, **criteria)})"
