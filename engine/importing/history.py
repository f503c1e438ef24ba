"""Demand from a sales history: long (store, period, units), or wide either way round."""

import datetime
from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.analysis.estimate import estimate_demand
from engine.errors import Fault, some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.columns import HISTORY_FIELDS, chosen_columns
from engine.importing.draft import Draft
from engine.importing.periods import period_keys
from engine.importing.table import Table
from engine.importing.vocabulary import WITHIN, is_total, recognise
from engine.model.arrays import Flags, Floats
from engine.places.names import words

_FEW_OBSERVATIONS = 10
_MOST_CELLS = 50_000_000
_PERIOD_FIELDS = ("period", "week", "month", "quarter", "year")


@dataclass(frozen=True)
class _Sales:
    """One entry for each figure in the history."""

    stores: list[str]
    periods: list[str]
    units: Floats


def history_score(table: Table) -> int:
    """How much a sheet looks like a history rather than a store list."""
    fields = {recognise(heading, True)[0] for heading in table.headings}
    located = {recognise(heading)[0] for heading in table.headings} & {
        "lat",
        "x",
        "city",
        "postcode",
    }
    numeric = sum(map(table.numeric, range(min(len(table.columns), 12))))
    return bool(fields & set(_PERIOD_FIELDS) or numeric > 5) + bool(numeric) + (not located)


def join_history(
    table: Table, draft: Draft, choices: Choices, stores: Flags, names: list[str]
) -> Floats:
    """The mean and the deviation for each row of the store list; NaN where there is none."""
    if choices.season < 1:
        raise Question("A season must be 1 period or more.", "season")
    rows = np.flatnonzero(stores).tolist()
    labels = [names, *([table.texts(draft.columns["id"])] if "id" in draft.columns else [])]
    keyed = [{row: _key(texts[row]) for row in rows} for texts in labels]
    sales = _read_sales(draft, choices, {key for keys in keyed for key in keys.values()} - {""})
    sellers = {label: _key(label) for label in dict.fromkeys(sales.stores)}
    selling = set(sellers.values())
    keys = max(keyed, key=lambda keys: len(selling & set(keys.values())))
    row_of = {key: row for row, key in keys.items() if key in selling}
    if not row_of:
        text = f"No store of the history ({some_of(list(sellers))}) is in the list ({some_of(names[:4])})."
        raise Question(text, "columns", "history_name")
    counts = Counter(keys.values())
    for row, key in keys.items():
        if key in selling and counts[key] > 1:
            draft.bad[row, None] = (
                f"'{names[row]}' is in the list twice, so its sales cannot be told apart"
            )
    strangers = [label for label, key in sellers.items() if key not in row_of]
    if strangers:
        draft.notes.append(
            Remark(f"In the history but not in the list, so left out: {some_of(strangers, 8)}.")
        )

    column_of = {key: column for column, key in enumerate(row_of)}
    columns = np.array([column_of.get(sellers[label], -1) for label in sales.stores])
    seasons = _seasons(_by_period(sales, columns, len(row_of), draft, choices), draft, choices)
    found = estimate_demand(seasons)
    measured = np.full((2, len(table)), np.nan)
    measured[:, list(row_of.values())] = found.mean, found.sd
    missing = [names[row] for row in rows if np.isnan(measured[0, row])]
    if missing:
        draft.notes.append(
            Remark(f"In the list but with too little history, or none: {some_of(missing, 8)}.")
        )
    text = f"Demand is estimated from {len(seasons):,} observations, each of {choices.season} period{'s' * (choices.season > 1)}."
    if len(seasons) < _FEW_OBSERVATIONS:
        text += " With so few observations the deviations and the correlation are rough."
    draft.notes.append(Remark(text, "season"))
    if found.correlation is not None:
        draft.correlation = max(found.correlation, -1 / max(len(rows) - 1, 1))
        draft.notes.append(
            Remark(
                f"The stores' correlation is {draft.correlation:.3f}: their total has a deviation of "
                f"{found.total_sd:,.0f}, where independent stores would give {found.independent_sd:,.0f}."
            )
        )
    return measured


def _key(label: str) -> str:
    """The same for " Store 7" and "STORE 7", and for the ids 007 and 7."""
    key = " ".join(words(label))
    return key.lstrip("0") or "0" if key.isdigit() else key


