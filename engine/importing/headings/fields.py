"""The fields that a column can give, each with its label."""

import re
from collections.abc import Collection

from engine.places.names import words
from engine.scenario.schema import (
    PRODUCT_COLUMNS,
    PRODUCT_SETTINGS,
    RETAILER_COLUMNS,
    SITE_COLUMNS,
    TableColumns,
    beyond_place,
)
from engine.scenario.tables.retailers import LABELS, OVERRIDES, SOURCES


def labels_of(columns: TableColumns) -> dict[str, str]:
    return {key: column.in_import for key, column in columns.items()}


def keys_by_heading(columns: TableColumns) -> dict[str, str]:
    """Map each heading that a column declares, with its words run together, to that column's key.

    A column's own key or label beats a further word of another column.
    """
    further = [(term, key) for key, each in columns.items() for term in each.words.split(",")]
    own = [(term, key) for key, each in columns.items() for term in (key, each.label)]
    return {"".join(words(term)): key for term, key in further + own if term}


def bare_heading(heading: str) -> str:
    """Run a heading's words together, without a currency or anything in brackets."""
    return "".join(words(re.sub(r"[(\[].*|\b(in )?(EUR|USD|GBP|CHF)\b", "", heading[:80])))


def _of_retailers(*keys: str) -> dict[str, str]:
    return {key: RETAILER_COLUMNS[key].in_import for key in keys}


# The field of each of a retailer's labels. A town is the city that also places the store.
LABEL_FIELDS = {key: "city" if key == "town" else key for key in LABELS}
# The retailers' columns that only their declared headings name. The others are weighed by the
# graded words in `vocabulary`.
OWN_FIELDS = (*(key for key in LABELS if key not in ("id", "town", "region")), *OVERRIDES)
# What only a history or order lines give.
LINE_FIELDS = {
    "units": "Units",
    "period": "Date or period",
    "status": "Status",
    "returned": "Returned",
    "document": "Invoice or credit note",
    "amount": "Amount of money",
    "origin": "Origin",
    "product_id": "Product id",
}
LIST_FIELDS = {
    **_of_retailers("name", "id", "lat", "lon"),
    "coordinates": "Latitude, longitude",
    **_of_retailers("x", "y", "mean", "sd"),
    "cv": "Deviation in %",
    "product": "Product",
    "city": RETAILER_COLUMNS["town"].in_import,
    **_of_retailers("region"),
    "country": "Country",
    "postcode": "Postcode",
    "address": "Address",
    "role": "Supplier mark",
    **_of_retailers(*SOURCES, *OWN_FIELDS),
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
    **{key: each.in_import for key, each in PRODUCT_COLUMNS.items() if key not in PRODUCT_SETTINGS},
    "id": "Product id",
    **labels_of(PRODUCT_COLUMNS),
}
CATALOGUE_FIELDS = {f"product_{key}": label for key, label in PRODUCT_LABELS.items()}
# The ways to say where a store is, best first.
LOCATIONS = (("lat", "lon"), ("coordinates",), ("x", "y"))
COORDINATE_FIELDS = tuple(field for group in LOCATIONS for field in group)
TOWN_FIELDS = ("city", "postcode", "address")
PLACE_FIELDS = (*COORDINATE_FIELDS, *TOWN_FIELDS, "region", "country")
# What a table of sites can give beside a name and a place.
SITE_FIGURES = {key: each for key, each in beyond_place(SITE_COLUMNS).items() if each.imported}
SITE_FIELDS = {key: FIELDS[key] for key in ("name", *PLACE_FIELDS)} | labels_of(SITE_FIGURES)
# From the finest to the coarsest, which is also the order of preference.
PERIOD_FIELDS = ("date", "day", "week", "month", "quarter", "season", "year")


def complete_locations(fields: Collection[str]) -> list[tuple[str, ...]]:
    """Return those of the `LOCATIONS` that have all their fields among these, best first."""
    return [group for group in LOCATIONS if all(field in fields for field in group)]
