"""How the real window responds. Run it on a screen, or under `xvfb-run -a`."""

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest

import engine
from engine.scenario.edits.places import with_new_supplier
from engine.scenario.edits.products import with_products
from engine.scenario.tables.retailers import Retailers
from engine.solvers.shaping import pinned
from gui.shell.application import start_application
from gui.shell.window import MainWindow
from tests.benchmarks.measure import medians, show
from tests.support import OUTSIDE, ROOT, real_stores, scattered

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
BARE = (
    "import PySide6.QtWidgets, matplotlib.figure, matplotlib.backends.backend_qtagg, os; "
    "os._exit(0)"
)
# Ends once the whole window has been painted and the condition holds.
LAUNCH = """
import os, main
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
from PySide6.QtCore import QTimer
from gui.map.view import MapView
paint = MapView.paintEvent
def painted(view, event):
    paint(view, event)
    if {}:
        QTimer.singleShot(0, lambda: os._exit(0))
MapView.paintEvent = painted
main.main([])
"""


def run_until(condition):
    """Run the event loop, and return its longest stall in seconds."""
    loop, ticks, timer = QEventLoop(), [time.perf_counter()], QTimer(interval=2)

    def tick():
        ticks.append(time.perf_counter())
        if condition():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    return max(later - earlier for earlier, later in itertools.pairwise(ticks))


def rest(window, pause=0.5):
    stall, end = run_until(lambda: window.solver.finished), time.perf_counter() + pause
    return max(stall, run_until(lambda: time.perf_counter() > end))


def assorted(size, products, suppliers):
    """Scattered retailers that sell every product, with the products shared among the suppliers."""
    scenario, random = scattered(size, geographic=True), np.random.default_rng(products)
    for point in scattered(suppliers - 1, geographic=True).retailers.points:
        scenario = with_new_supplier(scenario, point)
    listed = [
        {"supplier": row % suppliers, "size": random.uniform(0.2, 1)} for row in range(products)
    ]
    means = random.uniform(100, 200, (products, size))
    return with_products(scenario, listed, means, means * random.uniform(0.1, 0.4, means.shape))


def lumpy(scenario):
    """With gamma demand, and deviations from a third of the mean to five times it."""
    means = scenario.retailers.columns["mean"]
    sds = means * np.exp(np.random.default_rng(0).uniform(-1.1, 1.6, means.shape))
    retailers = Retailers.from_columns({**scenario.retailers.columns, "sd": sds})
    return scenario.with_retailers(retailers).with_values({"demand.distribution": "gamma"})


def dragging(application, window, scenario, site=False):
    size, sold = len(scenario.retailers), ""
    if scenario.products:
        sold = f" × {len(scenario.products)} products"
    if scenario.demand.distribution == "gamma":
        sold += ", gamma"
    if scenario.plan is not None:
        sold += f", {len(scenario.plan.design.sites)} kept warehouses"
        sold += ", a pinned one" if site else ""
    window.document.reset(scenario)
    rest(window)
    view = window.workspace.map.map
    (full,) = medians(lambda: (view.draw_idle(), view.repaint()))
    point = scenario.sites[0].point if site else scenario.retailers.point(0)
    start = QPoint(*map(round, view.pixels(point)[0]))
    QTest.mousePress(view, LEFT, NO_KEYS, start)
    frames, lags = [], []
    for step in range(5, 105):
        began = time.perf_counter()
        QTest.mouseMove(view, start + QPoint(step, step // 3))
        application.processEvents()
        frames.append(time.perf_counter() - began)
        run_until(lambda: window.solver.result.scenario is window.document.shown)
        application.processEvents()
        lags.append(time.perf_counter() - began)
    assert window.document.shown is not window.document.scenario
    QTest.mouseRelease(view, LEFT, NO_KEYS, start)
    frame = statistics.median(frames)
    figure = f"{frame * 1e3:.1f} ms; {full * 1e3:.0f} ms; {frame / full:.2f} of that"
    show(
        f"Drag frame, {size:,} retailers{sold}; a full redraw",
        figure,
        "16 ms" if size <= 1000 else "33 ms",
    )
    show(
        "  from the pointer's move to the new answer, painted",
        f"{statistics.median(lags) * 1e3:.0f} ms",
        "50 ms" if scenario.plan else "100 ms",
    )


def dragging_in_network(application, window):
    """A store and then a pinned warehouse of a kept network, on the real stores."""
    if not (OUTSIDE / "us_walmart_openings.csv").exists():
        print("The kept network is skipped: its stores are other people's data.")
        return
    changes = {"warehouse.opening_cost": 60_000, "network.warehouses": 18, "search.time_limit": 3}
    kept = engine.solve(real_stores().with_values(changes)).kept_scenario
    scenario = pinned(kept, kept.plan.design, 0)
    dragging(application, window, scenario)
    dragging(application, window, scenario, site=True)


def stalls(window, folder):
    path, table = folder / "large.depotwise", window.workspace.retailers.view
    engine.save(scattered(100_000, geographic=True), path)
    window.document.history.setClean()
    steps = {
        "opening and solving": lambda: window.files.open(path),
        "sorting by name": lambda: table.sortByColumn(0, Qt.SortOrder.DescendingOrder),
        "sorting by demand": lambda: table.sortByColumn(3, Qt.SortOrder.AscendingOrder),
        "selecting all": table.selectAll,
        "solving after an edit": lambda: window.document.attempt(
            "Edit", lambda s: s.with_values({"economics.price": 210})
        ),
    }
    for name, step in steps.items():
        QTimer.singleShot(5, step)
        stall = max(run_until(lambda: window.document.path == path), rest(window, 2.5))
        show(f"Longest stall with 100,000 retailers: {name}", f"{stall * 1e3:.0f} ms", "250 ms")


def starting():
    usual = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}

    def launch(code):
        return lambda: subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True, env=usual)

    first, solved = (LAUNCH.format(when) for when in ("True", "view.scene.plan and not view.stale"))
    launch(solved)()  # the very first start also compiles, and builds matplotlib's list of fonts
    ours, answer, floor = medians(launch(first), launch(solved), launch(BARE), repeats=9)
    figure = f"{ours:.2f} s; {floor:.2f} s; {ours / floor:.2f} times"
    show("First window; importing Qt and matplotlib alone", figure, "2 times")
    show(
        "  with the map drawn and the example solved", f"{answer:.2f} s; {answer / floor:.2f} times"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ["DEPOTWISE_HOME"] = scratch
        starting()
        application = start_application()
        window = MainWindow("us")
        window.resize(1366, 720)
        window.show()
        dragging(application, window, scattered(1_000, geographic=True))
        dragging(application, window, assorted(1_000, products=20, suppliers=5))
        dragging(application, window, lumpy(scattered(1_000, geographic=True)))
        dragging(application, window, lumpy(assorted(1_000, products=20, suppliers=5)))
        dragging(application, window, scattered(10_000, geographic=True))
        dragging_in_network(application, window)
        stalls(window, Path(scratch))
        window.document.history.setClean()
        window.close()
