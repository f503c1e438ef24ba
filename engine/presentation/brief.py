"""What the manager's page says: the decision, the choices that it beat, and what to beware of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from engine.arrays import HALF_A_CENT
from engine.errors import all_of
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.measures import Outlet, measures_for
from engine.plans.plan import Plan
from engine.presentation import advice, explanations, gap, options, wording
from engine.presentation.answer import differences, main_plans
from engine.presentation.blocks import Section, Table
from engine.presentation.changes import sites_in_words, steps
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.restocking import FREIGHT_ONLY
from engine.presentation.shore import water_warnings
from engine.solvers.notices.intervals import INTERVAL
from engine.solvers.notices.sourcing import KEPT_PLAN
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Notice, Result
from engine.solvers.verdict import Verdict

# The keys of the notices that offer a refinement, or repeat what the verdict and the proof say.
# Any other notice may cast doubt on the decision, and so belongs on the manager's page.
_MINOR = (INTERVAL, KEPT_PLAN, "search.method", "freight.mode", "distance.metric")
# More letters than this would crowd the page, and the later sheets name every site in full.
_LONGEST_SITES = 120
_OPTION_MEASURES = ("total_order", "stock_value", "average_distance", "within_reach")


class Choice(NamedTuple):
    """A row of the page's table of options. Neighbours that have no plan share a row."""

    name: str
    sites: str
    plan: Plan | None
    is_advised: bool


@dataclass(frozen=True, kw_only=True)
class OptionsSection(Section):
    """The section of the options, with a result that has them.

    A report can thus show options that were found for it alone, without saving them in the study.
    """

    result: Result


def with_options_in(sections: Sequence[Section], result: Result) -> Result:
    """Return the result that has the sections' options, or else the given one."""
    return next((each.result for each in sections if isinstance(each, OptionsSection)), result)


def rival(result: Result) -> PlanKind | None:
    """Choose the plan to set beside the baseline, if there is one.

    It is the advised plan. Where the advice is to keep the baseline, it is the best other plan,
    unless that only repeats the baseline. Where there is no verdict yet, it is the kept network.
    """
    if result.verdict is Verdict.STALE:
        return PlanKind.NETWORK
    if result.advised is not result.baseline:
        return result.advised
    other, baseline = result.challenger, result.plans[result.baseline]
    differs = other and abs(result.plans[other].profit - baseline.profit) > baseline.rounding
    return other if differs else None


def role(result: Result, kind: PlanKind) -> str:
    """Name the baseline or its `rival` for a heading."""
    is_the_plan = kind is advice.endorsed(result) and kind is not result.baseline
    return "The plan" if is_the_plan else PLAN_NAMES[kind]


def decision(result: Result, numbers: Numbers) -> list[str]:
    """Return the sentences under the headline, which leave the figures to the table below them."""
    advised = advice.endorsed(result)
    found = None if advised is None else result.changes()
    sentences = steps(found, numbers) if found else []
    if found is None and advised is not None and len(result.best.warehouses) > 1:
        sentences.append(f"Open {sites_in_words(wording.warehouse_names(result.best, numbers))}.")
    sentences.append(explanations.unstocked(result, advised, numbers))
    if result.verdict is Verdict.LEVEL:
        sentences.append(advice.too_little(result, numbers, "The difference"))
    if advised is None:
        sentences.append("The figures below are for comparison only. Do not act on them.")
    elif result.best.headline < 0:
        sentences.append(advice.LOSES_MONEY)
    if result.scenario.freight_only:
        sentences.append(FREIGHT_ONLY)
    return list(filter(None, sentences))


def _has_options(result: Result) -> bool:
    return result.options is not None and any(each.plan for each in result.options.by_count)


def choices(result: Result, numbers: Numbers) -> list[Choice]:
    """List the options by number of warehouses, or the result's plans if no option is possible."""

    advised = advice.endorsed(result)

    def of_kind(kind: PlanKind, name: str) -> Choice:
        plan = result.plans[kind]
        return Choice(name, options.plan_sites(plan, numbers), plan, kind is advised)

    if result.options is None or not _has_options(result):
        return [of_kind(kind, PLAN_NAMES[kind]) for kind in main_plans(result)]
    found = [
        Choice(
            (f"{run[0].count} to " if len(run) > 1 else "") + options.option_label(run[-1]),
            options.option_sites(run[0], numbers),
            run[0].plan,
            advised is not None and options.is_advised(result, run[0]),
        )
        for run in options.runs(result.options.by_count)
    ]
    if advised is not None and not any(each.is_advised for each in found):
        found.append(of_kind(advised, role(result, advised)))
    return found


