"""Putting what each stage has found into the draft, where the planner can see and correct it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from engine.importing.assembly.demands import Sold
from engine.importing.assembly.sheet_choice import Tables
from engine.importing.assembly.stores import FoundStores, identity_fields
from engine.importing.choices import SETTLED, TableKind
from engine.importing.draft import Draft, MarkedTable
from engine.importing.headings.fields import DEMAND_FIELDS, HISTORY_FIELDS
from engine.importing.network.sites import SiteList
from engine.importing.network.sources import Sources
from engine.importing.reading import Column, Ground
from engine.importing.roles.dated_columns import COUNT_ROWS
from engine.importing.roles.line_columns import measures_of
from engine.importing.roles.table_roles import Roles
from engine.importing.tables.table import ONE_EACH, FileTable


def with_tables(draft: Draft, tables: Tables) -> Draft:
    """Show the tables that were found, and the columns of the products."""
    choices, stores, history = draft.choices, tables.stores, tables.history
    reading = replace(
        draft.reading,
        kind=(not history and choices.kind) or TableKind.STORE_LIST,
        sheet=stores.sheet.name or None,
        header_row=stores.header_row,
        group=choices.group,
    )
    draft = draft.adding(tables.remarks, reading=reading, tables={"stores": MarkedTable(stores)})
    if history is not None:
        draft = _with_columns(draft, "history", history, {})
        reading = replace(draft.reading, history_sheet=history.sheet.name or None)
        draft = replace(draft, reading=reading)
    if (catalogue := tables.catalogue) is not None:
        columns = {f"product_{key}": [column] for key, column in catalogue.columns.items()}
        draft = _with_columns(draft, "products", catalogue.table, columns)
    return draft


def with_roles(draft: Draft, name: str, roles: Roles) -> Draft:
    """Show what was decided for the table of "stores", the "history" or the "demand" sheet."""
    columns: dict[str, Sequence[int]] = {key: [column] for key, column in roles.columns.items()}
    columns |= {"period": roles.period, "units": roles.series or roles.of("units")}
    # The choice of a `product_id` is for a table of products.
    columns = {key: own for key, own in columns.items() if own and key != "product_id"}
    reading = replace(draft.reading, measures=tuple(measures_of(roles)))
    if name == "history":
        renamed = {key.removeprefix("history_"): key for key in HISTORY_FIELDS}
        columns = {renamed.get(key, key): own for key, own in columns.items() if key != "origin"}
        reading = replace(reading, history_kind=roles.kind)
    elif name == "demand":
        columns = {key: own for key, own in columns.items() if key in DEMAND_FIELDS}
        reading = replace(reading, demand_sheet=roles.table.sheet.name)
    else:
        products = _columns(roles.table, roles.figures if roles.product_columns else ())
        labels = {"name", "id"} - set(identity_fields(roles, draft.choices))
        reading = replace(
            reading, kind=roles.kind, product_columns=products, labels_only=tuple(sorted(labels))
        )
        if not roles.is_list:  # a table that was given as its own history is read once
            draft = replace(draft, tables={k: t for k, t in draft.tables.items() if k != "history"})
    return _with_columns(draft.adding(roles.remarks, reading=reading), name, roles.table, columns)


def _with_columns(
    draft: Draft, name: str, table: FileTable, columns: Mapping[str, Sequence[int]]
) -> Draft:
    """Add some fields to one of the draft's tables, and to its reading."""
    marked = draft.tables.get(name, MarkedTable(table))
    last = {key: own[-1] for key, own in columns.items()}
    marked = replace(marked, table=table, columns={**marked.columns, **last})
    found = {key: _columns(table, own) for key, own in columns.items()}
    reading = replace(draft.reading, columns={**draft.reading.columns, **found})
    return replace(draft, tables={**draft.tables, name: marked}, reading=reading)


def with_stores(draft: Draft, found: FoundStores) -> Draft:
    """Show the places of the stores and suppliers, and the rows that are neither."""
    marked, columns = draft.tables["stores"], draft.reading.columns
    if found.named_by_place:
        columns = {key: own for key, own in columns.items() if key not in ("name", "id")}
    return draft.adding(
        found.remarks,
        reading=replace(draft.reading, columns=columns),
        tables={**draft.tables, "stores": replace(found.marked, columns=marked.columns)},
        unsettled={**draft.unsettled, **found.rows.located.unsettled},
        points=found.stores.retailers.points,
        suppliers=found.rows.suppliers,
        geographic=found.stores.geographic,
    )


def with_sold(draft: Draft, name: str, sold: Sold) -> Draft:
    """Show what has become of the records of one of the draft's tables."""
    reading, choices, dating = draft.reading, draft.choices, sold.dating
    if dating is not None:
        swaps = any("swap_dates" in note.guessed for note in dating.notes)
        is_gathered = sold.history is not None and sold.roles.kind is TableKind.ORDER_LINES
        reading = replace(
            reading,
            period=sold.history.length if sold.history and is_gathered else choices.period,
            day_first=dating.day_first,
            swap_dates=False if swaps else choices.swap_dates,
        )
    draft = draft.marking(name, sold.records.bad).marking("stores", sold.bad_stores)
    return draft.adding(
        [*sold.records.remarks, *(sold.demand.remarks if sold.demand else ())],
        reading=reading,
        points=sold.stores.retailers.points[sold.kept],
        tally=sold.tally or sold.records.tally(),
        past=sold.history,
    )


def with_network(draft: Draft, sites: SiteList, sources: Sources) -> Draft:
    """Show the sheet of sites, and the columns that gave today's network and the locks."""
    columns = {key: [column] for key, column in sources.columns.items()}
    draft = _with_columns(draft, "stores", draft.tables["stores"].table, columns)
    tables = dict(draft.tables)
    if sites.table is not None:
        tables["sites"] = MarkedTable(sites.table, sites.columns, ignored=sites.ignored)
    questions = [replace(question, is_question=True) for question in sources.questions]
    unsettled = {**draft.unsettled, **sites.unsettled, **sources.unsettled}
    return draft.adding(
        [*sites.notes, *sources.notes, *questions], tables=tables, unsettled=unsettled
    )


def with_grounds(draft: Draft) -> Draft:
    """Give each choice of the reading its ground, by who made it and on what evidence."""
    guessed = {key: Ground.FALLBACK for remark in draft.fallbacks for key in remark.guessed}
    choices = draft.choices
    keys = (*SETTLED, *draft.reading.columns, *choices.columns)
    chosen = {key: Ground.CHOSEN for key in keys if choices.answers(key)}
    places = {text: point for remark in draft.fallbacks for text, point in remark.places}
    places |= choices.places
    return replace(draft, reading=replace(draft.reading, grounds=guessed | chosen, places=places))


def _columns(table: FileTable, positions: Iterable[int]) -> tuple[Column, ...]:
    headings = table.headings
    return tuple(
        Column(own, headings[own], COUNT_ROWS if headings[own] == ONE_EACH else table.name_of(own))
        for own in positions
    )
