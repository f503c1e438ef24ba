"""The Demand page: past sales and the forecast, for the total or the selected retailers."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.analysis.demand_path import demand_path, product_forecasts
from engine.forecasting import Forecast
from engine.presentation.blocks import Section
from engine.presentation.history import history_section
from engine.presentation.text import printable
from engine.scenario.tables.sales import Sales
from gui.analysis.section_view import SectionView
from gui.state.document import Document
from gui.state.tasks import Runner
from gui.widgets.basics import STRETCH, Choice, column, panel, row
from gui.widgets.guard import guarded

_CHART_HEIGHT = 360


@guarded
class HistoryPage(QWidget):
    """Shows past sales and the forecast.

    A forecast is made once for each history and season, and only while the page is in view.
    """

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.runner, self.view = document, Runner(self), SectionView()
        self.retailers, self.product = Choice("Retailers shown"), Choice("Product shown")
        self._sales: Sales | None = None
        self._forecasts: list[Forecast] | None = None
        for choice in (self.retailers, self.product):
            choice.setMinimumContentsLength(22)
        self.retailers.activated.connect(self._choose_retailers)
        self.product.activated.connect(self._refresh)
        bar = panel(row(self.retailers, self.product, STRETCH, margins=(12, 8, 12, 2)))
        self.setLayout(column(bar, self.view, spacing=0, grow=1))
        self.runner.cancelled.connect(partial(self._give_up, "The forecast was stopped."))
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _choose_retailers(self) -> None:
        if self.retailers.key != "selected":
            self.document.select([] if self.retailers.key is None else [self.retailers.key])

    def _refresh(self) -> None:
        scenario, numbers = self.document.scenario, self.document.numbers
        sales = scenario.retailers.sales
        if sales is None or not self.isVisible():
            return
        self._offer_choices()
        if scenario.all_year:  # its demand is an average, so there is no forecast to wait for
            self.runner.drop()
            self._sales, self._forecasts = None, []
        elif sales is not self._sales:
            self._sales, self._forecasts = sales, None
            self._say("Working it out…")
            work = partial(product_forecasts, sales)
            self.runner.start("Forecasting", work, self._keep, lambda e: self._give_up(str(e)))
        if self._forecasts is not None:
            path = demand_path(scenario, self._forecasts, self.document.selection, self.product.key)
            self.view.show_section(history_section(path, numbers), numbers)
            if self.view.canvas is not None:
                self.view.canvas.setFixedHeight(_CHART_HEIGHT)

    def _offer_choices(self) -> None:
        scenario, chosen = self.document.scenario, self.document.selection
        options: dict[int | str | None, str] = {None: "All retailers"}
        key: int | str | None = int(chosen[0]) if len(chosen) else None
        if len(chosen) > 1:
            key = "selected"
            options[key] = f"The {self.document.numbers.fixed(len(chosen))} selected"
        options.update(enumerate(map(printable, scenario.retailers["name"])))
        self.retailers.offer(options, key)
        names = [printable(product.name) for product in scenario.products]
        self.product.offer({None: "All products", **dict(enumerate(names))}, self.product.key)
        self.product.setVisible(len(names) > 1)

    def _keep(self, forecasts: list[Forecast]) -> None:
        self._forecasts = forecasts
        self._refresh()

    def _give_up(self, reason: str) -> None:
        self._sales = None
        self._say(reason)

    def _say(self, text: str) -> None:
        self.view.show_section(Section("", [text]), self.document.numbers)
