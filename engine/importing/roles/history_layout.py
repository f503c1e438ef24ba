"""Deciding how a history is laid out, and what each of its columns gives."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import replace

import numpy as np

from engine.errors import some_of
from engine.importing.cells.periods import shape_of
from engine.importing.choices import Choices, Remark, TableKind
from engine.importing.groups import count_distinct, where
from engine.importing.headings import qualifiers
from engine.importing.headings.fields import HISTORY_FIELDS, PERIOD_FIELDS
from engine.importing.headings.vocabulary import WITHIN, is_total, recognise
from engine.importing.headings.weights import period_field
from engine.importing.roles.columns import chosen_columns
from engine.importing.roles.dated_columns import NO_PERIOD, has_currency, with_period, with_units
from engine.importing.roles.filling import filled_down
from engine.importing.roles.line_columns import line_doubts, with_line_columns
from engine.importing.roles.table_kinds import dated_kind, is_series, zero_doubts
from engine.importing.roles.table_roles import Roles
from engine.importing.roles.weighing import counts_lines, weigh
from engine.importing.tables.table import FileTable
from engine.names import loose_key

# With more than this share of distinct names, a history has about one row for each store.
_DISTINCT_SHARE = 0.7


def history_roles(table: FileTable, choices: Choices, store_keys: Set[str]) -> Roles:
    """Read the history beside a store list, whose `store_keys` show where it names the stores."""
    chosen = chosen_columns(table, choices, HISTORY_FIELDS)
    period, units = chosen.get("history_period"), chosen.get("history_units")
    roles = Roles(table, TableKind.WIDE_HISTORY)
    if "history_product" in chosen:
        roles = roles.with_columns(product=chosen["history_product"])
    store = chosen.get("history_name")
    if store is None:
        store = _store_column(roles, store_keys)
        first = _first_store_heading(roles, store, store_keys)
        if first and choices.kind in (None, TableKind.WIDE_HISTORY):
            return _with_stores_across(roles, first, period)
    roles = roles.with_columns(name=store)
    if choices.kind is TableKind.WIDE_HISTORY or (
        choices.kind is None and period is None and _is_wide(roles, units)
    ):
        return with_periods_across(roles, units)
    roles = _long(replace(roles, kind=TableKind.LONG_HISTORY), period, units)
    if roles.questions:
        return roles
    roles = filled_down(with_line_columns(roles, choices))
    kind = choices.kind or _kind_of_listed(roles, store_keys)
    roles = roles.adding(*line_doubts(roles, "history_units", choices), kind=kind)
    if kind is TableKind.ORDER_LINES:
        return roles.adding(Remark("Read the history as order lines.", "kind"), *zero_doubts(roles))
    return roles


def with_periods_across(roles: Roles, one_period: int | None) -> Roles:
    """Take a column for each period. A store may have a row for each product or for each year."""
    table, rest = roles.table, _candidates(roles)
    series = _series(table, rest, one_period)
    others = [column for column in rest if column not in series]
    year = [c for c in others if period_field(table.headings[c]) == "year"][:1]
    roles = _with_series(replace(roles, period=year, across="periods"), series)
    if unused := [table.title(c) for c in others if table.numeric(c) and c not in year]:
        text = f"These columns of the history were not taken as periods: {some_of(unused, 12)}."
        roles = roles.adding(Remark(text, "columns", "history_units"))
    if series and not is_series(table, series):
        text = (
            f"The columns {some_of(list(map(table.title, series)), 3)} were taken as periods, "
            "though their headings do not say so. If they are products, demand comes out too low."
        )
        roles = roles.adding(Remark.of_fallback(text, "kind"))
    return roles


def _with_stores_across(roles: Roles, first: int, period: int | None) -> Roles:
    """Take a column for each store from the `first` on, and a row for each period or product."""
    table = roles.table
    leading = [column for column in roles.spare if column < first]
    roles = with_period(roles, period, leading, "history_period", last_resort=leading[:1])
    last_label = max(roles.period, default=first - 1)
    headed = [column for column in roles.spare if column > last_label and table.headings[column]]
    return _with_series(replace(roles, across="stores"), _of_figures(table, headed))


def _with_series(roles: Roles, series: list[int]) -> Roles:
    if not series:
        text = "The history has no columns of figures."
        return roles.adding(Remark.asking(text, "columns", "history_units"))
    listed = some_of(list(map(roles.table.title, series)))
    text = f"Read the history's figures from the columns {listed}."
    roles = roles.adding(Remark(text), series=series)
    if has_currency(roles.table, series[0]):
        return roles.adding(
            Remark("The figures were taken as units, but are sums of money.", doubt=True)
        )
    return roles


def _long(roles: Roles, period: int | None, units: int | None) -> Roles:
    """Take a row for each store and period. Of two columns, the one without units has periods."""
    table, rest = roles.table, _candidates(roles)
    others = [c for c in rest if c != units and recognise(table.headings[c], True)[0] != "units"]
    roles = with_period(roles, period, rest, "history_period", others[:1] if len(rest) == 2 else [])
    if not roles.period:
        return roles.adding(NO_PERIOD)
    roles = with_units(roles, units, [c for c in rest if c not in roles.period], "history_units")
    if roles.questions:
        return roles
    text = (
        f"Read the history's stores from {table.title(roles.columns['name'])}, periods from "
        f"{' and '.join(map(table.title, roles.period))} and units from "
        f"{table.title(roles.columns['units'])}."
    )
    return roles.adding(Remark(text))


def _kind_of_listed(roles: Roles, store_keys: Set[str]) -> TableKind:
    """Tell a history from order lines. Totals and unlisted stores could make it look sparse."""
    table, kind = roles.table, dated_kind(roles)
    listed = where(table.coded(roles.columns["name"]), lambda name: loose_key(name) in store_keys)
    listed &= ~where(table.coded(roles.period[-1]), is_total)
    if kind is TableKind.ORDER_LINES and listed.any() and not listed.all():
        return dated_kind(replace(roles, table=table.only(np.flatnonzero(listed))))
    return kind


def _labels(roles: Roles) -> list[int]:
    """Return the columns that are headed like a store's name or id, the likeliest first."""
    taken = roles.of("product")
    return [column for role in ("name", "id") for _, column in weigh(roles.table, role, taken)]


