"""Finding a workbook's sheet of sales, and the sheets that give its places, dates and products."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from engine.errors import InputError, all_of
from engine.importing.assembly.joining import JoinedTable, Link, find_link, joined
from engine.importing.choices import Choices, Question, TableKind
from engine.importing.headings.fields import PLACE_FIELDS
from engine.importing.headings.product_words import may_name_products, product_field
from engine.importing.headings.qualifiers import numbers_documents
from engine.importing.headings.vocabulary import is_supplier
from engine.importing.locating.points import gives_places
from engine.importing.roles.columns import find_columns
from engine.importing.roles.interpretation import read_roles
from engine.importing.roles.weighing import weigh
from engine.importing.sheets.source import Source
from engine.importing.tables.finding import find_table
from engine.importing.tables.table import FileTable
from engine.places.names import words

# Sheets with places that nothing is delivered to.
_NOT_DESTINATIONS = {"supplier", "vendor", "employee", "staff", "warehouse", "shipper", "plant"}


def joined_sales(source: Source, choices: Choices) -> FileTable | None:
    """Join a sheet of sales to those that complete it, or return None if there is no such sheet.

    A list that has its own demand comes first.
    """
    names = source.shown_sheets
    by_product = choices.demand_sheet or choices.product_columns
    if len(names) < 2 or choices.kind is TableKind.STORE_LIST or by_product:
        return None
    wanted = source.sheet_named(choices.sheet, "sheet") if choices.sheet else None
    tables = []
    for name in names:
        with suppress(InputError):  # a damaged sheet is reported if it is asked for
            header_row = choices.header_row if name == wanted else None
            tables.append(find_table(source.sheet(name, choices), header_row))
    tables = [table for table in tables if table.header_row]
    lists = {table.sheet.name: fields for table in tables if (fields := _list_fields(table))}
    if wanted and wanted in lists:  # a choice among the lists, not among the sales
        tables = [t for t in tables if t.sheet.name == wanted or t.sheet.name not in lists]
        lists, wanted = {wanted: lists[wanted]}, None
    has_demand = choices.mean is not None or any("mean" in own for own in lists.values())
    if has_demand and not wanted:
        return None
    found = []
    for table in tables:
        if wanted in (None, table.sheet.name):
            others = [other for other in tables if other is not table]
            if sales := _with_partners(table, others, choices):
                found.append(sales)
    if len(found) > 1:
        listed = all_of(f"'{table.sheet.name}'" for table in found)
        raise Question(f"More than one sheet could hold the sales: {listed}.", "sheet")
    return found[0] if found and isinstance(found[0], JoinedTable) else None


def _list_fields(table: FileTable) -> set[str]:
    """Return the fields that a store list gives, or none if the table is something else."""
    roles = read_roles(table, Choices())
    return set(roles.columns) if roles.is_list and _is_placed(table) else set()


def _is_placed(table: FileTable) -> bool:
    return gives_places(find_columns(table, Choices()).columns)


def _with_partners(table: FileTable, others: list[FileTable], choices: Choices) -> FileTable | None:
    """Join its dates, places and products to a table, or return None unless it is one of sales."""
    kind = choices.kind or read_roles(table, Choices()).kind
    wide = kind is TableKind.WIDE_HISTORY
    roles = read_roles(table, Choices(kind=kind if wide else TableKind.ORDER_LINES))
    named = any(choices.columns.get(field) for field in ("units", "history_units", "mean"))
    if not (wide or named or "units" in roles.columns):
        return None
    figures = {*roles.period, roles.columns.get("units", -1)}
    catalogues = [other for other in others if _lists_products(other)]
    others = [other for other in others if not _lists_products(other) and _may_be_served(other)]
    lines = table
    if not (wide or roles.period):  # the dates may be on a sheet with a row for each order
        for other in others:
            has_orders = any(map(numbers_documents, other.headings)) and weigh(other, "period")
            if has_orders and (link := find_link(lines, other, figures, "period")):
                lines = joined(lines, link, _headings(link, lines, range(len(other.columns))))
                others = [rest for rest in others if rest is not other]
                break
    if not _is_placed(lines):
        goods = {c for c, heading in enumerate(lines.headings) if may_name_products(heading)}
        if (link := _link_to_places(lines, others, figures | goods, choices)) is None:
            return None
        own = find_columns(link.partner, Choices()).of("name", *PLACE_FIELDS)
        lines = joined(lines, link, _headings(link, lines, own + _chosen(link.partner, choices)))
    for other in catalogues:
        if link := find_link(lines, other, figures, "product"):
            groups = [c for c, heading in enumerate(other.headings) if may_name_products(heading)]
            if headings := _headings(link, lines, groups + _chosen(other, choices)):
                lines = joined(lines, link, headings)
    trial = read_roles(lines, replace(choices, columns={}))
    # A sheet that states each store's demand, and leaves the places to another, is as good.
    return None if trial.is_list and (_is_placed(table) or not trial.of("mean")) else lines


def _link_to_places(
    lines: FileTable, others: list[FileTable], passed_over: set[int], choices: Choices
) -> Link | None:
    if (chosen := choices.columns.get("id")) and chosen in lines.headings:
        passed_over = set(range(len(lines.columns))) - {lines.column_named(chosen)}
    found = (find_link(lines, other, passed_over, "id") for other in others if _is_placed(other))
    links = list(filter(None, found))
    if len({link.column for link in links}) > 1:
        rivals = " or ".join(
            f"'{link.partner.sheet.name}' (by {lines.title(link.column)})" for link in links
        )
        raise Question(f"The places could be those of the sheet {rivals}.", "columns", "id")
    return max(links, key=lambda link: int((link.rows(lines) >= 0).sum()), default=None)


def _headings(link: Link, lines: FileTable, columns: Iterable[int]) -> dict[int, str]:
    """Head the partner's columns. A heading that the lines have too gains the sheet's name."""
    taken, partner = set(map(str.casefold, lines.headings)), link.partner
    own = {c: partner.headings[c] for c in sorted(set(columns) - {link.key})}
    return {
        column: f"{partner.sheet.name} {text}" if text.casefold() in taken else text
        for column, text in own.items()
    }


def _chosen(table: FileTable, choices: Choices) -> list[int]:
    wanted = set(map(str.casefold, choices.columns.values())) - {""}
    return [column for column, text in enumerate(table.headings) if text.casefold() in wanted]


def _lists_products(table: FileTable) -> bool:
    return any(
        product_field(text) in ("name", "id") for text in (table.sheet.name, table.headings[0])
    )


def _may_be_served(table: FileTable) -> bool:
    subjects = {word.removesuffix("s") for word in words(table.sheet.name)}
    return not (subjects & _NOT_DESTINATIONS or is_supplier(table.sheet.name))
