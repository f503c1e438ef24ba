"""Choosing the tables to read among the sheets of the planner's files."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from engine.errors import InputError, all_of, one_of
from engine.importing.assembly.sheet_joins import joined_sales
from engine.importing.choices import Choices, Question, Remark, TableKind
from engine.importing.headings.status_words import speaks_of_returns
from engine.importing.headings.weights import period_field
from engine.importing.network.sites import find_sites_sheet, has_site_figures
from engine.importing.roles import product_sheets
from engine.importing.roles.dated_columns import COUNT_ROWS
from engine.importing.roles.table_kinds import history_score, store_list_score
from engine.importing.sheets.source import Source
from engine.importing.tables.catalogue import Catalogue
from engine.importing.tables.finding import find_table
from engine.importing.tables.table import ONE_EACH, FileTable


@dataclass(frozen=True)
class Tables:
    """The tables that an import reads, and the planner's choices as they apply to those."""

    choices: Choices
    stores: FileTable
    history: FileTable | None
    # A sheet with a row for each store and product.
    demand: FileTable | None
    catalogue: Catalogue | None
    suppliers: FileTable | None
    sites: FileTable | None
    # The sheets whose names speak of returns, in the file that would hold the sales.
    returns: list[str]
    remarks: list[Remark]


def find_tables(
    source: Source, history: Source | None, products: Source | None, choices: Choices
) -> Tables:
    """Find the table of stores, and those that go with it."""
    sites = find_sites_sheet(source, choices)
    catalogue = product_sheets.find_catalogue(source, products, choices)
    suppliers = product_sheets.find_suppliers(source)
    demand = None if history else product_sheets.find_demand_sheet(source, choices, bool(catalogue))
    if demand and (choices.sheet or "").casefold() == demand.sheet.name.casefold():
        choices = replace(choices, sheet=None, header_row=None, demand_sheet=demand.sheet.name)
    beside = [catalogue.table if catalogue and not products else None, suppliers, demand]
    beside.append(sites if sites and (choices.sites_sheet or has_site_figures(sites)) else None)
    table = None if history or demand else joined_sales(source, choices)
    table = table or _pick(source, choices, "sheet", [own.sheet.name for own in beside if own])
    past, remarks = _pick(history, choices, "history_sheet") if history else None, list(table.notes)
    for note in past.notes if past else ():
        is_sheet = note.topic == "history_sheet"  # the other choices are for the table of stores
        remarks.append(
            note if is_sheet else Remark(f"Sales history: {note.text}", doubt=note.doubt)
        )
    if catalogue and not catalogue.columns.keys() & {"name", "id"}:
        remarks.append(Remark.asking("No column names the products.", "columns", "product_name"))
    if COUNT_ROWS in (choices.columns.get("units"), choices.columns.get("history_units")):
        table, past = (table, past.with_ones()) if past else (table.with_ones(), None)
        columns = {field: name for field, name in choices.columns.items() if name != COUNT_ROWS}
        kind = choices.kind or TableKind.ORDER_LINES
        choices = replace(choices, columns=columns | {"history_units": ONE_EACH}, kind=kind)
    others = set((history or source).sheet_names) - {(past or table).sheet.name}
    return Tables(
        choices=choices,
        stores=table,
        history=past,
        demand=None if demand and demand.sheet is table.sheet else demand,
        catalogue=catalogue,
        suppliers=(products and product_sheets.find_suppliers(products)) or suppliers,
        sites=sites,
        returns=sorted(filter(speaks_of_returns, others)),
        remarks=remarks,
    )


def _pick(
    source: Source, choices: Choices, topic: str, passed_over: Collection[str] = ()
) -> FileTable:
    """Choose the "sheet" of stores or the "history_sheet", and add a note on that to its table.

    The sheets that are `passed_over` have another use, unless no other sheet has places.
    """
    is_history = topic == "history_sheet"
    wanted, header_row = getattr(choices, topic), None if is_history else choices.header_row
    names = source.shown_sheets
    if wanted is not None and source.is_workbook:
        names = [source.sheet_named(wanted, topic)]
    tables, errors = [], []
    for name in names or source.sheet_names:
        try:
            tables.append(find_table(source.sheet(name, choices), header_row, is_history))
        except InputError as error:
            errors.append(error)
    if not tables:
        raise InputError(fault.within(source.name) for fault in errors[0].faults)
    rest = [table for table in tables if table.sheet.name not in passed_over]
    if len(rest) < len(tables) and any(store_list_score(table) > 1 for table in rest):
        tables = rest
    if len(tables) == 1:
        return tables[0]
    scores = list(map(history_score if is_history else store_list_score, tables))
    titles = [f"'{table.sheet.name}'" for table in tables]
    best = [title for title, score in zip(titles, scores, strict=True) if score == max(scores)]
    if len(best) > 1:
        raise Question(f"More than one sheet could be the one to read: {all_of(best)}.", topic)
    text = f"Read the sheet {best[0]}, and not {one_of(own for own in titles if own != best[0])}."
    # Beside a cover page or a sheet of notes, the choice is plain.
    table = tables.pop(scores.index(max(scores)))
    has_rival = any(
        map(
            _is_dated if is_history else product_sheets.has_places, (own.headings for own in tables)
        )
    )
    note = Remark.of_fallback(text, topic) if has_rival else Remark(text, topic)
    return replace(table, notes=[note, *table.notes])


def _is_dated(headings: list[str]) -> bool:
    return any(map(period_field, headings))
