"""Retake the manual's pictures from the real window.

xvfb-run -a -s "-screen 0 1400x900x24" uv run python -m resources.recipes.take_screenshots
"""

import os
import tempfile
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QLocale
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

import resources
from engine.importing.sheets.source import Source
from gui.importing.dialog import ImportDialog
from gui.shell.application import start_application
from gui.shell.window import MainWindow

STORES = """Spring stores (invented)
Store;Town;State;Forecast
Riverside;Portland;OR;820
Old Town;Sacramento;CA;640
Harbour;San Diego;CA;1100
Foothills;Boise;ID;n/a
Strip;Las Vegas;NV;930
Mesa;Tucson;AZ;510
Junction;Springfield;;470
Total;;;4470
"""


def take(widget: QWidget, name: str, ready: Callable[[], object]) -> None:
    while not ready():
        QTest.qWait(50)
    QTest.qWait(1500)
    widget.grab().save(str(resources.manual_folder() / "images" / f"{name}.png"))


def main() -> None:
    start_application()
    QLocale.setDefault(QLocale("en_US"))
    window = MainWindow("us")
    space, document = window.workspace, window.document
    window.resize(1366, 740)
    window.show()
    take(window, "window", lambda: window.solver.finished)

    dialog = ImportDialog(window, document, "stores.csv", lambda _: Source.pasted(STORES))
    dialog.resize(1240, 660)
    dialog.show()
    QTest.keyClicks(dialog.options.controls["cv"], "25")
    take(dialog, "import", lambda: dialog.draft.has_bad_rows and not dialog.draft.questions)
    dialog.reject()

    space.banner.dismiss()
    for name, page in (("risk", space.analyses[0]), ("break-even", space.analyses[2])):
        space.bring_up(page)
        take(space.views, name, partial(getattr, page, "current"))

    window.files.open_example("today")
    space.banner.dismiss()
    take(window, "network", lambda: window.solver.finished and not window.solver.options.at_work)
    document.history.setClean()
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["DEPOTWISE_HOME"] = home
        main()
