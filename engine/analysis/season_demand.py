"""One product's demand for a history's season, by the method that the history names."""

from dataclasses import dataclass

from engine.analysis.estimate import estimate_demand
from engine.model.arrays import Floats
from engine.model.schema.history import History


@dataclass(frozen=True)
class SeasonDemand:
    """NaN for a series with too little history. A plain mean may be below 0."""

    mean: Floats
    sd: Floats
    correlation: float | None
    # The deviation of the total, and what it would be if the stores were independent.
    total_sd: float
    independent_sd: float
    # The forecast's method in words; "" for the plain estimate.
    method: str = ""


def season_demand(units: Floats, history: History) -> SeasonDemand:
    """From periods × series, with NaN for a gap."""
    return SeasonDemand(**vars(estimate_demand(add_up_seasons(units, history.season))))


def add_up_seasons(units: Floats, season: int) -> Floats:
    """A row for each whole season. A season with a gap is a gap."""
    count = len(units) // season
    return units[: count * season].reshape(count, season, -1).sum(axis=1)


def possible_correlation(correlation: float, stores: int) -> float:
    """So many stores cannot all move against each other."""
    return max(correlation, -1 / max(stores - 1, 1))
