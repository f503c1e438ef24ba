"""Deciding which columns of a list give demand by product.

Months, sizes and sales look just like products, so only the planner or a products sheet can tell.
"""

from collections.abc import Iterable
from difflib import get_close_matches

from engine.errors import some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.headings.product_words import may_name_products, product_in, product_name
from engine.importing.roles.row_kinds import names_of
from engine.importing.roles.table_roles import ProductColumns, Roles
from engine.importing.tables.catalogue import Catalogue
from engine.importing.tables.table import FileTable, letter
from engine.names import NameIndex, name_key
from engine.scenario.schema import MAX_PRODUCTS

# A shorter number in a heading may as well be a week or a year as a product's id.
_SHORTEST_ID = 5
# Two names that share this much of their letters may be one, mistyped.
_ALIKE = 0.75


def columns_for_each(
    table: FileTable, choices: Choices, catalogue: Catalogue | None
) -> ProductColumns:
    """Find the columns of each product, in a list that has some for each."""
    listed = NameIndex(catalogue.rows if catalogue else ())
    chosen = sorted(set(map(table.column_named, choices.product_columns or ())))
    figures = []
    for column in chosen:
        heading = table.headings[column] or f"Product {letter(column)}"
        figures.append((heading if heading in listed else product_name(heading), "mean", column))
    if choices.product_columns is None:
        names = [key for key in listed.names if not key.isdigit() or len(key) >= _SHORTEST_ID]
    else:
        names = [name for name, _, _ in figures]
    products = NameIndex(names)
    for column, heading in enumerate(table.headings):
        match = None if column in chosen else product_in(heading, products)
        if match and (match[1] != "mean" or choices.product_columns is None):
            figures.append((*match, column))
    return _by_product(figures, table)


def column_naming(table: FileTable, keys: Iterable[str]) -> int | None:
    """Find the column that names these products. Numbers count only under a fitting heading."""
    products = NameIndex(keys)
    for column, heading in enumerate(table.headings):
        labels = list(filter(None, table.texts(column)[:200]))
        named = sum(label in products for label in labels)
        mostly = named > len(labels) / 2 and not table.numeric(column)
        if mostly or (named and may_name_products(heading)):
            return column
    return None


def repeats_stores(roles: Roles) -> bool:
    return len(set(names_of(roles.table, roles.columns))) < len(roles.table)


def product_hints(roles: Roles) -> list[Remark]:
    """Tell the planner of a list that was read as one product, but may hold several."""
    table, hints = roles.table, []
    headed = [column for column in roles.spare if may_name_products(table.headings[column])]
    if headed and repeats_stores(roles):
        text = f"{table.title(headed[0])} may name products, but all demand was read as one."
        hints.append(Remark(text, "columns", "product"))
    figures = [table.title(c) for c in roles.spare if table.headings[c] and table.numeric(c)]
    in_doubt = any(question.answer == "mean" for question in roles.questions)
    if len(figures) > 1 or (figures and in_doubt):
        text = f"Not used: {some_of(figures)}. A list may have a column for each product."
        hints.append(Remark(text, "product_columns"))
    return hints


def unused_columns(roles: Roles, choices: Choices, catalogue: Catalogue | None) -> list[Remark]:
    """Tell of figures beside the products' columns, which may be a mistyped product's."""
    table = roles.table
    spare = [column for column in roles.spare if table.numeric(column)]
    if catalogue and choices.product_columns is None:
        names = catalogue.names
        found = {names[catalogue.rows[name_key(label)][0]] for label in roles.product_columns}
        idle = {name_key(name): name for name in names[:MAX_PRODUCTS] if name not in found}
        for column in spare[:MAX_PRODUCTS]:
            if near := get_close_matches(name_key(table.headings[column]), idle, 1, _ALIKE):
                text = (
                    f"{table.title(column)} is not a listed product, but is like "
                    f"'{idle[near[0]]}'. Spell them alike, or choose the products' columns."
                )
                return [Remark.asking(text, "product_columns")]
    listed = some_of(list(map(table.title, spare)), 12) if spare else ""
    text = f"These columns were not taken as products: {listed}."
    return [Remark(text, "product_columns")] if spare else []


def _by_product(figures: list[tuple[str, str, int]], table: FileTable) -> ProductColumns:
    """Sort each column, which comes with its product's name and its field, under that product."""
    spellings: dict[str, str] = {}
    found: dict[str, dict[str, int]] = {}
    for name, field, column in figures:
        columns = found.setdefault(spellings.setdefault(name_key(name), name), {})
        if columns.setdefault(field, column) != column:
            both = " and ".join(
                f"{table.title(own)} (column {letter(own)})" for own in (columns[field], column)
            )
            raise Question(f"{both} give the same figure for one product.", "product_columns")
    return {name: columns for name, columns in found.items() if "mean" in columns}
