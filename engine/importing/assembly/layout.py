"""Settling what each table is, and which of them gives the demand."""

from dataclasses import dataclass, replace

import numpy as np

from engine.importing.assembly.sheet_choice import Tables
from engine.importing.choices import Choices, Question, Remark, TableKind
from engine.importing.headings.fields import DEMAND_FIELDS, FIELDS
from engine.importing.headings.product_words import may_name_products
from engine.importing.roles import product_columns
from engine.importing.roles.columns import find_columns
from engine.importing.roles.dated_columns import with_only_figures
from engine.importing.roles.interpretation import read_roles
from engine.importing.roles.table_roles import Roles
from engine.importing.roles.weighing import group_column
from engine.importing.tables.catalogue import Catalogue
from engine.importing.tables.table import FileTable
from engine.names import name_key


@dataclass(frozen=True)
class Layout:
    """The tables that are read, and the planner's choices as they apply to those."""

    choices: Choices
    stores: Roles
    catalogue: Catalogue | None
    suppliers: FileTable | None
    sites: FileTable | None
    # A list may have its demand from one of these. A history's roles depend on the list's names.
    history: FileTable | None = None
    demand: Roles | None = None

    @property
    def is_by_product(self) -> bool:
        if self.history is not None:
            return bool(self.choices.columns.get("history_product"))
        return bool(self.demand or self.stores.product_columns or self.stores.of("product"))


def find_layout(tables: Tables) -> Layout:
    """Decide whether the table of stores records sales, or is a list, and find its columns."""
    layout = _layout(tables)
    roles, choices, notes = layout.stores, layout.choices, []
    if not roles.of("group") and "group" not in choices.columns:
        column = group_column(roles.table, roles.spare + roles.of("region"))
        roles = roles if column is None else roles.with_columns(group=column)
    if roles.table.header_row:
        used = [
            f"{label.lower()} from {roles.table.title(roles.columns[field])}"
            for field, label in FIELDS.items()
            if field in roles.columns
        ]
        if roles.period and not roles.across:
            used.append(f"the date from {' and '.join(map(roles.table.title, roles.period))}")
        notes.append(Remark(f"Read {', '.join(used) or 'no column'}.", "reading"))
    if roles.is_list and choices.group:
        text = "A store list keeps a retailer for each row, so it was not grouped."
        notes.append(Remark(text, "kind", doubt=True))
    for name in tables.returns if layout.history or not roles.is_list else ():
        text = (
            f"The sheet '{name}' was not taken off the sales, so demand may be too high. To take "
            "returns off, mark them in a column headed Returned beside the sales."
        )
        notes.append(Remark(text, doubt=True))
    return replace(layout, stores=roles.adding(*notes))


def _layout(tables: Tables) -> Layout:
    table, history, choices = tables.stores, tables.history, tables.choices
    layout = Layout(choices, Roles(table), tables.catalogue, tables.suppliers, tables.sites)
    doubts = []
    if not tables.demand and (history is None or _is_same(table, history)):
        roles = read_roles(table, choices)
        # A list's columns for each product may look like periods.
        if not roles.is_list and not product_columns.columns_for_each(
            table, choices, tables.catalogue
        ):
            return _of_sales(layout, roles, is_own_history=history is not None)
        doubts = [remark for remark in roles.remarks if roles.is_list and "kind" in remark.guessed]
    if history is not None:
        moved = {f"history_{key}": key for key in ("product", "units", "period")}
        columns = {
            new: choices.columns[old] for new, old in moved.items() if old in choices.columns
        }
        columns |= {key: name for key, name in choices.columns.items() if key not in moved.values()}
        choices = replace(choices, columns=columns)
        roles = find_columns(table, choices).without("product")
        return replace(layout, choices=choices, stores=roles, history=history)
    if tables.demand and _is_wanted(layout):
        roles = find_columns(table, choices.with_columns(**dict.fromkeys(DEMAND_FIELDS, "")))
        return replace(layout, stores=roles, demand=_of_demand_sheet(tables.demand, layout))
    layout = replace(layout, stores=_of_list(layout).adding(*doubts))
    if not tables.demand or layout.is_by_product:
        return layout
    name = tables.demand.sheet.name
    text = f"The store list has its own demand, so the sheet '{name}' was not used."
    return replace(layout, stores=layout.stores.adding(Remark(text, "demand_sheet")))


