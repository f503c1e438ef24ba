"""What became of the file's rows and units, set beside the scenario."""

from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from gui.widgets.basics import STRETCH, Text, column, panel, row
from gui.widgets.canvas import ChartCanvas
from gui.widgets.grids import BlockGrid

_ROWS_SHOWN = 6


class Reconciliation(QWidget):
    """Shows what became of the rows. If all were used, it shows only the sentences."""

    def __init__(self) -> None:
        super().__init__()
        self.words, self.grid, self.chart = Text(), BlockGrid(), ChartCanvas()
        self.chart.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self.chart.setMinimumHeight(165)
        figures = column(self.words, self.grid, STRETCH, spacing=4)
        self._parts = row(figures, self.chart, spacing=12, margins=(8, 6, 8, 4))
        self._parts.setStretch(0, 5)
        self._parts.setStretch(1, 4)
        self.setLayout(column(panel(self._parts)))
        self.hide()

    def show_section(self, section: Section, numbers: Numbers) -> None:
        # The first sentence says what the table is, and so does the top of the dialog.
        self.words.say(" ".join(section.sentences[1:]))
        tables = [table for table in section.tables if section.charts or len(table.rows) > 2]
        self.grid.setVisible(bool(tables))
        if tables:
            self.grid.show_table(tables[0], numbers)
            self.grid.setColumnWidth(0, self.grid.sizeHintForColumn(0) + 8)
            self.grid.fit_rows(_ROWS_SHOWN)
        self.chart.show_charts(section.charts, numbers)
        self.setVisible(bool(tables or section.charts or section.sentences[1:]))
