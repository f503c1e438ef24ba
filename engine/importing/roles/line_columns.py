"""The further columns of a table of sales, which say what kind of line each row is."""

import re

import numpy as np

from engine.errors import some_of
from engine.importing.cells.values import is_number, parse_number, text_of
from engine.importing.choices import Choices, Remark
from engine.importing.groups import count_distinct
from engine.importing.headings import qualifiers
from engine.importing.headings.demand_words import amount_weight
from engine.importing.headings.fields import FIELDS
from engine.importing.headings.network_words import NO, YES
from engine.importing.headings.product_words import may_name_products
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.status_words import (
    CANCELLED,
    RETURN,
    UNDONE,
    meaning_of,
    plain,
    speaks_of_returns,
)
from engine.importing.headings.vocabulary import recognise
from engine.importing.headings.weights import event_factor, period_field
from engine.importing.roles.credits import has_series, kinds_in, unmarked_doubts, with_amount
from engine.importing.roles.table_roles import Roles
from engine.importing.roles.weighing import close_rivals, either, weigh
from engine.importing.tables.table import FileTable
from engine.scenario.schema.reading import FileReading

# A unit of measure or a kind of document is one of a few short labels.
_MOST_KINDS, _LONGEST_KIND = 12, 30
_CODE = re.compile(r"[A-Z](?:[A-Z\d]{0,3}|[a-z])")
# Units of measure are told by quantities that are usually this many times larger under one label.
_PACK_RATIO = 5
_LEAST_LINES = 3


def with_line_columns(roles: Roles, choices: Choices) -> Roles:
    """Add the columns that mark a line as cancelled or returned, and give its origin and item."""
    table = roles.table
    for field in ("status", "returned", "origin", "product_id", "document", "amount"):
        # The choice of a `product_id` is for a table of products.
        if field in choices.columns and field != "product_id":
            if choices.columns[field]:
                roles = roles.with_columns(**{field: table.column_named(choices.columns[field])})
        elif field == "document":
            roles = _with_credit_notes(roles, choices)
        elif field == "amount":
            roles = with_amount(roles, choices)
        elif found := weigh(table, field, [*roles.columns.values(), *roles.period]):
            rivals = close_rivals(table, found) if field in ("status", "returned") else []
            if field == "status":  # of two statuses, one that undoes no sale changes nothing
                rivals = [column for column in rivals if _undoes_sales(table, column)]
            roles = roles.with_columns(
                **{field: rivals[0] if len(rivals) == 1 else found[0].column}
            )
            if len(rivals) > 1:
                text = f"{FIELDS[field]} could be {either(table, rivals)}."
                roles = roles.adding(Remark.asking(text, "columns", field))
    for column in [*_columns_of_kinds(roles), *_series(roles)] if choices.marks else ():
        free = [field for field in ("document", "status") if field not in roles.columns]
        if free and _is_marked(table, column, choices):
            roles = roles.with_columns(**{free[0]: column})
    return roles


def _is_marked(table: FileTable, column: int, choices: Choices) -> bool:
    """Say whether a column has a value that the planner has called a credit or cancelled."""
    marked = {value.casefold() for value, mark in choices.marks.items() if mark != "sale"}
    return any(label.casefold() in marked for label in kinds_in(table, column).labels)


def _undoes_sales(table: FileTable, column: int) -> bool:
    marks = list(filter(None, table.coded(column).labels))
    texts = [table.headings[column], *marks] if marks else []
    return any(CANCELLED.search(plain(text)) or speaks_of_returns(text) for text in texts)


def _with_credit_notes(roles: Roles, choices: Choices) -> Roles:
    """Add the column in which some lines are called credit notes or returns, if there is one."""
    table = roles.table
    for column in _columns_of_kinds(roles):
        labels = table.coded(column).labels
        if _is_marked(table, column, choices):
            return roles.with_columns(document=column)
        is_of_documents = _names_documents(table, column) or _is_headed_kind(table, column)
        if is_of_documents and _has_undone_label(table, column):
            return roles.with_columns(document=column)
        if any(RETURN.fullmatch(plain(label)) for label in labels):
            text = f"{table.title(column)} was taken to mark returns, by its values alone."
            return roles.with_columns(document=column).adding(Remark.of_fallback(text, "document"))
    return roles


