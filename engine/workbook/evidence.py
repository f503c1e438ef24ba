"""The analyses that a report brings unasked."""

from collections.abc import Sequence
from contextlib import suppress

from engine.analysis.backtest import backtest
from engine.analysis.demand_path import demand_path, product_forecasts
from engine.analysis.simulation import DEFAULT_SEASONS, simulate
from engine.costing.stock.policy import Analysis
from engine.errors import InputError
from engine.monitor import UNWATCHED, Monitor
from engine.presentation.analyses import backtest_section, risk_section
from engine.presentation.blocks import Section
from engine.presentation.history import history_section
from engine.presentation.numbers import Numbers
from engine.solvers.result import Result

RISK, BACKTEST = Analysis.RISK.value, Analysis.BACKTEST.value
# What takes a few seconds: seasons times retailers times products, and figures of past sales.
QUICK_DRAWS, QUICK_FIGURES = 20_000_000, 500_000
_FEWEST_SEASONS = 1_000


def with_evidence(
    result: Result, analyses: Sequence[Section], numbers: Numbers, monitor: Monitor = UNWATCHED
) -> list[Section]:
    """Add demand over time, risk and the back-test to `analyses`, where they are missing."""
    scenario, titles = result.scenario, {section.title for section in analyses}
    sales, added, quiet = scenario.retailers.sales, [], monitor.quiet()
    if sales is not None:
        path = demand_path(scenario, [] if scenario.all_year else product_forecasts(sales, quiet))
        added.append(history_section(path, numbers))
    draws = len(scenario.retailers) * len(scenario.product_terms)
    seasons = min(DEFAULT_SEASONS, QUICK_DRAWS // draws // _FEWEST_SEASONS * _FEWEST_SEASONS)
    if RISK not in titles and seasons and Analysis.RISK in scenario.policy.analyses:
        added.append(risk_section(simulate(result, seasons, quiet), numbers))
    if BACKTEST not in titles and sales is not None and sales.units.size <= QUICK_FIGURES:
        with suppress(InputError):  # too short a history, and page one says that none was run
            added.append(backtest_section(backtest(result, quiet), numbers))
    return [*added, *analyses]
