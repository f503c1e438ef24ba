"""Settling which tables are read, and where they give demand by product."""

from dataclasses import replace

from engine.importing.assembly.namesakes import is_same_table
from engine.importing.assembly.sheet_choice import pick_table
from engine.importing.assembly.sheet_joins import joined_sales
from engine.importing.choices import Choices, Question, Remark, TableKind
from engine.importing.draft import Draft
from engine.importing.headings.demand_words import amount_weight
from engine.importing.headings.fields import DEMAND_FIELDS
from engine.importing.headings.product_words import may_name_products
from engine.importing.network.sites import has_site_figures
from engine.importing.roles import product_columns, product_sheets
from engine.importing.roles.columns import find_columns
from engine.importing.roles.dated_columns import COUNT_ROWS
from engine.importing.roles.interpretation import Roles, read_roles
from engine.importing.roles.status_words import speaks_of_returns
from engine.importing.sheets.source import Source
from engine.importing.tables.table import ONE_EACH, FileTable
from engine.names import name_key


def find_layout(
    source: Source,
    history: Source | None,
    products: Source | None,
    sites: FileTable | None,
    choices: Choices,
    draft: Draft,
) -> tuple[Choices, Roles | None]:
    """Give the draft its tables and columns.

    Returns the choices as they apply to those, and the table's roles unless it is a store list.
    """
    catalogue = draft.catalogue = product_sheets.find_catalogue(source, products, choices)
    if catalogue and not catalogue.columns.keys() & {"name", "id"}:
        draft.questions.append(Remark("No column names the products.", "columns", "product_name"))
    suppliers = product_sheets.find_suppliers(source)
    draft.supplier_table = (products and product_sheets.find_suppliers(products)) or suppliers
    demand = None if history else product_sheets.find_demand_sheet(source, choices, bool(catalogue))
    if demand and (choices.sheet or "").casefold() == demand.sheet.name.casefold():
        choices = replace(choices, sheet=None, header_row=None, demand_sheet=demand.sheet.name)
    beside = [catalogue.table if catalogue and not products else None, suppliers, demand]
    beside.append(sites if sites and (choices.sites_sheet or has_site_figures(sites)) else None)
    sales = None if history or demand else joined_sales(source, choices, draft.notes)
    table = draft.table = sales or pick_table(
        source, choices, draft, passed_over=[other.sheet.name for other in beside if other]
    )
    if history is not None:
        draft.history = pick_table(history, choices, draft, is_history=True)
    if COUNT_ROWS in (choices.columns.get("units"), choices.columns.get("history_units")):
        choices = _count_rows(choices, draft)
        table = draft.table
    if not demand and (draft.history is None or is_same_table(table, draft.history)):
        roles = read_roles(table, choices)
        if roles.kind is not TableKind.STORE_LIST and not _gives_products(table, choices, draft):
            _doubt_returns(source, table, draft)
            return _use_sales(table, roles, choices, draft), roles
    if history is not None:
        _doubt_returns(history, draft.history or table, draft)
        columns = dict(choices.columns)
        if "product" in columns:
            columns.setdefault("history_product", columns.pop("product"))
        choices = replace(choices, columns=columns)
        draft.columns = find_columns(table, choices, draft.notes, draft.questions)
        return choices, None
    if demand is table or (demand and demand.sheet is table.sheet):
        demand = None
    if demand and _is_wanted(table, choices, draft):
        _use_demand_sheet(demand, table, choices, draft)
        return choices, None
    _find_list_columns(table, choices, draft)
    if demand and not draft.product_columns and "product" not in draft.columns:
        text = (
            f"The store list has its own demand, so the sheet '{demand.sheet.name}' was not used."
        )
        draft.notes.append(Remark(text, "demand_sheet"))
    return choices, None


def _count_rows(choices: Choices, draft: Draft) -> Choices:
    """Give the table of sales a column of ones, and choose that as its units."""
    columns = {field: name for field, name in choices.columns.items() if name != COUNT_ROWS}
    if draft.history is not None:
        draft.history = draft.history.with_ones()
    elif draft.table is not None:
        draft.table = draft.table.with_ones()
    kind = choices.kind or TableKind.ORDER_LINES
    return replace(choices, columns=columns | {"history_units": ONE_EACH}, kind=kind)


def _doubt_returns(source: Source, sales: FileTable, draft: Draft) -> None:
    for name in source.sheet_names if source.is_workbook else ():
        if name != sales.sheet.name and speaks_of_returns(name):
            text = (
                f"The sheet '{name}' was not taken off the sales, so demand may be too high. To "
                "take returns off, mark them in a column headed Returned beside the sales."
            )
            draft.notes.append(Remark(text, doubt=True))


