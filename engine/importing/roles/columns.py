"""Deciding what each column of a store list is: by its heading, or else by its values."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from engine.errors import suggestion
from engine.importing.choices import Choices, Question, Remark, TableKind
from engine.importing.headings.demand_words import counts_units, is_forecast
from engine.importing.headings.fields import (
    CATALOGUE_FIELDS,
    COORDINATE_FIELDS,
    FIELDS,
    HISTORY_FIELDS,
    LIST_FIELDS,
    LOCATIONS,
    PLACE_FIELDS,
    TOWN_FIELDS,
)
from engine.importing.headings.product_words import may_name_products
from engine.importing.headings.vocabulary import WITHIN, recognise
from engine.importing.roles import by_values, sides
from engine.importing.roles.dated_columns import money_doubts
from engine.importing.roles.weighing import Candidate, close_rivals, counts_lines, either, weigh
from engine.importing.tables.table import FileTable
from engine.places.slips import could_be_stores
from engine.scenario.tables.retailers import OVERRIDES, SOURCES

_AMOUNTS = ("mean", "sd", "cv", *OVERRIDES)

Columns = dict[str, int]


def chosen_columns(table: FileTable, choices: Choices, fields: Mapping[str, str]) -> Columns:
    known = [*FIELDS, *HISTORY_FIELDS, *CATALOGUE_FIELDS]
    for field in choices.columns:
        if field not in known:
            raise Question(f"'{field}' is not a field. {suggestion(field, known)}", "columns")
    return {
        f: table.column_named(name) for f, name in choices.columns.items() if name and f in fields
    }


def find_columns(
    table: FileTable,
    choices: Choices,
    notes: list[Remark],
    doubts: list[Remark],
    taken: Collection[int] = (),
    kind: TableKind = TableKind.STORE_LIST,
) -> Columns:
    """The column for each field. Where two columns are close, `doubts` gains a question.

    The columns that are `taken` have another use.
    """
    if taken:
        blank = ("",) * len(table)
        table = replace(
            table,
            headings=["" if c in taken else text for c, text in enumerate(table.headings)],
            columns=[blank if c in taken else cells for c, cells in enumerate(table.columns)],
        )
    chosen = chosen_columns(table, choices, LIST_FIELDS)
    has_lines = kind in (TableKind.LONG_HISTORY, TableKind.ORDER_LINES)
    ranked = _candidates(table, choices, chosen, has_lines)
    sides.keep_to_one_side(table, ranked, chosen, notes)
    columns = {field: found[0].column for field, found in ranked.items() if found} | chosen

    located = bool(complete_locations(columns))
    # A planner who has switched the coordinates off wants the towns, not another guess.
    has_towns = any(f in columns for f in TOWN_FIELDS) or any(
        f in choices.columns for f in COORDINATE_FIELDS
    )
    _degrees_as_x_and_y(table, columns, chosen, notes)
    guessed = by_values.guess_columns(table, columns, located, has_towns, has_lines)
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
    # Which label a store has matters little, unless its rows are gathered by that label.
    decisive = [*COORDINATE_FIELDS, *_AMOUNTS]
    if kept is None or has_lines:
        decisive += ["city"]
    if kept is None:
        decisive += ["postcode", "country", "region"]
        decisive += [] if columns.keys() & {"city", "postcode"} else ["address"]
        decisive += ["name", "id"] if has_lines and not has_towns else []
    for field in decisive:
        if field in columns and (rivals := close_rivals(table, ranked.get(field, []))):
            text = f"{FIELDS[field]} could be {either(table, rivals)}."
            doubts.append(Remark(text, "columns", field))
    if "mean" in columns and "mean" not in chosen:
        notes += money_doubts(table, columns["mean"], "mean")
        notes += _forecast_doubts(table, columns["mean"], ranked.get("mean", []))
    return columns


def _forecast_doubts(table: FileTable, taken: int, ranked: list[Candidate]) -> list[Remark]:
    """A list may give both what is expected and what was sold, and either could be meant."""
    headings = table.headings
    sold = [c for _, c in ranked if counts_units(headings[c]) and not is_forecast(headings[c])]
    if not sold or not is_forecast(headings[taken]):
        return []
    text = f"{table.title(taken)} was taken as demand, and not {either(table, sold)}."
    return [Remark(text, "columns", "mean", doubt=True)]


def _candidates(
    table: FileTable, choices: Choices, chosen: Columns, has_lines: bool
) -> dict[str, list[Candidate]]:
    """For each field that is left to us, the columns that could give it, the likeliest first."""
    ranked = {
        f: weigh(table, f, chosen.values())
        for f in LIST_FIELDS
        if f not in (*choices.columns, *SOURCES)
    }
    places = {column for field in PLACE_FIELDS for _, column in ranked.get(field, [])}

    def stands(field: str, column: int) -> bool:
        heading = table.headings[column]
        if field == "mean":  # a stated demand beats a heading that only hints at one
            own, score = recognise(heading)
            return own == "mean" and (choices.mean is None or score >= WITHIN)
        if field not in ("name", "id"):
            return True
        if column in places or ("product" in chosen and may_name_products(heading)):
            return False  # a product's code would split each store in many
        if not has_lines:
            return True
        if field == "id" and (places or ranked.get("name")) and not sides.numbers_buyers(heading):
            return False
        return sides.may_buy(heading) and not counts_lines(table, column)

    return {f: [c for c in found if stands(f, c.column)] for f, found in ranked.items()}


def complete_locations(columns: Columns) -> list[tuple[str, ...]]:
    """The `LOCATIONS` that have all their columns, best first."""
    return [group for group in LOCATIONS if all(field in columns for field in group)]


def _degrees_as_x_and_y(
    table: FileTable, columns: Columns, chosen: Columns, notes: list[Remark]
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
