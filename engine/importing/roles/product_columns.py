"""Deciding which columns of a list give demand by product.

Months, sizes and sales look just like products, so only the planner or a products sheet can tell.
"""

from collections.abc import Iterable
from difflib import get_close_matches

from engine.errors import some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.draft import Draft
from engine.importing.findings import ProductColumns
from engine.importing.headings.product_words import may_name_products, product_in, product_name
from engine.importing.roles.row_kinds import names_of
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
    """The columns of each product, in a list that has one for each."""
    listed = NameIndex(catalogue.rows if catalogue else ())
    found: ProductColumns = {}
    if choices.product_columns is None:
        products = NameIndex(
            key for key in listed.names if not key.isdigit() or len(key) >= _SHORTEST_ID
        )
    else:
        for column in sorted(set(map(table.column_named, choices.product_columns))):
            heading = table.headings[column] or f"Product {letter(column)}"
            name = heading if heading in listed else product_name(heading)
            _give(found, name, "mean", column, table)
        products = NameIndex(found)
    taken = {columns["mean"] for columns in found.values()}
    for column, heading in enumerate(table.headings):
        match = None if column in taken else product_in(heading, products)
        if match and (match[1] != "mean" or choices.product_columns is None):
            _give(found, match[0], match[1], column, table)
    return {name: columns for name, columns in found.items() if "mean" in columns}


def column_naming(table: FileTable, keys: Iterable[str]) -> int | None:
    """The column that names these products. Any numbers could be ids, so they need a heading."""
    products = NameIndex(keys)
    for column, heading in enumerate(table.headings):
        labels = list(filter(None, table.texts(column)[:200]))
        named = sum(label in products for label in labels)
        mostly = named > len(labels) / 2 and not table.numeric(column)
        if mostly or (named and may_name_products(heading)):
            return column
    return None


def repeats_stores(table: FileTable, draft: Draft) -> bool:
    return len(set(names_of(table, draft))) < len(table)


def mention_products(table: FileTable, draft: Draft) -> None:
    """Tell the planner of a list that was read as one product, but may hold several."""
    spare = [c for c in range(len(table.columns)) if c not in draft.columns.values()]
    headed = [column for column in spare if may_name_products(table.headings[column])]
    if headed and repeats_stores(table, draft):
        text = f"{table.title(headed[0])} may name products, but all demand was read as one."
        draft.notes.append(Remark(text, "columns", "product"))
    figures = [table.title(c) for c in spare if table.headings[c] and table.numeric(c)]
    in_doubt = any(question.answer == "mean" for question in draft.questions)
    if len(figures) > 1 or (figures and in_doubt):
        text = f"Not used: {some_of(figures)}. A list may have a column for each product."
        draft.notes.append(Remark(text, "product_columns"))


def _give(found: ProductColumns, name: str, field: str, column: int, table: FileTable) -> None:
    columns = next((own for other, own in found.items() if name_key(other) == name_key(name)), None)
    if columns is None:
        columns = found[name] = {}
    if columns.setdefault(field, column) != column:
        both = " and ".join(
            f"{table.title(own)} (column {letter(own)})" for own in (columns[field], column)
        )
        raise Question(f"{both} give the same figure for one product.", "product_columns")


def mention_unused(table: FileTable, draft: Draft, choices: Choices, taken: list[int]) -> None:
    """Beside the products' columns, another of numbers may be a product with a mistyped name."""
    spare = sorted(set(range(len(table.columns))) - {*taken, *draft.columns.values()})
    spare = [column for column in spare if table.numeric(column)]
    if draft.catalogue and choices.product_columns is None:
        rows, names = draft.catalogue.rows, draft.catalogue.names
        found = {names[rows[name_key(label)][0]] for label in draft.product_columns}
        idle = {name_key(name): name for name in names[:MAX_PRODUCTS] if name not in found}
        for column in spare[:MAX_PRODUCTS]:
            if near := get_close_matches(name_key(table.headings[column]), idle, 1, _ALIKE):
                text = (
                    f"{table.title(column)} is not a listed product, but is like "
                    f"'{idle[near[0]]}'. Spell them alike, or choose the products' columns."
                )
                raise Question(text, "product_columns")
    if figures := [table.title(column) for column in spare]:
        text = f"These columns were not taken as products: {some_of(figures, 12)}."
        draft.notes.append(Remark(text, "product_columns"))
