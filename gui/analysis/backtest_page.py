"""The Back-test page. When restocking all year, the planner chooses the stock that it charts."""

from engine.analysis.backtest import Backtest, backtest_again
from engine.analysis.restock_backtest import RestockBacktest, Watched, places_of, settled
from engine.monitor import Monitor
from engine.plans.kinds import PLAN_NAMES
from engine.presentation.analyses import backtest_section
from engine.presentation.analyses.restock_backtest import place_label
from engine.presentation.answer import side_by_side
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.presentation.text import printable
from engine.solvers.result import Result
from gui.analysis.page import AnalysisPage, Job
from gui.state.solver import Solver
from gui.widgets.basics import Choice, Text, holder, row


class BacktestPage(AnalysisPage):
    title = "Back-test"
    purpose = "Replays past sales, to show what each plan promised and would really have done."

    def __init__(self, solver: Solver) -> None:
        self.plan, self.place = Choice("Plan charted"), Choice("Stock point charted")
        self.product = Choice("Product charted")
        choices = (self.plan, self.place, self.product)
        self._chooser = holder(row(Text("Chart", wrap=False), *choices))
        self._chooser.hide()
        super().__init__(solver, self._chooser)
        # The last back-test, whose forecasts may serve the next.
        self._tested: Backtest | RestockBacktest | None = None
        self._watched = Watched()
        for choice, letters in zip(choices, (12, 20, 10), strict=True):
            choice.setMinimumContentsLength(letters)
            choice.activated.connect(self._watch)
        self.document.replaced.connect(self._start_afresh)

    def follows_edits(self) -> bool:
        return True

    def job(self, result: Result, numbers: Numbers) -> Job:
        charted = result.scenario.all_year and not result.scenario.freight_only
        self._chooser.setVisible(charted)
        if charted:
            self._offer_choices(result, numbers)
        watched = self._watched

        def work(monitor: Monitor) -> Section:
            self._tested = tested = backtest_again(self._tested, result, monitor)
            return backtest_section(tested, numbers, watched)

        return work

    def _offer_choices(self, result: Result, numbers: Numbers) -> None:
        kind, product, place = settled(result, self._watched)
        plan, products = result.plans[kind], result.scenario.products
        self.plan.offer({each: PLAN_NAMES[each] for each in (*side_by_side(result), kind)}, kind)
        places = places_of(plan, product)
        self.place.offer({at: printable(place_label(plan, at, numbers)) for at in places}, place)
        self.product.offer(dict(enumerate(printable(each.name) for each in products)), product)
        self.product.setVisible(len(products) > 1)

    def _watch(self) -> None:
        self._watched = Watched(self.plan.key, self.product.key, self.place.key)
        self.run()

    def _start_afresh(self) -> None:
        self._tested, self._watched = None, Watched()
        self._chooser.hide()
