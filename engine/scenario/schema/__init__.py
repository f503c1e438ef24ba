"""The keys of a scenario file. Each setting is declared once, on its field."""

from engine.scenario.schema.base import (
    MAX_COORDINATE,
    MAX_DEMANDS,
    MAX_MAGNITUDE,
    MAX_PRODUCTS,
    MAX_RETAILERS,
    MAX_SITES,
    MAX_SUPPLIERS,
    MAX_WAREHOUSES,
    STRICT,
    Section,
)
from engine.scenario.schema.economics import DemandSettings, Economics, Service
from engine.scenario.schema.places import OwnSite, Place, RetailerRow, axis_keys, point_keys
from engine.scenario.schema.products import PRODUCT_FIELDS, PRODUCT_SETTINGS, Product
from engine.scenario.schema.root import Settings
from engine.scenario.schema.transport import Distance, Freight, Leg
from engine.scenario.schema.warehouses import Network, Search, WarehouseCosts

__all__ = [
    "MAX_COORDINATE",
    "MAX_DEMANDS",
    "MAX_MAGNITUDE",
    "MAX_PRODUCTS",
    "MAX_RETAILERS",
    "MAX_SITES",
    "MAX_SUPPLIERS",
    "MAX_WAREHOUSES",
    "PRODUCT_FIELDS",
    "PRODUCT_SETTINGS",
    "STRICT",
    "DemandSettings",
    "Distance",
    "Economics",
    "Freight",
    "Leg",
    "Network",
    "OwnSite",
    "Place",
    "Product",
    "RetailerRow",
    "Search",
    "Section",
    "Service",
    "Settings",
    "WarehouseCosts",
    "axis_keys",
    "point_keys",
]
