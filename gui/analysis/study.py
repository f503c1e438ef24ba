"""The paper's experiments, and random networks like its own."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QSpinBox, QTabWidget, QWidget

from engine.analysis.paper import MAP_SIZE
from engine.analysis.study import run_study
from engine.presentation.blocks import Section
from engine.presentation.study import study_sections
from engine.scenario.schema import MAX_RETAILERS
from gui.activity import Activity
from gui.analysis.section_view import SectionView
from gui.state.tasks import Runner
from gui.widgets.basics import STRETCH, FormDialog, Text, button, column, row
from gui.widgets.local_numbers import local_numbers


class StudyDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("The paper's study")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(min(1000, parent.width() - 40), min(600, parent.height() - 50))
        self.tabs, self._runner = QTabWidget(), Runner(self)
        self._status = Text("Solving the ten networks…", "muted")
        self.tabs.setAccessibleName("Tables and figures")
        footer = row(
            self._status,
            STRETCH,
            Activity(self),
            button("Close", self.reject),
            margins=(12, 0, 12, 10),
        )
        self.setLayout(column(self.tabs, footer))
        self.finished.connect(self._runner.shut_down)
        self._runner.cancelled.connect(self.reject)
        numbers = local_numbers()
        self._runner.start(
            "Study",
            lambda monitor: study_sections(run_study(monitor), numbers),
            self._show,
            lambda error: self._status.say(str(error)),
        )

    def _show(self, sections: list[Section]) -> None:
        self._status.say("")
        for section in sections:
            view = SectionView()
            self.tabs.addTab(view, section.title)
            view.show_section(section, local_numbers())


class RandomNetworkDialog(FormDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Random network")
        form, self._boxes = QFormLayout(), []
        for label, least, most, value in (
            ("Retailers", 1, MAX_RETAILERS, 50),
            ("Map size in miles", 1, 100_000, MAP_SIZE),
            ("Seed", 0, 10**9, 1),
        ):
            box = QSpinBox(minimum=least, maximum=most, value=value)
            box.setAccessibleName(label)
            form.addRow(label, box)
            self._boxes.append(box)
        intro = Text("Retailers scattered over a square, with demand like the paper's.")
        self.fill(intro, form, confirm=button("Create", self.accept))

    def chosen(self) -> list[int] | None:
        """Run the dialog, and return the number of retailers, the map's size and the seed."""
        return [box.value() for box in self._boxes] if self.run() else None
