"""Finding the columns that say when a row's sale was, and how many units it had."""

import re
import statistics
from collections.abc import Collection, Sequence
from functools import reduce

from engine.errors import some_of
from engine.importing.cells.dates import without_times
from engine.importing.cells.periods import shape_of
from engine.importing.cells.values import is_number, parse_number, text_of
from engine.importing.choices import Remark
from engine.importing.groups import recoded, side_by_side
from engine.importing.headings import qualifiers
from engine.importing.headings.demand_words import (
    amount_weight,
    is_other_figure,
    may_be_money,
    only_hints,
)
from engine.importing.headings.fields import PERIOD_FIELDS
from engine.importing.headings.splitting import heading_words
from engine.importing.headings.vocabulary import WITHIN_WEAK, recognise
from engine.importing.headings.weights import event_factor, period_field
from engine.importing.roles.by_values import counts_up
from engine.importing.roles.table_roles import Roles
from engine.importing.roles.weighing import close_rivals, either, holds_dates, holds_days, weigh
from engine.importing.tables.table import Coded, FileTable

NO_PERIOD = Remark.asking(
    "No column of the history says which period a row is for.", "columns", "history_period"
)
# This stands in place of a column of units where each line is one unit.
COUNT_ROWS = "#rows"
_MOST_WEEKS_IN_MONTH = 6
# Sales in whole numbers that are usually below this are hardly sums of money.
_FEW_UNITS = 100
# Figures under these headings stand for a choice, and count nothing.
_CODES = {"via", "carrier", "shipper", "mode", "method", "priority", "status", "type", "channel"}
_YEAR = re.compile(r"(19|20)\d\d")
_PREFIXES = {"week": "W", "month": "M", "quarter": "Q"}
_IF_MONEY = "a unit is one unit of currency, and prices and costs must be stated for that."


def with_period(
    roles: Roles,
    chosen: int | None,
    options: Collection[int],
    field: str,
    last_resort: Sequence[int] = (),
) -> Roles:
    """Add the columns that together give a row's period. `field` is what a planner calls them."""
    table = roles.table
    ranked = [own for own in weigh(table, "period") if own.column in options]
    if chosen is None:
        chosen = next(iter([own.column for own in ranked] or last_resort), None)
        if chosen is None:
            return roles
        if rivals := close_rivals(table, ranked):
            text = f"The date of a sale could be {either(table, rivals)}."
            roles = roles.adding(Remark.asking(text, "columns", "history_period"))
        else:
            roles = roles.adding(*_period_fallbacks(table, chosen, field))
    length, labels = period_field(table.headings[chosen]), table.coded(chosen).labels
    if length == "year" or any(re.search(r"(19|20)\d\d|\d/\d+/\d", label) for label in labels):
        return roles.adding(period=[chosen])
    found = {period_field(table.headings[column]): column for _, column in reversed(ranked)}
    coarser = PERIOD_FIELDS[PERIOD_FIELDS.index(length) + 1 :] if length else ("year",)
    # A week of the year may straddle two months, so only a week of the month takes its month.
    straddles = length == "week" and len(labels) > _MOST_WEEKS_IN_MONTH
    skipped = ("month", "quarter") if straddles else ()
    before = [found[own] for own in reversed(coarser) if own in found and own not in skipped]
    return roles.adding(period=[*before, chosen])


def _period_fallbacks(table: FileTable, column: int, field: str) -> list[Remark]:
    """Tell of a column of periods that is not borne out by both its heading and its values."""
    texts = list(map(text_of, table.sample(column)))
    listed = some_of([f"'{text[:30]}'" for text in dict.fromkeys(texts)], 3)
    lead = f"{table.title(column)} was taken for the periods"
    timed = sum(bool({"9", "M"} & set(shape_of(text).split())) for text in texts)
    if 2 * timed < len(texts):
        text = f"{lead}, but {listed} are not dates. If they are products, say so."
        return [Remark(text, "columns", "history_product", doubt=True, guessed=(field,))]
    # Beside a list, dates can only be those of the sales. In it, they may be when a store opened.
    is_of_sales = field == "history_period" or event_factor(table.headings[column]) > 1
    if period_field(table.headings[column]) or (is_of_sales and holds_dates(table, column)):
        return []
    dated = [own for own in range(len(table.columns)) if holds_dates(table, own)]
    if dated == [column] and event_factor(table.headings[column]) and holds_days(table, column):
        return []
    return [Remark.of_fallback(f"{lead} by its values alone: {listed}.", field)]