def _has_undone_label(table: FileTable, column: int) -> bool:
    return any(meaning_of(label, {}) in UNDONE for label in table.coded(column).labels)


def line_doubts(roles: Roles, units_field: str, choices: Choices) -> list[Remark]:
    """Doubt mixed units of measure, and statuses or kinds of document that are not understood."""
    if "units" not in roles.columns:
        return []
    table, doubts = roles.table, list[Remark]()
    for column in roles.of("status", "document"):
        if not CANCELLED.search(plain(table.headings[column])):  # its cells are ticks or dates
            doubts += unmarked_doubts(roles, column, choices)
    for column in _columns_of_kinds(roles):
        labels = [f"'{label}'" for label in table.coded(column).labels if label]
        differ = len(set(map(plain, labels))) > 1
        if differ and _measures(roles, column):
            text = (
                f"{table.title(column)} looks like a unit of measure: {some_of(labels, 4)}. Unlike "
                "units need a column in your file that gives every line in one unit, such as "
                f"pieces. The quantities in {table.title(roles.columns['units'])} were added as "
                "if they were alike."
            )
            doubts.append(Remark.of_fallback(text, units_field))
        elif choices.columns.get("document") != "" and (
            _has_undone_label(table, column) or (differ and _may_mark_lines(roles, column))
        ):
            doubts += unmarked_doubts(roles, column, choices)
    is_open = "document" not in (*roles.columns, *choices.columns)
    if is_open and not any(doubt.unmarked for doubt in doubts):
        for column in _series(roles)[:1]:
            doubts += unmarked_doubts(roles, column, choices)
    kept = choices.updating.reading if choices.extending and choices.updating else None
    if kept is not None:
        doubts += _new_measures(roles, kept) + _lost_columns(roles, kept, choices)
    return doubts


def _may_mark_lines(roles: Roles, column: int) -> bool:
    return (
        _names_documents(roles.table, column)
        or _follows_numbering(roles, column)
        or _is_unknown_mark(roles, column)
    )


def measures_of(roles: Roles) -> list[str]:
    """List the units of measure that a table of sales names for its quantities, if it does."""
    columns = _columns_of_kinds(roles) if "units" in roles.columns else []
    found = (roles.table.coded(own).labels for own in columns if _measures(roles, own))
    return list(filter(None, next(found, [])))


def _new_measures(roles: Roles, kept: FileReading) -> list[Remark]:
    """Doubt a later file that has a unit of measure which the earlier ones did not have.

    The remembered column of units counts as confirmed, so no fallback would tell of this.
    """
    known, own = set(map(plain, kept.measures)), measures_of(roles)
    new = [f"'{label}'" for label in own if plain(label) not in known]
    if not new or (not known and len(own) == 1):
        return []
    text = (
        f"The file has units of measure that the scenario's sales did not have: {some_of(new, 4)}. "
        f"The quantities in {roles.table.title(roles.columns['units'])} were added as if all were "
        "alike."
    )
    return [Remark(text, "columns", "units", doubt=True)]


def _lost_columns(roles: Roles, kept: FileReading, choices: Choices) -> list[Remark]:
    """Doubt a later file that lacks a column which marked the lines that were no sales."""
    return [
        Remark(
            f"The file lacks '{heading}', which showed the returns, credit notes or cancelled "
            "lines in the earlier ones. Any such lines may have been counted as sales.",
            "columns",
            field,
            doubt=True,
        )
        for field in ("status", "returned", "document", "amount")
        if (heading := kept.columns.get(field))
        and heading not in roles.table.headings
        and field not in (*roles.columns, *choices.columns)
    ]


def _series(roles: Roles) -> list[int]:
    return [column for column in roles.spare if has_series(roles.table, column)]


def _columns_of_kinds(roles: Roles) -> list[int]:
    """Find the unused columns that have only a few short labels, or numbers that serve as such."""
    table = roles.table
    samples = {column: set(map(text_of, table.sample(column))) for column in roles.spare}
    return [
        column
        for column, texts in samples.items()
        if 0 < len(texts) <= _MOST_KINDS
        and max(map(len, texts)) <= _LONGEST_KIND
        and (not table.numeric(column) or _is_headed_kind(table, column) or _is_pack(table, column))
        and len(table.coded(column).labels) <= _MOST_KINDS
    ]


