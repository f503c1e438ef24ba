"""The search for several warehouses, against best known values and the usual practice.

Takes about ten minutes. Name parts to run only those: taillard, long, stores, soon, large.
"""

import sys
import time

import numpy as np
from scipy.cluster.vq import kmeans2

import engine
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.scenario.tables.design import Design, Site
from engine.solvers.network import plan_network
from tests import support
from tests.benchmarks.measure import peak_megabytes, show


def search(scenario, count, limit):
    start = time.perf_counter()
    result = engine.solve(
        scenario.with_values({"network.warehouses": count, "search.time_limit": limit})
    )
    return result, time.perf_counter() - start


def taillard():
    points, known = support.taillard()
    for count, best in known.items():
        result, took = search(support.weber(points), count, 10)
        gap = result.plans["network"].distances.sum() / best - 1
        show(
            f"654 points, {count} sites: above the best known",
            f"{gap:z.4%} in {took:.1f} s",
            "0.01%" if count <= 15 else "0.3%",
        )


def long():
    scenario = support.weber(np.random.default_rng(0).random((3_000, 2)))
    quick = search(scenario, 50, 20)[0].plans["network"].distances.sum()
    slow = (
        search(scenario.with_values({"search.seed": 1}), 50, 200)[0]
        .plans["network"]
        .distances.sum()
    )
    show(
        "3,000 points, 50 sites: 20 s against 200 s with another seed",
        f"{quick / slow - 1:+.3%}",
        "1%",
    )


def usual_practice(problem, count):
    """The best of five k-means runs, nearest assignment, then the best orders. Demand is equal."""
    geometry, plans = problem.geometry, []
    for seed in range(5):
        centres = kmeans2(problem.vectors.T, count, iter=40, minit="++", seed=seed)[0].T
        centres /= np.linalg.norm(centres, axis=0)
        sites = tuple(Site(geometry.point(centre)) for centre in centres.T)
        sources = geometry.table(centres, problem.vectors).argmin(axis=0)
        plans.append(price(problem, Design(sites, problem.scenario.retailers.ids, sources)))
    return max(plan.profit for plan in plans)


def stores():
    scenario = support.real_stores()
    for opening_cost in (200_000, 20_000, 0):
        result, took = search(
            scenario.with_values({"warehouse.opening_cost": opening_cost}), "auto", 10
        )
        plan = result.plans["network"]
        counts = {
            max(1, round(len(plan.warehouses) * share)) for share in (0.5, 0.75, 1, 1.25, 1.5)
        }
        usual = max(usual_practice(result.problem, count) for count in counts)
        show(
            f"2,992 stores, opening cost {opening_cost:,}: auto in {took:.1f} s",
            f"{len(plan.warehouses)} sites earn {plan.profit:,.0f}",
        )
        show(
            "  more than k-means with its own best number of sites",
            f"{plan.profit - usual:,.0f} ({plan.profit / usual - 1:.2%})",
        )


def progress_of(scenario):
    """The processor seconds at which the search showed each plan, and last its answer."""
    single = engine.solve(scenario.with_values({"network.warehouses": None}))
    shown, start = [], time.thread_time()

    def note(outcome):
        shown.append((time.thread_time() - start, outcome.plan))

    note(plan_network(Problem(scenario), single.optimum, preview=note))
    return shown


def soon():
    scenario = support.real_stores().with_values({"search.time_limit": 10})
    for count, opening_cost in (("auto", 200_000), (10, 200_000), ("auto", 20_000)):
        changes = {"network.warehouses": count, "warehouse.opening_cost": opening_cost}
        shown = progress_of(scenario.with_values(changes))
        took, last = shown[-1]
        near = last.profit - 0.001 * last.changeable_cost
        first = next(seconds for seconds, plan in shown if plan.profit >= near)
        show(
            f"2,992 stores, {count} at {opening_cost:,}: within 0.1% of {last.profit:,.0f}",
            f"after {first:.1f} s of {took:.1f} s",
            "1 s",
        )


def large():
    scenario = support.scattered(30_000, geographic=True).with_values(
        {"warehouse.opening_cost": 200_000}
    )
    for count in (50, "auto"):
        result, took = search(scenario, count, 10)
        plan = result.plans["network"]
        show(
            f"30,000 retailers, {count}, limit of 10 s",
            f"{took:.1f} s; {len(plan.warehouses)} sites earn {plan.profit:,.0f}",
            "10 s",
        )
    code = (
        "engine.solve(scattered(30_000, "
        "geographic=True).with_values({'network.warehouses': 'auto'}))"
    )
    show("  peak memory", f"{peak_megabytes(code):.0f} MB", "1 GB")


if __name__ == "__main__":
    for part in (taillard, long, stores, soon, large):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
