"""A workbook to type a store list into."""

from pathlib import Path

from engine.presentation.numbers import Numbers
from engine.workbook.book import Book
from engine.workbook.columns import Column, Columns
from engine.workbook.method_sheet import write_glossary

_STORES = {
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
}
_HELP = {
    "The rows": "Replace the three invented rows with your own, one for each store.",
    "Type": "Write Supplier in one row, to say where the goods come from.",
    "Where": "Give a town with its state or country, a US ZIP code, or latitude and longitude.",
    "Demand": "The units that the store expects to sell in the season.",
    "Deviation": "The standard deviation of that demand. Delete this column to give one percentage "
    "for all stores instead, or delete it and Demand to estimate both from a sales history.",
}


def write_template(path: Path) -> None:
    book, table = Book("Depotwise store list", Numbers()), Columns("Stores")
    for header, values in _STORES.items():
        table.plan(header)
        styles = ("input", "typed") if isinstance(values[1], str) else ("input",)
        table[header] = Column(header, values, styles, width=17)
    sheet = book.sheet("Stores")
    table.write(book, sheet)
    sheet.set_row(0, 22)
    write_glossary(book, "How to fill it in", _HELP)
    book.save(path)
