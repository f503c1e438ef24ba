"""The plans replayed on the sales history."""

from engine.analysis.backtest import backtest
from engine.presentation import analyses
from engine.presentation.numbers import Numbers
from engine.solvers.result import Result
from gui.analysis.page import AnalysisPage, Job


class BacktestPage(AnalysisPage):
    title = "Back-test"
    purpose = "Replays past seasons, to show what each plan promised and would really have earned."

    def follows_edits(self) -> bool:
        return True

    def job(self, result: Result, numbers: Numbers) -> Job:
        return lambda monitor: analyses.backtest_section(backtest(result, monitor), numbers)
