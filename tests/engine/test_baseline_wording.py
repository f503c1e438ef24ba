"""Figures and words follow the plan that the result names as its baseline."""

from dataclasses import replace

import pytest

import engine
from engine.analysis.gains import gains
from engine.plans.kinds import PlanKind
from engine.presentation import advice, answer
from engine.presentation.analyses import gains_section
from engine.presentation.numbers import Numbers


@pytest.fixture(scope="module")
def result():
    solved = engine.solve(engine.example("us"))
    assert solved.advised is PlanKind.WAREHOUSE
    return replace(solved, baseline=PlanKind.BEST_RETAILER)


@pytest.fixture(scope="module")
def gain(result):
    return result.best.profit - result.plans[PlanKind.BEST_RETAILER].profit


def test_the_answer_is_measured_against_the_baseline(result, gain):
    numbers = Numbers()
    table = answer.plans_table(result, numbers)
    (row,) = (row for row in table.rows if row[0] == "Against “At best retailer”")
    against = dict(zip(table.headers, row, strict=True))
    assert against["At best retailer"] is None and against["Ship direct"] < 0
    assert against["New warehouse"] == gain > 0
    chart = answer.why_chart(result)
    assert chart.title == "New warehouse against “At best retailer”"
    assert chart.series[0].y[-1] == pytest.approx(gain)
    reason = advice.reason(result, numbers)
    assert numbers.money(gain) in reason and "more than “At best retailer”." in reason


def test_a_baseline_that_wins_is_not_compared_with_itself(result):
    winning = replace(result, baseline=PlanKind.WAREHOUSE)
    assert "more than the best other plan." in advice.reason(winning, Numbers())


def test_the_gains_of_both_sides_add_up_to_the_gain_on_the_baseline(result, gain):
    section = gains_section(gains(result), Numbers())
    assert "instead of “At best retailer”" in section.sentences[0]
    assert section.charts[0].series[0].y[-1] == pytest.approx(gain)


def test_a_best_plan_that_loses_money_says_so():
    fair = engine.example("us")
    dear = fair.with_values({"economics.supplier_fixed_cost": 5_000_000})
    said = [advice.reason(engine.solve(each), Numbers()) for each in (fair, dear)]
    assert ["loses money" in each for each in said] == [False, True]
