"""Warnings about input that is usable but doubtful, whatever the answer is."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from engine.arrays import Ints
from engine.costing.stock.policy import StockPoint
from engine.errors import some_of
from engine.plans.problem import Problem
from engine.scenario.samples import samples_in_use
from engine.scenario.scenario import Scenario
from engine.scenario.schema import Network
from engine.scenario.settings import INHERITED, describe, product_figure
from engine.solvers.notices.products import product_notices
from engine.solvers.notices.slips import slip_notices
from engine.solvers.result import Notice, Remedy


def some_names(problem: Problem, rows: Ints, most: int = 3) -> str:
    return some_of(problem.scenario.retailers["name"][rows].tolist(), most)


def sample_notices(scenario: Scenario) -> Iterator[Notice]:
    keys = samples_in_use(scenario)
    if not keys:
        return
    count = f"{len(keys)} inputs are still our samples"
    if len(keys) == 1:
        count = "One input is still our sample"
    named = some_of([_sample_name(scenario, key) for key in keys])
    # The planner has not seen the others in use, and so cannot be accepting them.
    unseen = [key for key in scenario.samples if key not in keys]
    yield Notice(
        "samples",
        f"{count}: {named}. Enter your own before you rely on this answer.",
        Remedy("Keep the samples", {"samples": unseen}),
    )


def _sample_name(scenario: Scenario, key: str) -> str:
    """Name a sample. If only some products use it, say which they are and what they get."""
    label = describe(key, scenario if product_figure(key) else None).label
    label = label[0].lower() + label[1:]
    users = scenario.inheriting(INHERITED[key]) if key in INHERITED else scenario.product_terms
    if len(users) == len(scenario.product_terms):
        return label
    figure = format(scenario.value(key), ".0%" if describe(key).kind == "percent" else ",g")
    others = f" and {len(users) - 1} more" if len(users) > 1 else ""
    return f"{label} of {users[0].name}{others} ({figure})"


def input_notices(problem: Problem) -> Iterator[Notice]:
    scenario = problem.scenario
    yield from slip_notices(problem)
    yield from _rough_notices(problem)
    yield from product_notices(problem)
    network = scenario.network
    if network.warehouses is None and vars(network) | {"reach": None} != _no_rules():
        yield Notice(
            "network.warehouses",
            "The network's rules, such as the longest delivery, apply only when a number of "
            "warehouses is asked for.",
        )


def _rough_notices(problem: Problem) -> Iterator[Notice]:
    scenario, (mean, sd, _) = problem.scenario, problem.demand
    products, over = scenario.products, ""
    if scenario.freight_only:
        return
    if scenario.all_year:  # the shortest cover is the roughest, and that is usually a store's
        policy, over = problem.assortment.restocking, " over a delivery cycle"
        point = StockPoint.STORE if StockPoint.STORE in policy.cycles else StockPoint.DIRECT
        mean, sd = policy.over_cover(point, problem.demand)
    rough = problem.assortment.distribution.is_rough(mean, sd)
    if not rough.any():
        return
    rows = np.flatnonzero(rough.any(axis=1)).tolist()
    keys, which = [f"products.{row}.distribution" for row in rows], ""
    if len(rows) < len(products):
        which = f" for {some_of([products[row].name for row in rows])}"
    elif all(product.distribution is None for product in products):
        keys = ["demand.distribution"]
    yield Notice(
        "retailers.sd",
        f"The deviation (sd) is over half the expected demand{over}{which} at "
        f"{some_names(problem, np.flatnonzero(rough.any(axis=0)))}. The model then allows for "
        "negative demand, so treat its figures as rough.",
        Remedy("Treat demand as lumpy", dict.fromkeys(keys, "gamma")),
    )


@cache
def _no_rules() -> dict[str, object]:
    """The default rules, as a dict because that compares ten times as fast as a section."""
    return vars(Network())