def _is_same(table: FileTable, other: FileTable) -> bool:
    return (table.headings, len(table)) == (other.headings, len(other)) and all(
        own.labels == theirs.labels and np.array_equal(own.codes, theirs.codes)
        for own, theirs in ((table.coded(c), other.coded(c)) for c in range(len(table.columns)))
    )


def _of_sales(layout: Layout, roles: Roles, is_own_history: bool) -> Layout:
    """Lay out a table of sales that has its own places."""
    table, choices, catalogue = roles.table, layout.choices, layout.catalogue
    if is_own_history and "name" in roles.columns:  # given as a list too, it has each by name
        choices = choices.with_columns(name=f"#{roles.columns['name'] + 1}")
    has_one_date = all(len(set(table.coded(c).labels) - {""}) < 2 for c in roles.period)
    if roles.kind is TableKind.ORDER_LINES and has_one_date and not choices.extending:
        text = "{} has only one value, which says nothing of time."
        notes = [Remark(text.format(table.title(column))) for column in roles.period[-1:]]
        remarks = tuple(remark for remark in roles.remarks if "period" not in remark.guessed)
        roles = replace(roles, period=(), remarks=remarks).adding(*notes)
    if catalogue and roles.of("product") and not (catalogue.file or choices.products_sheet):
        labels = catalogue.respelled(table.coded(roles.columns["product"]).labels)
        if catalogue.rows.keys().isdisjoint(map(name_key, labels)):
            catalogue = None  # the column names groups of its products
    return replace(layout, choices=choices, stores=roles, catalogue=catalogue)


def _is_wanted(layout: Layout) -> bool:
    """Say whether the planner chose the demand sheet, or the list has no demand of its own."""
    table, choices = layout.stores.table, layout.choices
    if choices.demand_sheet:
        return True
    if product := choices.columns.get("product"):
        headings = [heading.casefold() for heading in table.headings]
        return not product.startswith("#") and product.casefold() not in headings
    has_own = any(map(table.sample, find_columns(table, choices).of("mean")))
    return not has_own and not product_columns.columns_for_each(table, choices, layout.catalogue)


def _of_demand_sheet(table: FileTable, layout: Layout) -> Roles:
    """Find the columns of a sheet that has a row for each store and product."""
    chosen = {key: name for key, name in layout.choices.columns.items() if key in DEMAND_FIELDS}
    if "product" not in chosen:
        headed = [c for c, heading in enumerate(table.headings) if may_name_products(heading)]
        named = layout.catalogue and product_columns.column_naming(table, layout.catalogue.rows)
        found = [named] if isinstance(named, int) else headed
        chosen["product"] = f"#{found[0] + 1}" if found else ""
    roles = find_columns(table, Choices(columns=chosen | {"city": "", "address": "", "role": ""}))
    sheet = f"sheet '{table.sheet.name}'"
    if not roles.of("product"):
        raise Question(f"No column of the {sheet} names the products.", "columns", "product")
    if not roles.of("name", "id"):
        raise Question(f"No column of the {sheet} names the stores. Head one 'Store'.", "")
    used = ", ".join(map(table.title, roles.of(*DEMAND_FIELDS)))
    return roles.adding(Remark(f"Read demand by product from the {sheet}: {used}.", "demand_sheet"))


def _of_list(layout: Layout) -> Roles:
    """Find the columns of a list, which may have a column or a row for each product."""
    table, choices, catalogue = layout.stores.table, layout.choices, layout.catalogue
    if choices.columns.get("units") and "mean" not in choices.columns:
        choices = choices.with_columns(mean=choices.columns["units"])
    may_have_columns = choices.product_columns or not choices.columns.get("mean")
    if may_have_columns and not choices.columns.get("product"):
        found = product_columns.columns_for_each(table, choices, catalogue)
        if taken := [column for own in found.values() for column in own.values()]:
            roles = find_columns(table, choices.with_columns(mean="", sd=""), taken)
            roles = replace(roles, product_columns=found)
            return roles.adding(*product_columns.unused_columns(roles, choices, catalogue))
    if catalogue and "product" not in choices.columns:
        column = product_columns.column_naming(table, catalogue.rows)
        if column is not None:
            roles = find_columns(table, choices.with_columns(product=f"#{column + 1}"))
            if catalogue.file or product_columns.repeats_stores(roles):
                return roles
    roles = find_columns(table, choices)
    if (
        not (roles.figures or "mean" in choices.columns or choices.updating)
        and choices.mean is None
    ):
        roles = with_only_figures(roles)
    return roles if roles.of("product") else roles.adding(*product_columns.product_hints(roles))
