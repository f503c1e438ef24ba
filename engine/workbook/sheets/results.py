"""The Results sheet: each product's figures under each plan, which Plans adds up."""

import numpy as np

from engine.costing.stock.policy import StockPoint
from engine.costing.stock.restocking import UNIT_COLUMNS
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.wording import baseline_name
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import of_plan, plan_column, store_column
from engine.workbook.formulas.product_sheets import ProductSheets, figure
from engine.workbook.formulas.stored_values import Figures, result_values
from engine.workbook.layout.columns import Column
from engine.workbook.sheets.stock import add_every_product

_FREIGHT = ("direct_freight", "inbound_freight", "outbound_freight")
# The lines that belong to no product.
_SHARED = ("fixed", "opening")
# The columns about a product's stock: in a season, and all year.
_SHORTAGES = {
    "order": ("Units ordered", "units"),
    "short": ("Units short", "fine"),
    "fill_rate": ("Fill rate", "percent"),
}
_HELD = {
    "demand_value": ("Demand a year, at cost", "money"),
    "stock_units": ("Stock, in units", "units"),
    "stock_value": ("Stock, at cost", "money"),
}


def add_results(sheets: ProductSheets, direct: Figures) -> None:
    table, baseline = sheets.results, sheets.result.baseline
    kinds = [kind for kind in sheets.plans for _ in sheets.scenario.products]
    table["plan"] = Column("Plan", [PLAN_NAMES[kind] for kind in kinds], (), width=19)
    add_every_product(sheets, table, len(sheets.plans))
    looks = {
        "profit": (f"{sheets.words.noun.capitalize()} before fixed and opening costs", "money"),
        "gain": (sheets.words.against(baseline_name(baseline).short), "gain"),
        "mean": (sheets.looks["mean"][0], "units"),
        **(_SHORTAGES if sheets.has_shortages else _HELD if sheets.has_stock else {}),
        **{key: (line.label, "money") for key, line in sheets.lines.items() if key not in _SHARED},
        "lane_charges": ("Lane charges within freight", "money"),
    }
    table.plan(*looks)
    formulas = {kind: _formulas(sheets, kind) for kind in sheets.plans}
    values = [
        result_values(plan, direct)
        | {
            "gain": plan.products.profit - sheets.plans[baseline].products.profit,
            "fill_rate": np.array(
                ["" if rate is None else rate for rate in plan.product_fill_rates], dtype=object
            ),
        }
        for plan in sheets.plans.values()
    ]
    for key, (heading, style) in looks.items():
        column = np.concatenate([each[key] for each in values])
        table[key] = figure(heading, style, column, [formulas[kind][key] for kind in kinds])


def _formulas(sheets: ProductSheets, kind: PlanKind) -> dict[str, str]:
    table, product = sheets.results, sheets.product_in(sheets.results)
    own = {"product": table["product"]}

    def at_retailers(column: str) -> str:
        return sheets.of_demand(column, own | sheets.stocked_at_retailer(kind))

    def at_warehouses(column: str) -> str:
        return of_plan(sheets.stock, kind, column, **own)

    def in_stores(column: str) -> str:
        return sheets.of_demand(store_column(column), own | {plan_column(kind, "source"): '">0"'})

    def everywhere(column: str) -> str:
        places = {StockPoint.DIRECT: at_retailers, StockPoint.WAREHOUSE: at_warehouses}
        if sheets.plans[kind].warehouses:
            places[StockPoint.STORE] = in_stores
        return f.total(
            summed(column) for point, summed in places.items() if column in sheets.stock_keys(point)
        )

    def total(column: str) -> str:
        return table.if_planned(column) or f"({everywhere(column)})"

    if sheets.plans[kind].warehouses:
        direct_charges, direct_freight, delivery_charges, delivery_freight = (
            sheets.of_demand(plan_column(kind, part), own)
            for part in ("direct_charge", "direct_freight", "delivery_charge", "delivery_freight")
        )
    else:
        direct_charges, direct_freight = at_retailers("charge"), at_retailers("load_freight")
        delivery_charges = delivery_freight = "0"
    handling = {"handling": at_warehouses("handling")} if sheets.sourced else {}
    costs = f.total(table[key] for key in (*_FREIGHT, *handling))
    baseline = of_plan(table, sheets.result.baseline, "profit", **own)
    stock = sheets.policy.amount_formulas(product, total) if sheets.has_stock else {}
    if sheets.has_shortages:
        stock |= {key: everywhere(key) for key in ("order", "short")}
        stock["fill_rate"] = f.fill_rate(table["mean"], table["short"])
    elif sheets.has_stock:
        stock["stock_units"] = f.total(map(everywhere, UNIT_COLUMNS))
        stock["stock_value"] = f.at_cost(product, table["stock_units"])
        stock["demand_value"] = f.at_cost(product, table["mean"])
    margin = sheets.margin(StockPoint.DIRECT, product, total)
    return (
        handling
        | stock
        | {
            "profit": f.net(sheets.sign, margin, f"({costs})"),
            "gain": f.gain(sheets.sign, table["profit"], baseline),
            "mean": sheets.of_demand(sheets.priced("mean"), own),
            "direct_freight": f.total([direct_freight, direct_charges]),
            "inbound_freight": at_warehouses("freight"),
            "outbound_freight": f.total([delivery_freight, delivery_charges]),
            "lane_charges": f.total([direct_charges, at_warehouses("charge"), delivery_charges]),
        }
    )
