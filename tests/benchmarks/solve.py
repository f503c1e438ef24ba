"""A whole `engine.solve`, against Q-search and against one unproved search for the site."""

import json
import statistics
from functools import partial

import numpy as np
from scipy.optimize import minimize

import engine
from engine.plans.problem import Problem
from engine.scenario.tables.quotes import FIGURES, NO_END, Quotes
from engine.solvers.single.q_search import q_search
from tests.benchmarks.measure import medians, peak_megabytes, show
from tests.support import scattered

SEEDS = range(5)


def site_search(scenario):
    """L-BFGS-B for the site alone: one fixed order, exact gradients, from the centre of gravity."""
    retailers, freight = scenario.retailers, scenario.freight
    x, y = (
        np.r_[start, retailers[key]]
        for start, key in zip(scenario.supplier.point, "xy", strict=True)
    )
    weights = np.r_[
        freight.inbound.rate * retailers["mean"].sum(), freight.outbound.rate * retailers["mean"]
    ]

    def cost(site):
        dx, dy = site[0] - x, site[1] - y
        distances = np.hypot(dx, dy) + 1e-12
        pulls = weights / distances
        return weights @ distances, np.array([pulls @ dx, pulls @ dy])

    return minimize(
        cost, np.array([weights @ x, weights @ y]) / weights.sum(), jac=True, method="L-BFGS-B"
    )


def fully_quoted(size):
    """As many own sites as retailers, with a quote from each site to each retailer."""
    random = np.random.default_rng(size)
    sites = [{"x": x, "y": y} for x, y in random.uniform(0, 1000, (size, 2)).tolist()]
    site, retailer = np.divmod(np.arange(size**2), size)
    costs = random.uniform(1, 30, size**2)
    quotes = Quotes(
        np.full(size**2, NO_END),
        site,
        retailer,
        {key: costs if key == "cost" else costs * np.nan for key in FIGURES},
    )
    return scattered(size).with_values({"sites": sites}).with_quotes(quotes)


def over_seeds(size, *works, repeats=7):
    times = [
        medians(*(partial(work, scattered(size, seed)) for work in works), repeats=repeats)
        for seed in SEEDS
    ]
    return [statistics.median(column) for column in zip(*times, strict=True)]


if __name__ == "__main__":
    previous = None
    for size in (100, 1_000, 10_000, 100_000):
        ours, search = over_seeds(size, engine.solve, site_search, repeats=11)
        growth = f", {ours / previous:.1f} times the last" if previous else ""
        show(
            f"Whole solve, {size:,} retailers",
            f"{ours * 1e3:.2f} ms{growth}",
            "at most 15 times" * bool(previous),
        )
        previous = ours
    show(
        "  one L-BFGS-B search for the site",
        f"{search * 1e3:.1f} ms; ours takes {ours / search:.2f} of that",
        "at most 1",
    )
    ours, stepped = over_seeds(
        100, engine.solve, lambda scenario: q_search(Problem(scenario)), repeats=3
    )
    show(
        "Q-search of 100 steps, 100 retailers",
        f"{stepped * 1e3:.0f} ms; ours is {stepped / ours:.0f} times faster",
        "300 times",
    )
    (globe,) = medians(partial(engine.solve, scattered(10_000, geographic=True)))
    show("Whole solve, 10,000 by latitude and longitude", f"{globe * 1e3:.1f} ms", "16 ms")
    show(
        "Peak memory, 100,000",
        f"{peak_megabytes('engine.solve(scattered(100_000))'):.0f} MB",
        "500 MB",
    )
    result = engine.solve(fully_quoted(800))
    listing, dumping = medians(result.to_dict, partial(json.dumps, result.to_dict()), repeats=3)
    show(
        "Result.to_dict, 800 sites and 640,000 lanes",
        f"{listing:.1f} s; {listing / dumping:.2f} of json.dumps on it",
    )
