"""Naming the product of each record, and checking the limits on their number."""

from dataclasses import replace

import numpy as np

from engine.arrays import Flags
from engine.errors import InputError, some_of, suggestion
from engine.importing.cells.values import Unusable
from engine.importing.choices import Question, Remark
from engine.importing.groups import where
from engine.importing.headings.product_words import is_all_products, may_name_products
from engine.importing.records import Records
from engine.importing.roles.table_roles import Roles
from engine.importing.tables.catalogue import Catalogue
from engine.importing.tables.table import Coded
from engine.importing.tally import TOTALS
from engine.names import name_key
from engine.scenario.contents.checks import check_column, count_faults
from engine.scenario.schema import MAX_PRODUCTS

_MOST_SUGGESTIONS = 20


def with_products(records: Records, roles: Roles, catalogue: Catalogue | None) -> Records:
    """Spell the records' products as the catalogue does, and refuse those that it lacks."""
    table, column = roles.table, roles.columns.get("product")
    if column is None and not roles.product_columns:
        return records if roles.is_list else records.noting(*_added_together(roles))
    labels, codes = records.products
    if column is not None and (totals := product_totals(records.products, catalogue)).any():
        named = some_of(sorted(labels[code] for code in np.unique(codes[totals & records.used])))
        notes = [Remark(f"Skipped the products' totals: {named}.")] if named else []
        records = records.leaving_out(totals, TOTALS).noting(*notes)
    in_use = labels if column is None else [labels[code] for code in np.unique(codes[records.used])]
    names, unknown = _names(in_use, catalogue)
    for position, (label, own) in enumerate(roles.product_columns.items()):
        if label in unknown or list(names.values()).index(names.get(label, "")) != position:
            why = unknown.get(label) or f"'{names[label]}' already has a column"
            raise Question(f"{table.title(own['mean'])}: {why}", "product_columns")
    if column is not None and roles.is_list:
        cells = enumerate(table.columns[column])
        errors = {row: cell.reason for row, cell in cells if isinstance(cell, Unusable)}
        records = records.refusing(errors, column)
    faults = {code: unknown[label] for code, label in enumerate(labels) if label in unknown}
    records = records.refusing_labels(faults, codes, column)
    position_of = {name: number for number, name in enumerate(dict.fromkeys(names.values()))}
    if not position_of and not roles.is_list:
        raise Question("The history has none of the listed products.", "columns", "history_product")
    _check_limits(len(np.unique(records.stores[records.used])), len(position_of))
    new_codes = np.array([position_of[names[own]] if own in names else -1 for own in labels])
    return replace(records, products=Coded(list(position_of), new_codes[codes]))


def product_totals(products: Coded, catalogue: Catalogue | None) -> Flags:
    """Flag the rows that stand for all products together."""
    listed = catalogue.rows if catalogue else {}
    return where(products, lambda label: is_all_products(label) and name_key(label) not in listed)


def _added_together(roles: Roles) -> list[Remark]:
    table = roles.table
    for column, heading in enumerate(table.headings):
        if may_name_products(heading) and len(set(table.sample(column))) > 1:
            text = f"The history's products in {table.title(column)} were added together."
            return [Remark(text, "columns", "history_product")]
    return []


def _check_limits(stores: int, products: int) -> None:
    if products > MAX_PRODUCTS:
        text = (
            f"There are {products:,} products, and the limit is {MAX_PRODUCTS:,}. Use a column "
            "of product groups instead."
        )
        raise Question(text, "columns", "product")
    if faults := list(count_faults(stores, max(products, 1))):
        raise InputError(faults)


def _names(labels: list[str], catalogue: Catalogue | None) -> tuple[dict[str, str], dict[str, str]]:
    """Return the product that each label names, and why the other labels name none."""
    names: dict[str, str] = {}
    bad = {labels[index]: why for index, why in check_column("name", labels).items()}
    spellings: dict[str, str] = {}
    listed = catalogue.respelled(labels) if catalogue else labels
    for label, key in zip(labels, map(name_key, listed), strict=True):
        if not key:
            bad[label] = "is empty"
        elif label in bad:
            continue
        elif catalogue is None:
            names[label] = spellings.setdefault(key, label)
        elif key in catalogue.rows:
            names[label] = catalogue.names[catalogue.rows[key][0]]
        else:
            known = catalogue.names[:MAX_PRODUCTS] if len(bad) < _MOST_SUGGESTIONS else []
            hint = suggestion(label, known)
            bad[label] = f"'{label[:60]}' is not among the listed products"
            bad[label] += f". {hint}" if hint.endswith("?") else ""
    return names, bad
