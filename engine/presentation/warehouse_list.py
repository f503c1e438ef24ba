"""A plan's warehouses, as the window lists them for shaping."""

from engine.model.plan import Plan, Warehouse
from engine.model.scenario import Scenario
from engine.presentation import wording
from engine.presentation.blocks import Table
from engine.presentation.numbers import Kind, Numbers

_COLUMNS: dict[str, Kind] = {
    "No.": "units",
    "Warehouse": "text",
    "Status": "text",
    "Retailers": "units",
    "Order": "units",
    "Load": "units",
    "Capacity": "units",
    "Used": "percent",
}


def warehouse_list(plan: Plan | None, numbers: Numbers) -> Table:
    """Capacity and its use are left out unless a warehouse has one."""
    if plan is None:
        return Table("Warehouses", [], [], [])
    scenario = plan.problem.scenario
    limited = any(warehouse.capacity is not None for warehouse in plan.warehouses)
    count = len(_COLUMNS) if limited else len(_COLUMNS) - 2
    rows = [
        [
            warehouse.number,
            wording.site_name(scenario, warehouse, numbers),
            _status(scenario, warehouse),
            warehouse.retailer_count,
            warehouse.order,
            warehouse.load,
            warehouse.capacity,
            capacity_used(warehouse),
        ][:count]
        for warehouse in plan.warehouses
    ]
    return Table("Warehouses", list(_COLUMNS)[:count], rows, list(_COLUMNS.values())[:count])


def capacity_used(warehouse: Warehouse) -> float | None:
    return warehouse.load / warehouse.capacity if warehouse.capacity else None


def _status(scenario: Scenario, warehouse: Warehouse) -> str:
    if warehouse.site is None:
        return "New"
    site = scenario.sites[warehouse.site]
    return "Exists" if site.existing else "Pinned" if site.pinned else "My site"
