"""Each analysis as words, tables and charts."""

from engine.presentation.analyses.backtest import backtest_section, backtest_warnings
from engine.presentation.analyses.break_even import break_even_section
from engine.presentation.analyses.comparison import comparison_section
from engine.presentation.analyses.gains import gains_section
from engine.presentation.analyses.outages import outages_section
from engine.presentation.analyses.ranking import ranking_section
from engine.presentation.analyses.regret import regret_section
from engine.presentation.analyses.risk import risk_section
from engine.presentation.analyses.what_if import sweep_section

__all__ = [
    "backtest_section",
    "backtest_warnings",
    "break_even_section",
    "comparison_section",
    "gains_section",
    "outages_section",
    "ranking_section",
    "regret_section",
    "risk_section",
    "sweep_section",
]
