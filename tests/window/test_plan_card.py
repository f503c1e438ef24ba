"""What a plan's card paints."""

import pytest

from engine.plans.kinds import PlanKind
from gui.answer.plan_card import Gain, PlanCard

SHOWN = {
    "where": "Dayton",
    "profit": "$900",
    "gain": Gain("+$50", "good"),
    "remarks": [],
    "best": False,
}


@pytest.fixture
def card(qtbot):
    card = PlanCard(PlanKind.WAREHOUSE)
    qtbot.addWidget(card)
    card.resize(300, 50)
    card.describe(**SHOWN)
    return card


@pytest.mark.parametrize(
    "change",
    [
        {"where": "Springfield"},
        {"profit": "$1,200"},
        {"gain": Gain("-$5", "good")},
        {"remarks": ["$70 of stock"]},
        {"best": True},
    ],
)
def test_each_fact_shows(card, change):
    before = card.grab().toImage()
    card.describe(**SHOWN | change)
    assert card.grab().toImage() != before


def test_a_plan_that_breaks_a_rule_says_why_and_has_no_tick(card):
    pictures = []
    for best, rule in ((False, "it is too far"), (True, "it is too far"), (False, "it is shut")):
        card.describe(**SHOWN | {"best": best, "broken_rule": rule})
        pictures.append(card.grab().toImage())
    assert pictures[0] == pictures[1] != pictures[2]
    assert card.accessibleDescription() == "Dayton. $900. Breaks a rule. It is shut"


def test_the_chosen_plan_looks_chosen(card):
    before = card.grab().toImage()
    card.setChecked(True)
    assert card.grab().toImage() != before
