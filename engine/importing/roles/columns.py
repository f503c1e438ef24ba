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
    PLACE_FIELDS,
    TOWN_FIELDS,
    complete_locations,
)
from engine.importing.headings.product_words import may_name_products
from engine.importing.headings.vocabulary import WITHIN, recognise
from engine.importing.roles import by_values, sides
from engine.importing.roles.dated_columns import amount_fallbacks
from engine.importing.roles.table_roles import Roles
from engine.importing.roles.weighing import Candidate, close_rivals, counts_lines, either, weigh
from engine.importing.tables.table import FileTable
from engine.places.slips import could_be_stores
from engine.scenario.tables.retailers import OVERRIDES, SOURCES

_AMOUNTS = ("mean", "sd", "cv", *OVERRIDES)

Columns = dict[str, int]


def chosen_columns(table: FileTable, choices: Choices, fields: Mapping[str, str]) -> Columns:
    """Look up the columns that the planner chose for any of these fields."""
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
    taken: Collection[int] = (),
    kind: TableKind = TableKind.STORE_LIST,
) -> Roles:
    """Find the column for each of `LIST_FIELDS`. The columns that are `taken` have another use."""
    free = _without(table, taken)
    chosen = chosen_columns(free, choices, LIST_FIELDS)
    candidates = _candidates(free, choices, chosen, Roles(free, kind).has_lines)
    ranked, remarks = sides.of_one_party(free, candidates, chosen, choices)
    headed = {field: found[0].column for field, found in ranked.items() if found}
    roles = Roles(free, kind, headed | chosen, remarks=tuple(remarks))
    roles = by_values.with_guesses(_with_degrees_for_x_and_y(roles, chosen), choices)
    complete = complete_locations(roles.columns)
    if kept := next((own for own in complete if set(own) & set(chosen)), next(iter(complete), ())):
        roles = roles.without(*set(COORDINATE_FIELDS) - set(kept))
    if "sd" in roles.columns and "cv" in roles.columns:
        roles = roles.without("sd" if "cv" in chosen else "cv")
    for field in _decisive_fields(roles):
        if field in roles.columns and (rivals := close_rivals(free, ranked.get(field, []))):
            text = f"{FIELDS[field]} could be {either(free, rivals)}."
            roles = roles.adding(Remark.asking(text, "columns", field))
    if (mean := headed.get("mean")) is not None:
        doubts = amount_fallbacks(free, mean, "mean") + _forecast_doubts(free, ranked["mean"])
        roles = roles.adding(*doubts)
    return replace(roles, table=table)


def _without(table: FileTable, taken: Collection[int]) -> FileTable:
    """Blank some columns out, so that the others keep their positions."""
    if not taken:
        return table
    return replace(
        table,
        headings=["" if c in taken else text for c, text in enumerate(table.headings)],
        columns=[("",) * len(table) if c in taken else own for c, own in enumerate(table.columns)],
    )


def _decisive_fields(roles: Roles) -> list[str]:
    """List the fields that change the answer, so that a close rival is worth a question.

    Which label a store has matters little, unless its rows are gathered by that label.
    """
    fields = [*COORDINATE_FIELDS, *_AMOUNTS]
    if complete_locations(roles.columns):
        return [*fields, "city"] if roles.has_lines else fields
    fields += ["city", "postcode", "country", "region"]
    fields += [] if roles.of("city", "postcode") else ["address"]
    return [*fields, "name", "id"] if roles.has_lines and not roles.of(*TOWN_FIELDS) else fields


def _forecast_doubts(table: FileTable, ranked: list[Candidate]) -> list[Remark]:
    """Tell of a list that gives both what is expected and what was sold. Either could be meant."""
    headings, taken = table.headings, ranked[0].column
    sold = [c for _, c in ranked if counts_units(headings[c]) and not is_forecast(headings[c])]
    if not sold or not is_forecast(headings[taken]):
        return []
    text = f"{table.title(taken)} was taken as demand, and not {either(table, sold)}."
    return [Remark.of_fallback(text, "mean")]


def _candidates(
    table: FileTable, choices: Choices, chosen: Columns, has_lines: bool
) -> dict[str, list[Candidate]]:
    """Rank the columns that could give each field that the planner has left to the reader."""
    ranked = {
        f: weigh(table, f, chosen.values())
        for f in LIST_FIELDS
        if f not in (*choices.columns, *SOURCES)
    }
    places = {column for field in PLACE_FIELDS for _, column in ranked.get(field, [])}
    places |= {chosen[field] for field in PLACE_FIELDS if field in chosen}
    is_named = bool(ranked.get("name")) or "name" in chosen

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
        if field == "id" and (places or is_named) and not sides.numbers_buyers(heading):
            return False
        is_counter = counts_lines(table, column, any_text=field == "id" and is_named)
        return sides.may_buy(heading) and not is_counter

    return {f: [c for c in found if stands(f, c.column)] for f, found in ranked.items()}


def _with_degrees_for_x_and_y(roles: Roles, chosen: Columns) -> Roles:
    """Read X and Y as degrees where map programs wrote them so. Our own x and y are lower case."""
    table, columns = roles.table, roles.columns
    if "lon" in chosen and "lat" not in columns and "y" in columns:
        return roles.with_columns(lat=columns["y"]).without("y")
    if len(roles.of("x", "y")) < 2 or roles.of("lat", "lon") or chosen.keys() & {"x", "y"}:
        return roles
    x, y = by_values.angles(table, columns["x"], 180), by_values.angles(table, columns["y"], 90)
    if x is None or y is None or table.headings[columns["x"]] == "x":
        return roles
    if (x != x.round(2)).mean() <= 0.5 or not could_be_stores(x, y, as_typed=True):
        return roles
    text = "X and Y fall on towns, so they were read as longitude and latitude."
    roles = roles.with_columns(lon=columns["x"], lat=columns["y"]).without("x", "y")
    return roles.adding(Remark(text, "columns", "x"))
