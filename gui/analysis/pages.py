"""The analyses, each with its own controls."""

from collections.abc import Callable
from functools import partial

from engine.analysis.break_even import sensitivity
from engine.analysis.gains import gains
from engine.analysis.outages import outages
from engine.analysis.ranges import suggested_range
from engine.analysis.ranking import rank_retailers
from engine.analysis.simulation import DEFAULT_SEASONS, simulate
from engine.analysis.sweep import evenly, sweep
from engine.plans.payoffs import wholesale_prices
from engine.presentation import analyses
from engine.presentation.numbers import Numbers
from engine.presentation.text import printable
from engine.scenario.settings import describe, is_multiplier, studied
from engine.solvers.result import Result
from engine.solvers.solve import needs_search
from gui.analysis.page import AnalysisPage, Job
from gui.state.solver import Solver
from gui.widgets.basics import Choice, Text, button
from gui.widgets.local_numbers import local_numbers, typed_number
from gui.widgets.note import Message
from gui.widgets.number_line import NumberLine

OPENABLE = "Scenarios and reports (*.depotwise *.json *.xlsx *.xlsm)"
_SWEEP_POINTS = 21
_WHOLESALE_PRICE = "economics.wholesale_price"


class RiskPage(AnalysisPage):
    title = "Risk"
    purpose = (
        "Plays out many possible seasons, to show how far profit can stray from what you expect."
    )

    def __init__(self, solver: Solver) -> None:
        numbers = local_numbers()
        self.seasons = Choice(
            "Seasons", {n: f"{numbers.fixed(n)} seasons" for n in (1_000, DEFAULT_SEASONS, 100_000)}
        )
        self.seasons.setMinimumContentsLength(14)
        self.seasons.pick(DEFAULT_SEASONS)
        super().__init__(solver, Text("Simulate", wrap=False), self.seasons)
        self.seasons.activated.connect(self.run)

    def job(self, result: Result, numbers: Numbers) -> Job:
        seasons = self.seasons.key
        return lambda monitor: analyses.risk_section(simulate(result, seasons, monitor), numbers)


class WhatIfPage(AnalysisPage):
    title = "What-if"
    purpose = "Solves again over a range of one input."

    def __init__(self, solver: Solver) -> None:
        self.product, self.input = Choice("Whose input to vary"), Choice("Input to vary")
        self.product.setMinimumContentsLength(12)
        self.input.setMinimumContentsLength(16)
        self.low, self.high, self._unit = NumberLine(), NumberLine(), Text("", "muted", wrap=False)
        for line, name in ((self.low, "From"), (self.high, "To")):
            line.setAccessibleName(name)
        words = [Text(word, wrap=False) for word in ("Vary", "from", "to")]
        super().__init__(
            solver,
            words[0],
            self.product,
            self.input,
            words[1],
            self.low,
            words[2],
            self.high,
            self._unit,
        )
        self.product.activated.connect(self._vary_another)
        self.input.activated.connect(self._vary_another)
        self.low.returnPressed.connect(self.run)
        self.high.returnPressed.connect(self.run)
        self.document.changed.connect(self._offer_inputs)
        self._offer_inputs()

    def job(self, result: Result, numbers: Numbers) -> Job:
        key, scale = self.input.key, self._scale
        try:
            low, high = (typed_number(line.text()) / scale for line in (self.low, self.high))
        except ValueError as reason:
            raise ValueError(f"Each end of the range {reason}.") from None
        self.query.say(self._percent_query(low * scale, high * scale))
        values, scenario = evenly(low, high, _SWEEP_POINTS), result.kept_scenario
        if needs_search(scenario):  # none was possible, and a search at each value would be slow
            scenario = scenario.with_values({"network.warehouses": None})
        return lambda monitor: analyses.sweep_section(
            sweep(scenario, key, values, monitor), numbers
        )

    @property
    def _scale(self) -> int:
        return 100 if describe(self.input.key).kind == "percent" else 1

    def _percent_query(self, low: float, high: float) -> Message:
        """Ask whether a range of 0.8 to 0.99 percent was meant as 80% to 99%."""
        if self._scale == 1 or not 0 < max(low, high) < 1:
            return Message()
        ends = [self.document.numbers.number(100 * end) for end in (low, high)]
        meant = f"{ends[0]}% to {ends[1]}%"
        text = f"This whole range is below 1%. Did you mean {meant}?"
        return Message(text, "warning", f"Use {meant}", partial(self._run_over, ends))

    def _run_over(self, ends: list[str]) -> None:
        for line, end in zip((self.low, self.high), ends, strict=True):
            line.setText(end)
            line.setModified(True)  # so that the next edit does not replace it with a suggestion
        self.run()

    def _offer_inputs(self) -> None:
        scenario, before = self.document.scenario, self.input.key
        names = {row: printable(product.name) for row, product in enumerate(scenario.products)}
        self.product.offer({None: "Whole scenario", **names}, self.product.key)
        self.product.setVisible(bool(names))
        row = self.product.key
        suffix = "" if row is None else f" of {scenario.products[row].name}"
        options = {s.key: s.label.removesuffix(suffix) for s in studied(scenario, row)}
        first_choices = (before, "demand.correlation", "freight.outbound.rate")
        wanted = next((key for key in first_choices if key in options), before or "")
        if row is not None:  # the same figure, of this product
            wanted = f"products.{row}.{wanted.rpartition('.')[2]}"
        self.input.offer(options, wanted)
        if self.input.key != before or not (self.low.isModified() or self.high.isModified()):
            self._suggest_range()

    def _suggest_range(self) -> None:
        self.query.say(Message())
        scenario = self.document.scenario
        for line, value in zip(
            (self.low, self.high), suggested_range(scenario, self.input.key), strict=True
        ):
            line.setText(self.document.numbers.number(value * self._scale))
        key = self.input.key
        self._unit.say(describe(key).unit(scenario) or ("×" if is_multiplier(key) else ""))

    def _vary_another(self) -> None:
        self._offer_inputs()
        self._suggest_range()
        self.run()


