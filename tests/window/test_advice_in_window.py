"""Doubts about the inputs stand beside the answer, and one click settles them."""

import pytest

from tests.window.planner import keys, press


def change(planner, values):
    planner.document.edit("Edit", planner.scenario.with_values(values))
    return planner.answer()


def marked(planner):
    rows = planner.space.inputs.rows
    return {key for key in rows if rows[key].field.focusProxy().property("role") == "sample"}


def advice(planner, key):
    """What the answer panel says about a setting, in sight without scrolling."""
    planner.answer()
    planner.qtbot.wait(20)
    note = planner.space.answer.advice.notes[key]
    return "" if note.button.visibleRegion().isEmpty() else note.text.text()


@pytest.mark.slow
def test_samples_are_marked_until_typed_or_kept(planner):
    samples = ["economics.price", "economics.unit_cost", "distance.road_factor"]
    change(planner, {"samples": [*samples, "economics.goodwill"]})
    assert marked(planner) == set(samples) and "3 inputs" in advice(planner, "samples")
    assert "1 sample" in planner.space.inputs.folds["Name and units"].header.text()
    planner.enter("economics.price", "120")
    assert planner.scenario.economics.price == 120 and marked(planner) == set(samples[1:])
    assert "2 inputs" in advice(planner, "samples")
    press(planner.space.answer, "Keep the samples")
    assert marked(planner) == set() and advice(planner, "samples") == ""
    planner.document.history.undo()
    assert marked(planner) == set(samples[1:])


@pytest.mark.slow
def test_a_service_level_typed_as_a_share_is_queried(planner):
    for panel in (planner.space.inputs, planner.space.answer):
        planner.enter("service.level", "0.95")
        assert "Did you mean 95%" in advice(planner, "service.level")
        press(panel, "Use 95%")
        assert planner.scenario.service.level == 0.95 and advice(planner, "service.level") == ""


@pytest.mark.slow
def test_a_what_if_range_typed_as_shares_is_queried(planner):
    page = planner.space.pages["What-if"]
    page.input.pick("service.level")
    page.low.setText("0.8")
    page.high.setText("0.99")
    planner.space.bring_up(page)
    assert "Did you mean 80% to 99%" in page.query.text.text()
    press(page, "Use 80% to 99%")
    assert (page.low.text(), page.high.text()) == ("80", "99") and not page.query.isVisible()


def test_a_costly_floor_is_switched_from_beside_the_answer(planner):
    before = change(planner, {"service.level": 0.95, "service.floor": "per_retailer"})
    said = advice(planner, "service.floor")
    press(planner.space.answer, "Pool the safety stock")
    saved = planner.answer().plans["warehouse"].profit - before.plans["warehouse"].profit
    assert planner.scenario.service.floor == "pooled" and f"costs ${saved:,.0f}." in said
    assert advice(planner, "service.floor") == ""
    planner.map.setFocus()
    keys("Ctrl+Z")
    assert advice(planner, "service.floor") == said


@pytest.mark.slow
def test_no_card_is_recommended_when_every_plan_breaks_a_rule(planner):
    answer = planner.space.answer
    assert "Recommended" in answer.cards["warehouse"].accessibleDescription()
    rules = {"warehouses": 2, "allow_direct": False, "max_distance": 100}
    change(planner, {"network": rules, "search.time_limit": 0.2})
    said = [card.accessibleDescription() for card in answer.cards.values() if card.isVisible()]
    assert len(said) == 3 and all("Breaks a rule" in s and "Recommended" not in s for s in said)
    assert "Direct shipping is not allowed" in said[0] and not answer.bars.isVisible()


@pytest.mark.slow
def test_an_example_marks_its_samples_once_the_planner_makes_it_their_own(planner):
    planner.window.files.open_example("us")
    change(planner, {"retailers.0.lat": 41.0})
    assert marked(planner) == set() and not planner.space.answer.advice.isVisible()
    change(planner, {"retailers.0.name": "Mine"})
    assert "economics.price" in marked(planner) and "samples" in advice(planner, "samples")