def _measures(roles: Roles, column: int) -> bool:
    """Say whether a column gives units of measure: by its words, or in any language by its effect.

    Such a column stands beside the quantities, which are far larger under one label than another.
    """
    table, units = roles.table, roles.columns["units"]
    labels = set(map(plain, table.coded(column).labels)) - {""}
    is_headed = "".join(heading_words(table.headings[column])) in qualifiers.MEASURE_HEADINGS
    named = sum(map(_names_measure, labels))
    if is_headed or _is_pack(table, column) or named > 1 or named == len(labels) > 0:
        return True
    if abs(column - units) > 1 or qualifiers.GOODS & set(heading_words(table.headings[column])):
        return False
    sizes: dict[str, list[float]] = {}
    for label, cell in _sampled_pairs(table, column, units):
        if is_number(cell):
            sizes.setdefault(label, []).append(abs(parse_number(cell, ".")))
    usual = [np.median(own) for own in sizes.values() if len(own) >= _LEAST_LINES]
    return column > units and bool(usual) and bool(max(usual) > _PACK_RATIO * min(usual) > 0)


def _is_pack(table: FileTable, column: int) -> bool:
    return "".join(heading_words(table.headings[column])) in qualifiers.PACK_HEADINGS


def _names_measure(label: str) -> bool:
    """Say whether a plain label is a unit of measure, such as "each", "case of 12" or "6 pack"."""
    parts = label.split()
    is_counted = any(map(str.isdecimal, parts))
    words = [part for part in parts if not part.isdecimal()]
    return bool(words) and words[0] in qualifiers.MEASURES and (is_counted or len(parts) == 1)


def _names_documents(table: FileTable, column: int) -> bool:
    """Say whether a column has a label such as "Invoice", or is a "Type" that most lines share."""
    last_words = {plain(label).rpartition(" ")[2] for label in table.coded(column).labels}
    is_type = _has_usual_label(table, column) and _is_headed_kind(table, column)
    return is_type or bool(qualifiers.INVOICES & last_words)


def _is_unknown_mark(roles: Roles, column: int) -> bool:
    """Say whether a few lines stand out by a code, or by a word in a language not known."""
    headings = roles.table.headings
    field = recognise(headings[column])[0]
    if field not in ("", "role") or may_name_products(headings[column]):
        return False
    is_known = amount_weight(headings[roles.columns["units"]], True) and all(
        period_field(headings[own]) or event_factor(headings[own]) != 1 for own in roles.period
    )
    labels = list(filter(None, roles.table.coded(column).labels))
    are_codes = (
        all(_CODE.fullmatch(label) and label.lower() not in YES | NO for label in labels)
        and not qualifiers.BYSTANDERS & set(heading_words(headings[column]))
        and count_distinct(roles.table, [*roles.store_columns, column])
        > count_distinct(roles.table, roles.store_columns or [column])
    )
    return (are_codes or not (is_known or field)) and _has_usual_label(roles.table, column)


def _has_usual_label(table: FileTable, column: int) -> bool:
    return bool(np.bincount(table.coded(column).codes).max() >= 2 / 3 * len(table))


def _is_headed_kind(table: FileTable, column: int) -> bool:
    parts = set(heading_words(table.headings[column]))
    if plain(table.headings[column]) in qualifiers.KINDS:
        return True
    subjects = qualifiers.DOCUMENTS | {"billing", "sales", "movement"}
    return bool(parts & qualifiers.KINDS) and parts <= qualifiers.KINDS | subjects


def _follows_numbering(roles: Roles, column: int) -> bool:
    """Say whether each label has a run of numbers of its own, such as INV/12 and RINV/13."""
    table = roles.table
    for other in roles.spare:
        pairs = _sampled_pairs(table, column, other)
        runs = {(label, re.sub(r"[\d\W]+", "", number)) for label, number in pairs}
        labels, prefixes = {label for label, _ in runs}, {prefix for _, prefix in runs}
        numbers = {number for _, number in pairs}
        if 1 < len(labels) == len(prefixes) == len(runs) and len(numbers) > len(pairs) / 2:
            return len(numbers) > 2 * len(runs)
    return False


def _sampled_pairs(table: FileTable, first: int, second: int) -> list[tuple[str, str]]:
    step = len(table) // 1_000 + 1
    texts = (map(text_of, table.columns[column][::step]) for column in (first, second))
    return [(one, other) for one, other in zip(*texts, strict=True) if one and other]
