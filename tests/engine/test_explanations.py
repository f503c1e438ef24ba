"""Figures that look alike agree, or say why they do not."""

import math

import pytest

import engine
from engine.analysis.ranking import rank_retailers
from engine.analysis.simulation import simulate
from engine.presentation import analyses, answer, explanations
from engine.presentation.numbers import Numbers
from engine.presentation.text import section_text
from tests.engine.chain import chain, solved

N = Numbers()


@pytest.fixture(scope="module")
def us():
    return engine.solve(engine.example("us"))


@pytest.fixture(scope="module")
def today():
    return engine.solve(engine.example("today"))


def one_store(**economics):
    """Demand is 100 ± 20, and a leftover loses 30."""
    return solved(
        chain(
            retailers=[{"x": 0, "y": 0, "mean": 100, "sd": 20}],
            economics={"price": 60, "unit_cost": 50, "salvage": 20, **economics},
            service={"level": 0.01},
            freight__mode="distance",
        )
    )


def test_the_distance_to_the_best_retailer_agrees_with_the_headline(us):
    assert "33 mi N of Nashville" in answer.answer_section(us, N).sentences[0]
    said = analyses.ranking_section(rank_retailers(us), N).sentences[0]
    assert said.endswith("39 mi away by road (33 mi in a straight line).")


def test_the_papers_symbols_are_in_details_only(us):
    elsewhere = (answer.answer_section(us, N), analyses.risk_section(simulate(us, 10), N))
    assert "M1" in section_text(answer.details_section(us, N), N)
    assert not any("paper" in section_text(section, N) for section in elsewhere)


def test_units_short_and_left_over_are_the_textbooks():
    """At equal costs the order is the mean, and either is the deviation over √(2π)."""
    rows = {row[0]: row[1] for row in answer.plans_table(one_store(shortage_cost=80), N).rows}
    assert [rows["Expected demand"], rows["Units ordered"]] == pytest.approx([100, 100])
    each = 20 / math.sqrt(2 * math.pi)
    assert [rows["Units short"], rows["Units left over"]] == pytest.approx([each, each])


@pytest.mark.parametrize(("when_out", "fate"), [("rush", "rush delivery"), ("lost_sale", "lost")])
def test_an_order_below_the_demand_is_explained(us, when_out, fate):
    result = one_store(shortage_cost=55, when_out=when_out)
    assert fate in " ".join(answer.details_section(result, N).sentences)
    said = answer.answer_section(result, N).sentences
    assert "below the expected demand of 100 units" in said[-1] and fate in said[-1]
    assert explanations.shortfall(us.best, N) == ""


def test_the_curve_is_not_below_an_allowed_plan_with_as_many_warehouses(today):
    (curve,) = answer.network_section(today, N).charts[0].series
    assert curve.x[0] == 1
    assert today.plans["own_site"].profit <= curve.y[0] < today.plans["warehouse"].profit


def test_risk_names_the_plans_that_are_not_allowed():
    """With no network nothing folds away, and no single warehouse keeps a lock to direct."""
    locked = engine.example("paper-10").with_values({"retailers.0.locked": "direct"})
    said = analyses.risk_section(simulate(engine.solve(locked), 10), N).sentences[-1]
    assert "your rules: “New warehouse”" in said
    assert "“At best retailer”" in said
