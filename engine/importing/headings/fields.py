"""The fields that a column can give, each with its label."""

from engine.scenario.schema import PRODUCT_FIELDS, PRODUCT_SETTINGS, OwnSite
from engine.scenario.settings import RETAILER_FIELDS, SETTINGS
from engine.scenario.tables.retailers import OVERRIDES

# What only a history or order lines give.
LINE_FIELDS = {
    "units": "Units",
    "period": "Date or period",
    "status": "Status",
    "returned": "Returned",
    "origin": "Origin",
    "product_id": "Product id",
}
LIST_FIELDS = {
    "name": "Name",
    "id": "Id",
    **{key: RETAILER_FIELDS[key][0] for key in ("lat", "lon")},
    "coordinates": "Latitude, longitude",
    **{key: RETAILER_FIELDS[key][0] for key in ("x", "y", "mean", "sd")},
    "cv": "Deviation in %",
    "product": "Product",
    "city": "Town",
    "region": "State or region",
    "country": "Country",
    "postcode": "Postcode",
    "address": "Address",
    "role": "Supplier mark",
    "today": "Source today",
    "locked": "Locked to",
    **{key: RETAILER_FIELDS[key][0] for key in OVERRIDES},
}
FIELDS = LIST_FIELDS | LINE_FIELDS
HISTORY_FIELDS = {
    "history_name": "Store",
    "history_period": "Period",
    "history_units": "Units",
    "history_product": "Product",
}
DEMAND_FIELDS = ("product", "mean", "sd", "cv")
# What a table of products can give, under a product's own keys and as fields.
PRODUCT_LABELS = {
    **{key: label for key, (label, _) in PRODUCT_FIELDS.items()},
    "id": "Product id",
    **{key: SETTINGS[path].label for key, path in PRODUCT_SETTINGS.items()},
}
CATALOGUE_FIELDS = {f"product_{key}": label for key, label in PRODUCT_LABELS.items()}
# The ways to say where a store is, best first.
LOCATIONS = (("lat", "lon"), ("coordinates",), ("x", "y"))
COORDINATE_FIELDS = tuple(field for group in LOCATIONS for field in group)
TOWN_FIELDS = ("city", "postcode", "address")
PLACE_FIELDS = (*COORDINATE_FIELDS, *TOWN_FIELDS, "region", "country")
SITE_FIGURES = {
    key: str(OwnSite.model_fields[key].title)
    for key in ("opening_cost", "existing", "handling_cost", "capacity")
}
SITE_FIELDS = {key: FIELDS[key] for key in ("name", *PLACE_FIELDS)} | SITE_FIGURES
# From the finest to the coarsest, which is also the order of preference.
PERIOD_FIELDS = ("date", "day", "week", "month", "quarter", "season", "year")
