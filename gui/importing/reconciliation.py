"""What became of the file's rows and units, set beside the scenario."""

from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from gui.widgets.basics import STRETCH, Scroller, Text, column, row
from gui.widgets.grids import BlockGrid

_ROWS_SHOWN = 12


class Reconciliation(Scroller):
    """Shows the rows and units that were read, left out and used, and the demand that they give."""

    def __init__(self) -> None:
        super().__init__()
        self.words, self.grid = Text(), BlockGrid()
        halves = row(spacing=16, margins=(8, 6, 8, 4))
        for part in (self.grid, self.words):
            halves.addLayout(column(part, STRETCH), 1)
        self.fill(halves)

    def show_section(self, section: Section, numbers: Numbers) -> None:
        self.words.say(" ".join(section.sentences))
        self.grid.setVisible(bool(section.tables))
        if section.tables:
            self.grid.show_table(section.tables[0], numbers)
            self.grid.setColumnWidth(0, self.grid.sizeHintForColumn(0) + 8)
            self.grid.fit_rows(_ROWS_SHOWN)
