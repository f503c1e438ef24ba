"""Joining demand by product with what is stated about the products and their suppliers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.errors import Fault, some_of, suggestion
from engine.importing.assembly.layout import Layout
from engine.importing.choices import Remark
from engine.importing.demand.seasons import Demand
from engine.importing.headings.fields import FIELDS, PRODUCT_LABELS
from engine.importing.headings.product_words import product_field
from engine.importing.headings.vocabulary import recognise
from engine.importing.locating.suppliers import place_columns, read_suppliers
from engine.importing.tables.catalogue import Catalogue
from engine.importing.tables.table import FileTable
from engine.names import name_key, respelled
from engine.places.gazetteer import Town
from engine.scenario.contents.checks import check_column
from engine.scenario.merge.records import NamedProduct, NamedSupplier
from engine.scenario.schema import MAX_SUPPLIERS, axis_keys


@dataclass(frozen=True)
class Goods:
    """The products and the suppliers. There are no products if the demand is not by product."""

    suppliers: Sequence[NamedSupplier]
    products: Sequence[NamedProduct] = ()
    # The row of each product in the demand.
    order: Sequence[int] = (0,)
    remarks: Sequence[Remark] = ()
    faults: Sequence[Fault] = ()
    unsettled: Mapping[str, list[Town]] = field(default_factory=dict)

    def noting(self, *remarks: Remark) -> "Goods":
        return replace(self, remarks=[*self.remarks, *remarks])


def find_goods(
    demand: Demand, suppliers: Sequence[NamedSupplier], layout: Layout, geographic: bool
) -> Goods:
    """List the demand's products. `suppliers` are those that stood among the stores."""
    goods = Goods(suppliers)
    if layout.is_by_product:
        goods = _with_products(goods, demand, layout, geographic)
    elif layout.catalogue:
        goods = goods.noting(_of_unused(layout.catalogue, layout))
    if (given := layout.choices.supplier) is None:
        return goods
    if len(goods.suppliers) > 1:
        text = "There are several suppliers, so one place will not do for them."
        return goods.noting(Remark.asking(text))
    point = given[::-1] if geographic else given
    for key, value in zip(axis_keys(geographic), point, strict=True):
        if why := check_column(key, [value]):
            text = f"The supplier's {FIELDS[key].lower()} {why[0]}."
            return goods.noting(Remark.asking(text, "supplier"))
    named = goods.suppliers[0] if goods.suppliers else NamedSupplier("Supplier", None)
    return replace(goods, suppliers=[replace(named, point=point)])


def _with_products(goods: Goods, demand: Demand, layout: Layout, geographic: bool) -> Goods:
    products, order = [NamedProduct(name) for name in demand.products], range(len(demand.products))
    goods = replace(goods, products=products, order=order)
    if (catalogue := layout.catalogue) is not None:
        rows = [catalogue.rows[name_key(name)][0] for name in demand.products]
        products, faults = catalogue.read(sorted(rows), layout.choices.decimal)
        goods = Goods(goods.suppliers, products, np.argsort(rows).tolist(), faults=faults)
        goods = goods.noting(*_of_catalogue(catalogue, rows))
        goods = _with_suppliers(goods, catalogue, sorted(rows), layout, geographic)
    if len(goods.suppliers) > MAX_SUPPLIERS:
        return goods.noting(Remark.asking(f"There are more than {MAX_SUPPLIERS:,} suppliers."))
    if len(goods.suppliers) > 1 and (loose := [own.name for own in products if not own.supplier]):
        text = (
            f"No supplier is named for {some_of(loose, 8)}. A new product without one comes from "
            f"'{goods.suppliers[0].name}'."
        )
        goods = goods.noting(Remark(text))
    if products:
        goods = goods.noting(Remark(f"Products: {some_of([own.name for own in products], 8)}."))
    measured = {name: {"correlation": own} for name, own in demand.correlations.items()}
    products = [replace(own, figures=own.figures | measured.get(own.name, {})) for own in products]
    return replace(goods, products=products)


