"""A plan's warehouses, as the window lists them for shaping."""

from itertools import compress

from engine.plans.plan import Plan, Warehouse
from engine.presentation import wording
from engine.presentation.blocks import Table
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import capitalised
from engine.scenario.scenario import Scenario
from engine.solvers.notices.stock import oversized_orders
from engine.solvers.rule_checks import exceeds, overload

_COLUMNS: dict[str, Kind] = {
    "No.": "units",
    "Warehouse": "text",
    "Status": "text",
    "Retailers": "units",
    "Order": "units",
    "Load": "units",
    "Capacity": "units",
    "Demand fills": "percent",
    "Order fills": "percent",
}


def warehouse_list(plan: Plan | None, numbers: Numbers) -> Table:
    """A table of a plan's warehouses. It has columns for capacity only if one has a limit."""
    if plan is None:
        return Table("Warehouses", [], [], [])
    scenario = plan.problem.scenario
    limited = any(warehouse.capacity is not None for warehouse in plan.warehouses)
    count = len(_COLUMNS) if limited else len(_COLUMNS) - 3
    rows = [
        [
            warehouse.number,
            wording.site_name(scenario, warehouse, numbers),
            _status(scenario, warehouse),
            warehouse.retailer_count,
            warehouse.order,
            warehouse.load,
            warehouse.capacity,
            *capacity_shares(warehouse),
        ][:count]
        for warehouse in plan.warehouses
    ]
    table = Table("Warehouses", list(_COLUMNS)[:count], rows, list(_COLUMNS.values())[:count])
    return for_study(table, scenario)


def for_study(table: Table, scenario: Scenario) -> Table:
    """A table of warehouses, without the columns for a season's one order if it is all year."""
    if not scenario.all_year:
        return table
    kept = [not header.startswith("Order") for header in table.headers]
    headers, kinds, *rows = (
        list(compress(cells, kept)) for cells in (table.headers, table.kinds, *table.rows)
    )
    return Table(table.title, headers, rows, kinds)


def capacity_shares(warehouse: Warehouse) -> tuple[float, float] | tuple[None, None]:
    """The shares of a warehouse's capacity that its expected demand and its order take up."""
    if not warehouse.capacity:
        return None, None
    return warehouse.load / warehouse.capacity, warehouse.order_load / warehouse.capacity


def capacity_label(warehouse: Warehouse, numbers: Numbers) -> str:
    """The map's note on how full a warehouse is, which is empty if it has no capacity.

    It gives the order's share if only the order is too big, and otherwise the demand's.
    """
    demand, order = capacity_shares(warehouse)
    if demand is None or order is None:
        return ""
    if exceeds(order, 1.0) and not exceeds(demand, 1.0):
        return f"order fills {numbers.percent(order)}"
    return f"{numbers.percent(demand)} used"


def site_remark(plan: Plan) -> str:
    """What speaks against a plan with one warehouse, if anything does."""
    if overload(plan):
        return "Too small for the demand"
    if plan.broken_rule:
        return capitalised(plan.broken_rule)
    return "The order exceeds its capacity" if oversized_orders(plan) else ""


def _status(scenario: Scenario, warehouse: Warehouse) -> str:
    if warehouse.site is None:
        return "New"
    site = scenario.sites[warehouse.site]
    return "Exists" if site.existing else "Pinned" if site.pinned else "My site"
