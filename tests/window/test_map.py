import os
import subprocess
import sys
import warnings

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

import engine
from engine.presentation.figures import new_figure, picture
from engine.presentation.network_map import Scene, map_figure
from tests.support import ROOT, case
from tests.window.planner import LEFT, NO_KEYS, keys

SEATTLE, STEP = 21, QPoint(150, 40)


def test_the_answer_follows_a_drag_which_is_one_undo_step(drawn_map, planner):
    before, card, start = (
        planner.scenario,
        planner.space.answer.cards["warehouse"],
        planner.store(SEATTLE),
    )
    profit, site = card.profit, planner.map.scene.plan.warehouses[0].point
    planner.drag(start, start + STEP, release=False)
    planner.until(lambda: planner.solver.result.scenario is planner.document.shown)
    assert card.profit != profit and planner.map.scene.plan.warehouses[0].point != site
    assert planner.scenario is before
    QTest.mouseRelease(planner.map, LEFT, NO_KEYS, start + STEP)
    assert planner.store(SEATTLE) == start + STEP and planner.document.history.count() == 1
    assert planner.window.isWindowModified()
    keys("Ctrl+Z")
    assert (
        planner.answer().scenario is before
        and card.profit == profit
        and not planner.window.isWindowModified()
    )


@pytest.mark.slow
def test_escape_cancels_a_drag_and_a_slip_is_a_click(planner):
    before, start = planner.scenario, planner.store(SEATTLE)
    planner.drag(start, start + STEP, release=False)
    keys("Esc")
    QTest.mouseRelease(planner.map, LEFT, NO_KEYS, start + STEP)
    planner.drag(start, start + QPoint(1, 1))
    assert planner.answer().scenario is before and planner.document.history.count() == 0
    assert planner.document.selection.tolist() == [SEATTLE]


@pytest.mark.slow
def test_a_drag_survives_a_resize_and_ends_cleanly_outside_the_map(planner):
    start = planner.spot(planner.scenario.supplier.point)
    planner.drag(start, start - STEP, release=False)
    planner.window.resize(1200, 650)
    QApplication.processEvents()
    QTest.mouseMove(planner.map, QPoint(-300, 50))
    QTest.mouseRelease(planner.map, LEFT, NO_KEYS, QPoint(-300, 50))
    assert planner.map.drag is None and planner.document.history.undoText() == "Move supplier"
    assert abs(planner.spot(planner.answer().scenario.supplier.point).x()) <= 1


@pytest.mark.slow
def test_undo_in_the_middle_of_a_drag_ends_it(planner):
    before, start = planner.scenario, planner.store(SEATTLE)
    planner.drag(start, start + STEP)
    planner.drag(start + STEP, start + STEP * 1.5, release=False)
    keys("Ctrl+Z")
    QTest.mouseRelease(planner.map, LEFT, NO_KEYS, start)
    assert planner.scenario is before and planner.document.history.canRedo()


@pytest.mark.slow
def test_double_click_adds_a_band_selects_and_delete_removes(planner):
    QTest.mouseDClick(planner.map, LEFT, NO_KEYS, QPoint(30, 30))
    assert len(planner.scenario.retailers) == 25 and planner.store(24) == QPoint(30, 30)
    planner.drag(QPoint(5, 5), planner.store(SEATTLE) + QPoint(15, 15))
    assert planner.document.selection.tolist() == [SEATTLE, 24]
    assert [rows for rows, _ in planner.table.ranges()] == [range(21, 22), range(24, 25)]
    keys("Delete")
    assert (
        "Seattle" not in planner.scenario.retailers["name"]
        and len(planner.scenario.retailers) == 23
    )