def _of_unused(catalogue: Catalogue, layout: Layout) -> Remark:
    """Tell of products that have no use, or ask for it if the planner gave them on purpose."""
    if catalogue.file or layout.choices.products_sheet:
        text = (
            "There are products, but the demand is not given by product. Say which column names "
            "them, or head a column with each product's name."
        )
        return Remark.asking(text, "columns", "history_product" if layout.history else "product")
    sheet = catalogue.table.sheet.name
    return Remark(f"The sheet '{sheet}' was not used: the demand is for one product.")


def _of_catalogue(catalogue: Catalogue, rows: list[int]) -> list[Remark]:
    """Say which columns of the products were read, and which of its rows have no demand."""
    table, columns = catalogue.table, catalogue.columns
    used = (f"{PRODUCT_LABELS[key].lower()} from {table.title(c)}" for key, c in columns.items())
    text = f"Of the products, read {', '.join(used)}."
    taken = {*columns.values(), *place_columns(table).values()}
    if spare := [c for c in range(len(table.columns)) if c not in taken and table.sample(c)]:
        text += f" Not used: {some_of(list(map(table.title, spare)), 8)}."
    notes = [Remark(text, "columns" if spare else "", "product_FIELD")]
    kept = {catalogue.names[row] for row in rows}
    if idle := [name for name in catalogue.names if name and name not in kept]:
        notes.append(Remark(f"Listed with no demand, so left out: {some_of(idle, 8)}."))
    return notes


def _with_suppliers(
    goods: Goods, catalogue: Catalogue, rows: list[int], layout: Layout, geographic: bool
) -> Goods:
    """Place the suppliers that the products in these rows name, from any table that has them."""
    column, choices = catalogue.columns.get("supplier"), layout.choices
    wanted = {name_key(own.supplier): own.supplier for own in goods.products if own.supplier}
    spellings = respelled([own.name for own in goods.suppliers], wanted.values())
    suppliers = [
        own if name_key(own.name) == name_key(name) else replace(own, name=name)
        for own, name in zip(goods.suppliers, spellings, strict=True)
    ]
    tables, listed = [(catalogue.table, catalogue.table.texts(column), catalogue.file)], []
    if (sheet := layout.suppliers) is not None:
        listed = respelled(sheet.texts(_name_column(sheet, set(wanted))), wanted.values())
        tables.insert(0, (sheet, listed, ""))
    keys, faults = set(wanted or map(name_key, listed)) - {""}, list(goods.faults)
    for table, names, file in tables:
        found = read_suppliers(table, names, keys, suppliers, geographic, choices)
        suppliers += found.suppliers
        faults += [fault.within(file) for fault in found.faults]
        goods = replace(goods, unsettled={**goods.unsettled, **found.unsettled}).noting(
            *found.notes
        )
    placed = {name_key(own.name) for own in suppliers}
    known = set(map(name_key, respelled(choices.known_suppliers, wanted.values())))
    if len(wanted) == 1 and not placed:  # the one supplier can be placed afterwards
        known |= wanted.keys()
    suppliers += [
        NamedSupplier(name, None) for key, name in wanted.items() if key in known - placed
    ]
    others = {*listed, *(own.name for own in suppliers), *choices.known_suppliers}
    for row, name in zip(rows, (product.supplier for product in goods.products), strict=True):
        if name and name_key(name) not in placed | known:
            hint = suggestion(name, others - {name, ""})
            hint = hint if hint.endswith("?") else "Give its town here, or on a sheet of suppliers"
            why = f"no place is given for the supplier '{name[:60]}'. {hint}"
            faults.append(Fault(catalogue.place(row, column), why))
    return replace(goods, suppliers=suppliers, faults=faults)


def _name_column(table: FileTable, wanted: set[str]) -> int:
    """Find the column with most of the wanted suppliers, or else with the likeliest heading."""

    def fit(column: int) -> tuple[int, bool]:
        heading = table.headings[column]
        headed = product_field(heading) == "supplier" or recognise(heading)[0] == "name"
        return len(wanted & set(map(name_key, respelled(table.texts(column), wanted)))), headed

    return max(range(len(table.columns)), key=fit)
