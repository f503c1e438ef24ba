"""The panels of the window, and how they are arranged."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QCursor, QResizeEvent
from PySide6.QtWidgets import QMenu, QSplitter, QWidget

from engine.analysis.past_seasons import NO_HISTORY
from engine.costing.stock.policy import Analysis
from gui.analysis import live_pages, pages
from gui.analysis.backtest_page import BacktestPage
from gui.analysis.compare_page import ComparePage
from gui.analysis.history_page import HistoryPage
from gui.analysis.live_pages import LivePage
from gui.analysis.options_pane import OptionsPane
from gui.analysis.what_ifs_page import WhatIfsPage
from gui.answer.panel import AnswerPanel
from gui.inputs.panel import InputsPanel
from gui.inputs.steps import DEVIATIONS, LANES, PRODUCTS, SITES, STORES, TODAY
from gui.map.pane import MapPane
from gui.network.warehouses import WarehousesPane
from gui.shell.room import RoomButtons
from gui.state.solver import Solver
from gui.table.lanes.pane import LanesPane
from gui.table.products.pane import ProductsPane
from gui.table.products.suppliers import SuppliersPane
from gui.table.retailers.pane import RetailersPane
from gui.table.sites import SitesPane
from gui.widgets.banner import Banner
from gui.widgets.basics import with_role
from gui.widgets.guard import guarded
from gui.widgets.tabs import Pages, offer, second_row, tabs, turn_to

# In a narrower window, such as a small laptop's at 150% scaling, the inputs become a tab.
_THREE_COLUMNS_FROM = 1060
# The width that the questions and the labelled buttons beside them need, in letters.
_LABELS_FROM = 88
_HINT = (
    "Drag a retailer, the supplier or the warehouse. Double-click adds a retailer, the wheel "
    "zooms, and the right button pans."
)


@guarded
class Workspace(QSplitter):
    """Inputs on the left, the answer on the right, and the map with its tables between them."""

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        with_role(self, "panel")
        self.solver, self.document = solver, solver.document
        self.inputs, self.answer = InputsPanel(self.document, solver), AnswerPanel(solver)
        self.map = MapPane(solver)
        self.retailers, self.sites = RetailersPane(solver), SitesPane(solver)
        self.products, self.suppliers = ProductsPane(solver), SuppliersPane(solver)
        self.lanes = LanesPane(solver)
        # How many of each there were before the latest edit.
        self._counts: dict[QWidget, int] = {}
        self.map.map.addAction(self.retailers.paste)
        self.banner = Banner(_HINT)  # the window puts it above, at full width
        self._make_tables(solver)
        self.plan = QSplitter(Qt.Orientation.Vertical)
        _fill(self.plan, {self.map: 380, self.tables: 235}, self.map)
        self._make_views(solver)
        self.room = RoomButtons(self.inputs, self.map, self.tables)
        self.views.setCornerWidget(self.room)
        self.views.installEventFilter(self)
        _fill(self, {self.inputs: 290, self.views: 770, self.answer: 300}, self.views)

        self.map.map.site_kept.connect(lambda: self.bring_up(self.sites))
        self.answer.track_record.details_wanted.connect(self.show_backtest)
        self.sites.lanes_wanted.connect(self.show_lanes)
        self.products.demand_wanted.connect(self._edit_demand)
        self.document.replaced.connect(self._start_afresh)
        self.document.changed.connect(self._show_relevant_tabs)
        self.document.amended.connect(self._show_relevant_tabs)
        self.document.changed.connect(self._show_newcomers)
        self._show_relevant_tabs()
        self._show_newcomers()

    def _make_tables(self, solver: Solver) -> None:
        self.ranking = pages.RankingPage(solver)
        self.options = OptionsPane(solver, self.reveal_input)
        self.warehouses = WarehousesPane(solver)
        self.q_search = LivePage(solver, live_pages.q_search_curve, low=True)
        self.tables = tabs(
            "Tables",
            {
                "Retailers": self.retailers,
                "Products": self.products,
                "Suppliers": self.suppliers,
                "My sites": self.sites,
                "Lanes": self.lanes,
                "Retailers as warehouse": self.ranking,
                "Options": self.options,
                "Warehouses": self.warehouses,
                "Q-search": self.q_search,
            },
        )

    def _make_views(self, solver: Solver) -> None:
        risk, what_if = pages.RiskPage(solver), pages.WhatIfPage(solver)
        break_even, gains = pages.BreakEvenPage(solver), pages.GainsPage(solver, self.reveal_input)
        compare, details = ComparePage(solver), LivePage(solver, live_pages.details, low=False)
        self.network = LivePage(solver, live_pages.network_charts, low=False)
        self.demand, self.backtest = HistoryPage(self.document), BacktestPage(solver)
        self.analyses = [risk, what_if, break_even, gains, compare, self.ranking, self.backtest]
        # The report works these two out for itself, so they are not among the analyses.
        self.outages, self.what_ifs = pages.OutagesPage(solver), WhatIfsPage(solver)
        self.pages: Pages = {
            "Map": self.plan,
            "Details": details,
            "Demand": self.demand,
            **{page.title: page for page in self.analyses},
        }
        self.questions: dict[str, Pages] = {
            "Why?": {
                "Details": details,
                "Network": self.network,
                "Who gains": gains,
                "Demand": self.demand,
            },
            "How sure?": {
                "Risk": risk,
                "Break-even": break_even,
                "Back-test": self.backtest,
                self.outages.title: self.outages,
            },
            "What if?": {
                self.what_ifs.title: self.what_ifs,
                "Vary an input": what_if,
                "Compare": compare,
            },
        }
        self._rows = {name: second_row(name, group) for name, group in self.questions.items()}
        self.views = tabs("Views", {"Map": self.plan, **self._rows})

    def route_steps(self, import_stores: QAction) -> None:
        """Say where the checklist's links lead, beyond the inputs panel."""
        adding = QMenu(self)
        adding.addActions([import_stores, self.retailers.add_town, self.retailers.add])
        self.inputs.checklist.lead_to(
            {
                STORES: partial(self._offer_stores, adding),
                TODAY: self._offer_sources,
                PRODUCTS: partial(self._focus, self.products),
                SITES: partial(self._focus, self.sites),
                LANES: self.show_lanes,
                DEVIATIONS: self.retailers.ask_for_deviations,
            }
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        narrow, tabbed = self.width() < _THREE_COLUMNS_FROM, self.views.indexOf(self.inputs) >= 0
        if narrow and not tabbed:
            self.views.insertTab(1, self.inputs, "Inputs")
            self.room.follow_inputs(tabbed=True)
            self.setSizes([self.width() - 270, 270])
        elif tabbed and not narrow:
            self.insertWidget(0, self.inputs)
            self.room.follow_inputs(tabbed=False)
            self.setSizes([290, self.width() - 590, 300])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QResizeEvent):
            letter = self.fontMetrics().horizontalAdvance("x")
            self.room.show_labels(event.size().width() >= _LABELS_FROM * letter)
        return False

    def reveal_input(self, key: str) -> None:
        self.bring_up(self.inputs)
        self.inputs.reveal(key)

    def bring_up(self, page: QWidget) -> None:
        self.room.uncover(self.map if page is self.plan else page)
        turn_to(page)

    def show_backtest(self) -> None:
        if self.document.scenario.history is None:
            self.banner.announce(NO_HISTORY)
        else:
            self.bring_up(self.backtest)

    def show_lanes(self) -> None:
        self.tables.setTabVisible(self.tables.indexOf(self.lanes), True)
        self._focus(self.lanes)

    def _focus(self, page: QWidget) -> None:
        self.bring_up(page)
        page.setFocus()

    def _offer_stores(self, adding: QMenu) -> None:
        self._focus(self.retailers)
        adding.popup(QCursor.pos())

    def _offer_sources(self) -> None:
        """Open the menu of today's sources, for the selected retailers or else for all."""
        self._focus(self.retailers)
        if not len(self.document.selection):
            self.document.select(range(len(self.document.scenario.retailers)))
        self.retailers.sources.today.popup(QCursor.pos())

    def _start_afresh(self) -> None:
        self._counts.clear()
        self.room.uncover(self.map)
        turn_to(self.retailers)

    def _edit_demand(self, product: int) -> None:
        self.bring_up(self.retailers)
        self.retailers.edit_demand(product)

    def _show_relevant_tabs(self) -> None:
        """Show only the tabs that apply, and bring one that has just appeared to the front."""
        scenario = self.document.scenario
        offer(self._rows["Why?"], self.demand, scenario.history is not None)
        offered = scenario.policy.analyses
        testable = Analysis.BACKTEST in offered and scenario.history is not None
        offer(self._rows["Why?"], self.pages["Who gains"], Analysis.GAINS in offered)
        offer(self._rows["How sure?"], self.pages["Risk"], Analysis.RISK in offered)
        offer(self._rows["How sure?"], self.backtest, testable)
        network = scenario.network.warehouses is not None or scenario.options is not None
        offer(self._rows["Why?"], self.network, network)
        offer(self.tables, self.warehouses, network or scenario.has_today)
        own_lead_time = scenario.all_year and scenario.supplier.lead_days is not None
        for page, wanted in (
            (self.lanes, bool(scenario.quotes) or self.tables.currentWidget() is self.lanes),
            (
                self.suppliers,
                bool(scenario.products) or len(scenario.suppliers) > 1 or own_lead_time,
            ),
            (self.products, bool(scenario.products)),
            (self.options, network),
            (self.q_search, Analysis.Q_SEARCH in offered and scenario.search.method == "q-search"),
        ):
            if offer(self.tables, page, wanted):
                self.tables.setCurrentWidget(page)

    def _show_newcomers(self) -> None:
        """Bring a product or a supplier that was just added into sight."""
        scenario = self.document.scenario
        for page, count in (
            (self.suppliers, len(scenario.suppliers)),
            (self.products, len(scenario.product_terms)),
        ):
            if count > self._counts.get(page, count):
                self.bring_up(page)
                page.view.scrollToBottom()
            self._counts[page] = count


def _fill(splitter: QSplitter, sizes: dict[QWidget, int], elastic: QWidget) -> None:
    for widget in sizes:
        splitter.addWidget(widget)
    splitter.setStretchFactor(splitter.indexOf(elastic), 1)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(1)
    splitter.setSizes(list(sizes.values()))