def test_dragging_the_warehouse_shows_the_loss_and_keeps_a_site(planner):
    start = planner.spot(planner.answer().optimum.warehouses[0].point) - QPoint(0, 3)
    planner.drag(start, start - STEP, release=False)
    caption = planner.map.caption.text()
    QTest.mouseRelease(planner.map, LEFT, NO_KEYS, start - STEP)
    result, model = planner.answer(), planner.space.sites.model
    loss = result.optimum.profit - result.plans["own_site"].profit
    assert loss > 0 and f"${loss:,.0f} less" in caption and planner.space.sites.isVisible()
    model.setData(model.index(0, model.keys.index("opening_cost")), "0")
    model.setData(model.index(0, 0), "Rented shed")
    assert planner.answer().plans["own_site"].profit == pytest.approx(
        result.plans["own_site"].profit + 25_000
    )
    assert planner.scenario.sites[0].name == "Rented shed"


@pytest.mark.slow
def test_the_wheel_zooms_about_the_pointer_the_right_button_pans_and_home_fits(drawn_map, planner):
    chicago, seattle = planner.store(0), planner.store(SEATTLE)
    wheel = QWheelEvent(
        QPointF(chicago),
        QPointF(),
        QPoint(),
        QPoint(0, 120),
        Qt.MouseButton.NoButton,
        NO_KEYS,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(planner.map, wheel)
    assert (planner.store(0) - chicago).manhattanLength() <= 1
    assert (planner.store(SEATTLE) - chicago).x() == pytest.approx(
        1.25 * (seattle - chicago).x(), abs=2
    )
    planner.drag(QPoint(50, 50), QPoint(110, 80), button=Qt.MouseButton.RightButton)
    assert (planner.store(0) - chicago - QPoint(60, 30)).manhattanLength() <= 1
    keys("Home")
    assert planner.store(SEATTLE) == seattle


@pytest.mark.slow
def test_hover_tells_about_a_store_as_plain_text(new_planner):
    planner = new_planner(case("every_option", **{"retailers.2.name": "<b>Big</b> & Co"}))
    QTest.mouseMove(planner.map, planner.store(2))
    assert "&lt;b&gt;Big&lt;/b&gt; &amp; Co" in QToolTip.text() and "150 ± 20" in QToolTip.text()


@pytest.mark.slow
def test_the_region_is_shaded_for_the_amount_typed(planner):
    planner.space.map.amount.setFocus()
    QTest.keyClicks(planner.space.map.amount, "9000\r")
    planner.until(lambda: planner.map.scene.region and planner.map.scene.region.amount == 9000)
    planner.space.map.shade.click()
    assert planner.map.scene.region is None


def test_a_click_hits_the_marker_that_is_drawn_under_it(drawn_map, planner):
    """The marker is found in the painted pixels, not by the map's own arithmetic."""
    corner = planner.store(SEATTLE) - QPoint(12, 10)
    image, ratio = planner.map.grab().toImage(), planner.map.devicePixelRatioF()
    near = [corner + QPoint(x, y) for x in range(24) for y in range(20)]
    dark = np.array(
        [(p.x(), p.y()) for p in near if image.pixelColor(p * ratio).name() == "#5c6b7a"]
    )
    QTest.mouseClick(planner.map, LEFT, NO_KEYS, QPoint(*map(round, dark.mean(axis=0))))
    assert planner.document.selection.tolist() == [SEATTLE]
    assert ratio == float(os.environ.get("QT_SCALE_FACTOR", ratio))


@pytest.mark.slow
def test_clicks_hit_at_150_percent_scaling():
    test = f"{__file__}::test_a_click_hits_the_marker_that_is_drawn_under_it"
    command = [sys.executable, "-m", "pytest", "-q", "-n0", "-p", "no:cacheprovider", test]
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | {"QT_SCALE_FACTOR": "1.5"}, capture_output=True
    )
    assert done.returncode == 0, done.stdout.decode(errors="replace")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["one_point", "near_tie", "date_line", "overseas_supplier"])
def test_awkward_networks_get_a_sensible_view(new_planner, name):
    planner = new_planner(case(name))
    pixels = planner.map.pixels(planner.map.scene.places())
    assert (pixels > 20).all() and (pixels < np.subtract(planner.map.drawing.size, 20)).all()
    assert name == "one_point" or np.ptp(pixels[:, 0]) > 300
    assert name != "date_line" or pixels[0, 0] < pixels[1, 0] < pixels[2, 0]


