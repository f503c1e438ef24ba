"""Adding a history's periods up into seasons, and estimating demand from those."""

import numpy as np

from engine.analysis.estimate import Estimate, estimate_demand
from engine.errors import some_of
from engine.importing.choices import Choices, Question, Remark
from engine.importing.demand.history import History
from engine.importing.draft import Draft
from engine.model.arrays import Floats

_FEW_OBSERVATIONS = 10


def estimate_seasons(
    history: History, rows: list[int], names: list[str], draft: Draft, choices: Choices
) -> Floats:
    """The mean and the deviation for each of `names`; NaN where there is none.

    `rows` are those of the names that are stores.
    """
    seasons = add_up_seasons(history.units, draft, choices)
    found = estimate_demand(seasons)
    measured = np.full((2, len(names)), np.nan)
    measured[:, history.stores] = found.mean, found.sd
    if missing := [names[row] for row in rows if np.isnan(measured[0, row])]:
        draft.notes.append(
            Remark(f"In the list but with too little history, or none: {some_of(missing, 8)}.")
        )
    if found.correlation is not None:
        draft.correlation = possible_correlation(found.correlation, len(rows))
    note_observations(len(seasons), draft, choices)
    _describe(found, draft)
    return measured


def possible_correlation(correlation: float, stores: int) -> float:
    """So many stores cannot all move against each other."""
    return max(correlation, -1 / max(stores - 1, 1))


def note_observations(count: int, draft: Draft, choices: Choices) -> None:
    length = "one period" if choices.season == 1 else f"{choices.season} periods"
    text = f"Demand is estimated from {count:,} observations of a season, each {length} long."
    if count < _FEW_OBSERVATIONS:
        text += " With so few observations the deviations and the correlation are rough."
    draft.notes.append(Remark(text, "season"))


def _describe(found: Estimate, draft: Draft) -> None:
    if draft.correlation is not None:
        text = (
            f"The stores' correlation is {draft.correlation:.3f}: their total has a deviation of "
            f"{found.total_sd:,.0f}, where independent stores would give "
            f"{found.independent_sd:,.0f}."
        )
        draft.notes.append(Remark(text))


def add_up_seasons(units: Floats, draft: Draft, choices: Choices) -> Floats:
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
