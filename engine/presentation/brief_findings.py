"""How sure the decision is, in one measure: the gain, its likely range, and what it was before."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.analysis.yearly_range import INPUT_ERROR, yearly_range
from engine.costing.stock.policy import Analysis
from engine.plans.kinds import PLAN_NAMES
from engine.presentation.advice import endorsed
from engine.presentation.blocks import Section
from engine.presentation.brief import rival
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import baseline_name
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result

HOW_SURE, WHAT_IFS = "How sure it is", "What-ifs"


@dataclass(frozen=True)
class Finding(Section):
    """The section of an analysis that has something to say on the manager's page.

    `summary` speaks of one measure only. That is the gain of the `rival` on the baseline, or the
    baseline's own profit or cost if it has no rival. `doubts` are the warnings for that page.
    """

    summary: str = ""
    doubts: Sequence[str] = ()


def measure_kind(result: Result) -> Kind:
    """Return the kind of figure that a `Finding` quotes."""
    return "money" if rival(result) is None else "gain"


def how_sure(result: Result, sections: Sequence[Section], numbers: Numbers) -> list[str]:
    """Say what to expect, and what any Risk, back-test and what-ifs among the sections found."""
    if endorsed(result) is None:
        return []
    found = {each.title: each.summary for each in sections if isinstance(each, Finding)}
    expected = _expected(result, numbers)
    if result.scenario.all_year:
        expected += f" a year, {_yearly_range(result, numbers)}"
    else:
        spread = found.get(Analysis.RISK.value, "but its range was not simulated")
        expected += f" in an average season, {spread}"
    reason = "" if result.scenario.history else ", as the study has no history"
    untested = f"It was not tried on past sales{reason}."
    holds = [each.sentences[0] for each in sections if each.title == WHAT_IFS]
    return [f"{expected}.", found.get(Analysis.BACKTEST.value, untested), *holds]


def how_sure_sections(
    result: Result, sections: Sequence[Section], numbers: Numbers
) -> list[Section]:
    """Return `how_sure` as a section, if Risk or the back-test was run and there is a verdict."""
    was_run = any(isinstance(each, Finding) for each in sections)
    sentences = how_sure(result, sections, numbers) if was_run else []
    return [Section(HOW_SURE, sentences)] if sentences else []


def doubts(sections: Sequence[Section]) -> list[str]:
    return [text for each in sections if isinstance(each, Finding) for text in each.doubts]


def _expected(result: Result, numbers: Numbers) -> str:
    words, kind, baseline = vocabulary(result.scenario), rival(result), result.baseline
    if kind is None:
        return f"The {words.noun} is {numbers.money(result.best.headline)}"
    gain = numbers.show(result.plans[kind].profit - result.plans[baseline].profit, "gain")
    measure = words.gain_on(baseline_name(baseline).short).lower()
    whose = "The" if kind is result.advised else f"With “{PLAN_NAMES[kind]}” instead, the"
    return f"{whose} {measure} is {gain}"


def _yearly_range(result: Result, numbers: Numbers) -> str:
    kind, baseline = rival(result), result.plans[result.baseline]
    plans = (baseline, None) if kind is None else (result.plans[kind], baseline)
    ends = yearly_range(result.scenario, *plans)
    low, high = (numbers.show(end, measure_kind(result)) for end in ends)
    return (
        f"and between {low} and {high} if demand and freight costs are each "
        f"{INPUT_ERROR:.0%} higher or lower"
    )
