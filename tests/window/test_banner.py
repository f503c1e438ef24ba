"""Messages come and go without moving or covering anything."""

import pytest
from PySide6.QtCore import QPoint, QRect

from tests.window.planner import press, write


@pytest.mark.slow
@pytest.mark.parametrize("width", [1366, 900])
def test_a_message_moves_nothing_and_covers_nothing(planner, width):
    window, banner = planner.window, planner.space.banner
    window.resize(width, 600)

    def place(widget):
        planner.qtbot.wait(20)
        return QRect(widget.mapTo(window, QPoint()), widget.size())

    before = place(planner.space)
    press(banner, "Dismiss")
    assert place(planner.space) == before
    long = "\n".join(f"Line {line}: {'this is not a number. ' * 9}" for line in range(5))
    for reason in ("Demand must be a number.", long):
        planner.document.refused.emit(reason)
        assert place(planner.space) == before and not place(banner).intersects(before)
    seen = planner.when_asked("OK")
    press(banner, "Read all")
    assert seen == [long.strip()]


@pytest.mark.slow
def test_an_empty_study_offers_to_add_retailers_by_town(planner):
    planner.window.files.start_empty()

    def add_one(dialog):
        dialog.activateWindow()
        planner.until(dialog.search.hasFocus)
        write("tulsa\r500\r")
        planner.qtbot.wait(20)  # the banner's button goes while its dialog is still open
        press(dialog, "Done")

    planner.when_asked(add_one)
    press(planner.space.banner, "Add by town")
    assert planner.scenario.retailers["name"].tolist() == ["Tulsa"]