@pytest.mark.slow
def test_the_scale_bar_is_true(planner):
    """Along the 40th parallel a degree is 53.0 miles."""
    view = planner.map.view.panned(0, (40 - planner.map.view.y) / planner.map.view.per_pixel)
    miles, pixels = view.scale_bar("mi", 100)
    assert miles / (pixels * view.steps[0]) == pytest.approx(53.0, abs=0.1)


def test_names_with_dollars_are_drawn_as_typed():
    figure = map_figure(Scene(case("near_tie", **{"retailers.1.name": "Save $$ Mart"})), 6, 4)
    assert b"<!-- Save $$ Mart -->" in picture(figure, "svg")


def test_an_unused_site_under_a_warehouse_is_not_named():
    scenario = case("near_tie")
    plan = engine.solve(scenario).plans["warehouse"]
    x, y = plan.warehouses[0].point
    sites = [{"name": "Hidden", "x": x + 1e-3, "y": y}, {"name": "Apart", "x": x, "y": y + 60}]
    drawn = picture(map_figure(Scene(scenario.with_values({"sites": sites}), plan), 6, 4), "svg")
    assert b"<!-- Apart -->" in drawn and b"<!-- Hidden -->" not in drawn


def test_korean_names_have_their_letters():
    from matplotlib import font_manager

    if not {"Malgun Gothic", "Noto Sans CJK JP", "NanumGothic"} & {
        font.name for font in font_manager.fontManager.ttflist
    }:
        pytest.skip("no Korean font is installed")
    figure = map_figure(Scene(case("near_tie", **{"retailers.1.name": "서울점"})), 6, 4)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "서울점".encode() in picture(figure, "svg")


def test_a_font_that_lacks_a_weight_is_not_reported(caplog):
    figure = new_figure()
    figure.text(0, 0, "No font has this weight", fontweight=650)
    assert picture(figure).startswith(b"\x89PNG")
    assert caplog.messages == []


@pytest.mark.slow
def test_the_map_is_saved_or_copied_as_a_picture(planner):
    path = planner.will_choose_file("map.png")
    planner.window.import_export.save_picture()
    planner.until(path.exists)
    planner.space.map.copy_picture.trigger()
    assert (
        path.read_bytes().startswith(b"\x89PNG")
        and QApplication.clipboard().image().width() == 2 * planner.map.width()
    )


@pytest.mark.slow
def test_a_network_is_repriced_at_once_in_a_drag_and_searched_again_after_it(new_planner):
    planner = new_planner(
        engine.example("us").with_values({"network.warehouses": 3, "search.time_limit": 0.4})
    )
    before, start = planner.answer().plans["network"], planner.store(SEATTLE)
    assert planner.space.options.isVisible() and planner.map.scene.plan is before
    planner.drag(start, start + STEP, release=False)
    planner.until(lambda: planner.solver.result.scenario is planner.document.shown)
    repriced = planner.solver.result.plans["network"]
    assert (
        repriced.profit != before.profit
        and repriced.assignment.tolist() == before.assignment.tolist()
    )
    QTest.mouseRelease(planner.map, LEFT, NO_KEYS, start + STEP)
    assert planner.answer().plans["network"].profit > repriced.profit


@pytest.mark.slow
def test_the_map_stays_still_when_the_first_stores_are_added(new_planner):
    planner = new_planner(engine.Scenario.with_defaults((-90, 40), True))
    for row, spot in enumerate((QPoint(200, 150), QPoint(500, 100))):
        pointer = planner.map.mapToGlobal(spot)
        QTest.mouseDClick(planner.map, LEFT, NO_KEYS, spot)
        planner.answer()
        planner.until(lambda: not planner.map.stale)
        assert (planner.map.mapToGlobal(planner.store(row)) - pointer).manhattanLength() <= 2
    planner.window.resize(1100, 500)
    QApplication.processEvents()
    assert all(planner.map.rect().contains(planner.store(row)) for row in range(2))