def _candidates(roles: Roles) -> list[int]:
    """Return the columns that could hold periods or units."""
    table, labels = roles.table, _labels(roles)
    filled = [column for column in roles.spare if column not in labels and table.sample(column)]
    return [column for column in filled if not qualifiers.counts_rows(table.headings[column])]


def _stores_in(table: FileTable, column: int, store_keys: Set[str]) -> int:
    return len(store_keys & set(map(loose_key, table.coded(column).labels)))


def _store_column(roles: Roles, store_keys: Set[str]) -> int:
    """Find the column with most of the list's stores. Row numbers may match them by chance."""
    table = roles.table

    def fit(column: int) -> tuple[bool, int]:
        count = _stores_in(table, column, store_keys)
        return count > 0 and not counts_lines(table, column), count

    leading = [
        column
        for column, heading in enumerate(table.headings[:3])
        if not qualifiers.numbers_documents(heading) and not qualifiers.counts_rows(heading)
    ]
    towns = [column for _, column in weigh(table, "city")]
    best = max([*(_labels(roles) or leading or [0]), *towns], key=fit)
    if _stores_in(table, best, store_keys):
        return best
    # The stores may stand under a heading such as "Region" or "Market".
    texts = [column for column in range(len(table.columns)) if not table.numeric(column)]
    return max([best, *texts], key=lambda column: _stores_in(table, column, store_keys))


def _first_store_heading(roles: Roles, store: int, store_keys: Set[str]) -> int | None:
    """Find the first column that a store heads, if the headings name the stores better."""
    table = roles.table
    across = [
        c for c, heading in enumerate(table.headings) if c and loose_key(heading) in store_keys
    ]
    is_timed = recognise(table.headings[0], True)[0] in PERIOD_FIELDS and not _labels(roles)
    if across and (is_timed or len(across) > _stores_in(table, store, store_keys)):
        return across[0]
    return None


def _is_wide(roles: Roles, one_period: int | None) -> bool:
    """Say whether a history whose rows name the stores has a column for each period."""
    table, rest = roles.table, _candidates(roles)
    series = _series(table, rest, one_period)
    if len(series) < 2:
        return False
    shapes = {shape_of(table.headings[column]) for column in series}
    others = [column for column in range(len(table.columns)) if column not in rest]
    dates = [table.headings[column] for _, column in weigh(table, "period", others)]
    if any(period_field(own) != "year" and not any(map(str.isdigit, own)) for own in dates):
        units = weigh(table, "units", [*others, *(series if len(shapes) == 1 else ())])
        if len(shapes) > 1 or (units and not is_series(table, series)):
            return False
    if len(series) > 2 and len(shapes) == 1:
        return True
    is_named = where(table.coded(roles.columns["name"]), bool)[:-1].all()
    distinct = count_distinct(table, roles.of("name", "product"))
    return bool(is_named) and distinct > _DISTINCT_SHARE * len(table)


def _series(table: FileTable, columns: list[int], one_period: int | None) -> list[int]:
    """Pick the columns of a wide history that are its periods, and not a size or a year's total.

    Periods have headings of one pattern. The planner can choose it by naming `one_period`.
    """
    figures = _of_figures(table, [c for c in columns if not _describes_store(table.headings[c])])
    by_shape = defaultdict(list)
    for column in figures:
        by_shape[shape_of(table.headings[column])].append(column)
    if one_period is not None:
        return by_shape[shape_of(table.headings[one_period])]

    def fit(group: list[int]) -> tuple[int, int, bool]:
        field, score = recognise(table.headings[group[0]], history=True)
        return len(group), score if field == "units" else 0, is_series(table, group)

    longest = max(by_shape.values(), key=fit, default=[])
    return longest if len(longest) > 1 else figures


def _of_figures(table: FileTable, columns: list[int]) -> list[int]:
    return [c for c in columns if table.numeric(c) and not is_total(table.headings[c])]


def _describes_store(heading: str) -> bool:
    field, score = recognise(heading)
    fixed_fact = field in ("lat", "lon", "x", "y", "postcode", "sd", "cv") and score >= WITHIN
    return fixed_fact and not any(map(str.isdigit, heading))
