"""The answer panel keeps the decision in sight, and the plans that break a rule out of the way."""

from PySide6.QtTest import QTest

import engine
from tests.window.planner import LEFT


def test_plans_that_break_a_rule_fold_away_and_the_decision_stays(new_planner):
    planner = new_planner(engine.example("today"))
    planner.answer()
    panel = planner.space.answer
    fold, decision = panel.plans.fold, panel.changes.text()

    def in_sight():
        return {kind for kind, card in panel.cards.items() if card.isVisible()}

    allowed = {"today", "direct", "own_site", "network"}
    assert in_sight() == allowed and fold.text() == "2 plans break a rule"
    assert decision.startswith("Open ") and not panel.other_changes.isVisible()

    QTest.mouseClick(fold, LEFT)
    assert in_sight() == allowed | {"warehouse", "best_retailer"}
    panel.cards["best_retailer"].click()
    QTest.mouseClick(fold, LEFT)
    assert in_sight() == allowed | {"best_retailer"}
    assert panel.changes.text() == decision
    assert panel.other_changes.text().startswith("With “At best retailer”: Open St. Louis.")