def _read_sales(draft: Draft, choices: Choices, known: set[str]) -> _Sales:
    table = draft.history
    assert table is not None
    chosen = draft.history_columns = chosen_columns(table, choices, HISTORY_FIELDS)
    by_field: dict[str, list[tuple[int, int]]] = {}
    for column, heading in enumerate(table.headings):
        field, score = recognise(heading, True)
        by_field.setdefault(field, []).append((-score, column))
    headed = {field: [column for _, column in sorted(found)] for field, found in by_field.items()}

    def overlap(column: int) -> int:
        return len(known & {_key(text) for text in set(table.texts(column))})

    labelled = [*headed.get("name", []), *headed.get("id", [])]
    store = chosen.get(
        "history_name", max(labelled or range(min(len(table.columns), 3)), key=overlap)
    )
    across = [c for c, heading in enumerate(table.headings) if c and _key(heading) in known]
    timed = recognise(table.headings[0], True)[0] in _PERIOD_FIELDS
    if (
        "history_name" not in chosen
        and across
        and (len(across) > overlap(store) or (timed and not labelled))
    ):
        figures = [
            c
            for c in range(1, len(table.columns))
            if table.headings[c] and not is_total(table.headings[c])
        ]
        periods, stores, units = _unpivot(
            table, 0, [c for c in figures if table.numeric(c)], draft, choices
        )
        return _Sales(stores, periods, units)

    chosen["history_name"] = store
    names = [name for name in table.texts(store) if name]
    rest = [
        c for c in range(len(table.columns)) if c != store and c not in labelled and table.sample(c)
    ]
    if (
        len(set(names)) > 0.7 * len(names)
        and len(rest) > 1
        and not {"history_period", "history_units"} & set(chosen)
    ):
        figures = [
            c
            for c in rest
            if table.numeric(c)
            and not is_total(table.headings[c])
            and not _describes_store(table.headings[c])
        ]
        draft.notes.append(
            Remark(
                f"Read the history's periods from the columns {some_of([table.title(c) for c in figures])}."
            )
        )
        return _Sales(*_unpivot(table, store, figures, draft, choices))

    when = _period_columns(table, chosen, headed, rest)
    if "history_units" not in chosen:
        named = [(score, c) for score, c in sorted(by_field.get("units", [])) if table.numeric(c)]
        options = [c for score, c in named if score == named[0][0]] or [
            c for c in rest if c not in when and table.numeric(c)
        ]
        if len(options) != 1:
            listed = " or ".join(map(table.title, options)) or "none of the columns"
            raise Question(f"The history's units could be {listed}.", "columns", "history_units")
        chosen["history_units"] = options[0]
    used = (
        table.title(store),
        " and ".join(map(table.title, when)),
        table.title(chosen["history_units"]),
    )
    draft.notes.append(
        Remark(
            "Read the history's stores from {}, periods from {} and units from {}.".format(*used)
        )
    )
    units, stores = table.read(chosen["history_units"], choices.decimal), table.texts(store)
    periods = [" ".join(parts).strip() for parts in zip(*map(table.texts, when), strict=True)]
    totals = {
        label for label in {*stores, *periods} if is_total(label) and _key(label) not in known
    }
    wanted = [
        s not in totals and p not in totals and s != table.headings[store]
        for s, p in zip(stores, periods, strict=True)
    ]
    for row in np.flatnonzero(wanted).tolist():
        if row in units.bad and stores[row] and periods[row]:
            draft.bad_history.append(
                Fault(f"history, {table.place(row, chosen['history_units'])}", units.bad[row])
            )
        elif bool(stores[row]) != bool(periods[row]) and not np.isnan(units.values[row]):
            draft.bad_history.append(
                Fault(f"history, {table.place(row, when[0] if stores[row] else store)}", "is empty")
            )
    draft.bad_history += [
        Fault(f"history, {table.place(row, None)}", "has more cells than the headings")
        for row in table.overlong_rows()
    ]
    kept = [row for row in range(len(table)) if wanted[row] and stores[row] and periods[row]]
    return _Sales([stores[row] for row in kept], [periods[row] for row in kept], units.values[kept])


def _period_columns(
    table: Table, chosen: dict[str, int], headed: dict[str, list[int]], rest: list[int]
) -> list[int]:
    """The column of the period, after that of the year if the period is a week or month of it."""
    if "history_period" not in chosen:
        named = [
            c
            for field in _PERIOD_FIELDS
            for c in headed.get(field, [])
            if recognise(table.headings[c], True)[1] >= WITHIN
        ]
        spare = [
            c for c in rest if c not in headed.get("units", []) and c != chosen.get("history_units")
        ]
        options = named or (spare[:1] if len(rest) == 2 else [])
        if not options:
            raise Question(
                "No column of the history says which period a row is for.",
                "columns",
                "history_period",
            )
        chosen["history_period"] = options[0]
    period = chosen["history_period"]
    partial = any(period in headed.get(field, []) for field in _PERIOD_FIELDS[:-1])
    dated = any(
        isinstance(cell, datetime.date) or (len(str(cell)) > 7 and str(cell)[:1].isdigit())
        for cell in table.sample(period)[:1]
    )
    return [*headed.get("year", [])[: partial and not dated], period]


