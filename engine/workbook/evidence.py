"""The analyses that a report brings unasked."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from engine.analysis.backtest import backtest
from engine.analysis.demand_path import demand_path, product_forecasts
from engine.analysis.outages import outages
from engine.analysis.regret import regrets
from engine.analysis.simulation import DEFAULT_SEASONS, simulate
from engine.costing.stock.policy import Analysis
from engine.errors import InputError
from engine.monitor import UNWATCHED, Monitor
from engine.presentation.analyses import (
    backtest_section,
    outages_section,
    regret_section,
    risk_section,
)
from engine.presentation.analyses.outages import TITLE as OUTAGES
from engine.presentation.blocks import Section
from engine.presentation.brief import OptionsSection, with_options_in
from engine.presentation.brief_findings import WHAT_IFS
from engine.presentation.history import history_section
from engine.presentation.numbers import Numbers
from engine.presentation.options import options_section
from engine.solvers.options.pricing import with_scenario
from engine.solvers.options.search import find_options
from engine.solvers.result import Result

RISK, BACKTEST = Analysis.RISK.value, Analysis.BACKTEST.value
# What takes a few seconds: seasons times retailers times products, and figures of past sales.
QUICK_DRAWS, QUICK_FIGURES = 20_000_000, 500_000
# Up to this many retailers, a network's options and outages are searched for unasked.
QUICK_RETAILERS = 1_000
_FEWEST_SEASONS = 1_000


def with_evidence(
    result: Result, analyses: Sequence[Section], numbers: Numbers, monitor: Monitor = UNWATCHED
) -> list[Section]:
    """Add the analyses that a manager needs to those that were run, where they are quick enough.

    This work fills the first half of the monitor's progress, and writing the report the rest.
    """
    run = {section.title for section in analyses}
    added = list(_of_the_choice(result, run, numbers, monitor.part(0, 0.45)))
    added += _of_demand(with_options_in(added, result), run, numbers, monitor.quiet())
    monitor.step(0.5)
    titles = {section.title for section in added}
    return [*added, *(section for section in analyses if section.title not in titles)]


def _of_the_choice(
    result: Result, titles: Collection[str], numbers: Numbers, monitor: Monitor
) -> Iterator[Section]:
    """Yield the options, the loss of each warehouse of a network, and the named what-ifs."""
    scenario = result.scenario
    is_quick = result.network is not None and len(scenario.retailers) <= QUICK_RETAILERS
    is_searched = is_quick and result.needs_options
    if is_searched:
        found = find_options(result, monitor.part(0, 0.8)).scenario.options
        monitor.step()  # as that search returns when it is cancelled
        # Only the options are taken, so that the report advises the plan that the planner saw.
        problem = with_scenario(result.problem, scenario.with_options(found))
        result = replace(result, problem=problem)
    if (section := options_section(result, numbers)) is not None:
        yield OptionsSection(**vars(section), result=result)
    if OUTAGES not in titles and is_quick and result.advised and len(result.best.warehouses) > 1:
        yield outages_section(outages(result, monitor.part(0.8, 0.9)), numbers)
    if scenario.what_ifs and (is_searched or WHAT_IFS not in titles):
        yield regret_section(regrets(result, monitor.part(0.9, 1)), numbers)


def _of_demand(
    result: Result, titles: Collection[str], numbers: Numbers, monitor: Monitor
) -> Iterator[Section]:
    """Yield demand over time, Risk and the back-test."""
    scenario, sales = result.scenario, result.scenario.retailers.sales
    if sales is not None:
        path = demand_path(scenario, [] if scenario.all_year else product_forecasts(sales, monitor))
        yield history_section(path, numbers)
    draws = len(scenario.retailers) * len(scenario.product_terms)
    seasons = min(DEFAULT_SEASONS, QUICK_DRAWS // draws // _FEWEST_SEASONS * _FEWEST_SEASONS)
    if RISK not in titles and seasons and Analysis.RISK in scenario.policy.analyses:
        yield risk_section(simulate(result, seasons, monitor), numbers)
    if BACKTEST not in titles and sales is not None and sales.units.size <= QUICK_FIGURES:
        with suppress(InputError):  # too short a history, and page one says that none was run
            yield backtest_section(backtest(result, monitor), numbers)
