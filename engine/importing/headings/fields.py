"""The fields that a column can give, each with its label."""

from engine.model.retailers import OVERRIDES
from engine.model.settings import RETAILER_FIELDS

FIELDS = {
    "name": "Name",
    "id": "Id",
    **{key: RETAILER_FIELDS[key][0] for key in ("lat", "lon")},
    "coordinates": "Latitude, longitude",
    **{key: RETAILER_FIELDS[key][0] for key in ("x", "y", "mean", "sd")},
    "cv": "Deviation in %",
    "city": "Town",
    "region": "State or region",
    "country": "Country",
    "postcode": "Postcode",
    "address": "Address",
    "role": "Supplier mark",
    **{key: RETAILER_FIELDS[key][0] for key in OVERRIDES},
}
HISTORY_FIELDS = {"history_name": "Store", "history_period": "Period", "history_units": "Units"}
# The ways to say where a store is, best first.
LOCATIONS = (("lat", "lon"), ("coordinates",), ("x", "y"))
COORDINATE_FIELDS = tuple(field for group in LOCATIONS for field in group)
TOWN_FIELDS = ("city", "postcode", "address")
# From the finest to the coarsest, which is also the order of preference.
PERIOD_FIELDS = ("date", "day", "week", "month", "quarter", "season", "year")
