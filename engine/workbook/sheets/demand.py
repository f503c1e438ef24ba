"""The Demand sheet: a row for each retailer and product, with its stock when shipped direct."""

import numpy as np

from engine.costing.freight.tariff import LaneCells
from engine.costing.stock.policy import StockPoint
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.scenario.schema import MAX_RETAILERS, RETAILER_COLUMNS, axis_keys
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import add_counted, plan_column
from engine.workbook.formulas.product_sheets import ProductSheets, figure, row_of, step
from engine.workbook.formulas.stored_values import Figures, delivery_values
from engine.workbook.layout.columns import Column, Columns, demand_styles
from engine.workbook.sheets.lanes import lane, quote_cells, quote_column

DEMAND_HEADERS = {
    "name": "Retailer",
    "product_name": "Product",
    "retailer": "Retailer No.",
    "product": "Product No.",
    "mean": RETAILER_COLUMNS["mean"].in_report,
    "sd": RETAILER_COLUMNS["sd"].in_report,
}
_LAST_ROW = 1_048_576


def season_columns(sheets: ProductSheets) -> tuple[str, ...]:
    """The keys of the figures that a retailer's stock and a warehouse's both have."""
    outcome = ("chance", "short", "load_freight", "charge")
    return ("order", "least_order", "distance", *sheets.policy.workings, *outcome)


def season_formulas(
    sheets: ProductSheets, table: Columns, point: StockPoint, route: LaneCells, lane_load: str
) -> dict[str, str]:
    """The formulas that a retailer's stock and a warehouse's have in common.

    `lane_load` is the expected load of all the products that share the row's lane.
    """
    policy, size, cell = sheets.policy, sheets.of_product(table, "size"), table.__getitem__
    tariff = sheets.tariffs["direct" if point is StockPoint.DIRECT else "inbound"]
    unit_freight, shipped = tariff.marginal_formula(route, size), policy.shipped_formula(cell)
    return policy.stock_formulas(point, sheets.product_in(table), cell, unit_freight) | {
        "load_freight": tariff.share_formula(route, f"{size}*{shipped}", lane_load),
        "charge": f.share_of_charge(tariff.fee_formula(route), table["load"], lane_load),
    }


def add_demand(sheets: ProductSheets, direct: Figures, product_count: str) -> None:
    """Fill the Demand table. `product_count` is the cell that counts the products."""
    _add_inputs(sheets)
    sheets.demand.plan(*season_columns(sheets))
    _add_steps(sheets, direct, product_count)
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
    add_counted(table, f"COUNT({','.join(table[key] for key in inputs)})={len(inputs)}")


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
    load = f"{sheets.of_product(table, 'size')}*{table['mean']}"
    table["load"] = step("Expected load", direct["load"].T, load)
    table["variance"] = step("Variance", direct["sd"].T ** 2, f.variance(table["sd"]))
    delivered = sheets.result.problem.warehousing.load[retailer - 1]
    table["delivered"] = step("Load of a delivery", delivered, _lane_load(table, pooled="1"))


def _add_direct(sheets: ProductSheets, direct: Figures) -> None:
    table, product = sheets.demand, sheets.product_in(sheets.demand)
    fixed, rate = _own(sheets, "direct_fixed"), _own(sheets, "direct_rate")
    place = f.Coordinates(*(_of_retailer(sheets, key) for key in axis_keys(sheets.geographic)))
    supplier = table["supplier"]
    route = lane(sheets, supplier=supplier, retailer=table["retailer"])
    if sheets.scenario.quotes:
        lanes, assortment = sheets.result.problem.lanes, sheets.result.problem.assortment
        cells = quote_cells(lanes.direct_quotes, lanes.supplier_distance.shape)[assortment.supplier]
        table["quote"] = quote_column("Direct: quoted cost", cells.T, route.cost())
    direct_lane = LaneCells(fixed, rate, table["distance"], table.if_planned("quote"))
    lane_load = _lane_load(table, supplier=supplier)
    formulas = season_formulas(sheets, table, StockPoint.DIRECT, direct_lane, lane_load) | {
        "least_order": sheets.policy.least_order_formula(product, table["mean"], table["sd"]),
        "distance": route.distance(f.distance(sheets.supplier_in(table), place, sheets.geographic)),
    }
    for key in season_columns(sheets):
        heading, style = sheets.looks[key]
        table[key] = figure(f"Direct: {heading.lower()}", style, direct[key].T, formulas[key])
    # Where a warehouse delivers, the lane is left to the products that always go direct.
    load = f"(1-{table['pooled']})*{table['load']}"
    charge = sheets.tariffs["direct"].fee_formula(direct_lane)
    share = f.share_of_charge(charge, load, _lane_load(table, supplier=supplier, pooled="0"))
    table["bypass_charge"] = step("Lane charge past a warehouse", direct["bypass_charge"].T, share)


def _add_deliveries(sheets: ProductSheets, kind: PlanKind, direct: Figures) -> None:
    table, name = sheets.demand, PLAN_NAMES[kind]
    values, source = delivery_values(sheets.plans[kind], direct), plan_column(kind, "source")
    number = _of_retailer(sheets, plan_column(kind, "number")) if kind.mixes_sources else "1"
    heading, formula = f"{name}: warehouse (0 is direct)", f"{number}*{table['pooled']}"
    table[source] = figure(heading, "units", values["source"].T, formula)
    fixed, rate = _own(sheets, "outbound_fixed"), _own(sheets, "outbound_rate")
    distance, load = _of_retailer(sheets, plan_column(kind, "distance")), table["load"]
    quote = _of_retailer(sheets, plan_column(kind, "quote")) if sheets.scenario.quotes else ""
    route, tariff = LaneCells(fixed, rate, distance, quote), sheets.tariffs["outbound"]
    charge = f.share_of_charge(tariff.fee_formula(route), load, table["delivered"])
    freight = tariff.share_formula(route, load, table["delivered"])
    formulas = {
        "direct_charge": f.by_source(number, table["bypass_charge"], table["charge"]),
        "delivery_charge": f.by_source(table[source], charge, "0"),
        "delivery_freight": f.by_source(table[source], freight, "0"),
    }
    for key, formula in formulas.items():
        heading = f"{name}: {key.replace('_', ' ')}"
        table[plan_column(kind, key)] = step(heading, values[key].T, formula)


def _of_retailer(sheets: ProductSheets, key: str) -> str:
    return f"INDEX({sheets.retailers.whole(key)},{sheets.demand['retailer_row']})"


def _own(sheets: ProductSheets, key: str) -> str:
    """The retailer's own value, or else the input of the same name."""
    return f.own_or(_of_retailer(sheets, key), key)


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
