"""The choice between one season and all year, for the inputs and for the import dialog."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QWidget

from gui.widgets.basics import button, row, tip

# Each kind's label and meaning, by whether it is restocked all year.
STUDY_KINDS = {
    False: (
        "One season",
        "You order once, and what is left over loses value. Plans are compared by their profit.",
    ),
    True: (
        "All year",
        "You restock again and again. Plans are compared by their yearly cost, and no selling "
        "price is needed.",
    ),
}


class StudyKind(QWidget):
    """Two buttons side by side, of which one is always down."""

    # The planner chose the other kind. The argument is true for all year.
    chosen = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Kind of study")
        self.buttons = {
            all_year: button(label, role="segment") for all_year, (label, _) in STUDY_KINDS.items()
        }
        group = QButtonGroup(self)
        for all_year, each in self.buttons.items():
            each.setCheckable(True)
            each.setToolTip(tip(STUDY_KINDS[all_year][1]))
            group.addButton(each)
        self.setLayout(row(*self.buttons.values(), spacing=2))
        self.show_kind(False)
        group.buttonClicked.connect(self._announce)

    def show_kind(self, all_year: bool) -> None:
        self.all_year = all_year
        self.buttons[all_year].setChecked(True)

    def _announce(self) -> None:
        if self.buttons[True].isChecked() != self.all_year:
            self.all_year = not self.all_year
            self.chosen.emit(self.all_year)
