"""Warnings about input that is usable but doubtful, and about what the answer rests on."""

from collections.abc import Iterator

import numpy as np

from engine.errors import some_of
from engine.model.arrays import Ints
from engine.model.newsvendor import is_volatile
from engine.model.plan import Plan
from engine.model.problem import Problem
from engine.model.schema import Network
from engine.solvers.q_search import QSearch
from engine.solvers.result import Notice
from engine.solvers.warehouse import proof_tolerance, site_matters


def some_names(problem: Problem, rows: Ints, most: int = 3) -> str:
    return some_of(problem.scenario.retailers["name"][rows].tolist(), most)


def input_notices(problem: Problem) -> Iterator[Notice]:
    economics = problem.scenario.economics
    volatile = np.flatnonzero(is_volatile(problem.mean, problem.sd))
    if len(volatile):
        yield Notice(
            "retailers.sd",
            "The deviation (sd) is over half the expected demand at "
            f"{some_names(problem, volatile)}. The model then allows for negative demand, so "
            "treat its figures as rough.",
        )
    if economics.missing_unit_cost <= economics.unit_cost:
        yield Notice(
            "economics.shortage_cost",
            "A rush delivery costs no more than a unit ordered ahead, so every plan orders only "
            "what the service level demands. If running out loses the sale, the shortage cost is "
            "at least the selling price.",
        )
    network = problem.scenario.network
    if network.warehouses is None and network != Network():
        yield Notice(
            "network.warehouses",
            "The network's rules, such as the longest delivery, apply only when a number of "
            "warehouses is asked for.",
        )
    wholesale = economics.wholesale_price
    if wholesale is not None and not economics.unit_cost <= wholesale <= economics.price:
        yield Notice(
            "economics.wholesale_price",
            "The wholesale price is not between the unit cost and the selling price, so one side "
            "loses on every unit.",
        )


def answer_notices(problem: Problem, optimum: Plan, search: QSearch | None) -> Iterator[Notice]:
    if not site_matters(problem):
        yield Notice(
            "freight.mode",
            "Freight does not depend on distance here, so the site does not affect profit. "
            "The warehouse is shown at the demand-weighted median.",
        )
    if optimum.upper_bound is None:
        yield Notice("distance.metric", "The warehouse is the best found; it could not be proved.")
    if optimum.total_order == 0 < problem.pool().mean:
        yield Notice(
            "service.level",
            "The warehouse orders nothing: covering each sale after running out costs less than "
            "stocking for it. Check the shortage cost, freight rates and service level.",
        )
    if search is None:
        return
    if search.too_narrow:
        cause = "the floor is 0" if search.orders[0] == 0 else "its best order is its last step"
        yield Notice("search.method", f"Q-search's range was too narrow: {cause}.")
    missed = optimum.profit - search.plan.profit
    if missed > proof_tolerance(optimum.profit):
        yield Notice("search.method", f"The exact method earns {missed:,.2f} more than Q-search.")
