"""Finding the sheets that go with a store list: products, suppliers, and demand by product."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from engine.errors import InputError
from engine.importing.cells.values import text_of
from engine.importing.choices import Choices, Question
from engine.importing.headings.fields import (
    CATALOGUE_FIELDS,
    COORDINATE_FIELDS,
    PERIOD_FIELDS,
    TOWN_FIELDS,
)
from engine.importing.headings.product_words import may_name_products, product_field
from engine.importing.headings.vocabulary import WITHIN, recognise
from engine.importing.roles.columns import chosen_columns
from engine.importing.sheets.sheet import Sheet
from engine.importing.sheets.source import Source
from engine.importing.tables.catalogue import Catalogue
from engine.importing.tables.finding import HEADER_WITHIN, find_table
from engine.importing.tables.table import FileTable


def find_catalogue(source: Source, own_file: Source | None, choices: Choices) -> Catalogue | None:
    """Find the products, in a file of their own or else on a sheet beside the store list."""
    origin, wanted = own_file or source, choices.products_sheet
    if wanted == "" or not (own_file or source.is_workbook):
        return None
    if not origin.is_workbook:
        with _named(origin):
            sheets = [origin.sheet("", Choices())]
    elif wanted is not None:
        sheets = [origin.sheet(origin.sheet_named(wanted, "products_sheet"), Choices())]
    else:
        sheets = [
            sheet for sheet in _sheets(origin) if own_file or not _is(sheet.name, choices.sheet)
        ]
    tables = [table for sheet in sheets if (table := _headed(sheet, _lists_products))]
    tables = [table for table in tables if product_field(table.sheet.name) == "name"] or tables
    if not tables and sheets and (own_file or wanted):
        with _named(origin):
            tables = [find_table(sheets[0], None)]
    if not tables and own_file:
        raise InputError.at(own_file.name, "has no sheet that can be read")
    if not tables:
        return None
    if len(tables) > 1 and own_file:
        raise Question("More than one sheet could list the products.", "products_sheet")
    return Catalogue(
        tables[0], _catalogue_columns(tables[0], choices), own_file.name if own_file else ""
    )


def find_suppliers(source: Source) -> FileTable | None:
    sheets = _sheets(source) if source.is_workbook else ()
    return next(filter(None, (_headed(sheet, _lists_suppliers) for sheet in sheets)), None)


def find_demand_sheet(source: Source, choices: Choices, has_catalogue: bool) -> FileTable | None:
    """Find a sheet with a row for each store and product, which leaves the places to another."""
    product = choices.columns.get("product", "")
    if choices.demand_sheet == "" or not source.is_workbook:
        return None
    if choices.demand_sheet is not None:
        name = source.sheet_named(choices.demand_sheet, "demand_sheet")
        return find_table(source.sheet(name, choices), None)
    if len(source.sheet_names) < 2 or not (product or has_catalogue):
        return None

    def lists_demand(sheet: Sheet, headings: list[str]) -> bool:
        products = [h for h in headings if (_is(h, product) if product else may_name_products(h))]
        fields = {recognise(heading)[0] for heading in headings if heading not in products}
        dated = any(recognise(h, True)[0] in PERIOD_FIELDS for h in headings)
        return (
            (bool(products) or (bool(product) and _is(sheet.name, choices.sheet)))
            and bool(fields & {"name", "id"})
            and ("mean" in fields or bool(choices.columns.get("mean")))
            and not (dated or has_places(headings))
            and not _lists_products(sheet, headings)
        )

    return next(filter(None, (_headed(sheet, lists_demand) for sheet in _sheets(source))), None)


def _catalogue_columns(table: FileTable, choices: Choices) -> dict[str, int]:
    chosen = chosen_columns(table, choices, CATALOGUE_FIELDS)
    columns = {field.removeprefix("product_"): column for field, column in chosen.items()}
    found = [product_field(heading) for heading in table.headings]
    for column, heading in enumerate(table.headings):
        plain = heading.casefold() in ("name", "id") and heading.casefold() not in found
        key = heading.casefold() if plain else found[column]
        if key and f"product_{key}" not in choices.columns and column not in chosen.values():
            columns.setdefault(key, column)
    return columns


def _lists_products(sheet: Sheet, headings: list[str]) -> bool:
    fields = set(map(product_field, headings))
    others = [recognise(h) for h in headings if not product_field(h) and not _is(h, "name")]
    if any(field == "name" and score > WITHIN for field, score in others):  # a column of stores
        return False
    if product_field(sheet.name) == "name":
        return bool(fields & {"name", "id"}) or any(_is(h, "name") for h in headings)
    has_figures = bool(fields - {"name", "id", ""})
    has_demand = any(field == "mean" for field, _ in others) and "price" not in fields
    return bool(fields & {"name", "id"}) and has_figures and not has_demand


def _lists_suppliers(sheet: Sheet, headings: list[str]) -> bool:
    named = "supplier" in (product_field(sheet.name), product_field(headings[0]))
    return (
        named
        and has_places(headings)
        and not any(product_field(h) == "name" or recognise(h)[0] == "mean" for h in headings)
    )


def has_places(headings: list[str]) -> bool:
    return any(
        field in (*TOWN_FIELDS, *COORDINATE_FIELDS) and score >= WITHIN
        for field, score in map(recognise, headings)
    )


def _headed(sheet: Sheet, fits: Callable[[Sheet, list[str]], bool]) -> FileTable | None:
    """Find the table under the fullest of the top rows that `fits` as headings."""
    rows = [[text for text in map(text_of, row) if text] for row in sheet.rows[:HEADER_WITHIN]]
    found = [index for index, row in enumerate(rows) if row and fits(sheet, row)]
    best = max(found, key=lambda index: len(rows[index]), default=None)
    if best is not None and 2 * len(rows[best]) >= max(map(len, rows)):
        with suppress(InputError):  # headings with nothing under them
            return find_table(sheet, best + 1)
    return None


def _sheets(source: Source) -> Iterator[Sheet]:
    for name in source.shown_sheets:
        with suppress(InputError):  # a damaged sheet is reported if it is asked for
            yield source.sheet(name, Choices())


@contextmanager
def _named(source: Source) -> Iterator[None]:
    """Name the products' file in its faults, so that they do not pass for the store list's."""
    try:
        yield
    except InputError as error:
        raise InputError(fault.within(source.name) for fault in error.faults) from None


def _is(text: str, other: str | None) -> bool:
    return other is not None and text.casefold() == other.strip().casefold()