def _gives_products(table: FileTable, choices: Choices, draft: Draft) -> bool:
    """Whether it is a list with a column for each product, though those may look like periods."""
    return bool(product_columns.columns_for_each(table, choices, draft.catalogue))


def _use_sales(table: FileTable, roles: Roles, choices: Choices, draft: Draft) -> Choices:
    draft.kind, draft.columns = roles.kind, roles.columns
    draft.notes += roles.notes
    draft.questions += roles.questions
    if draft.history is not None and "name" in roles.columns:  # as a list, it has each by name
        choices = replace(
            choices, columns={**choices.columns, "name": f"#{roles.columns['name'] + 1}"}
        )
    draft.history = None
    dates = [set(table.coded(column).labels) - {""} for column in roles.period]
    if roles.kind is TableKind.ORDER_LINES and all(len(own) < 2 for own in dates):
        roles.period, roles.layout = [], None  # one date says nothing of time
    units = roles.columns.get("units")
    chosen = any(choices.columns.get(field) for field in ("units", "history_units", "mean"))
    if units is not None and not chosen and not amount_weight(table.headings[units], True):
        text = f"No heading says units, so the only figures were taken: {table.title(units)}."
        draft.notes.append(Remark(text, "columns", "units", doubt=True))
    catalogue, product = draft.catalogue, roles.columns.get("product")
    if catalogue and product is not None and not (catalogue.file or choices.products_sheet):
        labels = set(map(name_key, catalogue.respelled(table.coded(product).labels)))
        if labels.isdisjoint(catalogue.rows):
            draft.catalogue = None  # they are groups of its products
    return choices


def _is_wanted(table: FileTable, choices: Choices, draft: Draft) -> bool:
    """Whether the planner chose the demand sheet, or the store list has no demand of its own."""
    if choices.demand_sheet:
        return True
    if product := choices.columns.get("product"):
        headings = [heading.casefold() for heading in table.headings]
        return not product.startswith("#") and product.casefold() not in headings
    mean = find_columns(table, choices, [], []).get("mean")
    has_own = mean is not None and bool(table.sample(mean))
    return not has_own and not product_columns.columns_for_each(table, choices, draft.catalogue)


def _use_demand_sheet(demand: FileTable, table: FileTable, choices: Choices, draft: Draft) -> None:
    of_stores = {**choices.columns, **dict.fromkeys(DEMAND_FIELDS, "")}
    draft.columns = find_columns(
        table, replace(choices, columns=of_stores), draft.notes, draft.questions
    )
    chosen = {f: name for f, name in choices.columns.items() if f in DEMAND_FIELDS}
    if "product" not in chosen:
        headed = [c for c, heading in enumerate(demand.headings) if may_name_products(heading)]
        named = draft.catalogue and product_columns.column_naming(demand, draft.catalogue.rows)
        found = [named] if isinstance(named, int) else headed
        chosen["product"] = f"#{found[0] + 1}" if found else ""
    own = draft.demand_sheet = Draft(demand, catalogue=draft.catalogue)
    asked = replace(choices, columns=chosen | {"city": "", "address": "", "role": ""})
    own.columns = find_columns(demand, asked, [], draft.questions)
    sheet = f"sheet '{demand.sheet.name}'"
    if "product" not in own.columns:
        raise Question(f"No column of the {sheet} names the products.", "columns", "product")
    if not own.columns.keys() & {"name", "id"}:
        raise Question(f"No column of the {sheet} names the stores. Head one 'Store'.", "")
    used = ", ".join(demand.title(own.columns[f]) for f in DEMAND_FIELDS if f in own.columns)
    draft.notes.append(Remark(f"Read demand by product from the {sheet}: {used}.", "demand_sheet"))


def _find_list_columns(table: FileTable, choices: Choices, draft: Draft) -> None:
    if not choices.columns.get("product") and (
        choices.product_columns or not choices.columns.get("mean")
    ):
        draft.product_columns = product_columns.columns_for_each(table, choices, draft.catalogue)
    if draft.product_columns:
        taken = [column for own in draft.product_columns.values() for column in own.values()]
        choices = replace(choices, columns={**choices.columns, "mean": "", "sd": ""})
        draft.columns = find_columns(table, choices, draft.notes, draft.questions, taken)
        product_columns.mention_unused(table, draft, choices, taken)
        return
    if draft.catalogue and "product" not in choices.columns:
        column = product_columns.column_naming(table, draft.catalogue.rows)
        if column is not None:
            named = replace(choices, columns={**choices.columns, "product": f"#{column + 1}"})
            trial = Draft(table, find_columns(table, named, [], []))
            if draft.catalogue.file or product_columns.repeats_stores(table, trial):
                choices = named
    draft.columns = find_columns(table, choices, draft.notes, draft.questions)
    if "product" not in draft.columns:
        product_columns.mention_products(table, draft)
