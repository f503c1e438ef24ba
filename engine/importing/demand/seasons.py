"""Adding a history's periods up into seasons, and estimating demand from those."""

import numpy as np

from engine.analysis.estimate import Estimate, estimate_demand
from engine.analysis.season_demand import add_up_seasons, possible_correlation
from engine.errors import some_of
from engine.importing.choices import Choices, Remark
from engine.importing.draft import Draft
from engine.importing.past import History
from engine.model.arrays import Floats

_FEW_OBSERVATIONS = 10


def estimate_seasons(
    history: History, rows: list[int], names: list[str], draft: Draft, choices: Choices
) -> Floats:
    """The mean and the deviation for each of `names`; NaN where there is none.

    `rows` are those of the names that are stores.
    """
    seasons = add_up_seasons(history.units, choices.season)
    found = estimate_demand(seasons)
    measured = np.full((2, len(names)), np.nan)
    measured[:, history.stores] = without_negatives(found.mean, history, names, draft), found.sd
    if missing := [names[row] for row in rows if np.isnan(measured[0, row])]:
        draft.notes.append(
            Remark(f"In the list but with too little history, or none: {some_of(missing, 8)}.")
        )
    if found.correlation is not None:
        draft.correlation = possible_correlation(found.correlation, len(rows))
    note_observations(seasons, draft, choices)
    _describe(found, draft)
    return measured


def without_negatives(means: Floats, history: History, names: list[str], draft: Draft) -> Floats:
    """The means of the history's series, with 0 where more came back than was sold."""
    below = [
        " of ".join(f"'{name}'" for name in (history.products[i], names[history.stores[i]]) if name)
        for i in np.flatnonzero(means < 0)
    ]
    if below:
        text = f"Returns exceed sales, so the demand was set to 0: {some_of(below, 8)}."
        draft.notes.append(Remark(text))
    return np.maximum(means, 0)


def note_observations(seasons: Floats, draft: Draft, choices: Choices) -> None:
    count = int((~np.isnan(seasons)).any(axis=1).sum())
    unit = (draft.past.length if draft.past else None) or "period"
    length = f"one {unit}" if choices.season == 1 else f"{choices.season} {unit}s"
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