def _describes_store(heading: str) -> bool:
    field, score = recognise(heading)
    return (
        field in ("lat", "lon", "x", "y", "postcode", "sd", "cv")
        and score >= WITHIN
        and not any(map(str.isdigit, heading))
    )


def _unpivot(
    table: Table, label: int, figures: list[int], draft: Draft, choices: Choices
) -> tuple[list[str], list[str], Floats]:
    """Each figure with the label of its row and the heading of its column."""
    if not figures:
        raise Question("The history has no columns of figures.", "columns", "history_units")
    labels = table.texts(label)
    rows = [row for row, text in enumerate(labels) if text and not is_total(text)]
    repeats = Counter(table.headings[column] for column in figures)
    headings = [
        h if h and repeats[h] == 1 else f"{h} (column {c + 1})"
        for c in figures
        for h in [table.headings[c]]
    ]
    columns = [table.read(column, choices.decimal) for column in figures]
    for column, numbers in zip(figures, columns, strict=True):
        bad = [row for row in numbers.bad if labels[row] and not is_total(labels[row])]
        draft.bad_history += [
            Fault(f"history, {table.place(row, column)}", numbers.bad[row]) for row in bad
        ]
    units = np.concatenate([numbers.values[rows] for numbers in columns])
    return [labels[row] for row in rows] * len(figures), [h for h in headings for _ in rows], units


def _by_period(
    sales: _Sales, columns: np.ndarray, count: int, draft: Draft, choices: Choices
) -> Floats:
    """A row for each period in order and a column for each store; NaN where there is a gap."""
    known = np.flatnonzero((columns >= 0) & ~np.isnan(sales.units))
    periods = [sales.periods[entry] for entry in known]
    labels = list(dict.fromkeys(periods))
    key_of = dict(
        zip(labels, period_keys(labels, choices.day_first, choices.season > 1), strict=True)
    )
    times = sorted(set(key_of.values()))
    if len(times) * count > _MOST_CELLS:
        raise Question(f"The history has over {_MOST_CELLS:,} pairs of store and period.", "")
    rank = {key: index for index, key in enumerate(times)}
    cells = (
        np.array([rank[key_of[period]] for period in periods], dtype=np.intp) * count
        + columns[known]
    )
    entries = np.bincount(cells, minlength=len(times) * count).reshape(-1, count)
    units = (
        np.bincount(cells, sales.units[known], len(times) * count).reshape(-1, count).astype(float)
    )
    if (entries > 1).any():
        copies = len(cells) - len(
            set(zip(cells.tolist(), sales.units[known].tolist(), strict=True))
        )
        text = f"{(entries > 1).sum():,} times a store has repeated rows for one period. They were added up."
        draft.notes.append(
            Remark(
                text
                + f" {copies:,} repeat the same figure: remove them if they are copies."
                * bool(copies)
            )
        )
    if not entries.all():
        how = "counted as no sales" if choices.gaps_are_zero else "left out, not counted as 0"
        text = f"The history has {(entries == 0).sum():,} gaps, where a store has no figure for a period. They were {how}."
        draft.notes.append(Remark(text, "gaps_are_zero"))
        units[entries == 0] = 0.0 if choices.gaps_are_zero else np.nan
    if len(times) > 2 and isinstance(times[0], datetime.date):
        steps = np.diff([time.toordinal() for time in times])
        if steps.max() > 1.6 * np.median(steps):
            draft.notes.append(
                Remark(f"The dates are uneven: there is a gap after {times[steps.argmax()]}.")
            )
    return units


def _seasons(units: Floats, draft: Draft, choices: Choices) -> Floats:
    count, spare = divmod(len(units), choices.season)
    if count < 2:
        text = f"A deviation needs two seasons or more, and the history's {len(units):,} periods make {count}."
        raise Question(text, "season")
    if spare:
        draft.notes.append(
            Remark(f"The last {spare} periods do not fill a season, so they were left out.")
        )
    return units[: count * choices.season].reshape(count, choices.season, -1).sum(axis=1)
