"""The keys of a scenario file. Each setting and each column is declared once, on its field."""

from engine.scenario.schema.base import (
    MAX_COORDINATE,
    MAX_MAGNITUDE,
    MAX_PRODUCTS,
    MAX_RETAILERS,
    MAX_SITES,
    MAX_SUPPLIERS,
    MAX_WAREHOUSES,
    Section,
)
from engine.scenario.schema.columns import (
    LANE_COLUMNS,
    PRODUCT_COLUMNS,
    PRODUCT_SETTINGS,
    RETAILER_COLUMNS,
    SITE_COLUMNS,
    SUPPLIER_COLUMNS,
    TABLES,
    TableColumn,
    TableColumns,
    beyond_place,
    for_map,
    for_study,
)
from engine.scenario.schema.places import AXES, OwnSite, Place, axis_keys, point_keys
from engine.scenario.schema.products import Product
from engine.scenario.schema.root import Settings
from engine.scenario.schema.warehouses import Network

__all__ = [
    "AXES",
    "LANE_COLUMNS",
    "MAX_COORDINATE",
    "MAX_MAGNITUDE",
    "MAX_PRODUCTS",
    "MAX_RETAILERS",
    "MAX_SITES",
    "MAX_SUPPLIERS",
    "MAX_WAREHOUSES",
    "PRODUCT_COLUMNS",
    "PRODUCT_SETTINGS",
    "RETAILER_COLUMNS",
    "SITE_COLUMNS",
    "SUPPLIER_COLUMNS",
    "TABLES",
    "Network",
    "OwnSite",
    "Place",
    "Product",
    "Section",
    "Settings",
    "TableColumn",
    "TableColumns",
    "axis_keys",
    "beyond_place",
    "for_map",
    "for_study",
    "point_keys",
]
