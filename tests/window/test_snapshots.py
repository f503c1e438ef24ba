"""Named snapshots on the Compare page."""

from tests.window.planner import press


def test_a_snapshot_is_never_replaced_and_any_can_be_chosen_or_removed(planner):
    page = planner.space.pages["Compare"]
    planner.space.bring_up(page)
    for price in ("130", "140"):
        planner.until(lambda: planner.space.solver.finished is not None)
        page.name.setText("Spring")
        press(page, "Keep a snapshot")
        planner.enter("economics.price", price)
        planner.until(lambda: page.current)
    changed = page.section.tables[0]
    assert (changed.headers[1], changed.rows[0][1]) == ("Spring 2", "$130.00")
    press(page, "Remove")
    planner.until(lambda: page.current)
    changed = page.section.tables[0]
    assert (changed.headers[1], changed.rows[0][1]) == ("Spring", "$120.00")
