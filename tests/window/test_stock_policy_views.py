"""The window follows what a stock policy says applies, and how it judges a plan."""

from tests.safety_factor import SafetyFactor, three_stores, use_policy


def test_the_window_offers_only_what_the_policy_has(new_planner, monkeypatch):
    use_policy(monkeypatch, SafetyFactor)
    planner = new_planner(three_stores())
    planner.answer()
    space = planner.space
    assert space.answer.plans.title.text() == "Yearly cost of each plan"
    assert space.answer.cards["direct"].profit == "$5,885"
    assert not space.inputs.rows["economics.price"].field.isVisible()
    assert space.inputs.rows["economics.unit_cost"].field.isVisible()
    rows = [space.views.widget(index) for index in range(1, space.views.count())]
    tabs = {
        row.tabText(index)
        for row in rows
        if row is not space.inputs
        for index in range(row.count())
        if row.isTabVisible(index)
    }
    assert tabs == {
        "Details",
        "Break-even",
        "Lose a warehouse",
        "My what-ifs",
        "Vary an input",
        "Compare",
    }
