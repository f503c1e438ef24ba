"""Drives a real window with mouse and key events."""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QMenu

LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


def press(owner, text):
    """Click the visible button whose label starts with this text."""
    for _ in range(1000):  # a button that has just been made shows a moment later
        for button in owner.findChildren(QAbstractButton):
            if button.text().startswith(text) and button.isVisible():
                QTest.mouseClick(button, LEFT)
                return
        QTest.qWait(10)
    raise AssertionError(f"there is no button '{text}'")


def keys(*sequences):
    """Press keys wherever the focus is, so that shortcuts and key handlers compete."""
    for sequence in sequences:
        combination = QKeySequence(sequence)[0]
        QTest.keyClick(
            QApplication.focusWidget(), combination.key(), combination.keyboardModifiers()
        )
        QApplication.processEvents()


def write(text):
    for letter in text:
        QTest.keyClicks(QApplication.focusWidget(), letter)


class Planner:
    def __init__(self, window, qtbot, monkeypatch, folder, scenario):
        self.window, self.qtbot, self.monkeypatch, self.folder = window, qtbot, monkeypatch, folder
        self.document, self.solver, self.space = window.document, window.solver, window.workspace
        self.map, self.table = self.space.map.map, self.space.retailers.view
        if scenario is not None:
            self.document.reset(scenario)
        window.resize(1366, 720)
        window.show()
        self.activate()
        self.until(lambda: not self.map.stale)
        if len(self.scenario.retailers):
            self.answer()

    @property
    def scenario(self):
        return self.document.scenario

    def activate(self):
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)

    def answer(self):
        self.until(lambda: self.solver.finished is not None)
        return self.solver.finished

    def spot(self, point):
        x, y = self.map.pixels(point)[0]
        return QPoint(round(x), round(y))

    def store(self, row):
        return self.spot(self.scenario.retailers.point(row))

    def drag(self, start, end, release=True, button=LEFT):
        QTest.mousePress(self.map, button, NO_KEYS, start)
        for step in range(1, 4):
            QTest.mouseMove(self.map, start + (end - start) * step / 3)
            QApplication.processEvents()
        if release:
            QTest.mouseRelease(self.map, button, NO_KEYS, end)

    def enter(self, key, text):
        self.space.reveal_input(key)
        keys("Ctrl+A", "Backspace")
        write(text)
        keys("Return")

    def pick(self, key, option):
        self.space.reveal_input(key)
        choice = QApplication.focusWidget()
        choice.setCurrentIndex(choice.findText(option, Qt.MatchFlag.MatchStartsWith))
        choice.activated.emit(choice.currentIndex())

    def message(self, key):
        return self.space.inputs.rows[key].message.text()

    def index(self, line, key):
        return self.table.model().index(line, self.table.model().keys.index(key))

    def click_cell(self, line, key, modifier=NO_KEYS):
        self.table.setFocus()
        QTest.mouseClick(
            self.table.viewport(),
            LEFT,
            modifier,
            self.table.visualRect(self.index(line, key)).center(),
        )

    def choose(self, menu, label):
        """Take an entry of a menu in the menu bar."""
        menus = self.window.menuBar().findChildren(QMenu)
        entries = next(each for each in menus if each.title().replace("&", "") == menu).actions()
        next(each for each in entries if each.text().replace("&", "") == label).trigger()

    def will_choose_file(self, name):
        path = self.folder / name
        for kind in ("getOpenFileName", "getSaveFileName"):
            self.monkeypatch.setattr(QFileDialog, kind, lambda *_: (str(path), ""))
        return path

    def when_asked(self, *steps):
        """Take each step, a button's label or a function, in the next modal dialog to appear."""
        seen, remaining, timer = [], list(steps), QTimer(self.window, interval=10)

        present = QApplication.activeModalWidget()

        def poll():
            dialog = QApplication.activeModalWidget()
            if dialog in (None, present) or not dialog.isVisible():
                return
            timer.stop()
            step = remaining.pop(0)
            seen.append(dialog.text() if hasattr(dialog, "text") else dialog.windowTitle())
            try:
                press(dialog, step) if isinstance(step, str) else step(dialog)
            except BaseException:
                dialog.reject()
                raise
            if remaining:
                timer.start()

        timer.timeout.connect(poll)
        timer.start()
        return seen
