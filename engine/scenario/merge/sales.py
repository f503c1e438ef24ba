"""Joining the history of imported retailers with the one that a scenario has."""

import numpy as np

from engine.arrays import Flags, Ints
from engine.scenario.schema.history import History
from engine.scenario.tables.periods import days_ahead
from engine.scenario.tables.sales import Sales, periods_to_keep


def merged_sales(old: Sales | None, new: Sales, rows: Ints, count: int) -> tuple[Sales | None, str]:
    """The sales of `count` retailers, of which the new ones are `rows`; and what was lost.

    Both have the same products. A new series replaces the old, and the new season holds.
    """
    sources = np.full(count, -1)
    sources[rows] = np.arange(len(rows))
    ours = new.take(sources)
    theirs = old and old.take([*range(old.means.shape[1]), *[-1] * (count - old.means.shape[1])])
    if ours is None or theirs is None:
        return ours or theirs, ""
    staying = theirs.recorded & ~ours.recorded
    if not staying.any():
        return ours, ""
    history = _spanning(theirs.history, ours.history)
    if history is None or periods_to_keep(history, staying.size) < len(history.periods):
        why = "have different periods" if history is None else "are too large together"
        keeps_old = theirs.recorded.sum() > ours.recorded.sum()
        whose = "the scenario's" if keeps_old else "the file's"
        lost = f"The two histories {why}, so only {whose} is kept. No demand is lost."
        return theirs if keeps_old else ours, lost
    return _overlaid(history, theirs, ours, staying), ""


def _spanning(old: History, new: History) -> History | None:
    """The new history over the periods of both, if they make one unbroken calendar."""
    if old.period != new.period:
        return None
    if old.periods == new.periods:
        return new
    both = new.model_copy(update={"periods": tuple(sorted({*old.periods, *new.periods}))})
    unbroken = all("|".join(own.periods) in "|".join(both.periods) for own in (old, new))
    return both if unbroken and days_ahead(both, 1) else None


def _overlaid(history: History, old: Sales, new: Sales, staying: Flags) -> Sales:
    units = np.full((len(staying), len(history.periods), staying.shape[1]), np.nan)
    for sales, used in ((old, staying), (new, ~staying)):
        first = history.periods.index(sales.history.periods[0])
        span = units[:, first : first + len(sales.history.periods)]
        np.copyto(span, sales.units, where=used[:, None])
    means, sds = np.where(staying, [old.means, old.sds], [new.means, new.sds])
    return Sales(history, units, means, sds)
