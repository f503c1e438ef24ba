"""Joining a sales history to the stores, and estimating their demand from it."""

import datetime
from collections import Counter

import numpy as np

from engine.analysis.estimate import Estimate, estimate_demand
from engine.errors import some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.layouts import Sales, SalesReader, store_key
from engine.importing.demand.periods import period_keys
from engine.importing.draft import Draft
from engine.importing.tables.table import Table
from engine.model.arrays import Flags, Floats

_FEW_OBSERVATIONS = 10
_MOST_CELLS = 50_000_000


def join_history(
    table: Table, draft: Draft, choices: Choices, stores: Flags, names: list[str]
) -> Floats:
    """The mean and the deviation for each row of the store list; NaN where there is none."""
    assert draft.history is not None
    if choices.season < 1:
        raise Question("A season must be 1 period or more.", "season")
    rows = np.flatnonzero(stores).tolist()
    labels = [names, *([table.texts(draft.columns["id"])] if "id" in draft.columns else [])]
    by_name_or_id = [{row: store_key(texts[row]) for row in rows} for texts in labels]
    known = {key for keys in by_name_or_id for key in keys.values()} - {""}
    sales = SalesReader(draft.history, draft, choices, known).read()
    row_of = _match(sales, by_name_or_id, names, draft)

    matched = sorted(set(row_of.values()))
    column_of = {row: column for column, row in enumerate(matched)}
    columns = np.array([column_of.get(row_of.get(label, -1), -1) for label in sales.stores])
    seasons = _seasons(_by_period(sales, columns, len(matched), draft, choices), draft, choices)
    found = estimate_demand(seasons)
    measured = np.full((2, len(table)), np.nan)
    measured[:, matched] = found.mean, found.sd
    if missing := [names[row] for row in rows if np.isnan(measured[0, row])]:
        draft.notes.append(
            Remark(f"In the list but with too little history, or none: {some_of(missing, 8)}.")
        )
    if found.correlation is not None:
        draft.correlation = max(found.correlation, -1 / max(len(rows) - 1, 1))
    _describe(found, len(seasons), draft, choices)
    return measured


def _match(
    sales: Sales, by_name_or_id: list[dict[int, str]], names: list[str], draft: Draft
) -> dict[str, int]:
    """The list's row for each label of the history, by name or by id, whichever matches more."""
    sellers = {label: store_key(label) for label in dict.fromkeys(sales.stores)}
    selling = set(sellers.values())
    keys = max(by_name_or_id, key=lambda keys: len(selling & set(keys.values())))
    row_of = {key: row for row, key in keys.items() if key in selling}
    if not row_of:
        text = (
            f"No store of the history ({some_of(list(sellers))}) is in the list "
            f"({some_of(names[:4])})."
        )
        raise Question(text, "columns", "history_name")
    counts = Counter(keys.values())
    for row, key in keys.items():
        if key in selling and counts[key] > 1:
            draft.bad[row, None] = (
                f"'{names[row]}' is in the list twice, so its sales cannot be told apart"
            )
    if strangers := [label for label, key in sellers.items() if key not in row_of]:
        draft.notes.append(
            Remark(f"In the history but not in the list, so left out: {some_of(strangers, 8)}.")
        )
    return {label: row_of[key] for label, key in sellers.items() if key in row_of}


def _describe(found: Estimate, count: int, draft: Draft, choices: Choices) -> None:
    length = "one period" if choices.season == 1 else f"{choices.season} periods"
    text = f"Demand is estimated from {count:,} observations of a season, each {length} long."
    if count < _FEW_OBSERVATIONS:
        text += " With so few observations the deviations and the correlation are rough."
    draft.notes.append(Remark(text, "season"))
    if draft.correlation is not None:
        text = (
            f"The stores' correlation is {draft.correlation:.3f}: their total has a deviation of "
            f"{found.total_sd:,.0f}, where independent stores would give "
            f"{found.independent_sd:,.0f}."
        )
        draft.notes.append(Remark(text))


def _by_period(
    sales: Sales, columns: np.ndarray, count: int, draft: Draft, choices: Choices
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
        text = (
            f"{(entries > 1).sum():,} times a store has repeated rows for one period. They were "
            "added up."
        )
        draft.notes.append(
            Remark(
                text
                + f" {copies:,} repeat the same figure: remove them if they are copies."
                * bool(copies)
            )
        )
    if not entries.all():
        how = "counted as no sales" if choices.gaps_are_zero else "left out, not counted as 0"
        text = (
            f"The history has {(entries == 0).sum():,} gaps, where a store has no figure for a "
            f"period. They were {how}."
        )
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
        text = (
            f"A deviation needs two seasons or more, and the history's {len(units):,} periods "
            f"make {count}."
        )
        raise Question(text, "season")
    if spare:
        draft.notes.append(
            Remark(f"The last {spare} periods do not fill a season, so they were left out.")
        )
    return units[: count * choices.season].reshape(count, choices.season, -1).sum(axis=1)
