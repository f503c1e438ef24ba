"""Joining demand by product with what is stated about the products and their suppliers."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.errors import Fault, some_of, suggestion
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.by_product import ProductDemand
from engine.importing.draft import Draft
from engine.importing.headings.fields import PRODUCT_LABELS
from engine.importing.headings.product_words import product_field
from engine.importing.headings.vocabulary import recognise
from engine.importing.locating.suppliers import add_suppliers, place_columns
from engine.importing.tables.catalogue import Catalogue
from engine.importing.tables.table import FileTable
from engine.names import name_key, respelled
from engine.scenario.merge.records import NamedProduct, NamedSupplier
from engine.scenario.schema import MAX_SUPPLIERS


def list_products(demand: ProductDemand, draft: Draft, choices: Choices) -> tuple[Floats, Floats]:
    """Give the draft its products and suppliers. Returns the demand in the products' order."""
    products = [NamedProduct(name) for name in demand.names]
    order = list(range(len(products)))
    if (catalogue := draft.catalogue) is not None:
        rows = [catalogue.rows[name_key(name)][0] for name in demand.names]
        order, rows = np.argsort(rows).tolist(), sorted(rows)
        products, faults = catalogue.read(rows, choices.decimal)
        draft.bad_products += faults
        _describe(catalogue, rows, draft)
        _place_suppliers(catalogue, dict(zip(rows, products, strict=True)), draft, choices)
    draft.products = [
        replace(own, figures=own.figures | {"correlation": demand.correlations[own.name]})
        if own.name in demand.correlations
        else own
        for own in products
    ]
    if len(draft.suppliers) > MAX_SUPPLIERS:
        raise Question(f"There are more than {MAX_SUPPLIERS:,} suppliers.", "")
    if len(draft.suppliers) > 1 and (loose := [own.name for own in products if not own.supplier]):
        text = (
            f"No supplier is named for {some_of(loose, 8)}. A new product without one comes from "
            f"'{draft.suppliers[0].name}'."
        )
        draft.notes.append(Remark(text))
    if products:
        draft.notes.append(Remark(f"Products: {some_of([own.name for own in products], 8)}."))
    return demand.means[order], demand.sds[order]


def note_unused_catalogue(draft: Draft, choices: Choices) -> None:
    """For a list whose demand is not by product."""
    if draft.catalogue is None:
        return
    if draft.catalogue.file or choices.products_sheet:
        text = (
            "There are products, but the demand is not given by product. Say which column names "
            "them, or head a column with each product's name."
        )
        raise Question(text, "columns", "history_product" if draft.history else "product")
    sheet = draft.catalogue.table.sheet.name
    draft.notes.append(Remark(f"The sheet '{sheet}' was not used: the demand is for one product."))


def _describe(catalogue: Catalogue, rows: list[int], draft: Draft) -> None:
    table, columns = catalogue.table, catalogue.columns
    used = ", ".join(
        f"{PRODUCT_LABELS[key].lower()} from {table.title(column)}"
        for key, column in columns.items()
    )
    text = f"Of the products, read {used}."
    taken = {*columns.values(), *place_columns(table).values()}
    spare = [c for c in range(len(table.columns)) if c not in taken and table.sample(c)]
    if spare:
        text += f" Not used: {some_of(list(map(table.title, spare)), 8)}."
    draft.notes.append(Remark(text, "columns" if spare else "", "product_FIELD"))
    kept = {catalogue.names[row] for row in rows}
    if idle := [name for name in catalogue.names if name and name not in kept]:
        draft.notes.append(Remark(f"Listed with no demand, so left out: {some_of(idle, 8)}."))


def _place_suppliers(
    catalogue: Catalogue, products: dict[int, NamedProduct], draft: Draft, choices: Choices
) -> None:
    column = catalogue.columns.get("supplier")
    wanted = {name_key(own.supplier): own.supplier for own in products.values() if own.supplier}
    spellings = respelled([own.name for own in draft.suppliers], wanted.values())
    draft.suppliers = [
        own if name_key(own.name) == name_key(name) else replace(own, name=name)
        for own, name in zip(draft.suppliers, spellings, strict=True)
    ]
    listed = []
    if (sheet := draft.supplier_table) is not None:
        names = respelled(sheet.texts(_name_column(sheet, set(wanted))), wanted.values())
        listed = list(filter(None, names))
        add_suppliers(sheet, names, set(wanted or map(name_key, listed)), draft, choices)
    named = catalogue.table.texts(column)
    add_suppliers(catalogue.table, named, set(wanted), draft, choices, catalogue.file)
    placed = {name_key(own.name) for own in draft.suppliers}
    known = set(map(name_key, respelled(choices.known_suppliers, wanted.values())))
    if len(wanted) == 1 and not placed:  # the one supplier can be placed afterwards
        known |= wanted.keys()
    draft.suppliers += [
        NamedSupplier(name, None) for key, name in wanted.items() if key in known - placed
    ]
    others = [*listed, *(own.name for own in draft.suppliers), *choices.known_suppliers]
    for row, product in products.items():
        if product.supplier and name_key(product.supplier) not in placed | known:
            hint = suggestion(product.supplier, set(others) - {product.supplier})
            why = f"no place is given for the supplier '{product.supplier[:60]}'. " + (
                hint if hint.endswith("?") else "Give its town here, or on a sheet of suppliers"
            )
            draft.bad_products.append(Fault(catalogue.place(row, column), why))


def _name_column(table: FileTable, wanted: set[str]) -> int:
    """The column with most of the wanted suppliers, or else with the likeliest heading."""

    def fit(column: int) -> tuple[int, bool]:
        heading = table.headings[column]
        headed = product_field(heading) == "supplier" or recognise(heading)[0] == "name"
        return len(wanted & set(map(name_key, respelled(table.texts(column), wanted)))), headed

    return max(range(len(table.columns)), key=fit)
