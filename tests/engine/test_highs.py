"""How we call HiGHS, and what we make of it when it is late or refuses a model."""

import threading
from unittest.mock import Mock

import numpy as np
import pytest
import scipy.optimize

import engine
from engine.monitor import UNWATCHED
from engine.solvers.network.common import programs
from engine.solvers.network.common.clock import Clock
from tests.support import too_few_to_reach


def two_stores(load=1.0, most=2):
    """Each of two sites holds one store. The best network opens both, and costs 10 + 20 + 1 + 2."""
    return programs.Program(
        fixed=np.array([10.0, 20.0]),
        lanes=np.array([[1.0, 5.0], [5.0, 2.0]]),
        direct=np.full(2, np.inf),
        loads=np.full(2, load),
        capacities=np.full(2, 1.5 * load),
        forced=np.zeros(2, dtype=bool),
        least=1,
        most=most,
    )


def test_highs_is_given_one_thread_without_a_warning(monkeypatch):
    """SciPy also warns if HiGHS rejects an option, and any warning fails a test."""
    monkeypatch.setattr(scipy.optimize, "milp", milp := Mock(wraps=scipy.optimize.milp))
    choices, cost = programs.solve_program(two_stores(), Clock(60, UNWATCHED))
    assert (choices.tolist(), cost) == ([0, 1], 33)
    assert milp.call_args.kwargs["options"]["threads"] == 1


def test_a_model_that_highs_refuses_is_not_taken_for_an_impossible_one():
    """HiGHS reads no coefficient above 1e15."""
    assert programs.solve_program(two_stores(most=1), Clock(60, UNWATCHED)).bound == np.inf
    assert programs.solve_program(two_stores(load=1e16), Clock(60, UNWATCHED)).bound <= 33


def test_the_search_keeps_the_rest_of_its_time_when_highs_overruns(monkeypatch):
    release, clock = threading.Event(), Clock(30, UNWATCHED)
    monkeypatch.setattr(scipy.optimize, "milp", lambda *_, **__: release.wait())
    answer = programs.solve_program(two_stores(), clock, share=1e-4)
    release.set()
    assert answer == (None, -np.inf)
    assert not clock.over() and clock.status == "out_of_time"


def test_a_search_cancelled_before_it_has_a_plan_does_not_blame_the_time(monkeypatch):
    cancel, release = threading.Event(), threading.Event()
    monkeypatch.setattr(scipy.optimize, "milp", lambda *_, **__: cancel.set() or release.wait())
    with pytest.raises(engine.Cancelled):
        try:
            engine.solve(too_few_to_reach(), cancelled=cancel.is_set)
        finally:
            release.set()
