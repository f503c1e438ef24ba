"""The ways out of an impossible request, and the yardstick for free sites."""

from unittest.mock import Mock

import pytest
import scipy.optimize

import engine
from gui.shell.self_check import prove_network
from tests.engine.test_gap_wording import two_towns
from tests.window.planner import press


def test_one_click_takes_the_nearest_number_of_warehouses(new_planner):
    planner = new_planner(two_towns(1, capacity=16))
    panel = planner.space.answer
    press(panel, "Use 2 warehouses")
    assert len(planner.answer().best.warehouses) == 2
    assert panel.certainty.text().startswith("Proved optimal")
    assert not panel.way_out.isVisible()


@pytest.mark.slow
def test_comparing_leaves_the_plan_alone_until_the_other_is_taken(new_planner):
    changes = {"network.warehouses": 2, "search.time_limit": 1}
    planner = new_planner(engine.example("paper-10").with_values(changes))
    before, note = planner.scenario, planner.space.answer.yardstick
    press(note, "Compare")
    planner.until(lambda: "proved best" in note.message.text)
    assert planner.scenario is before
    press(note, "Use that network")
    network = planner.answer().plans["network"]
    assert network.status == "proved"
    assert all(premises.retailer is not None for premises in network.premises)
    assert not note.isVisible()
    planner.document.history.undo()
    assert planner.scenario is before


def test_the_self_check_really_calls_highs(monkeypatch):
    monkeypatch.setattr(scipy.optimize, "milp", milp := Mock(wraps=scipy.optimize.milp))
    prove_network()
    assert milp.called
