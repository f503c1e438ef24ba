"""The Orders sheet: what to order of each product for each stock point."""

import numpy as np

from engine.presentation.blocks import Section, Table
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import PLAN_NAMES, site_name
from engine.solvers.result import Result


def orders_section(result: Result, numbers: Numbers) -> Section:
    """Under the recommended plan, or the baseline if no plan keeps the rules."""
    kind, scenario = result.advised or result.baseline, result.scenario
    plan = result.plans[kind]
    points = [
        (site_name(scenario, warehouse, numbers), "Warehouse", warehouse.number)
        for warehouse in plan.warehouses
    ]
    points += [(name, "Retailer", row) for row, name in enumerate(scenario.retailers["name"], 1)]
    orders = result.problem.direct.order * plan.stocked_at_retailer
    if plan.operation is not None:
        orders = np.hstack([plan.operation.season.order, orders])
    rows = [
        [
            product.name,
            scenario.suppliers[product.supplier].name,
            *point,
            order,
            order * product.size,
        ]
        for product, its_orders in zip(scenario.product_terms, orders.tolist(), strict=True)
        for point, order in zip(points, its_orders, strict=True)
        if order > 0
    ]
    unit = scenario.freight.load_unit
    load = f"Load ({unit})" if unit else "Load"
    headers = ["Product", "Supplier", "Stock point", "Kind", "No.", "Order", load]
    kinds: list[Kind] = ["text", "text", "text", "text", "units", "units", "units"]
    table = Table(PLAN_NAMES[kind], headers, rows, kinds)
    sentence = (
        "What to order before the season. Stock and Demand hold the live orders of every plan."
    )
    return Section("Orders", sentences=[sentence], tables=[table])
