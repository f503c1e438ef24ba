"""Weighing every column for a role, by its heading and by a sample of its values."""

import datetime
import re
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from engine.importing.cells.periods import are_periods
from engine.importing.cells.values import Cell, text_of
from engine.importing.headings import qualifiers
from engine.importing.headings.demand_words import is_plain_amount
from engine.importing.headings.network_words import YES
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.vocabulary import EXACT_WEAK, WITHIN, is_supplier, recognise
from engine.importing.headings.weights import (
    PERIOD_WEIGHTS,
    event_factor,
    heading_weight,
    names_party,
)
from engine.importing.roles import by_values
from engine.importing.tables.table import FileTable, letter
from engine.places.gazetteer import gazetteer
from engine.scenario.tables.retailers import OVERRIDES

# A candidate with more than this share of the best one's weight is close to it.
_CLOSE = 0.93
_DATE = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d\d|\d{4})"
    r"|\d\d?\.?[- ][^\W\d]{3,9}\.?[- ]\d{2,4}|[^\W\d]{3,9}\.? \d\d?, \d{4})([ T].*)?"
)
_FRACTION_OF_YEAR = re.compile(r"(19|20)\d\d[.,]\d+")
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AaPp][Mm])?")


class Candidate(NamedTuple):
    weight: float
    column: int


def weigh(table: FileTable, role: str, taken: Collection[int] = ()) -> list[Candidate]:
    """Rank the columns that could have a role, the likeliest first."""
    found = [
        Candidate(weight, column)
        for column in range(len(table.columns))
        if column not in taken and (weight := _weight(table, column, role))
    ]
    if len(found) > 1:
        found = [Candidate(w * _plausibility(table, c, role), c) for w, c in found]
    return sorted(found, key=lambda candidate: -candidate.weight)


def close_rivals(table: FileTable, ranked: list[Candidate]) -> list[int]:
    """Return the best column and those close to it, or none if it has no rival. A copy is none."""
    rivals = [
        column
        for weight, column in ranked[1:]
        if weight > _CLOSE * ranked[0].weight
        and table.sample(column) != table.sample(ranked[0].column)
    ]
    return sorted([ranked[0].column, *rivals]) if rivals else []


def either(table: FileTable, columns: Iterable[int]) -> str:
    return " or ".join(f"{table.title(column)} (column {letter(column)})" for column in columns)


def marks_supplier(text: str, heading: str) -> bool:
    """Say whether a cell is a role such as "Plant", or a tick under "Supplier" or the like."""
    return is_supplier(text) or (text.casefold() in YES and "supplier" in heading.lower())


def counts_lines(table: FileTable, column: int, any_text: bool = False) -> bool:
    """Say whether a column of a dated table numbers its rows, where a store's number would repeat.

    It must hold figures, unless `any_text` will do.
    """
    if qualifiers.STORES & set(heading_words(table.headings[column])):
        return False
    return (any_text or table.numeric(column)) and _distinct_share(table, column) == 1


def holds_dates(table: FileTable, column: int) -> bool:
    """Say whether most of a column's cells are dates, or periods such as 03.2024."""
    texts = list(map(text_of, table.sample(column)))
    return holds_days(table, column) or are_periods(texts)


def holds_days(table: FileTable, column: int) -> bool:
    """Say whether most of a column's cells are whole dates, with a day, a month and a year."""
    return _share(table, column, _is_date) > 0.5


def group_column(table: FileTable, options: Collection[int]) -> int | None:
    """Find the firm's own sales regions or segments among some columns. States are neither."""
    headings = {
        column: set(heading_words(table.headings[column])) - {"sales", "customer"}
        for column in options
    }
    for word in qualifiers.GROUPINGS:
        for column in (column for column, parts in headings.items() if parts == {word}):
            if (
                len(set(table.sample(column))) > 1
                and _share(table, column, by_values.is_state) < 0.5
            ):
                return column
    return None


def _weight(table: FileTable, column: int, role: str) -> float:
    heading = table.headings[column]
    weight = heading_weight(heading, role)
    if role == "period":
        return _period_weight(table, column, weight)
    if role in ("city", "name", "id") and names_party(heading):
        holds = "id" if table.numeric(column) else "name"
        holds = "city" if by_values.holds_towns(table, column) else holds
        weight = heading_weight(heading, "name") if role == holds else 0
        weight *= 2 if role == "city" else 1
    return weight if weight and _values_fit(table, column, role) else 0


def _period_weight(table: FileTable, column: int, by_heading: float) -> float:
    weight = by_heading
    if holds_dates(table, column):
        weight = max(weight, 0.8 * PERIOD_WEIGHTS["date"] * event_factor(table.headings[column]))
    elif not by_heading or not table.sample(column) or _share(table, column, _is_time_of_day) > 0.5:
        return 0
    elif _share(table, column, lambda cell: _FRACTION_OF_YEAR.fullmatch(text_of(cell))) > 0.5:
        return PERIOD_WEIGHTS["season"]  # so that a year and its month or quarter come first
    # A date that is often "Not recorded" is worth far less than one that every line has.
    return weight * (_share(table, column, _is_date) or 1) ** 3


def _values_fit(table: FileTable, column: int, role: str) -> bool:
    heading, cells = table.headings[column], table.sample(column)
    score = recognise(heading)[1]
    if role == "role":
        return any(marks_supplier(text, heading) for text in table.coded(column).labels)
    if role == "coordinates":
        return by_values.mostly_pairs(table, column)
    if role in ("lat", "lon"):
        return score >= EXACT_WEAK or by_values.angles(table, column) is not None
    if role in ("mean", "units"):
        return table.numeric(column) or is_plain_amount(heading)
    if role in ("sd", "cv", "x", "y", *OVERRIDES):
        named = score > EXACT_WEAK or heading.lower() == role
        return named or table.numeric(column) or (role == "cv" and bool(cells))
    if role in ("city", "region", "country", "address"):
        return bool(cells) and not table.numeric(column)
    if role in ("status", "returned"):  # which may be filled in only a few rows
        return bool(cells) or score < WITHIN
    return bool(cells) and not by_values.mostly_pairs(table, column)


def _plausibility(table: FileTable, column: int, role: str) -> float:
    """Say how far a column's values bear its heading out, from a half to one."""
    if role == "city":
        # Villages and foreign spellings are unknown, so knowing half is as good as knowing all.
        share = min(2 * _share(table, column, lambda cell: gazetteer().named(text_of(cell))), 1)
    elif role == "region":
        share = _share(table, column, by_values.is_state)
    elif role == "country":
        share = _share(table, column, lambda cell: gazetteer().country_code(text_of(cell)))
    elif role in ("name", "id", "address"):
        share = 0.8 + 0.2 * _distinct_share(table, column)
    elif role == "period":
        share = len(set(table.sample(column))) > 1
    else:
        share = 1
    return (1 + share) / 2


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, datetime.date) or bool(_DATE.fullmatch(text_of(cell)))


def _is_time_of_day(cell: Cell) -> bool:
    return bool(_TIME_OF_DAY.fullmatch(text_of(cell)))


def _distinct_share(table: FileTable, column: int) -> float:
    cells = table.sample(column)
    return len(set(cells)) / max(len(cells), 1)


def _share(table: FileTable, column: int, test: Callable[[Cell], object]) -> float:
    cells = table.sample(column)
    cells = cells[:: len(cells) // 30 + 1]
    return sum(bool(test(cell)) for cell in cells) / max(len(cells), 1)
