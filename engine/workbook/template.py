"""A workbook to type a store list into."""

from pathlib import Path
from typing import Any

from engine.importing.headings.fields import PRODUCT_LABELS, SITE_FIGURES
from engine.presentation.numbers import Numbers
from engine.scenario.schema import RETAILER_COLUMNS, SUPPLIER_COLUMNS
from engine.workbook.layout.book import Book
from engine.workbook.layout.columns import Column, Columns
from engine.workbook.sheets.method import write_glossary

_STORES: dict[str, tuple[Any, ...]] = {
    "Name": ("Our plant", "North store", "Lake store"),
    "Type": ("Supplier", "Store", "Store"),
    "Town": ("Memphis", "Minneapolis", "Chicago"),
    "State or region": ("TN", "MN", "IL"),
    "Country": ("US", "US", "US"),
    "Postcode": ("", "", ""),
    "Latitude": (None, None, None),
    "Longitude": (None, None, None),
    "Demand": (None, 600, 900),
    "Deviation": (None, 150, 200),
    "Served from": ("", "", ""),
    RETAILER_COLUMNS["deliveries"].in_import: (None, None, None),
}
_BY_PRODUCT: dict[str, dict[str, tuple[Any, ...]]] = {
    "Demand by product": {
        "Store": ("North store", "North store", "Lake store"),
        "Product": ("Chairs", "Lamps", "Chairs"),
        "Demand": (400, 200, 900),
        "Deviation": (120, 90, 200),
    },
    "Products": {
        PRODUCT_LABELS[key]: values
        for key, values in {
            "name": ("Chairs", "Lamps"),
            "supplier": ("Our plant", "Lamp works"),
            "price": (120, 45),
            "unit_cost": (60, 18),
            "salvage": (25, 5),
            "shortage_cost": (80, 26),
            "size": (1, 0.25),
            "direct": ("No", "No"),
        }.items()
    },
    "Suppliers": {
        "Supplier": ("Lamp works",),
        "Town": ("Toledo",),
        "State or region": ("OH",),
        "Country": ("US",),
        "Latitude": (None,),
        "Longitude": (None,),
        SUPPLIER_COLUMNS["lead_days"].in_import: (None,),
    },
}
_SITES: dict[str, tuple[Any, ...]] = {
    **dict.fromkeys(("Name", "Town", "State or region", "Country"), ("",)),
    **dict.fromkeys(("Latitude", "Longitude"), (None,)),
    **{each.in_import: ("" if each.kind == "text" else None,) for each in SITE_FIGURES.values()},
}
_HELP = {
    "The rows": "Replace the three invented rows with your own, one for each store.",
    "Type": "Write Supplier in one row, to say where the goods come from.",
    "Where": "Give a town with its state or country, a postcode, or latitude and longitude.",
    "Demand": "The units that the store expects to sell in the season. For a study of all year, "
    "use any period, such as a week or a year, and say which when you import.",
    "Deviation": "The standard deviation of that demand. Delete this column to give one percentage "
    "for all stores instead, or delete it and Demand to estimate both from a sales history.",
    "Served from": "Optional. The warehouse that serves the store today: a name from Sites, a "
    "town, or Direct. Savings are then measured against today.",
    "Deliveries a year": "Optional, for a study of all year whose stores are customers. How often "
    "a warehouse delivers to this one.",
    "One product": "Fill in Stores, and nothing else.",
    "Several products": "Empty the Demand column of Stores. The next three sheets are then read.",
    "Demand by product": "A row for each store and product that it sells. Instead, Stores may "
    "have two columns for each product, headed like Chairs and Chairs deviation.",
    "Products": "A row for each product. An empty cell takes the scenario's figure. Size is the "
    "load of one unit, such as its weight or its share of a pallet. A study of all year needs no "
    "price, leftover value or rush cost.",
    "Suppliers": "Where the products' suppliers are, unless they have a row in Stores. Lead "
    "time is the days from an order to its arrival, for a study of all year.",
    "Sites": "Optional. Warehouses that you have or could rent. An empty cell takes the "
    "scenario's figure. Yes under Exists already keeps a site open in every plan.",
}


def write_template(path: Path) -> None:
    book = Book("Depotwise store list", Numbers())
    for name, columns in {"Stores": _STORES, **_BY_PRODUCT, "Sites": _SITES}.items():
        table = Columns(name.title().replace(" ", ""))
        for header, values in columns.items():
            table.plan(header)
            styles = ("input", "typed") if isinstance(values[-1], str) else ("input",)
            table[header] = Column(header, values, styles, width=max(17, len(header) + 4))
        sheet = book.sheet(name)
        table.write(book, sheet)
        sheet.set_row(0, 22)
    write_glossary(book, "How to fill it in", _HELP)
    book.save(path)