def choices_table(result: Result, listed: Sequence[Choice]) -> Table:
    """Tabulate the choices. Their money is given only as a gain on the baseline."""
    scenario, baseline = result.scenario, result.plans[result.baseline]
    in_report = measures_for(Outlet.REPORT, scenario)
    measures = [in_report[key] for key in _OPTION_MEASURES if key in in_report]
    rows: list[list[Any]] = []
    for label, in_full, plan, is_advised in listed:
        name = f"{label} ✓" if is_advised else label
        sites = in_full[:_LONGEST_SITES] + "…" * (len(in_full) > _LONGEST_SITES)
        if plan is None:
            rows.append([name, sites, None, *[None] * len(measures)])
        else:
            where = f"{sites} (breaks a rule)" if plan.broken_rule else sites
            gain = round(plan.profit - baseline.profit, 4) + 0.0  # or noise would show as "-$0"
            rows.append([name, where, gain, *(each.value(plan) for each in measures)])
    gain_label = vocabulary(scenario).gain_on(wording.baseline_name(result.baseline).short)
    headers = ["Option", "Sites", gain_label, *(each.label for each in measures)]
    kinds: list[Kind] = ["text", "text", "gain", *(each.kind for each in measures)]
    title = options.list_title("The options", result, by_changes=False)
    return Table(title if _has_options(result) else "The options", headers, rows, kinds)


def why(result: Result, numbers: Numbers) -> list[str]:
    """Say why the advised plan beats the other choices, and whether any better one can exist."""
    sentences = [
        options.why_it_wins(result, numbers, delivery=False) or _against_baseline(result, numbers),
        advice.certainty(result, numbers),
    ]
    if advice.is_shaped(result) and not result.needs_options and not advice.is_proved(result):
        sentences[1] = _shaped(result, numbers)
    sentences.insert(1, options.smaller_change_sentence(result, numbers))
    sentences += _notes(result, numbers)
    if result.options is None and result.network is not None:
        sentences.append("The options by number of warehouses were not searched for.")
    return list(filter(None, sentences))


def _shaped(result: Result, numbers: Numbers) -> str:
    """Say how far a hand-made network may be from the best, going by the options' own searches."""
    text = "The network was shaped by hand, and is not proved the best"
    listed = result.options.by_count if result.options else ()
    bounds = [each.outcome.bound for each in listed if each.outcome.bound is not None]
    if (most := max(bounds, default=result.best.profit) - result.best.profit) < HALF_A_CENT:
        return f"{text}."
    words = vocabulary(result.scenario)
    return (
        f"{text}: one with as many warehouses as an option could {words.verb} up to "
        f"{gap.money_up(most, numbers)} {words.better}."
    )


def _notes(result: Result, numbers: Numbers) -> list[str]:
    """Return the notes on the options that the page lists, but for what a warning already says."""
    obstacle = advice.obstacle(result)
    notes = options.options_notes(result, numbers, by_changes=False)
    return [note for note in notes if not (obstacle and obstacle in note)]


def _against_baseline(result: Result, numbers: Numbers) -> str:
    """Split the rival's gain on the baseline into its causes, which add up to it."""
    if advice.endorsed(result) is None or (kind := rival(result)) is None:
        return ""
    parts = differences(result.plans[kind], result.plans[result.baseline])
    clauses = []
    for verb, sign in ((vocabulary(result.scenario).gains, 1), ("loses", -1)):
        amounts = [
            f"{numbers.money(abs(gain))} on {cause.lower()}"
            for cause, gain in parts.items()
            if sign * gain >= HALF_A_CENT
        ]
        clauses += [f"{verb} {all_of(amounts)}"] if amounts else []
    subject = "The plan" if kind is result.advised else f"“{PLAN_NAMES[kind]}”"
    return f"{subject} {', and '.join(clauses)}." if clauses else ""


def weighty_warnings(result: Result, numbers: Numbers) -> list[str]:
    """Return the warnings that may cast doubt on the decision, other than that of samples."""
    notices = [
        each for each in result.notices if each.key != "samples" and not _is_minor(result, each)
    ]
    return [*(each.spelled(numbers.money) for each in notices), *water_warnings(result, numbers)]


def minor_warnings(result: Result, numbers: Numbers) -> list[str]:
    return [each.spelled(numbers.money) for each in result.notices if _is_minor(result, each)]


def _is_minor(result: Result, notice: Notice) -> bool:
    if notice.key == KEPT_PLAN and result.plans[PlanKind.NETWORK].broken_rule:
        return False
    return notice.key in _MINOR