def period_labels(table: FileTable, columns: Sequence[int]) -> Coded:
    """Return each row's period as the table spells it, from one column or from Year and Week."""
    parts = []
    for column in columns:
        labels, codes = table.coded(column)
        length = recognise(table.headings[column], history=True)[0]
        if length in _PREFIXES and (len(columns) > 1 or length == "week"):
            prefix = _PREFIXES[length]  # which tells week 5 from month 5
            labels = [prefix + own if own.isdecimal() and len(own) <= 2 else own for own in labels]
        parts.append(recoded(without_times(labels), codes))
    return reduce(side_by_side, parts)


def with_units(roles: Roles, chosen: int | None, options: Collection[int], field: str) -> Roles:
    """Add the column of units: the best headed, or else the only one of numbers that could be."""
    table = roles.table
    if chosen is not None:
        return roles.with_columns(units=chosen)
    if ranked := weigh(table, "units", set(range(len(table.columns))) - set(options)):
        found = close_rivals(table, ranked) or [ranked[0].column]
    else:
        found = [c for c in options if table.numeric(c) and _could_be_units(table.headings[c])]
        found = [column for column in found if not period_field(table.headings[column])]
        found = [column for column in found if not counts_up(table, column)] or found
    if len(found) == 1:
        return roles.with_columns(units=found[0]).adding(*amount_fallbacks(table, found[0], field))
    text = (
        f"The units could be {either(table, found)}."
        if found
        else "No column gives the units sold. Say which does, or give "
        f"'{COUNT_ROWS}' as the column if each line is one unit."
    )
    return roles.adding(Remark.asking(text, "columns", "history_units"))


def with_only_figures(listed: Roles) -> Roles:
    """Guess that a list's only unused column of figures is its demand, unless they are years."""
    table = listed.table
    found = [
        column
        for column in filter(table.numeric, listed.spare)
        if _could_be_units(table.headings[column])
        and not counts_up(table, column)
        and not all(_YEAR.fullmatch(text_of(cell)) for cell in table.sample(column))
    ]
    guesses = amount_fallbacks(table, found[0], "mean") if len(found) == 1 else []
    return listed.with_columns(mean=found[0]).adding(*guesses) if guesses else listed


def amount_fallbacks(table: FileTable, column: int, field: str) -> list[Remark]:
    """Tell of a column that was taken for units, although it may be money."""
    title, heading = table.title(column), table.headings[column]
    if only_hints(heading):
        text = f"{title} was taken as demand, although that heading may mean something else."
        return [Remark.of_fallback(text, field)]
    if not amount_weight(heading, field != "mean"):
        text = (
            f"No heading says units, so the only figures were taken: {title}. If they are money, "
        )
        return [Remark.of_fallback(text + _IF_MONEY, field)]
    sizes = _sizes(table, column)
    are_few = sizes and all(n % 1 == 0 for n in sizes) and statistics.median(sizes) < _FEW_UNITS
    if (
        has_currency(table, column)
        or _exceeds_sales(table, column)
        or (may_be_money(heading) and not are_few)
    ):
        text = f"{title} was taken as demand, but may be money. If so, "
        return [Remark.of_fallback(text + _IF_MONEY, field)]
    return []


def has_currency(table: FileTable, column: int) -> bool:
    return any(re.search("[$€£¥₹₩₽₺]", text_of(cell)) for cell in table.sample(column))


def _exceeds_sales(table: FileTable, column: int) -> bool:
    """Say whether a "Volume" is larger than the "Sales" beside it, and so is likelier money."""
    if "volume" not in heading_words(table.headings[column]):
        return False
    own = _sizes(table, column)
    sales = (_sizes(table, c) for c, heading in enumerate(table.headings) if may_be_money(heading))
    return any(
        own and sizes and statistics.median(own) > statistics.median(sizes) for sizes in sales
    )


def _sizes(table: FileTable, column: int) -> list[float]:
    return [parse_number(text_of(cell), ".") for cell in table.sample(column) if is_number(cell)]


def _could_be_units(heading: str) -> bool:
    field, score = recognise(heading)
    return not (
        is_other_figure(heading)
        or qualifiers.counts_rows(heading)
        or qualifiers.numbers_documents(heading)
        or _CODES & set(heading_words(heading))
        or (field in ("id", "postcode", "lat", "lon") and score >= WITHIN_WEAK)
    )
