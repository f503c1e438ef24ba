"""What both searches share when they refuse a request: one count of warehouses, and the words."""

import itertools

import numpy as np
import pytest

from engine.plans.problem import Problem
from engine.solvers.network.common.obstacles import plain_obstacle
from engine.solvers.network.common.refusals import Cause, Refusal, explain
from engine.solvers.network.common.rules import Rules, fewest_to_hold
from tests.support import scattered


@pytest.mark.parametrize("seed", range(5))
def test_the_fewest_sites_for_a_load_are_those_of_trying_every_set(seed):
    random = np.random.default_rng(seed)
    capacities, forced = random.integers(1, 9, 5).astype(float), random.random(5) < 0.3
    sets = [np.array(each) | forced for each in itertools.product([False, True], repeat=5)]
    for load in range(42):
        enough = [chosen.sum() for chosen in sets if capacities[chosen].sum() >= load]
        assert fewest_to_hold(load, capacities, forced) == min(enough, default=6)


def test_rounding_in_a_total_load_asks_for_no_extra_site():
    assert fewest_to_hold(0.1 + 0.2, np.array([0.3, 0.3]), np.zeros(2, bool)) == 1


def test_a_refusal_carries_its_facts():
    rules = Rules(Problem(scattered(3).with_values({"network.warehouses": 5})))
    assert plain_obstacle(rules) == Refusal(Cause.TOO_FEW_RETAILERS, needed=5, available=3)


@pytest.mark.parametrize("cause", Cause)
def test_every_cause_has_words_and_only_a_fruitless_search_is_no_proof(cause):
    outcome = explain(Refusal(cause, (0,), 2), Rules(Problem(scattered(3))))
    assert outcome.obstacle.endswith(".") and "{" not in outcome.obstacle
    assert (outcome.plan, outcome.unreachable, outcome.nearest_count) == (None, (0,), 2)
    assert outcome.proved_impossible == ("may exist" not in outcome.obstacle)
