"""How much of the demand lies within each delivery distance."""

import numpy as np

from engine.arrays import Floats
from engine.plans.plan import Plan
from engine.plans.problem import Problem


def demand_within(problem: Problem, plan: Plan, distances: Floats) -> Floats:
    """The share of expected demand whose last leg is at most each of these distances long."""
    ranks = np.argsort(plan.distances)
    weights = _weights(problem)[ranks]
    running = np.r_[0.0, np.cumsum(weights)]
    return running[np.searchsorted(plan.distances[ranks], distances, side="right")] / running[-1]


def average_distance(problem: Problem, plan: Plan) -> float:
    """The length of the last leg, averaged over expected demand."""
    return float(np.average(plan.distances, weights=_weights(problem)))


def _weights(problem: Problem) -> Floats:
    demand = problem.demand.mean.sum(axis=0)
    return demand if demand.any() else np.ones(problem.size)
