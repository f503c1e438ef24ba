"""Finding a town by typing its name."""

from collections.abc import Iterator, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from engine.places.gazetteer import Town, gazetteer
from gui.widgets.basics import FormDialog, Text, button
from gui.widgets.guard import guarded
from gui.widgets.local_numbers import local_numbers


@guarded
class TownDialog(FormDialog):
    def __init__(
        self, parent: QWidget, title: str, prompt: str = "", offered: Sequence[Town] = ()
    ) -> None:
        super().__init__(parent, title)
        self.search = QLineEdit()
        self.search.setAccessibleName("Town")
        self.search.setPlaceholderText("Type a town, such as Springfield, MO or Lyon")
        self._list = QListWidget()
        self._list.setAccessibleName("Matching towns")
        self._none = Text("", "muted")
        self._use = button("Use this town", self.accept)
        self.fill(Text(prompt), self.search, self._list, self._none, confirm=self._use, spacing=6)
        self.resize(460, 340)
        self.search.textChanged.connect(
            lambda text: self._offer(gazetteer().search(text) if text else offered)
        )
        self._list.itemDoubleClicked.connect(self.accept)
        self._offer(offered)

    def chosen(self) -> Town | None:
        """Run the dialog, and return the town that was chosen, or None if it was cancelled."""
        return self._towns[self._list.currentRow()] if self.run() and self._towns else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _offer(self, towns: Sequence[Town]) -> None:
        self._towns, numbers = towns, local_numbers()
        self._list.clear()
        self._list.addItems(
            [f"{town.long_label}   ({numbers.fixed(town.population)} people)" for town in towns]
        )
        self._list.setCurrentRow(0)
        self._use.setEnabled(bool(towns))
        missing = self.search.text() and not towns
        self._none.say(
            "No town of 1,000 people or more has that name. Try one nearby." if missing else ""
        )


def settled_towns(
    parent: QWidget, unsettled: Mapping[str, Sequence[Town]]
) -> Iterator[tuple[str, Town]]:
    """Ask about each place in turn, offering the towns that it could be, until one is cancelled."""
    for number, (text, towns) in enumerate(unsettled.items(), 1):
        advice = "Choose one of these, or search." if towns else "Search for it, or one nearby."
        title, prompt = f"Place {number} of {len(unsettled)}", f"Which town is “{text}”? {advice}"
        town = TownDialog(parent, title, prompt, towns).chosen()
        if town is None:
            return
        yield text, town
