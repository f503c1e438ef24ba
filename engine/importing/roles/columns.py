"""Deciding what each column of a store list is: by its heading, or else by its values."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from engine.errors import suggestion
from engine.importing.choices import Choices, Question, Remark
from engine.importing.headings.fields import (
    CATALOGUE_FIELDS,
    COORDINATE_FIELDS,
    FIELDS,
    HISTORY_FIELDS,
    LOCATIONS,
    TOWN_FIELDS,
)
from engine.importing.headings.product_words import may_name_products
from engine.importing.headings.vocabulary import EXACT_WEAK, WITHIN, is_supplier, recognise
from engine.importing.roles import by_values
from engine.importing.tables.table import Table, letter
from engine.model.retailers import OVERRIDES
from engine.places.slips import could_be_stores

_AMOUNTS = ("mean", "sd", "cv", *OVERRIDES)
_TICKS = {"x", "yes", "y", "true", "1", "ja", "oui", "si", "sí", "sim"}

Columns = dict[str, int]


def chosen_columns(table: Table, choices: Choices, fields: Mapping[str, str]) -> Columns:
    known = [*FIELDS, *HISTORY_FIELDS, *CATALOGUE_FIELDS]
    for field in choices.columns:
        if field not in known:
            raise Question(f"'{field}' is not a field. {suggestion(field, known)}", "columns")
    return {
        f: table.column_named(name) for f, name in choices.columns.items() if name and f in fields
    }


def find_columns(
    table: Table,
    choices: Choices,
    notes: list[Remark],
    doubts: list[Remark],
    taken: Collection[int] = (),
) -> Columns:
    """The column for each field. Where two columns fit equally, `doubts` gains a question.

    The columns that are `taken` have another use.
    """
    if taken:
        blank = ("",) * len(table)
        table = replace(
            table,
            headings=["" if c in taken else text for c, text in enumerate(table.headings)],
            columns=[blank if c in taken else cells for c, cells in enumerate(table.columns)],
        )
    chosen = chosen_columns(table, choices, FIELDS)
    ranked: dict[str, list[tuple[int, int]]] = {}
    for column, heading in enumerate(table.headings):
        field, score = recognise(heading)
        if "product" in chosen and field in ("name", "id") and may_name_products(heading):
            continue  # a product's code would split each store in many
        if column not in chosen.values() and field and _values_fit(table, column, field, score):
            ranked.setdefault(field, []).append((-score, column))
    if choices.mean is not None:  # a stated demand beats a heading that only hints at one
        ranked["mean"] = [entry for entry in ranked.get("mean", []) if -entry[0] >= WITHIN]
    ranked = {f: sorted(found) for f, found in ranked.items() if found and f not in choices.columns}
    columns = {field: found[0][1] for field, found in ranked.items()} | chosen

    located = bool(complete_locations(columns))
    # A planner who has switched the coordinates off wants the towns, not another guess.
    has_towns = any(f in columns for f in TOWN_FIELDS) or any(
        f in choices.columns for f in COORDINATE_FIELDS
    )
    _degrees_as_x_and_y(table, columns, chosen, notes)
    guessed = by_values.guess_columns(table, columns, located, has_towns)
    guessed = {field: column for field, column in guessed.items() if field not in choices.columns}
    if guessed:
        told = ", ".join(
            f"{table.title(column)} as {FIELDS[f].lower()}" for f, column in guessed.items()
        )
        notes.append(Remark(f"Going by the values, took {told}.", "columns"))
    columns |= guessed
    complete = complete_locations(columns)
    kept = next((g for g in complete if set(g) & set(chosen)), complete[0] if complete else None)
    if kept is not None:
        unused = set(COORDINATE_FIELDS) - set(kept)
        columns = {field: column for field, column in columns.items() if field not in unused}
    if "sd" in columns and "cv" in columns:
        del columns["sd" if "cv" in chosen else "cv"]
    for field in ("lat", "lon", "x", "y", "coordinates", *_AMOUNTS):
        found = ranked.get(field, [])
        if field in columns and len(found) > 1 and found[0][0] == found[1][0]:
            tied = [column for score, column in found if score == found[0][0]]
            rivals = " or ".join(
                f"{table.title(column)} (column {letter(column)})" for column in tied
            )
            doubts.append(Remark(f"{FIELDS[field]} could be {rivals}.", "columns", field))
    return columns


def complete_locations(columns: Columns) -> list[tuple[str, ...]]:
    """The `LOCATIONS` that have all their columns, best first."""
    return [group for group in LOCATIONS if all(field in columns for field in group)]


def marks_supplier(text: str, heading: str) -> bool:
    """A role such as "Plant", or a tick under a heading such as "Supplier"."""
    return is_supplier(text) or (text.lower() in _TICKS and "supplier" in heading.lower())


def _values_fit(table: Table, column: int, field: str, score: int) -> bool:
    cells = table.sample(column)
    if field == "role":
        return any(
            marks_supplier(text, table.headings[column]) for text in set(table.texts(column))
        )
    if field == "coordinates":
        return by_values.mostly_pairs(table, column)
    if field in ("lat", "lon"):
        return score >= EXACT_WEAK or by_values.angles(table, column) is not None
    if field in (*_AMOUNTS, "x", "y"):
        named = score > EXACT_WEAK or table.headings[column].lower() == field
        return named or table.numeric(column) or (field == "cv" and bool(cells))
    if field in ("city", "region", "country", "address"):
        return bool(cells) and not table.numeric(column)
    return bool(cells) and not by_values.mostly_pairs(table, column)


def _degrees_as_x_and_y(
    table: Table, columns: Columns, chosen: Columns, notes: list[Remark]
) -> None:
    """Map programs export longitude as X and latitude as Y. Our own x and y are in lower case."""
    if "lon" in chosen and "lat" not in columns and "y" in columns:
        columns["lat"] = columns.pop("y")
    if not {"x", "y"} <= set(columns) or {"lat", "lon"} & set(columns) or {"x", "y"} & set(chosen):
        return
    x, y = by_values.angles(table, columns["x"], 180), by_values.angles(table, columns["y"], 90)
    if x is None or y is None or table.headings[columns["x"]] == "x":
        return
    if (x != x.round(2)).mean() > 0.5 and could_be_stores(x, y, as_typed=True):
        columns["lon"], columns["lat"] = columns.pop("x"), columns.pop("y")
        notes.append(
            Remark(
                "X and Y fall on towns, so they were read as longitude and latitude.",
                "columns",
                "x",
            )
        )