class BreakEvenPage(AnalysisPage):
    title = "Break-even"
    purpose = "Finds how wrong each input would have to be for the recommendation to change."

    def starts_unasked(self) -> bool:
        """A network's run is long, and the planner may only be on the way to another page."""
        return self.document.scenario.network.warehouses is None

    def job(self, result: Result, numbers: Numbers) -> Job:
        return lambda monitor: analyses.break_even_section(
            sensitivity(result.kept_scenario, monitor), numbers
        )


class OutagesPage(AnalysisPage):
    title = "Lose a warehouse"
    purpose = "Finds what it would cost to lose each warehouse of the recommended plan."

    def __init__(self, solver: Solver) -> None:
        scope = "This page ignores an option that is only on the map. Adopt one to test it."
        super().__init__(solver)
        solver.updated.connect(lambda: self.query.say(Message(scope if solver.option else "")))

    def job(self, result: Result, numbers: Numbers) -> Job:
        return lambda monitor: analyses.outages_section(outages(result, monitor), numbers)


class GainsPage(AnalysisPage):
    title = "Who gains"
    purpose = (
        "Splits the profit between the supplier and the retailers. It needs the wholesale price "
        "that they trade at today, for every product."
    )

    def __init__(self, solver: Solver, reveal: Callable[[str], None]) -> None:
        self._set_price = button("Set the wholesale price…", lambda: reveal(_WHOLESALE_PRICE))
        super().__init__(solver, self._set_price)
        self.document.changed.connect(self._offer_price)
        self._offer_price()

    def _offer_price(self) -> None:
        """Offer a way to the wholesale price, unless every product states its own."""
        self._set_price.setVisible(describe(_WHOLESALE_PRICE).applies(self.document.scenario))

    def follows_edits(self) -> bool:
        return True

    def job(self, result: Result, numbers: Numbers) -> Job | None:
        if wholesale_prices(result.problem) is None:
            return None
        return lambda _: analyses.gains_section(gains(result), numbers)


class RankingPage(AnalysisPage):
    title = "Ranking"
    purpose = "Ranks every retailer as the site of the warehouse."

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver, low=True)
        self.document.selection_changed.connect(self._show_selection)

    def job(self, result: Result, numbers: Numbers) -> Job:
        return lambda monitor: analyses.ranking_section(
            rank_retailers(result, monitor=monitor), numbers
        )

    def _show_selection(self) -> None:
        selection = self.document.selection
        for grid in self.view.grids:
            if self.current and not grid.hasFocus():
                grid.clearSelection()
                if len(selection) == 1 and selection[0] in grid.table.retailers:
                    grid.selectRow(grid.table.retailers.index(selection[0]))
