"""The Results sheet: each product's figures under each plan, which Summary adds up."""

import numpy as np

from engine.plans.breakdown import breakdown_lines
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.presentation.wording import baseline_name
from engine.workbook.formulas import model as f
from engine.workbook.formulas.plan_sheets import of_plan, plan_column
from engine.workbook.formulas.product_sheets import ProductSheets, figure
from engine.workbook.formulas.stored_values import Figures, result_values
from engine.workbook.layout.columns import Column
from engine.workbook.sheets.stock import add_every_product

_FREIGHT = ("direct_freight", "inbound_freight", "outbound_freight")


def add_results(sheets: ProductSheets, direct: Figures) -> None:
    table, baseline = sheets.results, sheets.result.baseline
    kinds = [kind for kind in sheets.plans for _ in sheets.scenario.products]
    table["plan"] = Column("Plan", [PLAN_NAMES[kind] for kind in kinds], (), width=19)
    add_every_product(sheets, table, len(sheets.plans))
    lines = breakdown_lines(sheets.scenario)
    looks = {
        "profit": ("Profit before fixed and opening costs", "money"),
        "gain": (f"Against {baseline_name(baseline).short}", "gain"),
        "mean": ("Demand", "units"),
        "order": ("Units ordered", "units"),
        "short": ("Units short", "fine"),
        "fill_rate": ("Fill rate", "percent"),
        **{key: (lines[key].label, "money") for key in (*sheets.policy.lines, *_FREIGHT)},
        **({"handling": ("Handling", "money")} if sheets.sourced else {}),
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

    def everywhere(column: str) -> str:
        return f.total([at_retailers(column), at_warehouses(column)])

    def total(column: str) -> str:
        return table.if_planned(column) or f"({everywhere(column)})"

    if sheets.plans[kind].warehouses:
        direct_charges, delivery_charges, delivery_freight = (
            sheets.of_demand(plan_column(kind, part), own)
            for part in ("direct_charge", "delivery_charge", "delivery_freight")
        )
    else:
        direct_charges, delivery_charges, delivery_freight = at_retailers("charge"), "0", "0"
    handling = {"handling": at_warehouses("handling")} if sheets.sourced else {}
    costs = f.total(table[key] for key in (*_FREIGHT, *handling))
    baseline = of_plan(table, sheets.result.baseline, "profit", **own)
    return handling | {
        "profit": f"{sheets.policy.margin_formula(product, total)}-({costs})",
        "gain": f.gain(table["profit"], baseline),
        "mean": sheets.of_demand("mean", own),
        "order": everywhere("order"),
        "short": everywhere("short"),
        "fill_rate": f.fill_rate(table["mean"], table["short"]),
        **sheets.policy.amount_formulas(product, total),
        "direct_freight": f.total([at_retailers("load_freight"), direct_charges]),
        "inbound_freight": at_warehouses("freight"),
        "outbound_freight": f.total([delivery_freight, delivery_charges]),
        "lane_charges": f.total([direct_charges, at_warehouses("charge"), delivery_charges]),
    }
