"""A `Section` on screen."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy

from engine.presentation.blocks import Chart, Section
from engine.presentation.numbers import Numbers
from gui.widgets.basics import STRETCH, Scroller, Text, clear, column, holder, row
from gui.widgets.canvas import ChartCanvas
from gui.widgets.grids import BlockGrid

# A longer table scrolls within the page. The plans side by side must never have to.
_MOST_ROWS = 32


class SectionView(Scroller):
    """Shows a section's words, charts and tables. A `low` view puts the last two side by side."""

    retailers_picked = Signal(list)

    def __init__(self, low: bool = False) -> None:
        super().__init__()
        self._low = low
        self.lead, self.rest, self.warnings = Text("", "heading"), Text(), Text("", "warning")
        self.grids: list[BlockGrid] = []
        self.canvas: ChartCanvas | None = None
        self._charts, self._tables = column(), column()
        self._body = (
            row(self._tables, self._charts) if low else column(self._charts, self._tables, STRETCH)
        )
        body = holder(self._body)
        self.fill(column(self.lead, self.rest, self.warnings, body, margins=(12, 6, 12, 4), grow=3))

    def show_section(self, section: Section, numbers: Numbers) -> None:
        self.lead.say("".join(section.sentences[:1]))
        self.rest.say("\n".join(section.sentences[1:]))
        self.warnings.say("\n".join(section.warnings))
        if self.canvas is None:
            self.canvas = ChartCanvas()
            self.canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self._charts.addWidget(self.canvas)
        self.canvas.show_charts(section.charts, numbers)
        if not self._low:
            self.canvas.setFixedHeight(
                max(map(_height, section.charts), default=0) * ((len(section.charts) + 1) // 2)
            )
        else:
            self._body.setStretch(0, 5 * bool(section.tables))
            self._body.setStretch(1, 3 * bool(section.charts))
        if self._low and len(self.grids) == len(section.tables):
            for grid, table in zip(self.grids, section.tables, strict=True):
                grid.show_table(table, numbers)
            return
        clear(self._tables)
        self.grids = [BlockGrid() for _ in section.tables]
        for grid, table in zip(self.grids, section.tables, strict=True):
            grid.show_table(table, numbers)
            grid.retailers_picked.connect(self.retailers_picked)
            if self._low:
                grid.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
                grid.setMinimumHeight(70)
            else:
                grid.fit_rows(_MOST_ROWS)
                self._tables.addWidget(Text(table.title, "heading"))
            self._tables.addWidget(grid)


def _height(chart: Chart) -> int:
    height = 50 + 22 * len(chart.series[0].x) if chart.style == "bars" else 235
    has_legend = chart.style == "bars" and len(chart.series) > 1
    return height + 45 * bool(chart.note) + 65 * has_legend
