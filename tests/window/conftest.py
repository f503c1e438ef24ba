import gc
import threading

import pytest
from matplotlib.figure import Figure
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtWidgets import QApplication

from gui.map.canvas import MapCanvas
from gui.shell.application import start_application
from gui.shell.window import MainWindow
from gui.state.options import OptionFinder
from tests.window.planner import Planner


def _draw_unless_map(figure, renderer, draw=Figure.draw):
    if not isinstance(figure.canvas, MapCanvas):
        draw(figure, renderer)


@pytest.fixture(scope="session")
def qapp():
    application = start_application()
    gc.enable()
    return application


@pytest.fixture(autouse=True)
def options_only_when_asked(monkeypatch):
    monkeypatch.setattr(OptionFinder, "unasked", False)


@pytest.fixture
def drawn_map():
    """Ask for this to have the map's pixels drawn, as they also are in the slow tests.

    Other tests only put the artists on the map, because drawing them is a fifth of a test's time.
    """


@pytest.fixture
def new_planner(qtbot, monkeypatch, tmp_path, request):
    """Opens windows, and fails the test if closing them leaves a thread or a window behind."""
    planners = []
    if "drawn_map" not in request.fixturenames and not request.node.get_closest_marker("slow"):
        monkeypatch.setattr(Figure, "draw", _draw_unless_map)
    gc.disable()  # as in the program: no worker may collect a widget
    QLocale.setDefault(QLocale("en_US"))

    def open_window(scenario=None):
        planners.append(Planner(MainWindow(), qtbot, monkeypatch, tmp_path, scenario))
        return planners[-1]

    yield open_window
    for planner in planners:
        planner.window.document.history.setClean()
        planner.window.close()
        planner.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.instance().setStyleSheet("")  # the next window is then built twice as fast
    gc.collect(1)
    gc.enable()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("Depotwise")]
    assert not [
        widget for widget in QApplication.topLevelWidgets() if isinstance(widget, MainWindow)
    ]


@pytest.fixture
def planner(new_planner):
    return new_planner()
