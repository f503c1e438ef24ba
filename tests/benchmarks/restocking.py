"""A solve that is restocked all year, against a season's solve of the same size."""

from functools import partial
from time import process_time

import engine
from engine.scenario.edits.study_kind import switched
from tests.benchmarks.measure import medians, show
from tests.support import scattered

NETWORK = {"network.warehouses": "auto", "network.candidates": "sites"}
CASES = {
    "100 retailers": (100, {}),
    "3,000 retailers": (3_000, {}),
    "100,000 retailers": (100_000, {}),
    "3,000 retailers, lumpy": (3_000, {"demand.distribution": "gamma"}),
    "300 retailers, a network among 20 sites": (300, NETWORK),
}

if __name__ == "__main__":
    for name, (size, changes) in CASES.items():
        sites = [{"x": x, "y": y} for x, y in scattered(20, 1).retailers.points.tolist()]
        season = scattered(size).with_values(
            {"service.level": 0.95, "service.floor": "pooled", **changes}
            | ({"sites": sites} if changes is NETWORK else {})
        )
        year = switched(season, 91).scenario.with_values(
            {"freight.truck": {"load": 9, "rate": 0.3}}
        )
        solves = (partial(engine.solve, each) for each in (season, year))
        theirs, ours = medians(*solves, repeats=max(5, 10_000 // size), clock=process_time)
        figure = f"{ours * 1e3:.2f} ms; {ours / theirs:.2f} of a season's"
        show(f"All year, {name}", figure, "at most 1")
