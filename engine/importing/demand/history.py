"""A store list's sales history, matched to its stores and products."""

import numpy as np

from engine.arrays import Ints
from engine.errors import some_of
from engine.importing.choices import Choices, Question, Remark, TableKind
from engine.importing.demand.entries import Figures, read_figures
from engine.importing.demand.ledger import TOTAL, Ledger
from engine.importing.demand.matching import list_labels, match_stores
from engine.importing.demand.product_names import check_limits, name_products, total_labels
from engine.importing.demand.tabulating import Entries, tabulate
from engine.importing.draft import Draft
from engine.importing.headings.fields import HISTORY_FIELDS
from engine.importing.headings.product_words import may_name_products
from engine.importing.past import History
from engine.importing.roles.columns import chosen_columns
from engine.importing.roles.interpretation import Roles, read_roles
from engine.importing.roles.table_kinds import dated_kind
from engine.importing.tables.finding import find_table
from engine.importing.tables.table import FileTable
from engine.names import NameIndex, loose_key


def read_history(
    table: FileTable, draft: Draft, choices: Choices, rows: list[int], names: list[str]
) -> History:
    """The draft's history, for those of these rows of the store list that it names."""
    history = draft.history
    assert history is not None
    by_name_or_id = list_labels(table, draft, rows, names)
    store_keys = {loose_key(text) for own in by_name_or_id for text in own.names} - {""}
    if history.header_row and loose_key(history.headings[0]) in store_keys:  # not a heading
        history = draft.history = find_table(history.sheet, 0, history=True)
    if not store_keys:
        raise Question("The list names no stores to match with the history.", "columns", "name")
    roles = read_roles(history, choices, store_keys)
    draft.history_columns = chosen_columns(history, choices, HISTORY_FIELDS) | _shown(roles)
    draft.notes += roles.notes
    if roles.questions or roles.layout is None:
        question = roles.questions[0]
        raise Question(question.text, question.topic, question.answer)
    figures = read_figures(history, roles.layout, draft, choices, store_keys)
    stores = _stores(figures, by_name_or_id, names)
    products, product_names = code_products(figures.ledger, len(np.unique(stores[stores >= 0])))
    orders = _are_orders(figures.ledger, roles, choices)
    entries = Entries(
        stores,
        products,
        product_names,
        figures.periods,
        figures.period_column,
        orders,
        roles.columns,
    )
    return tabulate(figures.ledger, entries, choices)


def _are_orders(ledger: Ledger, roles: Roles, choices: Choices) -> bool:
    """Totals and unlisted stores, which can make a history look sparse, have no say."""
    kind, used = roles.kind, np.flatnonzero(ledger.used)
    if kind is TableKind.ORDER_LINES and not choices.kind and 0 < len(used) < len(ledger.rows):
        kind = dated_kind(ledger.table.only(used), roles.columns, roles.period)
    if kind is TableKind.ORDER_LINES:
        ledger.draft.notes.append(Remark("Read the history as order lines.", "kind"))
    return kind is TableKind.ORDER_LINES


def _shown(roles: Roles) -> dict[str, int]:
    """The history's columns under the names by which a planner chooses them."""
    found = roles.columns | ({"period": roles.period[-1]} if roles.period else {})
    return {f"history_{key}": c for key, c in found.items() if f"history_{key}" in HISTORY_FIELDS}


def _stores(figures: Figures, by_name_or_id: list[NameIndex], names: list[str]) -> Ints:
    """Each entry's row in the store list, or -1."""
    ledger, (labels, codes) = figures.ledger, figures.stores
    named = [labels[code] for code in np.unique(codes[ledger.used]) if labels[code]]
    row_of = match_stores(named, by_name_or_id, names, ledger.draft)
    if "" in labels:
        nameless = codes == labels.index("")
        ledger.leave_out(nameless & np.isnan(ledger.units), "with no quantity")
        ledger.refuse_labels({labels.index(""): "is empty"}, codes, figures.store_column)
    stores = np.array([row_of.get(label, -1) for label in labels], dtype=np.intp)[codes]
    ledger.leave_out(stores < 0, "of a store that is not in the list")
    return stores


def code_products(ledger: Ledger, store_count: int) -> tuple[Ints, list[str]]:
    """Each entry's product or -1, and their names: just "" if they are added together."""
    table, draft = ledger.table, ledger.draft
    column = draft.history_columns.get("history_product")
    if column is None:
        for other, heading in enumerate(table.headings):
            if may_name_products(heading) and len(set(table.sample(other))) > 1:
                text = f"The history's products in {table.title(other)} were added together."
                draft.notes.append(Remark(text, "columns", "history_product"))
                break
        return np.zeros(len(ledger.rows), dtype=np.intp), [""]
    labels, codes = table.coded(column)
    codes = codes[ledger.rows]
    if totals := total_labels(labels, draft.catalogue):
        ledger.leave_out(np.isin(codes, [labels.index(total) for total in totals]), TOTAL)
        draft.notes.append(Remark(f"Skipped the history's totals: {some_of(sorted(totals))}."))
    in_use = [labels[code] for code in np.unique(codes[ledger.used])]
    named, unknown = name_products(in_use, draft.catalogue)
    index = {name: number for number, name in enumerate(dict.fromkeys(named.values()))}
    check_limits(store_count, len(index))
    faults = {code: unknown[label] for code, label in enumerate(labels) if label in unknown}
    ledger.refuse_labels(faults, codes, column)
    if not index:
        raise Question("The history has none of the listed products.", "columns", "history_product")
    products = [index[named[label]] if label in named else -1 for label in labels]
    return np.array(products, dtype=np.intp)[codes], list(index)
